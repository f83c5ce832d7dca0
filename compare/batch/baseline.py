"""Holds a run to a stored one, more tightly than the two solvers are held to each other."""

import hashlib
import json
import os
from collections.abc import Iterator, Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field, FiniteFloat, ValidationError

from cases import Case, CaseError
from cases.formats.inputs import record
from cases.formats.text import decode
from cases.model.statement import meshes_of
from compare.output.files import write_text

Entry = Mapping[str, Any]

SHARE = 0.05
"""A value may drift by this share of its allowance; across versions, by both runs' error estimates besides."""
SIDES = ("semi_analytic", "fem")
_UPDATE = "if that is meant, run with --update-baseline"


class _Stored(BaseModel):
    """One case: a digest of each of its parts, and both sides' values and errors of each probe.

    Version 0.1.0 stored no errors. It asked each side for half the allowance, which stands in for them.
    """

    tolerance: Annotated[FiniteFloat, Field(gt=0)]
    parts: dict[str, str]
    probes: dict[str, dict[Literal["semi_analytic", "fem"], FiniteFloat | None]]
    errors: dict[str, dict[str, Annotated[FiniteFloat, Field(ge=0)]]] = {}
    version: str = "0.1.0"


class _File(BaseModel):
    format: Literal[1]
    cases: dict[str, _Stored]


def digests(case: Case) -> dict[str, str]:
    """By part. Titles, outside values and keys left at their defaults do not count. A mesh counts by its content."""
    parts = {key: _plain(value) for key, value in case if key not in ("format", "title", "accuracy")}
    for key, mesh in meshes_of(case).items():
        parts[key]["mesh"] = [mesh.points.tolist(), {kind: cells.tolist() for kind, cells in mesh.cells.items()}]
    return {
        key: hashlib.sha256(json.dumps(part, sort_keys=True).encode()).hexdigest()[:12]
        for key, part in parts.items()
        if part
    }


def _plain(value: Any) -> Any:
    """Without defaults, so that a key added to the case format changes no digest."""
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    if not isinstance(value, BaseModel):
        return value
    fields = type(value).model_fields
    kept = {key: item for key, item in value if key == "kind" or item != fields[key].default}
    return {key: _plain(item) for key, item in kept.items() if key not in ("expected", "tolerance", "source")}


class Baseline:
    """A file of stored values."""

    def __init__(self, path: Path, *, required: bool) -> None:
        """Read the file. One that is damaged is refused even for an update, since it may be some other file.

        One that is `required` counts as input, which no output may replace.
        """
        self.path, self.cases = path, dict[str, _Stored]()
        if not os.path.exists(path):
            if required:
                raise CaseError(f"--baseline {path}: there is no such baseline; make it with --update-baseline")
            return
        try:
            content = json.loads(decode((record(path) if required else path).read_bytes()))
            self.cases = _File.model_validate(content).cases
        except OSError as failure:
            raise CaseError(f"--baseline {path}: cannot be read ({failure.strerror}); give a file") from None
        except ValidationError as failure:
            newer = failure.errors()[0]["loc"] == ("format",) and isinstance(content.get("format"), int)
            fault = "has a format that this version does not read" if newer else "is not a baseline, or is damaged"
            raise CaseError(f"--baseline {path}: {fault}; delete it, and make it with --update-baseline") from None
        except (ValueError, RecursionError):
            raise CaseError(
                f"--baseline {path}: is cut off, or is not JSON; delete it, and make it with --update-baseline"
            ) from None

    def faults(self, name: str, case: Case, entry: Entry) -> list[str]:
        """How a case's result departs from the stored one."""
        if (stored := self.cases.get(name)) is None:
            return [f"the case is missing from the baseline; {_UPDATE}"]
        parts = digests(case)
        if changed := sorted(key for key in parts | stored.parts if parts.get(key) != stored.parts.get(key)):
            return [f"the case has changed since the baseline, in {', '.join(changed)}; {_UPDATE}"]
        if entry["tolerance"] != stored.tolerance:
            return [f"the tolerance has changed from {stored.tolerance:g} to {entry['tolerance']:g}; {_UPDATE}"]
        return list(_drifts(stored, entry))

    def absent(self, names: list[str]) -> dict[str, list[str]]:
        """The stored cases that a run has left out."""
        return {name: [f"the case is missing from this run; {_UPDATE}"] for name in self.cases if name not in names}

    def update(self, names: list[str], results: Mapping[str, tuple[Case, Entry]]) -> None:
        """Store a run. A case of it that has no result keeps its old values, and so does a value that has hardly
        moved, so that a diff shows only real changes."""
        kept = {name: stored for name, stored in self.cases.items() if name in names}
        for name, (case, entry) in results.items():
            current = not self.faults(name, case, entry) and kept[name].version == version("ritzfem")
            if not current or any(_drifts(kept[name], entry, SHARE / 100)):
                kept[name] = _stored(case, entry)
        self.cases = kept
        content = _File(format=1, cases=kept).model_dump()
        text = json.dumps({"format": 1, "cases": _sorted(content["cases"])}, indent=1, ensure_ascii=False)
        write_text(self.path, text + "\n")


def _stored(case: Case, entry: Entry) -> _Stored:
    probes = entry["probes"].items()
    return _Stored.model_validate(
        {
            "tolerance": entry["tolerance"],
            "parts": digests(case),
            "probes": {key: {side: _rounded(probe[side]["value"]) for side in SIDES} for key, probe in probes},
            "errors": {key: {s: float(f"{p[s].get('error') or 0:.3g}") for s in SIDES} for key, p in probes},
            "version": version("ritzfem"),
        }
    )


def _sorted(table: Any) -> Any:
    return {key: _sorted(table[key]) for key in sorted(table)} if isinstance(table, dict) else table


def _rounded(value: float | None) -> float | None:
    return None if value is None else float(f"{value:.15g}")


def _drifts(stored: _Stored, entry: Entry, share: float = SHARE) -> Iterator[str]:
    across = stored.version != version("ritzfem")
    for name in sorted(stored.probes.keys() ^ entry["probes"].keys()):
        yield f"probe {name} is missing from {'this run' if name in stored.probes else 'the baseline'}; {_UPDATE}"
    for name, probe in entry["probes"].items():
        for side in SIDES if name in stored.probes else ():
            now, before = probe[side]["value"], stored.probes[name].get(side)  # type: ignore[call-overload]
            allowance = probe["allowance"] or probe[side].get("allowance") or 0.0
            errors = stored.errors.get(name, {}).get(side, allowance / 2) + (probe[side].get("error") or 0.0)
            limit = share * allowance + (errors if across else 0.0)
            if now is None or before is None:
                if now is not before:
                    yield f"{name} ({side}) was {before} and is {now}"
            elif abs(now - before) > limit:
                moved = f"it has moved by {abs(now - before):.2g}, and may move by {limit:.2g}"
                yield f"{name} ({side}) was {before:.10g} and is {now:.10g}: {moved}"

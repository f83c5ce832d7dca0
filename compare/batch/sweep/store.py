"""Solves a variant, and keeps its result in a file of its own so that a broken sweep can go on."""

import hashlib
import json
from importlib.metadata import version
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ValidationError

from cases import Case
from cases.quantities.default_probes import probes_of
from cases.quantities.units import unit_of
from cases.results.refinement import Progress
from compare.batch.baseline import digests
from compare.neighbours import neighbour
from compare.output.files import write_text
from compare.verdicts.verdict import STATUS, Verdict

Method = Literal["semi_analytic", "fem", "both"]


class Entry(BaseModel):
    """A probe's value and error. With both methods these are the semi-analytic ones, and `fem` is the other value."""

    value: float | None
    error: float | None
    unit: str
    fem: float | None = None


class Solved(BaseModel):
    """What is kept of one variant."""

    verdict: Verdict | Literal["converged"]
    probes: dict[str, Entry]
    notes: list[str]

    @property
    def status(self) -> int:
        return 0 if self.verdict == "converged" else STATUS[self.verdict]


def solve(case: Case, progress: Progress | None, *, method: Method, tolerance: float | None) -> Solved:
    verdict: Verdict | Literal["converged"]
    case = case.replace(probes=probes_of(case, repeats=True))
    if method == "both":
        from compare.verdicts.comparison import run

        both = run(case, tolerance, progress=progress)
        solution, verdict, notes = both.semi_analytic, both.verdict, both.notes
        others = {name: probe.value for name, probe in both.fem.probes.items()}
    else:
        solution = neighbour(method).solve(case.for_solver(method), tolerance, fields=False, progress=progress)
        verdict, notes, others = "converged" if solution.converged else "inconclusive", solution.notes, {}
    probes = {}
    for probe in probes_of(case):
        found, unit = solution.probes[probe.name], unit_of(case, probe.quantity)
        probes[probe.name] = Entry(value=found.value, error=found.error, unit=unit, fem=others.get(probe.name))
    return Solved(verdict=verdict, probes=probes, notes=notes)


class Store:
    """A result is filed under all that it depends on, so an edited case or a new version never gets a stale one."""

    def __init__(self, folder: Path, method: Method, tolerance: float | None) -> None:
        self._folder, self._tolerance, self._common = folder, tolerance, [method, version("ritzfem")]

    def _path(self, case: Case) -> Path:
        identity = json.dumps(
            [digests(case), bool(case.units), self._tolerance or case.accuracy, self._common], sort_keys=True
        )
        return self._folder / f"{hashlib.sha256(identity.encode()).hexdigest()[:24]}.json"

    def get(self, case: Case) -> Solved | None:
        try:
            return Solved.model_validate_json(self._path(case).read_bytes())
        except (OSError, ValidationError):
            return None

    def put(self, case: Case, solved: Solved) -> None:
        write_text(self._path(case), solved.model_dump_json())

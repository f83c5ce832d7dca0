"""The cases that come of giving keys of one case a series of values."""

import copy
import itertools
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cases import Case, CaseError
from cases.files.reading import from_table, locate, named, read_table
from cases.files.spelling import respelt

MOST_VARIANTS = 100_000

Setting = float | int | bool | str
_NUMBER = r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([^:,]*?)\s*"
_RANGE = re.compile(rf"{_NUMBER}:{_NUMBER}:\s*(\d{{1,9}})\s*(:\s*log\s*)?")
_FORMS = "write KEY=1,2,4 or KEY=FROM:TO:COUNT, with :log after it for equal ratios"


@dataclass(frozen=True)
class Variable:
    """One key, or several joined by commas that move together, and its values."""

    key: str
    values: tuple[Setting, ...]
    logarithmic: bool = False


@dataclass(frozen=True)
class Variant:
    """One value of each variable, and the case that they make, or else why they make none."""

    settings: dict[str, Setting]
    case: Case | None
    fault: str | None = None

    @property
    def name(self) -> str:
        return ", ".join(f"{key} = {value}" for key, value in self.settings.items())


def variable(text: str) -> Variable:
    """From `ground.thickness=1,2,4` or `loads[1].force=100 kN:400 kN:4`."""
    key, _, given = (part.strip() for part in text.partition("="))
    if not (key and given):
        raise CaseError(f"--vary {text}: {_FORMS}")
    if ":" not in given:
        return Variable(key, tuple(dict.fromkeys(_setting(value.strip()) for value in given.split(","))))
    match = _RANGE.fullmatch(given)
    units = {match[end + 1] for end in (1, 3) if float(match[end]) or match[end + 1]} if match else set()
    if not match or len(units) > 1 or not 2 <= int(match[5]) <= MOST_VARIANTS:
        raise CaseError(f"--vary {text}: {_FORMS}; the ends share one unit, and COUNT is from 2 to {MOST_VARIANTS:,}")
    start, stop, unit, logarithmic = float(match[1]), float(match[3]), "".join(units), bool(match[6])
    if not math.isfinite(stop - start) or (logarithmic and not min(start, stop) > 0):
        raise CaseError(f"--vary {text}: the ends must be finite, and above zero for equal ratios")
    steps = (np.geomspace if logarithmic else np.linspace)(start, stop, int(match[5]))
    values = (_setting(f"{step:.{6 if logarithmic else 12}g} {unit}".strip()) for step in steps)
    return Variable(key, tuple(dict.fromkeys(values)), logarithmic)


def _setting(text: str) -> Setting:
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return text.strip("\"'")


def variants(source: str, variables: Sequence[Variable]) -> list[Variant]:
    """Every combination, with the first variable running fastest."""
    keys = [each.key for each in variables]
    if not keys or len(set(keys)) < len(keys):
        raise CaseError(f"--vary: give each key once, and at least one; {_FORMS}")
    if (count := math.prod(len(each.values) for each in variables)) > MOST_VARIANTS:
        raise CaseError(f"--vary: these make {count:,} cases, and {MOST_VARIANTS:,} is the most; take fewer values")
    path = locate(source)
    with named(source):
        base = respelt(read_table(path))
    found = []
    for values in itertools.product(*(each.values for each in reversed(variables))):
        table, settings = copy.deepcopy(base), dict(zip(keys, reversed(values)))
        for joined, value in settings.items():
            for key in joined.split(","):
                _put(table, key.strip(), value)
        try:
            found.append(Variant(settings, from_table(table, path.parent)))
        except CaseError as failure:
            found.append(Variant(settings, None, str(failure)))
    if not any(variant.case for variant in found):
        raise CaseError(f"{source}: with {found[0].name}: {found[0].fault}")
    return found


def _put(table: dict[str, Any], key: str, value: Setting) -> None:
    """Members of a list count from 1, as they do in messages."""
    holder: Any = table
    steps = re.findall(r"[^.\[\]]+", key) or [key]
    for depth, step in enumerate(steps, 1):
        place: str | int
        if isinstance(holder, list):
            if not (step.isdecimal() and 1 <= int(step[:9]) <= len(holder)):
                raise CaseError(f"--vary {key}: choose a member from [1] to [{len(holder)}], as in loads[1].force")
            place = int(step) - 1
        elif isinstance(holder, dict):
            place = next((own for own in holder if own.lower() == step.lower()), step)
            holder.setdefault(place, {})
        else:
            mend = "; write it as a table by side in the case" * (steps[depth - 2] == "edge")
            raise CaseError(f"--vary {key}: {steps[depth - 2]} is a single value, and has no {step}{mend}")
        if depth == len(steps):
            holder[place] = value
        holder = holder[place]

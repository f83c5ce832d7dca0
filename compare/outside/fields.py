"""Finds the case's quantities among the fields of another program."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches

import numpy as np

from cases import Case, CaseError
from cases.messages import suggestion
from cases.probes import SCALARS
from cases.rules import offered
from compare.outside.results import Column, Results, folded

_SYNONYMS = {
    "settlement": ("settlements", "w", "deflection"),
    "pressure": ("contactpressure", "cpress"),
    "moment_x": ("mx", "mxx"),
    "moment_y": ("my", "myy"),
    "moment_xy": ("mxy",),
}
_DISPLACEMENT = re.compile("u|d|disp|displacements?")
_COMPONENT = re.compile(rf"(?:{_DISPLACEMENT.pattern})([xyz123])")


@dataclass(frozen=True)
class Chosen:
    """The field that stands for a quantity.

    Attributes:
        along_axes: whether it holds the displacements along the results' three axes, and not the quantity itself.
    """

    quantity: str
    name: str
    column: Column
    along_axes: bool = False
    sign: float = 1.0


def checkable(case: Case) -> list[str]:
    """The quantities that can be checked as whole fields."""
    return sorted(offered(case) - SCALARS) if case.analysis.kind == "static" else []


def choose(case: Case, results: Results, asked: Sequence[str]) -> list[Chosen]:
    """The fields asked for, or else all whose names are known."""
    if not (quantities := checkable(case)):
        raise CaseError(f'{case.analysis.kind} analysis is checked by its probes; give a table headed "probe, value"')
    chosen = [_asked(results, text, quantities) for text in asked] or _recognised(results, quantities)
    if not chosen:
        raise CaseError(f"has no field that this case can check; {_present(results)}; name one with --field")
    if len({field.quantity for field in chosen}) < len(chosen):
        raise CaseError("--field: two fields stand for one quantity; write each as QUANTITY=NAME")
    for field in chosen:
        if field.column.fault:
            raise CaseError(field.column.fault)
    return chosen


def misspelt(case: Case, results: Results, chosen: list[Chosen]) -> Iterator[str]:
    """A warning for each field that is left out, but is named nearly as a quantity that was not found."""
    missing = sorted(set(checkable(case)) - {field.quantity for field in chosen})
    for name in sorted(results.columns.keys() - {field.name for field in chosen}):
        if not _meaning(name, missing) and (near := get_close_matches(name.lower(), missing, 1, 0.8)):
            yield f'"{name[:60]}" is not checked; if it is {near[0]}, rename it or give --field {near[0]}=NAME'


def _present(results: Results) -> str:
    names = [name[:60] for name in results.columns][:40]
    return f"it has {', '.join(names)}" if names else "it has no fields at all"


def _meaning(name: str, quantities: list[str]) -> str | None:
    return next((q for q in quantities if folded(name) in (folded(q), *_SYNONYMS.get(q, ()))), None)


def _recognised(results: Results, quantities: list[str]) -> list[Chosen]:
    found: dict[str, Chosen] = {}
    for name, column in sorted(results.columns.items(), key=lambda item: item[0].lower() not in quantities):
        if (quantity := _meaning(name, quantities)) and column.values.shape[1] == 1:
            found.setdefault(quantity, Chosen(quantity, name, column))
    if "settlement" in quantities and "settlement" not in found and (displacement := _displacement(results)):
        return [displacement, *found.values()]
    return list(found.values())


def _displacement(results: Results) -> Chosen | None:
    for name, column in results.columns.items():
        if _DISPLACEMENT.fullmatch(folded(name)) and column.values.shape[1] in (2, 3):
            return _along_axes({name: column})
    parts = {n: c for n, c in results.columns.items() if _COMPONENT.fullmatch(folded(n)) and c.values.shape[1] == 1}
    return _along_axes(parts) if parts else None


def _along_axes(parts: dict[str, Column]) -> Chosen:
    """A vector, or some of its components, as rows of three. The others are zero."""
    first = next(iter(parts.values()))
    values = np.zeros((len(first.points), 3))
    for name, column in parts.items():
        match = _COMPONENT.fullmatch(folded(name))
        start = "xyz123".index(match[1]) % 3 if match and column.values.shape[1] == 1 else 0
        if column.points is first.points:
            values[:, start : start + column.values.shape[1]] = column.values
    fault = next((column.fault for column in parts.values() if column.fault), None)
    if len({column.unit for column in parts.values()}) > 1:
        fault = f"{', '.join(parts)} differ in their units; name the vertical one with --field"
    return Chosen("settlement", ", ".join(parts), replace(first, values=values, fault=fault), along_axes=True)


def _asked(results: Results, text: str, quantities: list[str]) -> Chosen:
    stated, _, name = text.rpartition("=")
    sign, name = (-1.0, name[1:]) if name.startswith("-") else (1.0, name)
    known = {folded(key): key for key in results.columns} | {key: key for key in results.columns}
    whole, _, number = name.rpartition(":")
    component = int(number) if re.fullmatch(r"\d\d?", number) and name not in known and whole else None
    wanted = name if component is None else whole
    if (key := known.get(wanted) or known.get(folded(wanted))) is None:
        raise CaseError(f'has no field "{wanted}"; {_present(results)}')
    column, width = results.columns[key], results.columns[key].values.shape[1]
    quantity = _meaning(stated, quantities) if stated else _meaning(key, quantities) or "settlement"
    if quantity not in quantities or quantity is None:
        raise CaseError(f"--field: this case has no {stated or quantity}; {suggestion(stated, quantities)}")
    if component is not None:
        if not 1 <= component <= width:
            raise CaseError(f'"{key}" has no component {component}; count from 1 to {width}')
        return Chosen(quantity, name, replace(column, values=column.values[:, [component - 1]]), sign=sign)
    if quantity == "settlement" and (width in (2, 3) or (width == 1 and _COMPONENT.fullmatch(folded(key)))):
        return replace(_along_axes({key: column}), sign=sign)
    if width != 1:
        raise CaseError(f'"{key}" has {width} components; choose one, as in --field {quantity}={key}:1')
    return Chosen(quantity, key, column, sign=sign)

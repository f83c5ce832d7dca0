"""Finds the case's quantities among the fields of another program."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from difflib import get_close_matches

import numpy as np

from cases import Case, CaseError
from cases.files.messages import suggestion
from cases.quantities.offered import offered
from cases.quantities.query import ROTATIONS, SCALARS
from compare.outside import names
from compare.outside.names import folded
from compare.outside.results import UPWARD, Column, Reading, Results

_BY_PROBE = 'give a table headed "probe, value"'
_NUMBERED = re.compile(r"(.*\S)\s*[:_ ]\d")


@dataclass(frozen=True)
class Chosen:
    """The field that stands for a quantity.

    Attributes:
        along_axes: those of the results' three axes that it has the displacement along, if not the quantity itself.
        upward: whether it is said to be positive upward.
    """

    quantity: str
    name: str
    column: Column
    along_axes: tuple[int, ...] = ()
    sign: float = 1.0
    upward: bool = False


def checkable(case: Case) -> list[str]:
    """The quantities that can be checked as whole fields."""
    return sorted(offered(case) - SCALARS - {"support_force"}) if case.analysis.kind == "static" else []


def choose(case: Case, results: Results, reading: Reading) -> list[Chosen]:
    """The fields asked for, or else all whose names are known."""
    if not (quantities := checkable(case)):
        raise CaseError(f"{case.analysis.kind} analysis is checked by its probes; {_BY_PROBE}")
    turned = reading.factor < 0
    chosen = [_asked(results, text, quantities, turned) for text in reading.field]
    chosen = chosen or _recognised(results, quantities, turned)
    if not chosen and "support_force" in map(names.meaning, results.columns):
        raise CaseError(f"has only support_force, which is no field; {_BY_PROBE}")
    if not chosen:
        raise CaseError(
            f"has no field that this case can check; {_present(results)}; name one with --field NAME,"
            " or with --field settlement=-NAME if it points up"
        )
    if len({field.quantity for field in chosen}) < len(chosen):
        raise CaseError("--field: two fields stand for one quantity; write each as QUANTITY=NAME")
    for field in chosen:
        if field.column.fault:
            raise CaseError(field.column.fault)
        if field.quantity == "moment_x" and "moment_y" not in quantities and not reading.field:
            _require_bending(field, results)
    return chosen


def _require_bending(field: Chosen, results: Results) -> None:
    """A frame program names a moment by the axis that it turns about, so its Mx twists a beam and its My bends it."""
    for name, column in results.columns.items():
        larger = np.nansum(np.abs(column.values)) > np.nansum(np.abs(field.column.values))
        if names.meaning(name) == "moment_y" and not column.fault and larger and field.name != "moment_x":
            raise CaseError(
                f'has "{field.name}" and a larger "{name}", so the first may be torsion; name the bending moment,'
                f" as in --field moment_x={name}, and any other field likewise"
            )


def misspelt(case: Case, results: Results, chosen: list[Chosen]) -> Iterator[str]:
    """A warning for each field that is left out, but is named as a quantity, or nearly as one that was not found."""
    missing = sorted(set(checkable(case)) - {field.quantity for field in chosen})
    for name in sorted(results.columns.keys() - {field.name for field in chosen}):
        if (meant := names.meaning(name)) in offered(case) - set(checkable(case)):
            yield f'"{name[:60]}" is not checked, since it is no field; {_BY_PROBE}'
        elif meant and meant not in checkable(case):
            bends = meant == "moment_y" and "moment_x" in missing
            mend = f"; if it is the bending moment, give --field moment_x={name[:60]}" * bends
            yield f'"{name[:60]}" is not checked, since this case has no {meant}{mend}'
        elif not _meaning(name, missing) and (near := get_close_matches(name.lower(), missing, 1, 0.8)):
            yield f'"{name[:60]}" is not checked; if it is {near[0]}, rename it or give --field {near[0]}=NAME'


def _present(results: Results) -> str:
    listed = [name[:60] for name in results.columns][:40]
    return "; ".join([f"it has {', '.join(listed)}" if listed else "it has no fields at all", *results.notes[:2]])


def _meaning(name: str, quantities: list[str]) -> str | None:
    return quantity if (quantity := names.meaning(name)) in quantities else None


def _axis(name: str, column: Column) -> int | None:
    """The axis that a single column is the displacement along. ParaView's numbers hold for any vector."""
    if column.values.shape[1] != 1 or column.axis == UPWARD:
        return None
    if column.axis is None:
        return names.axis_of(name)
    numbered = _NUMBERED.fullmatch(name)
    return None if numbered and not names.is_displacement(numbered[1]) else column.axis


def _recognised(results: Results, quantities: list[str], turned: bool) -> list[Chosen]:
    """A user who turns the sign of `w` has already allowed for its pointing up."""
    found: dict[str, Chosen] = {}
    for name, column in sorted(results.columns.items(), key=lambda item: item[0].lower() not in quantities):
        quantity = _meaning(name, quantities)
        if quantity in ROTATIONS and name != quantity:  # A program's rotation x is about that axis, and not along it.
            continue
        if quantity and column.values.shape[1] == 1 and (turned or _axis(name, column) is None):
            found.setdefault(quantity, Chosen(quantity, name, column, upward=column.axis == UPWARD and not turned))
    if (plain := found.get("settlement")) and plain.column.unsure and not turned:
        raise CaseError(
            f"{plain.column.unsure}; give --field settlement=-{plain.name} if it points up,"
            f" or --field settlement={plain.name} if down"
        )
    if "settlement" in quantities and not plain and (displacement := _displacement(results)):
        return [displacement, *found.values()]
    return list(found.values())


def _displacement(results: Results) -> Chosen | None:
    """A vector by its own name, or by those of its components; or else single columns. The plainest names first."""
    columns = sorted(results.columns.items(), key=lambda item: not names.is_short(item[0]))
    for name, column in columns:
        if names.is_displacement(name) and column.values.shape[1] in (2, 3):
            return _along_axes({name: column})
    vectors = {name: column for name, column in columns if _is_vector(column)}
    if len(vectors) > 1:
        raise CaseError(f"has the displacements {', '.join(vectors)}; choose one with --field NAME")
    parts = {name: column for name, column in columns if _axis(name, column) is not None}
    parts = {name: part for name, part in parts.items() if names.is_short(name) or part.axis is not None} or parts
    axes = [_axis(name, column) for name, column in parts.items()]
    if len(set(axes)) < len(axes) and not vectors and not all(map(names.is_short, parts)):
        raise CaseError(f"has more than one displacement among {', '.join(parts)}; name the vertical one with --field")
    return _along_axes(vectors or parts) if vectors or parts else None


def _is_vector(column: Column) -> bool:
    """Whether its first components are named as those of a displacement. A shell's rotations may follow."""
    return len(column.components) > 1 and [*map(names.axis_of, column.components[:2])] == [0, 1]


def _along_axes(parts: dict[str, Column]) -> Chosen:
    """A vector, or some of its components, as rows of three. The others are zero."""
    first = next(iter(parts.values()))
    values, axes = np.zeros((len(first.points), 3)), list[int]()
    for name, column in parts.items():
        start = (column.axis if column.axis is not None else _axis(name, column)) or 0
        width = sum(names.axis_of(each) is not None for each in column.components[:3]) or column.values.shape[1]
        axes += range(start, start + width)
        if len(column.points) == len(values):
            values[:, start : start + width] = column.values[:, :width] * (-1 if name.startswith("-") else 1)
    fault = next((column.fault for column in parts.values() if column.fault), None)
    if not all(np.array_equal(column.points, first.points) for column in parts.values()):
        fault = f"{', '.join(parts)} are given at different points; name the vertical one with --field"
    if len({column.unit for column in parts.values()}) > 1:
        fault = f"{', '.join(parts)} differ in their units; name the vertical one with --field"
    return Chosen("settlement", ", ".join(parts), replace(first, values=values, fault=fault), along_axes=tuple(axes))


def _found(results: Results, name: str) -> str | None:
    """The column of that name, which may be typed with its unit."""
    columns = results.columns
    known = {folded(column.heading): key for key, column in columns.items() if column.heading}
    known |= {folded(key): key for key in columns}
    return name if name in columns else known.get(folded(name))


def _asked(results: Results, text: str, quantities: list[str], turned: bool) -> Chosen:
    stated, name = (match[1], match[2]) if (match := re.fullmatch(r"([^=@]*)=(.*)", text, re.DOTALL)) else ("", text)
    sign, name = (-1.0, name[1:]) if name.startswith("-") and name not in results.columns else (1.0, name)
    whole, _, number = name.rpartition(":")
    component = int(number) if re.fullmatch(r"\d\d?", number) and name not in results.columns and whole else None
    wanted = name if component is None else whole
    numbered = {key: c for key, c in results.columns.items() if c.axis is not None and key[:-2] == wanted}
    if numbered and component is None and not _found(results, wanted) and _meaning(stated or "w", ["settlement"]):
        return replace(_along_axes(numbered), sign=sign)
    if (key := _found(results, wanted)) is None:
        raise CaseError(f'has no field "{name}"; {_present(results)}')
    if (meant := names.meaning(stated or key)) == "support_force":
        raise CaseError(f"--field: {meant} is no field; {_BY_PROBE}")
    column, width = results.columns[key], results.columns[key].values.shape[1]
    quantity = _meaning(stated, quantities) if stated else _meaning(key, quantities) or "settlement"
    if quantity not in quantities or quantity is None:
        raise CaseError(f"--field: this case has no {stated or quantity}; {suggestion(stated, quantities)}")
    if component is not None:
        if not 1 <= component <= width:
            raise CaseError(f'"{key}" has no component {component}; count from 1 to {width}')
        return Chosen(quantity, name, replace(column, values=column.values[:, [component - 1]]), sign=sign)
    # With a sign of the user's own a column is taken as it stands, unless it has one of the plainest names.
    directed = quantity == "settlement" and (names.is_short(key) or not (sign < 0 or turned))
    if (quantity == "settlement" and (width in (2, 3) or _is_vector(column))) or (
        directed and _axis(key, column) is not None
    ):
        return replace(_along_axes({key: column}), sign=sign)
    if width != 1:
        raise CaseError(f'"{key}" has {width} components; choose one, as in --field {quantity}={key}:1')
    return Chosen(quantity, key, column, sign=sign, upward=directed and column.axis == UPWARD)

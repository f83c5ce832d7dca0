"""Makes fields of a table's columns, with what the file says of their units and directions."""

import re

from cases.values import Array
from compare.outside import names
from compare.outside.results import UPWARD, Column
from compare.outside.tables import remarks
from compare.outside.tables.numbers import numbers
from compare.outside.tables.table import Heading, Table

_NUMBERED = re.compile(r"(.*\S)\s*[:_ ](\d)")
_COMSOL = re.compile(r"(?:\w+\.)*([uvw])\d?")


def result_places(table: Table, asked: set[str]) -> list[int]:
    """The columns that could be judged: those whose names are known, and those asked for by their folded names."""
    comsol = remarks.comsol(table.notes) is not None
    return [
        place
        for place, (heading, name) in enumerate(zip(table.headings, table.names))
        if place not in table.coordinates
        and name
        and (
            {name, names.folded(heading.whole)} & asked
            or names.meaning(name)
            or names.axis_of(name) is not None
            or (comsol and _COMSOL.fullmatch(heading.name))
            or ((numbered := _NUMBERED.fullmatch(heading.name)) and names.folded(numbered[1]) in {"u", *asked})
        )
    ]


def columns(table: Table, points: Array, mark: str) -> dict[str, Column]:
    by_name, found = remarks.stated(table.notes, table.headings)[1], {}
    for place, (heading, name) in enumerate(zip(table.headings, table.names)):
        if heading.name and heading.whole and place not in table.coordinates:
            values, fault = numbers(table.columns[place], table.lines, heading.name, mark)
            alike = [h for h in table.headings if h.whole and h.name.casefold() == heading.name.casefold()]
            twice = f'has two columns named "{heading.name}"; keep one' if len(alike) > 1 else None
            axis, unsure = _direction(table, heading, values)
            unit, remote = heading.unit or by_name.get(name, ""), heading.remote or not heading.unit
            found[heading.name] = Column(
                points, values[:, None], unit, table.lines, twice or fault, (), axis, unsure, heading.whole, remote
            )
    return found


def _direction(table: Table, heading: Heading, values: Array) -> tuple[int | None, str | None]:
    """The axis that a column is the displacement along, where its name alone does not tell; or else any doubt."""
    if (numbered := _NUMBERED.fullmatch(heading.name)) and _from_zero(table, numbered[1]):
        return (int(numbered[2]) if int(numbered[2]) < 3 else None), None
    vertical = names.meaning(heading.name) == "settlement" and not heading.name.startswith("-")
    way = heading.points or (remarks.direction(table.notes, heading.name) if vertical else "")
    if way:
        return (UPWARD if way == "up" and vertical else None), None
    description = remarks.comsol(table.notes)
    if description is not None and (letter := _COMSOL.fullmatch(heading.name)):
        if not description or re.search(
            r"(?i)displacement|\b[XYZR][- ]?([ck]omponent|分量|成分)|composante", description
        ):
            return "uvw".index(letter[1]), None
        if vertical and not re.search("(?i)settlement|deflection", description):
            return None, f'COMSOL\'s w points up, but the file describes it as "{description[:60]}"'
    elif heading.name.lower() == "w" and {"u", "v"} <= set(table.names) and values.sum() < 0:
        return None, "beside u and v, a negative w looks like the displacement along an upward z"
    return None, None


def _from_zero(table: Table, stem: str) -> bool:
    """ParaView numbers the components of a vector from 0, and those of the points too."""
    numbered = filter(None, (_NUMBERED.fullmatch(heading.name) for heading in table.headings))
    own = {int(match[2]) for match in numbered if match[1] == stem}
    return bool(own) and max(own) < 3 and (0 in own or "points0" in table.names)

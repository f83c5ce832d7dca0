"""Gives the rows of a table their coordinates: its own, or by node number those of another table or a mesh."""

import re
from dataclasses import dataclass

import numpy as np

from cases import CaseError
from cases.formats.content import Content
from cases.values import Array
from compare.outside import names
from compare.outside.results import Stated
from compare.outside.tables import remarks
from compare.outside.tables.numbers import TEXT, numbers
from compare.outside.tables.states import part_column
from compare.outside.tables.table import Table


@dataclass(frozen=True)
class Nodes:
    """Points with their labels, by the folded heading of each column that may be those.

    Attributes:
        parts: the instance that each belongs to, where labels count anew in each.
        idle: which belong to no cell, and so give way to another node of the same number.
    """

    points: Array
    labels: dict[str, Array]
    source: str
    units: tuple[str, ...]
    stated: Stated
    parts: Array | None = None
    idle: Array | None = None
    turned: str = ""


def of_table(table: Table, mark: str) -> Nodes:
    if table.fault:
        raise CaseError(table.fault)
    points, units = np.zeros((len(table.lines), 3)), ["", "", ""]
    stated, by_name = remarks.stated(table.notes, table.headings)
    for axis, place in enumerate(table.coordinates):
        if place is not None:
            heading = table.headings[place]
            points[:, axis], fault = numbers(table.columns[place], table.lines, heading.name, mark)
            if fault or not (finite := np.isfinite(points[:, axis])).all():
                raise CaseError(fault or f"line {table.lines[~finite][0]}: {heading.name} is nan or blank; mend it")
            if table.names.count(table.names[place]) > 1:
                raise CaseError(f'has two columns named "{heading.name}"; keep one')
            spoken = by_name.get(table.names[place]) or stated.units.get("coordinates") or stated.units.get("length")
            units[axis] = heading.unit or spoken or ""
    _require_global(table)
    part = part_column(table)
    labels = {table.names[place]: table.words(place) for place in names.nodes(table.names)}
    return Nodes(points, labels, table.where, tuple(units), stated, None if part is None else table.words(part))


def _require_global(table: Table) -> None:
    """SAP2000 and RFEM give each node in the system that it was drawn in."""
    if any("global" in table.names[place] for place in table.coordinates if place is not None):
        return
    for place, name in enumerate(table.names):
        if re.fullmatch("coord(inate)?(sys|system|type)|referencenode", name):
            cells = table.words(place)
            if own := [word for word in set(cells.tolist()) if not re.match(r"(?i)global|cartesian|[01]\b|-*$", word)]:
                line = table.lines[np.argmax(cells == min(own))]
                raise CaseError(
                    f'line {line}: {table.headings[place].name} is "{min(own)[:30]}", so the node is not in the global'
                    " Cartesian axes; export its global coordinates too"
                )


def of_mesh(content: Content, source: str) -> Nodes:
    if content.numbers is None:
        raise CaseError("has no node numbers to match the results by; give the solver's deck, or a table of nodes")
    idle = np.ones(len(content.points), dtype=bool)
    for block in content.cells:
        idle[block.nodes] = False
    owners = content.owners if content.owners is not None and any(content.owners) else None
    labels, units = {"node": content.numbers.astype(TEXT)}, (content.unit,) * 3
    return Nodes(content.points, labels, source, units, Stated(), owners, idle, content.turned)


def looked_up(table: Table, nodes: Nodes) -> Array:
    """The place of each row's node."""
    own = names.nodes(table.names)
    if not nodes.labels:
        raise CaseError(f'{nodes.source} has no column of node numbers to match the results by; head one "node"')
    place = next((i for i in own if table.names[i] in nodes.labels), own[0])
    listed, wanted = nodes.labels.get(table.names[place], next(iter(nodes.labels.values()))), table.words(place)
    part = part_column(table)
    parts = (nodes.parts, table.words(part)) if nodes.parts is not None and part is not None else (None, None)
    keys, asked = _keys(listed, parts[0]), _keys(wanted, parts[1])
    order = np.arange(len(keys)) if nodes.idle is None else np.argsort(nodes.idle, kind="stable")
    rows: dict[str, int] = {}
    twice = set()
    for row in order.tolist():
        first = rows.setdefault(keys[row], row)
        yields = nodes.idle is not None and nodes.idle[row] and not nodes.idle[first]
        if first != row and not yields and (nodes.points[first] != nodes.points[row]).any():
            twice.add(keys[row])
    for line, key in zip(table.lines, asked):
        if key not in rows:
            raise CaseError(f"line {line}: node {key[:60]} is not in {nodes.source}; give the nodes of the same model")
        if key in twice:
            raise CaseError(
                f"line {line}: {nodes.source} has two nodes numbered {key[:60]}; add a column that names each one's"
                " part instance, or export the coordinates with the results"
            )
    return np.asarray(nodes.points[[rows[key] for key in asked]])


def _keys(labels: Array, parts: Array | None) -> list[str]:
    """Code_Aster's N21 is node 21, and so is a spreadsheet's 21.0."""
    plain = re.compile(r"N?0*(\d+)(?:[.,]0*)?")
    keys = [match[1] if (match := plain.fullmatch(label)) else label for label in labels.tolist()]
    if parts is None:
        return keys
    owners = (str(part).upper() for part in parts.tolist())
    return [key if owner in ("", "ASSEMBLY") else f"{owner}.{key}" for owner, key in zip(owners, keys)]

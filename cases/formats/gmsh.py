"""Gmsh's formats 2 and 4.1, in text or binary. meshio would drop the nodes' numbers, by which fields are given."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from cases.formats import simple
from cases.formats.content import Block, Content, Field, at_cells, at_nodes, chosen_step, places, shape_of, size_of
from cases.formats.text import decode
from cases.values import Array, CaseError

_INT, _REAL = np.dtype("<i4"), np.dtype("<f8")


class _Section:
    """The numbers of a section, taken in turn. In text the types do not matter."""

    def __init__(self, body: bytes, binary: bool) -> None:
        self.body, self.binary, self.place = body, binary, 0
        self._numbers: Array | None = None

    def line(self) -> str:
        """A line of text, which comes before the numbers."""
        first, _, self.body = self.body.partition(b"\n")
        return first.decode(errors="replace").strip()

    def rows(self, count: int, *columns: tuple[np.dtype, int]) -> list[Array]:
        """For each pair of a type and a width, that many rows."""
        if self.binary:
            layout = np.dtype([(f"c{i}", kind, (width,)) for i, (kind, width) in enumerate(columns)])
            table = np.frombuffer(self.body, layout, count, self.place)
            self.place += layout.itemsize * count
            parts = [table[f"c{i}"] for i in range(len(columns))]
        else:
            if self._numbers is None:
                self._numbers = np.array(self.body.split(), dtype=float)
            ends = np.cumsum([width for _, width in columns])
            table = self._numbers[self.place : self.place + count * ends[-1]].reshape(count, ends[-1])
            self.place += table.size
            parts = np.split(table, ends[:-1], axis=1)
        return [part.astype(float if kind == _REAL else np.int64) for part, (kind, _) in zip(parts, columns)]

    def wholes(self, *columns: tuple[np.dtype, int]) -> list[int]:
        return [int(number) for part in self.rows(1, *columns) for number in part[0]]


def read(path: Path, data: bytes, step: int | None) -> Content:
    if data.lstrip().startswith(b"("):
        raise CaseError("is a Fluent mesh, not a Gmsh one; export it as Nastran, CGNS or Gmsh")
    if not re.search(rb"\$MeshFormat\s+\S+ 1 ", data[:1000]):
        data = re.sub(r"(?m)^[ \t]+|[ \t]+$", "", decode(data)).strip().encode() + b"\n"
    if not (head := re.search(rb"\$MeshFormat\s+([24])(\.\d)?\s+([01])\s+([48])", data)):
        raise CaseError("is not a Gmsh file of format 2 or 4: it has no such $MeshFormat; save it again")
    if head[1] == b"4" and head[2] != b".1":
        return simple.through_meshio("gmsh", data)
    size = np.dtype(f"<u{int(head[4])}") if head[1] == b"4" else None
    sections = [(name, _Section(body, head[3] == b"1")) for name, body in _sections(data)]
    lists = [part for name, section in sections if name == "Nodes" for part in _nodes(section, size)]
    if not lists:
        raise CaseError("has no nodes; save the mesh in the same file")
    numbers, points = np.concatenate([tags.ravel() for tags, _ in lists]), np.vstack([rows for _, rows in lists])
    elements = [part for name, section in sections if name == "Elements" for part in _elements(section, size)]
    cells = [(tags, Block(shape_of(kind), places(numbers, nodes))) for kind, tags, nodes in elements]
    last = max((int(tags.max()) for tags, _ in cells if len(tags)), default=0)
    mesh = Content(points, [block for _, block in cells], numbers=numbers, last_element=last)
    views = [(name, *_view(section)) for name, section in sections if name in ("NodeData", "ElementData")]
    if not views:
        return mesh
    steps = sorted({own for _, _, own, _, _ in views})
    index, said = chosen_step(len(steps), step)
    fields = {}
    for where, name in dict.fromkeys(view[:2] for view in views):
        own = [view[2:] for view in views if view[:2] == (where, name)]
        wanted = steps[index] if step else max(number for number, _, _ in own)
        if parts := [(tags, values) for number, tags, values in own if number == wanted]:
            tags, values = (np.concatenate(each) for each in zip(*parts))
            kept = len(tags) - 1 - np.unique(tags[::-1], return_index=True)[1]
            if where == "NodeData":
                fields[name] = at_nodes(points, values[kept], places(numbers, tags[kept], "results"))
            else:
                fields.setdefault(name, _on_cells(points, cells, tags[kept], values[kept]))
    return replace(mesh, fields=fields, step=said)


def _sections(data: bytes) -> Iterator[tuple[str, bytes]]:
    place = 0
    while start := re.compile(rb"\$(\w+)\r?\n").search(data, place):
        if (end := data.find(b"$End" + start[1], start.end())) < 0:
            raise CaseError(
                f"is cut off: its ${start[1][:30].decode()} does not close with an $End line; save it again"
            )
        yield start[1].decode(), data[start.end() : end]
        place = end + 4 + len(start[1])
    if data[place:].strip():
        raise CaseError("is cut off: it does not close with an $End line; save it again")


def _nodes(section: _Section, size: np.dtype | None) -> Iterator[list[Array]]:
    if size is None:
        yield section.rows(int(section.line()), (_INT, 1), (_REAL, 3))
        return
    for _ in range(section.wholes((size, 4))[0]):
        dimension, _, parametric, count = section.wholes((_INT, 3), (size, 1))
        (tags,), (rows,) = section.rows(count, (size, 1)), section.rows(count, (_REAL, 3 + dimension * parametric))
        yield [tags, rows[:, :3]]


def _kind(number: int) -> str:
    from meshio.gmsh import gmsh_to_meshio_type

    if number not in gmsh_to_meshio_type:
        raise CaseError(f"has cells of an unknown element type, number {number}; mesh it at first or second order")
    return str(gmsh_to_meshio_type[number])


def _elements(section: _Section, size: np.dtype | None) -> Iterator[tuple[str, Array, Array]]:
    """By block: the kind of cell, the elements' numbers, and those of their nodes."""
    if size is not None:
        for _ in range(section.wholes((size, 4))[0]):
            _, _, number, count = section.wholes((_INT, 3), (size, 1))
            tags, nodes = section.rows(count, (size, 1), (size, size_of(_kind(number))))
            yield _kind(number), tags.ravel(), nodes
        return
    left, grouped = int(section.line()), dict[int, list[list[int]]]()
    if section.binary:
        while left > 0:
            number, count, extra = section.wholes((_INT, 3))
            (table,) = section.rows(max(count, 1), (_INT, 1 + extra + size_of(_kind(number))))
            grouped.setdefault(number, []).extend(np.delete(table, np.s_[1 : 1 + extra], axis=1).tolist())
            left -= len(table)
    else:
        for line in filter(None, section.body.split(b"\n")):
            tag, number, extra, *rest = map(int, line.split())
            grouped.setdefault(number, []).append([tag, *rest[extra:]])
            left -= 1
    if left:
        raise CaseError("has not as many elements as its $Elements says; save it again")
    for number, rows in grouped.items():
        table = np.array(rows).reshape(len(rows), 1 + size_of(_kind(number)))
        yield _kind(number), table[:, 0], table[:, 1:]


def _view(section: _Section) -> tuple[str, tuple[int, float], Array, Array]:
    """A field's name, its step and time, the numbers of its nodes or elements, and its values."""
    names, times, wholes = ([section.line() for _ in range(min(int(section.line()), 20))] for _ in range(3))
    number, width, count = map(int, wholes[:3])
    tags, values = section.rows(count, (_INT, 1), (_REAL, width))
    return names[0].strip('"'), (number, float(times[0]) if times else 0.0), tags.ravel(), values


def _on_cells(points: Array, cells: list[tuple[Array, Block]], tags: Array, values: Array) -> Field:
    given = [(own, block, np.isin(own, tags)) for own, block in cells]
    parts = [(Block(b.shape, b.nodes[on]), values[places(tags, own[on])]) for own, b, on in given if on.any()]
    return at_cells(points, parts)

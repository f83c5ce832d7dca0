"""What any file of a mesh holds, whatever program wrote it."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from cases.values import Array, CaseError

_SHAPES = {"vertex": (0, 1), "line": (1, 2), "triangle": (2, 3), "quad": (2, 4), "polygon": (2, 0)}
_SHAPES |= {"tetra": (3, 4), "pyramid": (3, 5), "wedge": (3, 6), "hexahedron": (3, 8), "solid": (3, 0)}
"""The dimension of each shape of cell, and the number of its corners."""


@dataclass(frozen=True)
class Block:
    """Cells of one shape, as rows of places in the list of nodes: corners in turn, middles of sides, the centre."""

    shape: str
    nodes: Array

    @property
    def dimension(self) -> int:
        return _SHAPES[self.shape][0]

    @property
    def kind(self) -> str:
        """meshio's name, such as `quad` or `triangle6`."""
        count = self.nodes.shape[1]
        shape = {3: "triangle", 4: "quad"}.get(count, "polygon") if self.shape == "polygon" else self.shape
        return shape if count == _SHAPES[shape][1] else f"{shape}{count}"


@dataclass(frozen=True)
class Field:
    """Rows of components at rows of three coordinates. `nodes` are their places in the list, if they are nodes."""

    points: Array
    values: Array
    nodes: Array | None = None
    components: tuple[str, ...] = ()
    unit: str = ""


@dataclass(frozen=True)
class Content:
    """Nodes in the model's global axes, cells, and the fields of one step.

    Attributes:
        numbers: the program's own number of each node, where the file has them.
        owners: the instance of a part that each node belongs to, in an assembly.
        pieces: a number for each node. Nodes of different pieces that coincide are one node.
        notes: what was left out, or taken for granted.
        unfit: why the cells cannot give a shape, which does not matter where only the nodes are wanted.
        turned: the keyword that gives some nodes axes of their own for their displacements.
        step: which step the fields are of, in words; empty if the file has no steps.
        last_element: the highest number of an element, where the file has them.
        unit: of the coordinates, where the file gives it.
    """

    points: Array
    cells: Sequence[Block] = ()
    fields: Mapping[str, Field] = field(default_factory=dict)
    numbers: Array | None = None
    owners: Array | None = None
    pieces: Array | None = None
    notes: Sequence[str] = ()
    unfit: str = ""
    turned: str = ""
    step: str = ""
    last_element: int = 0
    unit: str = ""
    program: str = ""

    @property
    def dimension(self) -> int:
        return max((block.dimension for block in self.cells if len(block.nodes)), default=0)


def shape_of(name: str) -> str:
    """The shape behind a library's name for a type of cell, such as `VTK_LAGRANGE_TRIANGLE` or `Tetrahedron_10`."""
    spelt = name.lower().replace("quadratic", "").replace("curve", "line").replace("edge", "line")
    spelt = spelt.replace("wline", "wedge").replace("voxel", "hexahedron").replace("polyhedron", "solid")
    for shape in (*_SHAPES, "hex", "tet", "tri"):
        if shape in spelt:
            return next(whole for whole in _SHAPES if whole.startswith(shape))
    raise CaseError(f"has cells of an unknown element type ({name[:40]}); write it again with the usual cells")


def size_of(kind: str) -> int:
    """The number of nodes of a cell, from meshio's name for it."""
    return int(re.sub(r"\D", "", kind) or _SHAPES[kind][1])


def in_space(points: Any) -> Array:
    """Rows of three coordinates, from rows of up to three."""
    given = np.asarray(points, dtype=float)
    if given.ndim != 2 or not len(given):
        raise CaseError("has no nodes; write it again with its mesh")
    return np.pad(given, ((0, 0), (0, 3 - given.shape[1])))


def places(numbers: Array, wanted: Any, user: str = "cells") -> Array:
    """Where those node numbers stand in the list. A node that is defined again counts as last defined."""
    wanted, order = np.asarray(wanted, dtype=np.int64), np.argsort(numbers, kind="stable")
    rows = order[np.searchsorted(numbers, wanted, side="right", sorter=order) - 1] if len(order) else None
    missing = wanted.ravel() if rows is None else wanted[numbers[rows] != wanted]
    if missing.size:
        raise CaseError(f"has {user} at node {missing[0]}, which it does not list; write it again with all its nodes")
    return wanted if rows is None else np.asarray(rows)


def blocks(numbers: Array, cells: Iterable[tuple[str, Sequence[int]]]) -> list[Block]:
    """From each cell's shape and node numbers. A quadrilateral with two corners at one node is a triangle."""
    grouped: dict[tuple[str, int], list[Sequence[int]]] = {}
    for shape, nodes in cells:
        if shape == "quad" and len(nodes) in (4, 8) and len(set(nodes[:4])) == 3:
            sides = [i for i in range(4) if nodes[i] != nodes[(i + 1) % 4]]
            if len(sides) == 3:
                shape, nodes = "triangle", [nodes[start + i] for start in range(0, len(nodes), 4) for i in sides]
        grouped.setdefault((shape, len(nodes)), []).append(nodes)
    return [Block(shape, places(numbers, rows)) for (shape, _), rows in grouped.items()]


def at_nodes(points: Array, values: Any, nodes: Array | None = None) -> Field:
    nodes = np.arange(len(points)) if nodes is None else nodes
    return Field(points[nodes], np.asarray(values, dtype=float).reshape(len(nodes), -1), nodes)


def at_cells(points: Array, parts: Sequence[tuple[Block, Any]]) -> Field:
    """At the centres of the cells of the highest dimension."""
    top = max(block.dimension for block, _ in parts)
    kept = [(block, values) for block, values in parts if block.dimension == top and len(block.nodes)]
    centres = np.vstack([points[block.nodes].mean(axis=1) for block, _ in kept])
    return Field(centres, np.vstack([np.asarray(v, dtype=float).reshape(len(block.nodes), -1) for block, v in kept]))


def joined(parts: Sequence[Content]) -> Content:
    """Pieces of one model as a whole."""
    if len(parts) == 1:
        return parts[0]
    if not parts:
        raise CaseError("has no nodes; write it again with its mesh")
    starts = np.cumsum([0, *(len(part.points) for part in parts)])
    fields = {}
    for name in dict.fromkeys(name for part in parts for name in part.fields):
        having = [(part.fields[name], start) for part, start in zip(parts, starts) if name in part.fields]
        nodes = [each.nodes + start for each, start in having if each.nodes is not None]
        fields[name] = replace(
            having[0][0],
            points=np.vstack([each.points for each, _ in having]),
            values=np.vstack([each.values for each, _ in having]),
            nodes=np.concatenate(nodes) if len(nodes) == len(having) else None,
        )
    pieces = [start + (0 * p.points[:, 0] if p.pieces is None else p.pieces) for p, start in zip(parts, starts)]
    return replace(
        parts[0],
        points=np.vstack([part.points for part in parts]),
        cells=[Block(block.shape, block.nodes + start) for part, start in zip(parts, starts) for block in part.cells],
        fields=fields,
        numbers=_of_all([part.numbers for part in parts]),
        owners=_of_all([part.owners for part in parts]),
        pieces=np.concatenate(pieces),
        notes=list(dict.fromkeys(note for part in parts for note in part.notes)),
        unfit=next((part.unfit for part in parts if part.unfit), ""),
        last_element=max(part.last_element for part in parts),
    )


def _of_all(arrays: list[Array | None]) -> Array | None:
    given = [array for array in arrays if array is not None]
    return np.concatenate(given) if len(given) == len(arrays) else None


def chosen_step(count: int, step: int | None) -> tuple[int, str]:
    """The place of a step that is counted from 1, by default the last; and that in words."""
    if step is not None and not 1 <= step <= count:
        raise CaseError(f"--step {step}: it has {count} step{'s' * (count != 1)}; count from 1")
    number = step or count
    return number - 1, f"step {number} of {count}" + " (see --step)" * (count > 1 and step is None)


def left_out(counts: Mapping[str, int]) -> list[str]:
    """A note on the elements that are no part of a shape, from their numbers by type."""
    listed = ", ".join(f"{count:,} {name}" for name, count in counts.items() if count)
    return [f"left out as no part of the shape: {listed}"] if listed else []


def solids(what: str) -> str:
    return f"holds solids ({what}); give a flat mesh of triangles or quadrilaterals"

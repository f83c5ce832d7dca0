"""Reads a flat mesh of triangles and quadrilaterals into arrays, for any part of a case that names a mesh file."""

import hashlib
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from cases import formats
from cases.formats.content import Content, solids
from cases.formats.inputs import recording
from cases.values import LARGEST, Array, CaseError

CORNERS = {"triangle": 3, "triangle6": 3, "quad": 4, "quad8": 4, "quad9": 4}
"""The cell types that are read. A cell lists its corners in turn, then the middles of its sides, then its centre."""
LARGEST_FILE = 200_000_000


@dataclass(frozen=True)
class Source:
    """How the user's program knows a mesh.

    Attributes:
        numbers: of the nodes. Where the file has none, their places in it, from 1.
        owners: the instance that each node belongs to, in an assembly.
        normal: the axis that stands on the mesh's plane, from 0 for x.
        last_element: the highest number of an element, or 0 if the file has none.
        turned: what gives some nodes axes of their own, if anything.
        files: how many the mesh is spread over.
        notes: what was left out, or taken for granted.
    """

    numbers: Array
    owners: Array | None = None
    normal: int = 2
    last_element: int = 0
    turned: str = ""
    files: int = 1
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Mesh:
    """Nodes in two coordinates, and cells by type. Meshes are equal when these are.

    Attributes:
        points: one row for each node that a cell uses.
        cells: rows of node numbers, in either orientation.
        digest: of the nodes and cells.
    """

    points: Array = field(compare=False, repr=False)
    cells: Mapping[str, Array] = field(compare=False, repr=False)
    path: Path = field(compare=False)
    digest: str
    source: Source = field(compare=False, repr=False)

    @property
    def order(self) -> int:
        """1 for cells with corner nodes only, 2 for cells with nodes on their sides too."""
        return 1 + any(nodes.shape[1] > CORNERS[kind] for kind, nodes in self.cells.items())

    @property
    def boundary(self) -> Array:
        """The sides that belong to one cell only: rows of both ends, and then the middle node at second order."""
        sides = _sides(self.cells)
        _, first, count = np.unique(np.sort(sides, axis=1), axis=0, return_index=True, return_counts=True)
        return np.asarray(sides[first[count == 1]])


def read(path: Path) -> Mesh:
    """The flat cells of a file. Its points and lines are left out.

    Raises:
        CaseError: saying what is wrong with the file, but not naming it.
    """
    if not os.path.exists(path):
        raise CaseError(f"there is no such file in {path.parent}; give its path from the case file's folder")
    with recording() as opened:
        data = formats.contents(path, LARGEST_FILE, "give a coarser mesh")
        if not (kind := formats.format_of(path, data)):
            raise formats.unknown(path)
        found = formats.read(kind, path, data)
    cells = _flat_cells(found)
    listed = _used(cells)
    if not (np.abs(found.points[listed]) <= LARGEST).all():
        raise CaseError("has coordinates that are not finite numbers; mend them")
    cells = _each_once(_welded(found, cells))
    used = _used(cells)
    cells = {kind: np.searchsorted(used, nodes) for kind, nodes in cells.items()}
    normal = _normal(found.points[used])
    points = np.delete(found.points[used], normal, axis=1)
    notes = [*found.notes, *_taken_for_granted(found, listed, used)]
    numbers = used + 1 if found.numbers is None else found.numbers[used]
    owners = None if found.owners is None or not any(found.owners[used]) else found.owners[used]
    source = Source(numbers, owners, normal, found.last_element, found.turned, len(set(opened)), notes)
    digest = hashlib.sha256(b"".join(array.tobytes() for array in (points, *cells.values()))).hexdigest()
    mesh = Mesh(points, cells, path.resolve(), digest, source)
    _check_cells(mesh)
    return mesh


def place(point: Array) -> str:
    """A point of a mesh, for messages."""
    return f"({point[0] + 0.0:.6g}, {point[1] + 0.0:.6g})"


def _flat_cells(found: Content) -> dict[str, Array]:
    if found.unfit:
        raise CaseError(found.unfit)
    blocks: dict[str, list[Array]] = {}
    for block in (block for block in found.cells if block.dimension > 1 and len(block.nodes)):
        if block.dimension == 3:
            raise CaseError(solids(f"{block.kind} cells"))
        if block.kind not in CORNERS:
            raise CaseError(f"has {block.kind} cells; use triangles and quadrilaterals of first or second order")
        blocks.setdefault(block.kind, []).append(block.nodes)
    if not blocks:
        raise CaseError("has no triangles or quadrilaterals; mesh it in 2D (in Gmsh, add a Physical Surface)")
    cells = {kind: np.vstack(parts) for kind, parts in blocks.items()}
    if len({nodes.shape[1] > CORNERS[kind] for kind, nodes in cells.items()}) > 1:
        raise CaseError("mixes cells of first and second order; use one order")
    return cells


def _used(cells: Mapping[str, Array]) -> Array:
    return np.unique(np.concatenate([nodes.ravel() for nodes in cells.values()]))


def _each_once(cells: Mapping[str, Array]) -> dict[str, Array]:
    """Gmsh's older format lists a cell once for each group that it is in, and pieces may share a band of cells."""
    once = {kind: np.unique(np.sort(nodes, axis=1), axis=0, return_index=True)[1] for kind, nodes in cells.items()}
    return {kind: nodes[np.sort(once[kind])] for kind, nodes in cells.items()}


def _welded(found: Content, cells: dict[str, Array]) -> dict[str, Array]:
    """Nodes of different pieces that lie far closer than the ends of any side become the first of them."""
    from scipy.spatial import KDTree

    if found.pieces is None:
        return cells
    used, ends = _used(cells), found.points[_sides(cells)[:, :2]]
    reach = 1e-3 * np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1).min()
    pairs = used[KDTree(found.points[used]).query_pairs(reach, output_type="ndarray")]
    pairs = pairs[found.pieces[pairs[:, 0]] != found.pieces[pairs[:, 1]]]
    first = np.arange(len(found.points))
    np.minimum.at(first, pairs.max(axis=1), pairs.min(axis=1))
    return {kind: first[nodes] for kind, nodes in cells.items()}


def _taken_for_granted(found: Content, listed: Array, used: Array) -> Iterator[str]:
    if found.owners is not None and len(used) < len(listed):
        yield f"its parts are taken to be joined at the {len(listed) - len(used):,} nodes where they coincide"
    if (loose := len(found.points) - len(listed)) and found.program in ("Abaqus", "Nastran", "ANSYS", "I-deas"):
        yield f"left out: {loose:,} node{'s' * (loose > 1)} of no triangle or quadrilateral, such as a reference point"
    if found.unit:
        yield f'it gives its unit as "{found.unit}"; its lengths are taken as the case\'s own'


def _normal(points: Array) -> int:
    """The axis along which the coordinates do not vary."""
    extent = np.ptp(points, axis=0)
    if (extent > 1e-7 * extent.max()).sum() != 2:
        raise CaseError("is not flat, or does not lie in a coordinate plane; draw it in the x-y plane")
    return int(np.argmin(extent))


def _sides(cells: Mapping[str, Array]) -> Array:
    sides = []
    for kind, nodes in cells.items():
        n = CORNERS[kind]
        sides += [nodes[:, [i, (i + 1) % n, n + i][: 2 + (nodes.shape[1] > n)]] for i in range(n)]
    return np.vstack(sides)


def _check_cells(mesh: Mesh) -> None:
    """Each cell must turn one way at all its corners, and neighbours must lie on opposite sides of a shared side."""
    turned = []
    for kind, nodes in mesh.cells.items():
        corners = nodes[:, : CORNERS[kind]]
        z = mesh.points[corners] @ np.array([1, 1j])
        step = np.roll(z, -1, axis=1) - z
        corner = step.conj() * np.roll(step, -1, axis=1)
        turn = corner.imag * np.sign(corner.imag.sum(axis=1, keepdims=True))
        if (bad := (turn <= 1e-12 * np.abs(corner)).any(axis=1)).any():
            where = place(mesh.points[corners[bad][0]].mean(axis=0))
            raise CaseError(f"has a zero-area or folded cell at {where}; mesh it again")
        turned.append(_sides({kind: np.where(corner.imag[:, :1] > 0, corners, corners[:, ::-1])}))
    sides, count = np.unique(np.vstack(turned), axis=0, return_counts=True)
    if (count > 1).any():
        where = place(mesh.points[sides[count > 1][0]].mean(axis=0))
        raise CaseError(f"has cells that overlap at {where}; mesh it again")

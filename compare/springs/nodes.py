"""The nodes that get springs: a regular grid, the user's mesh, or the user's list of points."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from cases import Beam, Case, CaseError, MeshedPlate, formats
from cases.geometry import meshes
from cases.model.structures import RoundPlate, Structure
from cases.values import Array
from compare.outside import tables
from compare.outside.frame import onto
from compare.outside.results import Reading
from compare.outside.scales import Scales

MOST_NODES = 100_000
USUAL_CELLS = 20


@dataclass(frozen=True)
class Nodes:
    """Rows of x and y, and cells by their meshio type. A beam's cells are lines on its axis.

    `source` tells how the user's program knows the nodes, unless they are of our own making.
    """

    points: Array
    cells: Mapping[str, Array]
    source: meshes.Source | None = None

    @property
    def names(self) -> list[int | str]:
        """The user's numbers, or else from 1. An instance is named only where its numbers are another's too."""
        if self.source is None:
            return list(range(1, len(self.points) + 1))
        numbers: list[int | str] = self.source.numbers.tolist()
        if self.source.owners is None or len(set(numbers)) == len(numbers):
            return numbers
        return [f"{owner}.{number}" if owner else number for owner, number in zip(self.source.owners, numbers)]


def grid(structure: Structure, counts: Sequence[int] = ()) -> Nodes:
    """Equal cells along x and y, or rings and sectors. A second count left out makes the cells about square."""
    if isinstance(structure, MeshedPlate):
        if counts:
            raise CaseError("--grid: a meshed plate has its own nodes; leave it out, or give others with --mesh")
        mesh = structure.outline.mesh
        return Nodes(mesh.points, mesh.cells, replace(mesh.source, notes=()))
    if len(counts) > (1 if isinstance(structure, Beam) else 2) or min(counts, default=1) < 1:
        raise CaseError("--grid: give the number of cells along a beam, or one or two numbers for a plate")
    left, right, front, back = structure.bounds
    first = counts[0] if counts else USUAL_CELLS
    if isinstance(structure, RoundPlate):
        first = first if counts else USUAL_CELLS // 2
        second = max(3, counts[1] if len(counts) > 1 else max(32, 4 * first))
    else:
        second = counts[1] if len(counts) > 1 else max(1, round(first * (back - front) / (right - left)))
    if (first + 1) * (1 if isinstance(structure, Beam) else second + 1) > MOST_NODES:
        raise CaseError(f"--grid: makes more than {MOST_NODES:,} nodes; take fewer cells")
    if isinstance(structure, Beam):
        return _on_axis(np.linspace(left, right, first + 1))
    if isinstance(structure, RoundPlate):
        return _polar(structure, first, second)
    x, y = np.meshgrid(np.linspace(left, right, first + 1), np.linspace(front, back, second + 1), indexing="ij")
    return Nodes(np.column_stack([x.ravel(), y.ravel()]), {"quad": _quads(np.arange(x.size).reshape(x.shape))})


def _quads(numbers: Array) -> Array:
    return np.stack([numbers[:-1, :-1], numbers[1:, :-1], numbers[1:, 1:], numbers[:-1, 1:]], axis=-1).reshape(-1, 4)


def _on_axis(x: Array) -> Nodes:
    order = np.argsort(x)
    return Nodes(np.column_stack([x, np.zeros_like(x)]), {"line": np.column_stack([order[:-1], order[1:]])})


def _polar(plate: RoundPlate, rings: int, sectors: int) -> Nodes:
    radii = np.linspace(plate.hole, plate.radius, rings + 1)[0 if plate.hole else 1 :]
    points = np.outer(radii, np.exp(2j * np.pi * np.arange(sectors) / sectors).round(15)).ravel()
    numbers = np.arange(len(points)).reshape(len(radii), sectors)
    numbers = np.column_stack([numbers, numbers[:, 0]])
    cells = {"quad": _quads(numbers)} if len(radii) > 1 else {}
    if not plate.hole:
        cells["triangle"] = np.column_stack([np.full(sectors, len(points)), numbers[0, :-1], numbers[0, 1:]])
        points = np.append(points, 0.0)
    return Nodes(np.column_stack([points.real, points.imag]), cells)


def read(path: Path, case: Case, reading: Reading) -> Nodes:
    """A flat mesh, or a table of x and y whose order is kept, in the case's coordinates."""
    structure, data = case.structure, formats.contents(path, meshes.LARGEST_FILE, "give a coarser mesh")
    assert structure
    if path.suffix.lower() in tables.SUFFIXES and not formats.format_of(path, data):
        nodes = _listed(data, case, structure, reading)
    elif isinstance(structure, Beam):
        raise CaseError('a beam takes its nodes from a table; give a .csv headed "node, x"')
    elif reading != Reading():
        raise CaseError("is a mesh, and --decimal and --sheet are for a table; leave them out")
    else:
        mesh = meshes.read(path)
        nodes = Nodes(mesh.points, mesh.cells, mesh.source)
    if len(nodes.points) > MOST_NODES:
        raise CaseError(f"has more than {MOST_NODES:,} nodes; give a coarser mesh")
    x, y = onto(structure, *nodes.points.T)
    if (off := ~structure.covers(x, y)).any():
        raise CaseError(
            f"has {off.sum():,} nodes off the structure, as at {meshes.place(nodes.points[off][0])};"
            " give it in the case's coordinates and units"
        )
    return nodes


def _listed(data: bytes, case: Case, structure: Structure, reading: Reading) -> Nodes:
    """A plate's list may lie in the x-z plane. Without numbers of its own, its rows count from 1."""
    listed = tables.nodes(data, reading)
    if len(listed.points) > MOST_NODES:
        raise CaseError(f"has more than {MOST_NODES:,} nodes; give a coarser mesh")
    scales = Scales(case, listed.units, listed.stated, reading)
    points, notes = listed.points * scales.coordinates, scales.understood
    normal = 1 if np.ptp(points[:, 2]) and not np.ptp(points[:, 1]) and not isinstance(structure, Beam) else 2
    if (scales.coordinates != 1).any():
        notes.append(
            f"its coordinates are multiplied by {scales.coordinates[0]:.6g}; the springs are in the case's units"
        )
    elif listed.units[0] and not case.units:
        notes.append(f'its unit, "{listed.units[0]}", is taken to be that of the case, which names none')
    labels = next(iter(listed.labels.values()), np.arange(1, len(points) + 1).astype(str)).tolist()
    owners = listed.parts if listed.parts is not None and any(listed.parts) else None
    keys = Counter(zip(labels, labels if owners is None else owners))
    if keys[label := max(keys, key=keys.__getitem__)] > 1 or "" in labels:
        fault = "a node with no number" if "" in labels else f"the node {label[0][:40]} twice"
        raise CaseError(f"has {fault}; give each node one number of its own")
    numbers = np.array([int(label) if re.fullmatch("[1-9][0-9]{0,17}", label) else label for label in labels], object)
    source = meshes.Source(numbers, owners, normal, notes=notes)
    return replace(_joined(np.delete(points, normal, axis=1), structure), source=source)


def _joined(points: Array, structure: Structure) -> Nodes:
    from scipy.spatial import Delaunay, QhullError

    if len(np.unique(points, axis=0)) < max(2, len(points)):
        raise CaseError("has only one node, or the same node twice; give each once")
    if isinstance(structure, Beam):
        if points[:, 1].any():
            raise CaseError("has nodes off the beam's axis; give them y = 0")
        return _on_axis(points[:, 0])
    try:
        triangles = Delaunay(points - points.mean(axis=0)).simplices
    except QhullError:
        raise CaseError("has all its nodes on one line; give x and y over the whole plate") from None
    sides = np.diff(points[triangles] @ np.array([1, 1j]), axis=1)
    flat = np.abs((sides[:, 0].conj() * sides[:, 1]).imag) <= 1e-9 * np.abs(sides).max(axis=1) ** 2
    return Nodes(points, _paired(points, triangles[~flat & structure.covers(*points[triangles].mean(axis=1).T)]))


def _paired(points: Array, triangles: Array) -> dict[str, Array]:
    """Two triangles in one circle make a quadrilateral. Their diagonal is arbitrary, and would favour two nodes."""
    turns = np.concatenate([np.roll(triangles, shift, axis=1) for shift in range(3)])
    order = np.lexsort(np.sort(turns[:, 1:], axis=1).T)
    one, other = order[:-1], order[1:]
    apex, start, end, opposite = (points @ np.array([1, 1j]))[[*turns[one].T, turns[other, 0]]]
    shared = (turns[one, 1:] == turns[other, :0:-1]).all(axis=1)
    angles = np.angle((end - apex) * (start - opposite) * ((start - apex) * (end - opposite)).conj())
    left, quads = np.ones(len(triangles), dtype=bool), []
    for pair in np.column_stack([one, other])[shared & (np.pi - np.abs(angles) < 1e-3)]:
        if left[pair % len(triangles)].all():
            left[pair % len(triangles)] = False
            quads.append([*turns[pair[0], :2], turns[pair[1], 0], turns[pair[0], 2]])
    return {kind: cells for kind, cells in (("triangle", triangles[left]), ("quad", np.array(quads))) if len(cells)}

"""The shape in plan of a meshed plate, found from how its cells are joined. Points are complex numbers x + i y."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from cases.meshes import CORNERS, Mesh, place
from cases.values import Array, CaseError

MOST_CELLS = 200_000
SHARP = math.radians(20)
"""An outline that turns by more than this at a node has a corner there; a lesser turn stands for a curve."""

_SPLITS = {
    "triangle": [(0, 1, 2)],
    "triangle6": [(0, 3, 5), (3, 1, 4), (5, 4, 2), (3, 4, 5)],
    "quad": [(0, 1, 2), (0, 2, 3)],
    "quad8": [(0, 4, 7), (4, 1, 5), (5, 2, 6), (6, 3, 7), (4, 5, 6), (4, 6, 7)],
    "quad9": [(0, 4, 7), (4, 1, 5), (5, 2, 6), (6, 3, 7), (4, 5, 8), (5, 6, 8), (6, 7, 8), (7, 4, 8)],
}


@dataclass(frozen=True)
class Outline:
    """The polygon through a mesh's boundary nodes, those in the middle of a side included.

    Attributes:
        triangles: the cells split into triangles, as anticlockwise rows of numbers of `mesh.points`.
        loops: the rim and then the holes, each with the plate on its left, without the nodes on straight stretches.
    """

    mesh: Mesh
    triangles: Array = field(compare=False, repr=False)
    loops: tuple[Array, ...] = field(compare=False, repr=False)

    @property
    def cells(self) -> int:
        return sum(map(len, self.mesh.cells.values()))

    @cached_property
    def sides(self) -> tuple[Array, Array]:
        """Where each side of each loop starts and ends."""
        return np.concatenate(self.loops), np.concatenate([np.roll(loop, -1) for loop in self.loops])

    @cached_property
    def turns(self) -> Array:
        """The angle turned where each side starts; negative at a re-entrant corner."""
        return np.concatenate([_turns(loop) for loop in self.loops])

    @cached_property
    def area(self) -> float:
        return sum(map(_area, self.loops))

    @cached_property
    def centroid(self) -> complex:
        origin = self.loops[0][0]
        start, end = (points - origin for points in self.sides)
        return complex(origin + (start.conj() * end).imag @ (start + end) / (6 * self.area))

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        x, y = self.loops[0].real, self.loops[0].imag
        return float(x.min()), float(x.max()), float(y.min()), float(y.max())

    def inset(self, points: Array) -> Array:
        """Distance from the nearest side: positive on the plate, negative off it."""
        return inset(points.ravel(), *self.sides).reshape(points.shape)

    def crossings(self, start: complex, end: complex) -> Array:
        """Where the line through two points meets the sides, from 0 at the first to 1 at the second."""
        a, b = ((points - start) / (end - start) for points in self.sides)
        a, b = a[meets := (a.imag * b.imag <= 0) & (a.imag != b.imag)], b[meets]
        return np.asarray((a + (b - a) * a.imag / (a.imag - b.imag)).real)


def inset(points: Array, starts: Array, ends: Array) -> Array:
    """Distance from the nearest of these sides: positive within the loops that they form."""
    out = []
    for chunk in np.array_split(points, points.size * len(starts) // 500_000 + 1):
        a, b = starts - chunk[:, None], ends - chunk[:, None]
        distance = np.abs(a + (ends - starts) * np.clip((-a / (ends - starts)).real, 0, 1)).min(axis=1)
        out.append(np.where(np.angle(a.conj() * b).sum(axis=1) > math.pi, distance, -distance))
    return np.concatenate(out)


def outline_of(mesh: Mesh) -> Outline:
    """Raises `CaseError` if the cells do not make one plate."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    if (count := sum(map(len, mesh.cells.values()))) > MOST_CELLS:
        raise CaseError(f"has {count:,} cells, and {MOST_CELLS:,} is the limit; give a coarser mesh")
    points = mesh.points @ np.array([1, 1j])
    triangles = np.vstack([_split(points, kind, nodes) for kind, nodes in mesh.cells.items()])
    starts, ends = triangles.ravel(), np.roll(triangles, -1, axis=1).ravel()
    pieces, _ = connected_components(coo_array((np.ones(len(starts)), (starts, ends)), (len(points),) * 2))
    if pieces > 1:
        raise CaseError(f"is in {pieces} pieces; merge coincident nodes, or make a case of each plate")
    free = ~np.isin(starts * len(points) + ends, ends * len(points) + starts)
    nodes, uses = np.unique(starts[free], return_counts=True)
    if (uses > 1).any():
        where = place(mesh.points[nodes[uses > 1][0]])
        raise CaseError(f"has pieces that touch only at the node {where}; join them along a side, or part them")
    following, loops = dict(zip(starts[free].tolist(), ends[free].tolist())), []
    while following:
        path = [next(iter(following))]
        while (node := following.pop(path[-1])) != path[0]:
            path.append(node)
        loops.append(_without_straight_nodes(points[path]))
    return Outline(mesh, triangles, tuple(sorted(loops, key=_area, reverse=True)))


def _split(points: Array, kind: str, nodes: Array) -> Array:
    def areas(rows: Array) -> Array:
        return np.asarray(((points[rows[..., 1]] - points[rows[..., 0]]).conj() * np.diff(points[rows])[..., 1]).imag)

    triangles = nodes[:, _SPLITS[kind]]
    turn = np.sign(areas(nodes[:, :3]))[:, None]
    if (folded := (areas(triangles) * turn <= 0).any(axis=1)).any():
        middle = points[nodes[folded][0, : CORNERS[kind]]].mean()
        raise CaseError(
            f"has a cell at {place(np.array([middle.real, middle.imag]))} folded by its middle nodes; mend it"
        )
    return np.where(turn[..., None] > 0, triangles, triangles[..., ::-1]).reshape(-1, 3)


def _without_straight_nodes(loop: Array) -> Array:
    """A straight side is straight to the six digits that the shortest file formats keep."""
    turns = np.abs(_turns(loop))
    if (slit := turns > math.pi - 1e-4).any():
        where = place(np.array([loop[slit][0].real, loop[slit][0].imag]))
        raise CaseError(f"has a slit or a hanging node at {where}; merge coincident nodes, or mesh it again")
    kept = loop[turns > 1e-4]
    return kept if len(kept) > 2 and math.isclose(_area(kept), _area(loop), rel_tol=1e-5) else loop


def _turns(loop: Array) -> Array:
    return np.asarray(np.angle((np.roll(loop, -1) - loop) * (loop - np.roll(loop, 1)).conj()))


def _area(loop: Array) -> float:
    return float(((loop - loop[0]).conj() * (np.roll(loop, -1) - loop[0])).imag.sum() / 2)

"""The shape in plan of a meshed plate, found from how its cells are joined. Points are complex numbers x + i y."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from cases.geometry.meshes import CORNERS, Mesh, place
from cases.geometry.shapes import Bounds, Box, Circle, Segment, Shape, Spot
from cases.values import Array, CaseError

if TYPE_CHECKING:
    import shapely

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
    def polygon(self) -> "shapely.Polygon":
        return polygon_of(self.loops)

    @cached_property
    def area(self) -> float:
        return float(self.polygon.area)

    @cached_property
    def centroid(self) -> complex:
        return complex(self.polygon.centroid.x, self.polygon.centroid.y)

    @cached_property
    def bounds(self) -> Bounds:
        left, front, right, back = self.polygon.bounds
        return left, right, front, back

    def inset(self, z: Array) -> Array:
        """Distance from the nearest side: positive on the plate, negative off it."""
        return inset(self.polygon, z)

    def distance(self, z: Array) -> Array:
        return np.abs(self.inset(z))

    def holds(self, shape: Shape, slack: float) -> bool:
        """Whether all of a shape lies on the plate, or within `slack` of it."""
        return bool(self.polygon.buffer(slack).covers(_drawn(shape)))

    def chords(self, y: float) -> Array:
        """The x at which each stretch of the line at y over the plate begins and ends: one row a stretch."""
        import shapely

        pieces = shapely.get_parts(self.polygon & shapely.LineString([(x, y) for x in self.bounds[:2]]))
        return np.asarray(shapely.bounds(pieces[shapely.length(pieces) > 0])[:, ::2])


def pairs(z: Array) -> Array:
    """x and y along a last axis."""
    return np.stack([z.real, z.imag], axis=-1)


def polygon_of(loops: Sequence[Array]) -> "shapely.Polygon":
    """From the rim and then the holes."""
    import shapely

    return shapely.Polygon(pairs(loops[0]), [pairs(loop) for loop in loops[1:]])


def contains(polygon: "shapely.Geometry", z: Array) -> Array:
    import shapely

    shapely.prepare(polygon)
    return np.asarray(shapely.contains_xy(polygon, z.real, z.imag))


def inset(polygon: "shapely.Geometry", z: Array) -> Array:
    """Distance from the rim: positive within it."""
    import shapely

    finite = np.isfinite(z)
    distance = shapely.distance(polygon.boundary, shapely.points(pairs(np.where(finite, z, 0))))
    return np.where(finite, np.where(contains(polygon, z), distance, -distance), np.nan)


def hull(z: Array) -> "shapely.Geometry":
    """The convex hull of some places."""
    import shapely

    return shapely.LineString(pairs(np.append(z, z[0]))).convex_hull


def _drawn(shape: Shape) -> "shapely.Geometry":
    """Circles become polygons that lie within the region."""
    import shapely

    turns = np.exp(2j * math.pi * np.arange(1440) / 1440)
    match shape:
        case Spot():
            return shapely.Point(shape.place.real, shape.place.imag)
        case Segment():
            return shapely.LineString(pairs(np.array([shape.start, shape.end])))
        case Circle():
            return shapely.multipoints(pairs(shape.centre + shape.radius * turns))
        case Box():
            return shapely.box(shape.left, shape.front, shape.right, shape.back)
    radii = shape.outer, min(shape.inner / math.cos(math.pi / len(turns)), shape.outer)
    return polygon_of([shape.centre + radius * turns for radius in radii if radius])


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
    outline = Outline(mesh, triangles, tuple(sorted(loops, key=_area, reverse=True)))
    if not outline.polygon.is_valid:
        import shapely

        fault = shapely.is_valid_reason(outline.polygon).lower().replace("[", " at (").replace("]", ")")
        raise CaseError(f"has cells that overlap, and so an outline with a {fault}; mesh it again")
    return outline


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
    return float(polygon_of([loop]).area)

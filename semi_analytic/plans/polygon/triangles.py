"""Triangles of a chosen size on any outline, and rules for integrals over them. Points are complex numbers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from scipy.spatial import Delaunay, KDTree

from cases.geometry.outlines import contains, inset, pairs, polygon_of
from cases.values import Array, CaseError
from semi_analytic.numerics.quadrature import Rule, gauss

Sizes = Callable[[Array], Array]

GRADING = 0.6
"""How fast the size of the triangles grows with the distance from a small feature."""
_LARGEST_CIRCLE = 0.75
"""Its radius, per wanted size."""
_MOST_ROUNDS, _SMOOTHINGS = 60, 3


def triangle_rule(corners: Array, order: int) -> Rule:
    """Points and signed weights (triangle, point), exact to the degree 2 order - 2."""
    t, dt = gauss(np.array([0.0, 1.0]), order)
    a, b, c = corners.T[:, :, None]
    points = a + np.repeat(t, order) * (b - a + np.tile(t, order) * (c - b))
    return points, ((b - a).conj() * (c - a)).imag * np.outer(t * dt, dt).ravel()


def simplified(loop: Array, tolerance: float) -> Array:
    """Without the corners that lie within `tolerance` of a shorter way round. The rest move to keep the area."""
    closed = np.roll(loop, -np.argmax(np.abs(loop - loop.mean())))
    closed = np.append(closed, closed[0])
    far, ring = int(np.argmax(np.abs(closed - closed[0]))), polygon_of([loop])
    tolerance = min(tolerance, 0.04 * ring.area / ring.length)
    halves = shapely.simplify(
        [shapely.LineString(pairs(half)) for half in (closed[: far + 1], closed[far:])],
        tolerance,
        preserve_topology=False,
    )
    kept = np.flatnonzero(np.isin(closed[:-1], shapely.get_coordinates(halves) @ [1, 1j]))
    corners, sides = closed[kept], np.diff(closed[[*kept, len(loop)]])
    swept = np.add.reduceat(((closed[:-1] - closed[0]).conj() * np.diff(closed)).imag, kept)
    normals = -1j * sides / np.abs(sides)
    shifts = normals * (swept - ((corners - closed[0]).conj() * sides).imag) / (2 * np.abs(sides))
    return np.asarray(corners + (shifts + np.roll(shifts, 1)) / (1 + np.abs((normals / np.roll(normals, 1)).real)))


@dataclass(frozen=True)
class Triangles:
    """Anticlockwise rows of numbers of `points`. The first `on_edge` points lie on the outline."""

    points: Array
    rows: Array
    on_edge: int

    @property
    def corners(self) -> Array:
        return np.asarray(self.points[self.rows])

    def locate(self, z: Array) -> Array:
        """The triangle that holds each point, or the one that it is least outside of."""
        found = np.zeros(len(z), dtype=int)
        pending = np.arange(len(z))
        for count in (4, 32):
            near = self._tree.query(pairs(z[pending]), np.arange(min(count, len(self.rows))) + 1)[1]
            corners = self.points[self.rows[near]]
            sides = np.roll(corners, -1, axis=2) - corners
            depth = (((z[pending, None, None] - corners) / sides).imag * np.abs(sides)).min(axis=2)
            found[pending] = near[np.arange(len(near)), depth.argmax(axis=1)]
            pending = pending[depth.max(axis=1) < 0]
        return found

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(pairs(self.corners.mean(axis=1)))


def triangulate(loops: Sequence[Array], sizes: Sizes) -> Triangles:
    """Conforming Delaunay triangles whose sides are about as long as `sizes` asks, or shorter near a short edge."""
    region, starts, ends = polygon_of(loops), np.concatenate(loops), np.concatenate([np.roll(z, -1) for z in loops])
    before = np.concatenate([loop - np.roll(loop, 1) for loop in loops])
    local = 1.5 * np.minimum(np.abs(before), np.abs(ends - starts))

    def wanted(z: Array) -> Array:
        return np.minimum(sizes(z), toward(starts, local, z))

    edges, inner = [_divided(loop, wanted) for loop in loops], np.zeros(0, dtype=complex)
    for _ in range(_MOST_ROUNDS):
        edges, mesh = _conforming(edges, inner, region)
        if not len(fresh := _centres(mesh, wanted, region)):
            break
        inner = np.append(mesh.points[mesh.on_edge :], fresh)
    for _ in range(_SMOOTHINGS):
        edges, mesh = _conforming(edges, _relaxed(mesh, wanted), region)
    # A side that crosses from edge to edge would leave its cells with the edge's singularity at both of its ends.
    for _ in range(3):
        first, second = mesh.rows.ravel(), np.roll(mesh.rows, -1, axis=1).ravel()
        shared = np.isin(first * len(mesh.points) + second, second * len(mesh.points) + first)
        if (chords := shared & (first < second) & (second < mesh.on_edge)).any():
            middles = (mesh.points[first[chords]] + mesh.points[second[chords]]) / 2
            edges, mesh = _conforming(edges, np.append(mesh.points[mesh.on_edge :], middles), region)
    return mesh


def toward(places: Array, sizes: Array | float, z: Array) -> Array:
    """The size at each point that grades down to these `sizes` at the `places`."""
    chunks = np.array_split(z, 1 + len(z) * len(places) // 1_000_000)
    graded = (sizes + GRADING * np.abs(chunk[:, None] - places) for chunk in chunks)
    return np.concatenate([part.min(axis=1, initial=np.inf) for part in graded])


def _conforming(edges: list[Array], inner: Array, region: shapely.Polygon) -> tuple[list[Array], Triangles]:
    """Pieces of the edge are halved until Delaunay's triangles have them all."""
    middle = edges[0].mean()
    frame = middle + 4 * np.abs(edges[0] - middle).max() * np.array([1, 1j, -1, -1j])
    for _ in range(_MOST_ROUNDS // 3):
        points, counts = np.concatenate([*edges, inner, frame]), np.cumsum([len(z) for z in edges])
        rows = Delaunay(pairs(points)).simplices.astype(np.int64)
        present = (rows * len(points) + np.roll(rows, -1, axis=1)).ravel()
        own = np.split(np.arange(counts[-1]), counts[:-1])
        missing = [~np.isin(i * len(points) + np.roll(i, -1), present) for i in own]
        if not any(lost.any() for lost in missing):
            used, rows = np.unique(rows[contains(region, points[rows].mean(axis=1))], return_inverse=True)
            return edges, Triangles(points[used], rows.reshape(-1, 3), int(counts[-1]))
        edges = [_halved(z, lost) for z, lost in zip(edges, missing)]
    raise CaseError("structure.mesh: the outline all but touches itself; widen its narrowest gap or neck")


def _centres(mesh: Triangles, wanted: Sizes, region: shapely.Polygon) -> Array:
    """Of the circles round triangles that are too large: those that are clear of the edge and of each other."""
    a, b, c = mesh.corners.T
    b, c = b - a, c - a
    centres = a + 0.5j * (np.abs(c) ** 2 * b - np.abs(b) ** 2 * c) / (b.conj() * c).imag
    radii, sizes = np.abs(centres - a), wanted(centres)
    large = np.flatnonzero(radii > _LARGEST_CIRCLE * sizes)
    large = large[inset(region, centres[large]) > 0.35 * sizes[large]]
    large = large[np.argsort(-(radii / sizes)[large].round(6), kind="stable")]
    points, free = pairs(centres[large]), np.ones(len(large), dtype=bool)
    for index, near in enumerate(KDTree(points).query_ball_point(points, radii[large] * (1 - 1e-6))):
        if free[index]:
            free[near], free[index] = False, True
    return np.asarray(centres[large[free]])


def _relaxed(mesh: Triangles, wanted: Sizes) -> Array:
    """The inner points, each moved to the weighted middle of its triangles."""
    a, b, c = mesh.corners.T
    middles = (a + b + c) / 3
    weights = np.repeat(((b - a).conj() * (c - a)).imag / wanted(middles) ** 2, 3)
    parts = (np.repeat(middles.real, 3), np.repeat(middles.imag, 3), 1.0)
    x, y, total = (np.bincount(mesh.rows.ravel(), weights * part)[mesh.on_edge :] for part in parts)
    return np.asarray((x + 1j * y) / total)


def _divided(loop: Array, wanted: Sizes) -> Array:
    """With points on each side, as evenly as the wanted size allows."""
    fine, corner = loop, np.ones(len(loop), dtype=bool)
    while (long := (pieces := np.abs(np.roll(fine, -1) - fine) / wanted((fine + np.roll(fine, -1)) / 2)) > 0.4).any():
        fine, corner = _halved(fine, long), np.insert(corner, np.flatnonzero(long) + 1, False)
    count = np.append(0, np.cumsum(pieces))
    stops = pairwise(count[np.append(corner, True)])
    marks = [np.linspace(low, high, max(round(high - low + 0.2), 1), endpoint=False) for low, high in stops]
    return np.asarray(np.interp(np.concatenate(marks), count, np.append(fine, fine[0])))


def _halved(loop: Array, marked: Array) -> Array:
    return np.insert(loop, np.flatnonzero(marked) + 1, (loop + np.roll(loop, -1))[marked] / 2)

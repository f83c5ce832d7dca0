"""Triangles of a chosen size on any outline, and rules for integrals over them. Points are complex numbers."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import Delaunay, KDTree

from cases.outlines import inset
from cases.values import Array, CaseError
from semi_analytic.quadrature import Rule, gauss

_GRADING = 0.7
"""How fast the size of the triangles grows with the distance from a small feature."""
_MOST_ROUNDS = 40


def pairs(z: Array) -> Array:
    return np.stack([z.real, z.imag], axis=-1)


def triangle_rule(corners: Array, order: int) -> Rule:
    """Points and signed weights (triangle, point), exact to the degree 2 order - 2."""
    t, dt = gauss(np.array([0.0, 1.0]), order)
    a, b, c = corners.T[:, :, None]
    points = a + np.repeat(t, order) * (b - a + np.tile(t, order) * (c - b))
    return points, ((b - a).conj() * (c - a)).imag * np.outer(t * dt, dt).ravel()


def simplified(loop: Array, tolerance: float) -> Array:
    """Without the corners that lie within `tolerance` of a shorter way round."""
    closed = np.roll(loop, -np.argmax(np.abs(loop - loop.mean())))
    closed = np.append(closed, closed[0])
    far = int(np.argmax(np.abs(closed - closed[0])))
    tolerance = min(tolerance, 0.02 * abs((closed[:-1].conj() * closed[1:]).imag.sum()) / np.abs(np.diff(closed)).sum())
    kept, spans = [0, far], [(0, far), (far, len(loop))]
    while spans:
        first, last = spans.pop()
        side, offsets = closed[last] - closed[first], closed[first:last] - closed[first]
        distances = np.abs(offsets - side * np.clip((offsets / side).real, 0, 1))
        if distances.max() > tolerance:
            kept.append(middle := first + int(np.argmax(distances)))
            spans += [(first, middle), (middle, last)]
    return np.asarray(closed[sorted(kept)])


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


def triangulate(
    loops: Sequence[Array],
    size: float,
    at_notches: float,
    foci: Sequence[complex] = (),
    share: Callable[[Array], Array] | None = None,
) -> Triangles:
    """Conforming Delaunay triangles of about this size, or a `share` of it that varies from place to place.

    They are smaller toward short sides, re-entrant corners and `foci`.
    """
    starts, ends = np.concatenate(loops), np.concatenate([np.roll(loop, -1) for loop in loops])
    before = np.concatenate([loop - np.roll(loop, 1) for loop in loops])
    notch = np.clip(-np.angle((ends - starts) / before) / (math.pi / 2), 0, 1)
    local = np.minimum(size * (at_notches / size) ** notch, 2 * np.minimum(np.abs(before), np.abs(ends - starts)))

    features, local = np.append(starts, foci), np.append(local, np.full(len(foci), size / 4))

    def wanted(z: Array) -> Array:
        graded = (local + _GRADING * np.abs(z[:, None] - features)).min(axis=1)
        return np.asarray(np.minimum(size * share(z) if share else size, graded))

    inner = _lattice(starts, ends, size, wanted)
    edges = [_divided(loop, size) for loop in loops]
    for index, z in enumerate(edges):
        while (long := np.abs(np.roll(z, -1) - z) > 1.3 * wanted((z + np.roll(z, -1)) / 2)).any():
            edges[index] = z = _halved(z, long)
    frame = starts.mean() + 4 * np.abs(starts - starts.mean()).max() * np.array([1, 1j, -1, -1j])
    for round_ in range(_MOST_ROUNDS):
        points, counts = np.concatenate([*edges, inner, frame]), np.cumsum([len(z) for z in edges])
        rows = Delaunay(pairs(points)).simplices.astype(np.int64)
        rows = rows[(rows < len(points) - 4).all(axis=1)]
        first, second = rows.ravel(), np.roll(rows, -1, axis=1).ravel()
        own = np.split(np.arange(counts[-1]), counts[:-1])
        missing = [~np.isin(i * len(points) + np.roll(i, -1), first * len(points) + second) for i in own]
        if any(lost.any() for lost in missing):
            edges = [_halved(z, lost) for z, lost in zip(edges, missing)]
            continue
        inside = inset(points[rows].mean(axis=1), starts, ends) > 0
        # A side that crosses from edge to edge would leave the cells on it no room to narrow toward the edge.
        following = np.concatenate([np.roll(i, -1) for i in own] + [np.full(len(inner) + 4, -1)])
        chords = np.repeat(inside, 3) & (first < second) & (second < counts[-1]) & (following[first] != second)
        if round_ > 3 or not chords.any():
            used, rows = np.unique(rows[inside], return_inverse=True)
            return Triangles(points[used], rows.reshape(-1, 3), int(counts[-1]))
        inner = np.append(inner, (points[first[chords]] + points[second[chords]]) / 2)
    raise CaseError("structure.mesh: the outline all but touches itself; widen its narrowest gap or neck")


def _lattice(starts: Array, ends: Array, size: float, wanted: Callable[[Array], Array]) -> Array:
    """The corners of squares along the longest side, each quartered until it is small enough, clear of the edges."""
    longest = np.argmax(np.abs(ends - starts))
    origin, side = starts[longest], ends[longest] - starts[longest]
    step = side / abs(side) * size
    places = (starts - origin) / step
    xs, ys = (np.arange(math.floor(part.min()), math.ceil(part.max()) + 1) for part in (places.real, places.imag))
    squares, found, scale = np.add.outer(xs, 1j * ys).ravel(), [], 1.0
    while len(squares):
        middles = origin + step * (squares + scale * (0.5 + 0.5j))
        near = inset(middles, starts, ends) > -scale * size
        found.append(np.add.outer(squares[near], scale * np.array([0, 1, 1j, 1 + 1j])).ravel())
        large = squares[near][wanted(middles[near]) < 0.7 * scale * size]
        scale /= 2
        squares = np.add.outer(large, scale * np.array([0, 1, 1j, 1 + 1j])).ravel()
    z = origin + step * np.unique(np.concatenate(found))
    return np.asarray(z[inset(z, starts, ends) > 0.5 * wanted(z)])


def _divided(loop: Array, size: float) -> Array:
    sides = zip(loop, np.roll(loop, -1))
    return np.concatenate([np.linspace(a, b, max(round(abs(b - a) / size), 1), endpoint=False) for a, b in sides])


def _halved(loop: Array, marked: Array) -> Array:
    return np.insert(loop, np.flatnonzero(marked) + 1, (loop + np.roll(loop, -1))[marked] / 2)

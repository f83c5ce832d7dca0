"""Zhemochkin's cells on any outline: triangles, of which those on an edge are cut into strips that narrow toward it."""

from collections.abc import Callable
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.spatial import KDTree

from cases.values import Array
from semi_analytic.ground.influence import PointInfluence
from semi_analytic.outline.triangles import Triangles, pairs, triangle_rule
from semi_analytic.zhemochkin import ground

_CUTS = (0.0, 0.1, 0.4, 1.0)
"""Of the way from the edge to a triangle's inner corners."""
_NEAR = 8.0
"""Beyond this many of its radii a cell acts through its force and its polar moment."""
_NEIGHBOURS = 56
_DAMPING = (0.0, 1e-9, 1e-9, 1e-6, 1e-6, 1e-6, 1e-7, 1e-6, 1e-6)
"""Keeps a fit regular where its terms cannot be told apart."""


class Cells:
    """Quadrilaterals, in which a corner may repeat.

    Attributes:
        points, shares: a rule for the mean over each cell: axes (cell, point).
        links: where ground and plate meet. That is the centroid, but in a strip on the edge it is halfway from there
            to the edge, which suits a pressure with an inverse square root.
    """

    def __init__(self, mesh: Triangles, *, sharp: bool) -> None:
        on_edge = (mesh.rows < mesh.on_edge) & sharp
        order = np.argsort(~on_edge, axis=1, kind="stable")
        count, (a, b, c) = on_edge.sum(axis=1), np.take_along_axis(mesh.corners, order, axis=1).T
        cut = (count == 1) | (count == 2)
        low = np.column_stack([a, np.where(count == 2, b, a)])[cut]
        high = np.column_stack([np.where(count == 2, c, b), c])[cut]
        high = np.where((count == 2)[cut, None], high, high[:, ::-1])
        strips = [np.hstack([low + s * (high - low), (low + t * (high - low))[:, ::-1]]) for s, t in pairwise(_CUTS)]
        corners = np.vstack([*strips, mesh.corners[~cut][:, [0, 1, 2, 2]]])
        self.corners = np.where(ground.areas(corners)[:, None] > 0, corners, corners[:, ::-1])
        self.areas = ground.areas(self.corners)
        self.halves = self.corners[:, [[0, 1, 2], [2, 3, 0]]]
        points, weights = triangle_rule(self.halves.reshape(-1, 3), 3)
        self.points = points.reshape(len(corners), -1)
        self.shares = weights.reshape(self.points.shape) / self.areas[:, None]
        self.centroids = (self.points * self.shares).sum(axis=1)
        self.links = self.centroids.copy()
        self.links[: len(low)] = (self.links[: len(low)] + low.mean(axis=1)) / 2

    def flexibility(self, influence: PointInfluence, points: Array) -> Array:
        """The ground's settlement at points under a unit force on each cell."""
        radii = np.abs(self.corners - self.centroids[:, None]).max(axis=1)
        out = np.empty((len(points), len(radii)))
        under = ground.Flexibility(influence, 2 * _NEAR * radii.max())
        spreads = (np.abs(self.points - self.centroids[:, None]) ** 2 * self.shares).sum(axis=1) / 4
        t = np.linspace(np.log(radii.min()), np.log(2 * np.abs(self.corners).max() + np.abs(points).max()), 400)
        # The Laplacian times r^3, from the second derivative in ln r.
        curve = np.exp(t) * CubicSpline(t, influence.radial("settlement", np.exp(t)))(t, 2)
        for rows in np.array_split(np.arange(len(points)), 1 + out.size // 200_000):
            distance = np.abs(points[rows, None] - self.centroids)
            r = np.maximum(distance, radii)
            block = influence.radial("settlement", r) + spreads * np.interp(np.log(r), t, curve) / (r * r * r)
            point, cell = np.nonzero(distance < _NEAR * radii)
            block[point, cell] = under(points[rows][point], self.corners[cell])
            out[rows] = block
        return out

    def integral(self, influence: PointInfluence, quantity: str, z: complex, depth: float, forces: Array) -> float:
        """A field in the ground. Triangles are quartered until they are small beside their distance from the point."""
        corners, pressures, total = self.halves.reshape(-1, 3), np.repeat(forces / self.areas, 2), 0.0
        for level in range(40):
            middles = corners.mean(axis=1)
            radii = np.abs(corners - middles[:, None]).max(axis=1)
            near = (3 * radii > np.hypot(np.abs(middles - z), depth)) & (pressures != 0) & (level < 39)
            points, weights = triangle_rule(corners[~near], 3)
            values = influence(quantity, z.real, z.imag, depth, points.real, points.imag)
            total += (values * weights).sum(axis=1) @ pressures[~near]
            if not near.any():
                break
            six = np.hstack([corners[near], (corners[near] + np.roll(corners[near], -1, axis=1)) / 2])
            corners = six[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]].reshape(-1, 3)
            pressures = np.repeat(pressures[near], 4)
        return float(total)

    def nearest(self, z: Array) -> Array:
        return np.asarray(self._tree.query(pairs(z))[1])

    def fitted(self, values: Array, z: Array, singular: Callable[[Array], Array] | None = None) -> Array:
        """Values on the cells, smoothed: the best local fit of a quadratic, plus a plane times `singular`."""
        distance, near = self._tree.query(pairs(z), min(_NEIGHBOURS, len(values)))
        reach = 1.05 * distance[:, -1:]
        offset, weights = (
            (self.centroids[near] - z[:, None]) / reach,
            (1 - (distance / reach) ** 2) ** 2 * self.areas[near],
        )
        x, y = offset.real, offset.imag
        ratio = singular(self.links)[near] / singular(z)[:, None] if singular else np.ones_like(x)
        basis = np.stack([np.ones_like(x), x, y, x * x, x * y, y * y, *((ratio - 1) * f for f in (1, x, y))], axis=-1)
        weights /= (1 + ratio**2) * weights.sum(axis=1, keepdims=True)
        weighted = basis.transpose(0, 2, 1) * weights[:, None]
        normal = weighted @ basis + np.diag(_DAMPING)
        return np.asarray(np.linalg.solve(normal, weighted @ values[near, None])[:, 0, 0])

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(pairs(self.centroids))

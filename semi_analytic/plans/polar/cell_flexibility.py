"""The ground's flexibility under polygonal cells of uniform pressure.

By Green's theorem the integral of a radial function over a cell is a sum over its sides. Boussinesq's part is in closed
form, and what the layers add is smooth. Points and corners are complex numbers, x + i y. A cell's corners run
anticlockwise along the last axis, and may repeat.
"""

import math

import numpy as np
from scipy.interpolate import CubicSpline

from cases.values import Array
from semi_analytic.grounds.green import PointInfluence
from semi_analytic.numerics.quadrature import gauss


def areas(cells: Array) -> Array:
    return np.asarray(((cells - cells[..., :1]).conj() * (np.roll(cells, -1, axis=-1) - cells)).imag.sum(axis=-1) / 2)


class Flexibility:
    """For points that are within `reach` of every corner."""

    def __init__(self, influence: PointInfluence, reach: float) -> None:
        self._influence, self._length = influence, min(influence.smoothness, reach)
        steps = np.linspace(0, math.asinh(reach / self._length), 600)
        edges = self._length * np.sinh(steps)
        r, weights = gauss(edges, 4)
        totals = (influence.correction(r) * r * weights).reshape(-1, 4).sum(axis=1).cumsum()
        # The integral of the layers' correction times r from 0 to R, over R^2.
        self._mean = CubicSpline(steps, np.append(influence.correction(np.zeros(1)) / 2, totals / edges[1:] ** 2))

    def __call__(self, points: Array, cells: Array) -> Array:
        """The settlement at a point under a unit force spread over a cell. Points broadcast against cells."""
        sides = np.roll(cells, -1, axis=-1) - cells
        lengths = np.abs(sides)
        starts = (cells - points[..., None]) * (sides.conj() / (lengths + 1e-300))
        along, height, lengths = np.broadcast_arrays(starts.real, -starts.imag, lengths)
        distance = np.abs(height) + 1e-30 * self._length
        integral = np.arcsinh((along + lengths) / distance) - np.arcsinh(along / distance)
        integral /= math.pi * self._influence.modulus
        if math.isfinite(self._influence.smoothness):
            nearest = np.hypot(np.clip(0, along, along + lengths), np.hypot(height, self._influence.smoothness))
            orders = np.minimum(2 + 5 * lengths / nearest, 12).astype(int)
            for order in np.flatnonzero(np.bincount(orders.ravel())):
                own, (nodes, weights) = orders == order, gauss(np.array([0.0, 1.0]), int(order))
                R = np.sqrt((along[own, None] + lengths[own, None] * nodes) ** 2 + height[own, None] ** 2)
                integral[own] += lengths[own] * (self._mean(np.arcsinh(R / self._length)) @ weights)
        return np.asarray((height * integral).sum(axis=-1) / areas(cells))

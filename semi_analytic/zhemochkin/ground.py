"""The ground's flexibility under polygonal cells of uniform pressure.

By Green's theorem the integral of a radial function over a cell is a sum over its sides. Boussinesq's part is in closed
form, and what the layers add is smooth.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.interpolate import CubicSpline

from cases.values import Array
from semi_analytic.influence import PointInfluence
from semi_analytic.quadrature import gauss

_BLOCK = 100_000


def areas(cells: Array) -> Array:
    return np.asarray(((cells - cells[:, :1]).conj() * (np.roll(cells, -1, axis=1) - cells)).imag.sum(axis=1) / 2)


def flexibility(influence: PointInfluence, points: Array, cells: Array) -> Array:
    """The settlement at each point under a unit force spread over each cell: axes (point, cell).

    Points and corners are complex numbers, x + i y. Each row of `cells` holds one cell's corners, anticlockwise; one
    with fewer corners repeats any of them.
    """
    sides = (np.roll(cells, -1, axis=1) - cells).ravel()
    lengths, turns = np.abs(sides), np.exp(-1j * np.angle(sides))
    mean = _mean_correction(influence, sum(float(np.abs(z - cells[0, 0]).max()) for z in (points, cells)))
    orders = np.minimum(2 + 4 * lengths / influence.smoothness, 12).astype(int)
    rules = [(orders == order, gauss(np.array([0.0, 1.0]), int(order))) for order in np.unique(orders)]
    rows = []
    for part in np.array_split(points, min(1 + len(points) * cells.size // _BLOCK, len(points))):
        starts = (cells.ravel() - part[:, None]) * turns
        along, height = starts.real, -starts.imag
        distance = np.maximum(np.abs(height), 1e-30 * lengths.max())
        integral = np.arcsinh((along + lengths) / distance) - np.arcsinh(along / distance)
        integral /= math.pi * influence.modulus
        for own, (nodes, weights) in rules if math.isfinite(influence.smoothness) else []:
            R = np.sqrt((along[:, own, None] + lengths[own, None] * nodes) ** 2 + height[:, own, None] ** 2)
            integral[:, own] += lengths[own] * (mean(R) @ weights)
        rows.append((height * integral).reshape(len(part), *cells.shape).sum(axis=2))
    return np.asarray(np.concatenate(rows) / areas(cells))


def _mean_correction(influence: PointInfluence, reach: float) -> Callable[[Array], Array]:
    """The integral of the layers' correction times r from 0 to R, over R^2."""
    length = min(influence.smoothness, reach)
    steps = np.linspace(0, math.asinh(reach / length), 600)
    edges = length * np.sinh(steps)
    r, weights = gauss(edges, 4)
    totals = (influence.correction(r) * r * weights).reshape(-1, 4).sum(axis=1).cumsum()
    spline = CubicSpline(steps, np.append(influence.correction(np.zeros(1)) / 2, totals / edges[1:] ** 2))
    return lambda R: np.asarray(spline(np.arcsinh(R / length)))

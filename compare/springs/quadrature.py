"""Points and weights over a structure's base that integrate a pressure with an inverse square root at its edges."""

import math
from itertools import pairwise

import numpy as np

from cases import Beam, MeshedPlate, RectangularPlate
from cases.model.structures import RoundPlate, Structure
from cases.values import Array

ORDER = 3
LEAST_PANELS = 48


def over_base(structure: Structure, nodes: Array) -> tuple[Array, Array, Array]:
    """x, y and the area of each point. The panels are finer than the nodes, and end on them if they stand in rows."""
    left, right, front, back = structure.bounds
    if isinstance(structure, Beam):
        x, dx = _between_edges(left, right, 4 * LEAST_PANELS, nodes[:, 0], math.inf)
        y, dy = _between_edges(front, back, 8, np.zeros(0), 0) if back else (np.zeros(1), np.ones(1))
    elif isinstance(structure, RectangularPlate):
        shape = math.sqrt((right - left) / (back - front))
        (x, dx), (y, dy) = (
            _between_edges(-half, half, count, along, 4 * count)
            for half, along, stretch in ((right, nodes[:, 0], shape), (back, nodes[:, 1], 1 / shape))
            for count in [max(LEAST_PANELS, math.ceil(2 * stretch * math.sqrt(len(nodes))))]
        )
    elif isinstance(structure, RoundPlate):
        count = max(LEAST_PANELS, math.ceil(1.5 * math.sqrt(len(nodes))))
        r, dr = _between_edges(structure.hole, structure.radius, count, np.hypot(*nodes.T), 4 * count)
        turns = 3 * ORDER * 16 * math.ceil(count / 16)
        points = np.outer(r, np.exp(2j * np.pi * (np.arange(turns) + 0.5) / turns)).ravel()
        return points.real, points.imag, np.repeat(r * dr * 2 * np.pi / turns, turns)
    else:
        return _in_slices(structure, max(LEAST_PANELS, math.ceil(2 * math.sqrt(len(nodes)))))
    return np.repeat(x, len(y)), np.tile(y, len(x)), np.outer(dx, dy).ravel()


def _in_slices(plate: MeshedPlate, count: int) -> tuple[Array, Array, Array]:
    """Bands between the levels of the corners, and in them lines from edge to edge: every side is then an end."""
    left, right, front, back = plate.bounds
    levels, none, slices = np.unique(plate.outline.sides[0].imag), np.zeros(0), []
    levels = levels[np.diff(levels, prepend=-np.inf) > 1e-7 * plate.span]
    for low, high in pairwise(levels):
        for y, dy in zip(*_between_edges(low, high, math.ceil(count * (high - low) / (back - front)) + 1, none, 0)):
            for start, end in plate.outline.chords(y):
                x, dx = _between_edges(start, end, math.ceil(count * (end - start) / (right - left)) + 1, none, 0)
                slices.append([x, np.full_like(x, y), dx * dy])
    x, y, area = np.hstack(slices)
    return x, y, area


def _between_edges(low: float, high: float, count: int, stops: Array, most_stops: float) -> tuple[Array, Array]:
    """Gauss panels in t, where x = middle - half cos t. Then dx = half sin t dt, which cancels both singularities."""
    middle, half = (low + high) / 2, (high - low) / 2
    rows = np.unique(np.round((middle - stops) / half, 9))
    rows = np.arccos(rows[np.abs(rows) < 1 - 1e-4]) if len(rows) <= most_stops else np.zeros(0)
    ends = np.unique(np.r_[0.0, rows, np.pi])
    pieces = np.ceil(np.diff(ends) * count / np.pi - 1e-9).astype(int)
    ends = np.r_[np.concatenate([np.linspace(a, b, n + 1)[:-1] for a, b, n in zip(ends, ends[1:], pieces)]), np.pi]
    points, weights = np.polynomial.legendre.leggauss(ORDER)
    steps = np.diff(ends)[:, None] / 2
    t = (ends[:-1, None] + steps * (points + 1)).ravel()
    # A solution has no pressure within round-off of an edge, so the outermost points are held just inside.
    along = np.clip(np.cos(t), -1 + 1e-8, 1 - 1e-8)
    return middle - half * along, half * np.sqrt(1 - along**2) * (steps * weights).ravel()

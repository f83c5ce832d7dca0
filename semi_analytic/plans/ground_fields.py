"""The ground's fields, given a way to integrate its Green's function over whatever presses on the surface.

Slopes are differences of settlement, and stresses on the surface are extrapolated from just below it. Both steps
shrink as the order of the quadrature grows, so that the error estimate sees them.
"""

from collections.abc import Callable

import numpy as np

from cases.geometry.shapes import Box
from cases.quantities import query as q
from cases.quantities.query import Query
from cases.values import Array
from semi_analytic.core.problem import Problem

Integral = Callable[[str, float, float, float], float]
"""Settlement or a stress at (x, y, z)."""


def ground_field(problem: Problem, query: Query, integral: Integral, order: int) -> Array:
    """Settlement, a slope or a stress at each point."""
    name, points = query.quantity, list(zip(query.x.tolist(), query.y.tolist(), query.z.tolist()))
    if name == "settlement" or (name in q.STRESSES and query.z.all()):
        return np.array([integral(name, *point) for point in points])
    assert problem.ground
    shapes = [problem.structure.shape] if problem.structure else [load.shape for load in problem.loads]
    # In a cross-section a segment is a strip, under which the fields are smooth.
    shapes = [Box(*shape.bounds) if problem.plane else shape for shape in shapes]
    room = np.hypot(np.min([shape.distance(query.x + 1j * query.y) for shape in shapes], axis=0), query.z)
    room, edge = np.minimum(room, min([problem.span, *problem.ground.lengths])), problem.ground.edge
    # Powers of two keep the number of depths small, since layers are tabulated for each.
    room = 2.0 ** np.floor(np.log2(np.maximum(room, 1e-9 * problem.span)))

    def at(x: float, y: float, z: float, room: float) -> float:
        if name == "slope_x":
            return derivative(lambda d: integral("settlement", x + d, y, z), room, order, x - edge)
        if name == "slope_y":
            return derivative(lambda d: integral("settlement", x, y + d, z), room, order)
        depth = max(room * max(0.4**order, 1e-6), 1e-7 * problem.span / order)
        return integral(name, x, y, z) if z else 2 * integral(name, x, y, depth) - integral(name, x, y, 2 * depth)

    return np.array([at(*point, space) for point, space in zip(points, room.tolist())])


def derivative(function: Callable[[float], float], room: float, order: int, behind: float = np.inf) -> float:
    """The derivative at 0 of a function that is smooth within `room`, and exists down to -`behind`."""
    step = room * max(0.75**order, 2e-3) / 4
    offsets = np.arange(6) - min(2.5, max(behind, 0.0) / step)
    weights = np.linalg.inv(np.vander(offsets, increasing=True))[1]
    return float(weights @ [function(step * offset) for offset in offsets] / step)

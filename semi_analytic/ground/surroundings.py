"""The ground's fields, given a way to integrate its Green's function over whatever presses on the surface.

Slopes are differences of settlement, and stresses on the surface are extrapolated from just below it. Both steps
shrink as the order of the quadrature grows, so that the error estimate sees them.
"""

from collections.abc import Callable

import numpy as np

from cases.case import Case
from cases.model.grounds import Ground, QuarterSpace, Stratified, Wedge, Winkler
from cases.quantities import query as q
from cases.quantities.query import Query
from cases.quantities.singularities import clearance
from cases.values import Array
from semi_analytic.ground.influence import Influence, LineInfluence, PointInfluence
from semi_analytic.ground.quarter_space import QuarterInfluence
from semi_analytic.ground.wedge import WedgeInfluence

Integral = Callable[[str, float, float, float], float]
"""Settlement or a stress at (x, y, z)."""


def influence_of(case: Case) -> Influence:
    """The Green's function of an elastic ground. Its datum is so far off that every pressure does positive work."""
    ground: Ground | None = case.ground
    if isinstance(ground, QuarterSpace):
        return QuarterInfluence(ground, case.semi_analytic.kernel == "image")
    if isinstance(ground, Wedge):
        return WedgeInfluence(ground, 100 * (ground.edge_distance + abs(case.bounds[1]) + case.span))
    assert isinstance(ground, Stratified)
    profile = ground.profile
    if not case.plane_strain:
        return PointInfluence(profile)
    contrast = max(layer.E for layer in profile.layers) / profile.layers[-1].E
    return LineInfluence(profile, 100 * max(case.span, contrast * max(profile.interfaces, default=0.0)))


def elastic_influence(case: Case) -> Influence | None:
    """The same, or None on springs and with no ground."""
    return None if case.ground is None or isinstance(case.ground, Winkler) else influence_of(case)


def ground_field(case: Case, query: Query, integral: Integral, order: int) -> Array:
    """Settlement, a slope or a stress at each point."""
    name, points = query.quantity, list(zip(query.x.tolist(), query.y.tolist(), query.z.tolist()))
    if name == "settlement" or (name in q.STRESSES and query.z.all()):
        return np.array([integral(name, *point) for point in points])
    interfaces = case.ground.profile.interfaces if isinstance(case.ground, Stratified) else []
    room = np.hypot(case.structure.inset(query.x, query.y), query.z) if case.structure else clearance(case, query)
    room = np.minimum(room, min([case.span, *interfaces]))
    # Powers of two keep the number of depths small, since layers are tabulated for each.
    room = 2.0 ** np.floor(np.log2(np.maximum(room, 1e-9 * case.span)))

    def at(x: float, y: float, z: float, room: float) -> float:
        if name == "slope_x":
            return derivative(lambda d: integral("settlement", x + d, y, z), room, order, x - case.ground_extent[0])
        if name == "slope_y":
            return derivative(lambda d: integral("settlement", x, y + d, z), room, order)
        depth = max(room * max(0.4**order, 1e-6), 1e-7 * case.span / order)
        return integral(name, x, y, z) if z else 2 * integral(name, x, y, depth) - integral(name, x, y, 2 * depth)

    return np.array([at(*point, space) for point, space in zip(points, room.tolist())])


def derivative(function: Callable[[float], float], room: float, order: int, behind: float = np.inf) -> float:
    """The derivative at 0 of a function that is smooth within `room`, and exists down to -`behind`."""
    step = room * max(0.75**order, 2e-3) / 4
    offsets = np.arange(6) - min(2.5, max(behind, 0.0) / step)
    weights = np.linalg.inv(np.vander(offsets, increasing=True))[1]
    return float(weights @ [function(step * offset) for offset in offsets] / step)

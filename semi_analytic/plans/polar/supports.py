"""Supports under a round plate, which tie its harmonics together. Each is a load of unknown size."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.linalg import block_diag

from cases.geometry.shapes import Annulus
from cases.values import Array
from semi_analytic.core.measures import AtPoint, Measure, OnArea, centre
from semi_analytic.core.problem import Problem
from semi_analytic.numerics.mixed import MixedSystem
from semi_analytic.numerics.quadrature import gauss
from semi_analytic.plans.polar.loading import Loading
from semi_analytic.plans.polar.plate import Plate
from semi_analytic.plans.polar.state import RoundAtRest, resultant

_RINGS, _RAYS = 10, 12


def on_supports(problem: Problem, solve: Callable[[Plate], RoundAtRest]) -> RoundAtRest:
    """Supports of one size on one circle share a solution, which is turned to each."""
    plate, settlement = Plate(problem), problem.body.settlement()
    places = np.array([centre(unit) for unit, _ in problem.supports])
    points, shares = zip(*(_spread(unit) for unit, _ in problem.supports))
    z, means = np.concatenate(points), block_diag(*shares)
    known, columns = dict[Measure, RoundAtRest](), []
    for (unit, _), place in zip(problem.supports, places):
        if (on_axis := _at(unit, float(f"{abs(place):.13g}"))) not in known:
            known[on_axis] = solve(Plate(problem, [on_axis], curled=False))
        columns.append(means @ known[on_axis].read(settlement, z * np.exp(-1j * np.angle(place))))
    floating = [i for i, n in enumerate((0, 1, 1)) if plate.floats(n) and not plate.has_series]
    rigid = np.column_stack([np.ones(len(places)), places.real, places.imag])[:, floating]
    flexibility = np.transpose(columns) + np.diag([give for _, give in problem.supports])
    applied = resultant(Loading(plate, 4).moments[:, 0], plate.radius)[floating]
    forces, moved = MixedSystem(flexibility, rigid, means @ solve(plate).read(settlement, z), applied).solve()
    state = solve(Plate(problem, problem.with_forces(forces)))
    shift, by_x, by_y = np.eye(3)[:, floating] @ moved
    state.motion, state.support_forces = state.motion + np.array([shift, plate.radius * complex(by_x, -by_y)]), forces
    return state


def _at(unit: Measure, x: float) -> Measure:
    if isinstance(unit, OnArea) and isinstance(unit.shape, Annulus):
        return replace(unit, shape=replace(unit.shape, centre=complex(x)))
    return AtPoint(complex(x), 1.0)


def _spread(unit: Measure) -> tuple[Array, Array]:
    """Points, and their shares in the mean settlement."""
    if not isinstance(unit.shape, Annulus):
        return np.array([centre(unit)]), np.ones(1)
    squares, shares = gauss(np.array([0.0, 1.0]), _RINGS)
    rays = np.exp(2j * math.pi * np.arange(_RAYS) / _RAYS)
    return centre(unit) + unit.shape.outer * np.outer(np.sqrt(squares), rays).ravel(), np.repeat(shares / _RAYS, _RAYS)

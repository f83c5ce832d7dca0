"""The pressure's high terms under the loads on a flexible beam.

Waves that are too short for the series do not feel the beam's ends. So each of them is what an infinite beam passes on
to its ground of the same wave in the load. Term m has the wave number m / sqrt(half^2 - x^2) at a load at x.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from scipy.interpolate import make_interp_spline

from cases.geometry.shapes import Box, Segment
from cases.quantities.query import REACTIONS
from cases.values import Array
from semi_analytic.core.measures import AtPoint, Measure
from semi_analytic.core.problem import Problem
from semi_analytic.plans.tensor.pressure import Pressure

_STEP = 0.01
"""Of the wave number, in a second difference."""


def with_short_waves(
    problem: Problem, loads: Sequence[Measure], pressure: Pressure, stiffness: Callable[[Array], Array]
) -> Pressure:
    """A far longer series, into which this one fades.

    `stiffness` gives the pressure's terms across, in columns, under each wave of settlement along an infinite beam.
    """
    along, body = pressure.along, problem.body
    steps = [step for load in loads for step in _steps(load) if along.inset(step[0]) > 0]
    if body.rigid or not steps:
        return pressure
    # The pressure at a probe close to a concentrated load needs waves that are shorter than its distance.
    gaps = [abs(p.x[0] - x) for p in problem.probes if p.quantity in REACTIONS for x, order, _ in steps if order >= 0]
    stretch = np.clip(along.half / min(filter(None, gaps), default=math.inf), 40, 600)
    longer = replace(along, count=round(stretch * along.count**0.8))
    table = np.geomspace(0.9, 1e3 * longer.count, 120) / along.half
    ground = stiffness(table)
    splines: dict[bytes, Callable[[Array], Array]] = {}
    m, terms = longer.degrees[1:, None], np.zeros((longer.count, ground.shape[1]))
    for x, order, amount in steps:
        own = body.breadth * body.wave_stiffness(table, x)
        if own.tobytes() not in splines:
            splines[own.tobytes()] = make_interp_spline(np.log(table), ground / (ground[:, :1] + own[:, None]), k=5)
        passed = splines[own.tobytes()]
        if order == 1:  # A couple works on the section's rotation, which is a share of the slope.
            share = own / (body.breadth * body.rigidity(np.array(x)) * table**4)
            passed = make_interp_spline(np.log(table), ground * (share / (ground[:, 0] + own))[:, None], k=5)
        theta = float(np.clip(along.angle(np.array(x)), 2e-3, math.pi - 2e-3))
        k = m / (along.half * math.sin(theta)) * (1 + _STEP * np.arange(-1, 2))
        below, at, above = (amount * (1j * k[..., None]) ** order * passed(np.log(k))).transpose(1, 0, 2)
        # The wave number changes along the beam, which brings in the response's second derivative.
        chirp = (below - 2 * at + above) / (2j * _STEP**2 * m * math.tan(theta))
        terms[1:] += 2 * ((at + chirp) * np.exp(-1j * m * theta)).real
    return pressure.continued(replace(pressure, along=longer, coefficients=terms))


def _steps(load: Measure) -> list[tuple[float, int, float]]:
    """Each place where a load is abrupt, the derivative of a wave there that it does work on, and its factor."""
    (left, right, front, back), shape = load.shape.bounds, load.shape
    if isinstance(load, AtPoint):
        return [(left, order, size) for order, size in enumerate((load.force, load.couple.real)) if size]
    if isinstance(shape, Segment) and left == right:
        return [(left, 0, shape.length * (load.first + load.last) / 2)]
    if isinstance(shape, Segment):
        start, end = shape.start.real, shape.end.real
        return [
            (start, -1, -load.first * shape.length / (end - start)),
            (end, -1, load.last * shape.length / (end - start)),
        ]
    return [(left, -1, -load.first * (back - front)), (right, -1, load.last * (back - front))] * isinstance(shape, Box)

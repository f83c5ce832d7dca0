"""The pressure's high terms under the loads on a flexible beam.

Waves that are too short for the series do not feel the beam's ends. So each of them is what an endless beam passes on
to its ground of the same wave in the load. Term m has the wave number m / sqrt(half^2 - x^2) at a load at x.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.interpolate import make_interp_spline

from cases.case import Case
from cases.model.loads import Couple, Line, LocalLoad, Patch, Point
from cases.quantities.query import REACTIONS
from cases.values import Array
from semi_analytic.series.contact import Pressure

_STEP = 0.01
"""Of the wave number, in a second difference."""


def with_tail(case: Case, pressure: Pressure, stiffness: Callable[[Array], Array]) -> Pressure:
    """A far longer series, into which this one fades.

    `stiffness` gives the pressure's terms across, in columns, under each wave of settlement along an endless beam.
    """
    assert case.structure
    along = pressure.along
    steps = [step for load in case.local_loads for step in _steps(case, load) if along.inset(step[0]) > 0]
    if case.structure.rigid or not steps:
        return pressure
    # The pressure at a probe close to a concentrated load needs waves that are shorter than its distance.
    gaps = [abs(p.x - x) for p in case.probes if p.quantity in REACTIONS for x, order, _ in steps if order >= 0]
    stretch = np.clip(along.half / min(filter(None, gaps), default=math.inf), 40, 600)
    longer = replace(along, count=round(stretch * along.count**0.8))
    table = np.geomspace(0.9, 1e3 * longer.count, 120) / along.half
    bed = stiffness(table)
    passed = make_interp_spline(np.log(table), bed / (bed[:, :1] + case.structure.stiffness * table[:, None] ** 4), k=5)
    m, terms = longer.degrees[1:, None], np.zeros((longer.count, bed.shape[1]))
    for x, order, amount in steps:
        theta = float(np.clip(along.angle(np.array(x)), 2e-3, math.pi - 2e-3))
        k = m / (along.half * math.sin(theta)) * (1 + _STEP * np.arange(-1, 2))
        below, at, above = (amount * (1j * k[..., None]) ** order * passed(np.log(k))).transpose(1, 0, 2)
        # The wave number changes along the beam, which brings in the response's second derivative.
        chirp = (below - 2 * at + above) / (2j * _STEP**2 * m * math.tan(theta))
        terms[1:] += 2 * ((at + chirp) * np.exp(-1j * m * theta)).real
    return pressure.continued(replace(pressure, along=longer, coefficients=terms))


def _steps(case: Case, load: LocalLoad) -> list[tuple[float, int, float]]:
    """Each place where a load is abrupt, the derivative of a wave there that it does work on, and its factor."""
    left, right, front, back = load.bounds
    match load:
        case Point():
            return [(load.x, 0, load.force)]
        case Couple():
            return [(load.x, 1, load.components[0])]
        case Patch():
            width = 1.0 if case.plane_strain else back - front if load.y else 2 * case.bounds[3]
            return [(left, -1, -load.pressure * width), (right, -1, load.pressure * width)]
        case Line() if left == right:
            return [(left, 0, load.length * sum(load.intensities) / 2)]
        case Line():
            start, end = np.multiply(load.intensities, load.length / (load.end[0] - load.start[0]))
            return [(load.start[0], -1, -start), (load.end[0], -1, end)]
    return []

"""Elastic ground under a beam: a Chebyshev series on each zone, and for a beam with a width the even terms across."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from cases.quantities.query import Query
from cases.values import Array
from semi_analytic.core.ground import Influence
from semi_analytic.core.measures import Measure
from semi_analytic.core.problem import Problem
from semi_analytic.numerics.chebyshev import Chebyshev
from semi_analytic.numerics.ritz import Flexibility
from semi_analytic.plans.ground_fields import ground_field
from semi_analytic.plans.tensor.beam.short_waves import with_short_waves
from semi_analytic.plans.tensor.flexibility import BaseFlexibility
from semi_analytic.plans.tensor.pressure import Pressure
from semi_analytic.plans.tensor.space import Coupling, Space

_MOST_NODES = 3000


class Contact:
    """Its `stiffness` on the beam's functions is F' C^-1 F."""

    def __init__(self, problem: Problem, space: Space, series: Sequence[Chebyshev], across: Chebyshev | None) -> None:
        assert problem.influence
        self._problem, self._series, self._across = problem, series, across
        work = np.vstack([np.zeros((0, space.size)), *(Coupling(space, one, None).dense()[:, 0] for one in series)])
        self.terms, self._flexibility = len(work) * (len(across.degrees) if across else 1), None
        if across:
            self._flexibility = BaseFlexibility(
                problem.influence, series[0], across, problem.options.cross_shape == "axis"
            )
            self._pressures = self._flexibility.under_beam(work)
        else:
            self._pressures = (
                Flexibility(plane_flexibility(problem.influence, series)).pressure(work) if series else work
            )[:, None]
        self.stiffness: Array = work.T @ self._pressures[:, 0]

    def reaction(self, amounts: Array, loads: Sequence[Measure] | None) -> "Reaction":
        """With `loads`, it is filtered and continued by the short waves under them."""
        parts = np.split(self._pressures @ amounts, np.cumsum([one.count for one in self._series]))
        pressures = [Pressure(one, self._across, part) for one, part in zip(self._series, parts)]
        if loads is None:
            return Reaction(self._problem, pressures)
        longer = [
            with_short_waves(self._problem, loads, pressure, self._under_waves).tapered() for pressure in pressures
        ]
        return Reaction(self._problem, [pressure.tapered() for pressure in pressures], longer)

    def _under_waves(self, k: Array) -> Array:
        return self._problem.ground_stiffness(k)[:, None] * (self._flexibility.strip(k) if self._flexibility else 1)


class Reaction:
    """The `pressures` of the zones. On the base itself they may have a version in more `detail`."""

    def __init__(self, problem: Problem, pressures: Sequence[Pressure], detail: Sequence[Pressure] = ()) -> None:
        self._problem, self.pressures, self._detail = problem, pressures, detail or pressures
        self._order = round(5 * math.log(max((p.along.count for p in pressures), default=1) + 4) - 6)

    def carried(self, x: Array, power: int) -> Array:
        """The integral of (x - s)^power times the line reaction over s < x."""
        return self._summed(len(x), lambda p, part: p.along.integrals(x[part], power) @ p.coefficients[:, 0])

    def on_base(self, query: Query) -> Array:
        return self._summed(len(query.x), lambda p, part: p.evaluate(query.at(part)))

    def in_ground(self, query: Query) -> Array:
        def integral(name: str, x: float, y: float, z: float) -> float:
            assert self._problem.influence
            return math.fsum(p.effect(self._problem.influence, self._order, name, x, y, z) for p in self.pressures)

        values = ground_field(self._problem, query, integral, self._order)
        if query.quantity == "stress_x" and (on_top := query.z == 0).any():
            # Short waves along x give this stress their own size at the surface, and die out just below it.
            top = replace(query.at(on_top), quantity="pressure")
            values[on_top] += self.on_base(top) - sum(p.evaluate(top) for p in self.pressures)
        return values

    def _summed(self, count: int, value: Callable[[Pressure, slice], Array]) -> Array:
        """Over the zones, for a few points at a time, since a series may be very long."""
        total = np.zeros(count)
        for pressure in self._detail:
            step = 1 + 2_000_000 // pressure.along.count
            for part in (slice(start, start + step) for start in range(0, count, step)):
                total[part] += value(pressure, part)
        return total


def plane_flexibility(influence: Influence, series: Sequence[Chebyshev]) -> Array:
    """C in plane strain. On each zone the logarithm is diagonal (Bosakov 2006, 2.10), and all else is sampled."""
    factor = 2 / (math.pi * influence.modulus)
    blocks: dict[tuple[int, int], Array] = {}
    for i, first in enumerate(series):
        x, forces = _sampled(first, influence.degree(first.low, first.high))
        blocks[i, i] = np.zeros((first.count, first.count))
        own = slice(forces.shape[1])
        blocks[i, i][own, own] = forces.T @ influence.regular(x[:, None], x) @ forces
        logarithm = np.append(math.log(2 * influence.datum / first.half), 0.5 / first.degrees[1:])
        blocks[i, i] += np.diag(factor * logarithm)
        for j, second in enumerate(series[:i]):
            gap = first.low - second.high
            (x, rows), (xi, columns) = (
                _sampled(one, influence.degree(one.low, one.high) + 24 * math.sqrt(one.half / gap) + 12)
                for one in (first, second)
            )
            kernel = influence.regular(x[:, None], xi) - factor * np.log((x[:, None] - xi) / influence.datum)
            blocks[i, j] = np.zeros((first.count, second.count))
            blocks[i, j][: rows.shape[1], : columns.shape[1]] = rows.T @ kernel @ columns
            blocks[j, i] = blocks[i, j].T
    return np.block([[blocks[i, j] for j in range(len(series))] for i in range(len(series))])


def _sampled(series: Chebyshev, degree: float) -> tuple[Array, Array]:
    """Nodes and forces that integrate a kernel of this degree, which the higher functions do no work on."""
    count = min(series.count, math.ceil(degree) + 12)
    nodes = min(math.ceil((count + degree) / 2) + 6, _MOST_NODES + count // 2)
    return Chebyshev(series.low, series.high, count).sampled(nodes)

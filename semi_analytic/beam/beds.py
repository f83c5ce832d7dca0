"""The ground under a beam, as a stiffness on its trial functions and as the reaction to a deflection."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, cached_property
from typing import Protocol

import numpy as np

from cases.case import Case
from cases.model.grounds import Winkler
from cases.model.structures import Beam
from cases.quantities.query import Query
from cases.values import Array
from semi_analytic.beam.tail import with_tail
from semi_analytic.ground.influence import Influence
from semi_analytic.ground.surroundings import ground_field
from semi_analytic.rectangle.footprint import Footprint
from semi_analytic.series.chebyshev import Chebyshev
from semi_analytic.series.contact import Pressure
from semi_analytic.series.ritz import Flexibility
from semi_analytic.series.spacing import ground_stiffness
from semi_analytic.series.trial import Piecewise

Zone = tuple[float, float]
"""The ends of a stretch that is in contact."""

_MOST_NODES = 3000


class Reaction(Protocol):
    def carried(self, x: Array, power: int) -> Array:
        """The integral of (x - s)^power times the line reaction over s < x."""

    def on_base(self, query: Query) -> Array:
        """Pressure, line reaction or edge intensity."""

    def in_ground(self, query: Query) -> Array:
        """Settlement, slope or stress, beside or below the beam."""


class Bed(Protocol):
    zones: Sequence[Zone]
    terms: int

    @property
    def stiffness(self) -> Array: ...

    def reaction(self, deflection: Array) -> Reaction: ...


class SpringBed(Bed):
    """Winkler's ground, or none. The trial functions must break where the zones end."""

    def __init__(self, case: Case, trial: Piecewise, zones: Sequence[Zone]) -> None:
        assert isinstance(case.structure, Beam)
        self.trial, self.zones, self.terms, self.width = trial, zones, 0, case.structure.width or 1.0
        self.modulus = case.ground.modulus if isinstance(case.ground, Winkler) else 0.0

    def touches(self, x: Array) -> Array:
        slack = 1e-8 * self.trial.half
        return np.asarray(sum(((x >= low - slack) & (x <= high + slack) for low, high in self.zones), 0 * x) > 0)

    @property
    def stiffness(self) -> Array:
        x, weights = self.trial.rule()
        values = self.trial(x)
        return np.asarray(values.T * (self.modulus * self.width * weights * self.touches(x)) @ values)

    def reaction(self, deflection: Array) -> Reaction:
        return _SpringReaction(self, deflection)


class _SpringReaction(Reaction):
    def __init__(self, bed: SpringBed, deflection: Array) -> None:
        self._bed, self._deflection = bed, deflection

    def carried(self, x: Array, power: int) -> Array:
        def primitive(s: Array) -> Array:
            force = self._bed.trial(s, -1) @ self._deflection
            return np.asarray(self._bed.trial(s, -2) @ self._deflection + (x - s) * force if power else force)

        parts = (primitive(np.clip(x, *zone)) - primitive(np.array(zone[:1])) for zone in self._bed.zones)
        return np.asarray(self._bed.modulus * self._bed.width * sum(parts, 0 * x))

    def on_base(self, query: Query) -> Array:
        factor = {"pressure": 1.0, "line_reaction": self._bed.width, "edge_intensity": 0.0}[query.quantity]
        settlement = self._bed.trial(query.x) @ self._deflection
        return np.asarray(factor * self._bed.modulus * settlement * self._bed.touches(query.x))

    def in_ground(self, query: Query) -> Array:
        return np.zeros_like(query.x)


class ElasticBed(Bed):
    """A Chebyshev series on each zone, and for a beam with a width the even terms of one `across` it."""

    def __init__(
        self,
        case: Case,
        influence: Influence,
        trial: Piecewise,
        series: Sequence[Chebyshev],
        across: Chebyshev | None,
        taper: bool,
    ) -> None:
        self.case, self.influence, self.series, self.across, self._taper = case, influence, series, across, taper
        self.zones = [(one.low, one.high) for one in series]
        self._work = np.vstack([np.zeros((0, trial.size)), *(one.work(trial) for one in series)])
        self.terms = len(self._work) * (len(across.degrees) if across else 1)
        on_axis = case.semi_analytic.cross_shape == "axis"
        self._footprint = Footprint(influence, series[0], across, on_axis) if across else None

    @cached_property
    def _pressures(self) -> Array:
        """By term along, term across and trial function."""
        if self._footprint:
            return self._footprint.under_beam(self._work)
        if not self.series:
            return self._work[:, None]
        return Flexibility(plane_flexibility(self.influence, self.series)).pressure(self._work)[:, None]

    @property
    def stiffness(self) -> Array:
        return np.asarray(self._work.T @ self._pressures[:, 0])

    def reaction(self, deflection: Array) -> "SeriesReaction":
        parts = np.split(self._pressures @ deflection, np.cumsum([one.count for one in self.series]))
        pressures = [Pressure(one, self.across, part) for one, part in zip(self.series, parts)]
        if not self._taper:
            return SeriesReaction(self.case, self.influence, pressures)
        return SeriesReaction(
            self.case,
            self.influence,
            [pressure.tapered() for pressure in pressures],
            lambda: [with_tail(self.case, pressure, self._under_waves).tapered() for pressure in pressures],
        )

    def _under_waves(self, k: Array) -> Array:
        return ground_stiffness(self.case.ground, k)[:, None] * (self._footprint.strip(k) if self._footprint else 1)


class SeriesReaction(Reaction):
    """The `pressures` of the zones. On the base itself they may have a version in more `detail`."""

    def __init__(
        self,
        case: Case,
        influence: Influence,
        pressures: Sequence[Pressure],
        detail: Callable[[], Sequence[Pressure]] | None = None,
    ) -> None:
        self._case, self._influence, self.pressures = case, influence, pressures
        self._detail = cache(detail or (lambda: pressures))
        self._order = round(5 * math.log(max((p.along.count for p in pressures), default=1) + 4) - 6)

    def carried(self, x: Array, power: int) -> Array:
        return self._summed(len(x), lambda p, part: p.along.integrals(x[part], power) @ p.coefficients[:, 0])

    def on_base(self, query: Query) -> Array:
        return self._summed(len(query.x), lambda p, part: p.evaluate(query.at(part)))

    def in_ground(self, query: Query) -> Array:
        def integral(name: str, x: float, y: float, z: float) -> float:
            return math.fsum(p.effect(self._influence, self._order, name, x, y, z) for p in self.pressures)

        values = ground_field(self._case, query, integral, self._order)
        if query.quantity in ("stress_x", "stress_z") and (on_top := query.z == 0).any():
            # Short waves along x give both stresses their own size at the surface, and die out just below it.
            top = replace(query.at(on_top), quantity="pressure")
            values[on_top] += self.on_base(top) - sum(p.evaluate(top) for p in self.pressures)
        return values

    def _summed(self, count: int, value: Callable[[Pressure, slice], Array]) -> Array:
        """Over the zones, for a few points at a time, since a series may be very long."""
        total = np.zeros(count)
        for pressure in self._detail():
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

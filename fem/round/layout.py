"""The radial mesh of a round plate, and its number of harmonics, at each level of refinement."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from cases import Case, Couple, Disc, Impact, Line, Patch, Point, Ring, Static
from cases.checks.resultants import is_axisymmetric
from cases.model.loads import LocalLoad
from cases.model.structures import RoundPlate
from cases.quantities.query import MOMENTS, SHEARS, query_of
from cases.quantities.singularities import clearance
from cases.results.approximation import TooLargeError
from cases.values import Array
from fem.accuracy import DEGREES
from fem.line.grading import RATIO, Feature, graded
from fem.rectangular.layout import bending_length, edge_length

_FINEST = 1e-5
"""The smallest plate cell away from the axis, as a share of its radius. Round-off would spoil the shear in less."""
_MOST_HARMONICS = 1000
_MOST_UNKNOWNS = 1200
_MOST_PROBES = 12
"""Only so many probes draw the mesh toward themselves."""


class Layout:
    """What a level of refinement makes of a case.

    Attributes:
        degree: of the elements. Radial problems are small, so it runs ahead of the level.
        reach: the distance over which the plate spreads a load, at most its width.
        highest: the last harmonic of the loads.
    """

    def __init__(self, case: Case, level: int) -> None:
        assert isinstance(case.structure, RoundPlate)
        self.case, self.plate, self.level, self.degree = case, case.structure, level, level + 2
        self.reach = min(self.plate.radius - self.plate.hole, bending_length(case))
        self._off_centre = [load for load in case.local_loads if not _is_centred(case, load)]
        self.highest = self._highest()
        self.require_time(self.highest / _MOST_HARMONICS)

    def knots(self, extra: Iterable[Feature] = ()) -> Array:
        hole, radius = self.plate.hole, self.plate.radius
        rim = max(min(self.reach, edge_length(self.case)) / 2 ** (self.level - 2), _FINEST * radius)
        features = [(hole, min(rim, hole) if hole else self.reach), (radius, rim), *extra]
        if isinstance(self.case.analysis, Static):
            features += _thinned([*self._at_loads(), *self._at_probes()])
        elif isinstance(self.case.analysis, Impact):
            body = math.sqrt(self.case.analysis.mass / (self.plate.mass_per_area or 1.0))
            features.append((0.0, min(self.reach, body) / RATIO ** (self.level - 1)))
        features = [(min(max(place, hole), radius), size) for place, size in features]
        knots = graded(features, (radius - hole) / self._fewest_cells(), 1e-9 * radius)
        return _without_slivers(knots)

    def require_time(self, share: float) -> None:
        """Declines a level whose work is beyond a minute or so, once there are enough levels for an error estimate."""
        if share > 1 and self.level > DEGREES[2] and self.level != self.case.fem.degree:
            raise TooLargeError("would take too long")

    def _fewest_cells(self) -> float:
        """Modes ripple over the whole plate, and so do the waves from an impact."""
        if isinstance(self.case.analysis, Static):
            return 2
        ripples = max([3, *((probe.mode or 1) + probe.harmonic / 2 for probe in self.case.probes)])
        if isinstance(self.case.analysis, Impact):
            ripples = max(ripples, min(6 + 3 * self.plate.radius / self.reach, 40) * 1.25 ** (self.level - 3))
        return min(max(2 + 0.8 * ripples, 4), _MOST_UNKNOWNS / self.degree)

    def _highest(self) -> int:
        if not self._off_centre:
            return 0
        detail = max(load.radii[-1] / min(self.reach, _half_size(load)) for load in self._off_centre)
        return round(min(max(3 * detail, 32), 96) * 1.5 ** (self.level - 3))

    def _wave(self, r: float) -> float:
        """The size of a cell that resolves along the radius what the harmonics resolve round it."""
        return r * self.degree / self.highest

    def _at_loads(self) -> Iterator[tuple[float, float, bool]]:
        """Radii, the sizes of the cells beside them, and whether each must be a knot."""
        mild, sharp = self.reach / 1.5 ** (self.level - 2), self.reach / RATIO ** (self.level - 1)
        for load in self.case.local_loads:
            concentrated = isinstance(load, Point | Couple)
            for r in load.radii:
                if r <= 1e-9 * self.plate.radius:
                    yield 0.0, sharp if concentrated else sharp * RATIO if isinstance(load, Line) else mild, True
                elif load in self._off_centre:
                    yield r, min(mild, self._wave(r)), concentrated
                else:
                    yield r, min(mild, r), True

    def _at_probes(self) -> Iterator[tuple[float, float, bool]]:
        """A line or the rim of a patch runs aslant through the cells, so moments near it need small ones."""
        aslant = [load for load in self._off_centre if not isinstance(load, Point | Couple)]
        alone = self.case.model_copy(update={"loads": tuple(aslant)})
        radii = [
            math.hypot(probe.x, probe.y)
            for probe in self.case.probes
            if probe.quantity in MOMENTS | SHEARS
            and clearance(alone, replace(query_of(probe), quantity="shear_x"))[0] < 0.1 * self.plate.radius
        ]
        for r in list(dict.fromkeys(radii))[:_MOST_PROBES]:
            if r > 0:
                yield r, self._wave(r) / 2, True


def _thinned(wishes: list[tuple[float, float, bool]]) -> list[Feature]:
    """Drops a place that need not be a knot where a near neighbour already makes the cells small."""
    kept = [(place, size) for place, size, needed in wishes if needed]
    for place, size, needed in sorted(wishes):
        if not needed and all(abs(place - other) > size / 4 or own > 2 * size for other, own in kept):
            kept.append((place, size))
    return kept


def _without_slivers(knots: Array) -> Array:
    kept = [knots[0]]
    for knot in knots[1:-1]:
        if min(knot - kept[-1], knots[-1] - knot) > _FINEST * knot / 2:
            kept.append(knot)
    return np.array([*kept, knots[-1]])


def _is_centred(case: Case, load: LocalLoad) -> bool:
    return isinstance(load, Ring) or is_axisymmetric(case.model_copy(update={"loads": (load,)}))


def _half_size(load: LocalLoad) -> float:
    left, right, front, back = load.bounds
    return min(right - left, back - front) / 2 if isinstance(load, Disc | Patch) else math.inf

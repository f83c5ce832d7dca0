"""The radial mesh of a round plate, and its number of harmonics, at each level of refinement."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from cases.geometry.outlines import Outline
from cases.geometry.shapes import Annulus, Segment
from cases.quantities.query import MOMENTS, SHEARS
from cases.results.approximation import TooLargeError
from cases.values import Array
from fem.core.measures import AtPoint, Measure, OnArea, is_axisymmetric
from fem.core.problem import LEVELS, Problem
from fem.numerics.grading import RATIO, Feature, graded
from fem.plans.sizes import bending_length, edge_length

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

    def __init__(self, problem: Problem, level: int) -> None:
        shape = problem.structure.shape
        assert isinstance(shape, Annulus)
        self.problem, self.level, self.degree = problem, level, level + 2
        self.hole, self.radius = shape.inner, shape.outer
        self.reach = min(self.radius - self.hole, bending_length(problem))
        self._off_centre = [load for load in problem.local_loads if not is_axisymmetric(load)]
        self.highest = self._highest()
        self.require_time(self.highest / _MOST_HARMONICS)

    def knots(self, extra: Iterable[Feature] = ()) -> Array:
        problem, hole, radius = self.problem, self.hole, self.radius
        rim = max(min(self.reach, edge_length(problem)) / 2 ** (self.level - 2), _FINEST * radius)
        features = [(hole, min(rim, hole) if hole else self.reach), (radius, rim), *extra]
        features += [(r, min(r, rim * RATIO)) for r in problem.breaks(0)]
        features += _thinned([*self._at_loads(), *self._at_probes()])
        if problem.impact:
            body = math.sqrt(problem.impact.mass / problem.structure.mass.value)
            features.append((0.0, min(self.reach, body) / RATIO ** (self.level - 1)))
        features = [(min(max(place, hole), radius), size) for place, size in features]
        return _without_slivers(graded(features, (radius - hole) / self._fewest_cells(), 1e-9 * radius))

    def require_time(self, share: float) -> None:
        """Declines a level whose work is beyond a minute or so, once there are enough levels for an error estimate."""
        if share > 1 and self.level > LEVELS[2] and self.level != self.problem.pinned:
            raise TooLargeError("would take too long")

    def _fewest_cells(self) -> float:
        """Modes ripple over the whole plate, and so do the waves from an impact."""
        if self.problem.analysis == "static":
            return 2
        ripples = max([3, *((probe.mode or 1) + probe.harmonic / 2 for probe in self.problem.probes)])
        if self.problem.impact:
            ripples = max(ripples, min(6 + 3 * self.radius / self.reach, 40) * 1.25 ** (self.level - 3))
        return min(max(2 + 0.8 * ripples, 4), _MOST_UNKNOWNS / self.degree)

    def _highest(self) -> int:
        if not self._off_centre:
            return 0
        detail = max(_radii(load)[-1] / min(self.reach, _half_size(load)) for load in self._off_centre)
        return round(min(max(3 * detail, 32), 96) * 1.5 ** (self.level - 3))

    def _wave(self, r: float) -> float:
        """The size of a cell that resolves along the radius what the harmonics resolve round it."""
        return r * self.degree / self.highest

    def _at_loads(self) -> Iterator[tuple[float, float, bool]]:
        """Radii, the sizes of the cells beside them, and whether each must be a knot."""
        mild, sharp = self.reach / 1.5 ** (self.level - 2), self.reach / RATIO ** (self.level - 1)
        # Shear passes a load's roughness on to the pressure on a solid.
        rough = math.isfinite(self.problem.structure.edge_layer) and self.problem.ground and not self.problem.springs
        for load in self.problem.local_loads:
            concentrated = isinstance(load, AtPoint)
            for r in _radii(load):
                if r <= 1e-9 * self.radius:
                    yield (
                        0.0,
                        sharp if concentrated else sharp * RATIO if isinstance(load.shape, Segment) else mild,
                        True,
                    )
                elif is_axisymmetric(load):
                    yield r, min(self.reach / 2 ** (self.level - 1) if rough else mild, r), True
                else:
                    yield r, min(mild, self._wave(r)), concentrated

    def _at_probes(self) -> Iterator[tuple[float, float, bool]]:
        """A line or the rim of a patch runs aslant through the cells, so moments near it need small ones."""
        x, y, _ = self.problem.places(MOMENTS | SHEARS)
        distances = [load.shape.distance(x + 1j * y) for load in self._off_centre if not isinstance(load, AtPoint)]
        near = np.min([np.full(len(x), np.inf), *distances], axis=0) < 0.1 * self.radius
        for r in list(dict.fromkeys(np.hypot(x, y)[near].tolist()))[:_MOST_PROBES]:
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


def _radii(load: Measure) -> tuple[float, ...]:
    assert not isinstance(load.shape, Outline)
    return load.shape.radii


def _half_size(load: Measure) -> float:
    left, right, front, back = load.shape.bounds
    return min(right - left, back - front) / 2 if isinstance(load, OnArea) else math.inf

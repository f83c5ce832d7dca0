"""Builds a rectangular plate's series at each level of refinement."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from itertools import product

import numpy as np

from cases.case import Case
from cases.checks.resultants import is_symmetric
from cases.geometry.shapes import Bounds
from cases.model.analyses import Modes, Static
from cases.model.grounds import QuarterSpace
from cases.model.loads import Couple, Point
from cases.model.structures import RectangularPlate
from cases.results.approximation import Approximation, require_memory
from semi_analytic.accuracy import term_counts
from semi_analytic.ground.influence import Influence
from semi_analytic.ground.surroundings import elastic_influence
from semi_analytic.rectangle.footprint import Footprint
from semi_analytic.rectangle.modes import BeamModes
from semi_analytic.rectangle.plate import Plate
from semi_analytic.rectangle.statics import Equilibrium, PlateAtRest, in_full_contact
from semi_analytic.rectangle.vibration import PlateModes
from semi_analytic.series.chebyshev import Chebyshev
from semi_analytic.series.spacing import first_terms, highest_mode, trial_functions
from semi_analytic.series.trial import Piecewise

Parities = tuple[int | None, int | None]


@dataclass(frozen=True)
class Levels:
    """A level is named by the geometric mean of its numbers of pressure terms along and across."""

    case: Case
    structure: RectangularPlate
    window: Bounds | None = None
    """The part of the base to which the pressure series is confined."""

    @cached_property
    def influence(self) -> Influence | None:
        return elastic_influence(self.case)

    @property
    def halves(self) -> tuple[float, float]:
        return self.structure.length / 2, self.structure.width / 2

    @cached_property
    def symmetry(self) -> Parities:
        return 0 if is_symmetric(self.case, "x") else None, 0 if is_symmetric(self.case, "y") else None

    @cached_property
    def _first(self) -> tuple[float, float]:
        """Terms along and across at the first level."""
        mean, modes = math.sqrt(math.prod(self.halves)), 2.5 * math.sqrt(highest_mode(self.case))
        a, b = (
            (4 if self.structure.rigid else 6) * (half / mean) ** 0.5
            + modes * half / mean
            + first_terms(self.case, half, self.structure.stiffness)
            for half in self.halves
        )
        return a, b

    def terms(self) -> Iterator[int]:
        """Up to where the largest dense matrix has some 6,000 rows."""
        first, joined = math.sqrt(math.prod(self._first)), 2 if isinstance(self.case.ground, QuarterSpace) else 1
        if self.case.tensionless:
            saved = math.sqrt(2 ** self.symmetry.count(0))
            return term_counts(min(first + 8, 30 * saved), round(160 * min(saved, 1.5)))
        most = 80 if isinstance(self.case.analysis, Modes) else 160 if self.influence else 330
        return term_counts(first, round(most / math.sqrt(joined)))

    def counts(self, terms: int) -> tuple[int, int]:
        stretch = math.sqrt(self._first[0] / self._first[1])
        return 2 * math.ceil(terms * stretch / 2), 2 * math.ceil(terms / stretch / 2)

    def series(self, counts: tuple[int, int], improved: bool = True) -> Approximation:
        if isinstance(self.case.analysis, Modes):
            require_memory(6 * (math.prod(counts) / 2) ** 2)
            classes = product([None] if isinstance(self.case.ground, QuarterSpace) else [0, 1], [0, 1])
            rigid = self.structure.rigid
            return PlateModes(self.case, ((self.plate(counts, c, rigid), self._footprint(counts, c)) for c in classes))
        plate = self.plate(counts, self.symmetry, self.structure.rigid)
        footprint = self._footprint(counts, self.symmetry)
        return self.at_rest(counts, plate, in_full_contact(self.case, plate, footprint), improved)

    def at_rest(self, counts: tuple[int, int], plate: Plate, state: Equilibrium, improved: bool = True) -> PlateAtRest:
        bendable = partial(self.plate, counts, self.symmetry, False)
        return PlateAtRest(self.case, self.structure, plate, bendable, self.influence, state, improved)

    def plate(self, counts: tuple[int, int], parities: Parities, rigid: bool) -> Plate:
        # The tail of the pressure is added on the understanding that the plate follows all the other terms.
        continued = self.influence and isinstance(self.case.analysis, Static) and not self.structure.rigid
        share = 0.0 if rigid else 0.5 if continued else 0.3
        modes = (self._modes(i, counts[i], parities[i], self._places(i, counts[i]), share) for i in range(2))
        return Plate(self.case, *modes)

    def under_pressure(self, counts: tuple[int, int]) -> Plate:
        """With few enough functions for a dense matrix. What the pressure does needs no breaks at the loads."""
        modes = []
        for axis, (count, parity) in enumerate(zip(counts, self.symmetry)):
            waves = first_terms(self.case, self.halves[axis], self.structure.stiffness)
            modes.append(self._modes(axis, count, parity, [], min(0.08 + waves / count, 0.15)))
        return Plate(self.case, *modes)

    def _modes(self, axis: int, count: int, parity: int | None, places: list[float], share: float) -> BeamModes:
        half, window = self.halves[axis], self.window and self.window[2 * axis : 2 * axis + 2]
        low = -half if parity is None else 0.0
        if not share:
            return _straight(low, half, parity)
        pieces = trial_functions(low, half, np.array(places), count, share, window)
        require_memory(20 * pieces.size**2)
        return BeamModes(pieces, parity)

    def _places(self, axis: int, count: int) -> list[float]:
        """Breaks at the loads' edges, and graded toward concentrated loads near the rim, which mirrors them."""
        half, places = self.halves[axis], []
        for load in self.case.local_loads:
            low, high = load.bounds[2 * axis : 2 * axis + 2]
            places += [low, high]
            if isinstance(load, Point | Couple):
                steps = min(self.halves) * 0.2 ** np.arange(1, 1 + round(math.log(count / 2)))
                steps = steps[steps > self.structure.inset(np.array(load.x), np.array(load.y)) / 2]
                places += [place for place in np.r_[low - steps, low + steps] if abs(place) < half]
        return places

    def _footprint(self, counts: tuple[int, int], parities: Parities) -> Footprint | None:
        return Footprint(self.influence, *axes(self.structure.bounds, counts, parities)) if self.influence else None


def axes(bounds: Bounds, counts: tuple[int, int], parities: Parities) -> tuple[Chebyshev, Chebyshev]:
    return Chebyshev(*bounds[:2], counts[0], parities[0]), Chebyshev(*bounds[2:], counts[1], parities[1])


@lru_cache(maxsize=4)
def _straight(low: float, high: float, parity: int | None) -> BeamModes:
    """A rigid plate's functions, which every level shares."""
    return BeamModes(Piecewise(np.array([low, high]), np.zeros(1, dtype=int)), parity)

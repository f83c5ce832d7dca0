"""The Ritz method with a round plate's vibration modes as trial functions (Bosakov 2006, chapter 3)."""

import math
from collections.abc import Iterable

import numpy as np

from cases.results.approximation import Details, remembered
from cases.values import Array
from semi_analytic.numerics.growth import term_counts
from semi_analytic.numerics.ritz import Ritz
from semi_analytic.plans.infinite_plate import Derivative
from semi_analytic.plans.polar import HIGHEST_HARMONIC, Polar
from semi_analytic.plans.polar.bessel import BesselModes
from semi_analytic.plans.polar.contact import Contact
from semi_analytic.plans.polar.flexure import Tabulated
from semi_analytic.plans.polar.grid import Grid, Zone
from semi_analytic.plans.polar.loading import Loading
from semi_analytic.plans.polar.pressure import Series
from semi_analytic.plans.polar.state import RoundAtRest
from semi_analytic.plans.polar.vibration import stiffness


class Modal(Polar):
    """`fixed` is the number of modes and of pressure terms in every harmonic."""

    def levels(self) -> Iterable[int]:
        if self.fixed:
            return [min(2 * self.fixed, HIGHEST_HARMONIC)]
        return term_counts(12 + self.waves, 700 if self.plate.axisymmetric else 66)

    def rest(self, terms: int) -> RoundAtRest:
        plate, degree = self.plate, terms
        zone, harmonics = Zone(plate.hole, 1.0), 1 if plate.axisymmetric else degree + 1
        series, loading = Series.on(plate, zone, degree, harmonics, self.fixed), Loading(plate, degree)
        count = self.fixed or math.ceil(degree * max(1 - plate.hole, 0.5) / 3)
        highest = harmonics + (count + 1) * math.pi / (1 - plate.hole)
        grid = Grid([zone], [zone.cuts(max(series.panels, math.ceil(highest * zone.stretch / 9)))])
        weights, regular = loading.on(grid, harmonics), np.zeros((len(grid.t), harmonics), dtype=complex)
        parts: list[tuple[BesselModes, Array]] = []
        for n in loading.excited(weights):
            modes = BesselModes(plate, n, count)
            matrix, pressures = stiffness(modes, series, grid)
            load = np.sum([own[n] @ modes(grid.r, order) for order, own in weights.items()], axis=0)
            amplitudes = Ritz(matrix, matrix.diagonal()).flexibility(np.column_stack([load.real, load.imag])) @ [1, 1j]
            regular[:, n] = series.regular(n, grid.t) @ (series.taper(n) * (pressures @ amplitudes))
            parts.append((modes, amplitudes / plate.softness))
        unknowns = sum(count * (2 if modes.n else 1) for modes, _ in parts)
        size: Details = {
            "method": "ritz",
            "basis": "modes",
            "terms": count,
            "harmonics": harmonics,
            "unknowns": unknowns,
        }
        bent = _InModes(loading, grid, parts, harmonics)
        return RoundAtRest(Contact(plate, grid, regular), bent, np.zeros(2), {**size, "solved_unknowns": count})


class _InModes(Tabulated):
    def __init__(self, loading: Loading, grid: Grid, parts: list[tuple[BesselModes, Array]], harmonics: int) -> None:
        super().__init__(loading, grid)
        self._parts, self._harmonics = parts, harmonics

    @remembered
    def table(self, derivative: Derivative) -> Array:
        out = np.zeros((len(self._grid.t), self._harmonics), dtype=complex)
        for modes, amplitudes in self._parts:
            out[:, modes.n] = modes(self._grid.r, derivative) @ amplitudes
        return out

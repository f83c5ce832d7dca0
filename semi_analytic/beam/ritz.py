"""A beam by the Ritz method: its deflection under load, its vibration modes and its critical forces.

The energy is (EI w''^2 - T w'^2) / 2 plus the ground's, with T the axial force.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cases.case import Case
from cases.model.analyses import Buckling, Modes
from cases.model.probes import HIGHEST_MODE
from cases.model.structures import Beam
from cases.quantities.query import Query
from cases.results.approximation import Approximation, Details
from cases.values import Array
from semi_analytic.beam.beds import Bed
from semi_analytic.beam.statics import BeamAtRest
from semi_analytic.series.loading import work
from semi_analytic.series.ritz import Ritz
from semi_analytic.series.trial import RIGID, Constant, Piecewise


@dataclass
class BeamSeries:
    case: Case
    beam: Beam
    trial: Piecewise
    bed: Bed

    @property
    def details(self) -> Details:
        terms = {"deflection_terms": self.trial.size, "pressure_terms": self.bed.terms}
        return {"method": "Ritz", "unknowns": sum(terms.values()), "basis": self.case.semi_analytic.basis, **terms}

    @property
    def bending(self) -> Array:
        """The diagonal of the bending stiffness, which has nothing else."""
        return np.where(np.arange(self.trial.size) < RIGID, 0.0, self.beam.stiffness / self.trial.half**3)

    @property
    def held(self) -> Array:
        """The values, and then the slopes, that supports keep at zero."""
        count = {"free": 0, "simply_supported": 2, "clamped": 4}[self.beam.edge]
        return np.vstack([self.trial(self.trial.breaks[[0, -1]], derivative) for derivative in (0, 1)])[:count]

    @property
    def load(self) -> Array:
        return work(self.case, self.trial, Constant())[:, 0]

    def solved(self, by_derivative: tuple[str, ...] = ()) -> Approximation:
        if isinstance(self.case.analysis, Buckling):
            return Spectrum(self, *self.critical_forces(HIGHEST_MODE))
        if isinstance(self.case.analysis, Modes):
            return Spectrum(self, *self._frequencies())
        return self.at_rest(by_derivative)

    def at_rest(self, by_derivative: tuple[str, ...] = ()) -> BeamAtRest:
        coefficients, shares = self._system(self.beam.axial_force).solve(self.load)
        return BeamAtRest(
            self.case,
            self.beam,
            self.details,
            self.deflection(coefficients),
            self.bed.reaction(coefficients),
            sum(high - low for low, high in self.bed.zones) / self.beam.length,
            shares,
            by_derivative,
        )

    def deflection(self, coefficients: Array) -> Callable[[Array, int], Array]:
        return lambda x, derivative: self.trial(x, derivative) @ coefficients

    def critical_forces(self, count: int) -> tuple[Array, Array]:
        return self._system(0.0).eigen(self._gram(1), count)

    def _frequencies(self) -> tuple[Array, Array]:
        """Those that are not zero, with their shapes."""
        beam = self.beam
        mass = (beam.mass_per_area or 0.0) * (beam.width or 1.0)
        adrift = 0 if self.case.ground or beam.edge != "free" else RIGID - bool(beam.axial_force)
        shift = beam.stiffness / (mass * self.trial.half**4) if adrift else 0.0
        squares, shapes = self._system(beam.axial_force).eigen(mass * self._gram(0), HIGHEST_MODE + adrift, shift)
        return np.sqrt(squares[adrift:]), shapes[:, adrift:]

    def _system(self, axial_force: float) -> Ritz:
        return Ritz(self._stiffness - axial_force * self._gram(1) if axial_force else self._stiffness, self.held)

    @cached_property
    def _stiffness(self) -> Array:
        return np.asarray(self.bed.stiffness + np.diag(self.bending))

    def _gram(self, derivative: int) -> Array:
        x, weights = self.trial.rule()
        values = self.trial(x, derivative)
        return np.asarray(values.T * weights @ values)


@dataclass
class Spectrum(Approximation):
    """Frequencies or critical forces, with the coefficients of their shapes in columns."""

    series: BeamSeries
    values: Array
    shapes: Array

    @property
    def details(self) -> Details:
        return self.series.details

    def evaluate(self, query: Query) -> Array:
        assert query.mode
        if query.mode > len(self.values):
            return np.full_like(query.x, np.nan)
        if query.quantity == "settlement":
            return np.asarray(self.series.trial(query.x) @ self.shapes[:, query.mode - 1])
        return np.array(self.values[query.mode - 1])

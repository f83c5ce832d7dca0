"""A round plate at rest under its loads."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cases import Case, Ring
from cases.model.grounds import Stratified
from cases.quantities.query import MOMENTS, SHEARS, STRESSES, Query, Resultant
from cases.results.approximation import Approximation, Details
from cases.values import Array
from fem.round.footing import Footing, Harmonic
from fem.round.layout import Layout
from fem.round.loads import work
from fem.round.pressure import Profile
from fem.round.series import Series, Summation, real_by_complex

_MOST_WORK = 3e11
"""The number of harmonics times the cube of their radial unknowns, with a hundred added for overheads."""
_PER_SPECTRUM = 8
"""The ground's eigenfunctions cost as much as this many harmonics, and are found for a sample of them."""


@dataclass(frozen=True)
class Harmonics:
    """A solution's coefficients, one column for each harmonic.

    Attributes:
        load: its work on the plate's functions.
        bending: the rigidity times the deflection, less any rigid motion. A rigid plate has it too.
    """

    summation: Summation
    load: Array
    deflection: Array
    bending: Array
    pressure: Array


def bilateral(layout: Layout, footing: Footing) -> Harmonics:
    """Solves each harmonic that the loads excite, and the first always."""
    case, highest, plate = layout.case, layout.highest, footing.plate
    if plate.structure.rigid and plate.structure.nu is None:
        highest = min(highest, 1)
    load = work(case.loads, plate.axis.knots, plate.axis.at, highest)
    n = np.union1d(0, np.flatnonzero(load.any(axis=1)))
    size = footing.bed.axis.size if footing.bed and not plate.structure.rigid else plate.axis.size
    spectra = min(len(n), 3 * layout.degree + 17) * isinstance(case.ground, Stratified)
    layout.require_time((len(n) * (size + 100) ** 3 + _PER_SPECTRUM * spectra * size**3) / _MOST_WORK)
    columns = [_harmonic(footing, int(order), load[order]) for order in n]
    return Harmonics(Summation(case, n, highest), load[n].T, *(np.transpose(part) for part in zip(*columns)))


def _harmonic(footing: Footing, n: int, load: Array) -> tuple[Array, Array, Array]:
    """Beyond the first two harmonics a rigid plate does not move, and its ground need not be solved."""
    if footing.plate.structure.rigid and n > 1:
        return np.zeros_like(load), footing.plate.bent(n, load), np.zeros(footing.on_plate.shape[0])
    return Harmonic(footing, n).solve(load)


class Equilibrium(Approximation):
    """The fields of a solved plate and its ground."""

    def __init__(self, case: Case, footing: Footing, harmonics: Harmonics) -> None:
        self.case, self.footing, self.harmonics = case, footing, harmonics
        self.plate, self.structure, self.summation = footing.plate, footing.plate.structure, harmonics.summation

    @property
    def details(self) -> Details:
        return self.footing.details(len(self.summation.n))

    def mesh_lines(self) -> Mapping[str, Array]:
        return self.footing.mesh_lines()

    def evaluate(self, query: Query) -> Array:
        name = query.quantity
        if name == "contact_fraction":
            return np.ones(1)
        if name == "pressure":
            return self._profile.pressure(query.x, query.y)
        if name == "edge_intensity":
            return self._profile.intensity(query.x, query.y)
        if name in MOMENTS | SHEARS:
            return self._moment(query) if name in MOMENTS else self._shear(query)
        on_plate = self.structure.covers(query.x, query.y) & (query.z == 0) & (name not in STRESSES)
        values = np.zeros(len(query.x))
        series = self.on_plate(self.harmonics.deflection, query.at(on_plate))
        if on_plate.any():
            values[on_plate] = series.value() if name == "settlement" else series.gradient()[name == "slope_y"]
        if self.footing.bed and not on_plate.all():
            pressed = self.harmonics.pressure.any(axis=0) | (self.summation.n == 0)
            load = self.footing.on_ground.T @ self.harmonics.pressure[:, pressed]
            values[~on_plate] = self.footing.bed.field(query.at(~on_plate), self.summation.of(pressed), load)
        return values

    @cached_property
    def _profile(self) -> Profile:
        return Profile(self.footing, self.summation, self.harmonics.pressure, isinstance(self.case.ground, Stratified))

    def reaction(self) -> Resultant:
        carried = self.footing.on_plate.T @ self.harmonics.pressure
        carried[self.plate.axis.nodal[:, -1]] -= self._support
        force, moment = (
            complex(self.plate.axis.straight(1 - n, n) @ carried @ (self.summation.n == n)) for n in (0, 1)
        )
        return Resultant(2 * math.pi * force.real, math.pi * moment.real, -math.pi * moment.imag)

    def on_plate(self, coefficients: Array, query: Query) -> Series:
        at = self.plate.axis.at
        return Series(lambda r, d: real_by_complex(at(r, d), coefficients), self.summation, query.x, query.y)

    def _moment(self, query: Query) -> Array:
        series, nu = self.on_plate(self.harmonics.bending, query), self.structure.nu or 0.0
        polar = query.quantity in ("moment_radial", "moment_hoop")
        first, second, mixed = series.polar_hessian() if polar else series.hessian()
        if query.quantity == "moment_xy":
            return -(1 - nu) * mixed
        return -first - nu * second if query.quantity in ("moment_x", "moment_radial") else -second - nu * first

    def _shear(self, query: Query) -> Array:
        """Next to a rim the shear varies as a square root, so on it the edge's own force gives the radial one."""
        r, knots = np.hypot(query.x, query.y), self.plate.axis.knots[1:-1]
        on_knot = np.isclose(r[:, None], knots, rtol=1e-9, atol=0).any(axis=1)
        from_right = replace(query, x=query.x + 1e-8 * np.abs(query.x) * on_knot)
        series, n = self.on_plate(self.harmonics.bending, from_right), self.summation.n
        radial, hoop = series.polar_laplacian_gradient()
        if (on_rim := self.structure.inset(query.x, query.y) <= 1e-9 * self.structure.span).any():
            inner, radius = self._at_hole(query), self.structure.radius
            held = (self.summation.phases(query.x, query.y) @ self._support[0]).real / radius
            edge = np.where(inner, -self._ring_on(self.structure.hole), held + self._ring_on(radius))
            twisting = (1 - (self.structure.nu or 0.0)) * series.sum([n**2, -(n**2), 0, 0])
            radial = np.where(on_rim, -edge - twisting, radial)
        return -series.turned(radial, hoop)[query.quantity == "shear_y"]

    def _ring_on(self, rim: float) -> float:
        rings = (load for load in self.case.loads if isinstance(load, Ring))
        return sum(ring.intensity for ring in rings if abs(ring.radius - rim) <= 1e-9 * self.structure.span)

    def _at_hole(self, query: Query) -> Array:
        return np.asarray(2 * np.hypot(query.x, query.y) < self.structure.hole + self.structure.radius)

    @cached_property
    def _support(self) -> Array:
        """The work [value or slope, harmonic] of what holds the outer rim: the residual of its unknowns."""
        solution, rim = self.harmonics, self.plate.axis.nodal[:, -1]
        residual = (self.footing.on_plate.T @ solution.pressure - solution.load)[rim]
        if self.structure.edge == "free":
            return np.zeros(residual.shape)
        for column, n in enumerate(self.summation.n):
            residual[:, column] += self.plate.bending_work(int(n), solution.bending[:, column], rim)
        return np.asarray(residual)

"""A round plate's eigenproblem in one harmonic. A plain plate has it in its own modes without a ground."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from scipy.special import zeta

from cases.results.approximation import Details
from cases.values import Array
from semi_analytic.core.measures import OnArea
from semi_analytic.core.strains import Density, Energy
from semi_analytic.core.system import Pencil
from semi_analytic.numerics.quadrature import gauss
from semi_analytic.numerics.ritz import Flexibility, Ritz
from semi_analytic.numerics.trial import distinct
from semi_analytic.plans.polar.bessel import BesselModes
from semi_analytic.plans.polar.contact import density
from semi_analytic.plans.polar.grid import Grid, Zone
from semi_analytic.plans.polar.plate import Plate
from semi_analytic.plans.polar.pressure import Series
from semi_analytic.plans.polar.radial import Radial
from semi_analytic.plans.polar.ritz import Stiffness


def stiffness(modes: BesselModes, series: Series, grid: Grid) -> tuple[Array, Array]:
    """The stiffness of plate and ground in the modes, and the pressure terms that go with each mode."""
    plate, n = modes.plate, modes.n
    bending = np.diag(modes.roots**4 / plate.softness if plate.softness else np.zeros(1))
    if not plate.has_series:
        return bending, np.zeros((series.count(n), len(bending)))
    work = density(plate, grid, series.regular(n, grid.t)).T * grid.weights @ modes(grid.r)
    pressures = Flexibility(series.flexibility(n)).pressure(work)
    return bending + work.T @ pressures, pressures


def grounded_stiffness(modes: BesselModes, margin: int) -> Array:
    """Of plate and ground, with a pressure series that goes `margin` degrees beyond the highest mode."""
    plate, zone = modes.plate, Zone(modes.plate.hole, 1.0)
    if plate.influence is None:
        return np.diag(plate.modulus * plate.radius**2 + modes.roots**4 / (plate.softness or 1.0))
    series = Series.on(plate, zone, math.ceil(max(modes.roots[-1], modes.n)) + margin, modes.n + 1)
    return stiffness(modes, series, Grid([zone], [zone.cuts(max(series.panels, modes.panels))]))[0]


def in_own_modes(plate: Plate, n: int, count: int, margin: int) -> Pencil:
    """Springs do not change those modes, so on them, and with no ground, the answer is exact."""
    modes = BesselModes(plate, n, count if plate.softness else 1)
    matrix = grounded_stiffness(modes, margin)
    details: Details = {"method": "ritz", "basis": "modes", "terms": margin, "unknowns": len(matrix)}
    system, mass = Ritz(matrix, matrix.diagonal()), plate.problem.body.mass.usual * plate.radius**2
    return Pencil(
        system,
        mass * np.eye(len(matrix)),
        system.adrift(1),
        partial(_of_modes, modes),
        details,
    )


def in_polynomials(plate: Plate, n: int, degree: int, weights: Sequence[Energy]) -> Pencil:
    """Supports are on the centre, where they feel the harmonic 0 alone."""
    radial, zone, settlement = Radial(plate, degree, bool(n)), Zone(plate.hole, 1.0), plate.problem.body.settlement()
    whole, rows = Stiffness(radial), list[Array]()
    matrix = sum(whole.parts(n), plate.modulus * radial.matrix([Energy.of_squares(Density(1.0), settlement)], n))
    if plate.influence:
        series = Series.on(plate, zone, degree + n, n + 1)
        grid = Grid([zone], [distinct(np.r_[zone.cuts(series.panels), radial.cuts(zone)], 1e-7)])
        work = (
            density(plate, grid, series.regular(n, grid.t)).T
            * grid.weights
            @ radial.rows(settlement, n, plate.radius * grid.r)
        )
        matrix += work.T @ Flexibility(series.flexibility(n)).pressure(work)
    supports = () if n else plate.problem.supports
    for unit, _ in supports:
        if isinstance(unit, OnArea):
            r, dr = gauss(
                np.unique(np.minimum(radial.pieces.breaks, unit.shape.bounds[1])), int(radial.pieces.counts.max()) + 2
            )
            rows.append(2 * math.pi * unit.first * r * dr @ radial.rows(settlement, 0, r))
        else:
            rows.append(radial.rows(settlement, 0, np.zeros(1))[0])
    system = whole.system(matrix, n, False, rows, [2 * math.pi * give for _, give in supports])
    details: Details = {"method": "ritz", "basis": "piecewise", "terms": degree, "unknowns": radial.size}
    return Pencil(system, radial.matrix(weights, n), system.adrift(2), partial(_of_polynomials, radial, n), details)


def _of_modes(modes: BesselModes, amounts: Array, z: Array) -> Array:
    radii, which = np.unique((np.abs(z) / modes.plate.radius).round(14), return_inverse=True)
    return np.asarray((modes(radii) @ amounts)[which] * np.cos(modes.n * np.angle(z)))


def _of_polynomials(radial: Radial, n: int, amounts: Array, z: Array) -> Array:
    return np.asarray(radial.series(radial.body.settlement(), amounts[:, None], np.array([n]), z)[:, 0].real)


class Receptance:
    """G(r, s) from `count` modes, and the static share of all the others. An elastic ground couples the first few."""

    def __init__(self, plate: Plate, count: int, coupled: int) -> None:
        self._modes, self._mass = BesselModes(plate, 0, count), plate.problem.body.mass.usual * plate.radius**2
        roots, self._vectors = self._modes.roots, np.eye(count)
        if plate.influence:
            high = roots[coupled:]
            beyond = high**4 / plate.softness + plate.radius**2 * plate.problem.ground_stiffness(high / plate.radius)
            # Graded downward, the matrix keeps the digits of its small eigenvalues.
            values, vectors = np.linalg.eigh(grounded_stiffness(BesselModes(plate, 0, coupled), coupled)[::-1, ::-1])
            stiffness, self._vectors[:coupled, :coupled] = np.concatenate([values, beyond]), vectors[::-1]
        else:
            stiffness = grounded_stiffness(self._modes, 0).diagonal()
        order = np.argsort(stiffness)
        self.poles, self._vectors = stiffness[order] / self._mass, self._vectors[:, order]
        self._at_centre = self._shapes(np.zeros(1))[0]
        # Far up the roots are pi apart, and the square of a mode at the centre is pi lambda.
        self._rest = plate.softness * zeta(3, roots[-1] / math.pi + 1) / (2 * math.pi**3)

    def __call__(self, s: Array) -> Array:
        return np.asarray(1 / (self.poles - s[:, None]) @ self._at_centre**2 + self._rest)

    def derivative(self, s: Array) -> Array:
        return np.asarray((self.poles - s[:, None]) ** -2.0 @ self._at_centre**2)

    def spread(self, r: Array, forces: Array, s: Array) -> Array:
        """The sum of forces[i] G(r, s[i])."""
        r = r / self._modes.plate.radius
        rest = self._rest * forces.sum() * np.exp(-((self._modes.roots[-1] * r) ** 2))
        return np.asarray(self._shapes(r) @ (self._at_centre * (forces @ (1 / (self.poles - s[:, None])))) + rest)

    def _shapes(self, r: Array) -> Array:
        return np.asarray(self._modes(r) @ self._vectors / math.sqrt(2 * math.pi * self._mass))

"""The Ritz method with the plate's vibration modes as trial functions (Bosakov 2006, chapter 3)."""

import math
from functools import cache

import numpy as np

from cases.results.approximation import Details
from cases.values import Array
from semi_analytic.endless import Derivative
from semi_analytic.round.bessel import BesselModes
from semi_analytic.round.contact import Contact, density
from semi_analytic.round.equilibrium import Equilibrium, tabulated
from semi_analytic.round.grid import Grid, Zone
from semi_analytic.round.loading import Loading
from semi_analytic.round.plate import Plate
from semi_analytic.round.pressure import Series
from semi_analytic.series.ritz import Flexibility, Ritz


def stiffness(modes: BesselModes, series: Series, grid: Grid) -> tuple[Array, Array]:
    """The stiffness of plate and ground in the modes, and the pressure terms that go with each mode."""
    plate, n = modes.plate, modes.n
    bending = np.diag(modes.roots**4 / plate.softness if plate.softness else np.zeros(1))
    if plate.ground is None:
        return bending, np.zeros((series.count(n), len(bending)))
    work = density(plate, grid, series.regular(n, grid.t)).T * grid.weights @ modes(grid.r)
    pressures = Flexibility(series.flexibility(n)).pressure(work)
    return bending + work.T @ pressures, pressures


def solve(plate: Plate, degree: int, terms: int | None = None) -> Equilibrium:
    """A flexible plate at rest. `terms` fixes the number of modes and of pressure terms in every harmonic."""
    zone, harmonics = Zone(plate.hole, 1.0), 1 if plate.axisymmetric else degree + 1
    series, loading = Series.on(plate, zone, degree, harmonics, terms), Loading(plate, degree)
    count = terms or math.ceil(degree * max(1 - plate.hole, 0.5) / 3)
    highest = harmonics + (count + 1) * math.pi / (1 - plate.hole)
    grid = Grid([zone], [zone.cuts(max(series.panels, math.ceil(highest * zone.stretch / 9)))])
    weights, regular = loading.on(grid, harmonics), np.zeros((len(grid.t), harmonics), dtype=complex)
    parts: list[tuple[BesselModes, Array]] = []
    for n in loading.excited(weights):
        modes = BesselModes(plate, n, count)
        matrix, pressures = stiffness(modes, series, grid)
        load = np.sum([own[n] @ modes(grid.r, order) for order, own in weights.items()], axis=0)
        amplitudes = Ritz(matrix).solve(load.real)[0] + 1j * Ritz(matrix).solve(load.imag)[0]
        regular[:, n] = series.regular(n, grid.t) @ (series.taper(n) * (pressures @ amplitudes))
        parts.append((modes, amplitudes / plate.softness))

    @cache
    def table(derivative: Derivative) -> Array:
        out = np.zeros_like(regular)
        for modes, amplitudes in parts:
            out[:, modes.n] = modes(grid.r, derivative) @ amplitudes
        return out

    unknowns = sum(count * (2 if modes.n else 1) for modes, _ in parts)
    size: Details = {"method": "ritz", "basis": "modes", "terms": count, "harmonics": harmonics, "unknowns": unknowns}
    return Equilibrium(loading, Contact(plate, grid, regular), tabulated(grid, table), np.zeros(2), size)

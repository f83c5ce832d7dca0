"""The Ritz method with an orthogonal pressure series in every harmonic (Bosakov 2006, chapter 3).

The trial functions are the plate's exact deflections under the loads and under each pressure term, so the plate adds
no error of its own. What remains is the mixed system: the ground's and the plate's flexibility against the pressure.
"""

import math
from typing import Protocol

import numpy as np

from cases.results.approximation import Details
from cases.values import Array
from semi_analytic.round.contact import Contact, density
from semi_analytic.round.equilibrium import Equilibrium, relieved
from semi_analytic.round.green import Bending
from semi_analytic.round.grid import Grid, Zone
from semi_analytic.round.loading import Loading
from semi_analytic.round.plate import Plate
from semi_analytic.round.pressure import Series
from semi_analytic.zhemochkin.mixed import MixedSystem


class Terms(Protocol):
    """A pressure series on one zone of contact, or on several."""

    harmonics: int

    def count(self, n: int) -> int: ...

    def regular(self, n: int, t: Array) -> Array: ...

    def taper(self, n: int, share: float = 1.0) -> Array: ...

    def flexibility(self, n: int) -> Array: ...


def harmonic_count(plate: Plate, degree: int) -> int:
    """How many harmonics the pressure has: enough for the wave number `degree` under the outermost load."""
    if plate.axisymmetric:
        return 1
    if not (plate.softness and plate.ground):
        return 2
    return 1 + min(degree, math.ceil(degree * (plate.reach[1] + 0.1)) + 6)


def solve(plate: Plate, degree: int, terms: int | None = None) -> Equilibrium:
    """With the whole base in contact."""
    series = Series.on(plate, Zone(plate.hole, 1.0), degree, harmonic_count(plate, degree), terms)
    return on_grid(Loading(plate, degree), Grid([series.zone], [series.zone.cuts(series.panels)]), series)


def on_grid(loading: Loading, grid: Grid, series: Terms) -> Equilibrium:
    plate, harmonics = loading.plate, series.harmonics
    bending, weights = Bending(plate, grid, harmonics), loading.on(grid, harmonics)
    regular, halved = np.zeros((2, len(grid.t), harmonics), dtype=complex)
    amplitudes = np.zeros((4, harmonics, len(grid.t)), dtype=complex)
    motion, unknowns = np.zeros(2, dtype=complex), 0
    for n in loading.excited(weights) if plate.ground else []:
        terms = series.regular(n, grid.t)
        densities = density(plate, grid, terms)
        responses, forces = bending.amplitudes(n, densities), densities.T * grid.weights
        values = {order: bending.values(n, responses, order) for order in {(0, 0), *weights}}
        flexibility = series.flexibility(n) + plate.softness * forces @ values[0, 0]
        sag = np.sum([own[n] @ values[order] for order, own in weights.items()], axis=0)
        rigid = grid.r[:, None] ** np.full(int(plate.floats(n)), n)
        resultant = loading.moments[n : n + rigid.shape[1], 0]
        pressure, shift = MixedSystem(flexibility, forces @ rigid, plate.softness * sag, resultant).solve()
        amplitudes[:, n] = responses @ pressure.real + 1j * (responses @ pressure.imag)
        regular[:, n], motion[n : n + len(shift)] = terms @ (pressure * series.taper(n)), shift
        halved[:, n] = terms @ (pressure * series.taper(n, 0.5))
        unknowns += (len(pressure) + len(shift)) * (2 if n else 1)
    size: Details = {"method": "ritz", "terms": series.count(0), "harmonics": harmonics, "unknowns": unknowns}
    return Equilibrium(
        loading,
        Contact(plate, grid, regular, halved=halved if plate.softness else None),
        relieved(loading, grid, amplitudes),
        motion,
        size,
    )

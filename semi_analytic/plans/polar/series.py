"""The Ritz method with an orthogonal pressure series in every harmonic (Bosakov 2006, chapter 3).

The trial functions are the plate's deflections under the loads and under each pressure term, which are exact for a
plain plate. What remains is the mixed system: the ground's and the plate's flexibility against the pressure.
"""

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from cases.results.approximation import Details
from cases.values import Array
from semi_analytic.numerics.mixed import MixedSystem
from semi_analytic.numerics.trial import distinct
from semi_analytic.plans.polar.contact import Contact, density
from semi_analytic.plans.polar.flexure import Exact, Flexure
from semi_analytic.plans.polar.grid import Grid, Zone
from semi_analytic.plans.polar.loading import Loading
from semi_analytic.plans.polar.plate import Plate
from semi_analytic.plans.polar.pressure import Series
from semi_analytic.plans.polar.radial import Radial
from semi_analytic.plans.polar.ritz import ByRitz
from semi_analytic.plans.polar.state import RoundAtRest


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
    if not (plate.softness and plate.has_series):
        return 2
    return 1 + min(degree, math.ceil(degree * (plate.reach[1] + 0.1)) + 6)


def solve(plate: Plate, degree: int, terms: int | None = None) -> RoundAtRest:
    """With the whole base in contact."""
    series = Series.on(plate, Zone(plate.hole, 1.0), degree, harmonic_count(plate, degree), terms)
    return with_series(flexure_on(plate, degree, [series.zone], [series.panels], series.harmonics), series)


def flexure_on(plate: Plate, degree: int, zones: Sequence[Zone], panels: Sequence[int], harmonics: int) -> Flexure:
    """With a grid of at least so many panels in each zone."""
    cuts, ends = [zone.cuts(count) for zone, count in zip(zones, panels)], tuple(zone.high for zone in zones[:-1])
    if plate.exact:
        return Exact(Loading(plate, degree, ends), Grid(zones, cuts), harmonics)
    radial = Radial(plate, degree, not plate.axisymmetric, ends)
    return ByRitz(
        radial, degree, Grid(zones, [distinct(np.r_[own, radial.cuts(zone)], 1e-7) for zone, own in zip(zones, cuts)])
    )


def with_series(flexure: Flexure, series: Terms) -> RoundAtRest:
    plate, grid, harmonics = flexure.loading.plate, flexure.grid, series.harmonics
    regular, halved = np.zeros((2, len(grid.t), harmonics), dtype=complex)
    amounts, motion, sizes = {}, np.zeros(2, dtype=complex), [0]
    for n in flexure.excited(harmonics) if plate.has_series else []:
        terms = series.regular(n, grid.t)
        densities = density(plate, grid, terms)
        responses, forces = flexure.responses(n, densities), densities.T * grid.weights
        rigid = grid.r[:, None] ** np.full(int(plate.floats(n)), n)
        resultant = flexure.loading.moments[n : n + rigid.shape[1], 0]
        flexibility = series.flexibility(n) + forces @ responses.settlements
        pressure, shift = MixedSystem(flexibility, forces @ rigid, responses.sags, resultant).solve()
        amounts[n] = responses.amounts @ pressure.real + 1j * (responses.amounts @ pressure.imag)
        regular[:, n], motion[n : n + len(shift)] = terms @ (pressure * series.taper(n)), shift
        halved[:, n] = terms @ (pressure * series.taper(n, 0.5))
        sizes += [len(pressure) + len(shift)] * (2 if n else 1)
    size: Details = {
        "method": "ritz",
        "terms": series.count(0),
        "harmonics": harmonics,
        "unknowns": sum(sizes) + flexure.size,
    }
    contact = Contact(plate, grid, regular, halved=halved if plate.softness else None)
    return RoundAtRest(contact, flexure.bent(amounts), motion, {**size, "solved_unknowns": max(*sizes, flexure.size)})

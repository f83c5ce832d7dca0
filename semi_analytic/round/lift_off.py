"""Lift-off under axisymmetric loads, to the full accuracy of the pressure series.

Zhemochkin's cells find the zones of contact. Each zone then gets its own series, and Newton's method moves its ends
until the pressure there has no inverse square root, or on springs is zero.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
from scipy.linalg import block_diag
from scipy.special import ellipkm1

from cases.values import Array
from semi_analytic.round import series
from semi_analytic.round.contact import density
from semi_analytic.round.equilibrium import Equilibrium
from semi_analytic.round.grid import Grid, Zone
from semi_analytic.round.links import CellContact, Links, polar_cells
from semi_analytic.round.loading import Loading
from semi_analytic.round.plate import Plate
from semi_analytic.round.pressure import Series, layer_harmonics

_MOST_RINGS = 160
_MOST_STEPS = 20
_SETTLED = 1e-7
"""Of a zone's width. Newton's next step after one this short is lost in round-off."""


def by_cells(plate: Plate, finenesses: Iterable[int]) -> Iterator[Equilibrium]:
    """Under any loads."""
    contact = None
    for fineness in finenesses:
        found = Links(plate, polar_cells(plate, fineness)).tensionless(contact)
        assert isinstance(found.contact, CellContact)
        contact = found.contact
        yield found


def by_zones(plate: Plate, degrees: Iterable[int], terms: int | None = None) -> Iterator[Equilibrium]:
    """Where a zone is so narrow that it vanishes under Newton's method, the cells' own answer stands."""
    degrees = list(degrees)
    rings = [min(2 * degree, max(_MOST_RINGS, degree)) for degree in degrees]
    for degree, rough in zip(degrees, by_cells(plate, rings)):
        assert isinstance(rough.contact, CellContact)
        yield _settled(plate, *_zones(rough.contact), degree, terms) or rough


def _zones(contact: CellContact) -> tuple[Array, bool]:
    """The radii at which contact begins or ends, and whether the innermost zone touches."""
    cells, closure = contact.cells, contact.closure[:, 0]
    changes = np.flatnonzero(np.diff(closure > 0))
    shares = closure[changes] / (closure[changes] - closure[changes + 1])
    return cells.zone.radius(cells.t[changes] + shares / cells.rings), bool(closure[0] > 0)


def _settled(plate: Plate, ends: Array, touches: bool, degree: int, terms: int | None) -> Equilibrium | None:
    if not (touches or len(ends)):
        return None
    solution, misfit = _on_ends(plate, ends, touches, degree, terms)
    for _ in range(_MOST_STEPS if len(ends) else 0):
        widths = np.diff(np.r_[plate.hole, ends, 1.0])
        room = np.minimum(widths[:-1], widths[1:])
        if room.min() < 1e-9:
            return None
        shifted = [_on_ends(plate, ends + shift, touches, degree, terms)[1] for shift in np.diag(1e-5 * room)]
        step = np.linalg.lstsq((np.array(shifted) - misfit).T / 1e-5, -misfit)[0]
        ends = ends + room * step / max(1.0, np.abs(step).max() / 0.45)
        solution, misfit = _on_ends(plate, ends, touches, degree, terms)
        if np.abs(step).max() < _SETTLED:
            return solution
    return None if len(ends) else solution


def _on_ends(plate: Plate, ends: Array, touches: bool, degree: int, terms: int | None) -> tuple[Equilibrium, Array]:
    """The bilateral solution on these zones, and the regular part of its pressure at their free ends."""
    zones = [Zone(float(low), float(high)) for low, high in pairwise([plate.hole, *ends, 1.0])]
    touching = range(0 if touches else 1, len(zones), 2)
    several = _Several(plate, zones, {i: Series.on(plate, zones[i], degree, 1, terms) for i in touching})
    solution = series.on_grid(Loading(plate, degree, tuple(ends)), several.grid, several)
    inside = np.array([i + (1e-14 if i in touching else -1e-14) for i in range(1, len(zones))])
    misfit = several.grid.interpolation(inside) @ solution.contact.regular[:, 0].real
    area = sum(zones[i].high ** 2 - zones[i].low ** 2 for i in touching)
    size = {**solution.size, "zones": len(touching)}
    return replace(solution, contact_fraction=area / (1 - plate.hole**2), lifts=True, size=size), misfit


class _Several:
    """The series of all the zones that touch, as one."""

    harmonics = 1

    def __init__(self, plate: Plate, zones: list[Zone], parts: dict[int, Series]) -> None:
        self._plate, self._parts = plate, parts
        panels = [parts[i].panels + 2 if i in parts else 5 for i in range(len(zones))]
        self.grid = Grid(zones, [zone.cuts(count) for zone, count in zip(zones, panels)])

    def count(self, n: int) -> int:
        return sum(part.count(n) for part in self._parts.values())

    def taper(self, n: int) -> Array:
        return np.concatenate([part.taper(n) for part in self._parts.values()])

    def regular(self, n: int, t: Array) -> Array:
        home = self.grid.zone_of(t)[:, None]
        return np.hstack([(home == i) * part.regular(n, np.clip(t - i, 0, 1)) for i, part in self._parts.items()])

    def flexibility(self, n: int) -> Array:
        plate, grid = self._plate, self.grid
        matrix = np.asarray(block_diag(*(part.flexibility(n) for part in self._parts.values())))
        if plate.influence is None:
            return matrix
        forces, home = density(plate, grid, self.regular(n, grid.t)) * grid.weights[:, None], grid.zone_of(grid.t)
        for i, j in combinations(self._parts, 2):
            r, s = grid.r[home == i, None], grid.r[home == j]
            kernel = (
                4 * ellipkm1(((r - s) / (r + s)) ** 2) / (math.pi * plate.influence.modulus * plate.radius * (r + s))
            )
            if math.isfinite(plate.influence.smoothness):
                kernel += layer_harmonics(plate, r[:, 0], s, 1)[0]
            coupling = forces[home == i].T @ kernel @ forces[home == j]
            matrix += coupling + coupling.T
        return matrix

"""Lift-off of a round plate.

Zhemochkin's cells find the zones of contact. Under axisymmetric loads each zone then gets its own pressure series, and
Newton's method moves its ends until the pressure there has no inverse square root, or on springs is zero.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
from scipy.linalg import block_diag
from scipy.special import ellipkm1

from cases.values import Array, CaseError
from semi_analytic.accuracy import term_counts
from semi_analytic.round import series
from semi_analytic.round.cells import PolarCells
from semi_analytic.round.contact import Contact, density
from semi_analytic.round.equilibrium import Equilibrium
from semi_analytic.round.grid import Grid, Zone
from semi_analytic.round.links import CellContact, Links, polar_cells
from semi_analytic.round.loading import Loading
from semi_analytic.round.plate import Plate
from semi_analytic.round.pressure import Series, layer_harmonics

_MOST_RINGS = 120
_MOST_STEPS = 20
_SETTLED = 1e-7
"""Of a zone's width. Newton's next step after one this short is lost in round-off."""


def levels(plate: Plate, degrees: Sequence[int]) -> Iterator[Equilibrium]:
    """By series wherever they can serve: under axisymmetric loads, or when the whole base turns out to press."""
    if plate.axisymmetric:
        return by_zones(plate, degrees)
    if _presses(series.solve(plate, degrees[2]).contact):
        return (replace(series.solve(plate, degree), lifts=True) for degree in degrees)
    return by_cells(plate)


def by_cells(plate: Plate) -> Iterator[Equilibrium]:
    """Under any loads."""
    contact = None
    for fineness in term_counts(min(8 + plate.wave_number / 2, 18), 400 if plate.axisymmetric else 150):
        cells = polar_cells(plate, fineness)
        if _surrounds(plate, cells):
            found = Links(plate, cells).tensionless(contact)
            assert isinstance(found.contact, CellContact)
            contact = found.contact
            yield found
    if not contact:
        raise CaseError(
            "loads: their resultant is so near the edge that the plate all but overturns, and the contact is too small"
            " to resolve; move it inward"
        )


def _surrounds(plate: Plate, cells: PolarCells) -> bool:
    """Whether the links can balance the loads without tension."""
    if plate.axisymmetric or plate.edge != "free":
        return True
    force, moment = Loading(plate, 4).moments[:2, 0]
    return bool(abs(moment) < 2 * force.real * cells.r[-1] * math.cos(math.pi / cells.sectors))


def by_zones(plate: Plate, degrees: Sequence[int]) -> Iterator[Equilibrium]:
    """Where a zone is so narrow that it vanishes under Newton's method, the cells' own answer stands."""
    contact, known = None, np.zeros(0)
    for degree in degrees:
        rings = min(2 * degree, _MOST_RINGS)
        if contact is None or rings != contact.cells.rings:
            rough = Links(plate, PolarCells(Zone(plate.hole, 1.0), rings, 1)).tensionless(contact)
        assert isinstance(rough.contact, CellContact)
        contact = rough.contact
        ends, touches = _zones(contact)
        found = _settled(plate, known if len(known) == len(ends) else ends, touches, degree)
        known = np.array([zone.high for zone in found.contact.grid.zones[:-1]] if found else [])
        yield found or rough


def _presses(contact: Contact) -> bool:
    count = contact.regular.shape[1]
    return bool(np.fft.ifft(contact.regular, 8 * count + 256).real.min() > 0)


def _zones(contact: CellContact) -> tuple[Array, bool]:
    """The radii at which contact begins or ends, and whether the innermost zone touches."""
    cells, closure = contact.cells, contact.closure[:, 0]
    changes = np.flatnonzero(np.diff(closure > 0))
    shares = closure[changes] / (closure[changes] - closure[changes + 1])
    return cells.zone.radius(cells.t[changes] + shares / cells.rings), bool(closure[0] > 0)


def _settled(plate: Plate, ends: Array, touches: bool, degree: int) -> Equilibrium | None:
    if not (touches or len(ends)):
        return None
    solution, misfit = _on_ends(plate, ends, touches, degree)
    step = np.ones(len(ends))
    for _ in range(_MOST_STEPS if len(ends) else 0):
        widths = np.diff(np.r_[plate.hole, ends, 1.0])
        room = np.minimum(widths[:-1], widths[1:])
        if room.min() < 1e-7:
            return None
        if np.abs(step).max() > 1e-2:
            shifted = [_on_ends(plate, ends + shift, touches, degree)[1] for shift in np.diag(1e-5 * room)]
            jacobian = (np.array(shifted) - misfit).T / 1e-5
        step = np.linalg.lstsq(jacobian, -misfit)[0]
        ends = ends + room * step / max(1.0, np.abs(step).max() / 0.45)
        solution, misfit = _on_ends(plate, ends, touches, degree)
        if np.abs(step).max() < _SETTLED:
            return solution
    return None if len(ends) else solution


def _on_ends(plate: Plate, ends: Array, touches: bool, degree: int) -> tuple[Equilibrium, Array]:
    """The bilateral solution on these zones, and the regular part of its pressure at their free ends."""
    zones = [Zone(float(low), float(high)) for low, high in pairwise([plate.hole, *ends, 1.0])]
    touching = range(0 if touches else 1, len(zones), 2)
    several = _Several(plate, zones, {i: Series.on(plate, zones[i], degree, 1) for i in touching})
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

    def taper(self, n: int, share: float = 1.0) -> Array:
        return np.concatenate([part.taper(n, share) for part in self._parts.values()])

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

"""Zhemochkin's method for round plates (Bosakov, Genfoud and Shutov 2002), with or without lift-off.

Each cell carries a uniform pressure, and plate and ground settle alike at its link: their (1) and (2). A turn by one
sector changes nothing, so with the whole base in contact the system splits into one for each harmonic.
"""

import math
from dataclasses import dataclass

import numpy as np

from cases.grounds import Winkler
from cases.refinement import require_memory
from cases.values import Array
from semi_analytic.round.cells import PolarCells
from semi_analytic.round.contact import Contact
from semi_analytic.round.equilibrium import Equilibrium, relieved
from semi_analytic.round.green import Bending
from semi_analytic.round.grid import Zone
from semi_analytic.round.loading import Loading
from semi_analytic.round.plate import Plate
from semi_analytic.spacing import ground_stiffness
from semi_analytic.zhemochkin import ground
from semi_analytic.zhemochkin.mixed import MixedSystem

_CLOSURE = 3.0
"""A cell's pressure is weighed against its neighbour's gap by the ground's stiffness at this wave number, per width of
the cell. On Hertz's problem that places the end of contact with no bias, to a tenth of a cell."""


def polar_cells(plate: Plate, fineness: int) -> PolarCells:
    """A disc has `fineness` rings, and a narrow ring fewer."""
    rings = math.ceil(fineness * max(Zone(plate.hole, 1.0).stretch / (math.pi / 2), 0.5) - 1e-9)
    return PolarCells(Zone(plate.hole, 1.0), rings, 1 if plate.axisymmetric else 4 * math.ceil(0.75 * fineness))


@dataclass(frozen=True)
class CellContact(Contact):
    """`closure` is positive on the cells that touch, and passes through zero where the plate leaves the ground."""

    cells: PolarCells
    pressures: Array
    closure: Array

    def touches(self, z: Array) -> Array:
        return self.cells.interpolated(self.closure, self.cells.zone.locate(np.abs(z)), np.angle(z), 1) > 0

    def _summed(self, t: Array, z: Array) -> Array:
        cells = self.cells
        regular = self.pressures * (np.diff(cells.circles) * cells.rings / cells.edge_bias())[:, None]
        return np.asarray(cells.interpolated(regular, t, np.angle(z)) * self.touches(z))


class Links:
    """The mixed system of a plate on its cells."""

    def __init__(self, plate: Plate, cells: PolarCells) -> None:
        self.plate, self.cells = plate, cells
        self._loading = Loading(plate, max(cells.sectors // 2, 2 * cells.rings))
        self._bending = Bending(plate, cells.grid, cells.sectors // 2 + 1)
        self._flexibility, self._sag = _ground_flexibility(plate, cells), np.zeros(cells.links.shape)
        if plate.softness:
            self._flexibility += plate.softness * _plate_flexibility(self._bending, cells)
            rows = np.array_split(cells.links, 1 + cells.links.size // 1000)
            sag = np.concatenate([self._loading.deflection(z.ravel(), (0, 0)).real for z in rows])
            self._sag += plate.softness * sag.reshape(self._sag.shape)

    def bilateral(self) -> Equilibrium:
        cells, plate = self.cells, self.plate
        spectra, sags = np.fft.rfft(self._flexibility).real, np.fft.rfft(self._sag)
        forces, motion = np.zeros_like(sags), np.zeros(2, dtype=complex)
        for n in range(sags.shape[1]):
            powers = np.full(int(plate.floats(n)), n)
            resultant = (2 - n) * math.pi * self._loading.moments[powers, 0]
            rigid, arms = cells.r[:, None] ** powers, cells.arms[:, None] ** powers
            forces[:, n], shift = MixedSystem(spectra[:, :, n], rigid, sags[:, n], resultant, arms).solve()
            motion[powers] = shift * (1 + n) / cells.sectors
        return self._equilibrium(np.fft.irfft(forces, cells.sectors), motion, np.ones(self._sag.shape), lifts=False)

    def tensionless(self, coarser: CellContact | None = None) -> Equilibrium:
        """The zone of contact on `coarser` cells is the first guess."""
        cells, shape = self.cells, self._sag.shape
        require_memory(5 * self._sag.size**2)
        turn = np.arange(cells.sectors)
        matrix = self._flexibility[:, :, turn - turn[:, None]].transpose(0, 2, 1, 3).reshape(self._sag.size, -1)
        count = min(cells.sectors, 3) if self.plate.floats(0) else 0
        rigid, arms = (
            np.column_stack([np.ones(z.size), z.real.ravel(), -z.imag.ravel()])[:, :count]
            for z in (cells.links, np.outer(cells.arms, np.exp(1j * cells.angles)))
        )
        force, moment = math.pi * np.append(self._loading.moments[:2, 0], 0)[:2]
        resultant = np.array([2 * force.real, moment.real, moment.imag])[:count]
        system = MixedSystem(matrix, rigid, self._sag.ravel(), resultant, arms)
        forces, shift = system.lift_off(coarser.touches(cells.links.ravel()) if coarser else None)
        gaps, forces = system.gaps(forces, shift).reshape(shape), forces.reshape(shape)
        a = self.plate.radius
        springs = ground_stiffness(self.plate.ground, _CLOSURE / (a * np.diff(cells.circles))) * a**2 * cells.areas
        closure = np.where(forces > 0, forces / springs[:, None], -np.abs(gaps))
        shift = np.append(shift, np.zeros(3))
        return self._equilibrium(forces, np.array([shift[0], complex(*shift[1:3])]), closure, lifts=True)

    def _equilibrium(self, forces: Array, motion: Array, closure: Array, *, lifts: bool) -> Equilibrium:
        plate, cells, grid = self.plate, self.cells, self.cells.grid
        pressures = forces / cells.areas[:, None]
        harmonics = cells.at_nodes(cells.harmonics(pressures))
        regular = harmonics * (grid.slope(grid.t)[:, None] if plate.influence else 1)
        contact = CellContact(plate, grid, regular, cells, pressures, closure)
        density = contact.density
        amplitudes = np.stack(
            [self._bending.amplitudes(n, own[:, None])[:, :, 0] for n, own in enumerate(density.T)], 1
        )
        size = {"method": "zhemochkin", "rings": cells.rings, "sectors": cells.sectors, "unknowns": forces.size}
        fraction = _share_in_contact(contact) if lifts else 1.0
        deflection = relieved(self._loading, grid, amplitudes)
        return Equilibrium(self._loading, contact, deflection, motion, size, fraction, lifts)


def _ground_flexibility(plate: Plate, cells: PolarCells) -> Array:
    """At each ring's first link, under a unit force on each cell: axes (link, ring, sector)."""
    out = np.zeros((cells.rings, cells.rings, cells.sectors))
    if isinstance(plate.ground, Winkler):
        out[:, :, 0] = np.diag(1 / (plate.ground.modulus * plate.radius**2 * cells.areas))
        return out
    assert plate.influence
    outlines = plate.radius * cells.outlines()[:, : cells.sectors // 2 + 1]
    half = ground.flexibility(plate.influence, plate.radius * cells.r + 0j, np.concatenate(outlines))
    turn = np.arange(cells.sectors)
    return half.reshape(cells.rings, cells.rings, -1)[:, :, np.minimum(turn, cells.sectors - turn)]


def _plate_flexibility(bending: Bending, cells: PolarCells) -> Array:
    """Likewise, for unit rigidity."""
    grid = cells.grid
    density = cells.at_nodes(np.diag(1 / cells.areas)) * grid.jacobian(grid.t)[:, None]
    shares, at_links = cells.harmonics(np.eye(cells.sectors)[0]).real, grid.interpolation(cells.t)
    tables = [at_links @ bending.values(n, bending.amplitudes(n, density)) for n in range(len(shares))]
    return np.stack(tables, axis=-1) * shares @ np.cos(np.outer(np.arange(len(shares)), cells.angles))


def _share_in_contact(contact: CellContact) -> float:
    """Along many rays, the area over which the closure, linear between the links, is positive."""
    cells = contact.cells
    t = np.r_[0.0, cells.t, 1.0][:, None]
    rays = np.linspace(0, 2 * math.pi, 16 * cells.sectors, endpoint=False)
    closure = cells.interpolated(contact.closure, *np.broadcast_arrays(t, rays), 1)
    inner, outer = closure[:-1], closure[1:]
    crossing = t[:-1] + np.diff(t, axis=0) * np.abs(inner) / (np.abs(inner) + np.abs(outer) + np.finfo(float).tiny)
    low, middle, high = (cells.zone.radius(where) ** 2 for where in (t[:-1], crossing, t[1:]))
    covered = ((inner > 0) * (middle - low) + (outer > 0) * (high - middle)).sum(axis=0).mean()
    return min(float(covered) / (1 - cells.zone.low**2), 1.0)

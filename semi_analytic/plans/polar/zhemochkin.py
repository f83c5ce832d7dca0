"""Zhemochkin's method for round plates (Bosakov, Genfoud and Shutov 2002), with or without lift-off.

Each link's force presses evenly on its cell, and plate and ground settle alike at the link: their (1) and (2).
A turn by one sector changes nothing, so with the whole base in contact the system splits into one for each harmonic.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter

from cases.results.approximation import Details, require_memory
from cases.values import Array
from semi_analytic.numerics.mixed import MixedSystem
from semi_analytic.plans.polar import cell_flexibility
from semi_analytic.plans.polar.cells import PolarCells
from semi_analytic.plans.polar.contact import Contact, density
from semi_analytic.plans.polar.flexure import Bent, Exact, Flexure
from semi_analytic.plans.polar.gaps import opened, turned
from semi_analytic.plans.polar.grid import Zone
from semi_analytic.plans.polar.loading import Loading
from semi_analytic.plans.polar.plate import Plate
from semi_analytic.plans.polar.radial import Radial
from semi_analytic.plans.polar.ritz import ByRitz
from semi_analytic.plans.polar.state import RoundAtRest

_MOST_DENSE = 2500
_CLOSURE = 3.0
"""A cell's pressure is weighed against its neighbour's gap by the ground's stiffness at this wave number, per width of
the cell. On Hertz's problem that places the end of contact with no bias, to a tenth of a cell."""


def polar_cells(plate: Plate, fineness: int) -> PolarCells:
    """A disc has `fineness` rings, and a narrow ring fewer."""
    rings = math.ceil(fineness * max(Zone(plate.hole, 1.0).stretch / (math.pi / 2), 0.5) - 1e-9)
    return PolarCells(Zone(plate.hole, 1.0), max(rings, 2), 1 if plate.axisymmetric else 4 * math.ceil(0.75 * fineness))


@dataclass(frozen=True)
class CellContact(Contact):
    """`closure` is positive on the cells that touch, and passes through zero where the plate leaves the ground."""

    cells: PolarCells
    pressures: Array
    closure: Array

    def touches(self, z: Array) -> Array:
        return self.cells.interpolated(self.closure, self.cells.zone.locate(np.abs(z)), np.angle(z), order=1) > 0

    def _summed(self, t: Array, z: Array) -> Array:
        cells = self.cells
        regular = self.pressures * (np.diff(cells.circles) * cells.rings / cells.edge_bias())[:, None]
        return np.asarray(cells.interpolated(regular, t, np.angle(z)) * self.touches(z))


class Links:
    """The mixed system of a plate on its cells. Its flexibility has the axes (link's ring, ring, sectors between)."""

    def __init__(self, plate: Plate, cells: PolarCells) -> None:
        require_memory(cells.rings**2 * (4 * cells.sectors + 200))
        self.plate, self.cells = plate, cells
        degree = max(cells.sectors // 2, 2 * cells.rings)
        if plate.exact:
            self._flexure: Flexure = Exact(Loading(plate, degree), cells.grid, cells.sectors // 2 + 1)
        else:
            self._flexure = ByRitz(Radial(plate, min(degree, 60), cells.sectors > 1), degree // 2 + 1, cells.grid)
        self._loading = self._flexure.loading
        self._flexibility, self._sag = _ground_flexibility(plate, cells), np.zeros(cells.links.shape)
        if plate.softness:
            flexibility, sag = _plate_flexibility(self._flexure, cells)
            self._flexibility += flexibility
            self._sag += sag
        self._spectra = np.fft.rfft(self._flexibility).real.transpose(2, 0, 1).copy()

    def bilateral(self) -> RoundAtRest:
        return self._equilibrium(*self._with_gaps(0.0), np.ones(self._sag.shape), lifts=False)

    def tensionless(self, coarser: CellContact | None = None) -> RoundAtRest:
        """Starts from the contact on `coarser` cells."""
        cells, a = self.cells, self.plate.radius
        touching = coarser.touches(cells.links.ravel()).reshape(cells.links.shape) if coarser else cells.links != 0
        many = coarser and np.count_nonzero(touching) > _MOST_DENSE
        forces, motion, gaps = self._by_gaps(touching) if many else self._by_forces(touching)
        springs = self.plate.problem.ground_stiffness(_CLOSURE / (a * np.diff(cells.circles))) * a**2 * cells.areas
        closure = np.where(forces > 0, forces / springs[:, None], -np.abs(gaps))
        return self._equilibrium(forces, motion, closure, lifts=True)

    def _harmonic(self, n: int, sag: Array) -> MixedSystem:
        powers = np.full(int(self.plate.floats(n)), n)
        resultant = (2 - n) * math.pi * self._loading.moments[powers, 0]
        return MixedSystem(self._spectra[n], self.cells.r[:, None] ** powers, sag, resultant)

    def _with_gaps(self, gaps: Array | float) -> tuple[Array, Array]:
        """The forces and the rigid motion that leave these gaps."""
        sags = np.fft.rfft(self._sag + gaps)
        forces, motion = np.zeros_like(sags), np.zeros(2, dtype=complex)
        for n, sag in enumerate(sags.T):
            forces[:, n], shift = self._harmonic(n, sag).solve()
            motion[[n] * len(shift)] = shift * (1 + n) / self.cells.sectors
        return np.fft.irfft(forces, self.cells.sectors), motion

    def _by_gaps(self, touching: Array) -> tuple[Array, Array, Array]:
        stiffness = np.array([self._harmonic(n, self.cells.r).stiffness() for n in range(len(self._spectra))])
        gaps = opened(self._spectra, stiffness, self._with_gaps(0.0)[0], touching)
        forces, motion = self._with_gaps(gaps)
        return forces * (gaps == 0), motion, gaps

    def _by_forces(self, touching: Array) -> tuple[Array, Array, Array]:
        """Only the cells in and around the contact take part, until another is found to sink in."""
        links = self.cells.links
        count = min(self.cells.sectors, self.plate.floats(0) + 2 * self.plate.floats(1))
        rigid = np.stack([np.ones(links.shape), links.real, -links.imag], axis=-1)[..., :count]
        force, moment = math.pi * np.append(self._loading.moments[:2, 0], 0)[:2]
        resultant = np.array([2 * force.real, moment.real, moment.imag])[:count]
        near = _around(touching) | ~touching.any()
        while True:
            ring, sector = np.nonzero(near)
            require_memory(5 * len(ring) ** 2)
            matrix = np.array([self._flexibility[i, ring, sector - j] for i, j in zip(ring, sector)])
            forces = np.zeros(near.shape)
            forces[near], shift = MixedSystem(matrix, rigid[near], self._sag[near], resultant).lift_off(touching[near])
            gaps, touching = turned(self._spectra, forces) - rigid @ shift - self._sag, forces > 0
            if not (sinks := (gaps < 0) & ~near).any():
                shift = np.append(shift, np.zeros(3))
                return forces, np.array([shift[0], complex(*shift[1:3])]), gaps
            near |= _around(sinks)

    def _equilibrium(self, forces: Array, motion: Array, closure: Array, *, lifts: bool) -> RoundAtRest:
        plate, cells, grid = self.plate, self.cells, self.cells.grid
        harmonics, at_links = cells.harmonics(forces).T, cells.link_density()
        spread = np.array([cells.cell_density(n) @ own for n, own in enumerate(harmonics)]).T
        regular = spread / density(plate, grid, np.ones((len(grid.t), 1)))
        contact = CellContact(plate, grid, regular, cells, forces / cells.areas[:, None], closure)

        def bent(columns: Array) -> Bent:
            parts = (
                self._flexure.responses(n, np.column_stack([own.real, own.imag])).amounts
                for n, own in enumerate(columns.T)
            )
            return self._flexure.bent({n: part @ [1, 1j] for n, part in enumerate(parts)})

        size: Details = {
            "method": "zhemochkin",
            "rings": cells.rings,
            "sectors": cells.sectors,
            "unknowns": forces.size,
            "solved_unknowns": int(np.count_nonzero(forces)) if lifts else cells.rings,
        }
        # Moments and shears come from the forces spread over their cells.
        state = RoundAtRest(contact, bent(at_links @ harmonics.T), motion, size, bent(spread))
        state.touching = _share_in_contact(contact) if lifts else None
        return state


def _ground_flexibility(plate: Plate, cells: PolarCells) -> Array:
    """At each ring's first link, under a unit force on each cell: axes (link, ring, sector)."""
    out = np.zeros((cells.rings, cells.rings, cells.sectors))
    if plate.modulus:
        out[:, :, 0] = np.diag(1 / (plate.modulus * plate.radius**2 * cells.areas))
        return out
    assert plate.influence
    outlines, links = (plate.radius * z for z in cells.outlines())
    under = cell_flexibility.Flexibility(plate.influence, 2.2 * plate.radius)
    half = np.array([under(link[None], outlines[:, : cells.sectors // 2 + 1]) for link in links])
    turn = np.arange(cells.sectors)
    return half[:, :, np.minimum(turn, cells.sectors - turn)]


def _plate_flexibility(flexure: Flexure, cells: PolarCells) -> tuple[Array, Array]:
    """Likewise for forces at the links, W of (6); and the links' sag under the loads."""
    n, forces, plate = np.arange(cells.sectors // 2 + 1), cells.link_density(), flexure.loading.plate
    at_links, loaded = cells.grid.interpolation(cells.t), plate.problem.body.settlement()
    tables, bent = (
        np.stack([at_links @ flexure.responses(k, forces).settlements for k in range(len(n))], axis=-1),
        flexure.bent({}),
    )
    shares = cells.harmonics(np.eye(cells.sectors)[0]).real
    parts = np.array_split(plate.radius * cells.links.ravel(), 1 + cells.links.size // 1000)
    sags = [bent(loaded, z) + (bent.motion[0] + bent.motion[1] * z / plate.radius).real for z in parts]
    return tables * shares @ np.cos(np.outer(n, cells.angles)), np.concatenate(sags).reshape(cells.links.shape)


def _around(marked: Array) -> Array:
    return np.asarray(maximum_filter(marked, size=5, mode=("nearest", "wrap")))


def _share_in_contact(contact: CellContact) -> float:
    """Along many rays, the area over which the closure, linear between the links, is positive."""
    cells = contact.cells
    t = np.r_[0.0, cells.t, 1.0][:, None]
    rays = np.linspace(0, 2 * math.pi, 16 * cells.sectors, endpoint=False)
    closure = cells.interpolated(contact.closure, *np.broadcast_arrays(t, rays), order=1)
    inner, outer = closure[:-1], closure[1:]
    crossing = t[:-1] + np.diff(t, axis=0) * np.abs(inner) / (np.abs(inner) + np.abs(outer) + np.finfo(float).tiny)
    low, middle, high = (cells.zone.radius(where) ** 2 for where in (t[:-1], crossing, t[1:]))
    covered = ((inner > 0) * (middle - low) + (outer > 0) * (high - middle)).sum(axis=0).mean()
    return min(float(covered) / (1 - cells.zone.low**2), 1.0)

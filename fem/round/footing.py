"""A round plate joined to its ground by the contact pressure p, which is the constraint's multiplier:

    B w + F' p = f,    C p - F w = g,

with B the bending stiffness, C the ground's compliance, and g the work of each pressure on any gap between the two.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import linalg, sparse

from cases.results.approximation import Details
from cases.values import Array
from fem.line.axis import Axis, quadrature
from fem.line.elements import LineC0
from fem.round.beds import Bed
from fem.round.plate import Plate, joined, solved


@dataclass(frozen=True)
class Pressures:
    """Functions of the radius that span the contact pressure, and are polynomials between the knots.

    Attributes:
        at: from radii to the functions' values, one row a radius.
        on_axis: the functions that serve the harmonic 0 alone.
    """

    knots: Array
    at: Callable[[Array], Any]
    on_axis: tuple[int, ...] = ()


def trace_of(bed: Bed, plate: Plate) -> Pressures:
    """The ground's own functions under the plate, which make the two surfaces meet at every point."""
    first, last = (np.abs(bed.axis.knots - rim).argmin() for rim in plate.axis.knots[[0, -1]])
    axis = Axis(bed.axis.knots[first : last + 1], LineC0(bed.axis.degree))
    return Pressures(axis.knots, axis.at, () if plate.structure.hole else (int(axis.nodal[0, 0]),))


class Footing:
    """Plate and ground. With no ground there are no pressures.

    Attributes:
        on_plate: F, the work [pressure, function] of each pressure on the plate's functions.
        on_ground: the same on the ground's.
    """

    def __init__(self, plate: Plate, bed: Bed | None, pressures: Pressures | None = None) -> None:
        self.plate, self.bed = plate, bed
        self.on_plate = self.on_ground = sparse.csr_matrix((0, plate.axis.size))
        self.pressures = Pressures(plate.axis.knots, lambda r: sparse.csr_matrix((len(r), 0)))
        if bed:
            self.pressures = pressures or trace_of(bed, plate)
            r, dr = quadrature(np.union1d(self.pressures.knots, plate.axis.knots), plate.axis.degree + 1)
            weighted = self.pressures.at(r).T @ sparse.diags(r * dr)
            self.on_plate, self.on_ground = (sparse.csr_matrix(weighted @ a.at(r)) for a in (plate.axis, bed.axis))

    def details(self, harmonics: int = 1) -> Details:
        return {
            "method": "hp ring elements, harmonic by harmonic",
            "degree": self.plate.axis.degree,
            "harmonics": harmonics,
            "unknowns": harmonics * (self.plate.axis.size + (self.bed.unknowns() if self.bed else 0)),
        }

    def mesh_lines(self) -> Mapping[str, Array]:
        return {**(self.bed.mesh_lines() if self.bed else {}), "structure_r": self.plate.axis.knots}


class Support:
    """The ground in one harmonic. With C = L L', its energy is half the square of the strain L^-1 (F w + g)."""

    def __init__(self, footing: Footing, n: int) -> None:
        self._count = footing.on_plate.shape[0]
        self._used = np.setdiff1d(np.arange(self._count), footing.pressures.on_axis if n else ())
        compliance = footing.bed.compliance(n, footing.on_ground[self._used]) if footing.bed else np.zeros((0, 0))
        self.diagonal, self._lower = compliance.diagonal().copy(), linalg.cholesky(compliance, lower=True)

    def strain(self, work: Array) -> Array:
        return np.asarray(linalg.solve_triangular(self._lower, work[self._used], lower=True))

    def pressure(self, strain: Array) -> Array:
        found = np.zeros((self._count, *strain.shape[1:]), dtype=strain.dtype)
        found[self._used] = linalg.solve_triangular(self._lower, strain, trans="T", lower=True)
        return found


class Harmonic:
    """The factorised equations of one harmonic."""

    def __init__(self, footing: Footing, n: int) -> None:
        self._footing, self._n, plate = footing, n, footing.plate
        self._stiffness, self._rigid = plate.structure.stiffness, int(plate.moves_rigidly(n))
        self._shapes = plate.shapes(n)[:, : self._rigid if plate.structure.rigid else None]
        self.support = Support(footing, n)
        self._ground = self.support.strain((footing.on_plate @ self._shapes).toarray())
        bending = [] if plate.structure.rigid else [math.sqrt(self._stiffness) * plate.bending_root(n)]
        self._factor = joined(self._ground, *bending)

    def solve(self, load: Array, gap: Array | None = None) -> tuple[Array, Array, Array]:
        """The deflection; the rigidity times its part that bends; and the pressure."""
        opened = np.zeros(len(self._ground)) if gap is None else self.support.strain(gap)
        amounts = solved(self._factor, self._shapes.T @ load - self._ground.T @ opened)
        pressure = self.support.pressure(self._ground @ amounts + opened)
        if math.isfinite(self._stiffness):
            bending = self._stiffness * (self._shapes[:, self._rigid :] @ amounts[self._rigid :])
        else:
            bending = self._footing.plate.bent(self._n, load - self._footing.on_plate.T @ pressure)
        return self._shapes @ amounts, bending, pressure

    def closing(self) -> Array:
        """The matrix from a gap to the pressure that it adds."""
        opened = self.support.strain(np.eye(self._footing.on_plate.shape[0]))
        return self.support.pressure(opened - self._ground @ solved(self._factor, self._ground.T @ opened))

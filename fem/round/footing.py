"""A round plate joined to its ground by the contact pressure, which is the constraint's multiplier."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import linalg, sparse

from cases.values import Array
from fem.axis import Axis, quadrature
from fem.elements import LineC0
from fem.round.beds import Bed
from fem.round.plate import Plate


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
        on_plate: the work [pressure, function] of each pressure on the plate's functions.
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

    def ground(self, n: int) -> tuple[Array, Callable[[Array], Array]]:
        """The factor of the ground's energy on the plate's functions, and the map from its strain to the pressure."""
        count = self.on_plate.shape[0]
        if self.bed is None:
            return np.zeros(self.on_plate.shape), lambda strain: strain
        used = np.setdiff1d(np.arange(count), self.pressures.on_axis if n else ())
        lower = linalg.cholesky(self.bed.compliance(n, self.on_ground[used]), lower=True, check_finite=False)

        def pressure(strain: Array) -> Array:
            found = np.zeros((count, *strain.shape[1:]), dtype=strain.dtype)
            found[used] = linalg.solve_triangular(lower, strain, trans="T", lower=True, check_finite=False)
            return found

        return linalg.solve_triangular(lower, self.on_plate[used].toarray(), lower=True, check_finite=False), pressure

    @cached_property
    def unknowns(self) -> int:
        """In each harmonic."""
        return self.plate.axis.size + (self.bed.unknowns() if self.bed else 0)

    def mesh_lines(self) -> Mapping[str, Array]:
        return {**(self.bed.mesh_lines() if self.bed else {}), "structure_r": self.plate.axis.knots}

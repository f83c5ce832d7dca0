"""Bending with shear strain, after Timoshenko for beams and after Reissner and Mindlin for plates.

With no shearing and no turn of its own it is the thin structure, so it cannot lock. A beam needs no such turn.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from cases.values import Array
from semi_analytic.core.body import Body
from semi_analytic.core.strains import Density, Energy, Field, Reader, Strain, derived, laplacian, mixed, plain


@dataclass(frozen=True, eq=False)
class Thick(Body):
    """`shearing` is the shear force per strain, and `turning` the section's moment of inertia."""

    shearing: Density
    turning: Density

    def settlement(self) -> Strain:
        return plain(Field.BENDING, Field.SHEARING)

    def rotation(self, axis: int) -> Strain:
        own = plain() if self.beam else plain((Field.TURN_X, Field.TURN_Y)[axis])
        return {**derived(plain(Field.BENDING), 1 - axis, axis), **own}

    def energies(self) -> list[Energy]:
        return [self.bending, Energy.of_squares(self.shearing, *map(self._shear_strain, (0, 1)))]

    def inertias(self) -> list[Energy]:
        return [
            Energy.of_squares(self.mass, self.settlement()),
            Energy.of_squares(self.turning, *map(self.rotation, (0, 1))),
        ]

    def shear_force(self, axis: int, read: Reader, z: Array) -> Array:
        return np.asarray(self.shearing(z) * read(self._shear_strain(axis), z))

    def far_from_edges(self, place: complex) -> Mapping[Field, Strain]:
        """The shear force, S grad(shearing), is -D grad(laplacian(bending))."""
        ratio = float(self.rigidity(np.array(place)) / self.shearing(np.array(place)))
        return {Field.SHEARING: mixed([-ratio], [laplacian(plain(Field.BENDING))]), Field.TURN_X: {}, Field.TURN_Y: {}}

    def even_shearing(self, z: Array) -> Array | None:
        return None if self.beam or self.shearing.stations else self.shearing(z)

    def edge_zone(self) -> list[float]:
        """The layer fades by e over the first of these."""
        depth = math.sqrt(self.rigidity.range[0] * (1 - self.nu) / (2 * self.shearing.range[0]))
        return [depth, 3 * depth, 9 * depth]

    def _shear_strain(self, axis: int) -> Strain:
        return mixed((1, -1), (derived(self.settlement(), 1 - axis, axis), self.rotation(axis)))

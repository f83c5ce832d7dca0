"""Bending without shear strain."""

from collections.abc import Mapping

import numpy as np

from cases.values import Array
from semi_analytic.core.body import Body
from semi_analytic.core.strains import Energy, Field, Reader, Strain, derived, laplacian, plain


class Thin(Body):
    def settlement(self) -> Strain:
        return plain(Field.BENDING)

    def rotation(self, axis: int) -> Strain:
        return derived(self.settlement(), 1 - axis, axis)

    def energies(self) -> list[Energy]:
        return [self.bending]

    def inertias(self) -> list[Energy]:
        return [Energy.of_squares(self.mass, self.settlement())]

    def shear_force(self, axis: int, read: Reader, z: Array) -> Array:
        """-D grad(laplacian w), and where D changes, the moments' part in that change."""
        shear = -self.rigidity(z) * read(laplacian(self.rotation(axis)), z)
        if self.rigidity.stations:
            way = np.exp(1j * np.angle(z)) if self.rigidity.by_radius else np.ones(len(z))
            shear += (way.imag if axis else way.real) * self.bending.force(axis, read, z, rate=True)
            shear += 0 if self.beam else (way.real if axis else way.imag) * self.bending.force(2, read, z, rate=True)
        return np.asarray(shear)

    def far_from_edges(self, place: complex) -> Mapping[Field, Strain]:
        return {}

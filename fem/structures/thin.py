"""Kirchhoff's plate and Euler and Bernoulli's beam: the section turns with the slope."""

import numpy as np

from cases.values import Array
from fem.core.body import Body, Reader
from fem.core.energy import DEFLECTION, Energy, Field, Strain


class Thin(Body):
    @property
    def fields(self) -> tuple[Field, ...]:
        return (DEFLECTION,)

    @property
    def settlement(self) -> Strain:
        return Strain.of(DEFLECTION)

    @property
    def rotations(self) -> tuple[Strain, Strain]:
        return self.settlement.d(1, 0), self.settlement.d(0, 1)

    @property
    def elastic(self) -> tuple[Energy, ...]:
        return (self.bending,)

    @property
    def inertia(self) -> tuple[Energy, ...]:
        return (Energy((self.settlement,), self.mass),)

    def shear(self, direction: int, read: Reader, z: Array) -> Array:
        """The divergence of the moments."""
        rows = (0,) if self.is_beam else (2, 1) if direction else (0, 2)
        moments, gradient = [self.bending.stress(row) for row in rows], self.rigidity.gradient(z)
        divergence = sum((moment.d(1 - axis, axis) for axis, (moment, _) in enumerate(moments)), Strain())
        values = self.rigidity.at(z) * read(divergence, z)
        for slope, (moment, initial) in zip((gradient.real, gradient.imag), moments) if gradient.any() else ():
            values += slope * (read(moment, z) - initial)
        return np.asarray(values)

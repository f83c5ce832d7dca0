"""Reissner and Mindlin's plate and Timoshenko's beam.

The settlement is the deflection plus a part that shears, and the rotation is the deflection's slope plus a part of its
own. These can make up one motion in several ways. In return the thin structure is among them, so nothing locks, and
each part has an energy whose diagonal preconditions it.
"""

from dataclasses import dataclass

import numpy as np

from cases.values import Array
from fem.core.body import Body, Reader
from fem.core.energy import DEFLECTION, Energy, Field, Modulus, Strain

SHEARED = Field("sheared", 1)
TURNS = Field("turn_x", 1, 0), Field("turn_y", 1, 1)


@dataclass(frozen=True)
class Thick(Body):
    shear_stiffness: Modulus
    rotary_inertia: Modulus

    @property
    def fields(self) -> tuple[Field, ...]:
        return DEFLECTION, SHEARED, *TURNS[: 2 - self.is_beam]

    @property
    def settlement(self) -> Strain:
        return Strain.of(DEFLECTION) + Strain.of(SHEARED)

    @property
    def rotations(self) -> tuple[Strain, Strain]:
        return Strain.of(DEFLECTION).d(1, 0) + Strain.of(TURNS[0]), Strain.of(DEFLECTION).d(0, 1) + Strain.of(TURNS[1])

    @property
    def elastic(self) -> tuple[Energy, ...]:
        return self.bending, Energy(self._shear_strains, self.shear_stiffness)

    @property
    def inertia(self) -> tuple[Energy, ...]:
        return Energy((self.settlement,), self.mass), Energy(self.rotations, self.rotary_inertia)

    @property
    def edge_layer(self) -> float:
        return float(np.sqrt(min(self.rigidity.values) / min(self.shear_stiffness.values))) * 2

    def shear(self, direction: int, read: Reader, z: Array) -> Array:
        return np.asarray(self.shear_stiffness.at(z) * read(self._shear_strains[direction], z))

    def laplacian(self, read: Reader, z: Array) -> tuple[Array, Array]:
        """The shear strain's divergence jumps with the load, so in a plate it is taken from equilibrium."""
        if self.is_beam or self.shear_stiffness.taper:
            return super().laplacian(read, z)
        return read(self.rotations[0].d(1, 0) + self.rotations[1].d(0, 1), z), 1 / self.shear_stiffness.at(z)

    @property
    def _shear_strains(self) -> tuple[Strain, Strain]:
        return self.settlement.d(1, 0) - self.rotations[0], self.settlement.d(0, 1) - self.rotations[1]

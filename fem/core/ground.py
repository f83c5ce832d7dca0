"""The two forms of ground: springs, which are energies over the base, and a continuum, which is meshed."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from cases.values import Array
from fem.core.body import Body, Reader
from fem.core.energy import Energy, Modulus, Strain


class Ground(ABC):
    """The lengths by which meshes are graded."""

    @property
    def face(self) -> float:
        """The x of a free face or an apex."""
        return -math.inf

    @property
    def depth(self) -> float:
        """Of a rigid base."""
        return math.inf

    @property
    def interfaces(self) -> list[float]:
        """The depths at which the material changes, a rigid base included."""
        return []

    @property
    def reach(self) -> float:
        """The distance from a load within which the ground has a length of its own."""
        return 0.0

    @abstractmethod
    def compliance(self, depth: float) -> float:
        """Roughly the settlement per pressure, if the ground is strained down to that depth."""


@dataclass(frozen=True)
class Springs(Ground):
    """A modulus, and a `shear` that ties the springs together, under the base and perhaps `beyond` it."""

    modulus: Modulus
    shear: float = 0.0
    beyond: bool = False

    @property
    def decay(self) -> float:
        """The length over which the surface comes to rest beyond a load."""
        return math.sqrt(self.shear / self.modulus.value)

    @property
    def reach(self) -> float:
        return 3 * self.decay * self.beyond

    def compliance(self, depth: float) -> float:
        return 1 / (max(self.modulus.values) + self.shear / depth**2)

    def energies(self, w: Strain) -> tuple[Energy, ...]:
        """Over the base."""
        return (Energy((w,), self.modulus), Energy((w.d(1, 0), w.d(0, 1)), Modulus(self.shear)))[: 1 + bool(self.shear)]

    def pressure(self, body: Body, read: Reader, z: Array, load: Array) -> Array:
        """`load` is the pressure on the body's top."""
        pressure = self.modulus.at(z) * read(body.settlement, z)
        if self.shear:
            laplacian, give = body.laplacian(read, z)
            pressure = (pressure - self.shear * (laplacian - give * load)) / (1 + self.shear * give)
        return np.asarray(pressure)

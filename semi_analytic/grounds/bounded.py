"""What the wedge and the quarter-space have in common: one material, and a surface that ends."""

from dataclasses import dataclass

import numpy as np

from cases.values import Array
from semi_analytic.core.ground import Ground
from semi_analytic.grounds.layers import plane_modulus


@dataclass(frozen=True)
class Bounded(Ground):
    E: float
    nu: float
    edge_distance: float

    @property
    def edge(self) -> float:
        return -self.edge_distance

    def stiffness(self, k: Array) -> Array:
        return np.asarray(k * plane_modulus(self.E, self.nu) / 2)

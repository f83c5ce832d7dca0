"""Layers of elastic ground, on a rigid base or without end."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cases.values import Array
from fem.grounds.column import Column
from fem.grounds.surface import Continuum, Grid, Separated, Surface


class Stratum(NamedTuple):
    E: float
    nu: float
    thickness: float


@dataclass(frozen=True)
class Strata(Continuum):
    """From the top. `smooth` tells whether the last one slides on its base."""

    layers: tuple[Stratum, ...]
    smooth: bool = False

    @property
    def depth(self) -> float:
        return math.fsum(layer.thickness for layer in self.layers)

    @property
    def interfaces(self) -> list[float]:
        sizes = [layer.thickness for layer in self.layers if math.isfinite(layer.thickness)]
        return [math.fsum(sizes[: i + 1]) for i in range(len(sizes))]

    @property
    def reach(self) -> float:
        moduli = [layer.E for layer in self.layers]
        return max(self.interfaces, default=0.0) * math.sqrt(max(moduli) / min(moduli))

    def compliance(self, depth: float) -> float:
        strained = np.diff(np.minimum(np.r_[0.0, self.interfaces, math.inf], depth))
        return float(sum(size / layer.E for size, layer in zip(strained, self.layers)))

    def material(self, depths: Array) -> Array:
        layer = np.searchsorted(self.interfaces[: len(self.layers) - 1], depths)
        return np.asarray(np.array(self.layers)[layer, :2].T)

    def column(self, knots: Array, degree: int, waves: Array) -> Column:
        """The knots must include the interfaces."""
        young, nu = self.material((knots[:-1] + knots[1:]) / 2)
        return Column(knots, degree, waves, young, nu, self.smooth)

    def surface(self, grid: Grid) -> Surface:
        x, y = grid.waves()
        return Separated(x, y, self.column(grid.depths, grid.x.degree + 1, np.hypot(x[0][:, None], y[0])))

"""A round plate under axisymmetric loads, in contact on some bands. Each has a pressure series of its own."""

import math
from collections.abc import Sequence
from itertools import combinations, pairwise

import numpy as np
from scipy.linalg import block_diag
from scipy.special import ellipkm1

from cases.values import Array
from semi_analytic.plans.polar import series
from semi_analytic.plans.polar.contact import density
from semi_analytic.plans.polar.grid import Zone
from semi_analytic.plans.polar.plate import Plate
from semi_analytic.plans.polar.pressure import Series, layer_harmonics
from semi_analytic.plans.polar.state import RoundAtRest


def on_bands(plate: Plate, bands: Sequence[tuple[float, float]], degree: int) -> RoundAtRest:
    """The bands' radii are shares of the plate's."""
    ends = [plate.hole, *(r for band in bands for r in band if plate.hole + 1e-12 < r < 1 - 1e-12), 1.0]
    zones = [Zone(low, high) for low, high in pairwise(ends)]
    touching = range(int(bands[0][0] > plate.hole + 1e-12), len(zones), 2)
    several = _Several(plate, degree, zones, {i: Series.on(plate, zones[i], degree, 1) for i in touching})
    state = series.with_series(several.flexure, several)
    state.touching = sum(high**2 - low**2 for low, high in bands) / (1 - plate.hole**2)
    state.size = {**state.size, "zones": len(touching)}
    return state


class _Several:
    """The series of all the zones that touch, as one."""

    harmonics = 1

    def __init__(self, plate: Plate, degree: int, zones: list[Zone], parts: dict[int, Series]) -> None:
        self._plate, self._parts = plate, parts
        panels = [parts[i].panels + 2 if i in parts else 5 for i in range(len(zones))]
        self.flexure = series.flexure_on(plate, degree, zones, panels, 1)
        self.grid = self.flexure.grid

    def count(self, n: int) -> int:
        return sum(part.count(n) for part in self._parts.values())

    def taper(self, n: int, share: float = 1.0) -> Array:
        return np.concatenate([part.taper(n, share) for part in self._parts.values()])

    def regular(self, n: int, t: Array) -> Array:
        home = self.grid.zone_of(t)[:, None]
        return np.hstack([(home == i) * part.regular(n, np.clip(t - i, 0, 1)) for i, part in self._parts.items()])

    def flexibility(self, n: int) -> Array:
        plate, grid = self._plate, self.grid
        matrix = np.asarray(block_diag(*(part.flexibility(n) for part in self._parts.values())))
        if plate.influence is None:
            return matrix
        forces, home = density(plate, grid, self.regular(n, grid.t)) * grid.weights[:, None], grid.zone_of(grid.t)
        for i, j in combinations(self._parts, 2):
            r, s = grid.r[home == i, None], grid.r[home == j]
            kernel = (
                4 * ellipkm1(((r - s) / (r + s)) ** 2) / (math.pi * plate.influence.modulus * plate.radius * (r + s))
            )
            if math.isfinite(plate.influence.smoothness):
                kernel += layer_harmonics(plate, r[:, 0], s, 1)[0]
            coupling = forces[home == i].T @ kernel @ forces[home == j]
            matrix += coupling + coupling.T
        return matrix

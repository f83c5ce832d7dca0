"""The contact pressure as a field, and the settlement and stresses that it causes in the ground."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from cases.quantities import query as q
from cases.values import Array
from semi_analytic.core.measures import AtPoint
from semi_analytic.numerics.quadrature import GROWTH, gauss, graded
from semi_analytic.plans.polar.grid import Grid
from semi_analytic.plans.polar.loading import harmonics_of, summed
from semi_analytic.plans.polar.plate import Plate

_ORDER = 10
_STEP = 1e-5
"""Of the distance from the contact: the step of the central difference that gives the ground's slope."""
_FADED = 30.0
"""A harmonic is left out where distance has shrunk it by this power of e."""


@dataclass(frozen=True)
class Contact:
    """`regular` holds the pressure's harmonics (node, n), times dr/dt on elastic ground.

    `halved` holds those from half of the series.
    """

    plate: Plate
    grid: Grid
    regular: Array
    halved: Array | None = field(default=None, kw_only=True)

    @cached_property
    def density(self) -> Array:
        return density(self.plate, self.grid, self.regular)

    def pressure(self, z: Array) -> Array:
        """On elastic ground, at the points z off the edges."""
        t = self.grid.locate(np.abs(z))
        value = self._summed(t, z)
        forces = np.array([load.place for load in self.plate.loads if isinstance(load, AtPoint) and load.force])
        # Under a force the pressure has a cusp, whose tip the series misses by 1 / terms.
        if self.halved is not None and (tips := (np.abs(z[:, None] - forces) < 1e-9).any(axis=1)).any():
            value[tips] += value[tips] - Contact(self.plate, self.grid, self.halved)._summed(t[tips], z[tips])
        return np.asarray(value / np.maximum(self.grid.slope(t), 1e-12))

    def edge_intensity(self, z: Array) -> Array:
        outer = np.abs(z) > (1 + self.plate.hole) / 2
        factor = np.where(outer, self.grid.zones[-1].edge_factor(np.ones(1)), 0.0)
        if self.plate.hole:
            factor = np.where(outer, factor, self.grid.zones[0].edge_factor(np.array([self.plate.hole])))
        return np.asarray(factor * self._summed(outer * self.grid.edges[-1], z))

    def in_ground(self, quantity: str, z: Array, depth: Array) -> Array:
        """In the case's own units, at the points z and their depths, by a rule that is graded toward each."""
        out = np.empty(len(z))
        circles, which = np.unique(np.abs(z).round(14) + 1j * depth, return_inverse=True)
        for index, circle in enumerate(circles):
            out[which == index] = self._on_circle(quantity, circle.real, np.angle(z[which == index]), circle.imag)
        return out

    def _summed(self, t: Array, z: Array) -> Array:
        n = self._harmonics
        return summed(lambda _: self.grid.interpolation(t) @ self.regular[:, n], n, z, (0, 0)).real

    def _felt(self, r: float, distance: float) -> Array:
        """The harmonics of the pressure that reach a circle at some distance from it."""
        fading = math.asinh(distance / (2 * math.sqrt(r))) * 2 if r else math.inf
        return np.asarray(self._harmonics[self._harmonics <= 2 + _FADED / fading])

    @cached_property
    def _harmonics(self) -> Array:
        return harmonics_of(self.regular)

    def _on_circle(self, quantity: str, r: float, angles: Array, depth: float) -> Array:
        """The field's harmonics on one circle, in polar components, which are then turned to the x and y axes."""
        grid, a, influence = self.grid, self.plate.radius, self.plate.influence
        assert influence
        distance = max(math.hypot(max(r - 1, self.plate.hole - r, 0), depth), 1e-12)
        steps = distance * GROWTH ** np.arange(max(math.ceil(-math.log(distance, GROWTH)), 0))
        t, dt = gauss(np.union1d(grid.edges, grid.locate(r + np.r_[-steps, 0, steps])), _ORDER + 4)
        n = self._felt(r, distance)
        turn, d_turn = graded(0, math.pi, 0, min(distance / max(r, distance), 1.0), _ORDER + 2, n[-1])
        to_nodes, densities = grid.interpolation(t).T, self.density[:, n]
        s = grid.radius(t)[:, None]
        R = np.sqrt((r - s) ** 2 + 1e-300 + 4 * r * s * np.sin(turn / 2) ** 2)

        def kernel(name: str, at: Array = R) -> Array:
            return influence.radial(name, a * at, a * depth)

        def total(values: Array, odd: bool = False) -> Array:
            waves = 2 * d_turn[:, None] * (np.sin if odd else np.cos)(np.outer(turn, n))
            harmonics = np.einsum("ta,ta->a", to_nodes @ (dt[:, None] * (values @ waves)), densities)
            return np.asarray((np.exp(1j * np.outer(angles, n)) @ harmonics * (1j if odd else 1)).real)

        if quantity in ("settlement", "stress_z"):
            return total(kernel(quantity))
        cos, sin = (r - s + 2 * s * np.sin(turn / 2) ** 2) / R, -s * np.sin(turn) / R
        if quantity == "stress_x":
            radial, hoop = kernel("stress_r"), kernel("stress_hoop")
            direct, twist = total((radial - hoop) * (cos**2 - 0.5)), total((radial - hoop) * cos * sin, odd=True)
            return np.asarray(total(radial + hoop) / 2 + direct * np.cos(2 * angles) - twist * np.sin(2 * angles))
        if quantity in q.SLOPES:
            step = _STEP * np.hypot(R, depth)
            vector = (kernel("settlement", R + step) - kernel("settlement", np.abs(R - step))) / (2 * a * step)
        else:
            vector = kernel("stress_rz")
        turned = (total(vector * cos) + 1j * total(vector * sin, odd=True)) * np.exp(1j * angles)
        return np.asarray(turned.imag if quantity == "slope_y" else turned.real)


def density(plate: Plate, grid: Grid, regular: Array) -> Array:
    """Pressure times r dr/dt at the nodes."""
    return np.asarray(regular * (grid.r if plate.influence else grid.jacobian(grid.t))[:, None])

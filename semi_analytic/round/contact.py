"""The contact pressure as a field, and the settlement and stresses that it causes in the ground."""

import math
from dataclasses import dataclass, field

import numpy as np

from cases import probes as q
from cases.loads import Point
from cases.values import Array
from semi_analytic.quadrature import GROWTH, gauss, graded
from semi_analytic.round.grid import Grid
from semi_analytic.round.plate import Plate

_ORDER = 10
_STEP = 1e-5
"""Of the distance from the contact: the step of the central difference that gives the ground's slope."""


@dataclass(frozen=True)
class Contact:
    """`regular` holds the pressure's harmonics (node, n), times dr/dt on elastic ground.

    `halved` holds those from half of the series.
    """

    plate: Plate
    grid: Grid
    regular: Array
    halved: Array | None = field(default=None, kw_only=True)

    @property
    def density(self) -> Array:
        return density(self.plate, self.grid, self.regular)

    def pressure(self, z: Array) -> Array:
        """On elastic ground, at the points z off the edges."""
        t = self.grid.locate(np.abs(z))
        summed = self._summed(t, z)
        forces = np.array([complex(load.x, load.y) for load in self.plate.loads if isinstance(load, Point)])
        # Under a force the pressure has a cusp, whose tip the series misses by 1 / terms.
        if self.halved is not None and (tips := (np.abs(z[:, None] - forces) < 1e-9).any(axis=1)).any():
            summed[tips] += summed[tips] - Contact(self.plate, self.grid, self.halved)._summed(t[tips], z[tips])
        return np.asarray(summed / np.maximum(self.grid.slope(t), 1e-12))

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
        waves = np.exp(1j * np.outer(np.angle(z), np.arange(self.regular.shape[1])))
        return np.asarray(np.einsum("pn,pn->p", self.grid.interpolation(t) @ self.regular, waves).real)

    def _on_circle(self, quantity: str, r: float, angles: Array, depth: float) -> Array:
        """The field's harmonics on one circle, in polar components, which are then turned to the x and y axes."""
        grid, a, influence = self.grid, self.plate.radius, self.plate.influence
        assert influence
        distance = max(math.hypot(max(r - 1, self.plate.hole - r, 0), depth), 1e-12)
        steps = distance * GROWTH ** np.arange(max(math.ceil(-math.log(distance, GROWTH)), 0))
        t, dt = gauss(np.union1d(grid.edges, grid.locate(r + np.r_[-steps, 0, steps])), _ORDER + 4)
        n = np.arange(self.regular.shape[1])
        turn, d_turn = graded(0, math.pi, 0, min(distance / max(r, distance), 1.0), _ORDER + 2, 1.5 * n[-1])
        forces = dt[:, None] * (grid.interpolation(t) @ self.density)
        s = grid.radius(t)[:, None]
        along, across = r - s + 2 * s * np.sin(turn / 2) ** 2, -s * np.sin(turn)
        R = np.maximum(np.hypot(along, across), 1e-300)
        cos, sin = along / R, across / R

        def kernel(name: str, shift: float | Array = 0.0) -> Array:
            return influence.radial(name, a * np.abs(R + shift), a * depth)

        def total(values: Array, odd: bool = False) -> Array:
            waves = 2j * np.sin(np.outer(turn, n)) if odd else 2 * np.cos(np.outer(turn, n))
            harmonics = np.einsum("ta,ta->a", values * d_turn @ waves, forces)
            return np.asarray((np.exp(1j * np.outer(angles, n)) @ harmonics).real)

        if quantity in ("settlement", "stress_z"):
            return total(kernel(quantity))
        if quantity == "stress_x":
            radial, hoop = kernel("stress_r"), kernel("stress_hoop")
            direct, twist = total((radial - hoop) * (cos**2 - 0.5)), total((radial - hoop) * cos * sin, odd=True)
            return np.asarray(total(radial + hoop) / 2 + direct * np.cos(2 * angles) - twist * np.sin(2 * angles))
        if quantity in q.SLOPES:
            step = _STEP * np.hypot(R, depth)
            vector = (kernel("settlement", step) - kernel("settlement", -step)) / (2 * a * step)
        else:
            vector = kernel("stress_rz")
        turned = (total(vector * cos) + 1j * total(vector * sin, odd=True)) * np.exp(1j * angles)
        return np.asarray(turned.imag if quantity == "slope_y" else turned.real)


def density(plate: Plate, grid: Grid, regular: Array) -> Array:
    """Pressure times r dr/dt at the nodes."""
    return np.asarray(regular * (grid.r if plate.influence else grid.jacobian(grid.t))[:, None])

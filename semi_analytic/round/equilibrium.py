"""A round plate in equilibrium: every static quantity, from its deflection and its contact pressure."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from cases.model.grounds import Winkler
from cases.quantities import query as q
from cases.quantities.query import Query, Resultant
from cases.results.approximation import Approximation, Details
from cases.values import Array
from semi_analytic.endless import Derivative
from semi_analytic.round.contact import Contact
from semi_analytic.round.green import edge_functions, shapes, support_work
from semi_analytic.round.grid import Grid
from semi_analytic.round.loading import Loading, harmonics_of, summed

Deflection = Callable[[Array, Derivative], Array]
"""A derivative at points of the deflection of a plate of unit radius and rigidity."""


def relieved(loading: Loading, grid: Grid, amplitudes: Array) -> Deflection:
    """The deflection under the loads, less that under a pressure with these amplitudes (function, n, node)."""

    @cache
    def table(derivative: Derivative) -> Array:
        return np.asarray(
            np.einsum("fnr,fnr->rn", shapes(np.arange(amplitudes.shape[1]), grid.r, derivative), amplitudes)
        )

    @lru_cache(maxsize=8)  # The three moments share two derivatives.
    def remembered(points: bytes, derivative: Derivative) -> Array:
        z = np.frombuffer(points, dtype=complex)
        return np.asarray(loading.deflection(z, derivative) - tabulated(grid, table)(z, derivative))

    return lambda z, derivative: remembered(z.tobytes(), derivative)


def tabulated(grid: Grid, table: Callable[[Derivative], Array]) -> Deflection:
    """From the derivatives of its harmonics at the nodes: axes (node, n)."""

    def deflection(z: Array, derivative: Derivative) -> Array:
        interpolation, n = grid.interpolation(grid.locate(np.abs(z))), harmonics_of(table((0, 0)))
        return summed(lambda order: interpolation @ table(order)[:, n], n, z, derivative)

    return deflection


@dataclass(frozen=True)
class Equilibrium(Approximation):
    """`motion` holds the rigid part of the settlement, Re(motion[0] + motion[1] z)."""

    loading: Loading
    contact: Contact
    deflection: Deflection
    motion: Array
    size: Details
    contact_fraction: float = 1.0
    lifts: bool = False

    @property
    def details(self) -> Details:
        return self.size

    def evaluate(self, query: Query) -> Array:
        plate, name = self.contact.plate, query.quantity
        z, depth = (query.x + 1j * query.y) / plate.radius, query.z / plate.radius
        if name == "contact_fraction":
            return np.array(self.contact_fraction)
        if name in q.MOMENTS | q.SHEARS:
            return self._forces(name, z)
        if name in q.REACTIONS:
            return self._reactions(name, z)
        surface = depth == 0
        on = surface & (np.abs(z) <= 1 + 2e-9) & (np.abs(z) >= plate.hole - 2e-9)
        out = np.zeros(len(z))
        if name == "stress_z":
            out[on] = self._reactions("pressure", z[on])
        if name in ("stress_z", "stress_xz"):
            on = surface
        elif name == "stress_x":  # On the surface it is a singular integral, so it is taken just below.
            on, depth = np.zeros_like(on), np.maximum(depth, 1e-5 / len(self.contact.grid.t) ** 1.5)
        elif on.any():
            out[on] = self.motion_at(name, z[on])
        if plate.influence and not on.all():
            out[~on] = self.contact.in_ground(name, z[~on], depth[~on])
        return out

    def reaction(self) -> Resultant:
        plate, grid = self.contact.plate, self.contact.grid
        n = np.arange(min(self.contact.regular.shape[1], 2))
        moments = np.einsum("fnr,rn,r->nf", edge_functions(plate, n, grid.r), self.contact.density[:, n], grid.weights)
        work = np.zeros(2, dtype=complex)
        work[n] = moments[:, 0] + (
            support_work(plate, self.loading.moments[n] - moments) if plate.edge != "free" else 0
        )
        force, moment = float(2 * math.pi * work[0].real), complex(math.pi * plate.radius * work[1])
        direct = plate.on_supports
        return Resultant(force + direct.force, moment.real + direct.moment_x, direct.moment_y - moment.imag)

    def motion_at(self, name: str, z: Array) -> Array:
        """The plate's settlement or slope."""
        plate, (shift, tilt) = self.contact.plate, self.motion
        derivative = (0, 0) if name == "settlement" else (0, 1)
        bending = plate.softness * self.deflection(z, derivative) if plate.softness else np.zeros(len(z))
        if name == "settlement":
            return np.asarray((bending + shift + tilt * z).real)
        gradient = (2 * bending + np.conj(tilt)) / plate.radius
        return np.asarray(gradient.real if name == "slope_x" else gradient.imag)

    def _reactions(self, name: str, z: Array) -> Array:
        plate = self.contact.plate
        if not isinstance(plate.ground, Winkler):
            edge = name == "edge_intensity"
            values = self.contact.edge_intensity(z) * math.sqrt(plate.radius) if edge else self.contact.pressure(z)
            values = values / plate.radius**2
        elif name == "pressure":
            values = plate.ground.modulus * self.motion_at("settlement", z)
        else:
            values = np.zeros(len(z))
        return np.asarray(np.maximum(values, 0) if self.lifts else values)

    def _forces(self, name: str, z: Array) -> Array:
        plate = self.contact.plate
        if name in q.SHEARS:
            shear = -8 * self.deflection(z, (1, 2)) / plate.radius
            return np.asarray(shear.real if name == "shear_x" else shear.imag)
        deviator = -2 * (1 - plate.nu) * self.deflection(z, (0, 2))
        if name == "moment_xy":
            return np.asarray(deviator.imag)
        if name in ("moment_radial", "moment_hoop"):
            deviator = deviator * np.exp(-2j * np.angle(z + 0.0))
        sign = 1 if name in ("moment_x", "moment_radial") else -1
        return np.asarray(-2 * (1 + plate.nu) * self.deflection(z, (1, 1)).real + sign * deviator.real)

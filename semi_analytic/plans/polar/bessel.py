"""The vibration modes of a disc or ring with no ground (Bosakov 2006, 1.4 and 1.5), for any edge and harmonic.

A mode is a combination of J_n, I_n, Y_n and K_n of lambda r, and its frequency is lambda^2 sqrt(D / m) / radius^2.
"""

import math
from functools import cached_property

import numpy as np
from scipy.optimize.elementwise import find_root
from scipy.special import ive, jv, kve, yv

from cases.values import Array
from semi_analytic.plans.infinite_plate import Derivative
from semi_analytic.plans.polar.green import edge_functions, edge_values
from semi_analytic.plans.polar.grid import Grid, Zone
from semi_analytic.plans.polar.plate import Plate

_UNFELT = 1e-30
"""A mode whose J_n is smaller than this at the hole does not feel the hole, and its Y_n and K_n might overflow."""


class BesselModes:
    """The first `count` modes of one harmonic, a rigid motion included, with the integral of their square r dr 1.

    Attributes:
        roots: lambda of each.
    """

    def __init__(self, plate: Plate, n: int, count: int) -> None:
        self.plate, self.n, self._rigid = plate, n, int(plate.floats(n))
        self._bending = self._find(count - self._rigid)
        self.roots = np.concatenate([np.zeros(self._rigid), self._bending])
        conditions = self._conditions(self._bending)
        sizes = np.linalg.norm(conditions, axis=1)
        self._weights = np.linalg.svd(conditions / sizes[:, None])[2][:, -1] / sizes
        self._weights *= np.copysign(1, self._weights[:, :1])

    def __call__(self, r: Array, derivative: Derivative = (0, 0)) -> Array:
        """Axes (r, mode)."""
        return np.asarray(self._unscaled(r, derivative) / self._norms)

    @property
    def panels(self) -> int:
        """How many panels of a grid interpolate the modes."""
        zone = Zone(self.plate.hole, 1.0)
        return 2 + math.ceil(float(self.roots[-1]) * zone.stretch / 9 + (zone.half if zone.low else 0))

    @cached_property
    def _norms(self) -> Array:
        if self.plate.hole:
            grid = Grid([Zone(self.plate.hole, 1.0)], [np.linspace(0, 1, self.panels + 1)])
            return np.asarray(np.sqrt(grid.jacobian(grid.t) * grid.weights @ self._unscaled(grid.r, (0, 0)) ** 2))
        # Lommel's integrals of the parts u in J_n and v in I_n, as in (1.52).
        (u, v), (u1, v1), (u2, v2) = (
            (self._functions(self._bending, np.ones(1), order) * self._weights).T for order in ((0, 0), (1, 0), (0, 1))
        )
        squares = (u**2 + v**2) / 2 + (2 * (u1 * u2 - v1 * v2) + u * (v1 + v2) - v * (u1 + u2)) / self._bending**2
        return np.asarray(np.sqrt(np.append(np.full(self._rigid, 0.5 / (self.n + 1)), squares)))

    def _unscaled(self, r: Array, derivative: Derivative) -> Array:
        r = np.clip(r, self.plate.hole, 1.0)
        rigid = edge_functions(self.plate, np.full(self._rigid, self.n), r, derivative)[0].T
        bending = np.einsum("rmf,mf->rm", self._functions(self._bending, r[:, None], derivative), self._weights)
        return np.hstack([rigid, bending])

    def _functions(self, roots: Array, r: Array, derivative: Derivative) -> Array:
        """Along a last axis. Each is scaled by its size at the edge where it is largest."""
        (a, b), n, hole = derivative, self.n, self.plate.hole
        order, x = n - a + b, roots * r
        functions = [(-1) ** b * jv(order, x), ive(order, x) / ive(n, roots) * np.exp(x - roots)]
        if hole:
            felt = self._feel_hole(roots)
            x, inner = np.where(felt, x, n + 1), np.where(felt, roots * hole, n + 1)
            functions.append(felt * (-1) ** b * yv(order, x) / np.hypot(jv(n, inner), yv(n, inner)))
            functions.append(felt * (-1) ** (a + b) * kve(order, x) / kve(n, inner) * np.exp(inner - x))
        return np.asarray(np.stack(functions, axis=-1) * (roots[:, None] / 2) ** (a + b))

    def _feel_hole(self, roots: Array) -> Array:
        inner = roots * self.plate.hole
        return np.asarray((inner > self.n) | (jv(self.n, inner) > _UNFELT))

    def _conditions(self, roots: Array) -> Array:
        """The matrices of (1.49) and (1.54): axes (root, condition, function)."""

        def at(r: float) -> list[Array]:
            values = edge_values(lambda a, b: self._functions(roots, np.array([r]), (a, b)), self.plate.nu, self.n, r)
            return [value / (self.n + 1 + roots[:, None] * r) ** power for power, value in enumerate(values)]

        rim = ((2, 3), (0, 2), (0, 1))[len(self.plate.held)]
        outer = at(1.0)
        matrices = np.stack([outer[i] for i in rim] + (at(self.plate.hole)[2:] if self.plate.hole else []), axis=1)
        if self.plate.hole and not (felt := self._feel_hole(roots)).all():
            # The identity stands in for the hole, with the sign that the determinant has where the hole is felt.
            matrices[~felt, 2:] = np.eye(4)[2:]
        return matrices

    def _find(self, count: int) -> Array:
        """A scan in steps far shorter than the roots' spacing, which starts below the lowest edge wave."""
        if not count:
            return np.zeros(0)

        def determinant(roots: Array) -> Array:
            matrices = self._conditions(roots.ravel())
            return np.asarray(np.linalg.det(matrices / np.linalg.norm(matrices, axis=1)[:, None]).reshape(roots.shape))

        spacing, start = math.pi / (1 - self.plate.hole), 0.5 * max(self.n, 1)
        end = math.pi / 2 * self.n / max(self.plate.hole, 0.5) + (count + 2) * spacing
        low = np.geomspace(start, start + 2 * spacing, 40 + count % 7)
        scan = np.concatenate([low[:-1], np.arange(low[-1], end + 2 * spacing, spacing / 5)])
        changes = np.flatnonzero(np.diff(determinant(scan) > 0))[:count]
        return np.asarray(find_root(determinant, (scan[changes], scan[changes + 1])).x)

"""A rectangular plate by the Ritz method (Bosakov 2006, 4.2), in products of beam modes.

The stiffness is a sum of Kronecker products plus the ground's, and is applied without being formed.
"""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg

from cases.case import Case
from cases.model.grounds import Winkler
from cases.model.structures import RectangularPlate
from cases.quantities.query import Query
from cases.values import Array
from semi_analytic.rectangle.footprint import Footprint
from semi_analytic.rectangle.modes import BeamModes
from semi_analytic.series.spacing import ground_stiffness
from semi_analytic.series.trial import Trial

_DERIVATIVES: dict[str, Callable[[float], dict[tuple[int, int], float]]] = {
    "moment_x": lambda nu: {(2, 0): -1, (0, 2): -nu},
    "moment_y": lambda nu: {(0, 2): -1, (2, 0): -nu},
    "moment_xy": lambda nu: {(1, 1): nu - 1},
    "shear_x": lambda nu: {(3, 0): -1, (1, 2): -1},
    "shear_y": lambda nu: {(0, 3): -1, (2, 1): -1},
    "settlement": lambda nu: {(0, 0): 1},
    "slope_x": lambda nu: {(1, 0): 1},
    "slope_y": lambda nu: {(0, 1): 1},
}


class Plate:
    """Coefficients are matrices, with a row for each function `along` x and a column for each `across`.

    Attributes:
        rigid: which products do not bend.
    """

    def __init__(self, case: Case, along: BeamModes, across: BeamModes) -> None:
        assert isinstance(case.structure, RectangularPlate)
        self.along, self.across, self._nu = along, across, case.structure.nu or 0.0
        self.rigid = along.degrees[:, None] + across.degrees < 2
        self._products = [
            (along.bending, across.mass),
            (along.mass, across.bending),
            (self._nu * along.mixed, across.mixed.T),
            (self._nu * along.mixed.T, across.mixed),
            (2 * (1 - self._nu) * along.twist, across.twist),
        ]

    def bending(self, coefficients: Array) -> Array:
        """The stiffness of unit rigidity, applied."""
        return np.asarray(sum(left @ coefficients @ right.T for left, right in self._products))

    def matrix(self) -> Array:
        """The same in full, with the index across running fastest."""
        total = np.einsum("kij,kpq->ipjq", *map(np.array, zip(*self._products)), optimize=True)
        return np.asarray(total.reshape(self.rigid.size, -1))

    @cached_property
    def diagonal(self) -> Array:
        """Without the terms in nu, which are not positive."""
        pairs = (self._products[i] for i in (0, 1, 4))
        return np.asarray(sum(np.outer(left.diagonal(), right.diagonal()) for left, right in pairs))

    def bent_by(self, balanced: Array) -> Array:
        """The deflection at unit rigidity under a load that is in balance."""
        return conjugate_gradients(self.bending, np.where(self.rigid, np.inf, self.diagonal), balanced)

    def derivatives(self, quantity: str) -> dict[tuple[int, int], float]:
        """The factor on each derivative of the deflection, by its order in x and in y."""
        return _DERIVATIVES[quantity](self._nu)

    def field(self, query: Query, coefficients: Array, functions: tuple[Trial, Trial] | None = None) -> Array:
        """Settlement or a slope; or a moment or shear at unit rigidity. By default of the plate's own functions."""
        (along, across), total = functions or (self.along, self.across), np.zeros_like(query.x)
        for (i, j), factor in self.derivatives(query.quantity).items():
            total += factor * ((along(query.x, i) @ coefficients) * across(query.y, j)).sum(axis=1)
        return total


class Support:
    """The ground under a plate: Winkler's or none, or else an elastic one by its footprint."""

    def __init__(self, case: Case, plate: Plate, footprint: Footprint | None) -> None:
        self._case, self._plate, self.footprint = case, plate, footprint
        self.modulus = case.ground.modulus if isinstance(case.ground, Winkler) else 0.0
        if footprint:
            self.work = footprint.along.work(plate.along), footprint.across.work(plate.across)

    def pressure(self, coefficients: Array) -> Array:
        assert self.footprint
        return self.footprint.pressure(self.work[0] @ coefficients @ self.work[1].T)

    def __call__(self, coefficients: Array) -> Array:
        """The stiffness, applied."""
        if self.footprint:
            return np.asarray(self.work[0].T @ self.pressure(coefficients) @ self.work[1])
        return np.asarray(self.modulus * self._plate.along.mass @ coefficients @ self._plate.across.mass)

    def matrix(self) -> Array:
        if self.footprint is None:
            return np.asarray(self.modulus * np.kron(self._plate.along.mass, self._plate.across.mass))
        work = np.kron(*self.work)
        return np.asarray(work.T @ self.footprint.pressure(work.reshape(*map(len, self.work), -1)).reshape(work.shape))

    @property
    def diagonal(self) -> Array:
        """Roughly: the ground's stiffness under the wave that each product resembles."""
        _, a, _, b = self._case.bounds
        along, across = (np.sqrt(modes.bending.diagonal()) for modes in (self._plate.along, self._plate.across))
        k = np.sqrt(along[:, None] + across + 0.5 / (a * b))
        table = np.geomspace(k.min(), 2 * k.max(), 40)
        return np.asarray(np.interp(k, table, ground_stiffness(self._case.ground, table)))


def conjugate_gradients(apply: Callable[[Array], Array], diagonal: Array, load: Array) -> Array:
    """Solves to round-off. Coefficients whose `diagonal` is infinite stay zero."""
    scale = diagonal**-0.5

    def scaled(vector: Array) -> Array:
        return (scale * apply(scale * vector.reshape(scale.shape))).ravel()

    operator = LinearOperator((scale.size, scale.size), scaled, dtype=float)
    solution, unfinished = cg(operator, (scale * load).ravel(), rtol=1e-13, maxiter=3000)
    return np.asarray(scale * solution.reshape(scale.shape) * (math.nan if unfinished else 1))

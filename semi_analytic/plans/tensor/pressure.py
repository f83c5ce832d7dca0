"""Contact pressure on elastic ground as a Chebyshev series, along x or along both x and y, and the fields it causes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from cases.quantities.query import Query
from cases.values import Array
from semi_analytic.core.ground import Influence
from semi_analytic.numerics.chebyshev import Chebyshev


@dataclass(frozen=True)
class Pressure:
    """A pressure series.

    Attributes:
        coefficients: a row for each function along x, and a column for each across or one in plane strain.
        summed: at points, what to take for the sum of the terms without their inverse square roots.
    """

    along: Chebyshev
    across: Chebyshev | None
    coefficients: Array
    summed: Callable[[Array, Array], Array] | None = None

    def tapered(self) -> Self:
        """With the last terms damped, which corners and concentrated loads would make ring everywhere."""
        return replace(self, coefficients=self.coefficients * np.outer(_taper(self.along), _taper(self.across)))

    def continued(self, longer: Self) -> Self:
        """Fades into a series whose high terms alone are right."""
        own = tuple(map(slice, self.coefficients.shape))
        across = _taper(self.across) if self.across != longer.across else np.ones(1)
        blend = longer.coefficients.copy()
        blend[own] += np.outer(_taper(self.along), across) * (self.coefficients - blend[own])
        return replace(longer, coefficients=blend)

    def evaluate(self, query: Query) -> Array:
        """Pressure, line reaction or edge intensity."""
        x, y, edge = query.x, query.y, query.quantity == "edge_intensity"
        if self.across is None or query.quantity == "line_reaction":
            reached = np.abs(self.along.inset(x)) < 1e-4 * self.along.half
            return np.asarray(self.along(x, edge) @ self.coefficients[:, 0] * (reached if edge else 1))
        at_end = self.along.inset(x) < self.across.inset(y)
        rows, columns = self.along(x, edge & at_end), self.across(y, edge & ~at_end)
        if self.summed:
            return np.asarray(self.summed(x, y) * rows[:, 0] * columns[:, 0])
        return np.asarray(((rows @ self.coefficients) * columns).sum(axis=1))

    def effect(self, influence: Influence, order: int, name: str, x: float, y: float, z: float) -> float:
        """Settlement or a stress at a point that is off the structure, or below it."""
        if self.across is None:
            xi, forces = self.along.near(x, z, order)
            return float(influence(name, x, y, z, xi, np.zeros(1)) @ forces @ self.coefficients[:, 0])
        beside_x, beside_y = min(float(self.along.inset(x)), 0.0), min(float(self.across.inset(y)), 0.0)
        xi, rows = self.along.near(x, np.hypot(z, beside_y), order)
        eta, columns = self.across.near(y, np.hypot(z, beside_x), order)
        return float(np.sum(influence(name, x, y, z, xi[:, None], eta) * (rows @ self.coefficients @ columns.T)))


def taper(share: Array) -> Array:
    """The factor on a term at that share of a series' length."""
    return np.asarray(np.exp(-16 * share**8))


def _taper(series: Chebyshev | None) -> Array:
    return taper(series.degrees / series.count) if series else np.ones(1)

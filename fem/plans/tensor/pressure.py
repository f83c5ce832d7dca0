"""Contact pressure from the reaction, which is only known by its work on the ground's functions.

The pressure is the product of the edges' inverse square roots and a piecewise polynomial on the structure's coarser
mesh, and does the same work as the reaction on every such polynomial. It thus converges like the energy, keeps force
and moment exactly, and has the edge intensity for its end value.
"""

import numpy as np
from scipy import linalg, sparse

from cases.values import Array
from fem.numerics.axis import Axis, Functions, on_points, quadrature
from fem.numerics.elements import LineC0


class Profile:
    """One direction of the pressure. `sharp` says whether the left and the right end are singular."""

    def __init__(self, knots: Array, trace: Functions, sharp: tuple[bool, bool]) -> None:
        self.axis, self.half, self._sharp = Axis(knots, LineC0(trace.axis.degree)), float(knots[-1]), np.array(sharp)
        x, dx = self.quadrature(knots)
        values = self.axis.at(x)
        gram = (values.T @ sparse.diags(dx) @ values).toarray()
        work = trace.products(Functions(self.axis, np.eye(self.axis.size))).T
        self.from_trace: Array = linalg.cho_solve(linalg.cho_factor(gram), work)

    def quadrature(self, breaks: Array) -> tuple[Array, Array]:
        """Points, and weights that include the singular factor; x = -half cos(angle) makes that smooth."""
        breaks = np.unique(np.clip(np.r_[breaks, self.axis.knots], -self.half, self.half))
        angle, step = quadrature(np.arccos(-breaks / self.half), 2 * self.axis.degree + 6)
        to_ends = 2 * self.half * np.array([np.sin(angle / 2), np.cos(angle / 2)]) ** 2
        return -self.half * np.cos(angle), step * np.sqrt(np.prod(to_ends[~self._sharp], axis=0))

    def at(self, x: Array) -> Array:
        """Each function with its singular factor."""
        to_ends = np.array([self.half + x, self.half - x])
        return np.asarray(self.axis.at(x).toarray() / np.sqrt(np.prod(to_ends[self._sharp], axis=0))[:, None])

    def at_edge(self, x: Array) -> Array:
        """The limit of `at` times the root of the distance, at the nearer end."""
        own, other = self._sharp[(x > 0).astype(int)], self._sharp[(x <= 0).astype(int)]
        factor = own / np.where(other, np.sqrt(2 * self.half), 1.0)
        return np.asarray(self.axis.at(np.sign(x) * self.half).toarray() * factor[:, None])


class Pressure:
    """The pressure under a beam or rectangle, from the coefficients of the reaction."""

    def __init__(self, x: Profile, y: Profile, reaction: Array, plane: bool) -> None:
        self.x, self.y, self._plane = x, y, plane
        self._coefficients = x.from_trace @ reaction @ y.from_trace.T
        points, dy = y.quadrature(y.axis.knots)
        self._across = self._coefficients @ (y.axis.at(points).T @ dy)

    def at(self, x: Array, y: Array) -> Array:
        return on_points(self.x.at(x), self._coefficients, self.y.at(y))

    def across(self, x: Array) -> Array:
        """Summed over the width."""
        return np.asarray(self.x.at(x) @ self._across)

    def intensity(self, x: Array, y: Array) -> Array:
        """At points on the edge."""
        at_end = self._plane | (self.x.half - np.abs(x) < self.y.half - np.abs(y))
        values = np.empty(len(x))
        values[at_end] = on_points(self.x.at_edge(x[at_end]), self._coefficients, self.y.at(y[at_end]))
        values[~at_end] = on_points(self.x.at(x[~at_end]), self._coefficients, self.y.at_edge(y[~at_end]))
        return values

    def samples(self) -> Array:
        """Without the singular factors."""
        x, y = (side.axis.at(quadrature(side.axis.knots, side.axis.degree + 2)[0]) for side in (self.x, self.y))
        return np.asarray(x @ self._coefficients @ y.T)

    def strips(self, breaks: Array) -> tuple[Array, Array]:
        """Points along x that integrate up to any of the breaks, and the force at each."""
        x, dx = self.x.quadrature(breaks)
        return x, self.x.axis.at(x) @ self._across * dx

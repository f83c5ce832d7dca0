"""Pressure functions on an interval, with the inverse square root of its edges built in (Bosakov 2006, 2.1).

With x = middle + half cos(theta), function m is cos(m theta) / (pi half sin(theta)), so that an integral against it is
a mean over theta. Function 0 carries a unit force, and the others none.
"""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from cases.values import Array
from semi_analytic.numerics.quadrature import gauss, graded
from semi_analytic.numerics.trial import Trial


@dataclass(frozen=True)
class Chebyshev:
    """The first `count` functions between `low` and `high`, or those of them with one parity."""

    low: float
    high: float
    count: int
    parity: int | None = None

    @property
    def half(self) -> float:
        return (self.high - self.low) / 2

    @cached_property
    def degrees(self) -> Array:
        return np.arange(self.count) if self.parity is None else np.arange(self.parity, self.count, 2)

    def angle(self, x: Array) -> Array:
        return np.asarray(2 * np.arctan2(np.sqrt(np.maximum(self.high - x, 0)), np.sqrt(np.maximum(x - self.low, 0))))

    def inset(self, x: Array | float) -> Array:
        """The distance from the nearer end, negative outside."""
        return np.asarray(np.minimum(x - self.low, self.high - x))

    def position(self, theta: Array) -> Array:
        return np.asarray((self.low + self.high) / 2 + self.half * np.cos(theta))

    def __call__(self, x: Array, at_edge: Array | bool = False) -> Array:
        """One row for each point, zero outside. Where `at_edge`, the limit of the function times sqrt(distance)."""
        room = (x - self.low) * (self.high - x)
        theta = np.where(at_edge, math.pi * (x < self.low + self.half), self.angle(x))
        root = np.sqrt(np.where(at_edge, 2 * self.half, np.where(room > 0, room, np.inf)))
        return np.asarray(self._waves(theta) / (math.pi * root[:, None]))

    def work(self, trial: Trial) -> Array:
        """The integral of each of these functions, in rows, times each trial function."""
        edges = np.unique(self.angle(np.clip(trial.breaks, self.low, self.high)))
        middles = self.position((edges[1:] + edges[:-1]) / 2)
        degrees = trial.counts[np.clip(np.searchsorted(trial.breaks, middles) - 1, 0, len(trial.counts) - 1)]
        theta, weights = gauss(edges, 4 * np.ceil((0.3 * self.count * np.diff(edges) + degrees + 12) / 4))
        return np.asarray(self._waves(theta).T * (weights / math.pi) @ trial(self.position(theta)))

    def integrals(self, x: Array, power: int) -> Array:
        """The integral of (x - s)^power times each function over s < x, for a power of 0 or 1."""
        rest = math.pi - self.angle(x)[:, None]

        def force(m: Array) -> Array:
            return np.asarray((-1.0) ** m * rest / math.pi * np.sinc(m * rest / math.pi))

        m = self.degrees
        if not power:
            return force(m)
        arm = x[:, None] - self.low - self.half
        return np.asarray(arm * force(m) - self.half * (force(m + 1) + force(m - 1)) / 2)

    def sampled(self, nodes: int) -> tuple[Array, Array]:
        """The Gauss-Chebyshev nodes, and the force that each function, in columns, puts on each."""
        theta = (np.arange(nodes) + 0.5) * math.pi / nodes
        return self.position(theta), self._waves(theta) / nodes

    @cached_property
    def from_nodes(self) -> Array:
        """The coefficients that go with a unit force on each node of `sampled(count)`, or on each mirrored pair."""
        theta = (np.arange(len(self.degrees)) + 0.5) * math.pi / self.count
        return np.asarray(np.where(self.degrees, 2, 1)[:, None] * self._waves(theta).T)

    @property
    def lengths(self) -> Array:
        """The length that each of those nodes or pairs stands for: Fejer's weights."""
        m = self.degrees
        areas = np.divide(2 * self.half, 1 - m**2, out=np.zeros(len(m)), where=m % 2 == 0)
        return np.asarray(areas @ self.from_nodes / len(m))

    def near(self, x: float, distance: float, order: int) -> tuple[Array, Array]:
        """As `sampled`, to about `order` digits, for an integrand that is singular at x, `distance` off the line."""
        pole = cmath.acos(complex(x - self.low - self.half, distance) / self.half)
        gap = max(abs(pole.imag), 1e-12)
        degree = 2.5 * order / gap + 2
        if degree < self.count + 12 * order:
            return _kept_nodes(self, 8 * math.ceil((degree + min(degree, self.count)) / 16))
        theta, weights = graded(0.0, math.pi, pole.real, gap, order, self.count)
        return self.position(theta), self._waves(theta) * (weights / math.pi)[:, None]

    def _waves(self, theta: Array) -> Array:
        return np.asarray(np.cos(np.outer(theta, self.degrees)))


@lru_cache(maxsize=32)
def _kept_nodes(series: Chebyshev, nodes: int) -> tuple[Array, Array]:
    """Functions of higher degree than the nodes resolve do no work on so smooth an integrand."""
    x, forces = series.sampled(nodes)
    return x, forces * (series.degrees < nodes)

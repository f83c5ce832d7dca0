"""Sums harmonics into fields in plan, with their derivatives."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Any

import numpy as np

from cases import Case, Couple, Line, Point
from cases.quantities.query import Query
from cases.quantities.singularities import clearance
from cases.values import Array

Radial = Callable[[Array, int], Array]
"""From radii and the order of a derivative to the amplitudes [point, harmonic]."""

_ON_AXIS = 1e-7
_ON_LOAD = 1e-4
"""Points nearer than these shares of the span to the axis, or to a load, are taken to be on it."""


@dataclass(frozen=True)
class Summation:
    """How the harmonics `n` of a case are summed, in a series that is cut off after `highest`.

    A concentrated load off the centre makes the series slow. A smooth mean of its partial sums converges fast away
    from such a load. On the load their errors go as 1/N and 1/N^2 in the number of terms,
    and there the mean is weighted so that both cancel.
    """

    case: Case
    n: Array
    highest: int = 0

    def of(self, chosen: Array) -> "Summation":
        return replace(self, n=self.n[chosen])

    def phases(self, x: Array, y: Array) -> Array:
        """exp(i n theta) [point, harmonic], times each harmonic's weight at that point."""
        phases: Array = np.exp(1j * np.outer(np.arctan2(y, x), self.n))
        if self.highest < 2:
            return phases
        sharp = tuple(load for load in self.case.loads if isinstance(load, Point | Couple | Line))
        distance = clearance(self.case.model_copy(update={"loads": sharp}), Query("shear_x", x, y, 0 * x))
        away, on_load = _window(self.highest, 0.15, 0.5, 0), _window(self.highest, 0.25, 0.3, 2)
        return phases * np.where(distance[:, None] < _ON_LOAD * self.case.span, on_load[self.n], away[self.n])


@lru_cache(64)
def _window(highest: int, start: float, narrowness: float, cancelled: int) -> Array:
    """The harmonics' weights in a Kaiser mean of the partial sums from the share `start` on, shaped by trial."""
    last = np.arange(max(int(start * highest), 2), highest + 1)
    bell = (np.kaiser(len(last) + 2, narrowness * math.sqrt(highest)) * np.hanning(len(last) + 2))[1:-1]
    errors = np.vander(highest / (last + 0.5), cancelled + 1, increasing=True)
    shares = bell * (errors @ np.linalg.solve(errors.T * bell @ errors, np.eye(cancelled + 1)[0]))
    return np.asarray(np.r_[np.ones(last[0]), np.cumsum(shares[::-1])[::-1]])


def real_by_complex(matrix: Any, values: Array) -> Array:
    """A matrix product that does not first make a complex copy of the real matrix."""
    pairs = np.ascontiguousarray(values, dtype=complex).view(float).reshape(len(values), -1)
    return np.asarray(matrix @ pairs).view(complex).reshape(-1, *values.shape[1:])


class Series:
    """The sum over the harmonics n of Re(f_n(r) exp(i n theta)), at points in plan."""

    def __init__(self, radial: Radial, summation: Summation, x: Array, y: Array) -> None:
        r, angle = np.hypot(x, y), np.arctan2(y, x)
        phases = summation.phases(x, y)
        self._radial, self.n, self._phases = radial, summation.n, phases
        self._terms = cache(lambda derivative: radial(r, derivative) * phases)
        self._on_axis, self._r = r < _ON_AXIS * summation.case.span, r
        self._cos, self._sin = np.cos(angle), np.sin(angle)

    def value(self) -> Array:
        return self.sum([1])

    def gradient(self) -> tuple[Array, Array]:
        return self.turned(self.sum([0, 1]), self.sum([1j * self.n, 0]))

    def polar_hessian(self) -> tuple[Array, Array, Array]:
        """The radial, hoop and mixed second derivatives."""
        n = self.n
        return self.sum([0, 0, 1]), self.sum([-(n**2), 1, 0]), self.sum([-1j * n, 1j * n, 0])

    def hessian(self) -> tuple[Array, Array, Array]:
        """The derivatives xx, yy and xy."""
        radial, hoop, mixed = self.polar_hessian()
        (xr, yr), (xt, yt) = self.turned(radial, mixed), self.turned(mixed, hoop)
        (xx, xy), (_, yy) = self.turned(xr, xt), self.turned(yr, yt)
        return xx, yy, xy

    def polar_laplacian_gradient(self) -> tuple[Array, Array]:
        n = self.n
        return self.sum([2 * n**2, -1 - n**2, 1, 1]), self.sum([-1j * n**3, 1j * n, 1j * n, 0])

    def turned(self, radial: Array, hoop: Array) -> tuple[Array, Array]:
        """A vector's components along x and y."""
        return radial * self._cos - hoop * self._sin, radial * self._sin + hoop * self._cos

    def sum(self, factors: Sequence[Array | complex]) -> Array:
        """The sum over j of factors[j] f^(j) / r^(m - j), where m is the last j.

        On the axis a smooth field leaves only the term in r^m, in the harmonics m, m - 2, and so on.
        """
        m, on_axis = len(factors) - 1, self._on_axis
        total, r = np.zeros(len(on_axis)), np.where(on_axis, 1.0, self._r)
        for j, factor in enumerate(factors):
            if np.any(factor):
                total += (self._terms(j) @ np.broadcast_to(factor, self.n.shape)).real / r ** (m - j)
        if on_axis.any():
            limit = sum(factor / math.factorial(m - j) for j, factor in enumerate(factors))
            left = limit * self._radial(np.zeros(1), m)[0] * ((self.n <= m) & ((m - self.n) % 2 == 0))
            total[on_axis] = (self._phases[on_axis] @ left).real
        return total

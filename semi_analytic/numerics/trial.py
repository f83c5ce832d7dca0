"""Trial functions on a line: 1, x, and functions whose curvature is one Legendre polynomial on one segment.

They have a continuous slope, their curvature may jump under a load, and their bending stiffness is the identity
however short a segment is.
"""

import math
from typing import Protocol

import numpy as np
from numpy.polynomial.legendre import legder, legvander

from cases.values import Array
from semi_analytic.numerics.quadrature import Rule, gauss

RIGID = 2
"""The first two functions, 1 and x, do not bend."""


class Trial(Protocol):
    """Functions on a line that are polynomials of degree `counts` + 1 between their `breaks`."""

    breaks: Array
    counts: Array

    def __call__(self, x: Array, derivative: int = 0) -> Array:
        """One row for each point. A negative derivative is a repeated integral."""


class Basis(Trial, Protocol):
    size: int

    def rule(self) -> Rule:
        """Exact for products of two functions."""


class Constant:
    """The one function across a beam of that width."""

    breaks, counts, size, order = np.zeros(1), np.zeros(1, dtype=int), 1, 2

    def __init__(self, width: float = 1.0) -> None:
        self._width = width

    def rule(self) -> Rule:
        return np.zeros(1), np.array([self._width])

    def __call__(self, x: Array, derivative: int = 0) -> Array:
        return _power(x, -derivative)[:, None]


class Piecewise:
    """`counts[s]` curvature polynomials on each segment between the `breaks`.

    Every bending function and its slope vanish at the first break. With h half the whole length, the second function
    is (x - middle) / h, and the curvatures are orthogonal with the integral of their square 1 / h^3.
    With `order` = 1 they are the derivatives of such functions of one more degree, and may have kinks.
    """

    def __init__(self, breaks: Array, counts: Array, order: int = 2) -> None:
        self.breaks, self.counts, self.order = breaks, counts, order
        self.half, self._each = float(breaks[-1] - breaks[0]) / 2, counts + 2 - order
        self.size = order + int(self._each.sum())
        self._halves = np.diff(breaks) / 2
        self._segment = np.repeat(np.arange(len(counts)), self._each)
        self._degree = np.arange(self.size - order) - (np.cumsum(self._each) - self._each)[self._segment]
        self._norms = np.sqrt((self._degree + 0.5) / (self._halves[self._segment] * self.half ** (2 * order - 1)))

    def rule(self, extra: int = 0) -> Rule:
        """A Gauss rule that is exact for products of two functions, times a polynomial of degree 2 `extra` + 1."""
        return gauss(self.breaks, self.counts + 2 + extra)

    def __call__(self, x: Array, derivative: int = 0) -> Array:
        """One row for each point, taken from the right at a break.

        A negative derivative is the repeated integral from the first break.
        """
        folds, order = self.order - derivative, self.order
        out = np.zeros((len(x), self.size))
        from_start = (x - self.breaks[0]) / self.half
        out[:, 0] = _power(from_start, -derivative)
        if order == 2:
            out[:, 1] = _power(from_start, 1 - derivative) - out[:, 0]
        out[:, :order] /= self.half**derivative
        if self.size == order:
            return out
        bending, scale = out[:, order:], self._norms * self._halves[self._segment] ** folds
        home = np.clip(np.searchsorted(self.breaks, x + 1e-12 * self.half) - 1, 0, len(self.counts) - 1)
        local = _integrated_legendre((x - self.breaks[home]) / self._halves[home] - 1, self._each.max(), folds)
        rows, columns = np.nonzero(home[:, None] == self._segment)
        bending[rows, columns] = local[rows, self._degree[columns]] * scale[columns]
        # Past its segment a function goes on as its Taylor polynomial, which only the lowest degrees have.
        low = np.flatnonzero(self._degree < folds)
        segment = self._segment[low]
        past = (x[:, None] - self.breaks[segment + 1]) / self._halves[segment]
        for power in range(folds):
            at_end = _integrated_legendre(np.ones(1), folds, folds - power)[0, self._degree[low]]
            bending[:, low] += (home[:, None] > segment) * _power(past, power) * at_end * scale[low]
        return out


def _power(t: Array, exponent: int) -> Array:
    return t**exponent / math.factorial(exponent) if exponent >= 0 else np.zeros_like(t)


def _integrated_legendre(t: Array, count: int, folds: int) -> Array:
    """The first Legendre polynomials, integrated `folds` times from -1, or differentiated if that is negative."""
    if folds < 0:
        derivatives = legder(np.eye(count), -folds)
        return np.asarray(legvander(t, len(derivatives) - 1) @ derivatives)
    values = legvander(t, count + folds - 1)
    for _ in range(folds):
        lower = np.hstack([-values[:, :1], values[:, :-2]])
        values = (values[:, 1:] - lower) / (2 * np.arange(values.shape[1] - 1) + 1)
    return values


def distinct(points: Array, gap: float) -> Array:
    """Sorted breaks, without those within `gap` of the one before or of the last."""
    points = np.unique(points)
    keep = np.concatenate([[True], np.diff(points) > gap]) & (points[-1] - points > gap)
    return np.append(points[keep], points[-1])

"""Sums harmonics into fields in plan, with their derivatives."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from cases.values import Array

Radial = Callable[[Array, int], Array]
"""From radii and the order of a derivative to the amplitudes [point, harmonic]."""

AXIS = 1e-7
"""Points nearer to the axis than this share of the plate's radius are on it."""


class Series:
    """The sum over the harmonics n of Re(f_n(r) exp(i n theta)), at points in plan.

    A point on a circle of the mesh takes the limit from +x.
    """

    def __init__(self, radial: Radial, n: Array, x: Array, y: Array, radius: float) -> None:
        r = np.hypot(x, y)
        self._radial, self.n, self._on_axis = radial, n, r < AXIS * radius
        self.r = np.where(self._on_axis, 0.0, r * np.where(x < 0, 1 - 1e-13, 1 + 1e-13))
        angle = np.arctan2(y, x)
        self.cos, self.sin, self._phase = np.cos(angle), np.sin(angle), np.exp(1j * np.outer(angle, n))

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
        return radial * self.cos - hoop * self.sin, radial * self.sin + hoop * self.cos

    def sum(self, factors: Sequence[Array | complex]) -> Array:
        """The sum over j of factors[j] f^(j) / r^(m - j), where m is the last j.

        On the axis a smooth field leaves only the term in r^m, in the harmonics m, m - 2, and so on.
        """
        m, on_axis = len(factors) - 1, self._on_axis
        total = np.zeros(self._phase.shape, dtype=complex)
        r = self.r[~on_axis]
        for j, factor in enumerate(factors):
            if np.any(factor) and len(r):
                total[~on_axis] += factor * self._radial(r, j) / r[:, None] ** (m - j)
        if on_axis.any():
            limit = sum(factor / math.factorial(m - j) for j, factor in enumerate(factors))
            total[on_axis] = limit * self._radial(np.zeros(1), m) * ((self.n <= m) & ((m - self.n) % 2 == 0))
        return np.asarray(np.sum(total * self._phase, axis=1).real)


def window(highest: int) -> Array:
    """Weights of the harmonics 0 to `highest` that hasten the sum of a series with singular points.

    Cutting off smoothly makes the sum converge fast away from those points (Gottlieb and Shu 1997). At them the terms
    fall as powers of n, and the error as 1/N and 1/N^2 in the cut-off N; Richardson's combination of three cut-offs
    removes both.
    """
    from scipy.special import erfc

    cutoffs = np.array([1.0, 0.7, 0.49])
    t = (np.arange(highest + 1) - 2) / max(highest - 1, 1) / cutoffs[:, None]
    u = np.clip(2 * t - 1, -1 + 1e-9, 1 - 1e-9)
    smooth = erfc(2.5 * u / np.sqrt(1 - u**2)) / 2
    return np.asarray(np.linalg.solve(np.vander(1 / cutoffs, increasing=True).T, [1.0, 0.0, 0.0]) @ smooth)

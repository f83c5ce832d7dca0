"""The three trial bases of Bosakov 2006, 1.6 and 1.7: powers, sines, and the modes of a free beam."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.optimize import brentq

from cases.values import Array
from semi_analytic.numerics.trial import RIGID, Piecewise
from semi_analytic.plans.tensor.beam import Beam


class InSourceBasis(Beam):
    """With fixed terms, moment and shear are derivatives of the deflection, as in the source's tables."""

    by_derivative = "moment_x", "shear_x"

    def trial(self, terms: int, places: Sequence[float]) -> Piecewise:
        return SourceBasis(self.problem.options.basis, self.problem.bounds[1], terms // 2)


class SourceBasis(Piecewise):
    """`terms` even and `terms` odd functions, 1 and x among them, as combinations of Legendre curvatures.

    They are made orthogonal in bending, which leaves the space that they span, and so the solution, as it is.
    """

    def __init__(self, name: str, half: float, terms: int) -> None:
        count = 2 * terms - RIGID
        degree = count if name == "powers" else math.ceil(1.7 * count) + 24
        self._legendre = Piecewise(np.array([-half, half]), np.array([degree]))
        super().__init__(self._legendre.breaks, self._legendre.counts)
        self.size, self._mixture = 2 * terms, np.eye(degree, count)
        if name != "powers" and count:
            x, weights = self.rule(8)
            curvatures = [_curvature(name, j, x / half) for j in range(1, count + 1)]
            self._mixture = np.linalg.qr((weights * self._legendre(x, 2)[:, RIGID:].T) @ np.transpose(curvatures))[0]

    def __call__(self, x: Array, derivative: int = 0) -> Array:
        values = self._legendre(x, derivative)
        return np.hstack([values[:, :RIGID], values[:, RIGID:] @ self._mixture])


def _curvature(name: str, j: int, t: Array) -> Array:
    """Of bending function j, which is even for odd j. A free beam's mode has a clamped beam's as its curvature."""
    if name == "trigonometric":
        return np.asarray(np.sin(j * math.pi * (t + 1) / 2))
    sign, near = (1 if j % 2 else -1), (2 * j + 1) * math.pi / 4
    mu = brentq(lambda mu: math.tan(mu) + sign * math.tanh(mu), near - 0.3, near + 0.3, xtol=1e-15)
    hyperbolic = (np.exp(mu * (t - 1)) + sign * np.exp(-mu * (t + 1))) / (1 + sign * math.exp(-2 * mu))
    wave = np.cos if j % 2 else np.sin
    return np.asarray(hyperbolic - wave(mu * t) / wave(mu))

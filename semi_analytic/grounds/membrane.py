"""Pasternak's ground: a taut membrane on springs."""

import math

import numpy as np
from scipy.special import k0

from cases.geometry.shapes import Bounds
from cases.values import Array
from semi_analytic.core.ground import Influence, Springs


class Membrane(Springs):
    @property
    def lengths(self) -> list[float]:
        return [1 / self.fading] if self.tension else []

    def green(self, plane: bool, bounds: Bounds, span: float) -> Influence:
        return _Settlement(self, plane)


class _Settlement(Influence):
    """For loads on the bare ground. In space it has a logarithm, toward which rules must be graded a long way."""

    def __init__(self, ground: Membrane, plane: bool) -> None:
        self._rate, self._plane = ground.fading, plane
        self.modulus, self.smoothness = ground.tension, 1e-5 / ground.fading

    def __call__(self, quantity: str, x: float, y: float, z: float, xi: Array, eta: Array) -> Array:
        distance = self._rate * np.hypot(x - xi, y - eta)
        if self._plane:
            return np.asarray(np.exp(-distance) / (2 * self.modulus * self._rate))
        return np.asarray(k0(np.maximum(distance, 1e-300)) / (2 * math.pi * self.modulus))

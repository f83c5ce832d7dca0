"""A ground of horizontal elastic layers."""

import numpy as np

from cases.geometry.shapes import Bounds
from cases.values import Array
from semi_analytic.core.ground import Ground, Influence
from semi_analytic.grounds.green import LineInfluence, PointInfluence
from semi_analytic.grounds.layers import Profile, compliance, plane_modulus


class Strata(Profile, Ground):
    @property
    def lengths(self) -> list[float]:
        return self.interfaces

    def stiffness(self, k: Array) -> Array:
        if self.interfaces:
            return np.asarray(k / np.maximum(compliance(self, k), np.finfo(float).tiny ** 0.5))
        return np.asarray(k * plane_modulus(*self.layers[0][:2]) / 2)

    def green(self, plane: bool, bounds: Bounds, span: float) -> Influence:
        contrast = max(layer.E for layer in self.layers) / self.layers[-1].E
        datum = 100 * max(span, contrast * max(self.interfaces, default=0.0))
        return LineInfluence(self, datum) if plane else PointInfluence(self)

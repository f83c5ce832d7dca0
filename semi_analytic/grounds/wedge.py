"""The Green's function of a wedge with free faces, by the Mellin transform (Bosakov 2006, 2.3).

With r and rho the distances from the apex, t = ln(r / rho) and g the opening, the settlement is 2 / (pi modulus) times

    integral of L(u) cos(u t) du / u  -  (pi B / 2) ln(r rho),
    L(u) = (sinh 2ug + u sin 2g) / (2 (sinh^2 ug - u^2 sin^2 g)).

L tends to B / u at the origin. The last term, which the book leaves out, keeps the far field from rotating.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.special import exprel

from cases.geometry.shapes import Bounds
from cases.values import Array
from semi_analytic.core.ground import Influence
from semi_analytic.grounds.bounded import Bounded
from semi_analytic.grounds.layers import plane_modulus
from semi_analytic.numerics.quadrature import graded

_REACH = 36.0
"""Of t. A point nearer the apex than this is at the apex, to round-off."""


@dataclass(frozen=True)
class Wedge(Bounded):
    angle: float

    def green(self, plane: bool, bounds: Bounds, span: float) -> Influence:
        return WedgeInfluence(self, 100 * (self.edge_distance + abs(bounds[1]) + span))


class WedgeInfluence(Influence):
    """Settlement of the level face."""

    def __init__(self, wedge: Wedge, datum: float) -> None:
        self.modulus, self.smoothness, self.datum = plane_modulus(wedge.E, wedge.nu), math.inf, datum
        self._apex, g = wedge.edge_distance, math.radians(wedge.angle)
        self._B = (2 * g + math.sin(2 * g)) / (2 * (g**2 - math.sin(g) ** 2))
        u, weights = graded(0.0, 40.0, 0.0, 0.5, 14, _REACH)
        L = (np.sinh(2 * u * g) + u * math.sin(2 * g)) / (2 * (np.sinh(u * g) ** 2 - (u * math.sin(g)) ** 2))
        # The two parts taken out of L / u have the transforms ln(1 + 1 / t^2) / 2 and -B t atan(t).
        rest = (L + np.expm1(-u)) / u - self._B * (1 + u) * np.exp(-u) / u**2
        t = np.sinh(np.linspace(0, math.asinh(_REACH), 200))
        half = np.cos(np.outer(t, u)) @ (weights * rest)
        self._rest = make_interp_spline(np.r_[-t[:0:-1], t], np.r_[half[:0:-1], half], k=7)

    def __call__(self, quantity: str, x: float, y: float, z: float, xi: Array, eta: Array) -> Array:
        singular = -2 / (math.pi * self.modulus) * np.log(np.abs(x - xi) / self.datum)
        return np.asarray(singular + self.regular(np.array(x), xi))

    def degree(self, low: float, high: float) -> float:
        return 12 + 20 * math.sqrt((high - low) / (low + self._apex))

    def regular(self, x: Array, xi: Array, gap: Array | float = 0.0) -> Array:
        rho = (xi + self._apex) / self.datum
        t = np.clip(np.log(np.maximum((x + self._apex) / self.datum, 1e-300) / rho), -_REACH, _REACH)
        turning = self._B * (t * np.arctan(t) + math.pi * (t / 2 + np.log(rho)))
        kernel = np.log(np.hypot(1, t) * rho * exprel(t)) - turning + self._rest(t)
        return np.asarray(2 / (math.pi * self.modulus) * kernel)

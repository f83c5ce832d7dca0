"""The Green's function of a quarter-space, by Hetenyi's two overlapped half-spaces.

Each half-space is loaded symmetrically about the other's face, so that it leaves no shear there. Under one wave
cos(beta y) along the edge, their loads P on the top and Q on the side obey P + A Q = p and Q + A P = 0, where A gives
the normal stress on the plane of symmetry. In units of 1 / beta the equation is the same for every wave, so it is
solved once, on a grid of equal steps in the logarithm. A Mellin transform then sums the waves.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.interpolate import RectBivariateSpline
from scipy.special import gamma, k0, k1, zeta

from cases.geometry.shapes import Bounds
from cases.values import Array
from semi_analytic.core.ground import Influence
from semi_analytic.grounds.bounded import Bounded
from semi_analytic.grounds.layers import plane_modulus
from semi_analytic.numerics.quadrature import gauss

_IMAGE = math.pi**2 / (math.pi**2 - 4)
"""The strength of the mirror force in the approximate kernel of Bosakov 2006, (4.42)."""
_STEP = 0.15
_LN_S = _STEP * np.arange(-440, 25)
_RATIOS, _WAVES = 130, 215
"""Steps of the grid over which the ratio of the two distances, and the wave number, are taken."""
_LN_GAP = np.linspace(-11, 12, 185)


@dataclass(frozen=True)
class QuarterSpace(Bounded):
    """With `image`, the approximate kernel stands for the exact one."""

    image: bool

    def green(self, plane: bool, bounds: Bounds, span: float) -> Influence:
        return QuarterInfluence(self)


class QuarterInfluence(Influence):
    """Settlement of the top face: Boussinesq's, plus that of a mirror force of varying strength."""

    def __init__(self, ground: QuarterSpace) -> None:
        self.modulus, self.smoothness = plane_modulus(ground.E, ground.nu), math.inf
        self._edge, self._strength = ground.edge_distance, None if ground.image else _mirror_strength(ground.nu)

    def __call__(self, quantity: str, x: float, y: float, z: float, xi: Array, eta: Array) -> Array:
        singular = 1 / (math.pi * self.modulus * np.hypot(x - xi, y - eta))
        return np.asarray(singular + self.regular(np.array(x), xi, np.abs(y - eta)))

    def degree(self, low: float, high: float) -> float:
        return 8 + 10 * math.sqrt((high - low) / max(low + self._edge, 1e-9 * (high - low)))

    def regular(self, x: Array, xi: Array, gap: Array | float = 0.0) -> Array:
        first, second = (np.maximum(c + self._edge, 1e-16 * self._edge) for c in (x, xi))
        strength = _IMAGE
        if self._strength:
            ratio = np.minimum(np.abs(np.log(first / second)), _STEP * (_RATIOS - 1))
            along = np.log(np.clip(gap / (first + second), *np.exp(_LN_GAP[[0, -1]])))
            strength = self._strength.ev(*np.broadcast_arrays(ratio, along))
        return np.asarray(strength / (math.pi * self.modulus * np.hypot(first + second, gap)))


@lru_cache(maxsize=16)
def _mirror_strength(nu: float) -> RectBivariateSpline:
    """Against ln(x / xi) and ln(gap / (x + xi)), with x and xi measured from the edge."""
    kernel, far = _wave_kernel(nu), np.arange(len(_LN_S) - _WAVES, len(_LN_S))
    steps = np.arange(_RATIOS)[:, None]
    beta = np.exp(_LN_S[far]) * (1 + np.exp(-_STEP * steps))
    # Parseval's formula for the Mellin transform, on the line Re s = 1/4, with x + xi = 1.
    omega = np.arange(0.015, 20, 0.03)
    s = 0.25 + 1j * omega
    spectrum = (kernel[far - steps, far] * beta**0.75) @ np.exp(-1j * np.outer(_LN_S[far], omega)) * _STEP
    spectrum *= np.exp(-1j * np.log1p(np.exp(-_STEP * steps)) * omega) * gamma(s) * np.cos(math.pi * s / 2)
    summed = (spectrum @ np.exp(-np.outer(s, _LN_GAP))).real * 0.03 / math.pi
    strength = 2 / math.pi * summed * np.hypot(1, np.exp(_LN_GAP))
    ratios = _STEP * np.arange(-8, _RATIOS)
    return RectBivariateSpline(ratios, _LN_GAP, np.vstack([strength[8:0:-1], strength]), kx=5, ky=5)


def _wave_kernel(nu: float) -> Array:
    """What the free face adds to K0(|x - xi|), the half-space's kernel, for x in rows and xi in columns."""
    s = np.exp(_LN_S)
    weights, depth = _STEP * s, s[:, None]
    rho = np.hypot(depth, s)
    t, shares = gauss(np.append(_LN_S, _LN_S[-1] + _STEP), 3)
    slices = (k0(np.hypot(np.exp(t)[:, None], s)) * (np.exp(t) * shares)[:, None]).reshape(len(s), 3, -1).sum(axis=1)
    below = np.cumsum(slices[::-1], axis=0)[::-1]
    stress = 2 / math.pi * (depth * (s / rho) ** 2 * (k0(rho) + 2 * k1(rho) / rho) - (1 - 2 * nu) * below)
    # Working with forces, not pressures, keeps every entry of order one.
    twice = np.linalg.matrix_power(weights[:, None] * stress, 2)
    forces = np.linalg.solve(np.eye(len(s)) - twice, twice)
    return np.asarray(k0(depth + s) + (k0(depth + s) + _singular_k0(s)) @ forces)


def _singular_k0(s: Array) -> Array:
    """K0(|x - xi|) on the grid, with the corrections that give the trapezoid rule order 9 at its logarithm."""
    distance = np.abs(s[:, None] - s)
    np.fill_diagonal(distance, 1.0)
    values = k0(distance)
    np.fill_diagonal(values, -np.log(s * _STEP / (4 * math.pi)) - np.euler_gamma)
    even = 2 * np.arange(1, 4)
    moments = (-1) ** (even // 2 + 1) * gamma(even + 1) * zeta(even + 1) / (2 * (2 * math.pi) ** even)
    for offset, weight in enumerate(np.linalg.solve(np.arange(1.0, 4) ** even[:, None], moments), 1):
        near = np.eye(len(s), k=offset) + np.eye(len(s), k=-offset)
        values += weight * (near * np.i0(near * distance) - 2 * np.eye(len(s)))
    return np.asarray(values)

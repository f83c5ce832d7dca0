"""Fourier and Hankel transforms of smooth, decaying functions, tabulated at every distance at once.

The path of integration is turned off the real axis, where the outgoing wave decays and no longer oscillates. The
trapezoid rule in ln k then converges exponentially. Distances lie on a grid of the same step in ln r, so the wave is
needed at the products k r alone.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Literal

import numpy as np
from scipy.interpolate import PPoly, make_interp_spline
from scipy.special import hankel1, jv

from cases.values import Array

Wave = Literal["cos", "sin", "J0", "J1"]

_TURN = math.radians(15)
"""Half the least angle at which a layered ground has a pole: that of a stiff crust on a thin incompressible layer."""
_STEP = 0.05
_LN_K = _STEP * np.arange(-1000, 81)
_LN_R = _STEP * np.arange(-360, 441)


def wave_numbers(length: float) -> Array:
    """Where to sample a function that decays as exp(-k length). The first is so small that it stands for zero."""
    return np.asarray(np.exp(_LN_K + 1j * _TURN) / length)


def transform(samples: Array, wave: Wave, length: float) -> Callable[[Array], Array]:
    """The integral of f(k) wave(k r) over k > 0 as a function of r >= 0, from f at `wave_numbers(length)`."""
    standing, outgoing = _waves(wave)
    weighted = np.conj(samples * wave_numbers(length) * _STEP)
    near, far = (np.correlate(values, weighted).real for values in (standing, outgoing))
    spline = PPoly.from_spline(make_interp_spline(_LN_R, np.where(_LN_R < -1.5, near, far), k=7))
    least, greatest = np.exp(_LN_R[[0, -1]])
    odd = wave in ("sin", "J1")

    def at(r: Array) -> Array:
        inside = np.clip(r / length, least, greatest)
        values = spline(np.log(inside))
        return np.asarray(values * np.minimum(r / length / least, 1) if odd else values)

    return at


@cache
def _waves(wave: Wave) -> tuple[Array, Array]:
    """The wave itself, for short distances, and the outgoing one whose real part it is on the real axis."""
    z = np.exp(_LN_K[0] + _LN_R[0] + _STEP * np.arange(len(_LN_K) + len(_LN_R) - 1) + 1j * _TURN)
    near, far = np.where(np.abs(z) < 60, z, 0), np.where(np.abs(z) < 400, z, 400 * np.exp(1j * _TURN))
    if wave in ("J0", "J1"):
        return jv(int(wave[1]), near), hankel1(int(wave[1]), far)
    return (np.cos(near), np.exp(1j * far)) if wave == "cos" else (np.sin(near), -1j * np.exp(1j * far))

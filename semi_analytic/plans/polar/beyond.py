"""Pasternak's surface beyond a rim: K_n of the radius outside a plate, and I_n in its hole.

High orders would overflow, so only the ratios of neighbours are formed.
"""

import numpy as np
from scipy.special import ive, kve

from cases.values import Array
from semi_analytic.core.ground import Springs


def fading(springs: Springs, rim: float, outward: bool, r: Array, count: int) -> tuple[Array, Array]:
    """The first harmonics (point, n) of the settlement per that of the rim, and their logarithmic derivatives."""
    x, way = springs.fading * np.append(np.maximum(r, 1e-30 * rim), rim), -1 if outward else 1
    ratios = np.empty((count, len(x)))
    if outward:
        ratios[0] = kve(1, x) / kve(0, x)
        for n in range(1, count):
            ratios[n] = 1 / ratios[n - 1] + 2 * n / x
    else:
        top = count + 40
        lower = ive(top, x)
        above = np.where(
            lower > 1e-200, ive(top + 1, x) / np.maximum(lower, 1e-200), x / (top + 1 + np.hypot(top + 1, x))
        )
        for n in reversed(range(top)):
            ratios[min(n, count - 1)] = above = 1 / (above + 2 * (n + 1) / x)
    first = (kve if outward else ive)(0, x)
    sizes = np.cumprod(
        np.vstack([first / first[-1] * np.exp(way * (x - x[-1])), ratios[:-1] / ratios[:-1, -1:]]), axis=0
    )
    return sizes.T[:-1], springs.fading * (np.arange(count)[:, None] / x + way * ratios).T[:-1]


def rim_stiffness(springs: Springs, rim: float, outward: bool, n: int) -> float:
    """Per radian."""
    return float(springs.tension * rim * np.abs(fading(springs, rim, outward, np.array([rim]), n + 1)[1][0, n]))

"""The filter that is applied to a series before it is summed."""

import numpy as np
from scipy.special import erfc

from cases.values import Array

_FLAT = 0.35


def taper(share: Array) -> Array:
    """1 for the first terms, falling smoothly to 0 as their `share` of the series reaches 1: the erfc-log filter.

    A cusp under a load then spoils the sum near that load alone.
    """
    x = np.clip((share - _FLAT) / (1 - _FLAT) * 2 - 1, -1 + 1e-15, 1 - 1e-15)
    return np.asarray(erfc(np.sign(x) * np.sqrt(-2 * np.log1p(-x * x))) / 2)

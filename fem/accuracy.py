"""The levels of refinement, and the error of the last one."""

from collections.abc import Sequence

import numpy as np

from cases.values import Array

DEGREES = range(3, 13)

_SAFETY = 1.5
_FASTEST, _SLOWEST = 0.15, 0.8
_ROUND_OFF = 1e-10


def error(series: Sequence[Array], field: Sequence[Array], scale: float) -> Array:
    """From the last two changes of each value, and the rate at which the whole field's changes shrink.

    Errors of opposite sign can cancel in one change, so it counts as no less than the earlier one at that rate.
    """
    earlier, last = np.abs(np.diff(series, axis=0))
    before, after = np.linalg.norm(np.diff(field, axis=0), axis=1)
    rate = float(np.clip(after / before, _FASTEST, _SLOWEST)) if before > 0 else _FASTEST
    tail = max(1.0, rate / (1 - rate))
    return np.asarray(_SAFETY * tail * np.maximum(last, rate * earlier) + _ROUND_OFF * scale)

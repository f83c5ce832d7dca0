"""Carries a difference that is known at scattered points to a place between them."""

import numpy as np

from cases.values import Array

_NEIGHBOURS = 2000


def interpolate(points: Array, values: Array, target: Array, slack: float) -> float | None:
    """Linear, within the line, plane or solid that the points span; None outside them. `slack` is a length."""
    from scipy.interpolate import LinearNDInterpolator
    from scipy.spatial import QhullError

    if not len(points):
        return None
    offsets = points - target
    nearest = np.argsort(np.linalg.norm(offsets, axis=1))[:_NEIGHBOURS]
    offsets, values = offsets[nearest], values[nearest]
    if np.linalg.norm(offsets[0]) <= slack:
        return float(values[0])
    directions = np.linalg.svd(offsets, full_matrices=False)[2]
    local = offsets @ directions.T
    local = local[:, np.abs(local).max(axis=0) > slack]
    if local.shape[1] == 0:
        return None
    if local.shape[1] == 1:
        order = np.argsort(local[:, 0])
        found = np.interp(0.0, local[order, 0], values[order], left=np.nan, right=np.nan)
    else:
        try:
            found = LinearNDInterpolator(local, values)(np.zeros(local.shape[1])).item()
        except QhullError:
            return None
    return float(found) if np.isfinite(found) else None

"""Finds where a base touches the ground, by the primal-dual active-set method."""

from collections.abc import Callable

import numpy as np

from cases.values import Array

_MOST_STEPS = 400
_NEGLIGIBLE = 1e-7


class NoContactError(ArithmeticError):
    """No set of touching points was found at which none pulls and none penetrates."""


def settle_contact(solve: Callable[[Array], tuple[Array, Array]], active: Array) -> Array:
    """The mask of the points in contact, from a guess at it. The last call of `solve` is with that mask.

    Args:
        solve: from a mask, the forces (zero off it) and gaps (zero on it) with just those points held together. It
            should scale each point's two values alike, as by the root of the ground's flexibility there.
    """
    seen: set[bytes] = set()
    share = 0.0
    for _ in range(_MOST_STEPS):
        forces, gaps = solve(active)
        faults = -np.where(active, forces, gaps)
        wrong = faults > _NEGLIGIBLE * np.abs(forces).max()
        if not wrong.any():
            return active
        if active.tobytes() in seen:  # A cycle is broken by mending only the worst faults, and at last only one.
            share = 1.0 if share else 0.5
        seen.add(active.tobytes())
        active = active ^ (wrong & (faults >= share * faults.max()))
    raise NoContactError("the zone of contact did not settle")

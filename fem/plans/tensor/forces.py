"""A beam's moment and shear, from everything that acts on it to the left of the section."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.polynomial import Polynomial

from cases.values import Array
from fem.core.measures import AtPoint, Measure
from fem.numerics.axis import Axis, Functions
from fem.plans.strips import strips
from fem.plans.tensor.space import Space


def by_statics(
    name: str,
    x: Array,
    space: Space,
    loads: Sequence[Measure],
    end: Array,
    ground: Callable[[Array], tuple[Array, Array]],
    sag: Callable[[Array], Array],
) -> Array:
    """
    Args:
        end: the force and the couple that hold the left end.
        ground: from breaks, points that integrate up to any of them, and the ground's force at each.
        sag: a tension along the beam times its settlement, or for the shear times its slope.
    """
    low, high = space.x.axis.knots[[0, -1]]
    x = np.clip(x, low, high)
    breaks = np.unique(np.r_[low, x, high])
    points, forces = ground(breaks)
    spread, applied = (
        np.array([np.r_[low, points], np.r_[end[0], forces], np.r_[-end[1], 0 * points]]),
        [np.zeros((3, 0))],
    )
    for load in loads:
        parts = strips(load, breaks, space.y.axis.knots, 3)
        applied.append(
            np.array([parts.x, -parts.force, 0 * parts.x + (isinstance(load, AtPoint) and load.couple.real)])
        )
    # A load at a section counts as left of it, except at the right end, where the limit is from within.
    slack = 1e-9 * (high - low)
    shear, first_moment, couple = _sums(spread, x) + _sums(np.hstack(applied), np.minimum(x + slack, high - slack))
    if name == "shear_x":
        return np.asarray(shear - sag(x + 0j))
    return np.asarray(shear * x - first_moment + couple - sag(x + 0j) + sag(np.array([low + 0j])))


def end_cubics(axis: Axis) -> Functions:
    """One that lifts the left end and one that turns it. Both leave the right end still."""
    length, ends = axis.knots[-1] - axis.knots[0], axis.knots[[0, -1]]
    coefficients = np.zeros((axis.size, 2))
    for column, powers in enumerate(([1, 0, -3, 2], [0, length, -2 * length, length])):
        cubic = Polynomial(powers, domain=ends, window=[0, 1])
        coefficients[axis.nodal, column] = cubic(axis.knots), cubic.deriv()(axis.knots)
    return Functions(axis, coefficients)


def _sums(actions: Array, x: Array) -> Array:
    """Of the upward forces, their first moments and the couples at places up to x."""
    places, forces, couples = actions[:, np.argsort(actions[0])]
    sums = np.pad(np.cumsum([forces, forces * places, couples], axis=1), ((0, 0), (1, 0)))
    return np.asarray(sums[:, np.searchsorted(places, x, side="right")])

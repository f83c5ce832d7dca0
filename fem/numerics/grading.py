"""Geometric meshes on a line. With the degree raised in step, they converge exponentially."""

import math
from collections.abc import Iterable

import numpy as np

from cases.values import Array

RATIO = 3.0
"""Between neighbouring cells where fields are read: each degree then gains a factor of about 3.7 in a cell."""
STEEP = 5.0
"""Between cells that only have to carry energy, deep in an edge or far away."""

Feature = tuple[float, float]
"""A place that must be a knot, and the size of the cells next to it."""


def graded(features: Iterable[Feature], largest: float = math.inf, smallest: float = 0.0) -> Array:
    """Knots from the first feature to the last. An inner feature within `smallest` of another is merged with it."""
    places, sizes = _merged(sorted(features), smallest)
    sizes = np.maximum(np.min(sizes + (RATIO - 1) * np.abs(places[:, None] - places), axis=1), smallest)
    knots = [places]
    for left, right, *ends in zip(places, places[1:], sizes, sizes[1:]):
        half = (right - left) / 2
        if min(ends) < 2 * half * (1 - 1e-9):
            first, last = (half / RATIO ** np.arange(1, _steps(half / size) + 1) for size in ends)
            knots += [left + first, np.array([left + half]), right - last]
    return limited(np.sort(np.concatenate(knots)), largest)


def limited(knots: Array, largest: float | Array) -> Array:
    """Each cell cut into equal parts that are no larger than that."""
    counts = np.ceil(np.diff(knots) / largest - 1e-9).astype(int).clip(1)
    parts = (np.linspace(left, right, count, endpoint=False) for left, right, count in zip(knots, knots[1:], counts))
    return np.concatenate([*parts, knots[-1:]])


def divided(knots: Array, places: Array) -> Array:
    """The cells that touch any of the places are cut in three, or in two if they are many."""
    places, slack = places.reshape(-1, 1), 1e-9 * np.diff(knots)
    cells = np.flatnonzero(((knots[:-1] - slack <= places) & (places <= knots[1:] + slack)).any(axis=0))
    shares = [1 / 3, 2 / 3] if len(cells) <= 6 else [1 / 2]
    return np.sort(np.r_[knots, (knots[cells] + np.outer(shares, np.diff(knots)[cells])).ravel()])


def inward(size: float, layers: int) -> Array:
    """The rising distances from a singular point at which to divide a cell of that size."""
    return np.asarray(size / STEEP ** np.arange(layers, 0, -1))


def outward(size: float, reach: float, layers: int) -> Array:
    """Rising distances from `size` to beyond `reach`, and then `layers` steep cells more to the far boundary."""
    near = size * RATIO ** np.arange(_steps(reach / size) + 1)
    return np.concatenate([near, near[-1] * STEEP ** np.arange(1, layers + 1)])


def _steps(span: float) -> int:
    return max(0, math.ceil(math.log(span, RATIO) - 1e-6)) if span > 1 else 0


def _merged(features: list[Feature], smallest: float) -> tuple[Array, Array]:
    """Merges runs of close features at their middles, which keeps a symmetric set symmetric."""
    places, sizes = np.array(features).T
    low, high = places[0], places[-1]
    runs = np.split(np.arange(len(places)), 1 + np.flatnonzero(np.diff(places) > smallest))
    merged = {low: math.inf, high: math.inf}
    for run in runs:
        first, last = places[run[0]], places[run[-1]]
        if last - first > 2 * smallest:
            kept = list(np.linspace(first, last, int((last - first) / smallest) if smallest else 2))
        else:
            kept = [end for end in (low, high) if end in (first, last)] or [(first + last) / 2]
        for place in kept:
            merged[place] = min(merged.get(place, math.inf), sizes[run].min())
    places, sizes = np.array(sorted(merged.items())).T
    return places, sizes

"""Gauss rules, plain and graded toward a singular point."""

import math
from functools import cache

import numpy as np
from scipy.special import roots_legendre

from cases.values import Array

Rule = tuple[Array, Array]
"""Nodes and weights."""

GROWTH = 3.0
"""The ratio of neighbouring cells in a graded rule. Each further Gauss point then gains more than one digit."""


@cache
def _legendre(order: int) -> Rule:
    nodes, weights = roots_legendre(order)
    return nodes, weights


def gauss(edges: Array, order: int | Array) -> Rule:
    """A Gauss rule on each cell between the edges, of one order or of one order for each."""
    middles, halves = (edges[1:] + edges[:-1]) / 2, np.diff(edges) / 2
    if isinstance(order, int):
        nodes, weights = _legendre(order)
        return (middles[:, None] + halves[:, None] * nodes).ravel(), (halves[:, None] * weights).ravel()
    rules = [_legendre(int(count)) for count in order]
    return (
        np.concatenate([middle + half * rule[0] for middle, half, rule in zip(middles, halves, rules)]),
        np.concatenate([half * rule[1] for half, rule in zip(halves, rules)]),
    )


def graded(low: float, high: float, focus: float, finest: float, order: int, frequency: float = 0.0) -> Rule:
    """A rule whose cells shrink toward `focus`, down to the size `finest`.

    The focus may lie outside the interval. Long cells get the further points that cos(frequency x) needs.
    """
    reach = max(abs(high - focus), abs(low - focus))
    steps = finest * GROWTH ** np.arange(max(math.ceil(math.log(reach / finest, GROWTH)), 0))
    edges = np.concatenate([focus - steps[::-1], [focus], focus + steps])
    edges = np.concatenate([[low], edges[(edges > low) & (edges < high)], [high]])
    return gauss(edges, order + np.ceil(0.35 * frequency * np.diff(edges)).astype(int) if frequency else order)

"""How many terms a structure starts with, and how its trial functions are spread over its length."""

import math
from collections.abc import Sequence

import numpy as np

from cases.geometry.shapes import Annulus
from cases.values import Array
from semi_analytic.core.measures import Measure
from semi_analytic.core.problem import Problem
from semi_analytic.numerics.trial import Piecewise, distinct


def first_terms(problem: Problem, half: float, bends: bool = True, width: float = math.inf) -> float:
    """The terms on a half-length, beyond a few, that just resolve the bending waves and a thin layer's edge zone.

    A beam of finite `width` feels the ground at no longer a wave than that.
    """
    k, body = np.geomspace(0.5, 2000, 48) / half, problem.body
    soft = body.rigidity.range[0] * k**4 < problem.ground_stiffness(np.hypot(k, 1 / width))
    layers = problem.ground.lengths if problem.ground and not problem.springs else []
    waves = k[soft].max(initial=0.0) * half if bends and not body.rigid else 0.0
    return float(waves + (1.5 * math.sqrt(half / layers[0]) if layers else 0))


def borders(load: Measure, axis: int) -> list[float]:
    """Where a load begins and ends along x or y."""
    shapes = [rim for rim, _ in load.shape.rims] if isinstance(load.shape, Annulus) else [load.shape]
    return [end for shape in shapes for end in shape.bounds[2 * axis : 2 * axis + 2]]


def toward(places: Sequence[float], size: float, terms: int) -> list[float]:
    """Breaks on both sides of singular places, ever closer to them as the terms grow."""
    steps = size * 0.2 ** np.arange(1, 1 + round(math.log(terms / 2)))
    return [place + step for place in places for step in np.r_[-steps, steps]]


def trial_functions(
    low: float, high: float, places: Array, terms: int, share: float = 0.25, window: Sequence[float] | None = None
) -> Piecewise:
    """Functions that break at the `places`, and are as dense as `terms` Chebyshev polynomials on the whole structure.

    The structure is centred on the origin and ends at `high`. Each segment gains a function at every level. In a
    `window` the functions are as dense as if it were the whole structure.
    """
    pieces = 2 * (terms // 96)
    splits = high * np.cos(np.linspace(0, math.pi, pieces + 1))
    breaks = distinct(np.clip(np.concatenate([[low, high], places, window or []]), low, high), 1e-9 * high)
    apart = np.abs(splits[:, None] - breaks).min(axis=1) > 0.1 * high / (pieces + 1) ** 2
    breaks = np.union1d(breaks, splits[apart & (splits > low)])
    least = min(round(2.5 * math.log(max(terms / 4, 1.5))), max(3, 2000 // len(breaks)))
    angles = -np.diff(np.arccos(breaks / high))
    if window:
        angles = np.maximum(angles, -np.diff(np.arccos(np.interp(breaks, window, (-1, 1)))))
    return Piecewise(breaks, least + np.ceil(np.round(share * terms * angles, 6)).astype(int))

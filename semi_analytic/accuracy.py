"""How the error of a series is estimated from its last three levels."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from cases.geometry.shapes import Annulus, Box
from cases.results.approximation import ErrorRule
from cases.values import Array
from semi_analytic.core.measures import is_round
from semi_analytic.core.problem import Problem
from semi_analytic.numerics.growth import GROWTH

_SLOWEST = 0.7
"""The ratio of successive changes in a series whose error falls as 1 / terms, the slowest that we meet."""
_ROUND_OFF = 2e-12
"""Of a field's scale: what rounding and the kernels' tables leave, which refinement cannot see."""


def rule(problem: Problem) -> ErrorRule:
    """A run of changes that shrink faster than the corners of a rectangle or a rim of contact allow is chance."""
    body = problem.structure
    if body and isinstance(body.shape, Annulus) and problem.options.method == "zhemochkin" and not problem.lifts:
        return partial(error, fastest=GROWTH**-2)  # Cells of even pressure are of the second order at best.
    if not body or problem.plane or problem.springs or not problem.ground:
        return error
    cornered = isinstance(body.shape, Box)
    if not problem.lifts:
        return partial(error, fastest=GROWTH**-3) if cornered and not body.beam else error
    if isinstance(body.shape, Annulus) and all(map(is_round, problem.marks)):
        return error
    return partial(_on_nodes, fastest=GROWTH**-3 if cornered else 0.0)


def _on_nodes(series: Sequence[Array], field: Sequence[Array], scale: float, fastest: float) -> Array:
    """A contact fraction that is counted on nodes in plan improves no faster than they close up."""
    return error(series, field, scale, 1 / GROWTH if field[0].size == 1 else fastest)


def error(series: Sequence[Array], field: Sequence[Array], scale: float, fastest: float = 0.0) -> Array:
    """The tail of a geometric series of changes.

    One change can be small by chance. So the last one counts as no less than the one before it, shrunk by the ratio
    that the whole field shows, and as no less than half the field's median change.
    """
    earlier, last = np.abs(np.diff(series, axis=0))
    changes = np.abs(np.diff(field, axis=0))
    field_earlier, field_last = changes.max(axis=1, initial=0.0)
    typical = np.median(changes[1]) / 2 if changes.size else 0.0
    floor = _ROUND_OFF * np.maximum(scale, np.abs(series[-1])) + np.finfo(float).tiny
    field_ratio = np.clip(field_last / (field_earlier + floor.min()), fastest, _SLOWEST)
    ratio = np.clip(last / (earlier + floor), field_ratio, _SLOWEST)
    change = np.maximum(np.maximum(last, field_ratio * earlier), typical)
    return np.asarray(np.maximum(2 * ratio / (1 - ratio), 1.0) * change + floor)

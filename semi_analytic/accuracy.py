"""How the series grow from level to level, and how their error is estimated from the last three."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from cases.case import Case
from cases.checks.resultants import is_axisymmetric
from cases.model.grounds import QuarterSpace, Stratified
from cases.model.structures import Beam, RectangularPlate, RoundPlate
from cases.results.approximation import ErrorRule
from cases.values import Array

GROWTH = 1.5
_SLOWEST = 0.7
"""The ratio of successive changes in a series whose error falls as 1 / terms, the slowest that we meet."""
_ROUND_OFF = 2e-12
"""Of a field's scale: what rounding and the kernels' tables leave, which refinement cannot see."""


def term_counts(first: float, most: int) -> Iterator[int]:
    """At least three even numbers of terms, which grow from about `first` to no more than `most`."""
    terms = min(first, (most - 2) / GROWTH**2)
    while (count := 2 * math.ceil(terms / 2)) <= most:
        yield count
        terms *= GROWTH


def rule(case: Case) -> ErrorRule:
    """A run of changes that shrink faster than the corners of a rectangle or a rim of contact allow is chance.

    A contact fraction that is counted on nodes in plan improves no faster than they close up.
    """
    if case.plane_strain or not isinstance(case.ground, Stratified | QuarterSpace):
        return error
    if not case.tensionless:
        return partial(error, fastest=GROWTH**-3) if isinstance(case.structure, RectangularPlate) else error
    if isinstance(case.structure, RoundPlate) and is_axisymmetric(case):
        return error
    fastest = GROWTH**-3 if isinstance(case.structure, Beam | RectangularPlate) else 0.0
    return lambda series, field, scale: error(series, field, scale, 1 / GROWTH if field[0].size == 1 else fastest)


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

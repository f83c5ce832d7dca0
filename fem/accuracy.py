"""The levels of refinement, and the error of the last one."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
from numpy.linalg import LinAlgError

from cases.geometry.shapes import Box
from cases.results.approximation import Approximation, ErrorRule, TooLargeError
from cases.values import Array
from fem.core.problem import LEVELS, Problem
from fem.numerics.complementarity import NoContactError

_SAFETY = 1.5
_FASTEST_IN_BEAMS, _FASTEST, _SLOWEST = 0.03, 0.15, 0.8
"""The rates that are believed. These and the safety factor come from random cases, refined well beyond them."""
_ALONG_RIM = 0.65
_ROUND_OFF = 2e-11
"""Of a field's scale: what is left where the elements hold the solution exactly."""


def levels(model: Callable[[int], Approximation]) -> Iterator[Approximation]:
    return (attempt(model, level) for level in LEVELS)


def attempt(model: Callable[[int], Approximation], level: int) -> Approximation:
    """A level whose equations cannot be solved ends the refinement, like one that is too large."""
    try:
        return model(level)
    except (LinAlgError, NoContactError) as failure:
        raise TooLargeError(f"could not be solved ({failure})") from failure


def rule(problem: Problem) -> ErrorRule:
    """A beam's forces come from statics, so in full contact all its fields converge as fast as the energy."""
    body = problem.body
    if problem.lifts:
        return _with_curved_rim if body and isinstance(body.shape, Box) and not problem.plane else error
    smooth = body and body.is_beam and len(body.fields) == 1 and not (problem.springs and problem.springs.shear)
    return partial(error, fastest=_FASTEST_IN_BEAMS if smooth else _FASTEST)


def _with_curved_rim(series: Sequence[Array], field: Sequence[Array], scale: float) -> Array:
    """The contact fraction, whose field is one number, improves no faster than the rim's points close up."""
    return error(series, field, scale, _ALONG_RIM if field[0].size == 1 else _FASTEST)


def error(series: Sequence[Array], field: Sequence[Array], scale: float, fastest: float = _FASTEST) -> Array:
    """From the last two changes of each value, and the rate at which the whole field's changes shrink.

    Errors of opposite sign can cancel in one change, so it counts as no less than the earlier one at that rate.
    """
    earlier, last = np.abs(np.diff(series, axis=0))
    before, after = np.linalg.norm(np.diff(field, axis=0), axis=1)
    rate = float(np.clip(after / before, fastest, _SLOWEST)) if before > 0 else fastest
    tail = max(1.0, rate / (1 - rate))
    return np.asarray(_SAFETY * tail * np.maximum(last, rate * earlier) + _ROUND_OFF * scale)

"""Rectangular plates, on any ground."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
from numpy.polynomial.chebyshev import chebpts1

from cases.case import Case
from cases.model.analyses import Static
from cases.model.structures import RectangularPlate
from cases.quantities.query import Query
from cases.results.approximation import Approximation
from semi_analytic.rectangle import lift_off
from semi_analytic.rectangle.levels import Levels


def approximations(case: Case) -> Iterator[Approximation]:
    """A plate that may lift off but does not has the better series of full contact."""
    bonded = _levels(case.model_copy(update={"analysis": Static()}) if case.tensionless else case)
    if case.tensionless and not all(_presses(bonded, terms) for terms in islice(bonded.terms(), 3)):
        return lift_off.approximations(_levels(case))
    return (bonded.series(bonded.counts(terms)) for terms in bonded.terms())


def pinned(case: Case) -> Approximation:
    """`terms` counts the pressure functions of each parity in each direction."""
    assert case.semi_analytic.terms
    return _levels(case).series((2 * case.semi_analytic.terms,) * 2, improved=False)


def _presses(levels: Levels, terms: int) -> bool:
    """Whether the pressure is positive on twice as many Chebyshev nodes as the series has terms."""
    counts = levels.counts(terms)
    nodes = (half * chebpts1(2 * count + 1) for half, count in zip(levels.halves, counts))
    x, y = (part.ravel() for part in np.meshgrid(*nodes))
    return bool(levels.series(counts).evaluate(Query("pressure", x, y, np.zeros_like(x))).min() > 0)


def _levels(case: Case) -> Levels:
    assert isinstance(case.structure, RectangularPlate)
    return Levels(case, case.structure)

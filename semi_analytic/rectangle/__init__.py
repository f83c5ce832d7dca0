"""Rectangular plates, on any ground."""

from collections.abc import Iterator

from cases.case import Case
from cases.solution import Approximation
from cases.structures import RectangularPlate
from semi_analytic.rectangle import lift_off
from semi_analytic.rectangle.levels import Levels


def approximations(case: Case) -> Iterator[Approximation]:
    levels = _levels(case)
    if case.tensionless:
        return lift_off.approximations(levels)
    return (levels.series(levels.counts(terms)) for terms in levels.terms())


def pinned(case: Case) -> Approximation:
    """`terms` counts the pressure functions of each parity in each direction."""
    assert case.semi_analytic.terms
    return _levels(case).series((2 * case.semi_analytic.terms,) * 2, improved=False)


def _levels(case: Case) -> Levels:
    assert isinstance(case.structure, RectangularPlate)
    return Levels(case, case.structure)

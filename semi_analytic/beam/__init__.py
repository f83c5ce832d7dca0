"""Beams, in plane strain or with a width, on any ground."""

from collections.abc import Iterator

from cases.case import Case
from cases.solution import Approximation
from cases.structures import Beam
from semi_analytic.beam.levels import Levels


def approximations(case: Case) -> Iterator[Approximation]:
    levels = _levels(case)
    levels.refuse_buckling()
    return (levels.series(terms) for terms in levels.terms())


def pinned(case: Case) -> Approximation:
    """`terms` counts the functions of each parity."""
    assert case.semi_analytic.terms
    return _levels(case).series(2 * case.semi_analytic.terms, pinned=True)


def _levels(case: Case) -> Levels:
    assert isinstance(case.structure, Beam)
    return Levels(case, case.structure)

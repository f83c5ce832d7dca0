"""Discs and rings."""

from collections.abc import Iterator

from cases.case import Case
from cases.solution import Approximation
from semi_analytic.accuracy import term_counts
from semi_analytic.round import series
from semi_analytic.round.plate import Plate

__all__ = ["approximations", "pinned"]


def approximations(case: Case) -> Iterator[Approximation]:
    """Ever finer approximations."""
    plate = Plate.of(case)
    for degree in term_counts(12 + plate.wave_number, 1200 if plate.axisymmetric else 400):
        yield series.solve(plate, degree)


def pinned(case: Case) -> Approximation:
    """The approximation with the number of terms that the case fixes."""
    terms = case.semi_analytic.terms
    assert terms
    return series.solve(Plate.of(case), 2 * terms, terms)

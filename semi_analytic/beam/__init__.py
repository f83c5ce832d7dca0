"""Beams, in plane strain or with a width, on any ground."""

from collections.abc import Iterator

import numpy as np

from cases.case import Case
from cases.model.structures import Beam
from cases.results.approximation import Approximation
from semi_analytic.beam import lift_off
from semi_analytic.beam.collocation import collocation
from semi_analytic.beam.levels import Levels


def approximations(case: Case) -> Iterator[Approximation]:
    levels = _levels(case)
    levels.refuse_buckling()
    if case.tensionless:
        return lift_off.approximations(levels)
    if case.semi_analytic.method == "collocation" and (influence := levels.influence):
        # The error is erratic as the nodes pass the loads, so that only long steps show its trend.
        counts = min(2 * next(levels.terms()), 400) * 2 ** np.arange(8)
        return (collocation(case, levels.beam, influence, int(n), as_printed=False) for n in counts[counts <= 2400])
    return (levels.series(terms).solved() for terms in levels.terms())


def pinned(case: Case) -> Approximation:
    """`terms` counts the functions of each parity, or the nodes of the collocation."""
    levels, options = _levels(case), case.semi_analytic
    assert options.terms
    if options.method == "collocation" and levels.influence:
        return collocation(case, levels.beam, levels.influence, max(options.terms, 2), as_printed=True)
    by_derivative = () if options.basis == "piecewise" else ("moment_x", "shear_x")
    return levels.series(2 * options.terms, pinned=True).solved(by_derivative)


def _levels(case: Case) -> Levels:
    assert isinstance(case.structure, Beam)
    return Levels(case, case.structure)

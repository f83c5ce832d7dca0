"""Plates of any outline. Only the outline of the user's mesh is kept, so its cells do not limit the accuracy."""

from collections.abc import Iterator
from dataclasses import replace

from cases.case import Case
from cases.model.grounds import Stratified
from cases.results.approximation import Approximation
from semi_analytic.ground.influence import PointInfluence
from semi_analytic.outline.layout import Layout
from semi_analytic.outline.statics import Statics

_MOST_LINKS = 11_000
_HIGHEST_ORDER = 8


def approximations(case: Case) -> Iterator[Approximation]:
    """Ever more links in each cell, as long as their dense matrix is of a reasonable size."""
    influence, first, found = _influence(case), Layout.affordable(case, 2), None
    most = _MOST_LINKS * (0.6 if case.tensionless else 1 if influence else 3)
    lowest = 2 if 16 * len(first.cells.sizes) <= most else 1
    for order in range(lowest, _HIGHEST_ORDER + 1):
        layout = replace(first, order=order)
        if order > lowest + 2 and len(layout.cells.links) > most:
            return
        yield (found := Statics(layout, influence, found))


def pinned(case: Case) -> Approximation:
    """With `terms` cells across the span, and one link in each."""
    assert case.semi_analytic.terms
    return Statics(Layout(case, case.span / case.semi_analytic.terms, 1, slack=float("inf")), _influence(case))


def _influence(case: Case) -> PointInfluence | None:
    return PointInfluence(case.ground.profile) if isinstance(case.ground, Stratified) else None

"""Plates of any outline. Only the outline of the user's mesh is kept, so its cells do not limit the accuracy."""

from collections.abc import Iterator

from cases.case import Case
from cases.grounds import Stratified, Winkler
from cases.solution import Approximation
from semi_analytic.accuracy import GROWTH
from semi_analytic.ground.influence import PointInfluence
from semi_analytic.outline.layout import Layout
from semi_analytic.outline.statics import OnSprings, Statics

_MOST_CELLS = 7000


def approximations(case: Case) -> Iterator[Approximation]:
    """Ever finer cells, as long as their dense matrix is of a reasonable size."""
    influence, first, found = _influence(case), Layout.coarsest(case), None
    while len(first.cells.areas) > _MOST_CELLS / GROWTH**4 and first.size < case.span / 4:
        first = Layout(case, 1.2 * first.size)
    # Under a stiff plate the springs would drown in the round-off of bending, and few cells are enough.
    sprung = isinstance(case.ground, Winkler) and not case.tensionless and first.spread < case.span
    for level in range(12):
        layout = Layout(case, first.size / GROWTH**level) if level else first
        if level >= 3 and len(layout.cells.areas) > _MOST_CELLS * (4 if sprung else 1):
            return
        yield (found := (OnSprings if sprung else Statics)(layout, influence, found))


def pinned(case: Case) -> Approximation:
    """With `terms` cells across the span."""
    assert case.semi_analytic.terms
    return Statics(Layout(case, case.span / case.semi_analytic.terms), _influence(case))


def _influence(case: Case) -> PointInfluence | None:
    return PointInfluence(case.ground.profile) if isinstance(case.ground, Stratified) else None

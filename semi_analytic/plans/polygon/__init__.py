"""Plates of any outline. Only the outline of the user's mesh is kept, so its cells do not limit the accuracy."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property

from semi_analytic.core.system import Plan
from semi_analytic.plans.polygon.layout import Layout
from semi_analytic.plans.polygon.state import PolygonAtRest

_MOST_LINKS = 11_000
_HIGHEST_ORDER = 8


class Polygon(Plan):
    """A level has so many links each way in every cell. `fixed` counts the cells across the span, with one in each."""

    def levels(self) -> Iterable[int]:
        """As long as the links' dense matrix is of a reasonable size."""
        if self.fixed:
            yield 1
            return
        most = _MOST_LINKS * (0.6 if self.problem.lifts else 1 if self.problem.influence else 3)
        lowest = 2 if 16 * len(self._first.cells.sizes) <= most else 1
        for order in range(lowest, _HIGHEST_ORDER + 1):
            if order > lowest + 2 and len(replace(self._first, order=order).cells.links) > most:
                return
            yield order

    def rest(self, terms: int) -> PolygonAtRest:
        return PolygonAtRest(replace(self._first, order=terms))

    def on_nodes(self) -> Iterator[PolygonAtRest]:
        found = None
        for order in self.levels():
            yield (found := PolygonAtRest(replace(self._first, order=order), found))

    @cached_property
    def _first(self) -> Layout:
        if self.fixed:
            return Layout(self.problem, self.problem.span / self.fixed, 1, slack=float("inf"))
        return Layout.affordable(self.problem, 2)

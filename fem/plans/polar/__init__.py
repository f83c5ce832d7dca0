"""Discs and rings: ring elements on a meshed solid of revolution, harmonic by harmonic."""

from collections.abc import Sequence

from fem.core import system as core
from fem.core.energy import Energy
from fem.core.problem import Problem
from fem.plans.polar.layout import Layout
from fem.plans.polar.nodal import NodalContact, Zone
from fem.plans.polar.space import Space
from fem.plans.polar.state import Response, bilateral
from fem.plans.polar.system import Footing, System


class Polar(core.Plan):
    follows_rim = True

    def __init__(self) -> None:
        self._footings: dict[int, Footing] = {}

    def rest(self, problem: Problem, level: int) -> Response:
        layout = Layout(problem, level)
        return bilateral(layout, Footing(layout, Space(problem, layout.knots(), layout.degree)))

    def nodal(self, problem: Problem, level: int, coarser: Zone | None) -> NodalContact:
        return NodalContact(Layout(problem, level), coarser)

    def systems(
        self, problem: Problem, level: int, stiffer: Problem, added: Sequence[Energy], n: int
    ) -> list[core.System]:
        if level not in self._footings:
            layout = Layout(problem, level)
            self._footings[level] = Footing(layout, Space(stiffer, layout.knots(), layout.degree), added)
        return [System(self._footings[level], n)]

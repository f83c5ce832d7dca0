"""Beams and rectangles, on a tensor mesh of hp elements that they share with the ground."""

from collections.abc import Sequence
from itertools import product

from fem.core import system as core
from fem.core.energy import Energy
from fem.core.problem import Problem
from fem.plans.tensor.layout import lay_out
from fem.plans.tensor.nodal import NodalContact
from fem.plans.tensor.state import Response
from fem.plans.tensor.system import System
from fem.plans.tensor.zone import Zone


class Tensor(core.Plan):
    follows_rim = True

    def rest(self, problem: Problem, level: int) -> Response:
        return Response.of(System(problem, lay_out(problem, level), problem.symmetry))

    def nodal(self, problem: Problem, level: int, coarser: Zone | None) -> NodalContact:
        rim = [coarser.features(level, direction) if coarser else [] for direction in range(2)]
        return NodalContact(problem, lay_out(problem, level, rim))

    def systems(
        self, problem: Problem, level: int, stiffer: Problem, added: Sequence[Energy], n: int
    ) -> list[core.System]:
        layout, (along, across) = lay_out(problem, level), ((1, -1) if even else (0,) for even in problem.symmetry)
        classes = product(along, (1,) if problem.structure.is_beam else across)
        return [System(stiffer, layout, parities, added) for parities in classes]

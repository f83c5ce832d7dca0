"""A thin plate of any outline, in C1 triangles, on springs or on a tensor mesh of the ground."""

import numpy as np

from fem.core.problem import Problem
from fem.core.system import Plan
from fem.plans.polygon.state import NodalContact, Response


class Polygon(Plan):
    follows_rim = False

    def rest(self, problem: Problem, level: int) -> Response:
        contact = NodalContact(problem, level)
        contact.solve(np.ones(len(contact.points), dtype=bool))
        return contact.result()[0]

    def nodal(self, problem: Problem, level: int, coarser: object) -> NodalContact:
        return NodalContact(problem, level)

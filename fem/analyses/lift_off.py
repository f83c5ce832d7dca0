"""Tensionless contact. Each level starts from the zone of contact that the one before found, and is graded to it."""

import numpy as np

from fem.analyses.statics import Equilibrium, bilateral
from fem.core.problem import LEVELS, Problem
from fem.core.system import Plan, Zone
from fem.numerics.complementarity import settle_contact

_FIRST_TRIALS = 3
"""With no zone to start from, the mesh is graded to its own result so many times."""


class LiftOff:
    """The model at each level."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self._problem, self._plan = problem, plan
        self._zones: dict[int, Zone | None] = {}

    def __call__(self, level: int) -> Equilibrium:
        if level > LEVELS[0] and level - 1 not in self._zones:
            self(level - 1)
        problem, plan = self._problem, self._plan
        zone = self._zones[level] = self._zones.get(level - 1)
        if zone is None:
            pressures = (whole := bilateral(problem, plan, level)).state.contact_samples()
            if pressures.min() >= -1e-9 * pressures.max():
                return whole
        for _ in range(1 if zone or not plan.follows_rim else _FIRST_TRIALS):
            nodal = plan.nodal(problem, level, zone)
            settle_contact(nodal.solve, zone.holds(nodal.points) if zone else np.ones(nodal.points.shape, dtype=bool))
            state, zone = nodal.result()
        self._zones[level] = zone
        return Equilibrium(problem, state, zone)

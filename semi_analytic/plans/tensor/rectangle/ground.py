"""The whole stiffness of a rectangle on its ground."""

import numpy as np

from cases.values import Array
from semi_analytic.core.problem import Problem
from semi_analytic.numerics.chebyshev import Chebyshev
from semi_analytic.numerics.modes import Modes
from semi_analytic.plans.tensor.beyond import beyond
from semi_analytic.plans.tensor.flexibility import BaseFlexibility
from semi_analytic.plans.tensor.pressure import Pressure
from semi_analytic.plans.tensor.rectangle.spaces import Parities
from semi_analytic.plans.tensor.space import Coupling, Form, Space


class Grounded:
    """With so many `counts` of pressure terms along and across, where the ground is elastic."""

    def __init__(self, problem: Problem, space: Space, counts: tuple[int, int], parities: Parities) -> None:
        self._problem, self._space = problem, space
        self._local = Form(space, [*problem.body.energies(), *problem.local_energies()])
        self.beyond, self._ground = beyond(problem, space, round((counts[0] * counts[1]) ** 0.5)), None
        if problem.influence:
            axes = [
                Chebyshev(-half, half, count, parity)
                for half, count, parity in zip(problem.bounds[1::2], counts, parities)
            ]
            self._ground, self._coupling = (
                BaseFlexibility(problem.influence, axes[0], axes[1]),
                Coupling(space, axes[0], axes[1]),
            )

    def pressure(self, amounts: Array) -> Pressure | None:
        ground = self._ground
        return Pressure(ground.along, ground.across, ground.pressure(self._coupling(amounts))) if ground else None

    def __call__(self, amounts: Array) -> Array:
        total = self._local(amounts) + (self.beyond(amounts) if self.beyond else 0.0)
        return total + self._coupling.work(self._ground.pressure(self._coupling(amounts))) if self._ground else total

    def dense(self) -> Array:
        matrix = self._local.dense() + (self.beyond.dense() if self.beyond else 0.0)
        if self._ground:
            work = self._coupling.dense()
            matrix += np.tensordot(work, self._ground.pressure(work), ((0, 1), (0, 1)))
        return matrix

    @property
    def diagonal(self) -> Array:
        """Roughly: an elastic ground's is its stiffness under the wave that each product resembles."""
        total, (_, a, _, b) = self._local.diagonal.copy(), self._problem.bounds
        for field in self._coupling.factors if self._ground else ():
            along, across = self._space.bases[field]
            assert isinstance(along, Modes) and isinstance(across, Modes)
            k = np.sqrt(along.squares[:, None] + across.squares + 0.5 / (a * b)).ravel()
            table = np.geomspace(k.min(), 2 * k.max(), 40)
            total[self._space.place(field)] += np.interp(k, table, self._problem.ground_stiffness(table))
        return total

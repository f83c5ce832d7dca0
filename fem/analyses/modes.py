"""Natural frequencies, on a ground with no mass, and critical axial forces."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from cases.quantities.query import Query
from cases.results.approximation import Approximation, Details, TooLargeError, remembered
from cases.values import Array
from fem.analyses.spectrum import lowest
from fem.core.energy import Energy
from fem.core.problem import Problem
from fem.core.system import Plan, System


class Eigenmodes(Approximation):
    """The modes for which the stiffness is a multiple of some `weights`. A harmonic is solved when it is asked for."""

    def __init__(self, problem: Problem, plan: Plan, level: int, weights: Sequence[Energy]) -> None:
        self.problem, self._plan, self._level, self._weights = problem, plan, level, weights
        self._shifted, self._added, self._shift = problem, list[Energy](), 0.0

    @property
    def details(self) -> Details:
        details = [system.details for system in self.systems(0)]
        return {**details[0], "unknowns": sum(int(each["unknowns"]) for each in details)}

    def mesh_lines(self) -> Mapping[str, Array]:
        return self.systems(0)[0].mesh_lines()

    @remembered
    def systems(self, harmonic: int) -> list[System]:
        return self._plan.systems(self.problem, self._level, self._shifted, self._added, harmonic)

    def evaluate(self, query: Query) -> Array:
        assert query.mode
        modes = self._modes(query.harmonic, max([query.mode, *(probe.mode or 1 for probe in self.problem.probes)]))
        if query.mode > len(modes):
            return np.array(np.nan)
        value, shape, system = modes[query.mode - 1]
        if query.quantity == "settlement":
            return system.settlement(shape, query.x + 1j * query.y)
        value -= self._shift
        return np.array(math.sqrt(max(value, 0.0)) if query.quantity == "frequency" else value)

    @remembered
    def _modes(self, harmonic: int, count: int) -> list[tuple[float, Array, System]]:
        """Zero frequencies are left out. Twin modes keep the order of their classes from level to level."""
        zeros, modes = self.problem.free_motions(harmonic), []
        for system in self.systems(harmonic):
            try:
                values, shapes = lowest(system, [system.root(weight) for weight in self._weights], count + zeros)
            except np.linalg.LinAlgError as failure:
                raise TooLargeError(f"could not be solved ({failure})") from failure
            modes += [(float(value), shape, system) for value, shape in zip(values, shapes.T)]
        return sorted(modes, key=lambda mode: float(f"{mode[0]:.7g}"))[zeros:]


class Vibration(Eigenmodes):
    """A multiple of the mass only shifts each eigenvalue. A small one holds a free body, and keeps the lowest apart."""

    def __init__(self, problem: Problem, plan: Plan, level: int) -> None:
        body, springs = problem.structure, problem.springs
        super().__init__(problem, plan, level, body.inertia)
        shifts = springs and not (springs.beyond or body.is_beam) and len(body.inertia) == 1 and body.mass.is_uniform
        if not body.rigid and (shifts or not problem.ground):
            self._shift = min(body.rigidity.values) / problem.span**4 / body.mass.value
            self._added = [energy.times(self._shift) for energy in body.inertia]
            if springs:
                least = min(springs.modulus.values)
                self._shifted = replace(problem, ground=replace(springs, modulus=springs.modulus.times(1.0, least)))
                self._shift -= least / body.mass.value


class Buckling(Eigenmodes):
    def __init__(self, problem: Problem, plan: Plan, level: int) -> None:
        super().__init__(problem, plan, level, [problem.structure.tension.times(1 / problem.structure.width)])

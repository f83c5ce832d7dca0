"""A structure at rest: every quantity, from what a plan solved."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from cases.quantities import query as q
from cases.quantities.query import Query, Resultant
from cases.results.approximation import Approximation, Details
from cases.values import Array
from fem.core.body import MOMENTS
from fem.core.measures import OnArea
from fem.core.problem import Problem
from fem.core.system import Plan, State, Zone

_ACROSS = 81
"""Points across a beam, one of which must touch for it to have a line reaction."""


def bilateral(problem: Problem, plan: Plan, level: int) -> "Equilibrium":
    return Equilibrium(problem, plan.rest(problem, level))


@dataclass(frozen=True)
class Equilibrium(Approximation):
    """Where part of the base has lifted off, the pressure is cut off at the rim of the `zone` of contact.

    A ground on a user's mesh is `described` in place of the plan's.
    """

    problem: Problem
    state: State
    zone: Zone | None = None
    described: Details | None = None

    @property
    def details(self) -> Details:
        return self.described or self.state.details

    def mesh_lines(self) -> Mapping[str, Array]:
        return {} if self.described else self.state.mesh_lines()

    def reaction(self) -> Resultant:
        return self.state.carried()

    def twin(self) -> "Equilibrium | None":
        return replace(self, state=state) if (state := self.state.twin()) else None

    def evaluate(self, query: Query) -> Array:
        name, z, body, state = query.quantity, query.x + 1j * query.y, self.problem.structure, self.state
        if name == "contact_fraction":
            return np.array(self.zone.fraction() if self.zone else 1 - self._void_share())
        if name == "support_force":
            places = np.array([support.place for support in self.problem.supports])
            return np.asarray(state.support_forces[np.abs(z[:, None] - places).argmin(axis=1)])
        if name in ("moment_radial", "moment_hoop"):
            (xx, yy, xy), turn = (state.force(each, z) for each in MOMENTS), np.exp(2j * np.angle(z))
            return np.asarray((xx + yy) / 2 + ((xx - yy) / 2 * turn.real + xy * turn.imag) * (-1) ** ("hoop" in name))
        if name in q.MOMENTS | q.SHEARS:
            return state.force(name, z)
        if name in q.REACTIONS:
            return self._contact(query, z)
        own = (body.shape.inset(z) >= -1e-9 * self.problem.span) & (query.z == 0) & (name in body.motions)
        values = np.zeros(len(z))
        if own.any():
            values[own] = state.read(body.motions[name], z[own])
        if not own.all():
            values[~own] = state.in_ground(query.at(~own))
        return values

    def _contact(self, query: Query, z: Array) -> Array:
        body, springs, across = self.problem.structure, self.problem.springs, query.quantity == "line_reaction"
        if springs:
            values = springs.pressure(body, self.state.read, z, self._on_top(z) if springs.shear else 0 * z.real)
            values = values * {"pressure": 1.0, "line_reaction": body.width, "edge_intensity": 0.0}[query.quantity]
            return np.asarray(values.clip(0) if self.zone else values)
        values = self.state.contact(query)
        if not self.zone:
            return values
        places = query.x[:, None] + 0.5j * body.width * np.linspace(-1, 1, _ACROSS) if across else z[:, None]
        return np.asarray(values.clip(0) * self.zone.holds(places).any(axis=1))

    def _on_top(self, z: Array) -> Array:
        """The pressure of the loads less that of the supports. At a jump it is the limit from +x, within the body."""
        problem, forces = self.problem, self.state.support_forces
        beside = z + 1e-9 * problem.span * np.array([[2 + 1j], [2 - 1j], [-2 + 1j], [-2 - 1j]])
        z = beside[(problem.structure.shape.inset(beside) > 0).argmax(axis=0), np.arange(len(z))]
        total = np.zeros(len(z))
        for load in (*problem.loads, *(each.measure.times(-force) for each, force in zip(problem.supports, forces))):
            if isinstance(load, OnArea):
                total += (load.shape.inset(z) > 0) * (load.density + load.slope * (z - load.shape.centroid).real)
        return total

    def _void_share(self) -> float:
        springs, body = self.problem.springs, self.problem.structure
        voids = [region for region, k in springs.modulus.zones if not (k or springs.shear)] if springs else []
        return sum(void.area for void in voids) * (body.width if body.is_beam else 1.0) / body.shape.area

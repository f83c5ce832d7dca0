"""Each static quantity, from the state that a plan has found."""

from dataclasses import replace

import numpy as np

from cases.quantities import query as q
from cases.quantities.query import Query, Resultant
from cases.results.approximation import Approximation, Details
from cases.values import Array
from semi_analytic.core.measures import OnArea, centre
from semi_analytic.core.problem import Problem
from semi_analytic.core.system import State


class Equilibrium(Approximation):
    def __init__(self, problem: Problem, state: State) -> None:
        self._problem, self.state = problem, state

    @property
    def details(self) -> Details:
        return self.state.details

    def reaction(self) -> Resultant:
        return self.state.reaction()

    def evaluate(self, query: Query) -> Array:
        z = query.x + 1j * query.y
        match name := query.quantity:
            case "contact_fraction":
                return np.array(self._supported_share() if self.state.touching is None else self.state.touching)
            case "support_force":
                gaps = [np.abs(z - centre(support.unit)) for support in self._problem.supports]
                return np.asarray(self.state.support_forces[np.argmin(gaps, axis=0)])
            case "moment_radial" | "moment_hoop":
                angle = np.angle(z + 0.0) + (np.pi / 2 if name == "moment_hoop" else 0)
                shares = {
                    "moment_x": np.cos(angle) ** 2,
                    "moment_y": np.sin(angle) ** 2,
                    "moment_xy": np.sin(2 * angle),
                }
                return np.asarray(sum(share * self.state.section_force(each, z) for each, share in shares.items()))
            case _ if name in q.MOMENTS | q.SHEARS:
                return self.state.section_force(name, z)
            case _ if name in q.REACTIONS:
                return self._reaction(query)
        return self._motion_or_stress(query, z)

    def _motion_or_stress(self, query: Query, z: Array) -> Array:
        """On the surface, the stress across it is the pressure and there is no shear."""
        name, body, out = query.quantity, self._problem.body, np.zeros(len(z))
        on_base = (query.z == 0) & (body.shape.inset(z) > -2e-9 * self._problem.span)
        known = query.z == 0 if name in ("stress_z", "stress_xz") else on_base & (name not in q.STRESSES)
        if name == "stress_z" and on_base.any():
            out[on_base] = self._reaction(replace(query.at(on_base), quantity="pressure"))
        elif name not in q.STRESSES and on_base.any():
            out[on_base] = self.state.read(body.motion(name), z[on_base])
        springs = self._problem.springs
        if not known.all() and (springs.beyond if springs else self._problem.ground):
            out[~known] = self.state.in_ground(query.at(~known))
        return out

    def _reaction(self, query: Query) -> Array:
        problem, name = self._problem, query.quantity
        if problem.springs is None:
            values = self.state.on_base(query)
        elif name == "edge_intensity":
            values = np.zeros(len(query.x))
        else:
            values = problem.springs.pressure(problem.body, self.state.read, query.x + 1j * query.y, self._applied)
            values *= problem.body.breadth if name == "line_reaction" else 1
        return np.maximum(values, 0) if problem.lifts else values

    def _applied(self, z: Array) -> Array:
        """By loads and supports. A place on the border of one is moved off it: to +x, if the base goes on there."""
        problem, moved, total = self._problem, z, np.zeros(len(z))
        for step in 1e-9 * problem.span * np.exp(1j * np.array([3.6, 2.7, -0.45, 0.45])):
            moved = np.where(problem.body.shape.inset(z + step) > 0, z + step, moved)
        for load in problem.with_forces(self.state.support_forces):
            if isinstance(load, OnArea):
                total += np.where(
                    load.shape.inset(moved) > 0, load.first + load.rise * (z.real - load.shape.bounds[0]), 0
                )
        return total

    def _supported_share(self) -> float:
        """A void is not in contact, unless a membrane spans it."""
        body, springs = self._problem.body, self._problem.springs
        regions = springs.modulus.regions if springs and not springs.tension else {}
        return (
            1 - body.breadth * sum(region.area for region, modulus in regions.items() if modulus == 0) / body.shape.area
        )

"""A beam or rectangle at rest: what follows from its unknowns."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property, partial

import numpy as np

from cases.geometry.shapes import Circle
from cases.quantities.query import Query, Resultant
from cases.results.approximation import Details
from cases.values import Array
from fem.core.energy import DEFLECTION, Strain
from fem.core.measures import Measure, OnCurve
from fem.core.system import State
from fem.numerics.axis import Functions, quadrature
from fem.plans.tensor.forces import by_statics, end_cubics
from fem.plans.tensor.pressure import Pressure, Profile
from fem.plans.tensor.space import Form, Space
from fem.plans.tensor.subtraction import RingKinks
from fem.plans.tensor.system import System, Unknowns


class Response(State):
    """Where springs have lifted off, the reaction is forces at the crossings of some `lines`."""

    def __init__(self, system: System, unknowns: Unknowns, lines: Sequence[Array] = ()) -> None:
        self._system, self._problem, self._space, self._body = system, system.problem, system.space, system.space.body
        self._amounts, self._reaction, self._lines = unknowns.amounts, unknowns.reaction, lines
        self.support_forces = system.support_forces(unknowns.forces)

    @classmethod
    def of(cls, system: System) -> "Response":
        return cls(system, system.solve(system.space.work(system.problem.loads) + system.space.prestress()))

    @property
    def details(self) -> Details:
        return self._system.details

    def mesh_lines(self) -> Mapping[str, Array]:
        return self._system.mesh_lines()

    def read(self, strain: Strain, z: Array) -> Array:
        return self._space.read(self._amounts, strain, z)

    def force(self, name: str, z: Array) -> Array:
        """A beam's come from statics, which loses nothing at a load, unless the surface beyond pulls on it."""
        body, springs = self._body, self._problem.springs
        if not body.is_beam or (springs and springs.beyond):
            return body.force(name, self._bent, z)
        tension = ((springs.shear if springs else 0.0) - body.compression) * body.width
        sag = partial(self.read, tension * body.settlement.d(name == "shear_x", 0))
        return by_statics(name, z.real, self._space, self._loads, self._left_end, self._strips, sag)

    def contact(self, query: Query) -> Array:
        if query.quantity == "pressure":
            return self._pressure.at(query.x, query.y)
        if query.quantity == "line_reaction":
            return self._pressure.across(query.x)
        return self._pressure.intensity(query.x, query.y)

    def in_ground(self, query: Query) -> Array:
        trace = self._system.trace
        return trace.surface.evaluate(trace.on_ground(self._reaction), query) if trace else np.zeros(len(query.x))

    def contact_samples(self) -> Array:
        if not self._problem.springs:
            return self._pressure.samples()
        return self._space.rows(self._body.settlement, self._space.root)(self._amounts)

    def carried(self) -> Resultant:
        """By virtual work on each rigid motion. The edges carry that on its part which they forbid."""
        body, space, found = self._body, self._space, []
        for powers in ((0, 0), (1, 0), (0, 1)):
            if any(power and parity for power, parity in zip(powers, self._system.parities)):
                found.append(0.0)
                continue
            whole = [
                Functions(each.axis, each.axis.straight(1 - power, power)[:, None], (power,))
                for each, power in zip((space.x, space.y), powers)
            ]
            motion = Space(body, {DEFLECTION: (whole[0], whole[1])})
            found.append(float((self._resisted(motion) + self._supported(motion))[0]))
            if body.is_held:
                x, y = (_lowest_part(line, own) for line, own in zip(whole, (space.x, space.y)))
                found[-1] += float(self._left_over(motion)[0] - self._left_over(Space(body, {DEFLECTION: (x, y)}))[0])
        return Resultant(*found)

    @cached_property
    def _loads(self) -> list[Measure]:
        """With the supports' forces."""
        supports = zip(self._problem.supports, self.support_forces)
        return [*self._problem.loads, *(support.measure.times(-force) for support, force in supports)]

    def _supported(self, tests: Space) -> Array:
        return -tests.work(self._loads[len(self._problem.loads) :])

    def _resisted(self, tests: Space) -> Array:
        """The work of the ground and of an axial force on some functions."""
        if lines := self._lines:
            rows = tests.rows(self._body.settlement, lambda field, d, _: tests.functions[field][d].at(lines[d]))
            return rows.work(self._reaction)
        trace, total = self._system.trace, Form(self._system.grounded, tests, self._space)(self._amounts)
        return total + trace.on(tests).work(self._reaction) if trace else total

    def _left_over(self, tests: Space) -> Array:
        """The work that only held edges can balance."""
        bending = 0.0 if self._body.rigid else Form(self._body.elastic, tests, self._space)(self._amounts)
        return np.asarray(tests.work(self._loads) + tests.prestress() - self._resisted(tests) - bending)

    @cached_property
    def _left_end(self) -> Array:
        """The force and the couple that hold it."""
        if not any(held := self._body.edges[0][0]):
            return np.zeros(2)
        level = Functions(self._space.y.axis, self._space.y.axis.straight(1.0, 0.0)[:, None], (0,))
        return np.asarray(
            held * self._left_over(Space(self._body, {DEFLECTION: (end_cubics(self._space.x.axis), level)}))
        )

    def _strips(self, breaks: Array) -> tuple[Array, Array]:
        """The ground's forces on a beam, at points that integrate up to any of the breaks."""
        body, springs, axis = self._body, self._problem.springs, self._space.x.axis
        if not springs:
            return self._pressure.strips(breaks) if self._problem.ground else (np.zeros(0), np.zeros(0))
        x, dx = quadrature(np.union1d(axis.knots, breaks), axis.degree + 1)
        pressure = springs.modulus.at(x + 0j) * self.read(body.settlement, x + 0j)
        return x, (pressure.clip(0) if self._lines else pressure) * body.width * dx

    @cached_property
    def _pressure(self) -> Pressure:
        (x, y), plane, trace = self._system.layout.structure, self._problem.plane, self._system.trace
        assert trace
        along = Profile(x, trace.x, (self._system.layout.ground[0][0] != x[0], True))
        return Pressure(along, Profile(y, trace.y, (not plane,) * 2), self._reaction, plane)

    def _bent(self, strain: Strain, z: Array) -> Array:
        space, amounts, kinks = self._flexed
        return space.read(amounts, strain, z) + (kinks.read(strain, z) if kinks else 0.0)

    @cached_property
    def _flexed(self) -> tuple[Space, Array, RingKinks | None]:
        """A rigid structure has the moments of any other under the same loads and the same reaction."""
        body, space, amounts, layout = self._body, self._space, self._amounts, self._system.layout
        if body.rigid:
            space = Space.on(body, layout.structure, layout.degree, self._system.parities, rigid=False)
            amounts = Form(body.elastic, space).solve(space.work(self._loads) - self._resisted(space))
        rings = [load for load in self._loads if isinstance(load, OnCurve) and isinstance(load.shape, Circle)]
        plain = body.rigidity.is_uniform and math.isinf(body.edge_layer) and not body.is_beam
        return space, amounts, RingKinks(space, rings) if rings and plain else None


def _lowest_part(line: Functions, own: Functions) -> Functions:
    """Its projection on the lowest modes."""
    return Functions(own.axis, own.coefficients[:, :3] @ own.products(line)[:3])

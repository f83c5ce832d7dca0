"""A rectangular plate at rest under its loads."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from cases.quantities.query import Query, Resultant
from cases.results.approximation import Details
from cases.values import Array
from semi_analytic.core.problem import Problem
from semi_analytic.core.strains import Field, Reader, Strain
from semi_analytic.core.system import State
from semi_analytic.numerics.trial import Piecewise
from semi_analytic.plans.ground_fields import ground_field
from semi_analytic.plans.tensor.beyond import Beyond, beyond
from semi_analytic.plans.tensor.pressure import Pressure
from semi_analytic.plans.tensor.rectangle.short_waves import ShortWaves
from semi_analytic.plans.tensor.rectangle.spaces import Parities, space_of
from semi_analytic.plans.tensor.rectangle.subtraction import subtractions
from semi_analytic.plans.tensor.space import Coupling, Form, Space
from semi_analytic.plans.tensor.structure import Structure, reaction_by_work


@dataclass
class PlateAtRest(State):
    """
    Attributes:
        pieces: the breaks of its functions, or of those that would bend it if it is rigid.
        series: the pressure, unless the ground is springs in full contact.
        improved: whether the pressure is filtered and the loads' singular parts restored, which the source does not do.
    """

    problem: Problem
    space: Space
    pieces: Sequence[Piecewise]
    parities: Parities
    amounts: Array
    forces: Array
    residual: Array
    series: Pressure | None
    outside: Beyond | None
    terms: int
    improved: bool

    def __post_init__(self) -> None:
        self.support_forces = self.forces

    @property
    def details(self) -> Details:
        bending = int(np.count_nonzero(self.amounts)) if self.problem.body.rigid else self.space.size
        terms = {"deflection_terms": bending, "pressure_terms": self.series.coefficients.size if self.series else 0}
        return {"method": "Ritz", "unknowns": sum(terms.values()), **terms}

    def read(self, strain: Strain, z: Array) -> Array:
        return self.space.read(self.amounts, strain, z) if self.problem.body.rigid else self._bent(strain, z)

    def section_force(self, name: str, z: Array) -> Array:
        return self.problem.body.section_force(name, self._bent, z)

    def on_base(self, query: Query) -> Array:
        return (self._short_waves.pressure if self._short_waves else self._pressure).evaluate(query)

    def in_ground(self, query: Query) -> Array:
        if self.outside:
            return self.outside.field(self.amounts, query)
        assert self.problem.influence
        order = round(4 * math.log(self._pressure.along.count + 4) - 4)
        return ground_field(self.problem, query, partial(self._pressure.effect, self.problem.influence, order), order)

    def reaction(self) -> Resultant:
        return reaction_by_work(self.space, self.problem.loads, self.residual, self.parities)

    def _bent(self, strain: Strain, z: Array) -> Array:
        return np.asarray(sum(part(strain, z) for part in self._parts))

    @cached_property
    def _parts(self) -> list[Reader]:
        """The series, and what it lacks of the loads' singular parts and of the pressure's short waves."""
        space, amounts = self._of_rigid() if self.problem.body.rigid else (self.space, self.amounts)
        parts: list[Reader] = [partial(space.read, amounts)]
        if self.improved:
            parts += subtractions(space, self.pieces, self.parities, self.problem.with_forces(self.forces))
        return parts + ([self._short_waves] if self._short_waves else [])

    def _of_rigid(self) -> tuple[Space, Array]:
        """A rigid plate's moments are the limit of a stiff one's, under the same loads and the same reaction."""
        problem, space = self.problem, space_of(replace(self.problem.body, rigid=False), self.pieces, self.parities)
        load = space.load(problem.with_forces(self.forces))
        if self.series:
            load -= Coupling(space, self.series.along, self.series.across).work(self.series.coefficients)
        else:
            moved, own = np.zeros(space.size), self.space.matrices(self.amounts)[Field.BENDING]
            space.matrices(moved)[Field.BENDING][: len(own), : own.shape[1]] = own  # The straight functions come first.
            outside = beyond(problem, space, self.terms)
            load -= Form(space, problem.local_energies())(moved) + (outside(moved) if outside else 0.0)
        return space, Structure(space, ()).afloat().solve(load)[0]

    @cached_property
    def _short_waves(self) -> ShortWaves | None:
        problem, body = self.problem, self.problem.body
        wanted = self.improved and problem.marks and not (body.rigid or problem.lifts or body.rigidity.varies)
        return ShortWaves(problem, problem.with_forces(self.forces), self.series) if wanted and self.series else None

    @cached_property
    def _pressure(self) -> Pressure:
        assert self.series
        return self.series.tapered() if self.improved else self.series

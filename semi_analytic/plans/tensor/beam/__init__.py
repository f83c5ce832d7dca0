"""Beams, in plane strain or with a width, on any ground. Their matrices are dense."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from cases.geometry.shapes import Bounds, Box
from cases.results.approximation import Details, require_memory
from cases.values import Array
from semi_analytic.core.measures import AtPoint, scaled
from semi_analytic.core.problem import Options
from semi_analytic.core.strains import Density, Energy, Reader
from semi_analytic.core.system import Estimate, Pencil, Plan, Zone
from semi_analytic.numerics.chebyshev import Chebyshev
from semi_analytic.numerics.growth import term_counts
from semi_analytic.numerics.ritz import Ritz
from semi_analytic.numerics.trial import Constant, Piecewise
from semi_analytic.plans.spacing import borders, first_terms, toward, trial_functions
from semi_analytic.plans.tensor import nodal
from semi_analytic.plans.tensor.beam.contact import Contact, Reaction, plane_flexibility
from semi_analytic.plans.tensor.beam.state import BeamAtRest, springs_on
from semi_analytic.plans.tensor.beyond import Beyond, Ends, beyond
from semi_analytic.plans.tensor.flexibility import BaseFlexibility
from semi_analytic.plans.tensor.space import Form, Space
from semi_analytic.plans.tensor.structure import Structure, reaction_by_work

_MOST_NODES = 800


class Beam(Plan):
    """A level has so many pressure functions on the whole length. `fixed` counts those of each parity."""

    by_derivative: tuple[str, ...] = ()

    def levels(self) -> Iterable[int]:
        if self.fixed:
            return [2 * self.fixed]
        problem, body, (_, half, _, back) = self.problem, self.problem.body, self.problem.bounds
        waves = first_terms(problem, half, width=2 * back or math.inf) + 2 * problem.highest_mode
        waves += 0 if body.rigid else half * math.sqrt(abs(body.thrust) / body.rigidity.range[0])
        if self._is_wide:
            first = 6 + 2 * math.sqrt(half / back) + waves
            return term_counts(min(first, 88), 310) if problem.lifts else term_counts(first, 540)
        return term_counts(14 + waves, 2400 if problem.options == Options() else 900)

    def rest(self, terms: int) -> BeamAtRest:
        return self.on_zones(terms, [self.problem.bounds[:2]])

    def on_zones(self, terms: int, zones: Sequence[Zone]) -> BeamAtRest:
        problem, structure = self.problem, self._structure(terms, zones)
        system, contact, outside, matrix = self._system(structure, terms, zones)
        space, load = structure.space, structure.space.load(problem.loads, preloaded=True)
        amounts, forces = system.solve(load)
        state = self._state(structure, amounts, forces, contact.terms if contact else 0, zones)
        if contact:
            state.contact = contact.reaction(amounts, None if self.fixed else [*problem.loads, *state.restraints])
        if isinstance(outside, Ends):
            pulls = zip(outside.places.tolist(), outside.forces(amounts).tolist())
            state.restraints = [*state.restraints, *(AtPoint(complex(end), -force) for end, force in pulls)]
        elif outside:  # The surface pulls all along the sides, which statics cannot sum.
            state.by_derivative = "moment_x", "shear_x"
            state.balance = reaction_by_work(
                space, problem.loads, load - matrix @ amounts - forces @ structure.rows, (None, 0)
            )
            state.bent = self._bent_if_rigid(terms, state, amounts) if problem.body.rigid else None
        state.outside = partial(outside.field, amounts) if outside else None
        if problem.lifts:
            touching = [zone for zone, _ in springs_on(problem, zones)] if problem.springs else zones
            state.touching = sum(high - low for low, high in touching) / (2 * problem.bounds[1])
        return state

    def pencils(self, terms: int, weights: Sequence[Energy], harmonic: int, count: int) -> Iterator[Pencil]:
        zones = [self.problem.bounds[:2]]
        structure = self._structure(terms, zones)
        (system, contact, _, _), space = self._system(structure, terms, zones), structure.space
        details = self._details(space, contact.terms if contact else 0)
        yield Pencil(system, Form(space, weights).dense(), system.adrift(space.primary), space.settlement, details)

    @property
    def has_zones(self) -> bool:
        return not self._is_wide

    def estimate(self, terms: int, coarser: Estimate | None) -> Estimate:
        """Each end lies within three nodes of where they put it."""
        problem, count = self.problem, min(4 * terms, _MOST_NODES)
        if coarser and 4 * terms > 1.6 * _MOST_NODES:
            return coarser
        axis, structure = Chebyshev(*problem.bounds[:2], count), self._structure(count // 2, [])
        if problem.springs:
            ground = nodal.springs([axis], problem.springs.modulus, problem.body.breadth)
        else:
            assert problem.influence
            ground = plane_flexibility(problem.influence, [axis])[None], np.ones((1, 1, 1))
        found = nodal.lifted((axis,), ground, structure, structure, structure.space.load(problem.loads, preloaded=True))
        edges = np.flatnonzero(np.diff(found.contact.contact.touching, prepend=False, append=False))[::-1]
        ends = axis.position(edges * math.pi / count).tolist()
        brackets = axis.position(np.clip(edges[:, None] + [3, -3], 0, count) * math.pi / count)
        return Estimate(list(zip(ends[::2], ends[1::2])), brackets)

    def on_nodes(self) -> Iterator[BeamAtRest]:
        problem = self.problem

        def base(terms: int, window: Bounds) -> nodal.Axes:
            across = self._across(terms // 2 + 4)
            assert across
            return Chebyshev(*window[:2], terms + terms // 2), across

        def solved(
            terms: int, axes: nodal.Axes, last: nodal.NodalContact | None
        ) -> tuple[nodal.NodalContact, BeamAtRest]:
            assert problem.influence
            structure, ground = self._structure(terms, []), BaseFlexibility(problem.influence, *axes).factors()
            found = nodal.lifted(
                axes, ground, structure, structure, structure.space.load(problem.loads, preloaded=True), last
            )
            state = self._state(structure, found.amounts, found.forces, found.contact.level.size, [])
            state.contact = Reaction(problem, [found.contact.pressure.tapered()])
            state.touching = found.contact.area() / problem.body.shape.area
            return found.contact, state

        return nodal.refined(self.levels(), base, solved, problem.bounds)

    def trial(self, terms: int, places: Sequence[float]) -> Piecewise:
        """Beside the pressure terms of a beam with a width, further trial functions cost nothing."""
        problem, half = self.problem, self.problem.bounds[1]
        if problem.body.rigid:
            breaks = np.unique(np.clip([-half, half, *places], -half, half))
            return Piecewise(breaks, np.zeros(len(breaks) - 1, dtype=int))
        rough = [x for load in problem.marks for x in borders(load, 0)]
        rough += (
            toward([-half, half], half, terms)
            if problem.springs and problem.springs.beyond and not problem.plane
            else []
        )
        return trial_functions(-half, half, np.array([*rough, *places]), terms, 0.5 if self._is_wide else 0.25)

    @property
    def _is_wide(self) -> bool:
        return bool(self.problem.influence and not self.problem.plane)

    def _across(self, terms: int) -> Chebyshev | None:
        """Enough even terms across to match those along at the corners, within what can be factorised."""
        _, half, _, back = self.problem.bounds
        if not self._is_wide:
            return None
        edge_zone = first_terms(self.problem, back, bends=False)
        enough = min(
            terms * min(math.sqrt(back / half), 1.0) + edge_zone,
            9 * math.log(terms / 2) + 2 * edge_zone,
            24_000 / terms,
        )
        count = terms if self.fixed else 2 * math.ceil(enough / 2)
        return Chebyshev(-back, back, count if self.problem.options.cross_shape == "series" else 1, 0)

    def _structure(self, terms: int, zones: Sequence[Zone]) -> Structure:
        """A constant is in the bending field alone."""
        body, trial = self.problem.body, self.trial(terms, [*np.ravel(zones), *self.problem.lines(0)])
        require_memory(12 * (len(body.fields) * trial.size) ** 2)
        across = Constant(body.breadth)
        bases = {
            field: (trial if field.order == 2 else _Anchored(trial.breaks, trial.counts, 1), across)
            for field in body.fields
        }
        return Structure(Space(body, bases), self.problem.supports)

    def _system(
        self, structure: Structure, terms: int, zones: Sequence[Zone]
    ) -> tuple[Ritz, Contact | None, Beyond | None, Array]:
        problem, space, contact = self.problem, structure.space, None
        if problem.springs and problem.lifts:
            pressed = Density(0.0, {Box(*zone): k for zone, k in springs_on(problem, zones)})
            problem = replace(problem, ground=replace(problem.springs, modulus=pressed))
        matrix = Form(space, [*problem.body.energies(), *problem.local_energies()]).dense()
        if problem.influence:
            length = 2 * problem.bounds[1]
            series = [Chebyshev(low, high, math.ceil(terms * ((high - low) / length) ** 0.25)) for low, high in zones]
            contact = Contact(problem, space, series, self._across(terms))
            matrix += contact.stiffness
        if outside := beyond(problem, space, terms):
            matrix += outside.dense()
        return structure.system(matrix, matrix.diagonal()), contact, outside, matrix

    def _details(self, space: Space, pressure_terms: int) -> Details:
        terms = {"deflection_terms": space.size, "pressure_terms": pressure_terms}
        return {"method": "Ritz", "unknowns": sum(terms.values()), "basis": self.problem.options.basis, **terms}

    def _state(
        self, structure: Structure, amounts: Array, forces: Array, pressure_terms: int, zones: Sequence[Zone]
    ) -> BeamAtRest:
        restraints = [scaled(unit, -force) for (unit, _), force in zip(structure.supports, forces.tolist())]
        details, read = self._details(structure.space, pressure_terms), partial(structure.space.read, amounts)
        state = BeamAtRest(
            self.problem, details, read, None, zones, restraints, self.by_derivative if self.fixed else ()
        )
        state.support_forces = forces[: len(self.problem.supports)]
        return state

    def _bent_if_rigid(self, terms: int, state: BeamAtRest, amounts: Array) -> Reader:
        """The strains of a beam of unit rigidity under the same loads and the same reaction."""
        problem, zones = self.problem, [self.problem.bounds[:2]]
        bendable = Beam(
            replace(problem, structure=replace(problem.body, rigid=False, rigidity=Density(1e150)), supports=())
        )
        structure = bendable._structure(terms, zones)
        space, moved = structure.space, np.pad(amounts, (0, structure.space.size - len(amounts)))
        outside, elastic = beyond(problem, space, terms), Form(space, problem.body.energies()).diagonal
        assert outside
        load = (
            space.load(problem.with_forces(state.support_forces))
            - Form(space, problem.local_energies())(moved)
            - outside(moved)
        )
        return partial(space.read, load / np.where(elastic > 0, elastic, np.inf))


class _Anchored(Piecewise):
    """Without the constant."""

    def __init__(self, breaks: Array, counts: Array, order: int) -> None:
        self._whole = Piecewise(breaks, counts, order)
        super().__init__(breaks, counts, order)
        self.size -= 1

    def __call__(self, x: Array, derivative: int = 0) -> Array:
        return self._whole(x, derivative)[:, 1:]

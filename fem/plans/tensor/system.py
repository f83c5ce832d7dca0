"""The equations of a beam or rectangle in one class of symmetry. They are factorised if small, and else iterated."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from scipy import linalg

from cases.results.approximation import Details, remembered, require_memory
from cases.values import Array
from fem.core.energy import Energy
from fem.core.measures import Measure
from fem.core.problem import Problem
from fem.core.system import Propped
from fem.grounds.surface import Surface
from fem.numerics.iteration import Operator, by_blocks
from fem.plans.tensor.contact import Contact, Trace
from fem.plans.tensor.layout import Layout, has_surface
from fem.plans.tensor.space import Form, Space

_MOST_FACTORISED = 500
"""With more functions than this in two directions, the equations are solved by iteration."""
_UNYIELDING = 1e150
"""The rigidity of a rigid plate. It only meets the twist x y, the one product of straight functions that deforms."""
REDUNDANT = 1e-12
"""Several fields can make up the same motion. This share of the diagonal picks one way, for a factorisation."""


class Unknowns(NamedTuple):
    amounts: Array
    reaction: Array
    forces: Array


class System:
    """Supports that are each other's mirror images act as one.

    Attributes:
        grounded: the energies of springs and of an axial force, which rigid motions do not leave at zero.
        diagonal: roughly that of the whole stiffness, and `own` the part of it that is in `form`.
    """

    def __init__(
        self,
        problem: Problem,
        layout: Layout,
        parities: tuple[int, int],
        added: Sequence[Energy] = (),
        surface: Surface | None = None,
    ) -> None:
        self.problem, self.layout, self.parities, body = problem, layout, parities, problem.structure
        self.space = space = Space.on(body, layout.structure, layout.degree, parities, body.rigid)
        self.trace, springs = None, problem.springs
        self.grounded = [*added, *[body.tension.times(-body.compression)] * bool(body.compression)]
        if has_surface(problem):
            self.trace = Trace(space, surface or layout.surface(problem, parities), parities)
        if springs and springs.beyond:  # The surface has the modulus that holds outside the zones.
            self.grounded.append(Energy((body.settlement,), springs.modulus.times(1.0, springs.modulus.value)))
        elif springs:
            self.grounded += springs.energies(body.settlement)
        self.elastic = [energy.times(_UNYIELDING if body.rigid else 1.0) for energy in body.elastic]
        self._gather_supports()
        shape = self.trace.rows.shape if self.trace else (len(space.x), len(space.y))
        self.is_factorised = min(shape) <= 1 or math.prod(shape) <= _MOST_FACTORISED

    @cached_property
    def form(self) -> Form:
        return Form([*self.elastic, *self.grounded], self.space)

    @cached_property
    def diagonal(self) -> Array:
        diagonal = np.abs(self.form.diagonal)
        if min((min(energy.modulus.values) for energy in self.grounded), default=0.0) < 0:
            diagonal = Form(self.elastic, self.space).diagonal + np.abs(Form(self.grounded, self.space).diagonal)
        if self.trace:
            diagonal = diagonal + self.trace.rows.work(self.trace.scale**-2, power=2)
        if len(self.props):
            soft = self.flexibilities.max() + self.problem.span**2 / min(self.elastic[0].modulus.values)
            diagonal = np.where(diagonal > 0, diagonal, np.sum(self.props**2, axis=0) / soft)
        return np.asarray(diagonal)

    def _gather_supports(self) -> None:
        groups: dict[complex, list[int]] = {}
        for number, support in enumerate(self.problem.supports):
            x, y = (abs(c) if p else c for c, p in zip((support.place.real, support.place.imag), self.parities))
            if not any(parity < 0 and not c for c, parity in zip((x, y), self.parities)):
                groups.setdefault(complex(x, y), []).append(number)
        self._groups, supports = list(groups.values()), self.problem.supports
        require_memory(3 * len(groups) * self.space.size)
        self.props = np.reshape([self.work(supports[own[0]].measure) for own in self._groups], (-1, self.space.size))
        self.flexibilities = np.array([supports[own[0]].flexibility / len(own) for own in self._groups])

    def support_forces(self, forces: Array) -> Array:
        each = np.zeros(len(self.problem.supports))
        for own, force in zip(self._groups, forces):
            each[own] = force / len(own)
        return each

    @property
    def details(self) -> Details:
        solved = self.space.size + len(self.props) + (self.trace.scale.size if self.trace else 0)
        ground = (self.trace.surface.unknowns, self.trace.surface.solved) if self.trace else (0, 0)
        return self.layout.details(self.space.size + ground[0], max(solved, ground[1]))

    def mesh_lines(self) -> Mapping[str, Array]:
        return self.layout.lines(self.problem)

    def work(self, measure: Measure) -> Array:
        return self.space.work([measure])

    def root(self, energy: Energy) -> Any:
        return self.space.energy_root(energy)

    def settlement(self, amounts: Array, z: Array) -> Array:
        return self.space.read(amounts, self.space.body.settlement, z)

    def deflections(self, loads: Array) -> Array:
        if self.is_factorised:
            return self._solved(loads)[: self.space.size]
        return np.transpose([self.solve(load, 1e-9).amounts for load in loads.T])

    def solve(self, load: Array, residual: float = 1e-11) -> Unknowns:
        if self.is_factorised:
            amounts, forces = np.split(self._solved(load[:, None])[:, 0], [self.space.size])
            shape = self.trace.rows.shape if self.trace else (0, 0)
            return Unknowns(amounts, (self._factorised()[2] @ amounts).reshape(shape), forces)
        if not (self.trace or len(self.props)):
            return Unknowns(self.form.solve(load, residual), np.zeros((0, 0)), np.zeros(0))
        return self.iterate(load, self.form, self.trace, self._rough_flexibility(), None, residual)

    @remembered
    def _rough_flexibility(self) -> Operator:
        """On springs as stiff as the ground's diagonal. A beam has few enough unknowns to take it whole."""
        if not (self.trace and self.space.body.is_beam):
            return partial(np.multiply, 1 / self.diagonal)
        trace, scale = self.trace, self.diagonal**-0.5
        matrix = self.form.matrix(np.arange(len(scale)))
        matrix += [trace.rows.work(trace.stiffness(trace.rows(unit))) for unit in np.eye(len(scale))]
        factors = linalg.lu_factor(matrix * np.outer(scale, scale) + REDUNDANT * np.eye(len(scale)))
        return lambda load: np.asarray(scale * linalg.lu_solve(factors, scale * load, check_finite=False))

    def iterate(
        self,
        load: Array,
        form: Operator,
        contact: Contact | None,
        invert: Operator,
        guess: Unknowns | None,
        residual: float,
    ) -> Unknowns:
        """Preconditioned by block elimination. `invert` is roughly the flexibility of the structure on its ground."""
        props, scale = self.props, self.diagonal**-0.5
        propped = Propped(props, np.reshape([invert(row) for row in props], props.shape).T, self.flexibilities)

        def precondition(force: Array, gap: Array, sag: Array) -> Unknowns:
            closing = contact.stiffness(gap * contact.scale) if contact else gap
            amounts = invert(force / scale + contact.rows.work(closing) if contact else force / scale)
            amounts, forces = propped(amounts, sag / propped.scale)
            return Unknowns(amounts, contact.stiffness(contact.rows(amounts)) - closing if contact else gap, forces)

        def equations(amounts: Array, reaction: Array, forces: Array) -> tuple[Array, Array, Array]:
            force = form(amounts) + forces @ props + (contact.rows.work(reaction) if contact else 0.0)
            gap = -contact.gaps(amounts, reaction) / contact.scale if contact else reaction
            return scale * force, gap, propped.scale * (props @ amounts - self.flexibilities * forces)

        known = scale * load, np.zeros(contact.rows.shape if contact else (0, 0)), np.zeros(len(props))
        return Unknowns(*by_blocks(equations, precondition, known, guess, residual))

    def _solved(self, loads: Array) -> Array:
        scale, factors, _ = self._factorised()
        return np.asarray(scale * linalg.lu_solve(factors, scale * np.pad(loads, ((0, len(self.props)), (0, 0)))))

    @remembered
    def _factorised(self) -> tuple[Array, tuple[Array, Array], Array]:
        """The scale and the factors of the equations without the reaction, and the matrix that gives that."""
        every = np.arange(self.space.size)
        matrix, reactions = self.form.matrix(every), np.zeros((0, len(every)))
        if self.trace:
            rows = self.trace.rows.columns(every).reshape(len(every), -1)
            reactions = linalg.cho_solve(
                linalg.cho_factor(self.trace.surface.flexibility(*self.trace.to_ground)), rows.T
            )
            matrix += rows @ reactions
        extra = every[len(self.space.x) * len(self.space.y) :]
        matrix[extra, extra] += REDUNDANT * self.diagonal[extra]
        scale = np.r_[self.diagonal, self.props**2 @ (1 / self.diagonal) + self.flexibilities] ** -0.5
        matrix = np.block([[matrix, self.props.T], [self.props, -np.diag(self.flexibilities)]])
        return scale[:, None], linalg.lu_factor(matrix * np.outer(scale, scale)), reactions

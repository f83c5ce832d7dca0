"""What an analysis may ask of a plan. All its equations have the form

    K a + T' p + A' F = f,    T a - C p = 0,    A a - F / stiffness = 0,

with a the structure's unknowns, p the ground's reaction and F the supports' forces.
"""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol

import numpy as np

from cases.quantities.query import Query, Resultant
from cases.results.approximation import Details
from cases.values import Array
from fem.core.energy import Energy, Strain
from fem.core.measures import Measure
from fem.core.problem import Problem


class Meshed(Protocol):
    @property
    def details(self) -> Details: ...

    def mesh_lines(self) -> Mapping[str, Array]: ...


class State(Meshed, Protocol):
    """A body at rest on its ground. Subclass it to inherit the defaults."""

    support_forces: Array

    def read(self, strain: Strain, z: Array) -> Array: ...

    def force(self, name: str, z: Array) -> Array:
        """As `Body.force`, by whatever way converges fastest."""

    def contact(self, query: Query) -> Array:
        """The pressure, line reaction or edge intensity on a continuum."""

    def in_ground(self, query: Query) -> Array:
        """A quantity beside or below the body."""

    def carried(self) -> Resultant:
        """By the ground, the supports and the edges."""

    def contact_samples(self) -> Array:
        """Numbers with the pressure's sign, from all over the base."""

    def twin(self) -> "State | None":
        """As `Approximation.twin`."""
        return None


class Zone(Protocol):
    """The part of the base that touches."""

    def holds(self, z: Array) -> Array: ...

    def fraction(self) -> float: ...


class Nodal(Protocol):
    """Contact through forces at `points`, of which any part may be in use."""

    points: Array

    def solve(self, touching: Array) -> tuple[Array, Array]:
        """The forces and the gaps, scaled alike, with just those points held together."""

    def result(self) -> tuple[State, Zone]:
        """Of the last solve."""


class System(Meshed, Protocol):
    """The equations in one class of symmetry, or in one harmonic."""

    is_factorised: bool

    def deflections(self, loads: Array) -> Array:
        """The unknowns under each column of work."""

    def work(self, measure: Measure) -> Array: ...

    def root(self, energy: Energy) -> Any:
        """An operator R for which R' R is the energy's matrix."""

    def settlement(self, amounts: Array, z: Array) -> Array: ...


class Plan(Protocol):
    """A discretisation at any level. `follows_rim` tells whether its mesh is graded to the rim of contact."""

    follows_rim: bool

    def rest(self, problem: Problem, level: int) -> State:
        """Under the loads, in bilateral contact."""

    def nodal(self, problem: Problem, level: int, coarser: Any) -> Nodal:
        """`coarser` is a `Zone` of this plan's, if one is known."""

    def systems(self, problem: Problem, level: int, stiffer: Problem, added: Sequence[Energy], n: int) -> list[System]:
        """The equations of `stiffer` with some energies added, in the harmonic `n`, on the mesh of `problem`."""
        raise TypeError(f"{type(self).__name__} serves statics alone")


class Propped:
    """Adds supports to the flexibility of a body without them.

    Args:
        rows: the work of each support's unit force.
        sags: the body's unknowns under each of those, as columns.
    """

    def __init__(self, rows: Array, sags: Array, flexibilities: Array) -> None:
        matrix = rows @ sags + np.diag(flexibilities)
        self.scale: Array = np.abs(matrix.diagonal()) ** -0.5
        self._rows, self._sags = rows, sags
        self._inverse = np.linalg.inv(matrix * np.outer(self.scale, self.scale)) * np.outer(self.scale, self.scale)

    def __call__(self, amounts: Array, gaps: Array | float = 0.0) -> tuple[Array, Array]:
        """From the unknowns without the supports: those with them, and the supports' forces."""
        forces = self._inverse @ (self._rows @ amounts - gaps)
        return amounts - self._sags @ forces, forces

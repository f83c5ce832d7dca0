"""What an analysis may ask of a plan. A level is named by its number of terms, as its plan counts them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from cases.quantities.query import Query, Resultant
from cases.results.approximation import Details
from cases.values import Array
from semi_analytic.core.problem import Problem
from semi_analytic.core.strains import Energy, Strain
from semi_analytic.numerics.enrichment import Operator
from semi_analytic.numerics.ritz import Ritz

Zone = tuple[float, float]
"""The ends of a stretch of a beam, or the radii of a band, that is in contact."""


class State:
    """A body in equilibrium. `touching` is the share of its base in contact, where it may lift off."""

    touching: float | None = None
    support_forces: Array = np.zeros(0)

    @property
    def details(self) -> Details:
        raise NotImplementedError

    def read(self, strain: Strain, z: Array) -> Array:
        raise NotImplementedError

    def section_force(self, name: str, z: Array) -> Array:
        raise NotImplementedError

    def on_base(self, query: Query) -> Array:
        """Pressure, line reaction or edge intensity, on elastic ground."""
        raise NotImplementedError

    def in_ground(self, query: Query) -> Array:
        """Settlement, a slope or a stress, beside or below the body."""
        raise NotImplementedError

    def reaction(self) -> Resultant:
        raise NotImplementedError

    def advances(self, ends: Array) -> Array:
        """How far outward the ends [zone, low or high] of its zones should move for the pressure to vanish there."""
        raise NotImplementedError


class Estimate(NamedTuple):
    """The zones of contact as forces on nodes find them.

    Attributes:
        brackets: rows of the least and greatest place at which each end may lie.
        rough: those forces' own solution, if it can stand in where no ends are found.
    """

    zones: list[Zone]
    brackets: Array
    rough: State | None = None


class Pencil(NamedTuple):
    """An eigenproblem in one class of symmetry.

    Attributes:
        adrift: how many rigid motions nothing resists.
        settlement: at points, from the amounts of the functions.
    """

    stiffness: Ritz
    weight: Array | Operator
    adrift: int
    settlement: Callable[[Array, Array], Array]
    details: Details


class Receptance(Protocol):
    """G(r, s): the settlement under a unit force on the centre that vibrates at omega^2 = s."""

    poles: Array

    def __call__(self, s: Array) -> Array:
        """At the centre."""

    def derivative(self, s: Array) -> Array: ...

    def spread(self, r: Array, forces: Array, s: Array) -> Array:
        """The sum of forces[i] G(r, s[i])."""


class Plan:
    """With `fixed` terms it has one level, which is summed as the sources do, without filter or correction."""

    def __init__(self, problem: Problem, fixed: int | None = None) -> None:
        self.problem, self.fixed = problem, fixed

    def levels(self) -> Iterable[int]:
        raise NotImplementedError

    def rest(self, terms: int) -> State:
        """With the whole base in contact."""
        raise NotImplementedError

    def pencils(self, terms: int, weights: Sequence[Energy], harmonic: int, count: int) -> Iterator[Pencil]:
        """For the lowest `count` modes."""
        raise NotImplementedError

    def receptance(self, count: int, coupled: int) -> Receptance:
        """From so many modes, of which the ground couples the first few."""
        raise NotImplementedError

    @property
    def waves(self) -> float:
        """How many radians of a bending wave lie between the centre and the edge."""
        raise NotImplementedError

    @property
    def has_zones(self) -> bool:
        """Whether the contact varies along one coordinate alone, so that it is known by the ends of its zones."""
        return False

    def estimate(self, terms: int, coarser: Estimate | None) -> Estimate:
        raise NotImplementedError

    def on_zones(self, terms: int, zones: Sequence[Zone]) -> State:
        """In bilateral contact on those."""
        raise NotImplementedError

    def in_full_contact(self) -> "Plan | None":
        """The better plan of a body that may lift off, but turns out not to."""
        return None

    def on_nodes(self) -> Iterator[State]:
        """Levels of lift-off by forces on nodes, none of which may pull."""
        raise NotImplementedError

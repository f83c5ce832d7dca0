"""The reaction of a meshed ground: the multiplier that makes it and the structure settle alike under the base."""

from functools import cached_property
from typing import Protocol

import numpy as np

from cases.values import Array
from fem.grounds.surface import Surface
from fem.numerics.axis import Axis, Functions
from fem.numerics.spectrum import waves
from fem.plans.tensor.space import Rows, Space


class Contact(Protocol):
    """Reactions are arrays over rows along x and y.

    Attributes:
        rows: T, the structure's settlement in those terms.
        scale: the root of the ground's flexibility C, on its diagonal.
    """

    rows: Rows
    scale: Array

    def gaps(self, amounts: Array, reaction: Array) -> Array:
        """C p - T a, where it must vanish."""

    def stiffness(self, settlement: Array) -> Array:
        """Roughly the inverse of C."""


class Trace(Contact):
    """In the orthonormal products of `x` and `y`, the ground's own functions under the base."""

    def __init__(self, space: Space, surface: Surface, parities: tuple[int, int]) -> None:
        self.surface = surface
        self.x, self.y = map(_trace, (surface.x, surface.y), (space.x, space.y), parities)
        self.to_ground = self.x.products(surface.x), self.y.products(surface.y)
        self.rows = self.on(space)
        self.scale = np.sqrt(self.to_ground[0] ** 2 @ surface.compliance @ self.to_ground[1].T ** 2)

    def on(self, space: Space) -> Rows:
        own = self.x, self.y
        return space.rows(space.body.settlement, lambda field, d, _: own[d].products(space.functions[field][d]))

    def on_ground(self, reaction: Array) -> Array:
        """The work of a reaction on the surface's functions."""
        return np.asarray(self.to_ground[0].T @ reaction @ self.to_ground[1])

    def gaps(self, amounts: Array, reaction: Array) -> Array:
        px, py = self.to_ground
        return np.asarray(px @ self.surface.settle(self.on_ground(reaction)) @ py.T - self.rows(amounts))

    def stiffness(self, settlement: Array) -> Array:
        return np.asarray(settlement * self._stiffness)

    @cached_property
    def _stiffness(self) -> Array:
        return np.asarray(self.scale**-2)


def _trace(ground: Functions, structure: Functions, parity: int) -> Functions:
    """The eigenfunctions of the part of a ground's axis that the structure covers, in which C is nearly diagonal."""
    knots, ends = ground.axis.knots, structure.axis.knots[[0, -1]]
    first, last = np.abs(knots - ends[:, None]).argmin(axis=1)
    if last - first == len(knots) - 1:
        return ground
    return waves(Axis(knots[first : last + 1], ground.axis.element), parity)[1]

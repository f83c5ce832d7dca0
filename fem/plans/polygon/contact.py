"""What a meshed plate rests on: springs at its Gauss points, or the nodes of a tensor mesh that does not match it."""

import math
from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from typing import Any, Protocol

import numpy as np
from scipy import ndimage

from cases.quantities.query import Query
from cases.results.approximation import TooLargeError
from cases.values import Array
from fem.core.problem import LEVELS, Problem
from fem.grounds.strata import Strata
from fem.grounds.surface import Separated, Waves
from fem.numerics.axis import Axis
from fem.numerics.elements import LineC0
from fem.numerics.iteration import conjugate_gradients
from fem.numerics.spectrum import waves
from fem.plans.polygon.space import Space
from fem.plans.sizes import depths, surround

_RESIDUAL = 1e-7
_OUTER_DEGREE = 5
"""Of the ground's cells round the plate and in depth. Those under the plate are bilinear in plan."""
_MOST_NODES, _MOST_IN_A_ROW = 130_000, 900
_OVERSHOOT, _ROW_STIFFNESS = (0.148, -0.035), 0.8
"""A row of tied nodes acts as an edge this share of the rows' spacing beyond it, along the grid and along its diagonal.
The next row then has this share of its own stiffness. They are constants of the grid: with them a rigid square settles
as on a mesh that matches it, wherever its edges fall among the nodes."""
_RIM_DOUBT = 0.02
"""Of the rows' spacing: the most that a rigid square's edges then act out of place, at any angle and step."""
_SLACK = 1e-9
"""Of its stiffness a point keeps once it has lifted, so that a trial with too few in contact has an answer."""


class Contact(Protocol):
    """Points of contact, with the areas that they stand for and the plate's functions `at` them."""

    points: Array
    areas: Array
    at: Any
    stiffness: Array
    unknowns: int
    solved: int
    blur: float = 0.0
    """The width along the rim within which the forces are out of place."""

    def solve(self, active: Array) -> tuple[Array, Array, Array]:
        """The plate's amounts, the forces and the gaps, with just the active points in contact."""

    def pressure(self, points: Array, forces: Array) -> Array:
        """On a continuum. That of springs follows from the settlement."""
        raise TypeError(self)

    def field(self, query: Query, forces: Array) -> Array:
        """A quantity beside or below the plate."""
        return np.zeros(len(query.x))

    def mesh_lines(self) -> Mapping[str, Array]:
        return {}

    def shrunk(self) -> "Contact | None":
        """With the rim moved inward by as much as its place is in doubt, if it is."""
        return None


class OnSprings(Contact):
    def __init__(self, space: Space, modulus: float) -> None:
        self._space, self.unknowns, self.solved = space, 0, 0
        self.points, self.areas = (part.ravel() for part in space.element.quadrature)
        self.at, self.stiffness = space.element.at(self.points), modulus * self.areas

    def solve(self, active: Array) -> tuple[Array, Array, Array]:
        space = self._space
        amounts = space.on_springs(self.at, self.stiffness * np.where(active, 1, _SLACK))(space.shapes.T @ space.load)
        settlement = self.at @ (space.shapes @ amounts)
        return amounts, active * self.stiffness * settlement, ~active * -settlement


class _Bilinear(Separated):
    """A slope is the mean over one step of the grid, which gains an order on the slope within a cell."""

    def __init__(self, strata: Strata, x: Waves, y: Waves, z: Array, step: float) -> None:
        super().__init__(x, y, strata.column(z, _OUTER_DEGREE, np.hypot(x[0][:, None], y[0])))
        self._step = step

    def _derivative(self, direction: int, points: Array, order: int) -> Array:
        plain = super()._derivative
        if order != 1:
            return plain(direction, points, order)
        ahead, behind = (plain(direction, points + way * self._step / 2, 0) for way in (1, -1))
        return np.asarray((ahead - behind) / self._step)


class Grid(Contact):
    """Stratified ground whose nodes under the plate are tied to it.

    A staircase of ties would move the edge by up to half a cell. So a node near the rim is tied by a spring, which
    takes up as much of its gap as puts the edge in its place.
    """

    def __init__(self, problem: Problem, space: Space, strata: Strata, level: int) -> None:
        self._space, outline = space, space.outline
        self._turn, box = _tightest_box(outline.loops[0] - space.centre)
        width = 2 * outline.area / np.abs(np.subtract(*outline.sides)).sum()
        self._step = step = _step(np.ptp(box, axis=1), width, level)
        self.blur = 1.5 * step
        self._lines = [step * np.arange(math.floor(low / step) - 2, math.ceil(high / step) + 3) for low, high in box]
        (x, self._x), (y, self._y) = (_axis(problem, level, lines) for lines in self._lines)
        self._depths = depths(problem, level, step / 4)
        self._ground = _Bilinear(strata, x, y, self._depths, step)
        self.unknowns, self.solved = self._ground.unknowns, self._ground.compliance.size
        used = [np.flatnonzero(shapes.coefficients.any(axis=1)) for _, shapes in (x, y)]
        self._waves = [shapes.coefficients[rows] for (_, shapes), rows in zip((x, y), used)]
        self._amplitudes = [np.linalg.inv(vectors) for vectors in self._waves]
        points = (self._lines[0][:, None] + 1j * self._lines[1]) * self._turn
        inset = outline.inset(points + space.centre) / step
        slopes = np.abs(np.gradient(inset))
        slant = slopes.min(axis=0) / np.maximum(slopes.max(axis=0), 1e-9)
        share = inset * np.hypot(1, slant) + 1 - np.interp(slant**2, (0, 1), _OVERSHOOT)
        self._coupled = share > _RIM_DOUBT
        rows, columns = np.nonzero(self._coupled)
        self._nodes = np.searchsorted(used[0], self._x)[rows], np.searchsorted(used[1], self._y)[columns]
        self.points, self.areas = points[self._coupled], step**2 * np.clip(inset[self._coupled] + 0.5, 0, 1)
        # A force is shared by four points, since a flexible plate would feel the grid of single ones in its moments.
        quarters = step * self._turn * (1 + 1j) / 4 * 1j ** np.arange(4)
        self.at: Any = sum(space.element.at(self.points + offset) for offset in quarters) / 4
        self.stiffness = (self._amplitudes[0].T ** 2 @ (1 / self._ground.compliance) @ self._amplitudes[1] ** 2)[
            self._nodes
        ]
        self._tie(share[self._coupled])
        self._state = np.zeros(space.shapes.shape[1] + self._ground.compliance.size)

    def solve(self, active: Array) -> tuple[Array, Array, Array]:
        """Conjugate gradients on the plate's amounts and, where no tie holds it, the surface's gap below the plate."""
        space, nodes, count = self._space, self._nodes, self._space.shapes.shape[1]
        free, springs = 1 - self._on_surface(active & self._tied), self._on_surface(active * self._springs)
        damping = free / np.sqrt(1 + self._on_surface(active * self._springs / self.stiffness))
        even = self._forces(self._on_surface(active))[nodes]
        on_springs = space.on_springs(self.at, np.maximum(active * np.abs(even), _SLACK * self.stiffness))

        def parts(state: Array) -> tuple[Array, Array]:
            return state[:count], state[count:].reshape(free.shape)

        def pressed(amounts: Array, gap: Array) -> Array:
            return self._forces(self._on_surface(active * (self.at @ (space.shapes @ amounts))) + gap)

        def stiffness(state: Array) -> Array:
            amounts, gap = parts(state)
            forces = pressed(amounts, gap)
            carried = space.shapes.T @ (self.at.T @ (active * forces[nodes]))
            return np.append(space.stiffness @ amounts + carried, free * (forces + springs * gap))

        def precondition(residual: Array) -> Array:
            load, forces = parts(residual)
            return np.append(on_springs(load), damping * self._settlement(damping * forces))

        load = np.append(space.shapes.T @ space.load, 0 * free)
        start = self._state * np.append(np.ones(count), free)
        self._state = conjugate_gradients(stiffness, precondition, load, start, _RESIDUAL)
        amounts, gap = parts(self._state)
        lifted = gap[nodes] - self.at @ (space.shapes @ amounts)
        return amounts, active * pressed(amounts, gap)[nodes], ~active * lifted

    def pressure(self, points: Array, forces: Array) -> Array:
        nodal = np.zeros(self._coupled.shape)
        nodal[self._coupled] = forces / self._step**2
        local = points / self._turn
        places = [(along - lines[0]) / self._step for along, lines in zip((local.real, local.imag), self._lines)]
        return np.asarray(ndimage.map_coordinates(nodal, places, order=1))

    def field(self, query: Query, forces: Array) -> Array:
        local = (query.x + 1j * query.y - self._space.centre) / self._turn
        work = self._waves[0].T @ self._on_surface(forces) @ self._waves[1]
        return self._ground.evaluate(
            work, replace(query, x=local.real, y=local.imag), (self._turn.real, -self._turn.imag)
        )

    def mesh_lines(self) -> Mapping[str, Array]:
        if self._turn != 1:
            return {}
        x, y = self._ground.x.axis.knots, self._ground.y.axis.knots
        return {"x": x + self._space.centre.real, "y": y + self._space.centre.imag, "z": self._depths}

    def shrunk(self) -> "Grid":
        other = copy(self)
        other._tie(self._share - _RIM_DOUBT)
        return other

    def _tie(self, share: Array) -> None:
        self._share, self._tied = share, share > 0.98
        self._springs = ~self._tied * _ROW_STIFFNESS * self.stiffness * share / (1 - np.minimum(share, 0.98))

    def _on_surface(self, values: Array) -> Array:
        full = np.zeros(self._ground.compliance.shape)
        full[self._nodes] = values
        return full

    def _settlement(self, forces: Array) -> Array:
        x, y = self._waves
        return np.asarray(x @ self._ground.settle(x.T @ forces @ y) @ y.T)

    def _forces(self, settlement: Array) -> Array:
        x, y = self._amplitudes
        return np.asarray(x.T @ (x @ settlement @ y.T / self._ground.compliance) @ y)


def _tightest_box(rim: Array) -> tuple[complex, Array]:
    """The direction of a box round the rim, turned only if that saves much, and its extent [axis, end]."""
    turns = np.exp(1j * np.radians(np.arange(90)))
    local = rim / turns[:, None]
    areas = np.ptp(local.real, axis=1) * np.ptp(local.imag, axis=1)
    best = int(areas.argmin()) if areas.min() < 0.8 * areas[0] else 0
    return complex(turns[best]), np.array([[part.min(), part.max()] for part in (local[best].real, local[best].imag)])


def _step(sides: Array, width: float, level: int) -> float:
    """Of the grid. `width` is that of a strip with the plate's area and perimeter."""
    finest = max(math.sqrt(sides.prod() / _MOST_NODES), sides.max() / _MOST_IN_A_ROW)
    step = max(width / 28, finest * 1.4**4) / 1.4 ** (level - LEVELS[0])
    if step < finest * (1 - 1e-9):
        raise TooLargeError("would take too long")
    return float(step)


def _axis(problem: Problem, level: int, lines: Array) -> tuple[Waves, Array]:
    """The waves of an axis that is linear between the lines, and its unknowns at them."""
    axis = Axis(surround(problem, level, lines), LineC0(_OUTER_DEGREE))
    inner = np.setdiff1d(axis.at((lines[1:] + lines[:-1]) / 2).indices, axis.nodal)
    first = int(np.searchsorted(axis.knots, lines[0]))
    return waves(axis, fixed=np.r_[inner, axis.nodal[0, [0, -1]]]), axis.nodal[0, first : first + len(lines)]

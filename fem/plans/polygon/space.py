"""A meshed plate at one level of refinement: its cells, its stiffness, and the work of its loads."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from cases.geometry.outlines import SHARP, Outline
from cases.values import Array
from fem.core.energy import Strain
from fem.core.measures import AtPoint, Measure, OnArea, OnCurve
from fem.core.problem import Problem
from fem.numerics.axis import quadrature
from fem.plans.polygon.argyris import Argyris
from fem.plans.polygon.triangles import Sizes, Triangulation
from fem.plans.sizes import bending_length
from fem.plans.strips import strips

_SHRINK = 1.3
"""From one level's largest cell to the next one's. At a singular point cells shrink by its square more."""
_MOST_SQUARES = 600
"""Of the largest cell's size that fit the plate at the first level."""


class Space:
    """A deflection is given by the `amounts` of the columns of `shapes`: three rigid motions, then any that bend.

    Points are complex numbers about the centroid.
    """

    def __init__(self, problem: Problem, level: int) -> None:
        self.body = body = problem.structure
        assert isinstance(body.shape, Outline)
        self.outline, self.centre = body.shape, body.shape.centroid
        self._sizes = _sizes(problem, self.outline, level)
        self.element = element = Argyris(Triangulation(self.outline, self._sizes))
        self._flexible = sparse.identity(element.size, format="csr")[:, element.flexible]
        bending, prestress = element.stiffness(body.bending)
        self._bending = bending[element.flexible][:, element.flexible]
        self.shapes, self.stiffness = sparse.csr_matrix(element.rigid), sparse.csr_matrix((3, 3))
        if not body.rigid:
            self.shapes = sparse.hstack([self.shapes, self._flexible], format="csr")
            self.stiffness = sparse.block_diag([self.stiffness, self._bending], format="csr")
        self.load: Array = prestress + np.sum([self._work(load) for load in problem.loads], axis=0)

    def rows(self, strain: Strain, points: Array) -> Any:
        return sum(factor * self.element.at(points, (i, j)) for (_, i, j), factor in strain.items())

    def on_springs(self, at: Any, springs: Array) -> Callable[[Array], Array]:
        """From a load's work on the shapes to their amounts, with springs at the points of the element's `at`."""
        return _factorised(self.stiffness + self.shapes.T @ (at.T @ sparse.diags(springs) @ at) @ self.shapes)

    def bent(self, amounts: Array, carried: Array) -> Array:
        """The deflection that bends. A rigid plate has that of any other under the same forces."""
        flexible = self._flexible
        return np.asarray(
            flexible
            @ (_factorised(self._bending)(flexible.T @ (self.load - carried)) if self.body.rigid else amounts[3:])
        )

    def _work(self, load: Measure) -> Array:
        if isinstance(load, AtPoint):
            along, across = self.body.rotations
            strain = load.force * self.body.settlement + load.couple.real * along + load.couple.imag * across
            return (
                np.ones(1) @ self.rows(strain, np.array([load.shape.place - self.centre]))
                if strain
                else np.zeros(self.element.size)
            )
        if isinstance(load, OnArea) and isinstance(load.shape, Outline):
            points, weights = self.element.quadrature
            return np.asarray(load.density * weights.ravel() @ self.element.at(points.ravel()))
        points, forces = _forces(load, self._sizes.largest / 2)
        return np.asarray(forces @ self.element.at(points - self.centre))


def _forces(load: Measure, step: float) -> tuple[Array, Array]:
    """A load as forces at Gauss points, in pieces no longer than the step. The functions are C1, so this is enough."""
    left, right, front, back = load.shape.bounds
    x, y = (np.linspace(a, b, 9 + math.ceil((b - a) / step)) for a, b in ((left, right), (front, back)))
    parts = strips(load, x, y, 3)
    if parts.back is None:
        return parts.x + 1j * parts.front, parts.force
    t, dt = quadrature(np.linspace(0, 1, len(y)), 3)
    points = parts.x[:, None] + 1j * (parts.front[:, None] + np.outer(parts.back - parts.front, t))
    return points.ravel(), np.outer(parts.force, dt).ravel()


def _factorised(matrix: Any) -> Callable[[Array], Array]:
    scale = sparse.diags(matrix.diagonal() ** -0.5)
    scaled = sparse.csc_matrix(scale @ matrix @ scale)
    factor = splu(scaled, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
    return lambda load: np.asarray(scale @ factor.solve(scale @ load))


def _sizes(problem: Problem, outline: Outline, level: int) -> Sizes:
    shrink = _SHRINK ** (level - 3)
    start, end = outline.sides
    length = min(bending_length(problem), 4 * outline.area / np.abs(end - start).sum())
    largest = max(min(length / 2, problem.span / 12), math.sqrt(outline.area / _MOST_SQUARES)) / shrink
    singular = min(largest, length) / (4 * shrink**2)
    features = [
        ((start + end) / 2, 1.5 * np.abs(end - start)),
        (start[outline.turns < -SHARP], singular),
        (start[outline.turns > SHARP], largest / 2),
        *(feature for load in problem.local_loads for feature in _at_load(load, largest, singular, shrink)),
    ]
    places, sizes = np.hstack([np.broadcast_arrays(*feature) for feature in features])
    return Sizes(largest, places - outline.centroid, sizes.real)


def _at_load(load: Measure, largest: float, singular: float, shrink: float) -> Iterator[tuple[Array, float]]:
    left, right, front, back = load.shape.bounds
    if isinstance(load, AtPoint):
        yield np.array([complex(left, front)]), singular
    elif isinstance(load, OnCurve):
        yield _forces(load, largest)[0], largest / (2 * shrink)
    else:
        x, y = np.meshgrid(np.linspace(left, right, 5), np.linspace(front, back, 5))
        yield (x + 1j * y).ravel(), max(min(right - left, back - front) / (4 * shrink), singular / 4)

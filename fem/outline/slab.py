"""A meshed plate at one level of refinement: its cells, its stiffness, and the work of its loads."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from cases import Case, Couple, Line, MeshedPlate, Point, Ring, Uniform
from cases.geometry.outlines import SHARP
from cases.model.loads import LocalLoad
from cases.values import Array
from fem.line.axis import quadrature
from fem.loading import strips
from fem.outline.argyris import Argyris
from fem.outline.triangles import Sizes, Triangulation
from fem.rectangular.layout import bending_length

_SHRINK = 1.3
"""From one level's largest cell to the next one's. At a singular point cells shrink by its square more."""
_MOST_SQUARES = 600
"""Of the largest cell's size that fit the plate at the first level."""


class Slab:
    """A deflection is given by the `amounts` of the columns of `shapes`: three rigid motions, then any that bend.

    Points are complex numbers about the centroid.
    """

    def __init__(self, case: Case, level: int) -> None:
        assert isinstance(case.structure, MeshedPlate)
        self.structure, self.centre = case.structure, case.structure.outline.centroid
        self._sizes = _sizes(case, self.structure, level)
        self.element = element = Argyris(Triangulation(self.structure.outline, self._sizes))
        self._flexible = sparse.identity(element.size, format="csr")[:, element.flexible]
        self._bending = element.bending(self.structure.nu or 0.0)[element.flexible][:, element.flexible]
        self.shapes, self.stiffness = sparse.csr_matrix(element.rigid), sparse.csr_matrix((3, 3))
        if not self.structure.rigid:
            self.shapes = sparse.hstack([self.shapes, self._flexible], format="csr")
            self.stiffness = sparse.block_diag([self.stiffness, self.structure.stiffness * self._bending], format="csr")
        self.load: Array = np.sum([self._work(load) for load in case.loads], axis=0)

    def on_springs(self, at: Any, springs: Array) -> Callable[[Array], Array]:
        """From a load's work on the shapes to their amounts, with springs at the points of the element's `at`."""
        return _factorised(self.stiffness + self.shapes.T @ (at.T @ sparse.diags(springs) @ at) @ self.shapes)

    def bent(self, amounts: Array, carried: Array) -> Array:
        """The rigidity times the deflection that bends. A rigid plate has that of any other under the same forces."""
        if self.structure.rigid:
            return np.asarray(self._flexible @ _factorised(self._bending)(self._flexible.T @ (self.load - carried)))
        return np.asarray(self.structure.stiffness * (self._flexible @ amounts[3:]))

    def _work(self, load: Uniform | LocalLoad) -> Array:
        at = self.element.at
        if isinstance(load, Uniform):
            points, weights = self.element.quadrature
            return np.asarray(load.pressure * weights.ravel() @ at(points.ravel()))
        if isinstance(load, Couple):
            place = np.array([complex(load.x, load.y) - self.centre])
            return np.asarray(load.components @ sparse.vstack([at(place, (1, 0)), at(place, (0, 1))]).toarray())
        points, forces = _forces(load, self._sizes.largest / 2)
        return np.asarray(forces @ at(points - self.centre))


def _forces(load: LocalLoad, step: float) -> tuple[Array, Array]:
    """A load as forces at Gauss points, in pieces no longer than the step. The functions are C1, so this is enough."""
    assert not isinstance(load, Couple)
    left, right, front, back = load.bounds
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


def _sizes(case: Case, plate: MeshedPlate, level: int) -> Sizes:
    outline, shrink = plate.outline, _SHRINK ** (level - 3)
    start, end = outline.sides
    length = min(bending_length(case), 4 * outline.area / np.abs(end - start).sum())
    largest = max(min(length / 2, plate.span / 12), math.sqrt(outline.area / _MOST_SQUARES)) / shrink
    singular = min(largest, length) / (4 * shrink**2)
    features = [
        ((start + end) / 2, 1.5 * np.abs(end - start)),
        (start[outline.turns < -SHARP], singular),
        (start[outline.turns > SHARP], largest / 2),
        *(feature for load in case.local_loads for feature in _at_load(load, largest, singular, shrink)),
    ]
    places, sizes = np.hstack([np.broadcast_arrays(*feature) for feature in features])
    return Sizes(largest, places - outline.centroid, sizes.real)


def _at_load(load: LocalLoad, largest: float, singular: float, shrink: float) -> Iterator[tuple[Array, float]]:
    left, right, front, back = load.bounds
    if isinstance(load, Point | Couple):
        yield np.array([complex(left, front)]), singular
    elif isinstance(load, Line | Ring):
        yield _forces(load, largest)[0], largest / (2 * shrink)
    else:
        x, y = np.meshgrid(np.linspace(left, right, 5), np.linspace(front, back, 5))
        yield (x + 1j * y).ravel(), max(min(right - left, back - front) / (4 * shrink), singular / 4)

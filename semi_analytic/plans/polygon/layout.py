"""Where the cells and the plate's triangles go: small where a flexible plate's load changes, and at corners."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cases.geometry.outlines import SHARP, Outline, inset, polygon_of
from cases.values import Array
from semi_analytic.core.measures import AtPoint
from semi_analytic.core.problem import Problem
from semi_analytic.plans.polygon.cells import Cells
from semi_analytic.plans.polygon.triangles import GRADING, Triangles, simplified, toward, triangulate

_FEWEST_SQUARES = 20
"""The cells are so small that this many squares of their size would cover the plate."""
_MOST_CELLS = 400
_AT_LOADS, _FROM_LOADS = (0.9, 2.6), (0.35, 0.5)
"""Their size at a concentrated and at a broad load, per spread, and its growth with the distance from the load."""
_AT_EDGE = 3.5
_SHRINK = 1.3
"""Of the plate's triangles, from one order to the next."""
_MOST_FOCI = 20


@dataclass(frozen=True)
class Layout:
    """Cells of at most this `size`, about the plate's centroid, with `order` links each way.

    A higher order keeps the cells, but for more corners on a curve, and gives the plate smaller triangles. The cells
    at loads and edges are `slack` times as large as they should be.
    """

    problem: Problem
    size: float
    order: int
    slack: float = 1.0

    @staticmethod
    def affordable(problem: Problem, order: int) -> "Layout":
        """With few enough cells for several orders."""
        assert isinstance(problem.body.shape, Outline)
        (starts, ends), area = problem.body.shape.sides, problem.body.shape.area
        size = min(math.sqrt(area / _FEWEST_SQUARES), float(1.6 * area / np.abs(ends - starts).sum()))
        layout = Layout(problem, size, order)
        while len(layout.cells.sizes) > _MOST_CELLS and layout.size < problem.span / 3:
            if layout.slack * layout.spread < layout.size:
                layout = replace(layout, slack=1.15 * layout.slack)
            else:
                layout = replace(layout, size=1.15 * layout.size)
        return layout

    @property
    def outline(self) -> Outline:
        assert isinstance(self.problem.body.shape, Outline)
        return self.problem.body.shape

    @property
    def origin(self) -> complex:
        return self.outline.centroid

    @cached_property
    def cells(self) -> Cells:
        sharp = bool(self.problem.influence)

        def wanted(z: Array) -> Array:
            return np.minimum(
                self._wanted(z),
                toward(self._corners(1), min(self.size / 2, 0.03 * self.problem.span), z) if sharp else np.inf,
            )

        return Cells(triangulate(self._loops, wanted), self.order, sharp=sharp)

    def plate_triangles(self) -> Triangles:
        """They shrink further toward re-entrant corners and concentrated loads, where the moments have no limit."""
        scale = self._fineness
        foci = np.array([load.place for load in self.problem.loads if isinstance(load, AtPoint)])
        foci, notches, corners = foci[:_MOST_FOCI] - self.origin, self._corners(-1), self._corners(1)
        at_foci, at_notches, at_corners = (self._wanted(places) * scale for places in (foci, notches, corners))

        def wanted(z: Array) -> Array:
            graded = [
                toward(foci, at_foci * scale / 3, z),
                toward(notches, np.maximum(at_notches * scale**3 / 3, 3e-4 * self.problem.span), z),
                toward(corners, at_corners / 3, z),
            ]
            plain = scale * self._wanted(z)
            return np.asarray(np.min([plain, plain / 1.5 + GRADING * self._from_edge(z), *graded], axis=0))

        return triangulate(self._loops, wanted)

    @property
    def under_loads(self) -> float:
        """About the size of the plate's triangles there."""
        return self._fineness * min(self.size, self.slack * self.spread)

    @cached_property
    def spread(self) -> float:
        """The length on which bending and ground are equally stiff."""
        k = np.geomspace(0.1, 300, 120) / self.problem.span
        body = self.problem.body
        soft = (body.rigidity.usual * k**4 < self.problem.ground_stiffness(k)) & (not body.rigid)
        return float(1 / k[soft].max(initial=k[0]))

    def from_loads(self, z: Array) -> Array:
        """The distance from each concentrated load, or from the rim of a spread one: axes (load, point)."""
        return np.array([load.shape.distance(z + self.origin) for load in self.problem.marks])

    @property
    def _fineness(self) -> float:
        return _SHRINK ** (1 - self.order)

    @cached_property
    def _loops(self) -> list[Array]:
        tolerance = 0.1 * (self._fineness * self.size) ** 2 / self.problem.span
        return [simplified(loop - self.origin, tolerance) for loop in self.outline.loops]

    def _corners(self, way: int) -> Array:
        """Those where the outline turns left (1) or right (-1), and that are not lost in a short side."""
        outline = self.outline
        corners = outline.sides[0][way * outline.turns > SHARP] - self.origin
        kept = np.concatenate(self._loops)
        return np.asarray(corners[np.abs(corners[:, None] - kept).min(axis=1) < 0.01 * self.size])

    def _from_edge(self, z: Array) -> Array:
        return np.abs(inset(polygon_of(self._loops), z))

    def _wanted(self, z: Array) -> Array:
        """The pressure changes over the spread at each load's rim, and over a thin layer's depth at the edge."""
        problem, spread, sizes = self.problem, self.slack * self.spread, np.full(len(z), self.size)
        for load, distance in zip(problem.marks, self.from_loads(z)):
            left, right, front, back = load.shape.bounds
            breadth = min(right - left, back - front) / self.spread
            least, grading = (np.interp(breadth, (0, 4), values) for values in (_AT_LOADS, _FROM_LOADS))
            sizes = np.minimum(sizes, least * spread + grading * distance)
        if problem.ground and problem.influence and len(z):
            lengths = [self.slack * depth for depth in problem.ground.lengths[:1]]
            lengths += [spread] if problem.body.curl or len(problem.marks) < len(problem.loads) else []
            if (at_edge := _AT_EDGE * min(lengths, default=math.inf)) < self.size:
                sizes = np.minimum(sizes, at_edge + GRADING * self._from_edge(z))
        return sizes

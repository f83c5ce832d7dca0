"""Where a beam or rectangle touches, and the knots that follow the rim of that zone."""

from collections.abc import Sequence

import numpy as np

from cases.values import Array
from fem.core.problem import Problem
from fem.numerics.axis import Axis, on_points, quadrature
from fem.numerics.elements import LineC0
from fem.numerics.grading import RATIO, Feature
from fem.plans.sizes import bending_length, top_thickness


class Zone:
    """A level that is positive where the base touches, and linear between lines along x and y."""

    def __init__(self, problem: Problem, lines: Sequence[Array], level: Array) -> None:
        self._problem, self._axes = problem, []
        for direction, points in enumerate(lines):
            if len(points) == 1:
                points, level = np.array([-0.5, 0.5]), np.repeat(level, 2, direction)
            elif problem.symmetry[direction]:
                first = int(points[0] < 1e-12 * points[-1])
                order = np.r_[np.arange(first, len(points))[::-1], np.arange(len(points))]
                points, level = np.r_[-points[first:][::-1], points], level.take(order, direction)
            self._axes.append(Axis(points, LineC0(1)))
        self._level = level

    def holds(self, z: Array) -> Array:
        along, across = self._axes
        if z.ndim == 2 and (z.real == z.real[:, :1]).all() and (z.imag == z.imag[0]).all():
            return np.asarray(along.at(z.real[:, 0]) @ self._level @ across.at(z.imag[0]).T > 0)
        values = on_points(along.at(z.real.ravel()), self._level, across.at(z.imag.ravel()).toarray())
        return values.reshape(z.shape) > 0

    def fraction(self) -> float:
        (along, across), springs = self._axes, self._problem.springs
        y, dy = quadrature(across.knots, 8)
        lines = across.at(y) @ self._level.T
        touching, whole = (part[:, 1:] + part[:, :-1] for part in (lines.clip(0), np.abs(lines)))
        if springs:
            touching *= springs.modulus.at(along.knots[:-1] + along.sizes / 2 + 1j * y[:, None]) > 0
        return float(dy @ (touching / np.where(whole, whole, 1)) @ along.sizes / (dy.sum() * along.sizes.sum()))

    def features(self, degree: int, direction: int) -> list[Feature]:
        """Cells shrink fast toward a rim that crosses this direction at a few places, and slowly along a curved one."""
        if self.fraction() < 1e-9:  # A beam that has lifted off touches at its supports, by round-off.
            return []
        problem, level, axis = self._problem, np.moveaxis(self._level, direction, 0), self._axes[direction]
        cells, lines = np.nonzero((level[1:] > 0) != (level[:-1] > 0))
        before, after, touching = level[cells, lines], level[cells + 1, lines], level.max(axis=1) > 0
        rim = axis.knots[cells] + axis.sizes[cells] * before / (before - after)
        length = min(bending_length(problem), axis.sizes @ (touching[1:] | touching[:-1]) / 2)
        if problem.plane or (problem.structure.is_beam and problem.springs):
            places = np.unique(np.round(rim / problem.span, 9)) * problem.span
            return [(place, min(length, top_thickness(problem)) * RATIO ** (1 - degree)) for place in places]
        size, half = length / 1.3 ** (degree - 1), problem.bounds[2 * direction + 1]
        steps = np.unique(np.r_[np.floor(rim / size), np.ceil(rim / size)])
        return [(step * size, size) for step in steps if abs(step * size) < half - size / 2]

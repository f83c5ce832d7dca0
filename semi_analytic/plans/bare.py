"""Loads on the bare ground: its Green's function, integrated over each of them."""

import math
from collections.abc import Iterator

import numpy as np

from cases.geometry.shapes import Annulus, Box, Circle, Segment
from cases.quantities.query import Query
from cases.results.approximation import Approximation, Details
from cases.values import Array
from semi_analytic.core.ground import Influence
from semi_analytic.core.measures import AtPoint, Measure
from semi_analytic.core.problem import Problem
from semi_analytic.numerics.quadrature import graded
from semi_analytic.plans.ground_fields import derivative, ground_field

_Path = tuple[Array, Array]
"""Points of a curve as complex numbers x + i y, and its tangents times the weights of a rule."""


def approximations(problem: Problem) -> Iterator[Approximation]:
    assert problem.ground
    influence = problem.ground.green(problem.plane, problem.bounds, problem.span)
    return (BareGround(problem, influence, order) for order in (5, 7, 9, 12, 15, 18, 22))


class BareGround(Approximation):
    """Gauss rules of one order, graded toward each point that is asked for."""

    def __init__(self, problem: Problem, influence: Influence, order: int) -> None:
        assert problem.ground
        self._problem, self._influence, self._order = problem, influence, order
        self._edge, self._lengths = problem.ground.edge, problem.ground.lengths if problem.springs else []

    @property
    def details(self) -> Details:
        return {"method": "Green's function", "unknowns": 0, "quadrature_order": self._order}

    def evaluate(self, query: Query) -> Array:
        return ground_field(self._problem, query, self._integral, self._order)

    def _integral(self, name: str, x: float, y: float, z: float) -> float:
        return math.fsum(self._of_load(load, name, complex(x, y), z) for load in self._problem.loads)

    def _of_load(self, load: Measure, name: str, point: complex, z: float) -> float:
        def summed(places: Array, forces: Array | float) -> float:
            return float(np.sum(forces * self._influence(name, point.real, point.imag, z, places.real, places.imag)))

        if isinstance(load, AtPoint):
            total, way = summed(np.array([load.place]), load.force), np.exp([1j * np.angle(load.couple)])
            if load.couple:
                room = min(math.hypot(abs(point - load.place), z), load.place.real - self._edge, *self._lengths)
                total += abs(load.couple) * derivative(lambda d: summed(load.place + d * way, 1.0), room, self._order)
            return total
        match shape := load.shape:
            case Segment():
                places, steps = self._segment(shape.start, shape.end, point, z)
                sizes = np.interp(np.abs(places - shape.start), (0, shape.length), (load.first, load.last))
                return summed(places, np.abs(steps) * sizes)
            case Circle():
                places, steps = self._circle(shape.centre, shape.radius, point, z)
                return summed(places, load.first * np.abs(steps))
            case Annulus():
                paths = [
                    np.array(self._circle(rim.centre, rim.radius, point, z)) * [[1], [way]] for rim, way in shape.rims
                ]
            case _:
                assert isinstance(shape, Box)
                paths = [np.array(self._segment(side.start, side.end, point, z)) for side in shape.sides]
        places, areas = self._fan(tuple(np.hstack(paths)), point, z)
        left, right = shape.bounds[:2]
        return summed(places, areas * (load.first + (load.last - load.first) * (places.real - left) / (right - left)))

    def _segment(self, start: complex, end: complex, point: complex, z: float) -> _Path:
        local, length = (point - start) / (end - start), abs(end - start)
        gap = max(math.hypot(local.imag, z / length), 1e-13 * (1 + abs(point) / length) * self._order**2)
        t, weights = graded(0.0, 1.0, local.real, gap, self._order)
        return start + t * (end - start), weights * (end - start)

    def _circle(self, centre: complex, radius: float, point: complex, z: float) -> _Path:
        nearest, gap = float(np.angle(point - centre)), math.hypot(abs(point - centre) - radius, z) / radius
        angle, weights = graded(nearest - math.pi, nearest + math.pi, nearest, min(max(gap, 1e-7), 1), self._order, 2)
        return centre + radius * np.exp(1j * angle), 1j * radius * np.exp(1j * angle) * weights

    def _fan(self, rim: _Path, point: complex, z: float) -> tuple[Array, Array]:
        """Places and areas of the signed triangles between a point and a closed curve. They cancel 1 / r."""
        rays = rim[0] - point
        reach, to_face = np.abs(rays).max(), point.real - self._edge
        finest = min(z or math.inf, self._influence.smoothness / 2, max(to_face, 1e-6 * reach), reach)
        s, weights = graded(0.0, 1.0, 0.0, finest / reach, self._order)
        return point + np.outer(rays, s).ravel(), np.outer((rays.conj() * rim[1]).imag, s * weights).ravel()

"""Loads on the bare ground: its Green's function, integrated over each of them."""

import math
from collections.abc import Iterator

import numpy as np

from cases.case import Case
from cases.model.loads import Couple, Disc, Line, LocalLoad, Patch, Point, Ring
from cases.quantities.query import Query
from cases.results.approximation import Approximation, Details
from cases.values import Array
from semi_analytic.ground.influence import Influence
from semi_analytic.ground.surroundings import derivative, ground_field, influence_of
from semi_analytic.quadrature import graded

_Path = tuple[Array, Array]
"""Points of a curve as complex numbers x + i y, and its tangents times the weights of a rule."""


def approximations(case: Case) -> Iterator[Approximation]:
    influence = influence_of(case)
    return (BareGround(case, influence, order) for order in (5, 7, 9, 12, 15, 18, 22))


class BareGround(Approximation):
    """Gauss rules of one order, graded toward each point that is asked for."""

    def __init__(self, case: Case, influence: Influence, order: int) -> None:
        self._case, self._influence, self._order = case, influence, order

    @property
    def details(self) -> Details:
        return {"method": "Green's function", "unknowns": 0, "quadrature_order": self._order}

    def evaluate(self, query: Query) -> Array:
        return ground_field(self._case, query, self._integral, self._order)

    def _integral(self, name: str, x: float, y: float, z: float) -> float:
        return math.fsum(self._of_load(load, name, complex(x, y), z) for load in self._case.local_loads)

    def _of_load(self, load: LocalLoad, name: str, point: complex, z: float) -> float:
        def summed(places: Array, forces: Array | float) -> float:
            return float(np.sum(forces * self._influence(name, point.real, point.imag, z, places.real, places.imag)))

        match load:
            case Point():
                return summed(np.array([complex(load.x, load.y)]), load.force)
            case Couple():
                place, way = complex(load.x, load.y), np.exp([1j * math.radians(load.direction)])
                room = min(math.hypot(abs(point - place), z), load.x - self._case.ground_extent[0])
                return load.moment * derivative(lambda d: summed(place + d * way, 1.0), room, self._order)
            case Line():
                places, steps = self._segment(complex(*load.start), complex(*load.end), point, z)
                distance = np.abs(places - complex(*load.start))
                return summed(places, np.abs(steps) * np.interp(distance, (0, load.length), load.intensities))
            case Ring():
                places, steps = self._circle(0j, load.radius, point, z)
                return summed(places, load.intensity * np.abs(steps))
            case Disc():
                rim = self._circle(complex(load.x, load.y), load.radius, point, z)
            case Patch(y=None):
                places, steps = self._segment(complex(load.x[0]), complex(load.x[1]), point, z)
                return summed(places, load.pressure * np.abs(steps))
            case Patch():
                sides = [self._segment(start, end, point, z) for start, end in load.sides]
                rim = np.concatenate([side[0] for side in sides]), np.concatenate([side[1] for side in sides])
        return load.pressure * summed(*self._fan(rim, point, z))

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
        reach, to_face = np.abs(rays).max(), point.real - self._case.ground_extent[0]
        finest = min(z or math.inf, self._influence.smoothness / 2, max(to_face, 1e-6 * reach), reach)
        s, weights = graded(0.0, 1.0, 0.0, finest / reach, self._order)
        return point + np.outer(rays, s).ravel(), np.outer((rays.conj() * rim[1]).imag, s * weights).ravel()

"""Loads on the bare ground.

Uniform ground looks the same from everywhere, so each load gets a mesh of its own, centred on it and turned to follow
it, and their fields are added. A round load is meshed in radius and depth. Loads near a free face share a mesh.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cases.geometry.shapes import Annulus, Box, Circle, Segment, Spot
from cases.quantities.query import Query
from cases.results.approximation import Approximation, Details
from cases.values import Array
from fem.core.measures import AtPoint, Measure, OnArea, OnCurve, is_axisymmetric
from fem.core.problem import Problem
from fem.grounds.strata import Strata
from fem.grounds.surface import ACROSS_SECTION, Below, Direction, Membrane, Surface, at_depth
from fem.numerics.axis import Axis, Functions, quadrature
from fem.numerics.elements import LineC0
from fem.numerics.grading import RATIO, divided, graded
from fem.numerics.spectrum import waves
from fem.plans.sizes import depths, ground_probes, surround, top_thickness
from fem.plans.strips import couple_work, is_crooked, work
from fem.plans.tensor.layout import Layout

_MOST_CELLS_PER_DEGREE = 16


@dataclass(frozen=True)
class Placing:
    """Where a load's own axes lie in plan, in complex numbers, and how many times it acts."""

    centre: complex
    turn: complex
    factor: float

    def local(self, x: Array, y: Array, z: Array) -> Array:
        points = (x + 1j * y - self.centre) / self.turn
        return np.array([points.real, points.imag, z])


class _Revolved:
    """As a `Surface`, for the eigenfunctions of a radial axis."""

    def __init__(self, k: Array, functions: Functions, column: Below) -> None:
        self._k, self._functions, self._column = k, functions, column
        self.unknowns, self.solved = len(k) * column.unknowns, max(len(k), column.unknowns)

    def evaluate(self, work: Array, query: Query, along: Direction) -> Array:
        return at_depth(self._column, self._series, work, query, along)

    def _series(self, coefficients: Array, x: Array, y: Array, direction: Direction, order: int) -> Array:
        r, functions = np.hypot(x, y), self._functions
        if order == 0:
            return np.asarray(functions.at(r) @ coefficients)
        on_axis = r < 1e-6 * functions.axis.knots[1]
        inverse = 1 / np.where(on_axis, np.inf, r)
        cosine, slope = (x * direction[0] + y * direction[1]) * inverse, functions.at(r, 1) @ coefficients
        if order == 1:
            return np.asarray(cosine * slope)
        laplacian = -functions.at(r) @ (self._k**2 * coefficients)
        beside = cosine**2 * laplacian + (1 - 2 * cosine**2) * slope * inverse
        return np.asarray(np.where(on_axis, laplacian / 2, beside))


class BareGround(Approximation):
    """One level. The mesh that it shows is that of the last load."""

    def __init__(self, problem: Problem, degree: int) -> None:
        assert problem.ground
        self._problem, self._ground, self._degree = problem, problem.ground, degree
        self._length = min(0.1 * problem.span, top_thickness(problem), problem.clearance)
        self._length = min(self._length, problem.springs.decay) if problem.springs else self._length
        self._parts: list[tuple[Surface | _Revolved, Array, list[Placing]]] = []
        self._layout: Layout
        probes = ground_probes(problem)
        if math.isfinite(self._ground.face):
            self._parts.append((*self._tensor(problem.loads, problem.symmetry, probes), [Placing(0j, 1, 1.0)]))
            return
        alike: dict[Measure, list[Placing]] = {}
        for unit, placing in (part for load in problem.loads for part in _centred(load)):
            alike.setdefault(unit, []).append(placing)
        for unit, placings in alike.items():
            own = np.hstack([placing.local(*probes) for placing in placings])
            if is_axisymmetric(unit) and not problem.plane:
                self._parts.append((*self._radial(unit, own), placings))
            else:
                even = unit.image(-1, 1) == unit.image(1, 1)
                odd = unit.image(-1, 1) == unit.times(-1).image(1, 1)
                self._parts.append((*self._tensor([unit], (1 if even else -odd, 1), own), placings))
        (x, y), centre = self._layout.ground, self._parts[-1][2][-1].centre
        self._layout = replace(self._layout, ground=(x + centre.real, y + centre.imag))

    @property
    def details(self) -> Details:
        unknowns, solved = zip(*((mesh.unknowns, mesh.solved) for mesh, _, _ in self._parts))
        return self._layout.details(sum(unknowns), max(solved))

    def mesh_lines(self) -> Mapping[str, Array]:
        return self._layout.lines(self._problem)

    def evaluate(self, query: Query) -> Array:
        total = np.zeros(len(query.x))
        for mesh, load, placings in self._parts:
            for placing in placings:
                (x, y, _), turn = placing.local(query.x, query.y, query.z), placing.turn
                total += placing.factor * mesh.evaluate(load, replace(query, x=x, y=y), (turn.real, -turn.imag))
        return total

    def _finest(self, load: Measure) -> float:
        left, right, front, back = load.shape.bounds
        size = min(self._length, right - left or math.inf, back - front or math.inf)
        return float(max(size * RATIO ** (2 - self._degree), 1e-9 * max(map(abs, load.shape.bounds))))

    def _knots(self, loads: Sequence[Measure], direction: int, parity: int, probes: Array) -> Array:
        features = []
        for load in loads:
            (low, high), finest = load.shape.bounds[2 * direction :][:2], self._finest(load)
            places = (low, high) if high > low else (low - finest, low, low + finest)
            features += [(place, finest) for place in places]
            if is_crooked(load):  # No knots follow it, so cells must be small beside a probe's distance from it.
                features += [(float(place), math.inf) for place in np.linspace(low, high, 2 * self._degree + 1)[1:-1]]
                distances = np.hypot(load.shape.distance(probes[0] + 1j * probes[1]), probes[2])
                near = [i for i in np.argsort(distances)[:4] if distances[i] < (high - low) / 4]
                features += [(probes[direction, i], max(distances[i] / self._degree, finest)) for i in near]
        features += [(-place, size) for place, size in features if parity]
        smallest = 0.1 * min(size for _, size in features)
        while len(knots := graded(features, smallest=smallest)) > _MOST_CELLS_PER_DEGREE * self._degree:
            smallest *= 1.5
        return surround(self._problem, self._degree, knots, -math.inf if direction else self._ground.face)

    def _tensor(self, loads: Sequence[Measure], symmetry: tuple[int, int], probes: Array) -> tuple[Surface, Array]:
        problem = self._problem
        x = self._knots(loads, 0, symmetry[0], probes)
        y = ACROSS_SECTION if problem.plane else self._knots(loads, 1, symmetry[1], probes)
        z = depths(problem, self._degree, min(map(self._finest, loads)))
        self._layout = Layout(self._degree, (x, y), (x, y), z).around(probes, symmetry)
        surface = self._layout.surface(problem, symmetry)
        total = work(loads, surface.x, surface.y)
        for load in (load for load in loads if isinstance(load, AtPoint)):
            for j, moment in enumerate((load.couple.real, load.couple.imag)):
                total += moment * couple_work(load, surface.x, surface.y, 1 - j, j) if moment else 0.0
        return surface, total

    def _radial(self, load: Measure, probes: Array) -> tuple[_Revolved, Array]:
        problem, degree, radius, finest = self._problem, self._degree, load.shape.bounds[1], self._finest(load)
        inner = graded([(0.0, radius / 2), (radius, finest)]) if radius else np.array([0.0, finest])
        knots = divided(surround(problem, degree, inner, face=0.0), np.hypot(probes[0], probes[1]))
        mirrored, z = np.r_[-knots[:0:-1], knots], divided(depths(problem, degree, finest), probes[2])
        self._layout = Layout(degree, (inner, inner), (mirrored, mirrored), z)
        axis = Axis(knots, LineC0(degree))
        k, functions = waves(axis, fixed=axis.nodal[0, -1:], weight=lambda r: 2 * np.pi * r)
        if problem.springs:
            column: Below = Membrane(problem.springs, k)
        else:
            assert isinstance(self._ground, Strata)
            column = self._ground.column(z, degree + 1, k)
        if isinstance(load, OnArea):
            r, dr = quadrature(knots[knots <= radius], degree + 1)
            forces = 2 * np.pi * r * dr
        else:
            r, forces = np.array([radius]), np.array([2 * np.pi * radius or 1.0])
        return _Revolved(k, functions, column), forces @ functions.at(r)


def _centred(load: Measure) -> Iterator[tuple[Measure, Placing]]:
    """Loads about the origin and along x, and what makes them add up to the given one."""
    (left, right, front, back), shape = load.shape.bounds, load.shape
    centre, a, b = complex(left + right, front + back) / 2, (right - left) / 2, (back - front) / 2
    if isinstance(load, AtPoint):
        if moment := abs(load.couple):
            yield AtPoint(Spot(0j), couple=1 + 0j), Placing(centre, load.couple / moment, moment)
        if load.force or not moment:
            yield AtPoint(Spot(0j), 1.0), Placing(centre, 1, load.force)
    elif isinstance(load, OnCurve) and isinstance(shape, Segment):
        turn, half = (shape.end - shape.start) / shape.length, complex(shape.length / 2)
        yield OnCurve(Segment(-half, half), load.densities), Placing(centre, turn, 1.0)
    elif isinstance(load, OnCurve):
        yield OnCurve(Circle(0j, a), (1.0, 1.0)), Placing(centre, 1, load.densities[0])
    elif isinstance(shape, Annulus):
        for rim, sign in shape.rims:
            yield OnArea(Annulus(0j, 0.0, rim.radius), 1.0), Placing(centre, 1, sign * load.density)
    else:
        yield OnArea(Box(-a, a, -b, b), 1.0), Placing(centre, 1, load.density)
        if load.slope:
            yield OnArea(Box(-a, a, -b, b), 0.0, 1.0), Placing(centre, 1, load.slope)

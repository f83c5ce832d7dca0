"""Where the knots go. One number, the degree, sets the grading and the far boundary too, so all errors fall together.

The structure has its own knots. The ground's include them, and go on grading into the edges and outward.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cases.geometry.shapes import Annulus, Box, Segment
from cases.quantities.query import DERIVED, MOMENTS, SHEARS
from cases.results.approximation import Details
from cases.values import Array
from fem.core.measures import AtPoint, Measure, OnArea
from fem.core.problem import Problem
from fem.grounds.surface import ACROSS_SECTION, Grid, Surface, surface_of
from fem.numerics.axis import Axis
from fem.numerics.elements import LineC0
from fem.numerics.grading import RATIO, Feature, divided, graded, limited
from fem.plans.sizes import SMALLEST_CELL, bending_length, depths, edge_length, ground_probes, surround
from fem.plans.strips import is_crooked

_CELLS_PER_DEGREE = 24
"""A structure's cells along one axis are thinned out to this many, however many loads it has."""


@dataclass(frozen=True)
class Layout:
    """The knots along x and y, and in depth. Where the ground is not meshed, its knots are the structure's."""

    degree: int
    structure: tuple[Array, Array]
    ground: tuple[Array, Array]
    depths: Array

    def around(self, places: Array, symmetry: tuple[int, int]) -> "Layout":
        """The ground's cells divided at some places, where a value converges far more slowly than the energy."""
        x, y = (
            knots if knots is ACROSS_SECTION else divided(knots, np.r_[at, -at] if parity else at)
            for knots, at, parity in zip(self.ground, places, symmetry)
        )
        return replace(self, ground=(x, y), depths=divided(self.depths, places[2, places[2] > 0]))

    def surface(self, problem: Problem, parities: tuple[int, int]) -> Surface:
        assert problem.ground
        x, y = (Axis(knots, LineC0(self.degree)) for knots in self.ground)
        return surface_of(problem.ground, Grid(x, y, self.depths, parities, problem.plane))

    def details(self, unknowns: int, solved: int) -> Details:
        method = "tensor-product hp elements"
        return {"method": method, "degree": self.degree, "unknowns": unknowns, "solved_unknowns": solved}

    def lines(self, problem: Problem) -> Mapping[str, Array]:
        names = "x" if problem.plane else "xy"
        lines = {f"structure_{name}": knots for name, knots in zip(names, self.structure) if problem.body}
        return lines | (dict(zip(names, self.ground), z=self.depths) if len(self.depths) else {})


def has_surface(problem: Problem) -> bool:
    """Whether the ground has a mesh of its own."""
    return problem.springs.beyond if problem.springs else problem.ground is not None


def lay_out(problem: Problem, degree: int, extra: Sequence[Sequence[Feature]] = ((), ())) -> Layout:
    """The mesh of a beam or rectangle, with any extra features along x and y."""
    x = _structure_knots(problem, degree, 0, extra[0])
    y = ACROSS_SECTION if problem.plane else _structure_knots(problem, degree, 1, extra[1])
    if not (problem.ground and has_surface(problem)):
        return Layout(degree, (x, y), (x, y), np.zeros(0))
    along = surround(problem, degree, x, problem.ground.face, degree - 1)
    across = y if problem.plane else surround(problem, degree, y, -math.inf, degree - 1)
    finest = np.diff(along).min() if problem.plane else min(np.diff(along).min(), np.diff(across).min())
    places = ground_probes(problem)
    off = problem.structure.shape.inset(places[0] + 1j * places[1]) < -1e-9 * problem.span
    layout = Layout(degree, (x, y), (along, across), depths(problem, degree, float(finest)))
    return layout.around(places[:, (places[2] > 0) | off], problem.symmetry)


def _nearest_to_corner(problem: Problem) -> float:
    (_, a, _, b), (x, y, _) = problem.bounds, problem.places(DERIVED)
    distances = np.hypot(np.abs(x) - a, np.abs(y) - b)
    return float(distances[distances > SMALLEST_CELL * problem.span].min(initial=math.inf)) if b else math.inf


def _structure_knots(problem: Problem, degree: int, direction: int, extra: Sequence[Feature]) -> Array:
    body, half, length = problem.structure, problem.bounds[2 * direction + 1], bending_length(problem)
    beam, shrink = body.is_beam, RATIO ** max((degree - 2) / 2, 0.5)
    edge = min(edge_length(problem), RATIO * _nearest_to_corner(problem)) / shrink
    features = [(-half, edge), (half, edge), *extra]
    by_statics = not (problem.springs and problem.springs.beyond)
    unbent = (beam and direction) or (body.rigid and (by_statics if beam else body.nu is None))
    loads = [] if unbent else problem.local_loads
    point = length if beam else min(length, 0.1 * problem.span, 2 * problem.clearance)
    # Shear lets a load's roughness through to the pressure on a continuum, which a thin structure smooths.
    rough = math.isfinite(body.edge_layer) and not problem.springs and problem.ground
    for load in loads:
        size = _size_at(load, degree, length, point, beam)
        size = min(size, (point if beam else length) / shrink) if rough else size
        features += [(place, size) for rim in _rims(load) for place in rim[2 * direction :][:2]]
    step = length if beam and not rough else min(length, body.edge_layer) / shrink
    features += [(place, step) for place in problem.breaks(direction)]
    crooked = [] if beam else list(filter(is_crooked, loads))
    features += _toward_probes(problem, crooked, direction, degree, length)
    features = [(min(max(place, -half), half), size) for place, size in features]
    if problem.symmetry[direction]:
        features += [(-place, size) for place, size in features]
    largest, smallest = math.inf if beam and direction else _largest_cell(problem), SMALLEST_CELL * problem.span
    most = _CELLS_PER_DEGREE * degree
    while len(knots := graded(features, smallest=smallest)) > most:
        smallest *= 1.5
    middles, limits = (knots[1:] + knots[:-1]) / 2, np.full(len(knots) - 1, largest)
    for load in crooked:
        low, high = load.shape.bounds[2 * direction :][:2]
        cut = (low < middles) & (middles < high)
        limits[cut] = limits[cut].clip(max=_size_across(load, direction, degree, length))
    return _through(limited(knots, limits.clip(4 * half / most)), problem.breaks(direction))


def _rims(load: Measure) -> list[tuple[float, ...]]:
    return [rim.bounds for rim, _ in load.shape.rims] if isinstance(load.shape, Annulus) else [load.shape.bounds]


def _through(knots: Array, breaks: list[float]) -> Array:
    """A step is a knot even where the cells were thinned out. The nearest inner knot moves to it."""
    nearest = np.abs(knots[:, None] - breaks).argmin(axis=0) if breaks else np.zeros(0, dtype=int)
    return np.union1d(np.delete(knots, nearest[(nearest > 0) & (nearest < len(knots) - 1)]), breaks)


def _size_at(load: Measure, degree: int, length: float, point: float, beam: bool) -> float:
    """Of the cells at a load's ends. They shrink from the bending `length`, or from `point` at a concentrated load."""
    left, right, front, back = load.shape.bounds
    if isinstance(load, AtPoint) or (beam and left == right):
        return float(point * RATIO ** (3 - degree))
    if beam:
        return length if isinstance(load.shape, Box | Segment) else min(length, right - left) * 2 / degree
    if isinstance(load.shape, Segment):
        return min(length, load.shape.length) * math.sqrt(RATIO ** (3 - degree))
    return min(length, right - left, back - front) * min(1.0, (4 / degree) ** 2)


def _size_across(load: Measure, direction: int, degree: int, length: float) -> float:
    """Of the cells that a crooked load cuts. The moment has a kink along a line, but not at the rim of a disc."""
    low, high = load.shape.bounds[2 * direction :][:2]
    if isinstance(load, OnArea):
        return min(high - low, 3 * length) * 2 / degree
    return min(high - low, 2 * length) / (degree - 1)


def _toward_probes(problem: Problem, loads: list[Measure], direction: int, degree: int, length: float) -> list[Feature]:
    """Cells shrink toward the probes of moment and shear that lie close to a crooked load."""
    places, features = problem.places(MOMENTS | SHEARS), []
    for load in loads:
        left, right, front, back = load.shape.bounds
        distances = load.shape.distance(places[0] + 1j * places[1])
        cell = min(right - left + back - front, 2 * length) / 6
        for i in np.argsort(distances)[:4]:
            if distances[i] < cell / (RATIO if isinstance(load, OnArea) else 1):
                features.append((places[direction, i], max(distances[i] * 3 / degree, cell * 2.0 ** (3 - degree))))
    return features


def _largest_cell(problem: Problem) -> float:
    """No cell may hold much more than half a wave, unless the waves die away within a small part of the span."""
    body, length, span = problem.structure, bending_length(problem), problem.span
    largest = max(3 * length, span / 8)
    if body.is_beam:
        lasting = body.compression > 0 or problem.analysis == "buckling"
        largest = max(2 * length, 0.0 if lasting else span / 20)
    if problem.analysis != "static":
        highest, (_, a, _, b) = max((probe.mode or 1 for probe in problem.probes), default=1), problem.bounds
        wave = 2 * a / highest if body.is_beam else max(math.sqrt(4 * a * b / highest), span / highest)
        largest = min(largest, 1.5 * wave)
    return math.inf if body.rigid else largest

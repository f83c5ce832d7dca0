"""Loads on the bare ground.

Stratified ground looks the same from everywhere, so each load gets a mesh of its own, centred on it and turned to
follow it, and their fields are added. A round load is meshed in radius and depth. Loads near a free face share a mesh.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from cases import Case, Couple, Disc, Line, Patch, Point, Ring
from cases.model.grounds import Stratified
from cases.model.loads import LocalLoad
from cases.quantities.query import Query
from cases.quantities.singularities import clearance
from cases.values import Array
from fem.ground.column import Column
from fem.ground.surface import Direction, at_depth, meshed
from fem.line.axis import Axis, quadrature
from fem.line.elements import LineC0
from fem.line.grading import RATIO, divided, graded
from fem.line.spectrum import waves
from fem.loading import work
from fem.rectangular.layout import (
    ACROSS_SECTION,
    Layout,
    around_probes,
    depths,
    ground_probes,
    nearest_probe,
    parities,
    surround,
    top_thickness,
)
from fem.rectangular.response import Meshed

Field = Callable[[Query, Direction], Array]
"""In a load's own axes, with the direction of the case's x in them."""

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


class BareGround(Meshed):
    """One level. Its `layout` is the mesh of the last load."""

    def __init__(self, case: Case, degree: int) -> None:
        self.case, self._degree, self._unknowns = case, degree, 0
        self._length = min(0.1 * case.span, top_thickness(case), nearest_probe(case))
        self._parts: list[tuple[Field, Placing]] = []
        probes = ground_probes(case)
        if not isinstance(case.ground, Stratified):
            self._parts.append((self._tensor(case.local_loads, parities(case), probes), Placing(0j, 1, 1.0)))
            return
        alike: dict[LocalLoad, list[Placing]] = {}
        for unit, placing in map(_centred, case.local_loads):
            alike.setdefault(unit, []).append(placing)
        for unit, placings in alike.items():
            field = self._alone(unit, np.hstack([placing.local(*probes) for placing in placings]))
            self._parts += [(field, placing) for placing in placings]
        (x, y), centre = self.layout.ground, self._parts[-1][1].centre
        self.layout = replace(self.layout, ground=(x + centre.real, y + centre.imag))

    def evaluate(self, query: Query) -> Array:
        total = np.zeros(len(query.x))
        for field, placing in self._parts:
            x, y, _ = placing.local(query.x, query.y, query.z)
            total += placing.factor * field(replace(query, x=x, y=y), (placing.turn.real, -placing.turn.imag))
        return total

    def _alone(self, load: LocalLoad, probes: Array) -> Field:
        if isinstance(load, Disc | Ring) or (isinstance(load, Point) and not self.case.plane_strain):
            return self._radial(load, probes)
        uneven = isinstance(load, Line) and load.intensities[0] != load.intensities[1]
        return self._tensor([load], (-1 if isinstance(load, Couple) else 0 if uneven else 1, 1), probes)

    def _finest(self, load: LocalLoad) -> float:
        left, right, front, back = load.bounds
        size = min(self._length, right - left or math.inf, back - front or math.inf)
        return float(max(size * RATIO ** (2 - self._degree), 1e-9 * max(map(abs, load.bounds))))

    def _knots(self, loads: list[LocalLoad], direction: int, parity: int, probes: Array) -> Array:
        features = []
        for load in loads:
            low, high = load.bounds[2 * direction : 2 * direction + 2]
            finest = self._finest(load)
            slanting = isinstance(load, Line) and all(a != b for a, b in zip(load.start, load.end))
            count = 2 * self._degree if slanting or isinstance(load, Disc | Ring) else 0
            features += [
                (place, finest) for place in ((low, high) if high > low else (low - finest, low, low + finest))
            ]
            features += [(float(place), math.inf) for place in np.linspace(low, high, count + 1)[1:-1]]
            if count:  # No knots follow such a load, so cells must be small beside a probe's distance from it.
                distances = clearance(self.case.model_copy(update={"loads": (load,)}), Query("stress_z", *probes))
                near = [i for i in np.argsort(distances)[:4] if distances[i] < (high - low) / 4]
                features += [(probes[direction, i], max(distances[i] / self._degree, finest)) for i in near]
        features += [(-place, size) for place, size in features if parity]
        smallest = 0.1 * min(size for _, size in features)
        while len(knots := graded(features, smallest=smallest)) > _MOST_CELLS_PER_DEGREE * self._degree:
            smallest *= 1.5
        return surround(self.case, self._degree, knots, -math.inf if direction else self.case.ground_extent[0])

    def _tensor(self, loads: list[LocalLoad], symmetry: tuple[int, int], probes: Array) -> Field:
        x = self._knots(loads, 0, symmetry[0], probes)
        y = ACROSS_SECTION if self.case.plane_strain else self._knots(loads, 1, symmetry[1], probes)
        z = depths(self.case, self._degree, min(map(self._finest, loads)))
        self.layout = around_probes(Layout(self._degree, (x, y), (x, y), z), probes, symmetry)
        surface = meshed(self.case, self.layout, symmetry)
        assert surface
        self._unknowns += surface.unknowns
        load = work(loads, surface.x, surface.y)
        return lambda query, along: surface.evaluate(load, query, along)

    def _radial(self, load: Point | Disc | Ring, probes: Array) -> Field:
        assert isinstance(self.case.ground, Stratified)
        radius, finest = load.bounds[1], self._finest(load)
        inner = graded([(0.0, radius / 2), (radius, finest)]) if radius else np.array([0.0, finest])
        knots = divided(surround(self.case, self._degree, inner, face=0.0), np.hypot(probes[0], probes[1]))
        mirrored, z = np.r_[-knots[:0:-1], knots], divided(depths(self.case, self._degree, finest), probes[2])
        self.layout = Layout(self._degree, (inner, inner), (mirrored, mirrored), z)
        axis = Axis(knots, LineC0(self._degree))
        k, shapes = waves(axis, fixed=axis.nodal[0, -1:], weight=lambda r: 2 * np.pi * r)
        column = Column(self.case.ground.profile, z, self._degree + 1, k)
        self._unknowns += 2 * len(k) * column.axis.size
        if isinstance(load, Disc):
            r, dr = quadrature(knots[knots <= radius], self._degree + 1)
            forces = 2 * np.pi * r * dr
        else:
            r, forces = np.array([radius]), np.array([2 * np.pi * radius or 1.0])
        modal = forces @ shapes.at(r)

        def series(coefficients: Array, x: Array, y: Array, direction: Direction, order: int) -> Array:
            r = np.hypot(x, y)
            if order == 0:
                return np.asarray(shapes.at(r) @ coefficients)
            on_axis = r < 1e-6 * knots[1]
            inverse = 1 / np.where(on_axis, np.inf, r)
            cosine, slope = (x * direction[0] + y * direction[1]) * inverse, shapes.at(r, 1) @ coefficients
            if order == 1:
                return np.asarray(cosine * slope)
            laplacian = -shapes.at(r) @ (k**2 * coefficients)
            beside = cosine**2 * laplacian + (1 - 2 * cosine**2) * slope * inverse
            return np.asarray(np.where(on_axis, laplacian / 2, beside))

        return lambda query, along: at_depth(column, series, modal, query, along)


def _centred(load: LocalLoad) -> tuple[LocalLoad, Placing]:
    """A load about the origin and along x, and what makes it the given one."""
    left, right, front, back = load.bounds
    centre, a, b = complex(left + right, front + back) / 2, (right - left) / 2, (back - front) / 2
    match load:
        case Point():
            return Point(force=1.0), Placing(centre, 1, load.force)
        case Couple():
            turn = complex(*Couple(moment=1.0, direction=load.direction).components)
            return Couple(moment=1.0), Placing(centre, turn, load.moment)
        case Disc():
            return Disc(pressure=1.0, radius=load.radius), Placing(centre, 1, load.pressure)
        case Ring():
            return Ring(intensity=1.0, radius=load.radius), Placing(centre, 1, load.intensity)
        case Patch():
            return Patch(pressure=1.0, x=(-a, a), y=(-b, b) if b else None), Placing(centre, 1, load.pressure)
    turn, half = (complex(*load.end) - complex(*load.start)) / load.length, load.length / 2
    return Line(intensity=load.intensity, start=(-half, 0.0), end=(half, 0.0)), Placing(centre, turn, 1.0)

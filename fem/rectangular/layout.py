"""Where the knots go. One number, the degree, sets the grading and the far boundary too, so all errors fall together.

The structure has its own knots. The ground's include them, and go on grading into the edges and outward.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cases import (
    Beam,
    Buckling,
    Case,
    Couple,
    Disc,
    Layered,
    Line,
    Modes,
    Patch,
    Point,
    QuarterSpace,
    Ring,
    Wedge,
    Winkler,
)
from cases.checks.resultants import is_symmetric
from cases.model.grounds import Stratified
from cases.model.loads import LocalLoad
from cases.quantities.query import DERIVED, MOMENTS, ON_STRUCTURE, SCALARS, SHEARS, Query, query_of
from cases.quantities.singularities import clearance
from cases.values import Array
from fem.line.grading import RATIO, STEEP, Feature, divided, graded, inward, limited, outward

ACROSS_SECTION = np.array([-0.5, 0.5])
"""A cross-section is a slice of unit width in which nothing varies with y."""

_SMALLEST_CELL = 1e-6
"""Of a structure, as a share of its span. Shorter cells would show round-off in the third derivative."""
_FINEST_CELL = 1e-10
"""Of the ground, as a share of its coordinate, which must still tell the cell's quadrature points apart."""
_CELLS_PER_DEGREE = 24
"""A structure's cells along one axis are thinned out to this many, however many loads it has."""


@dataclass(frozen=True)
class Layout:
    """The knots along x and y, and in depth. The ground's are empty where it is not meshed."""

    degree: int
    structure: tuple[Array, Array]
    ground: tuple[Array, Array]
    depths: Array


def parities(case: Case) -> tuple[int, int]:
    """For x and y, 1 where the case is symmetric, so that only even functions are needed, and else 0."""
    return int(is_symmetric(case, "x")), int(is_symmetric(case, "y"))


def lay_out(case: Case, degree: int, extra: Sequence[Sequence[Feature]] = ((), ())) -> Layout:
    """The mesh of a beam or rectangle, with any extra features along x and y."""
    x = _structure_knots(case, degree, 0, extra[0])
    y = ACROSS_SECTION if case.plane_strain else _structure_knots(case, degree, 1, extra[1])
    if case.ground is None or isinstance(case.ground, Winkler):
        return Layout(degree, (x, y), (x, y), np.zeros(0))
    along = surround(case, degree, x, case.ground_extent[0], degree - 1)
    across = y if case.plane_strain else surround(case, degree, y, -math.inf, degree - 1)
    finest = np.diff(along).min() if case.plane_strain else min(np.diff(along).min(), np.diff(across).min())
    assert case.structure
    places = ground_probes(case)
    places = places[:, (places[2] > 0) | ~case.structure.covers(places[0], places[1])]
    layout = Layout(degree, (x, y), (along, across), depths(case, degree, float(finest)))
    return around_probes(layout, places, parities(case))


def ground_probes(case: Case) -> Array:
    """The rows x, y and z of the places at which a quantity that the ground has is asked for."""
    probes = [p for p in case.probes if p.quantity not in SCALARS | ON_STRUCTURE]
    places = [(p.x, p.y, p.z) for p in probes] + [(*p.relative_to, 0.0) for p in probes if p.relative_to]
    return np.reshape(places, (-1, 3)).T


def around_probes(layout: Layout, places: Array, symmetry: tuple[int, int]) -> Layout:
    """The ground's cells divided at some places. A value there converges far more slowly than the energy otherwise."""
    x, y = (
        knots if knots is ACROSS_SECTION else divided(knots, np.r_[at, -at] if parity else at)
        for knots, at, parity in zip(layout.ground, places, symmetry)
    )
    return replace(layout, ground=(x, y), depths=divided(layout.depths, places[2, places[2] > 0]))


def surround(case: Case, degree: int, knots: Array, face: float = -math.inf, layers: int = 0) -> Array:
    """Knots carried on to the far boundary, or on the left to a free face, and graded into their two ends."""
    low, high, first, last = knots[0], knots[-1], knots[1] - knots[0], knots[-1] - knots[-2]
    room = min(first, last) / (_FINEST_CELL * max(-low, high))
    layers = min(layers, max(0, int(math.log(room, STEEP))))
    right = np.r_[inward(last, layers), outward(last, _reach(case), degree + 1)]
    left = np.r_[inward(first, layers), outward(first, _reach(case), degree + 1)]
    if math.isfinite(face):
        gap = low - face
        if gap <= _SMALLEST_CELL * case.span:
            left = np.zeros(0)
        else:
            between = graded([(0.0, first), (gap, gap / degree)])[1:]
            left = np.r_[inward(between[0], layers), between]
    inner = [low + inward(first, layers), knots[1:-1], high - inward(last, layers)[::-1]]
    return np.unique(np.concatenate([low - left, [low], *inner, [high], high + right]))


def depths(case: Case, degree: int, finest: float) -> Array:
    """From the surface through every interface, to the rigid base or the far boundary."""
    interfaces = np.array(case.ground.profile.interfaces if isinstance(case.ground, Stratified) else [])
    knots = outward(finest, _reach(case), degree + 1)
    knots = knots[knots < case.depth]
    clear = np.all(np.abs(np.log(knots[:, None] / interfaces)) > 0.1, axis=1)
    return np.unique(np.r_[0.0, knots[clear], interfaces])


def bending_length(case: Case) -> float:
    """The length over which the structure's bending stiffness and the ground's are alike; at most half the span."""
    structure, ground = case.structure, case.ground
    assert structure
    width = structure.width if isinstance(structure, Beam) else None
    rigidity, length = structure.stiffness / (width or 1.0), case.span / 2
    if isinstance(ground, Winkler):
        length = min(length, (4 * rigidity / ground.modulus) ** 0.25)
    elif isinstance(ground, Stratified | Wedge | QuarterSpace):
        layers = ground.profile.layers if isinstance(ground, Stratified) else [ground]
        bottoms = np.r_[0.0, ground.profile.interfaces if isinstance(ground, Stratified) else [], math.inf]
        for _ in range(4):  # The ground is taken for springs as deep as the length, which is found by iteration.
            strained = np.diff(np.minimum(bottoms, min(length, width or length)))
            springs = sum(size / layer.E for size, layer in zip(strained, layers))
            length = min(length, (4 * rigidity * springs) ** 0.25)
    if isinstance(structure, Beam) and structure.axial_force:
        length = min(length, 2 * math.sqrt(structure.stiffness / abs(structure.axial_force)))
    return float(length)


def edge_length(case: Case) -> float:
    """The least length that shapes the pressure near an edge."""
    left, right, _, back = case.bounds
    lengths = [bending_length(case), right, back or right, top_thickness(case)]
    gap = left - case.ground_extent[0]
    return min(*lengths, gap if gap > _SMALLEST_CELL * case.span else math.inf)


def top_thickness(case: Case) -> float:
    return min(case.ground.profile.interfaces, default=math.inf) if isinstance(case.ground, Stratified) else math.inf


def nearest_probe(case: Case) -> float:
    """The least distance from a probe to a singular point that it does not lie on."""
    placed = (probe for probe in case.probes[:200] if probe.quantity not in SCALARS)
    distances = (float(clearance(case, query_of(probe))[0]) for probe in placed)
    return min((distance for distance in distances if distance > _SMALLEST_CELL * case.span), default=math.inf)


def _nearest_to_corner(case: Case) -> float:
    _, a, _, b = case.bounds
    distances = (math.hypot(abs(p.x) - a, abs(p.y) - b) for p in case.probes if b and p.quantity in DERIVED)
    return min((distance for distance in distances if distance > _SMALLEST_CELL * case.span), default=math.inf)


def _reach(case: Case) -> float:
    """The distance beyond which the ground looks like a half-space under one force, or is at rest."""
    reach = 2 * case.span + (abs(case.ground_extent[0] - case.bounds[1]) if case.ground_extent[0] > -math.inf else 0)
    if isinstance(case.ground, Stratified) and case.ground.profile.interfaces:
        profile: Layered = case.ground.profile
        moduli = [layer.E for layer in profile.layers]
        reach = max(reach, profile.interfaces[-1] * math.sqrt(max(moduli) / min(moduli)))
    offsets = ground_probes(case).T - (case.bounds[0], case.bounds[2], 0.0)
    return float(np.max(1.5 * np.linalg.norm(offsets, axis=1), initial=reach))


def _structure_knots(case: Case, degree: int, direction: int, extra: Sequence[Feature]) -> Array:
    structure = case.structure
    assert structure
    half, beam, length = case.bounds[2 * direction + 1], isinstance(structure, Beam), bending_length(case)
    edge = min(edge_length(case), RATIO * _nearest_to_corner(case)) / RATIO ** max((degree - 2) / 2, 0.5)
    features = [(-half, edge), (half, edge), *extra]
    unbent = (beam and direction) or (structure.rigid and (beam or structure.nu is None))
    loads = [] if unbent else case.local_loads
    point = length if beam else min(length, 0.1 * case.span, 2 * nearest_probe(case))
    for load in loads:
        size = _size_at(load, degree, length, point, beam)
        features += [(place, size) for place in load.bounds[2 * direction : 2 * direction + 2]]
    crooked = [] if beam else list(filter(_is_crooked, loads))
    features += _toward_probes(case, crooked, direction, degree, length)
    features = [(min(max(place, -half), half), size) for place, size in features]
    if parities(case)[direction]:
        features += [(-place, size) for place, size in features]
    largest, smallest = math.inf if beam and direction else _largest_cell(case), _SMALLEST_CELL * case.span
    most = _CELLS_PER_DEGREE * degree
    while len(knots := graded(features, smallest=smallest)) > most:
        smallest *= 1.5
    middles, limits = (knots[1:] + knots[:-1]) / 2, np.full(len(knots) - 1, largest)
    for load in crooked:
        low, high = load.bounds[2 * direction : 2 * direction + 2]
        cut = (low < middles) & (middles < high)
        limits[cut] = limits[cut].clip(max=_size_across(load, direction, degree, length))
    return limited(knots, limits.clip(4 * half / most))


def _is_crooked(load: LocalLoad) -> bool:
    """Whether it has a circle or a slanting line, which no knots can follow."""
    left, right, front, back = load.bounds
    return isinstance(load, Disc | Ring | Line) and left < right and front < back


def _size_at(load: LocalLoad, degree: int, length: float, point: float, beam: bool) -> float:
    """Of the cells at a load's ends. They shrink from the bending `length`, or from `point` at a concentrated load."""
    left, right, front, back = load.bounds
    if isinstance(load, Point | Couple) or (beam and left == right):
        return float(point * RATIO ** (3 - degree))
    if isinstance(load, Line) and not beam:
        return min(length, load.length) * math.sqrt(RATIO ** (3 - degree))
    if beam:
        return length if isinstance(load, Patch | Line) else min(length, right - left) * 2 / degree
    return min(length, right - left, back - front) * min(1.0, (4 / degree) ** 2)


def _size_across(load: LocalLoad, direction: int, degree: int, length: float) -> float:
    """Of the cells that a crooked load cuts. The moment has a kink along a line, but not at the rim of a disc."""
    left, right, front, back = load.bounds
    extent = (right - left, back - front)[direction]
    if isinstance(load, Disc):
        return min(extent, 3 * length) * 2 / degree
    return min(extent, 2 * length) / (degree - 1)


def _toward_probes(case: Case, loads: list[LocalLoad], direction: int, degree: int, length: float) -> list[Feature]:
    """Cells shrink toward the probes of moment and shear that lie close to a crooked load."""
    x, y = places = np.reshape([(p.x, p.y) for p in case.probes if p.quantity in MOMENTS | SHEARS], (-1, 2)).T
    features = []
    for load in loads:
        left, right, front, back = load.bounds
        distances = clearance(case.model_copy(update={"loads": (load,)}), Query("shear_x", x, y, 0 * x))
        cell = min(right - left + back - front, 2 * length) / 6
        for i in np.argsort(distances)[:4]:
            if distances[i] < cell / (RATIO if isinstance(load, Disc) else 1):
                features.append((places[direction, i], max(distances[i] * 3 / degree, cell * 2.0 ** (3 - degree))))
    return features


def _largest_cell(case: Case) -> float:
    """No cell may hold much more than half a wave, unless the waves die away within a small part of the span."""
    structure, length = case.structure, bending_length(case)
    assert structure
    largest = max(3 * length, case.span / 8)
    if isinstance(structure, Beam):
        lasting = structure.axial_force > 0 or isinstance(case.analysis, Buckling)
        largest = max(2 * length, 0.0 if lasting else case.span / 20)
    if isinstance(case.analysis, Modes | Buckling):
        highest = max((probe.mode or 1 for probe in case.probes), default=1)
        _, a, _, b = case.bounds
        wave = (
            2 * a / highest if isinstance(structure, Beam) else max(math.sqrt(4 * a * b / highest), case.span / highest)
        )
        largest = min(largest, 1.5 * wave)
    return math.inf if structure.rigid else largest

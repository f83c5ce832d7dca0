"""The surfaces on which fields are sampled: the structure, the ground around it, and a cut through the ground."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.spatial import Delaunay

import cases
from cases import Case
from cases.checks.resultants import resultant
from cases.geometry.outlines import SHARP
from cases.geometry.shapes import Bounds
from cases.model.grounds import Stratified
from cases.model.structures import MeshedPlate, RoundPlate
from cases.values import Array

STRIP = 0.15
"""Half the width that a cross-section is drawn with, as a share of its span."""
_ROUND = 120
"""The sides of the polygon that stands for a circle."""
_MOST_LOADS = 12
"""Loads beyond this many get no grid lines of their own."""


@dataclass(frozen=True)
class Sheet:
    """Points as rows of x, y and depth, joined by triangles or by segments."""

    points: Array
    cells: Array


@dataclass(frozen=True)
class Fineness:
    """`misfit` takes the two ends of sides as x + iy, and is above 1 for a side too long to interpolate along."""

    misfit: Callable[[Array, Array], Array]
    most_points: int


def outline(case: Case) -> list[Array]:
    """The edges of the structure as closed loops of x + iy. This is all that pictures know of its kind."""
    structure = case.structure
    if structure is None:
        return []
    if isinstance(structure, RoundPlate):
        circle = np.exp(2j * np.pi * np.arange(_ROUND + 1) / _ROUND)
        return [radius * circle for radius in (structure.radius, structure.hole) if radius]
    if isinstance(structure, MeshedPlate):
        return [np.append(loop, loop[0]) for loop in structure.outline.loops]
    return [_box(_widened(case, case.bounds))]


def crop(case: Case) -> Bounds:
    """The part of the ground's surface that is shown, out to the ground's own edge if that is near."""
    left, right, front, back = case.bounds
    margin = case.span * (0.3 if case.structure else 1.0)
    low, high = case.ground_extent
    left = low if left - low < margin + case.span else left - margin
    right = high if high - right < margin + case.span else right + margin
    return _widened(case, (left, right, front - margin, back + margin))


def shown_depth(case: Case) -> float:
    """The depth of the ground that is shown: down to a rigid base if that is near."""
    reach = case.span * (0.75 if case.structure else 1.5)
    return case.depth if case.depth <= 1.5 * reach else reach


def has_depth(case: Case) -> bool:
    """Whether there are fields below the surface."""
    return isinstance(case.ground, Stratified | cases.Potential) and isinstance(case.analysis, cases.Static)


def has_surface(case: Case) -> bool:
    """Whether the ground beside the structure has a field of its own."""
    return isinstance(case.analysis, cases.Static) and case.has_surface


def lines_through(case: Case) -> tuple[float, float]:
    """The x and the y of the lines that profiles and cuts follow: through the middle, or else a load."""
    left, right, front, back = case.bounds
    heaviest = sorted(case.local_loads, key=lambda load: -abs(resultant(case, load).force))[:_MOST_LOADS]
    places = [(left + right + 1j * (front + back)) / 2]
    places += [complex(sum(load.bounds[:2]), sum(load.bounds[2:])) / 2 for load in heaviest]
    if case.structure and not isinstance(case.structure, RoundPlate):
        grid = _grid(np.linspace(left, right, 21), np.linspace(front, back, 21))
        places += [grid[np.argmax(case.structure.inset(grid.real, grid.imag))]]
        places = [place for place in places if _on_structure(case)(np.array(place))]
    loaded = (place for place in places for load in case.local_loads if _within(load.bounds, place))
    chosen = next(loaded, places[0])
    return float(chosen.real), float(chosen.imag)


def footprint(case: Case, fineness: Fineness | None = None) -> Sheet:
    """The structure in plan."""
    left, right, front, back = case.bounds
    if case.plane_strain:
        x = _spaced(left, right, 240, _marks(case, 0), graded=True)
        return _triangulated(_grid(x, case.span * np.array([-STRIP, STRIP])), _on_structure(case))
    assert case.structure
    ratio = np.sqrt((right - left) / (back - front))
    counts = np.clip([36 * ratio, 36 / ratio], 8, 120).astype(int)
    step = min((right - left) / counts[0], (back - front) / counts[1])
    grid = _grid(_spaced(left, right, counts[0], _marks(case, 0)), _spaced(front, back, counts[1], _marks(case, 1)))
    points = [grid[case.structure.inset(grid.real, grid.imag) > 0.7 * step]]
    for loop in outline(case):
        edge = _resampled(loop, case.span / counts.max())
        points += [edge, *(_offset(case, edge, share * step) for share in (0.02, 0.12, 0.4))]
    return _refined(np.concatenate(points), _on_structure(case), fineness)


def surroundings(case: Case, fineness: Fineness | None = None) -> Sheet:
    """The ground's surface, less what the structure covers."""
    left, right, front, back = crop(case)
    count = (100 if case.plane_strain else 16) * (1 if case.structure else 2)
    x, y = _spaced(left, right, count, _marks(case, 0)), _spaced(front, back, count, _marks(case, 1))
    grid = _grid(x, np.array([front, back]) if case.plane_strain else y)
    if case.structure is None:
        return _refined(grid, lambda at: np.full(at.shape, True), None if case.plane_strain else fineness)
    step = (right - left) / count
    points = [grid[case.structure.inset(grid.real, grid.imag) < -0.3 * step]]
    for loop in outline(case):
        edge = loop[:-1] if case.plane_strain else _resampled(_thinned(loop), step)
        points += [_offset(case, edge, -share * step) for share in (1e-4, 0.2)]
    inside = np.concatenate(points)
    inside = inside[(inside.real >= left) & (inside.real <= right)]
    return _triangulated(inside, lambda at: ~_on_structure(case)(at))


def cut(case: Case, y: float, detail: float = 1.0) -> Sheet:
    """The upright section of the ground at one y, with columns gathered about the edges of what presses on it."""
    columns, rows = (np.array([56, 17]) if case.plane_strain else np.array([32, 12])) * detail
    # Right below an edge the mesh's cells are slivers, whose stresses are not typical of either side.
    edges = [p.real + side * case.span / 400 for loop in outline(case) for p in _crossings(loop, y) for side in (-1, 1)]
    x = _gathered(*crop(case)[:2], round(columns), np.unique(edges if case.structure else _marks(case, 0)))
    z = depths(case, round(rows))
    if getattr(case.analysis, "contact", None) == "tensionless":
        z[0] = z[1] / 4  # On the surface itself the settlement is that of the lifted structure.
    number = np.arange(len(x) * len(z)).reshape(len(z), len(x))
    a, b, c, d = number[:-1, :-1], number[:-1, 1:], number[1:, 1:], number[1:, :-1]
    grid = _grid(x, z)
    cells = np.concatenate([np.stack(corners, axis=-1).reshape(-1, 3) for corners in ((a, b, c), (a, c, d))])
    return Sheet(np.column_stack([grid.real, np.full(grid.size, y), grid.imag]), cells)


def stations(case: Case, axis: int, ends: tuple[float, float], count: int, graded: bool = False) -> Array:
    """Coordinates along x (axis 0) or y (axis 1), which take in the places where loads begin and end."""
    return _spaced(*ends, count, _marks(case, axis), graded)


def across(case: Case, y: float, count: int) -> Array:
    """Coordinates x over the structure at one y, closer toward each edge, with one point in each gap."""
    ends = np.unique([*case.bounds[:2], *(p.real for loop in outline(case) for p in _crossings(loop, y))])
    spans = [(a, b, _on_structure(case)(np.array((a + b) / 2 + 1j * y))) for a, b in pairwise(ends)]
    each = max(count // max(sum(bool(on) for *_, on in spans), 1), 12)
    return np.unique(np.concatenate([stations(case, 0, (a, b), each if on else 2, True) for a, b, on in spans]))


def depths(case: Case, count: int) -> Array:
    """Closer near the surface. A layer's bottom is met from both sides, since stress may jump there."""
    depth = shown_depth(case)
    bottoms = np.array(case.ground.profile.interfaces if isinstance(case.ground, Stratified) else [])
    bottoms = bottoms[bottoms < depth][:_MOST_LOADS]
    return np.unique([*np.linspace(0, 1, count) ** 2 * depth, *bottoms, *(bottoms - 1e-6 * depth)])


def scattered(case: Case, places: Array, part: str) -> Sheet:
    """Triangles between given points x + iy, less those that stray from the structure or on to it."""
    if case.structure is None or part == "cut":
        return _triangulated(places, lambda at: np.full(at.shape, True))
    return _triangulated(places, lambda at: _on_structure(case)(at) == (part == "structure"))


def on_line(places: Array) -> bool:
    """Whether points x + iy lie on one straight line, to the digits that programs print."""
    offsets = places - places[0]
    farthest = offsets[np.argmax(np.abs(offsets))]
    return not farthest or bool(np.abs((offsets / farthest).imag).max() < 1e-4)


def _on_structure(case: Case) -> Callable[[Array], Array]:
    structure = case.structure
    assert structure
    return lambda at: structure.covers(at.real, at.imag)


def _within(bounds: Bounds, place: complex) -> bool:
    return bool(bounds[0] <= place.real <= bounds[1] and bounds[2] <= place.imag <= bounds[3])


def _widened(case: Case, bounds: Bounds) -> Bounds:
    return (*bounds[:2], -STRIP * case.span, STRIP * case.span) if case.plane_strain else bounds


def _box(bounds: Bounds) -> Array:
    left, right, front, back = bounds
    return np.array(
        [complex(x, y) for x, y in zip((left, right, right, left, left), (front, front, back, back, front))]
    )


def _grid(x: Array, y: Array) -> Array:
    return np.asarray(x[None, :] + 1j * y[:, None]).ravel()


def _marks(case: Case, axis: int) -> Array:
    """Where the loads begin and end. A beam gets a point just before each, for the jump there."""
    ends = np.array([load.bounds[2 * axis : 2 * axis + 2] for load in case.local_loads[:_MOST_LOADS]]).ravel()
    return np.asarray(
        np.r_[ends, ends - 1e-5 * case.span] if isinstance(case.structure, cases.Beam) and axis == 0 else ends
    )


def _spaced(low: float, high: float, count: int, marks: Array, graded: bool = False) -> Array:
    """About `count` steps that take in the marks."""
    share = np.linspace(0, 1, count + 1)
    even = low + (high - low) * ((1 - np.cos(np.pi * share)) / 2 if graded else share)
    marks = marks[(marks > low) & (marks < high)]
    clear = np.abs(even[:, None] - marks).min(axis=1, initial=np.inf) > 0.3 * np.gradient(even)
    return np.unique([low, high, *even[clear], *marks])


def _gathered(low: float, high: float, count: int, marks: Array) -> Array:
    """About `count` steps, which take in the marks and are shorter near them."""
    fine = np.linspace(low, high, 2001)
    nearest = np.abs(fine[:, None] - marks).min(axis=1, initial=high - low) / (high - low)
    measure = np.cumsum((nearest + 0.004) ** -0.55)
    steps = _spaced(measure[0], measure[-1], count, np.interp(marks, fine, measure))
    return np.asarray(np.interp(steps, measure, fine))


def _thinned(loop: Array) -> Array:
    """A closed loop with its corners, and about 40 of the points that stand for its curves."""
    sides = np.diff(loop)
    kept = np.abs(np.angle(sides / np.roll(sides, 1))) > SHARP
    kept[:: -(-len(sides) // 40)] = True
    return np.asarray(loop[np.append(kept, True)])


def _resampled(loop: Array, step: float) -> Array:
    """A loop's corners, with points between them no further apart than `step`."""
    parts = [np.linspace(a, b, int(np.ceil(abs(b - a) / step)), endpoint=False) for a, b in pairwise(loop)]
    return np.concatenate(parts)


def _offset(case: Case, edge: Array, distance: float) -> Array:
    """Points about that far inside an edge, or outside it if the distance is negative."""
    assert case.structure
    along = np.roll(edge, -1) - edge
    along /= np.abs(along)
    normal = np.ones(len(edge)) if case.plane_strain else 1j * (along + np.roll(along, 1))
    normal = normal / np.maximum(np.abs(normal) ** 2 / 2, 0.5)
    moved = np.r_[edge + distance * normal, edge - distance * normal]
    return np.asarray(moved[case.structure.inset(moved.real, moved.imag) / distance > 0.6])


def _crossings(loop: Array, y: float) -> Array:
    a, b = loop[:-1], loop[1:]
    meets = (a.imag <= y) != (b.imag <= y)
    a, b = a[meets], b[meets]
    return np.asarray(a + (b - a) * (y - a.imag) / (b - a).imag)


def _triangulated(places: Array, keep: Callable[[Array], Array]) -> Sheet:
    """Works about the middle of the points, since site coordinates would cost Qhull its digits."""
    local = (places - places.mean()) / np.abs(places - places.mean()).max()
    cells = Delaunay(np.column_stack([local.real, local.imag])).simplices
    a, b, c = local[cells].T
    cells = cells[keep(places[cells].mean(axis=1)) & (np.abs(((b - a) * np.conj(c - a)).imag) > 1e-13)]
    used, cells = np.unique(cells, return_inverse=True)
    return Sheet(np.column_stack([places.real, places.imag, np.zeros(len(places))])[used], cells.reshape(-1, 3))


def _refined(places: Array, keep: Callable[[Array], Array], fineness: Fineness | None) -> Sheet:
    """Halves the sides that are too long, the worst first, and then looks again at the sides that this made."""
    sheet, fresh = _triangulated(places, keep), places
    for _ in range(4):
        places = sheet.points[:, 0] + 1j * sheet.points[:, 1]
        sides = places[np.unique(np.sort(sheet.cells[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)), axis=0)]
        sides = sides[np.isin(sides, fresh).any(axis=1) & keep(sides.mean(axis=1))]
        if fineness is None or (room := fineness.most_points - len(places)) <= 0 or not len(sides):
            break
        misfit = fineness.misfit(*sides.T)
        fresh = sides[np.argsort(-misfit)[: min(room, int((misfit > 1).sum()))]].mean(axis=1)
        sheet = _triangulated(np.r_[places, fresh], keep)
    return sheet

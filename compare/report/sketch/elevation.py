"""The case seen along y. The ground's surface is at height zero on the sheet."""

import cmath
import math

import numpy as np

import cases
from cases import Case
from cases.geometry.shapes import Annulus
from cases.model.grounds import Springs, Stratified
from cases.model.loads import Load, LocalLoad
from cases.model.structures import RoundPlate
from compare.report.blocks import Figure
from compare.report.sketch import parts
from compare.report.sketch.canvas import FAINT, INK, LETTER, LOAD, SOILS, WIDTH, Canvas, Scale
from compare.report.sketch.parts import SLAB
from compare.view.labels import coordinate, datum, measure, number, unit_of

LEFT, RIGHT = 14, WIDTH - 62
TIER, DEEP = 30, 110
"""The drawn height of a spread load with its label, and depth of the ground."""
MOST_TIERS, MOST_LAYERS, MOST_VALUES = 4, 7, 4


def extent(case: Case) -> tuple[float, float]:
    """The stretch of x that is drawn: structure or loads with a margin, and the ground's edges unless they are far."""
    left, right = case.bounds[:2]
    margin = 0.24 * (right - left) if case.structure else 0.7 * case.span
    low, high = case.ground_extent
    return (
        low - 0.05 * case.span if left - low < 3 * case.span else left - margin,
        high + 0.05 * case.span if high - right < 3 * case.span else right + margin,
    )


def marks(case: Case, axis: int) -> dict[float, str]:
    """The coordinates worth a figure on the x axis (0) or the y axis (1), the most needed first."""
    own = case.bounds[2 * axis : 2 * axis + 2]
    edges = [edge for edge in case.ground_extent if axis == 0 and extent(case)[0] <= edge <= extent(case)[1]]
    ends = [load.bounds[2 * axis : 2 * axis + 2] for load in case.local_loads]
    loads = [end for low, high in ends if high - low > case.span / 8 for end in (low, high)]
    centres = [(low + high) / 2 for low, high in ends if high - low <= case.span / 8]
    centres += [(load.x, load.y)[axis] for load in case.loads if isinstance(load, cases.Disc)]
    centres += [(support.x, support.y)[axis] for support in case.supports]
    origin = [0.0] if own[0] < 0 < own[1] else []
    return {mark: coordinate(case, mark) for mark in (*own, *edges, *centres, *loads, *origin)}


def overall(case: Case, axis: int) -> str:
    """The structure's size along x (0) or y (1)."""
    return measure(case.bounds[2 * axis + 1] - case.bounds[2 * axis], unit_of(case, "length"))


def elevation(case: Case) -> Figure:
    canvas = Canvas()
    low, high = extent(case)
    scale = Scale((RIGHT - LEFT) / (high - low), low, LEFT)
    bottom = _ground(canvas, case, scale)
    roof = _structure(canvas, case, scale)
    top = min(_loads(canvas, case, scale, roof), _body(canvas, case, scale, roof))
    if structure := case.structure:
        top -= 12
        left, right = (scale(end) for end in case.bounds[:2])
        for end in (left, right):
            canvas.line(complex(end, top), complex(end, roof - 3), colour=FAINT, width=0.5)
        words = "diameter " * isinstance(structure, RoundPlate) + overall(case, 0)
        canvas.dimension(complex(left, top), complex(right, top), words)
    canvas.ruler("x", scale, marks(case, 0), (LEFT, RIGHT + 14), bottom + 16)
    return canvas.figure(top - 20, bottom + 40, "Elevation of the structure, the ground and the loads")


def _material(case: Case, part: cases.values.Part) -> str:
    return f"E = {datum(case, part, 'E', 4)},  ν = {datum(case, part, 'nu', 4)}"  # noqa: RUF001


def _ground(canvas: Canvas, case: Case, scale: Scale) -> float:
    """Draws the ground, and gives the height at which it ends."""
    ground = case.ground
    if isinstance(ground, Springs):
        return _springs(canvas, case, ground, scale)
    if isinstance(ground, Stratified):
        return _layers(canvas, case, ground.profile)
    if isinstance(ground, cases.Wedge | cases.QuarterSpace):
        return _wedge(canvas, case, ground, scale)
    if isinstance(ground, cases.Potential):
        left, right = max(LEFT, scale(case.ground_extent[0])), min(RIGHT, scale(case.ground_extent[1]))
        canvas.box(left, complex(right, DEEP), SOILS[0], INK if left > LEFT and right < RIGHT else "none")
        canvas.line(left, right)
        canvas.text(complex(left + right, DEEP) / 2, f"potential medium, sliding share {number(ground.sliding_share)}")
        canvas.dimension(RIGHT + 12, complex(RIGHT + 12, DEEP), datum(case, ground, "thickness", 4))
        canvas.hatch(complex(LEFT, DEEP), complex(RIGHT, DEEP))
        return DEEP + 8
    return 36 if case.supports else 16


def _springs(canvas: Canvas, case: Case, ground: Springs, scale: Scale) -> float:
    ends = extent(case) if case.has_surface else case.bounds[:2]
    places = np.linspace(*ends, 21 if case.has_surface else 15)
    words = f"Winkler springs, modulus {datum(case, ground, 'modulus', 4)}"
    if isinstance(ground, cases.Pasternak):
        canvas.box(scale(ends[0]), scale(ends[1]) + 4j, SOILS[3], INK, 0.7)
        words = f"Pasternak, modulus {datum(case, ground, 'modulus', 4)}, shear {datum(case, ground, 'shear', 4)}"
    if case.structure and not case.has_surface:
        places = places[case.structure.covers(places, 0 * places)]
    for zone in ground.zones:
        for piece in () if zone.modulus else zone.pieces():
            places = places[piece.inset(places + 0j) < 0]
        for low, high in parts.stretches(case, zone):
            canvas.box(scale(low) + 5j, scale(high) + 35j, SOILS[3] if zone.modulus else "none", FAINT, 0.6)
            canvas.text(
                scale((low + high) / 2) + 50j, number(zone.modulus, 3) if zone.modulus else "void", colour=FAINT
            )
    for x in map(scale, places):
        coil = [complex(x + 4 * (-1) ** step, 8 + 4 * step) for step in range(6)]
        canvas.line(x, x + 6j, *coil, x + 30j, x + 36j, colour=FAINT)
    canvas.hatch(LEFT + 36j, RIGHT + 36j)
    canvas.text((LEFT + RIGHT) / 2 + (70j if ground.zones else 58j), words)
    return 74 if ground.zones else 62


def _layers(canvas: Canvas, case: Case, profile: cases.Layered) -> float:
    total = max(profile.interfaces, default=1.0)
    crowded = len(profile.layers) > MOST_LAYERS
    depth = 0.0
    for index, layer in enumerate(profile.layers):
        if layer.thickness is None:
            height = 56.0 if index else DEEP
        else:
            height = 1.6 * DEEP * layer.thickness / total if crowded else max(24, DEEP * layer.thickness / total)
        top, bottom = depth * 1j, (depth + height) * 1j
        canvas.box(LEFT + top, RIGHT + bottom, SOILS[index % len(SOILS)])
        canvas.line(LEFT + top, RIGHT + top, colour=FAINT if index else INK, width=0.6 if index else 1)
        if height >= 16:
            words = ("" if layer.thickness else "half-plane,  " if case.plane_strain else "half-space,  ") + _material(
                case, layer
            )
            canvas.text((LEFT + RIGHT + top + bottom) / 2, words)
            if layer.thickness:
                canvas.dimension(RIGHT + 8 + top, RIGHT + 8 + bottom, datum(case, layer, "thickness", 4))
        depth += height
    if not profile.base:
        return depth
    if profile.base == "smooth":
        for x in range(LEFT + 8, RIGHT, 18):
            canvas.circle(complex(x, depth + 3), 2.6, "white", FAINT, 0.8)
        depth += 6
    canvas.hatch(complex(LEFT, depth), complex(RIGHT, depth))
    canvas.text(complex((LEFT + RIGHT) / 2, depth + 18), f"rigid base, {profile.base}")
    return depth + 20


def _wedge(canvas: Canvas, case: Case, ground: cases.Wedge | cases.QuarterSpace, scale: Scale) -> float:
    angle = ground.angle if isinstance(ground, cases.Wedge) else 90.0
    apex, face = scale(-ground.edge_distance), cmath.exp(1j * math.radians(angle))
    if apex < LEFT:
        canvas.box(LEFT, complex(RIGHT, DEEP), SOILS[0])
        canvas.line(LEFT, RIGHT)
        canvas.text(LEFT + 6 + 14j, f"← {number(angle)}° edge at x = {number(-ground.edge_distance)}", "start")
    else:
        apex = max(apex, LEFT + 1.0)
        reach = min(DEEP / max(face.imag, 1e-9), ((RIGHT if face.real > 0 else 0) - apex) / face.real)
        foot = apex + reach * face
        canvas.shape(apex, foot, complex(foot.real, DEEP), complex(RIGHT, DEEP), RIGHT, fill=SOILS[0])
        canvas.line(foot, apex, RIGHT)
        canvas.line(*(apex + 14 * face ** (step / 12) for step in range(13)), colour=FAINT, width=0.8)
        canvas.text(apex + (32 if angle > 60 else 52) * face**0.5, f"{number(angle)}°")
    canvas.text(complex(RIGHT - 8, 0.45 * DEEP), _material(case, ground), "end")
    return DEEP


def _structure(canvas: Canvas, case: Case, scale: Scale) -> float:
    """Draws the structure with its supports, and gives the height of its top."""
    structure = case.structure
    if structure is None:
        return 0.0
    left, right = (scale(end) for end in case.bounds[:2])
    parts.section(canvas, case, scale)
    parts.supports(canvas, case, scale)
    for end, outward in ((left, -1), (right, 1)):
        if isinstance(structure, cases.Beam) and (structure.axial_force or isinstance(case.analysis, cases.Buckling)):
            near, far = (complex(end + outward * gap, -SLAB / 2) for gap in (3, 36))
            canvas.arrow(*_directed(far, near, structure.axial_force >= 0))
    if isinstance(structure, cases.Beam) and structure.axial_force:
        canvas.text(complex(right + 6, -SLAB - 9), datum(case, structure, "axial_force", 4), "start", LOAD)
    return -SLAB


def _body(canvas: Canvas, case: Case, scale: Scale, roof: float) -> float:
    if not isinstance(case.analysis, cases.Impact):
        return roof - 6
    centre = complex(scale(0), roof - 42)
    canvas.circle(centre, 11, LOAD + "33", LOAD, 1.4)
    canvas.arrow(centre + 12j, centre + 40j)
    canvas.text(centre + 18, f"mass {datum(case, case.analysis, 'mass', 4)}", "start", LOAD)
    canvas.text(centre + 18 + 22j, f"velocity {datum(case, case.analysis, 'velocity', 4)}", "start", LOAD)
    return roof - 58


def size_key(load: Load) -> str:
    """The key that holds the load's magnitude."""
    return next(key for key in ("pressure", "force", "moment", "intensity", "curvature") if hasattr(load, key))


def _loads(canvas: Canvas, case: Case, scale: Scale, roof: float) -> float:
    """Spread loads lie in tiers, and concentrated ones reach through them. Gives the height of the topmost mark."""
    tiers: list[list[tuple[float, float]]] = []
    pointed: dict[int, list[tuple[str, Load]]] = {}
    for count, load in enumerate(case.loads, 1):
        words = f"L{count}"
        if len(case.loads) <= MOST_VALUES:
            words += f": {datum(case, load, size_key(load), 4)}"
        left, right = map(scale, (load.bounds if isinstance(load, LocalLoad) else case.bounds)[:2])
        if isinstance(load, cases.Ring):
            for end in (left, right):
                pointed.setdefault(round(end), []).append((words, load))
        elif right - left < 24:
            pointed.setdefault(round((left + right) / 2), []).append((words, load))
        else:
            room = left, max(right, left + LETTER * len(words))
            tier = next((i for i, used in enumerate(tiers) if _clear(room, used)), len(tiers))
            if tier < MOST_TIERS:
                tiers += [[]] * (tier == len(tiers))
                tiers[tier].append(room)
                _spread(canvas, case, load, scale, (left, right), roof - TIER * tier)
                canvas.text(complex(left + 3, roof - TIER * tier - 22), words, "start", LOAD)
    top = roof - TIER * len(tiers)
    if not pointed:
        return top
    tail = min(top - 10, roof - 38)
    rows: list[list[tuple[float, float]]] = [[], [], []]
    for x, group in pointed.items():
        for _, load in group:
            downward = np.sum(getattr(load, size_key(load))) >= 0
            if isinstance(load, cases.Couple):
                canvas.turn(complex(x, roof - 3), 17, load.components[0] >= 0)
                canvas.line(complex(x, roof - 22), complex(x, tail), colour=LOAD, width=0.5)
            else:
                canvas.arrow(*_directed(complex(x, tail), complex(x, roof - 1), downward))
        words = ", ".join(label for label, _ in group[:3]) + (", …" if len(group) > 3 else "")
        room = x - LETTER * len(words) / 2, x + LETTER * len(words) / 2
        if (row := next((i for i, used in enumerate(rows) if _clear(room, used)), None)) is not None:
            rows[row].append(room)
            canvas.text(complex(x, tail - 9 - 14 * row), words, colour=LOAD)
    return tail - 4 - 14 * sum(map(bool, rows))


def _directed(first: complex, last: complex, forward: bool) -> tuple[complex, complex]:
    return (first, last) if forward else (last, first)


def _clear(room: tuple[float, float], used: list[tuple[float, float]]) -> bool:
    return all(room[1] <= left or room[0] >= right for left, right in used)


def _spread(canvas: Canvas, case: Case, load: Load, scale: Scale, ends: tuple[float, float], foot: float) -> None:
    if isinstance(load, cases.Curvature):
        places = np.linspace(-1, 1, 25)
        heights = 8 + math.copysign(5, load.curvature) * (2 * places**2 - 1)
        canvas.line(*(np.interp(places, (-1, 1), ends) + 1j * (foot - heights)), colour=LOAD, width=1.4, dashes="5 3")
        return
    if isinstance(load, cases.Patch):
        sizes = np.array(load.pressures)
    elif isinstance(load, cases.Line):
        sizes = np.array(load.intensities[:: 1 if load.start[0] < load.end[0] else -1])
    else:
        sizes = np.full(2, getattr(load, size_key(load)))
    sizes = 14 * sizes / (np.abs(sizes).max() or 1)
    shape = case.structure.shape if isinstance(load, cases.Uniform) and case.structure else getattr(load, "shape", None)
    hole = (
        [scale(shape.centre.real + way * shape.inner) for way in (-1, 1)]
        if isinstance(shape, Annulus) and shape.inner
        else []
    )
    for left, right in [(ends[0], hole[0]), (hole[1], ends[1])] if hole else [ends]:
        places = np.linspace(left, right, max(2, round((right - left) / 15) + 1))
        heights = np.interp(places, ends, sizes)
        tops = [complex(x, foot - 1 - abs(height)) for x, height in zip(places, heights)]
        canvas.shape(complex(left, foot - 1), *tops, complex(right, foot - 1), fill=LOAD + "18")
        canvas.line(*tops, colour=LOAD)
        for point, height in zip(tops, heights):
            if abs(height) > 6:
                canvas.arrow(*_directed(point, complex(point.real, foot - 1), height > 0), width=0.7)

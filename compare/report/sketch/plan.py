"""The case seen from above."""

import cmath
import math

import cases
from cases import Case
from cases.model.loads import LocalLoad
from cases.model.structures import RoundPlate
from compare.report.blocks import Figure
from compare.report.sketch import parts
from compare.report.sketch.canvas import CONCRETE, FAINT, INK, LOAD, SOILS, WIDTH, Canvas, Scale
from compare.report.sketch.elevation import extent, marks, overall
from compare.view.labels import datum
from compare.view.sheets import outline

LEFT, RIGHT, TALLEST = 46, WIDTH - 30, 200
MOST_LABELS = 40


def plan(case: Case) -> Figure:
    canvas = Canvas()
    low, high = extent(case)
    left, right, front, back = case.bounds
    factor = min((RIGHT - LEFT) / (high - low), TALLEST / ((back - front) or case.span / 3))
    half = max(factor * (back - front) / 2 + 30, 50)
    x, y = Scale(factor, (low + high) / 2, (LEFT + RIGHT) / 2), Scale(-factor, (front + back) / 2, 0)
    if case.has_surface:
        edge = max(LEFT, x(case.ground_extent[0]))
        canvas.box(complex(edge, -half), complex(RIGHT, half), SOILS[0] + "99")
        if edge > LEFT:
            canvas.line(complex(edge, -half), complex(edge, half))
            canvas.text(edge - 9, "free face", upright=True)
    if structure := case.structure:
        loops = [[complex(x(point.real), y(point.imag)) for point in loop] for loop in outline(case)]
        canvas.region(loops, CONCRETE, 1.2)
        parts.in_plan(canvas, case, x, y)
        if isinstance(structure, RoundPlate):
            _round(canvas, case, structure, x(0), factor)
        else:
            corner = complex(x(right), y(back))
            canvas.dimension(complex(x(left), y(back) - 10), corner - 10j, overall(case, 0))
            canvas.dimension(corner + 10, complex(x(right) + 10, y(front)), overall(case, 1))
        if left == -right and front == -back:
            axes = (x(left) - 8, x(right) + 6), (complex(x(0), y(back) - 5), complex(x(0), y(front) + 8))
            for ends in axes:
                canvas.line(*ends, colour=FAINT, width=0.5, dashes="9 3 2 3")
    labels: dict[complex, list[str]] = {}
    for count, load in enumerate(case.loads, 1):
        if isinstance(load, LocalLoad):
            labels.setdefault(_load(canvas, case, load, x, y), []).append(f"L{count}")
    if whole := [f"L{count}" for count, load in enumerate(case.loads, 1) if not isinstance(load, LocalLoad)]:
        canvas.text(complex(RIGHT - 6, half - 11), f"{', '.join(whole[:6])}: over the whole structure", "end", LOAD)
    for place, names in list(labels.items())[:MOST_LABELS]:
        canvas.text(place, ", ".join(names), "start", LOAD)
    if isinstance(case.analysis, cases.Impact):
        canvas.circle(x(0), 6, LOAD + "33", LOAD, 1.4)
    canvas.ruler("x", x, marks(case, 0), (LEFT, RIGHT + 8), half + 12)
    canvas.ruler("y", y, marks(case, 1), (half, -half), LEFT - 12)
    return canvas.figure(-half - 20, half + 36, "Plan of the structure and the loads")


def _round(canvas: Canvas, case: Case, plate: RoundPlate, centre: complex, factor: float) -> None:
    radii = [("radius", plate.radius, 0.6)]
    if plate.hole:
        radii.append(("inner_radius", plate.hole, -0.6))
    for key, radius, angle in radii:
        outward = cmath.exp(-1j * angle)
        elbow = centre + (factor * plate.radius + 22) * outward
        canvas.arrow(elbow, centre + factor * radius * outward, INK, 0.8)
        canvas.text(elbow + 4, f"R {datum(case, plate, key)}", "start")


def _load(canvas: Canvas, case: Case, load: LocalLoad, x: Scale, y: Scale) -> complex:
    """Draws a load, and gives the place for its label."""
    left, right, front, back = load.bounds
    centre, radius = complex(x((left + right) / 2), y((front + back) / 2)), x.factor * (right - left) / 2
    match load:
        case cases.Point():
            canvas.circle(centre, 3.5, LOAD, LOAD)
        case cases.Couple():
            toward = cmath.exp(-1j * math.radians(load.direction)) * math.copysign(1, load.moment)
            canvas.line(centre - 11 * toward, centre + 11 * toward, colour=LOAD, width=1.4)
            canvas.circle(centre + 11 * toward, 3, LOAD, LOAD)
            canvas.circle(centre - 11 * toward, 3, "white", LOAD)
        case cases.Disc():
            inner = x.factor * (load.inner_radius or 0.0)
            canvas.circle(centre, (max(radius, 1.5) + inner) / 2, "none", LOAD + "30", max(radius, 1.5) - inner)
            for rim in filter(None, (max(radius, 1.5), inner)):
                canvas.circle(centre, rim, "none", LOAD)
            return centre + 0.71 * radius * (1 - 1j) + 3 - 7j
        case cases.Ring():
            canvas.circle(centre, radius, "none", LOAD, 2.2)
            return centre + 0.71 * radius * (-1 + 1j) + 5 - 8j
        case cases.Patch():
            front, back = load.y or case.bounds[2:]
            canvas.box(complex(x(left), y(front)), complex(x(right), y(back)), LOAD + "30", LOAD)
            inside = radius > 14 and x.factor * (back - front) > 18
            return complex(x(left) + 4, y(back) + 10) if inside else complex(x(right) + 3, y(front) + 9)
        case cases.Line():
            start, end = (complex(x(a), y(b)) for a, b in (load.start, load.end))
            canvas.line(start, end, colour=LOAD, width=2.2)
            return start + 0.25 * (end - start) + 5 - 9j
    return centre + 7 - 11j

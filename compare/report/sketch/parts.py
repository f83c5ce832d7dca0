"""A structure's section, edges, zones and supports, in elevation and in plan."""

import numpy as np

import cases
from cases import Case
from cases.geometry.shapes import Annulus
from cases.model.structures import RoundPlate
from cases.model.zones import Region
from compare.report.sketch.canvas import CONCRETE, FAINT, INK, Canvas, Scale

SLAB = 11
"""The drawn thickness of the structure."""
DARKER = "#9aa7b4"
_DASHES = {"simply_supported": "4 3", "guided": "1 3", "clamped": "none"}


def stretches(case: Case, zone: Region) -> list[tuple[float, float]]:
    """Of x, over which a zone is seen from the side."""
    found = []
    for piece in zone.pieces(case.structure.shape if case.structure else None):
        if isinstance(piece, Annulus) and piece.inner:
            found += [(-piece.outer, -piece.inner), (piece.inner, piece.outer)]
        else:
            found.append(piece.bounds[:2])
    return found


def section(canvas: Canvas, case: Case, scale: Scale) -> None:
    """With its taper, its zones and what holds its edges."""
    structure = case.structure
    assert structure
    left, right = map(scale, case.bounds[:2])
    canvas.box(left, right - SLAB * 1j, "#7d8996" if structure.rigid else CONCRETE, INK, 1.2)
    for zone in structure.zones:
        for low, high in stretches(case, zone):
            canvas.box(scale(low), scale(high) - SLAB * 1j, DARKER, INK, 0.7)
    if structure.taper:
        places, sizes = np.array(structure.taper).T
        for way in (1, -1)[: 1 + isinstance(structure, RoundPlate)]:
            top = [complex(scale(way * x), -SLAB * size / sizes.max()) for x, size in zip(places, sizes)]
            canvas.shape(top[0].real, *top, top[-1].real, fill=DARKER, colour=INK, width=0.7)
    ends = [("x_min", left, -1), ("x_max", right, 1), ("outer", left, -1), ("outer", right, 1)]
    if isinstance(structure, cases.AnnularPlate):
        canvas.box(scale(-structure.hole), scale(structure.hole) - SLAB * 1j, "white", INK, 0.7)
        ends += [("inner", scale(-structure.hole), 1), ("inner", scale(structure.hole), -1)]
    for side, end, outward in ends:
        edge = structure.edges.get(side)
        if edge == "simply_supported":
            _prop(canvas, end)
        elif edge in ("clamped", "guided"):
            wall = end + 6 * outward * (edge == "guided")
            canvas.hatch(complex(wall, 16 * outward - SLAB / 2), complex(wall, -16 * outward - SLAB / 2))
            for height in (0, -SLAB) if edge == "guided" else ():
                canvas.circle(complex(end + 3 * outward, height), 2.6, "white", INK, 0.8)


def supports(canvas: Canvas, case: Case, scale: Scale) -> None:
    for x, sprung in {(round(scale(support.x)), bool(support.stiffness)) for support in case.supports}:
        if sprung:
            canvas.line(
                x,
                x + 4j,
                *(complex(x + 6 * (-1) ** step, 6 + 3.2 * step) for step in range(6)),
                x + 24j,
                x + 28j,
                width=1.6,
            )
            canvas.hatch(x - 11 + 28j, x + 11 + 28j)
        else:
            _prop(canvas, x)


def _prop(canvas: Canvas, x: float) -> None:
    canvas.shape(x, x - 7 + 12j, x + 7 + 12j, fill="white", colour=INK)
    canvas.hatch(x - 11 + 12j, x + 11 + 12j)


def in_plan(canvas: Canvas, case: Case, x: Scale, y: Scale) -> None:
    """A clamped edge is a heavy line. Within a simple support runs a dashed one, and within a guide a dotted one."""
    structure = case.structure
    assert structure
    left, right, front, back = case.bounds
    centre = complex(x(0), y(0))
    for zone in (*structure.zones, *case.ground_zones):
        fill = ("#c9b48b80" if zone.modulus else "#ffffffb0") if isinstance(zone, cases.GroundZone) else DARKER
        for piece in zone.pieces(structure.shape):
            if isinstance(piece, Annulus):
                canvas.circle(
                    centre,
                    x.factor * (piece.inner + piece.outer) / 2,
                    "none",
                    fill,
                    x.factor * (piece.outer - piece.inner),
                )
            else:
                low, high = (piece.front, piece.back) if piece.front < piece.back else (front, back)
                canvas.box(complex(x(piece.left), y(low)), complex(x(piece.right), y(high)), fill, FAINT, 0.5)
    for side, edge in ((side, edge) for side, edge in structure.edges.items() if edge != "free"):
        gap, width = (0, 3.0) if edge == "clamped" else (4, 0.8)
        if isinstance(structure, RoundPlate):
            radius = x.factor * structure.hole + gap if side == "inner" else x.factor * structure.radius - gap
            canvas.circle(centre, radius, "none", INK, width, _DASHES[edge])
        else:
            a, b, c, d = x(left) + gap, x(right) - gap, y(front) - gap, y(back) + gap
            ends = {"x_min": (a, c, a, d), "x_max": (b, c, b, d), "y_min": (a, c, b, c), "y_max": (a, d, b, d)}[side]
            canvas.line(complex(*ends[:2]), complex(*ends[2:]), width=width, dashes=_DASHES[edge])
    for number, support in enumerate(case.supports, 1):
        at, size = complex(x(support.x), y(support.y)), max(x.factor * (support.radius or 0.0), 4.0)
        canvas.circle(at, size, "white" if support.stiffness else INK, INK, 1.4)
        if len(case.supports) <= 24:
            canvas.text(at - size - 2 + 8j, f"S{number}", "end")

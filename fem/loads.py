"""The case's loads and supports as measures."""

import math
from collections.abc import Iterator
from typing import assert_never

from cases import Case, Couple, Curvature, Disc, Line, Patch, Point, Ring, Uniform
from cases.geometry.shapes import Annulus, Box, Circle, Segment, Spot
from fem.core.measures import AtPoint, Measure, OnArea, OnCurve, Support


def measures(case: Case) -> Iterator[Measure]:
    for load in case.loads:
        match load:
            case Uniform():
                assert case.structure
                yield OnArea(case.structure.shape, load.pressure)
            case Curvature():
                pass
            case Point():
                yield AtPoint(Spot(complex(load.x, load.y)), load.force)
            case Couple():
                yield AtPoint(Spot(complex(load.x, load.y)), couple=load.moment * _heading(load.direction))
            case Patch():
                first, last = load.pressure if isinstance(load.pressure, tuple) else (load.pressure, load.pressure)
                yield OnArea(
                    Box(*load.x, *(load.y or ())), (first + last) / 2, (last - first) / (load.x[1] - load.x[0])
                )
            case Disc():
                yield OnArea(Annulus(complex(load.x, load.y), load.inner_radius or 0.0, load.radius), load.pressure)
            case Ring():
                yield OnCurve(Circle(0j, load.radius), (load.intensity, load.intensity))
            case Line():
                ends = load.intensity if isinstance(load.intensity, tuple) else (load.intensity, load.intensity)
                yield OnCurve(Segment(complex(*load.start), complex(*load.end)), ends)
            case _:
                assert_never(load)


def curvature(case: Case) -> float:
    """It is a strain of the body's own, and no measure."""
    return math.fsum(load.curvature for load in case.loads if isinstance(load, Curvature))


def supports(case: Case) -> Iterator[Support]:
    for support in case.supports:
        place, radius = complex(support.x, support.y), support.radius
        unit: Measure = AtPoint(Spot(place), 1.0)
        if radius:
            shape = Box(support.x - radius, support.x + radius) if case.plane_strain else Annulus(place, 0.0, radius)
            unit = OnArea(shape, 1 / shape.area)
        yield Support(place, unit, 1 / (support.stiffness or math.inf))


def _heading(degrees: float) -> complex:
    """Exact along the axes and the diagonals, so that mirrored couples are seen to be so."""
    return complex(*(round(part(math.radians(degrees)), 15) for part in (math.cos, math.sin)))

"""The case's loads as measures."""

import math
from collections.abc import Iterator
from typing import assert_never

from cases import Case, Couple, Disc, Line, Patch, Point, Ring, Uniform
from cases.geometry.shapes import Annulus, Box, Circle, Segment, Spot
from fem.core.measures import AtPoint, Measure, OnArea, OnCurve


def measures(case: Case) -> Iterator[Measure]:
    for load in case.loads:
        match load:
            case Uniform():
                assert case.structure
                yield OnArea(case.structure.shape, load.pressure)
            case Point():
                yield AtPoint(Spot(complex(load.x, load.y)), load.force)
            case Couple():
                yield AtPoint(Spot(complex(load.x, load.y)), couple=load.moment * _heading(load.direction))
            case Patch():
                yield OnArea(Box(*load.x, *(load.y or ())), load.pressure)
            case Disc():
                yield OnArea(Annulus(complex(load.x, load.y), load.inner_radius or 0.0, load.radius), load.pressure)
            case Ring():
                yield OnCurve(Circle(0j, load.radius), (load.intensity, load.intensity))
            case Line():
                ends = load.intensity if isinstance(load.intensity, tuple) else (load.intensity, load.intensity)
                yield OnCurve(Segment(complex(*load.start), complex(*load.end)), ends)
            case _:
                assert_never(load)


def _heading(degrees: float) -> complex:
    """Exact along the axes and the diagonals, so that mirrored couples are seen to be so."""
    return complex(*(round(part(math.radians(degrees)), 15) for part in (math.cos, math.sin)))

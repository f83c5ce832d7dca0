"""Each kind of force, and each support, as a measure. What covers a beam's whole width acts on its axis."""

import math
from typing import assert_never

from scipy.special import cosdg, sindg

import cases
from cases.geometry.outlines import Outline
from cases.geometry.shapes import Annulus, Box, Circle, Segment
from cases.model.loads import LocalLoad
from semi_analytic.core.body import Body
from semi_analytic.core.measures import AtPoint, Measure, OnArea, OnCurve, Support


def support_of(support: cases.Support, plane: bool) -> Support:
    place, r = complex(support.x, support.y), support.radius
    if not r:
        unit: Measure = AtPoint(place, 1.0)
    elif plane:
        unit = OnCurve(Segment(place - r, place + r), *_ends(0.5 / r))
    else:
        unit = OnArea(Annulus(place, 0.0, r), *_ends(1 / (math.pi * r * r)))
    return Support(unit, 1 / support.stiffness if support.stiffness else 0.0)


def measure_of(load: cases.Uniform | LocalLoad, body: Body | None) -> Measure:
    match load:
        case cases.Point(x=x, y=y):
            return AtPoint(complex(x, y), load.force)
        case cases.Couple(x=x, y=y, direction=angle):
            return AtPoint(complex(x, y), 0.0, load.moment * complex(cosdg(angle), sindg(angle)))
        case cases.Line(start=start, end=end, intensity=size):
            return OnCurve(Segment(complex(*start), complex(*end)), *_ends(size))
        case cases.Ring(radius=radius, intensity=size):
            return OnCurve(Circle(0j, radius), *_ends(size))
        case cases.Disc(x=x, y=y, radius=radius):
            return OnArea(Annulus(complex(x, y), load.inner_radius or 0.0, radius), *_ends(load.pressure))
        case cases.Patch(x=along, y=across):
            return _spread(Box(*along, *(across or (0.0, 0.0))), load.pressure, body)
        case cases.Uniform():
            assert body
            return _spread(body.shape, load.pressure, body)
        case _:
            assert_never(load)


def _spread(shape: Box | Annulus | Outline, pressure: float | tuple[float, float], body: Body | None) -> Measure:
    left, right, front, back = shape.bounds
    if front < back:
        return OnArea(shape, *_ends(pressure))
    first, last = (size * (body.breadth if body else 1.0) for size in _ends(pressure))
    return OnCurve(Segment(complex(left), complex(right)), first, last)


def _ends(size: float | tuple[float, float]) -> tuple[float, float]:
    return size if isinstance(size, tuple) else (size, size)

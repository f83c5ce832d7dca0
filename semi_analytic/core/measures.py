"""What presses on a structure or the ground, in the three forms that every plan can integrate."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from cases.geometry.outlines import Outline
from cases.geometry.shapes import Annulus, Box, Circle, Segment, Spot

Map = Callable[[complex], complex]


@dataclass(frozen=True)
class AtPoint:
    """A force, and a couple whose two parts turn the section along x and along y."""

    place: complex
    force: float
    couple: complex = 0j

    @property
    def shape(self) -> Spot:
        return Spot(self.place)


@dataclass(frozen=True)
class OnCurve:
    """A force per length that goes linearly from `first` to `last`. On a circle it is `first` throughout."""

    shape: Segment | Circle
    first: float
    last: float


@dataclass(frozen=True)
class OnArea:
    """A pressure, which on a box may go linearly from `first` at its left side to `last` at its right."""

    shape: Box | Annulus | Outline
    first: float
    last: float

    @property
    def rise(self) -> float:
        """Per length along x."""
        return (self.last - self.first) / (self.shape.bounds[1] - self.shape.bounds[0])

    def pressure(self, x: float) -> float:
        return self.first + self.rise * (x - self.shape.bounds[0])


Measure = AtPoint | OnCurve | OnArea


class Support(NamedTuple):
    """`unit` spreads a unit force as the support does. `give` is its settlement per force, and zero if it is rigid."""

    unit: Measure
    give: float


def centre(measure: Measure) -> complex:
    left, right, front, back = measure.shape.bounds
    return complex(left + right, front + back) / 2


def is_round(measure: Measure) -> bool:
    """Whether a turn about the origin leaves it as it is."""
    centred = centre(measure) == 0 and not isinstance(measure.shape, Box | Segment)
    return centred and not (isinstance(measure, AtPoint) and measure.couple)


def scaled(measure: Measure, force: float, length: float = 1.0) -> Measure:
    """With its forces multiplied by one factor, and its lengths by another."""
    if isinstance(measure, AtPoint):
        return AtPoint(measure.place * length, measure.force * force, measure.couple * force * length)
    return _moved(measure, lambda z: z * length, length, force / length ** (1 if isinstance(measure, OnCurve) else 2))


def reflected(measure: Measure, sx: int, sy: int) -> Measure:
    """With each coordinate multiplied by a sign. Measures that are the same come out equal."""

    def flip(z: complex) -> complex:
        return complex(sx * z.real, sy * z.imag)

    if isinstance(measure, AtPoint):
        return AtPoint(flip(measure.place), measure.force, flip(measure.couple))
    return _moved(measure, flip, 1.0, 1.0)


def _moved(measure: OnCurve | OnArea, move: Map, stretch: float, factor: float) -> Measure:
    first, last = factor * measure.first, factor * measure.last
    match shape := measure.shape:
        case Circle():
            return OnCurve(Circle(move(shape.centre), stretch * shape.radius), first, last)
        case Annulus():
            return OnArea(Annulus(move(shape.centre), stretch * shape.inner, stretch * shape.outer), first, last)
        case Outline():
            return OnArea(shape, first, last)
    left, right, front, back = shape.bounds
    a, b = map(
        move, (shape.start, shape.end) if isinstance(shape, Segment) else (complex(left, front), complex(right, back))
    )
    if (a.real, a.imag) > (b.real, b.imag):
        a, b, first, last = b, a, last, first
    if isinstance(shape, Segment):
        return OnCurve(Segment(a, b), first, last)
    return OnArea(Box(a.real, b.real, *sorted((a.imag, b.imag))), first, last)

"""Loads and supports, by how they are spread: at a point, on a curve or over an area. Downward is positive."""

from dataclasses import dataclass, replace

from cases.geometry.outlines import Outline
from cases.geometry.shapes import Annulus, Box, Circle, Segment, Spot


@dataclass(frozen=True)
class AtPoint:
    """The couple's real and imaginary parts work on the rotations along x and y."""

    shape: Spot
    force: float = 0.0
    couple: complex = 0j

    def times(self, factor: float) -> "AtPoint":
        return AtPoint(self.shape, factor * self.force, factor * self.couple)

    def image(self, sx: int, sy: int) -> object:
        """What tells it from any other, once its coordinates are multiplied by those signs."""
        return _flipped(self.shape.place, sx, sy), self.force, _flipped(self.couple, sx, sy)


@dataclass(frozen=True)
class OnCurve:
    """Force per length at the curve's start and its end. Round a circle they are alike."""

    shape: Segment | Circle
    densities: tuple[float, float]

    def times(self, factor: float) -> "OnCurve":
        return OnCurve(self.shape, (factor * self.densities[0], factor * self.densities[1]))

    def image(self, sx: int, sy: int) -> object:
        if isinstance(self.shape, Circle):
            return replace(self, shape=replace(self.shape, centre=_flipped(self.shape.centre, sx, sy)))
        return frozenset(zip((_flipped(end, sx, sy) for end in (self.shape.start, self.shape.end)), self.densities))


@dataclass(frozen=True)
class OnArea:
    """A pressure at the centroid, and on a box its slope along x. A box with no width covers that of the structure."""

    shape: Box | Annulus | Outline
    density: float
    slope: float = 0.0

    def times(self, factor: float) -> "OnArea":
        return OnArea(self.shape, factor * self.density, factor * self.slope)

    def image(self, sx: int, sy: int) -> object:
        if isinstance(self.shape, Annulus):
            return replace(self, shape=replace(self.shape, centre=_flipped(self.shape.centre, sx, sy)))
        left, right, front, back = self.shape.bounds
        return frozenset((sx * left, sx * right)), frozenset((sy * front, sy * back)), self.density, sx * self.slope


Measure = AtPoint | OnCurve | OnArea


@dataclass(frozen=True)
class Support:
    """A unit force that is spread as the support's is. It answers to the settlement that this force works on."""

    place: complex
    measure: Measure
    flexibility: float


def is_axisymmetric(measure: Measure) -> bool:
    if isinstance(measure, AtPoint):
        return not (measure.shape.place or measure.couple)
    return isinstance(measure.shape, Circle | Annulus) and not measure.shape.centre


def _flipped(z: complex, sx: int, sy: int) -> complex:
    return complex(sx * z.real, sy * z.imag)

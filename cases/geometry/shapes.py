"""Points, curves and regions in plan. A place is a complex number, x + i y.

`distance` is from a point or a curve, or from the rim of a region. `inset` is that distance, negative outside.
`radii` are the rising distances from the origin at which a shape begins, ends or changes its form.
"""

import math
from dataclasses import dataclass

import numpy as np

from cases.values import Array

Bounds = tuple[float, float, float, float]
"""The least and greatest x, then the least and greatest y."""


@dataclass(frozen=True)
class Spot:
    place: complex

    @property
    def bounds(self) -> Bounds:
        return self.place.real, self.place.real, self.place.imag, self.place.imag

    @property
    def radii(self) -> tuple[float, ...]:
        return (abs(self.place),)

    def distance(self, z: Array) -> Array:
        return np.abs(z - self.place)


@dataclass(frozen=True)
class Segment:
    start: complex
    end: complex

    @property
    def length(self) -> float:
        return abs(self.end - self.start)

    @property
    def is_oblique(self) -> bool:
        return self.start.real != self.end.real and self.start.imag != self.end.imag

    @property
    def bounds(self) -> Bounds:
        (left, right), (front, back) = (
            sorted((self.start.real, self.end.real)),
            sorted((self.start.imag, self.end.imag)),
        )
        return left, right, front, back

    @property
    def radii(self) -> tuple[float, ...]:
        return tuple(sorted({abs(self.start), abs(self.end), float(self.distance(np.array(0j)))}))

    def distance(self, z: Array) -> Array:
        offset, step = z - self.start, self.end - self.start
        return np.asarray(np.abs(offset - step * np.clip((offset / step).real, 0, 1)))


@dataclass(frozen=True)
class Circle:
    centre: complex
    radius: float

    @property
    def length(self) -> float:
        return 2 * math.pi * self.radius

    @property
    def bounds(self) -> Bounds:
        x, y, r = self.centre.real, self.centre.imag, self.radius
        return x - r, x + r, y - r, y + r

    @property
    def radii(self) -> tuple[float, ...]:
        return tuple(sorted({abs(abs(self.centre) - self.radius), abs(self.centre) + self.radius}))

    def distance(self, z: Array) -> Array:
        return np.asarray(np.abs(np.abs(z - self.centre) - self.radius))


@dataclass(frozen=True)
class Box:
    """A rectangle along the axes. One with no width is a stretch of a cross-section, and takes no notice of y."""

    left: float
    right: float
    front: float = 0.0
    back: float = 0.0

    @property
    def bounds(self) -> Bounds:
        return self.left, self.right, self.front, self.back

    @property
    def area(self) -> float:
        return (self.right - self.left) * (self.back - self.front or 1.0)

    @property
    def centroid(self) -> complex:
        return complex(self.left + self.right, self.front + self.back) / 2

    @property
    def sides(self) -> list[Segment]:
        """Going round anticlockwise."""
        left, right, front, back = self.bounds
        corners = [complex(left, front), complex(right, front), complex(right, back), complex(left, back)]
        return list(map(Segment, corners, corners[1:] + corners[:1]))

    @property
    def radii(self) -> tuple[float, ...]:
        xs, ys = ({low, high, min(max(0.0, low), high)} for low, high in (self.bounds[:2], self.bounds[2:]))
        return tuple(sorted({math.hypot(x, y) for x in xs for y in ys}))

    def inset(self, z: Array) -> Array:
        """Beyond a corner, the greater of the distances along x and y."""
        across = np.minimum(z.imag - self.front, self.back - z.imag) if self.back > self.front else np.inf
        return np.asarray(np.minimum(np.minimum(z.real - self.left, self.right - z.real), across))

    def distance(self, z: Array) -> Array:
        return np.abs(self.inset(z))


@dataclass(frozen=True)
class Annulus:
    """The band between two circles; a disc if `inner` is zero."""

    centre: complex
    inner: float
    outer: float

    @property
    def bounds(self) -> Bounds:
        return Circle(self.centre, self.outer).bounds

    @property
    def area(self) -> float:
        return math.pi * (self.outer**2 - self.inner**2)

    @property
    def centroid(self) -> complex:
        return self.centre

    @property
    def rims(self) -> list[tuple[Circle, int]]:
        """Each circle, with 1 where the region lies within it and -1 where without."""
        return [(Circle(self.centre, r), sign) for r, sign in ((self.outer, 1), (self.inner, -1)) if r]

    @property
    def radii(self) -> tuple[float, ...]:
        covered = [0.0] if self.inner <= abs(self.centre) <= self.outer else []
        return tuple(sorted({*covered, *(r for rim, _ in self.rims for r in rim.radii)}))

    def inset(self, z: Array) -> Array:
        r = np.abs(z - self.centre)
        return np.asarray(np.minimum(self.outer - r, r - self.inner if self.inner else np.inf))

    def distance(self, z: Array) -> Array:
        return np.abs(self.inset(z))


Shape = Spot | Segment | Circle | Box | Annulus

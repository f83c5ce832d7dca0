"""The loads, positive downward, and their shapes in plan."""

import math
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from cases.structures import Bounds
from cases.values import Coordinate, Dimension, Force, Intensity, Pair, Part, Pressure, Real, Size


class Uniform(Part):
    """Pressure over the whole structure."""

    kind: Literal["uniform"] = "uniform"
    pressure: Pressure = Field(description="over the whole structure")


class _Placed(Part):
    x: Coordinate = Field(default=0.0, description="position along x")
    y: Coordinate = Field(default=0.0, description="position along y")

    @property
    def bounds(self) -> Bounds:
        return self.x, self.x, self.y, self.y

    @property
    def radii(self) -> tuple[float, ...]:
        """Distances from the origin at which the load begins, ends or changes its form, in rising order."""
        return (math.hypot(self.x, self.y),)


class Point(_Placed):
    """A concentrated force; a line load in plane strain."""

    kind: Literal["point"] = "point"
    force: Force = Field(description="positive downward")


class Couple(_Placed):
    """A concentrated couple, which does the work `moment * dw/ds` along `direction`."""

    kind: Literal["couple"] = "couple"
    moment: Annotated[Real, Dimension(force=1, length=1, per_width=True)] = Field(
        description="positive tips the +x end down"
    )
    direction: Real = Field(default=0.0, description="degrees from the x axis toward y")

    @property
    def components(self) -> tuple[float, float]:
        """The parts that work on dw/dx and on dw/dy."""
        angle = math.radians(self.direction)
        return self.moment * round(math.cos(angle), 15), self.moment * round(math.sin(angle), 15)


class Disc(_Placed):
    """Pressure over a circle."""

    kind: Literal["disc"] = "disc"
    pressure: Pressure = Field(description="over the circle")
    radius: Size = Field(description="of the loaded circle")

    @property
    def bounds(self) -> Bounds:
        return self.x - self.radius, self.x + self.radius, self.y - self.radius, self.y + self.radius

    @property
    def radii(self) -> tuple[float, ...]:
        centre = math.hypot(self.x, self.y)
        return tuple(sorted({max(centre - self.radius, 0.0), abs(centre - self.radius), centre + self.radius}))


class Patch(Part):
    """Pressure over a rectangle. With no `y` it covers a beam's whole width."""

    kind: Literal["patch"] = "patch"
    pressure: Pressure = Field(description="over the patch")
    x: Pair = Field(description="[from, to]")
    y: Pair | None = Field(default=None, description="[from, to]; omitted on a beam and in plane strain")

    @model_validator(mode="after")
    def _rises(self) -> Self:
        for key, ends in (("x", self.x), ("y", self.y)):
            if ends and ends[0] >= ends[1]:
                raise ValueError(f"{key} = {list(ends)} is empty; write it as [from, to] with from below to")
        return self

    @property
    def bounds(self) -> Bounds:
        return (*self.x, *(self.y or (0.0, 0.0)))

    @property
    def sides(self) -> list[tuple[complex, complex]]:
        """The ends of each, as x + i y, going round anticlockwise."""
        left, right, front, back = self.bounds
        corners = [complex(left, front), complex(right, front), complex(right, back), complex(left, back)]
        return list(zip(corners, corners[1:] + corners[:1]))

    @property
    def radii(self) -> tuple[float, ...]:
        left, right, front, back = self.bounds
        xs, ys = ({low, high, min(max(0.0, low), high)} for low, high in ((left, right), (front, back)))
        return tuple(sorted({math.hypot(x, y) for x in xs for y in ys}))


class Ring(Part):
    """A line load on a circle about the origin."""

    kind: Literal["ring"] = "ring"
    intensity: Intensity = Field(description="force per length")
    radius: Size = Field(description="of the circle, which is centred on the origin")

    @property
    def bounds(self) -> Bounds:
        return -self.radius, self.radius, -self.radius, self.radius

    @property
    def radii(self) -> tuple[float, ...]:
        return (self.radius,)


class Line(Part):
    """A straight line load, uniform or varying linearly."""

    kind: Literal["line"] = "line"
    intensity: Intensity | tuple[Intensity, Intensity] = Field(description="force per length, or [at start, at end]")
    start: Pair = Field(description="[x, y]")
    end: Pair = Field(description="[x, y]")

    @model_validator(mode="after")
    def _has_length(self) -> Self:
        if self.start == self.end:
            raise ValueError("starts where it ends; move one end, or use a point load")
        return self

    @property
    def intensities(self) -> tuple[float, float]:
        return self.intensity if isinstance(self.intensity, tuple) else (self.intensity, self.intensity)

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def bounds(self) -> Bounds:
        (left, right), (front, back) = (sorted(pair) for pair in zip(self.start, self.end))
        return left, right, front, back

    @property
    def radii(self) -> tuple[float, ...]:
        start, step = np.array(self.start), np.subtract(self.end, self.start)
        nearest = start + step * np.clip(-start @ step / (step @ step), 0, 1)
        return tuple(sorted({math.hypot(*self.start), math.hypot(*self.end), math.hypot(*nearest)}))


LocalLoad = Point | Couple | Patch | Disc | Ring | Line
Load = Uniform | LocalLoad

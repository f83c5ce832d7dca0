"""The loads, positive downward, and their shapes in plan."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from cases.geometry.shapes import Annulus, Bounds, Box, Circle, Segment, Shape, Spot
from cases.values import (
    BY_FORM,
    ONE,
    SEVERAL,
    Coordinate,
    Dimension,
    Force,
    Intensity,
    Pair,
    Part,
    Pressure,
    Real,
    Size,
)


class Uniform(Part):
    """Pressure over the whole structure."""

    kind: Literal["uniform"] = "uniform"
    pressure: Pressure = Field(description="over the whole structure")


class Curvature(Part):
    """A difference of temperature or shrinkage through the thickness, over the whole structure."""

    kind: Literal["curvature"] = "curvature"
    curvature: Annotated[Real, Dimension(length=-1)] = Field(
        description="of the free structure; positive lifts its edges"
    )


class _Local(Part):
    @property
    def shape(self) -> Shape:
        raise NotImplementedError

    @property
    def bounds(self) -> Bounds:
        return self.shape.bounds


class _Placed(_Local):
    x: Coordinate = Field(default=0.0, description="position along x")
    y: Coordinate = Field(default=0.0, description="position along y")

    @property
    def shape(self) -> Shape:
        return Spot(complex(self.x, self.y))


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
    """Pressure over a circle, or over the band between two."""

    kind: Literal["disc"] = "disc"
    pressure: Pressure = Field(description="over the circle")
    radius: Size = Field(description="of the loaded circle")
    inner_radius: Size | None = Field(default=None, description="leaves a circle of this radius unloaded")

    @model_validator(mode="after")
    def _has_area(self) -> Self:
        if self.inner_radius and self.inner_radius >= self.radius:
            raise ValueError(f"inner_radius = {self.inner_radius:g} must be below radius = {self.radius:g}")
        return self

    @property
    def shape(self) -> Annulus:
        return Annulus(complex(self.x, self.y), self.inner_radius or 0.0, self.radius)


class Patch(_Local):
    """Pressure over a rectangle. With no `y` it covers a beam's whole width."""

    kind: Literal["patch"] = "patch"
    pressure: Annotated[Annotated[Pressure, ONE] | Annotated[tuple[Pressure, Pressure], SEVERAL], BY_FORM] = Field(
        description="over the patch, or [at from, at to] along x"
    )
    x: Pair = Field(description="[from, to]")
    y: Pair | None = Field(default=None, description="[from, to]; omitted on a beam and in plane strain")

    @model_validator(mode="after")
    def _rises(self) -> Self:
        for key, ends in (("x", self.x), ("y", self.y)):
            if ends and ends[0] >= ends[1]:
                raise ValueError(f"{key} = {list(ends)} is empty; write it as [from, to] with from below to")
        return self

    @property
    def pressures(self) -> tuple[float, float]:
        return self.pressure if isinstance(self.pressure, tuple) else (self.pressure, self.pressure)

    @property
    def shape(self) -> Box:
        return Box(*self.x, *(self.y or (0.0, 0.0)))


class Ring(_Local):
    """A line load on a circle about the origin."""

    kind: Literal["ring"] = "ring"
    intensity: Intensity = Field(description="force per length")
    radius: Size = Field(description="of the circle, which is centred on the origin")

    @property
    def shape(self) -> Circle:
        return Circle(0j, self.radius)


class Line(_Local):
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
    def shape(self) -> Segment:
        return Segment(complex(*self.start), complex(*self.end))


LocalLoad = Point | Couple | Patch | Disc | Ring | Line
Load = Uniform | Curvature | LocalLoad

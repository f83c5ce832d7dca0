"""Parts of a structure, or of the springs under it, that differ from the rest."""

from itertools import pairwise
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from cases.geometry.outlines import Outline, polygon_of
from cases.geometry.shapes import Annulus, Box
from cases.values import Dimension, Mass, NonNegative, Pair, Part, Rigidity, Size

MOST_ZONES = 100


class Region(Part):
    x: Pair | None = Field(default=None, description="[from, to]")
    y: Pair | None = Field(default=None, description="[from, to], on a rectangle")
    radius: Pair | None = Field(default=None, description="[from, to], on a round plate")
    corners: tuple[Pair, ...] | None = Field(
        default=None, min_length=3, max_length=100, description="[[x, y], ...] on a rectangle, with sides along x and y"
    )

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        if sum(map(bool, (self.x or self.y, self.radius, self.corners))) != 1 or (self.y and not self.x):
            raise ValueError("needs one shape; give x (and y on a plate), or radius, or corners")
        for key in ("x", "y", "radius"):
            if (ends := getattr(self, key)) and (ends[0] >= ends[1] or (key == "radius" and ends[0] < 0)):
                raise ValueError(f"{key} = {list(ends)} is no stretch; write it as [from, to] with from below to")
        if self.corners:
            if any(a[0] != b[0] and a[1] != b[1] for a, b in pairwise((*self.corners, self.corners[0]))):
                raise ValueError("corners: a side is slanting, which no solver can follow; keep each along x or y")
            if not polygon_of([np.array(self.corners) @ [1, 1j]]).is_valid:
                raise ValueError("corners: their outline crosses or touches itself; list them in order round the zone")
        return self

    def pieces(self, base: Box | Annulus | Outline | None = None) -> list[Box | Annulus]:
        """The boxes or the band that make it up, as far as they lie on a `base`."""
        if self.radius:
            low, high = np.clip(self.radius, base.inner, base.outer) if isinstance(base, Annulus) else self.radius
            return [Annulus(0j, float(low), float(high))] if low < high else []
        boxes = self._strips() if self.corners else [(*(self.x or ()), *(self.y or (0.0, 0.0)))]
        if base:
            boxes = np.clip(boxes, np.repeat(base.bounds[::2], 2), np.repeat(base.bounds[1::2], 2)).tolist()
        return [Box(*box) for box in boxes if box[0] < box[1] and (box[2] < box[3] or not (self.y or self.corners))]

    def _strips(self) -> list[tuple[float, ...]]:
        import shapely

        polygon, levels = shapely.Polygon(self.corners), sorted({y for _, y in self.corners or ()})
        strips = (shapely.box(polygon.bounds[0], low, polygon.bounds[2], high) for low, high in pairwise(levels))
        parts = shapely.get_parts([polygon & strip for strip in strips])
        return [(left, right, front, back) for left, front, right, back in (p.bounds for p in parts if p.area)]


class Zone(Region):
    """A part of a structure with a section of its own, about the same mid-plane."""

    thickness: Size | None = Field(default=None, description="where the structure has E and a thickness")
    rigidity: Rigidity | None = Field(default=None, description="in place of a thickness")
    mass_per_area: Mass | None = Field(default=None, description="by default the structure's")

    @model_validator(mode="after")
    def _one_section(self) -> Self:
        if (self.thickness is None) == (self.rigidity is None):
            raise ValueError("needs one section; give either thickness or rigidity")
        return self


class GroundZone(Region):
    """A part of the base under which the springs have a modulus of their own."""

    modulus: Annotated[NonNegative, Dimension(force=1, length=-3)] = Field(description="0 for a void")

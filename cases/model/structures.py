"""Beams and plates: their stiffness, supports and shape in plan. All but a meshed plate are centred on the origin."""

import math
from itertools import pairwise
from pathlib import Path
from typing import Annotated, ClassVar, Literal, Self, cast

import numpy as np
from pydantic import Field, PrivateAttr, ValidationInfo, model_validator

from cases.geometry.meshes import read
from cases.geometry.outlines import Outline, inset, outline_of
from cases.geometry.shapes import Annulus, Bounds, Box
from cases.model.zones import MOST_ZONES, Zone
from cases.values import (
    BY_FORM,
    ONE,
    SEVERAL,
    Array,
    CaseError,
    Coordinate,
    Flag,
    Force,
    Mass,
    Modulus,
    Part,
    Poisson,
    Positive,
    Rigidity,
    Size,
)

Edge = Literal["free", "clamped", "simply_supported", "guided"]


class Edges(Part):
    """How each side is held. One that is not named is free."""

    x_min: Edge = Field(default="free", description="of a beam or a rectangle")
    x_max: Edge = Field(default="free", description="of a beam or a rectangle")
    y_min: Edge = Field(default="free", description="of a rectangle")
    y_max: Edge = Field(default="free", description="of a rectangle")
    outer: Edge = Field(default="free", description="of a disc or a ring")
    inner: Edge = Field(default="free", description="of a ring")


AnyEdge = Annotated[Annotated[Edge, ONE] | Annotated[Edges, SEVERAL], BY_FORM]
_EDGE = "free, simply_supported, clamped or guided; or a table of those by side"
_Stations = Field(min_length=2, max_length=100)
Thickness = Annotated[
    Annotated[Size, ONE] | Annotated[tuple[tuple[Coordinate, Size], ...], _Stations, SEVERAL], BY_FORM
]
Stiffness = Annotated[
    Annotated[Rigidity, ONE] | Annotated[tuple[tuple[Coordinate, Rigidity], ...], _Stations, SEVERAL], BY_FORM
]


class _Body(Part):
    SIDES: ClassVar[tuple[str, ...]] = ()

    rigid: Flag = Field(default=False, description="true for a stamp that does not bend")
    rigidity: Stiffness | None = Field(default=None, description="bending stiffness: D, or EI for a beam with a width")
    E: Modulus | None = Field(default=None, description="Young's modulus")
    nu: Poisson | None = Field(default=None, description="Poisson's ratio, 0 to 0.5")
    thickness: Thickness | None = Field(default=None, description="depth of the section, or [[position, depth], ...]")
    theory: Literal["thin", "thick"] = Field(default="thin", description="thick adds shear strain and rotary inertia")
    shear_factor: Annotated[Positive, Field(le=10)] | None = Field(
        default=None, description="of a thick section; 5/6 by default"
    )
    mass_per_area: Mass | None = Field(default=None, description="for modes and impact")
    zones: tuple[Zone, ...] = Field(default=(), max_length=MOST_ZONES, description="parts with their own section")

    @model_validator(mode="after")
    def _one_stiffness(self) -> Self:
        material = self.E is not None or self.thickness is not None
        given = {"rigid = true": self.rigid, "rigidity": self.rigidity is not None, "E and thickness": material}
        ways = [way for way, used in given.items() if used]
        if not ways:
            raise ValueError("has no stiffness; give rigid = true, or rigidity, or E, nu and thickness")
        if len(ways) > 1:
            raise ValueError(f"gives its stiffness in more than one way ({'; '.join(ways)}); keep one of them")
        if material and (self.E is None or self.thickness is None):
            raise ValueError(f"lacks {'E' if self.E is None else 'thickness'}; give E, nu and thickness together")
        if self.theory == "thick" and not material:
            raise ValueError('theory = "thick" needs E, nu and thickness; give those in place of rigid or rigidity')
        if self.shear_factor and self.theory == "thin":
            raise ValueError('has a shear_factor, but is thin; remove it, or add theory = "thick"')
        if self.nu is None and (self.theory == "thick" or self._needs_nu()):
            raise ValueError("lacks nu; give the structure's Poisson's ratio")
        return self

    def _needs_nu(self) -> bool:
        return not self.rigid

    @model_validator(mode="after")
    def _fits(self) -> Self:
        edge = getattr(self, "edge", None)
        if isinstance(edge, Edges) and (strange := sorted(edge.model_fields_set - set(self.SIDES))):
            raise ValueError(f"edge.{strange[0]} is no side of this structure; choose from {', '.join(self.SIDES)}")
        for number, zone in enumerate(self.zones, 1):
            if self.rigid or self.taper:
                raise ValueError(f"has zones, but is {'rigid' if self.rigid else 'tapered'}; keep one of the two")
            if zone.thickness and self.E is None:
                raise ValueError(f"zones[{number}] has a thickness, but there is no E; give the zone a rigidity")
            if zone.rigidity and self.theory == "thick":
                raise ValueError(f"zones[{number}] has a rigidity, but thick theory needs its thickness; give that")
        if any(first >= second for (first, _), (second, _) in pairwise(self.taper)):
            raise ValueError("has a list of sections whose positions do not rise; sort them, and use zones for a step")
        return self

    @property
    def taper(self) -> tuple[tuple[float, float], ...]:
        """The pairs of a position and a thickness or rigidity, where that is given as a list."""
        return given if isinstance(given := self.thickness or self.rigidity, tuple) else ()

    @property
    def edges(self) -> dict[str, Edge]:
        """By side. One word on a ring is for its outer rim."""
        edge = getattr(self, "edge", "free")
        if isinstance(edge, Edges):
            return {side: getattr(edge, side) for side in self.SIDES}
        return {side: "free" if side == "inner" else cast(Edge, edge) for side in self.SIDES}

    @property
    def is_held(self) -> bool:
        return any(edge != "free" for edge in self.edges.values())

    @property
    def stiffness(self) -> float:
        """D per unit width, or EI of a beam with a width, outside any zones and at the top of any taper.

        It is infinite when rigid. Each solver derives its own.
        """
        given = self.thickness or self.rigidity or math.inf
        size = max(value for _, value in given) if isinstance(given, tuple) else given
        return self.E * size**3 / 12 * self._section_factor() if self.E else size

    def _section_factor(self) -> float:
        return 1 / (1 - (self.nu or 0.0) ** 2)

    @property
    def shape(self) -> Box | Annulus | Outline:
        raise NotImplementedError

    @property
    def bounds(self) -> Bounds:
        return self.shape.bounds

    @property
    def area(self) -> float:
        return self.shape.area

    @property
    def span(self) -> float:
        """The greatest extent in plan."""
        left, right, front, back = self.bounds
        return max(right - left, back - front)

    @property
    def centroid(self) -> tuple[float, float]:
        return self.shape.centroid.real, self.shape.centroid.imag

    def inset(self, x: Array, y: Array) -> Array:
        """Distance from the nearest edge: positive on the structure, negative off it."""
        return self.shape.inset(np.asarray(x + 1j * y))

    def surrounds(self, x: float, y: float) -> bool:
        """Whether a point lies strictly inside the convex hull of the base."""
        return bool(self.inset(np.array(x), np.array(y)) > 1e-9 * self.span)

    def covers(self, x: Array, y: Array) -> Array:
        """Whether points lie on the structure, its edge included, to the digits that people type."""
        return self.inset(x, y) >= -1e-9 * self.span


class Beam(_Body):
    """A beam along x. In plane strain it has no width."""

    SIDES = "x_min", "x_max"

    kind: Literal["beam"] = "beam"
    length: Size = Field(description="along x")
    width: Size | None = Field(default=None, description="along y; omitted in plane strain")
    axial_force: Force = Field(default=0.0, description="positive in compression; keeps its direction")
    edge: AnyEdge = Field(default="free", description=_EDGE)

    def _needs_nu(self) -> bool:
        return self.width is None and self.E is not None

    def _section_factor(self) -> float:
        return self.width or super()._section_factor()

    @property
    def shape(self) -> Box:
        half = (self.width or 0.0) / 2
        return Box(-self.length / 2, self.length / 2, -half, half)


class RectangularPlate(_Body):
    """A plate with sides along x and y."""

    SIDES = "x_min", "x_max", "y_min", "y_max"

    kind: Literal["rectangular_plate"] = "rectangular_plate"
    length: Size = Field(description="along x")
    width: Size = Field(description="along y")
    edge: AnyEdge = Field(default="free", description=_EDGE)

    @property
    def shape(self) -> Box:
        return Box(-self.length / 2, self.length / 2, -self.width / 2, self.width / 2)


class RoundPlate(_Body):
    """What discs and rings have in common."""

    radius: Size = Field(description="of the outer rim")
    edge: AnyEdge = Field(default="free", description=_EDGE)

    @property
    def hole(self) -> float:
        """The inner radius, which is zero for a disc."""
        return 0.0

    @property
    def shape(self) -> Annulus:
        return Annulus(0j, self.hole, self.radius)

    def surrounds(self, x: float, y: float) -> bool:
        return math.hypot(x, y) < self.radius - 1e-9 * self.span


class CircularPlate(RoundPlate):
    """A disc."""

    SIDES = ("outer",)

    kind: Literal["circular_plate"] = "circular_plate"


class AnnularPlate(RoundPlate):
    """A ring. One word for its edge is for the outer rim."""

    SIDES = "inner", "outer"

    kind: Literal["annular_plate"] = "annular_plate"
    inner_radius: Size = Field(description="of the hole")

    @model_validator(mode="after")
    def _has_material(self) -> Self:
        if self.inner_radius >= self.radius:
            raise ValueError(f"inner_radius = {self.inner_radius:g} must be below radius = {self.radius:g}")
        return self

    @property
    def hole(self) -> float:
        return self.inner_radius


class MeshedPlate(_Body):
    """A Kirchhoff plate of any outline, with free edges. Loads and probes use the mesh's coordinates."""

    kind: Literal["meshed_plate"] = "meshed_plate"
    mesh: str = Field(min_length=1, description="of the plate in plan: a path from the case file's folder")
    edge: Literal["free"] = Field(default="free", description="a meshed plate's edges are free")
    _outline: Outline | None = PrivateAttr(default=None)

    @model_validator(mode="after")
    def _read_mesh(self, info: ValidationInfo) -> Self:
        if self._outline is None:
            try:
                self._outline = outline_of(read(Path((info.context or {}).get("folder", "."), self.mesh)))
            except CaseError as failure:
                raise CaseError(f'mesh = "{self.mesh}": {failure}') from None
        return self

    @property
    def outline(self) -> Outline:
        assert self._outline
        return self._outline

    @property
    def shape(self) -> Outline:
        return self.outline

    def surrounds(self, x: float, y: float) -> bool:
        return bool(inset(self.outline.polygon.convex_hull, np.array(complex(x, y))) > 1e-9 * self.span)


Structure = Beam | CircularPlate | AnnularPlate | RectangularPlate | MeshedPlate

"""Beams and plates: their stiffness, supports and shape in plan. All but a meshed plate are centred on the origin."""

import math
from pathlib import Path
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, PrivateAttr, ValidationInfo, model_validator

from cases.geometry.meshes import read
from cases.geometry.outlines import Outline, inset, outline_of
from cases.geometry.shapes import Annulus, Bounds, Box
from cases.values import Array, CaseError, Dimension, Flag, Force, Modulus, Part, Poisson, Positive, Size

Edge = Literal["free", "clamped", "simply_supported"]


class _Body(Part):
    rigid: Flag = Field(default=False, description="true for a stamp that does not bend")
    rigidity: Annotated[Positive, Dimension(force=1, length=1)] | None = Field(
        default=None, description="bending stiffness: D, or EI for a beam with a width"
    )
    E: Modulus | None = Field(default=None, description="Young's modulus")
    nu: Poisson | None = Field(default=None, description="Poisson's ratio, 0 to 0.5")
    thickness: Size | None = Field(default=None, description="depth of the section")
    theory: Literal["thin", "thick"] = Field(default="thin", description="thick adds shear strain and rotary inertia")
    shear_factor: Annotated[Positive, Field(le=10)] | None = Field(
        default=None, description="of a thick section; 5/6 by default"
    )
    mass_per_area: Annotated[Positive, Dimension(force=1, length=-3, time=2)] | None = Field(
        default=None, description="for modes and impact"
    )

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

    @property
    def stiffness(self) -> float:
        """D per unit width, or EI of a beam with a width; infinite when rigid. Each solver derives its own."""
        if self.E is not None and self.thickness is not None:
            return self.E * self.thickness**3 / 12 * self._section_factor()
        return self.rigidity or math.inf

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

    kind: Literal["beam"] = "beam"
    length: Size = Field(description="along x")
    width: Size | None = Field(default=None, description="along y; omitted in plane strain")
    axial_force: Force = Field(default=0.0, description="positive in compression; keeps its direction")
    edge: Edge = Field(default="free", description="both ends: free, clamped or simply_supported")

    def _needs_nu(self) -> bool:
        return self.width is None and self.E is not None

    def _section_factor(self) -> float:
        return self.width or super()._section_factor()

    @property
    def shape(self) -> Box:
        half = (self.width or 0.0) / 2
        return Box(-self.length / 2, self.length / 2, -half, half)


class RectangularPlate(_Body):
    """A Kirchhoff plate with free edges."""

    kind: Literal["rectangular_plate"] = "rectangular_plate"
    length: Size = Field(description="along x")
    width: Size = Field(description="along y")
    edge: Literal["free"] = Field(default="free", description="a rectangle's edges are free")

    @property
    def shape(self) -> Box:
        return Box(-self.length / 2, self.length / 2, -self.width / 2, self.width / 2)


class RoundPlate(_Body):
    """What discs and rings have in common."""

    radius: Size = Field(description="of the outer rim")
    edge: Edge = Field(default="free", description="the outer rim: free, clamped or simply_supported")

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
    """A Kirchhoff disc."""

    kind: Literal["circular_plate"] = "circular_plate"


class AnnularPlate(RoundPlate):
    """A Kirchhoff ring whose inner rim is free."""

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

"""What is asked of a case, and the options of each solver."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, PrivateAttr, ValidationInfo, model_validator

from cases.geometry.meshes import Mesh, read
from cases.geometry.sections import as_section
from cases.values import CaseError, Count, Dimension, NonNegative, Part, Positive


class Static(Part):
    """Equilibrium under the loads."""

    kind: Literal["static"] = "static"
    contact: Literal["bilateral", "tensionless"] = Field(
        default="bilateral", description="bilateral contact carries tension; tensionless lets the base lift off"
    )


class Modes(Part):
    """Natural frequencies and mode shapes, on a ground with no mass."""

    kind: Literal["modes"] = "modes"


class Buckling(Part):
    """A beam's critical axial forces."""

    kind: Literal["buckling"] = "buckling"


class Impact(Part):
    """A body lands on the centre of a circular plate at time 0, and stays on it."""

    kind: Literal["impact"] = "impact"
    mass: Annotated[Positive, Dimension(force=1, length=-1, time=2)] = Field(description="of the body")
    velocity: Annotated[NonNegative, Dimension(length=1, time=-1)] = Field(
        default=0.0, description="downward, as it lands"
    )
    gravity: Annotated[NonNegative, Dimension(length=1, time=-2)] = Field(description="acceleration of free fall")


Analysis = Static | Modes | Buckling | Impact


class SemiAnalyticOptions(Part):
    """Choices that reproduce the sources. Left alone, the solver takes what converges fastest to the exact model."""

    method: Literal["ritz", "zhemochkin", "collocation"] = Field(
        default="ritz", description="ritz, zhemochkin (round plates) or collocation (beams on the half-plane)"
    )
    basis: Literal["piecewise", "powers", "trigonometric", "modes"] = Field(
        default="piecewise", description="trial functions: piecewise, powers, trigonometric or modes"
    )
    terms: Annotated[Count, Field(le=1000)] | None = Field(default=None, description="a fixed number of terms")
    kernel: Literal["exact", "image"] = Field(default="exact", description="the quarter-space's: exact or image")
    cross_shape: Literal["series", "axis", "averaged"] = Field(
        default="series", description="pressure across a beam: series, or fixed and matched on the axis or averaged"
    )


class FemOptions(Part):
    """Choices for the finite-element side. Left alone, it refines until it has the accuracy asked for."""

    degree: Annotated[Count, Field(ge=2, le=12)] | None = Field(
        default=None, description="a fixed polynomial degree, with the mesh that goes with it"
    )
    mesh: str | None = Field(
        default=None, min_length=1, description="your own section of the ground: a path from the case file's folder"
    )
    _section: Mesh | None = PrivateAttr(default=None)

    @model_validator(mode="after")
    def _read_mesh(self, info: ValidationInfo) -> Self:
        if self.mesh and self._section is None:
            try:
                self._section = as_section(read(Path((info.context or {}).get("folder", "."), self.mesh)))
            except CaseError as failure:
                raise CaseError(f'mesh = "{self.mesh}": {failure}') from None
        return self

    @property
    def section(self) -> Mesh | None:
        """The mesh as arrays, in x and depth."""
        return self._section

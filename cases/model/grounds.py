"""The grounds. Depth z runs downward from the surface."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from cases.model.zones import MOST_ZONES, GroundZone
from cases.values import Dimension, Flag, Modulus, NonNegative, Part, Poisson, Positive, Real, Size

Base = Literal["bonded", "smooth"]
MOST_LAYERS = 100


class Winkler(Part):
    """A bed of independent springs."""

    kind: Literal["winkler"] = "winkler"
    modulus: Annotated[Positive, Dimension(force=1, length=-3)] = Field(description="pressure per settlement")
    zones: tuple[GroundZone, ...] = Field(default=(), max_length=MOST_ZONES, description="parts with their own modulus")


class Pasternak(Part):
    """Springs that a shear layer ties together."""

    kind: Literal["pasternak"] = "pasternak"
    modulus: Annotated[Positive, Dimension(force=1, length=-3)] = Field(description="pressure per settlement")
    shear: Annotated[NonNegative, Dimension(force=1, length=-1)] = Field(description="force per length, per slope")
    beyond: Flag = Field(default=True, description="false if the shear layer ends with the base")
    zones: tuple[GroundZone, ...] = Field(default=(), max_length=MOST_ZONES, description="parts with their own modulus")


class _Elastic(Part):
    E: Modulus = Field(description="Young's modulus")
    nu: Poisson = Field(description="Poisson's ratio, 0 to 0.5")


class Stratum(_Elastic):
    """One layer of a layered ground."""

    thickness: Size | None = Field(default=None, description="omit in the last layer for a half-space")


class Layered(Part):
    """Layers bonded to each other, on a half-space or a rigid bed."""

    kind: Literal["layered"] = "layered"
    layers: tuple[Stratum, ...] = Field(min_length=1, max_length=MOST_LAYERS, description="from the top")
    base: Base | None = Field(default=None, description="contact with the rigid bed: bonded or smooth")

    @model_validator(mode="after")
    def _well_founded(self) -> Self:
        for number, layer in enumerate(self.layers[:-1], 1):
            if layer.thickness is None:
                raise ValueError(f"layer {number} lacks a thickness; only the last layer may omit it")
        if self.layers[-1].thickness is None and self.base:
            raise ValueError("has a base, but its last layer is a half-space; remove base or give it a thickness")
        if self.layers[-1].thickness is not None and not self.base:
            raise ValueError('lacks base; add base = "bonded" or "smooth", or omit the last layer\'s thickness')
        return self

    @property
    def interfaces(self) -> list[float]:
        """The depth of the bottom of each layer that has one."""
        sizes = [layer.thickness for layer in self.layers if layer.thickness is not None]
        return [math.fsum(sizes[: i + 1]) for i in range(len(sizes))]

    @property
    def profile(self) -> "Layered":
        """The ground as a list of layers, which every horizontally uniform ground can give."""
        return self


class HalfSpace(_Elastic):
    """A homogeneous half-space; the half-plane in plane strain."""

    kind: Literal["half_space"] = "half_space"

    @property
    def profile(self) -> Layered:
        return Layered(layers=(Stratum(E=self.E, nu=self.nu),))


class Layer(_Elastic):
    """One layer on a rigid bed."""

    kind: Literal["layer"] = "layer"
    thickness: Size = Field(description="down to the rigid bed")
    base: Base = Field(description="contact with the rigid bed: bonded or smooth")

    @property
    def profile(self) -> Layered:
        return Layered(layers=(Stratum(E=self.E, nu=self.nu, thickness=self.thickness),), base=self.base)


class Wedge(_Elastic):
    """A plane-strain wedge with free faces, one of which is the level surface."""

    kind: Literal["wedge"] = "wedge"
    angle: Annotated[Real, Field(ge=30, le=180)] = Field(description="the whole opening, 30 to 180 degrees")
    edge_distance: Size = Field(description="the apex lies at x = -edge_distance")


class QuarterSpace(_Elastic):
    """A half-space cut by a free vertical face."""

    kind: Literal["quarter_space"] = "quarter_space"
    edge_distance: Size = Field(description="the edge lies at x = -edge_distance")


class Potential(Part):
    """The medium of Badalakha (2009), whose mean pressure is harmonic. Its law is not Hooke's."""

    kind: Literal["potential"] = "potential"
    thickness: Size = Field(description="down to the rigid bed")
    half_width: Size | None = Field(default=None, description="omit for an endless layer")
    sliding_share: Annotated[Real, Field(ge=0, le=1)] = Field(description="1: sliding base; 0: fixed; or a blend")
    shear_compliance: Annotated[NonNegative, Dimension(force=-1, length=4)] = Field(
        description="displacement per gradient of mean pressure"
    )
    volume_compliance: Annotated[NonNegative, Dimension(force=-1, length=2)] = Field(
        description="vertical strain per mean pressure"
    )


Stratified = HalfSpace | Layer | Layered
Springs = Winkler | Pasternak
Ground = Springs | Stratified | Wedge | QuarterSpace | Potential

"""A case as it is stated: structure, ground, loads, and what is asked of them."""

import math
from typing import Annotated, Any, Literal

from pydantic import Discriminator, Field, field_validator

from cases.geometry.meshes import Mesh
from cases.geometry.shapes import Bounds
from cases.model.analyses import Analysis, FemOptions, SemiAnalyticOptions, Static
from cases.model.grounds import Ground, HalfSpace, Layer, Layered, Pasternak, Potential, QuarterSpace, Springs, Wedge
from cases.model.loads import Load, LocalLoad
from cases.model.probes import Probe
from cases.model.structures import MeshedPlate, Structure
from cases.model.supports import MOST_SUPPORTS, Support
from cases.model.units import Units
from cases.model.zones import GroundZone
from cases.values import Flag, Part, Real

Method = Literal["semi_analytic", "fem"]

FORMAT = 1
DEFAULT_TOLERANCE = 1e-3
TIGHTEST_TOLERANCE = 1e-12
MOST_LOADS, MOST_PROBES = 1000, 10_000


class Statement(Part):
    """The keys of a case. Each part is valid by itself, but they may not go together."""

    format: Literal[1] = Field(default=1, description="the version of the case format")
    title: str = Field(default="Untitled case", max_length=500, description="shown in tables and reports")
    plane_strain: Flag = Field(default=False, description="a cross-section: forces are per unit width")
    accuracy: Annotated[Real, Field(ge=TIGHTEST_TOLERANCE, lt=1)] = Field(
        default=DEFAULT_TOLERANCE, description="the relative accuracy asked for, unless a command overrides it"
    )
    units: Units | None = None
    structure: Annotated[Structure, Discriminator("kind")] | None = None
    ground: Annotated[Ground, Discriminator("kind")] | None = None
    analysis: Annotated[Analysis, Discriminator("kind")] = Field(default_factory=Static)
    loads: tuple[Annotated[Load, Discriminator("kind")], ...] = Field(default=(), max_length=MOST_LOADS)
    supports: tuple[Support, ...] = Field(default=(), max_length=MOST_SUPPORTS)
    probes: tuple[Probe, ...] = Field(default=(), max_length=MOST_PROBES)
    semi_analytic: SemiAnalyticOptions = Field(default_factory=SemiAnalyticOptions)
    fem: FemOptions = Field(default_factory=FemOptions)

    @field_validator("analysis", mode="before")
    @classmethod
    def _static_by_default(cls, given: Any) -> Any:
        return {"kind": "static", **given} if isinstance(given, dict) else given

    @property
    def local_loads(self) -> list[LocalLoad]:
        """The loads that have a place of their own."""
        return [load for load in self.loads if isinstance(load, LocalLoad)]

    @property
    def actions(self) -> list[LocalLoad]:
        """Those loads, and the supports as loads of no particular size."""
        return [*self.local_loads, *(support.footprint(self.plane_strain) for support in self.supports)]

    @property
    def ground_zones(self) -> tuple[GroundZone, ...]:
        return self.ground.zones if isinstance(self.ground, Springs) else ()

    @property
    def bounds(self) -> Bounds:
        """The extent in plan of the structure, or else of the loads."""
        if self.structure:
            return self.structure.bounds
        lefts, rights, fronts, backs = zip(*(load.bounds for load in self.local_loads))
        return min(lefts), max(rights), min(fronts), max(backs)

    @property
    def span(self) -> float:
        """The length that sets the problem's scale. A lone concentrated load borrows it from the ground or probes."""
        left, right, front, back = self.bounds
        if extent := max(right - left, back - front):
            return extent
        if math.isfinite(self.depth):
            return self.depth
        return max((math.hypot(p.x - left, p.y - front, p.z) for p in self.probes), default=0.0) or 1.0

    @property
    def depth(self) -> float:
        """The depth of the rigid base, or infinity."""
        if isinstance(self.ground, Layer | Potential):
            return self.ground.thickness
        if isinstance(self.ground, Layered) and self.ground.base:
            return self.ground.interfaces[-1]
        return math.inf

    @property
    def ground_extent(self) -> tuple[float, float]:
        """The least and greatest x at which there is ground."""
        if isinstance(self.ground, Wedge | QuarterSpace):
            return -self.ground.edge_distance, math.inf
        if isinstance(self.ground, Potential) and self.ground.half_width:
            return -self.ground.half_width, self.ground.half_width
        return -math.inf, math.inf

    @property
    def has_surface(self) -> bool:
        """Whether the ground moves beside a structure."""
        if isinstance(self.ground, Pasternak):
            return self.ground.beyond and self.ground.shear > 0
        return not isinstance(self.ground, Springs | None)

    @property
    def tensionless(self) -> bool:
        """Whether the base may lift off the ground."""
        return isinstance(self.analysis, Static) and self.analysis.contact == "tensionless"

    @property
    def floating(self) -> bool:
        """Whether only differences of settlement exist, as in plane strain on ground with no rigid base."""
        return self.plane_strain and isinstance(self.ground, HalfSpace | Layered | Wedge) and self.depth == math.inf


def meshes_of(case: Statement) -> dict[str, Mesh]:
    """The meshes that a case was read with, by the table that names each."""
    outline = case.structure.outline.mesh if isinstance(case.structure, MeshedPlate) else None
    return {key: mesh for key, mesh in (("structure", outline), ("fem", case.fem.section)) if mesh}

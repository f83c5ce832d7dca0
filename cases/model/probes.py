"""The quantities that can be asked for, and probes, which name one at a place."""

from typing import Annotated, Literal, get_args

from pydantic import Field, Strict

from cases.values import Coordinate, Count, Dimension, NonNegative, Pair, Part, Real

Quantity = Literal[
    "settlement",
    "slope_x",
    "slope_y",
    "rotation_x",
    "rotation_y",
    "pressure",
    "line_reaction",
    "edge_intensity",
    "moment_x",
    "moment_y",
    "moment_xy",
    "moment_radial",
    "moment_hoop",
    "shear_x",
    "shear_y",
    "stress_x",
    "stress_z",
    "stress_xz",
    "mean_pressure",
    "shear_displacement_x",
    "shear_displacement_z",
    "volume_settlement",
    "frequency",
    "peak_settlement",
    "dynamic_factor",
    "modal_weight",
    "critical_force",
    "contact_fraction",
    "support_force",
]
QUANTITIES: tuple[str, ...] = get_args(Quantity)


HIGHEST_MODE = 100


class Probe(Part):
    """One value to report. It may carry an outside value, which no solver is ever handed."""

    name: str = Field(min_length=1, max_length=200, description="unique within the case")
    quantity: Quantity = Field(description="what to report")
    x: Coordinate = Field(default=0.0, description="position along x")
    y: Coordinate = Field(default=0.0, description="position along y")
    z: Annotated[NonNegative, Dimension(length=1)] = Field(default=0.0, description="depth below the surface")
    relative_to: Pair | None = Field(default=None, description="subtract the surface's settlement at this [x, y]")
    time: Annotated[NonNegative, Dimension(time=1)] | None = Field(default=None, description="since the impact")
    mode: Annotated[Count, Field(le=HIGHEST_MODE)] | None = Field(default=None, description="counted from 1")
    harmonic: Annotated[int, Strict(), Field(ge=0, le=HIGHEST_MODE)] = Field(
        default=0, description="nodal diameters of a round plate's mode"
    )
    expected: Real | None = Field(default=None, description="an outside value, shown beside both solvers")
    tolerance: NonNegative | None = Field(default=None, description="how far the outside value can be trusted")
    source: str | None = Field(default=None, description="where the outside value comes from")

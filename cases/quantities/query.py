"""The groups of quantities, and a question about one of them at points."""

from dataclasses import dataclass

import numpy as np

from cases.model.probes import HIGHEST_MODE as HIGHEST_MODE
from cases.model.probes import QUANTITIES, Probe
from cases.values import Array

MOMENTS = frozenset(q for q in QUANTITIES if q.startswith("moment_"))
SHEARS = frozenset({"shear_x", "shear_y"})
SLOPES = frozenset({"slope_x", "slope_y"})
ROTATIONS = frozenset({"rotation_x", "rotation_y"})
STRESSES = frozenset({"stress_x", "stress_z", "stress_xz"})
REACTIONS = frozenset({"pressure", "line_reaction", "edge_intensity"})
POTENTIAL_FIELDS = frozenset({"mean_pressure", "shear_displacement_x", "shear_displacement_z", "volume_settlement"})
BY_MODE = frozenset({"frequency", "modal_weight", "critical_force"})
SCALARS = BY_MODE | {"peak_settlement", "dynamic_factor", "contact_fraction"}
"""Quantities of the whole case, which have no position."""
ON_STRUCTURE = MOMENTS | SHEARS | REACTIONS | ROTATIONS | {"support_force"}
IN_GROUND = frozenset(QUANTITIES) - SCALARS - ON_STRUCTURE
DERIVED = MOMENTS | SHEARS | REACTIONS | STRESSES | {"contact_fraction"}
"""Quantities that are allowed ten times the tolerance."""


@dataclass(frozen=True)
class Query:
    """A quantity at points, which are flat arrays of one length. With a `mode`, settlement is that mode's shape."""

    quantity: str
    x: Array
    y: Array
    z: Array
    relative_to: tuple[float, float] | None = None
    time: float | None = None
    mode: int | None = None
    harmonic: int = 0

    def at(self, chosen: Array | slice) -> "Query":
        """The same question at some of the points."""
        x, y, z = self.x[chosen], self.y[chosen], self.z[chosen]
        return Query(self.quantity, x, y, z, self.relative_to, self.time, self.mode, self.harmonic)


@dataclass(frozen=True)
class Resultant:
    """A downward force and its first moments about the origin: the integrals of q, q x and q y."""

    force: float
    moment_x: float
    moment_y: float


def query_of(probe: Probe) -> Query:
    x, y, z = np.array([[probe.x], [probe.y], [probe.z]])
    mode = probe.mode or (1 if probe.quantity in BY_MODE else None)
    return Query(probe.quantity, x, y, z, probe.relative_to, probe.time, mode, probe.harmonic)

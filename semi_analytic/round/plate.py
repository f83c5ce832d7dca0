"""A round plate and its loads, with lengths in units of the outer radius. Forces keep their units."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cases.case import Case
from cases.checks.resultants import is_axisymmetric, total_load
from cases.model.grounds import Stratified, Winkler
from cases.model.loads import Couple, Disc, Line, Load, Patch, Point, Ring, Uniform
from cases.model.structures import Edge, RoundPlate
from cases.quantities.query import Resultant
from semi_analytic.ground.influence import PointInfluence
from semi_analytic.ground.layers import compliance


@dataclass(frozen=True)
class Plate:
    """`softness` is radius^2 / D, which turns the bending of a plate of unit size and rigidity into settlement.

    Loads that stand on a held rim bend nothing, and are kept only as their resultant, `on_supports`.
    """

    radius: float
    hole: float
    nu: float
    edge: Edge
    softness: float
    mass_per_area: float
    ground: Winkler | Stratified | None
    loads: tuple[Load, ...]
    on_supports: Resultant
    axisymmetric: bool

    @staticmethod
    def of(case: Case) -> "Plate":
        structure, ground = case.structure, case.ground
        assert isinstance(structure, RoundPlate) and (ground is None or isinstance(ground, Winkler | Stratified))
        a, hole = structure.radius, structure.hole / structure.radius
        direct = tuple(load for load in case.loads if _on_support(load, structure))
        loads = tuple(_scaled(load, a, hole) for load in case.loads if load not in direct) or (Uniform(pressure=0.0),)
        bending = case.model_copy(update={"loads": loads})
        on_supports = total_load(case.model_copy(update={"loads": direct}))
        softness, mass = a**2 / structure.stiffness, structure.mass_per_area or 0.0
        return Plate(
            a,
            hole,
            structure.nu or 0.0,
            structure.edge,
            softness,
            mass,
            ground,
            loads,
            on_supports,
            is_axisymmetric(bending),
        )

    @cached_property
    def influence(self) -> PointInfluence | None:
        """The Green's function of an elastic ground, in the case's own units."""
        return PointInfluence(self.ground.profile) if isinstance(self.ground, Stratified) else None

    @cached_property
    def wave_number(self) -> float:
        """Where bending and ground are equally stiff: one over the length on which a load spreads."""
        if self.ground is None or not self.softness:
            return 0.0
        if isinstance(self.ground, Winkler):
            return math.sqrt(self.radius * math.sqrt(self.ground.modulus * self.softness))
        k = np.geomspace(0.1, 1e4, 101)
        soft = k**3 * compliance(self.ground.profile, k / self.radius) < self.softness * self.radius
        return float(k[soft].max(initial=0.0))

    @cached_property
    def reach(self) -> tuple[float, float]:
        """The least and greatest radius of the loads that have harmonics."""
        radii = [r for load in self.loads if not isinstance(load, Uniform | Ring) for r in load.radii]
        return min(radii), max(radii)

    def floats(self, harmonic: int) -> bool:
        """Whether the plate can move as a rigid body in this harmonic, as r^harmonic."""
        return self.edge == "free" and harmonic < 2


def _on_support(load: Load, structure: RoundPlate) -> bool:
    if isinstance(load, Point | Ring):
        held = structure.edge != "free"
    else:
        held = isinstance(load, Couple) and structure.edge == "clamped"
    return held and not isinstance(load, Uniform) and load.radii[0] > structure.radius * (1 - 1e-9)


def _scaled(load: Load, a: float, hole: float) -> Load:
    changes: dict[str, object]
    match load:
        case Uniform():
            changes = {"pressure": load.pressure * a**2}
        case Point():
            changes = {"x": load.x / a, "y": load.y / a}
        case Couple():
            changes = {"x": load.x / a, "y": load.y / a, "moment": load.moment / a}
        case Disc():
            changes = {"x": load.x / a, "y": load.y / a, "radius": load.radius / a, "pressure": load.pressure * a**2}
        case Ring():
            changes = {"radius": min(max(load.radius / a, hole), 1.0), "intensity": load.intensity * a}
        case Patch():
            left, right, front, back = (side / a for side in load.bounds)
            changes = {"x": (left, right), "y": (front, back), "pressure": load.pressure * a**2}
        case Line():
            start, end = ((x / a, y / a) for x, y in (load.start, load.end))
            changes = {"start": start, "end": end, "intensity": tuple(q * a for q in load.intensities)}
    return load.model_copy(update=changes)

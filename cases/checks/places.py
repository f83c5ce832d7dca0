"""Whether loads and probes lie where they have a meaning."""

import math

import numpy as np

from cases.checks.resultants import is_symmetric
from cases.geometry.shapes import Annulus, Box, Circle, Segment, Shape, Spot
from cases.model.analyses import Impact, Modes
from cases.model.grounds import Potential, QuarterSpace, Stratified, Wedge
from cases.model.loads import Couple, Curvature, Load, LocalLoad, Patch
from cases.model.probes import Probe
from cases.model.statement import Statement
from cases.model.structures import Beam, MeshedPlate, RoundPlate
from cases.quantities import query as q
from cases.quantities.offered import offered


def load_fault(case: Statement, load: Load, twisted: bool) -> str | None:
    structure = case.structure
    if not isinstance(load, LocalLoad):
        unbent = isinstance(load, Curvature) and structure and structure.rigid
        return "a rigid structure does not curl; remove this load, or let the structure bend" if unbent else None
    left, right, front, back = load.bounds
    if case.plane_strain:
        if front or back or (isinstance(load, Couple) and load.components[1]):
            return "a cross-section has no y direction; remove y and direction"
    elif isinstance(load, Patch) and load.y is None and not isinstance(structure, Beam):
        return "lacks y; add y = [from, to]"
    if structure is None:
        low, high = case.ground_extent
        inside = low < left and right < high if isinstance(load.shape, Spot) else low <= left and right <= high
        if isinstance(case.ground, Wedge | QuarterSpace):
            inside = low < left
        return None if inside else f"must lie within the ground, between x = {low:g} and {high:g}; move it"
    slack = 1e-9 * structure.span
    if isinstance(structure, MeshedPlate):
        if not structure.outline.holds(load.shape, 10 * slack):
            extent = "x = {:.10g} to {:.10g}, y = {:.10g} to {:.10g}".format(*structure.bounds)
            return f"lies off the plate or over a hole; move it, in the coordinates of the mesh, which has {extent}"
    elif isinstance(structure, RoundPlate):
        nearest, farthest = _reach(load.shape)
        if farthest > structure.radius + slack:
            return f"reaches r = {farthest:.10g}, off the plate of radius {structure.radius:g}; move it inward"
        if nearest < structure.hole - slack:
            return f"reaches r = {nearest:.10g}, in the hole of radius {structure.hole:g}; move it outward"
    elif not structure.covers(np.array([left, right]), np.array([front, back])).all():
        a, b = structure.bounds[1::2]
        extent = f"x = {-a:g} to {a:g}" + (f", y = {-b:g} to {b:g}" if b else "")
        partly = structure.covers(np.array((left + right) / 2), np.array((front + back) / 2))
        return f"lies {'partly ' * bool(partly)}off the structure, which covers {extent}; move it"
    if twisted and not is_symmetric(case.model_copy(update={"loads": (load,)}), "y"):
        return "would twist the beam; put it on the axis y = 0, or use a rectangular_plate"
    return None


def _reach(shape: Shape) -> tuple[float, float]:
    """The least and the greatest distance of a shape from the origin."""
    origin = np.array(0j)
    match shape:
        case Box():
            nearest = complex(min(max(0.0, shape.left), shape.right), min(max(0.0, shape.front), shape.back))
            return abs(nearest), max(abs(side.start) for side in shape.sides)
        case Annulus():
            return max(-float(shape.inset(origin)), 0.0), abs(shape.centre) + shape.outer
        case Circle():
            return float(shape.distance(origin)), abs(shape.centre) + shape.radius
        case Segment():
            return float(shape.distance(origin)), max(abs(shape.start), abs(shape.end))
    return abs(shape.place), abs(shape.place)


def probe_fault(case: Statement, probe: Probe) -> str | None:
    name, structure = probe.quantity, case.structure
    if name not in offered(case):
        return f"this case has no {name}; choose from {', '.join(sorted(offered(case)))}"
    impact = isinstance(case.analysis, Impact)
    if (probe.time is not None) != (impact and name == "settlement"):
        return "lacks time; add it" if probe.time is None else "time is for the settlement in an impact; remove it"
    if probe.mode and name not in q.BY_MODE:
        return f"{name} has no mode; remove it"
    if probe.harmonic and not (isinstance(case.analysis, Modes) and isinstance(structure, RoundPlate)):
        return "harmonic is for the modes of a round plate; remove it"
    if probe.relative_to and name != "settlement":
        return "relative_to is for settlement; remove it"
    if name in q.SCALARS:
        return None
    if probe.z and not (isinstance(case.ground, Stratified | Potential) and name not in q.ON_STRUCTURE and not impact):
        return f"{name} has no value at depth in this case; remove z"
    if probe.z > case.depth * (1 + 1e-12):
        return f"z = {probe.z:g} is below the rigid base at {case.depth:g}; move it up"
    low, high = case.ground_extent
    grounded = case.ground is not None and not impact
    for x, y in [(probe.x, probe.y), *([probe.relative_to] if probe.relative_to else [])]:
        if case.plane_strain and y:
            return "a cross-section has no y; remove it"
        if not low <= x <= high:
            return f"x = {x:g} is beyond the ground, which lies between {low:g} and {high:g}; move it"
        if math.hypot(x, y, probe.z) > 1e4 * case.span + max(map(abs, case.bounds)):
            return "lies more than 10,000 spans away; check its units"
        if structure and (name in q.ON_STRUCTURE or not grounded) and not structure.covers(np.array(x), np.array(y)):
            return f"({x:.10g}, {y:.10g}) is off the structure, where there is no {name}; move it"
    if name == "support_force" and all(
        math.hypot(s.x - probe.x, s.y - probe.y) > 1e-6 * case.span for s in case.supports
    ):
        return f"there is no support at ({probe.x:.10g}, {probe.y:.10g}); give the probe a support's x and y"
    if name == "edge_intensity" and structure:
        inset = float(structure.inset(np.array(probe.x), np.array(probe.y)))
        if inset > 1e-5 * structure.span:
            return f"lies {inset:g} inside the structure; move it to the edge"
    return None

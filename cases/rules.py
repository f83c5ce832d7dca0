"""The checks that span several parts of a case. Each failure names the key at fault and the mend."""

import math

import numpy as np

from cases import probes as q
from cases import sections
from cases.analyses import Buckling, Impact, Modes, Static
from cases.case import Case
from cases.geometry import is_symmetric, load_size, total_load
from cases.grounds import HalfSpace, Potential, QuarterSpace, Stratified, Wedge, Winkler
from cases.loads import Couple, Disc, Line, Load, LocalLoad, Patch, Point, Ring, Uniform
from cases.probes import Probe
from cases.proportions import LOST, too_small
from cases.structures import Beam, CircularPlate, MeshedPlate, RoundPlate
from cases.values import CaseError


def check(case: Case) -> None:
    _check_combination(case)
    _check_analysis(case)
    twisted = isinstance(case.structure, Beam) and not is_symmetric(case, "y")
    for number, load in enumerate(case.loads, 1):
        if fault := _load_fault(case, load, twisted):
            raise CaseError(f"loads[{number}] ({load.kind}): {fault}")
    if size := too_small(case, LOST, "ground."):
        raise CaseError(f"{size}, and is lost in round-off; check its unit, or leave that layer out")
    if case.tensionless:
        _check_lift_off(case)
    _check_options(case)
    names: set[str] = set()
    for number, probe in enumerate(case.probes, 1):
        fault = "another probe has this name; rename one" if probe.name in names else _probe_fault(case, probe)
        if fault:
            raise CaseError(f"probes[{number}] ({probe.name}): {fault}")
        names.add(probe.name)
    if case.fem.section and (fault := sections.fault(case)):
        raise CaseError(f'fem: mesh = "{case.fem.mesh}": {fault}')


def offered(case: Case) -> frozenset[str]:
    """The quantities that a case can report."""
    if isinstance(case.analysis, Modes):
        return frozenset({"frequency"})
    if isinstance(case.analysis, Buckling):
        return frozenset({"critical_force"})
    if isinstance(case.analysis, Impact):
        return frozenset({"settlement", "frequency", "modal_weight", "peak_settlement", "dynamic_factor"})
    if isinstance(case.ground, Potential):
        return q.POTENTIAL_FIELDS | q.STRESSES
    names = {"settlement", "slope_x"} | (set() if case.plane_strain else {"slope_y"})
    if isinstance(case.ground, Stratified):
        names |= q.STRESSES
    if case.structure:
        names |= {"moment_x", "shear_x"}
        if not isinstance(case.structure, Beam):
            names |= {"moment_y", "moment_xy", "shear_y"}
        if isinstance(case.structure, RoundPlate):
            names |= {"moment_radial", "moment_hoop"}
        if case.ground:
            names |= {"pressure", "contact_fraction"}
            names |= set() if isinstance(case.structure, MeshedPlate) else {"edge_intensity"}
            names |= {"line_reaction"} if isinstance(case.structure, Beam) else set()
    return frozenset(names)


def _require(holds: object, message: str) -> None:
    if not holds:
        raise CaseError(message)


def _check_combination(case: Case) -> None:
    structure, ground = case.structure, case.ground
    _require(structure or ground, "the case has neither [structure] nor [ground]; add at least one")
    if isinstance(ground, Wedge | Potential):
        _require(case.plane_strain, f'ground.kind: "{ground.kind}" is a cross-section; add plane_strain = true')
    if isinstance(ground, QuarterSpace):
        _require(not case.plane_strain, 'ground.kind: in plane strain use kind = "wedge" with angle = 90')
    if structure is None:
        _require(not isinstance(ground, Winkler), "ground.kind: Winkler springs need a [structure] to carry; add one")
        return
    _require(
        not isinstance(ground, Potential),
        "structure: the potential ground carries no structure; remove [structure] or choose an elastic ground",
    )
    if not isinstance(structure, Beam):
        _require(not case.plane_strain, "plane_strain: only a beam is a cross-section; remove plane_strain")
    elif case.plane_strain:
        _require(structure.width is None, "structure.width: a plane-strain beam has no width; remove it")
    else:
        _require(structure.width, "structure.width: is missing; give it, or add plane_strain = true at the top")
    if structure.edge != "free":
        _require(not structure.rigid, "structure.edge: a rigid structure cannot be held; free it or let it bend")
        _require(
            not case.floating,
            "structure.edge: held ends in plane strain need a ground with a rigid base; free the ends or add a base",
        )
    reach, limit = -structure.bounds[0], -case.ground_extent[0]
    if isinstance(ground, Wedge):
        _require(limit > reach, f"ground.edge_distance: the beam reaches the apex; make it more than {reach:g}")
    if isinstance(ground, QuarterSpace):
        _require(
            not isinstance(structure, RoundPlate | MeshedPlate),
            "ground.kind: no solver offers this plate on the quarter-space; use a rectangular_plate or a beam",
        )
        _require(limit >= reach, f"ground.edge_distance: the structure overhangs the edge; make it at least {reach:g}")


def _check_analysis(case: Case) -> None:
    structure, analysis = case.structure, case.analysis
    if isinstance(analysis, Static):
        _require(case.loads, "loads: a static case needs a load; add a [[loads]] table")
    if structure is None:
        _require(isinstance(analysis, Static), f'analysis.kind: "{analysis.kind}" needs a [structure]; add one')
        return
    if isinstance(structure, MeshedPlate):
        _require(
            isinstance(analysis, Static), "analysis.kind: a meshed_plate is offered for static cases only; remove it"
        )
    if isinstance(analysis, Modes):
        _require(case.ground or not structure.rigid, "ground: a rigid structure with no ground has no modes; add one")
        _require(not case.floating, "analysis.kind: modes in plane strain need a ground with a rigid base; add a base")
    else:
        _require(
            case.ground or structure.edge != "free",
            "ground: a free structure has nothing to rest on; add [ground], or hold structure.edge",
        )
    if isinstance(analysis, Modes | Impact):
        _require(structure.mass_per_area, f"structure.mass_per_area: is missing; {analysis.kind} analysis needs it")
        _require(not case.loads, f"loads: {analysis.kind} analysis takes no loads; remove them")
    if isinstance(analysis, Buckling):
        _require(isinstance(structure, Beam), "analysis.kind: no solver offers the buckling of a plate; use a beam")
    if isinstance(analysis, Impact):
        _require(
            isinstance(structure, CircularPlate) and not structure.rigid,
            "analysis.kind: impact is offered for a flexible circular_plate only; use one",
        )
        _require(analysis.velocity or analysis.gravity, "analysis: nothing moves the body; give velocity or gravity")


def _load_fault(case: Case, load: Load, twisted: bool) -> str | None:
    structure = case.structure
    if isinstance(load, Uniform):
        return None if structure else "there is no structure for it to cover; use a patch or a disc"
    left, right, front, back = load.bounds
    if case.plane_strain:
        if isinstance(load, Disc | Ring | Line):
            return "has no meaning in plane strain; use a point (a line load across the section) or a patch"
        if front or back or (isinstance(load, Couple) and load.components[1]):
            return "a cross-section has no y direction; remove y and direction"
    elif isinstance(load, Patch) and load.y is None and not isinstance(structure, Beam):
        return "lacks y; add y = [from, to]"
    if structure is None:
        low, high = case.ground_extent
        concentrated = isinstance(load, Point | Couple)
        inside = low < left and right < high if concentrated else low <= left and right <= high
        if isinstance(case.ground, Wedge | QuarterSpace):
            inside = low < left
        return None if inside else f"must lie within the ground, between x = {low:g} and {high:g}; move it"
    slack = 1e-9 * structure.span
    if isinstance(structure, MeshedPlate):
        if not _within(structure, load, 10 * slack):
            extent = "x = {:.10g} to {:.10g}, y = {:.10g} to {:.10g}".format(*structure.bounds)
            return f"lies off the plate or over a hole; move it, in the coordinates of the mesh, which has {extent}"
    elif isinstance(structure, RoundPlate):
        if load.radii[-1] > structure.radius + slack:
            return f"reaches r = {load.radii[-1]:.10g}, off the plate of radius {structure.radius:g}; move it inward"
        if load.radii[0] < structure.hole - slack:
            return f"reaches r = {load.radii[0]:.10g}, in the hole of radius {structure.hole:g}; move it outward"
    elif not structure.covers(np.array([left, right]), np.array([front, back])).all():
        a, b = structure.bounds[1::2]
        extent = f"x = {-a:g} to {a:g}" + (f", y = {-b:g} to {b:g}" if b else "")
        return f"lies off the structure, which covers {extent}; move it"
    if twisted:
        alone = case.model_copy(update={"loads": (load,)})
        if not is_symmetric(alone, "y"):
            return "would twist the beam; put it on the axis y = 0, or use a rectangular_plate"
    return None


def _within(plate: MeshedPlate, load: LocalLoad, slack: float) -> bool:
    """Whether all of a load lies on a plate that may have notches and holes."""
    outline, (left, right, front, back) = plate.outline, load.bounds
    points, room = [np.array([complex(left + right, front + back) / 2])], 0.0
    paths: list[tuple[complex, complex]] = []
    if isinstance(load, Disc):
        room = load.radius
    elif isinstance(load, Ring):
        points = [load.radius * np.exp(2j * math.pi * np.arange(1440) / 1440)]
    elif isinstance(load, Line):
        paths = [(complex(*load.start), complex(*load.end))]
    elif isinstance(load, Patch):
        paths, x, y = load.sides, outline.sides[0].real, outline.sides[0].imag
        if (np.min([x - left, right - x, y - front, back - y], axis=0) > slack).any():
            return False
    for start, end in paths:
        t = np.unique(np.clip(np.append(outline.crossings(start, end), [0, 1]), 0, 1))
        points.append(start + (end - start) * np.append(t, (t[1:] + t[:-1]) / 2))
    return bool(outline.inset(np.concatenate(points)).min() >= room - slack)


def _check_lift_off(case: Case) -> None:
    structure, options, key = case.structure, case.semi_analytic, 'analysis.contact: "tensionless"'
    _require(structure and case.ground, f"{key} needs both a [structure] and a [ground]; add it or remove contact")
    assert structure
    _require(
        not (isinstance(structure, Beam) and structure.axial_force),
        f"{key} is offered by no solver together with an axial_force; remove one of them",
    )
    _require(
        options.method != "collocation"
        and (options.basis, options.terms, options.cross_shape) == ("piecewise", None, "series"),
        f"{key} is not served by collocation, basis, terms or cross_shape; remove them from [semi_analytic]",
    )
    if structure.edge == "free":
        total, mend = total_load(case), "add the structure's weight as a uniform load, or let the contact be bilateral"
        _require(
            total.force > 1e-12 * load_size(case),
            f"loads: there is no equilibrium without tension, since the net force, {total.force:g}, is not downward;"
            f" {mend}",
        )
        x, y = total.moment_x / total.force, total.moment_y / total.force
        _require(
            structure.surrounds(x, y),
            f"loads: there is no equilibrium without tension, since the resultant at ({x:g}, {y:g}) is not inside the"
            f" base; {mend}",
        )


def _check_options(case: Case) -> None:
    options, structure = case.semi_analytic, case.structure
    static, beam = isinstance(case.analysis, Static), isinstance(structure, Beam)
    free = structure is not None and structure.edge == "free"
    if options.method == "zhemochkin":
        _require(
            isinstance(structure, RoundPlate | MeshedPlate) and static and case.ground,
            'semi_analytic.method: "zhemochkin" serves static round and meshed plates on a ground; use "ritz"',
        )
    if options.method == "collocation":
        _require(
            beam and static and case.plane_strain and isinstance(case.ground, HalfSpace),
            'semi_analytic.method: "collocation" serves static beams on the half-plane; use "ritz"',
        )
    if options.basis != "piecewise":
        fits = beam or (options.basis == "modes" and isinstance(structure, RoundPlate))
        _require(
            fits and options.method == "ritz" and (free or not beam) and not isinstance(case.analysis, Impact),
            f'semi_analytic.basis: "{options.basis}" does not serve this case; it is for the Ritz method on free beams'
            ' (and "modes" on round plates); remove it',
        )
    _require(not options.terms or structure, "semi_analytic.terms: the bare ground has no series; remove it")
    _require(
        options.kernel == "exact" or isinstance(case.ground, QuarterSpace),
        'semi_analytic.kernel: "image" is a kernel of the quarter-space; remove it',
    )
    _require(
        options.cross_shape == "series"
        or (beam and not case.plane_strain and isinstance(case.ground, Stratified | QuarterSpace)),
        "semi_analytic.cross_shape: is for a beam with a width on elastic ground; remove it",
    )


def _probe_fault(case: Case, probe: Probe) -> str | None:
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
    if name == "edge_intensity" and structure:
        inset = float(structure.inset(np.array(probe.x), np.array(probe.y)))
        if inset > 1e-5 * structure.span:
            return f"lies {inset:g} inside the structure; move it to the edge"
    return None

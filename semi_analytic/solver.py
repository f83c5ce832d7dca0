"""From a case to a `Problem`, a plan and an analysis. No other module of this side but `loads` reads a case."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any, assert_never, cast

import cases
from cases.geometry.outlines import Outline
from cases.geometry.shapes import Annulus
from cases.model.analyses import Analysis
from cases.model.structures import Structure
from cases.quantities.query import query_of
from cases.results.approximation import Approximation
from cases.results.refinement import Progress, checked_tolerance, refine
from semi_analytic.accuracy import rule
from semi_analytic.core.body import Body, Hold
from semi_analytic.core.ground import Ground, Springs
from semi_analytic.core.problem import Options, Problem
from semi_analytic.core.strains import Density
from semi_analytic.core.system import Plan
from semi_analytic.grounds.layers import Stratum
from semi_analytic.grounds.membrane import Membrane
from semi_analytic.grounds.potential import Potential
from semi_analytic.grounds.quarter_space import QuarterSpace
from semi_analytic.grounds.strata import Strata
from semi_analytic.grounds.wedge import Wedge
from semi_analytic.loads import measure_of, support_of
from semi_analytic.structures.thick import Thick
from semi_analytic.structures.thin import Thin

_SIDES = {"x_min": (0, -1), "x_max": (0, 1), "y_min": (1, -1), "y_max": (1, 1), "inner": (0, -1), "outer": (0, 1)}
_HOLDS: dict[str, tuple[Hold, ...]] = {
    "guided": ("rotation",),
    "simply_supported": ("settlement",),
    "clamped": ("settlement", "rotation"),
}


def solve(
    case: cases.Case, tolerance: float | None = None, *, fields: bool = True, progress: Progress | None = None
) -> cases.Solution:
    """Solve a case with as many terms as the accuracy needs.

    Args:
        tolerance: the relative accuracy asked for; by default the case's `accuracy`.
        fields: whether whole fields must reach it too, or only the probes.
        progress: called with a short line after each level of refinement.

    Raises:
        CaseError: where the case has no answer, such as a beam past its critical force.
    """
    tolerance, case = checked_tolerance(case, tolerance), case.for_solver("semi_analytic")
    problem, terms = problem_of(case), case.semi_analytic.terms
    pinned = (lambda: next(approximations(problem, case.analysis, terms))) if terms else None
    levels = approximations(problem, case.analysis)
    return refine(
        case, "semi_analytic", tolerance, levels, rule(problem), fields=fields, progress=progress, pinned=pinned
    )


def problem_of(case: cases.Case) -> Problem:
    body, given = _body_of(case, case.structure) if case.structure else None, case.semi_analytic
    return Problem(
        body,
        _ground_of(case),
        tuple(measure_of(load, body) for load in case.loads if not isinstance(load, cases.Curvature)),
        tuple(support_of(support, case.plane_strain) for support in case.supports),
        tuple(query_of(probe) for probe in case.probes),
        case.plane_strain,
        case.bounds,
        case.span,
        static=isinstance(case.analysis, cases.Static),
        lifts=case.tensionless,
        options=Options(given.method, given.basis, given.cross_shape, given.terms),
    )


def approximations(problem: Problem, analysis: Analysis, fixed: int | None = None) -> Iterator[Approximation]:
    """Ever finer ones, or the one with `fixed` terms. Lazy, so that imports and set-up count toward the time."""
    if problem.structure is None:
        from semi_analytic.plans import bare, potential

        yield from (potential if isinstance(problem.ground, Potential) else bare).approximations(problem)
        return
    from semi_analytic.analyses import impact, lift_off, modes, statics

    if problem.body.thrust > 0:
        unloaded = replace(problem, structure=replace(problem.body, thrust=0.0), loads=(), options=Options())
        modes.refuse_buckled(plan_of(unloaded), problem.body.thrust * problem.body.breadth)
    plan = plan_of(problem, fixed)
    match analysis:
        case cases.Static():
            states = lift_off.states(plan) if problem.lifts else map(plan.rest, plan.levels())
            yield from (statics.Equilibrium(problem, state) for state in states)
        case cases.Modes():
            yield from (modes.Spectrum(plan, terms, problem.body.inertias()) for terms in plan.levels())
        case cases.Buckling():
            yield from (modes.critical_forces(plan, terms) for terms in plan.levels())
        case cases.Impact():
            yield from impact.approximations(plan, impact.Blow(analysis.mass, analysis.velocity, analysis.gravity))
        case _:
            assert_never(analysis)


def plan_of(problem: Problem, fixed: int | None = None) -> Plan:
    """The error of a round plate's fixed terms is measured by its best series."""
    body, options = problem.body, problem.options
    modal = options.basis == "modes" and options.terms == fixed and problem.static and not body.rigid
    plan: type[Plan]
    if isinstance(body.shape, Outline):
        from semi_analytic.plans.polygon import Polygon as plan
    elif isinstance(body.shape, Annulus) and modal:
        from semi_analytic.published.modal import Modal as plan
    elif isinstance(body.shape, Annulus):
        from semi_analytic.plans.polar import Polar as plan
    elif not body.beam:
        from semi_analytic.plans.tensor.rectangle import Rectangle as plan
    elif options.method == "collocation" and not problem.lifts:
        from semi_analytic.published.collocation import Collocation as plan
    elif options.basis != "piecewise" and not body.rigid:
        from semi_analytic.published.bases import InSourceBasis as plan
    else:
        from semi_analytic.plans.tensor.beam import Beam as plan
    return plan(problem, fixed)


def _body_of(case: cases.Case, structure: Structure) -> Body:
    nu, beam = structure.nu or 0.0, structure if isinstance(structure, cases.Beam) else None
    breadth, E = beam.width if beam and beam.width else None, structure.E
    plate_modulus = E and (E if breadth else E / (1 - nu * nu))

    def varying(power: int, factor: Callable[[cases.Zone | Structure], float]) -> Density:
        """That factor times a power of the section's size."""
        if structure.taper:
            stations, sizes = zip(*structure.taper)
            return Density(factor(structure), {}, stations, sizes, power, "outer" in structure.edges)
        parts = [(part.thickness or part.rigidity or 1.0, part) for part in (structure, *structure.zones)]
        usual, *own = (factor(part) * cast(float, size) ** (1 if part.rigidity else power) for size, part in parts)
        return _in_regions(usual, dict(zip(structure.zones, own)), structure)

    def mass_of(part: cases.Zone | Structure) -> float:
        return part.mass_per_area or structure.mass_per_area or 0.0

    rigidity = varying(
        3 if E else 1, lambda part: 1 / (breadth or 1.0) if part.rigidity else (plate_modulus or 12) / 12
    )
    mass = _in_regions(mass_of(structure), {zone: mass_of(zone) for zone in structure.zones}, structure)
    thrust = beam.axial_force / (breadth or 1.0) if beam and not isinstance(case.analysis, cases.Buckling) else 0.0
    holds = {_SIDES[side]: _HOLDS[edge] for side, edge in structure.edges.items() if edge != "free"}
    curl = sum(load.curvature for load in case.loads if isinstance(load, cases.Curvature))
    common = structure.shape, bool(beam), holds, structure.rigid, rigidity, nu, mass, thrust, curl
    if structure.theory == "thin":
        return Thin(*common)
    assert E
    shearing = varying(1, lambda _: E / (2 * (1 + nu)) * (structure.shear_factor or 5 / 6))
    return Thick(*common, shearing, varying(2, lambda part: mass_of(part) / 12))


def _in_regions(usual: float, zones: Mapping[Any, float], structure: Structure | None) -> Density:
    """A zone that is like the rest is left out."""
    differing = [(zone, value) for zone, value in zones.items() if structure and value != usual]
    return Density(
        usual, {piece: value for zone, value in differing for piece in zone.pieces(structure and structure.shape)}
    )


def _ground_of(case: cases.Case) -> Ground | None:
    zones = {zone: zone.modulus for zone in case.ground_zones}
    match given := case.ground:
        case cases.Winkler():
            return Springs(_in_regions(given.modulus, zones, case.structure))
        case cases.Pasternak():
            modulus = _in_regions(given.modulus, zones, case.structure)
            return Membrane(modulus, given.shear, bool(given.beyond and given.shear))
        case cases.Layered():
            return Strata(tuple(Stratum(each.E, each.nu, each.thickness) for each in given.layers), given.base)
        case cases.Layer():
            return Strata((Stratum(given.E, given.nu, given.thickness),), given.base)
        case cases.HalfSpace():
            return Strata((Stratum(given.E, given.nu),))
        case cases.QuarterSpace():
            return QuarterSpace(given.E, given.nu, given.edge_distance, case.semi_analytic.kernel == "image")
        case cases.Wedge():
            return Wedge(given.E, given.nu, given.edge_distance, given.angle)
        case cases.Potential():
            compliances = given.shear_compliance, given.volume_compliance
            return Potential(given.thickness, given.half_width or math.inf, given.sliding_share, *compliances)
        case None:
            return None
        case _:
            assert_never(given)

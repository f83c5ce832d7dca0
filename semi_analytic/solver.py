"""From a case to a `Problem`, a plan and an analysis. No other module of this side but `loads` reads a case."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import assert_never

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
from semi_analytic.loads import measure_of
from semi_analytic.structures.thick import Thick
from semi_analytic.structures.thin import Thin

_HOLDS: dict[str, tuple[Hold, ...]] = {
    "free": (),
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
        tuple(measure_of(load, body) for load in case.loads),
        (),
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
    breadth = beam.width if beam and beam.width else None
    if structure.E is None or structure.thickness is None:
        rigidity = structure.rigidity / (breadth or 1.0) if structure.rigidity else 1.0
    else:
        rigidity = structure.E * structure.thickness**3 / (12 if breadth else 12 * (1 - nu * nu))
    sides = [(0, -1), (0, 1)] if beam else [(0, 1)]
    thrust = beam.axial_force / (breadth or 1.0) if beam and not isinstance(case.analysis, cases.Buckling) else 0.0
    holds = {side: _HOLDS[structure.edge] for side in sides if _HOLDS[structure.edge]}
    mass = Density(structure.mass_per_area or 0.0)
    common = structure.shape, bool(beam), holds, structure.rigid, Density(rigidity), nu, mass, thrust, 0.0
    if structure.theory == "thin":
        return Thin(*common)
    assert structure.E and structure.thickness
    shearing = structure.E / (2 * (1 + nu)) * structure.thickness * (structure.shear_factor or 5 / 6)
    return Thick(*common, Density(shearing), Density(mass.usual * structure.thickness**2 / 12))


def _ground_of(case: cases.Case) -> Ground | None:
    match given := case.ground:
        case cases.Winkler():
            return Springs(Density(given.modulus))
        case cases.Pasternak():
            return Membrane(Density(given.modulus), given.shear, bool(given.beyond and given.shear))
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

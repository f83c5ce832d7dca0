"""States a case in this side's terms, and chooses its plan and its analysis. Only here are a case's kinds known."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import assert_never

import cases
from cases import Case, CaseError, Solution
from cases.geometry.meshes import Mesh
from cases.geometry.outlines import Outline
from cases.geometry.shapes import Annulus
from cases.model.structures import Structure
from cases.model.zones import Region
from cases.quantities.query import SCALARS, query_of
from cases.quantities.singularities import clearance
from cases.results.approximation import Approximation
from cases.results.refinement import Progress, checked_tolerance, refine
from fem import accuracy, loads
from fem.core.body import Body, Held
from fem.core.energy import Modulus
from fem.core.ground import Ground, Springs
from fem.core.problem import Impact, Problem
from fem.core.system import Plan
from fem.grounds.potential import Potential
from fem.grounds.quarter import Quarter
from fem.grounds.strata import Strata, Stratum
from fem.grounds.wedge import Wedge
from fem.structures.thick import Thick
from fem.structures.thin import Thin

_HELD = {
    "free": Held(),
    "simply_supported": Held(settling=True),
    "guided": Held(turning=True),
    "clamped": Held(True, True),
}


def solve(
    case: Case, tolerance: float | None = None, *, fields: bool = True, progress: Progress | None = None
) -> Solution:
    """Solve a case by finite elements, with the ground meshed as a solid.

    Args:
        tolerance: the relative accuracy asked for; by default the case's `accuracy`.
        fields: whether whole fields must reach it too, and not only the probes.
        progress: called with a short line after each level of refinement.

    Raises:
        CaseError: if the case has no answer, as with an axial force past the critical one.
    """
    tolerance, case = checked_tolerance(case, tolerance), case.for_solver("fem")
    problem = stated(case)
    _refuse_buckled(case, problem)
    model = model_of(problem)
    pinned: Callable[[], Approximation] | None = None
    if case.fem.section:
        pinned = partial(on_own_mesh, problem, case.fem.section, case.fem.degree == 2)
    elif case.fem.degree:
        pinned = partial(accuracy.attempt, model, case.fem.degree)
    levels, rule = accuracy.levels(model), accuracy.rule(problem)
    return refine(case, "fem", tolerance, levels, rule, fields=fields, progress=progress, pinned=pinned)


def stated(case: Case) -> Problem:
    probes, analysis = tuple(map(query_of, case.probes)), case.analysis
    distances = (float(clearance(case, probe)[0]) for probe in probes[:200] if probe.quantity not in SCALARS)
    return Problem(
        body=_body(case, case.structure) if case.structure else None,
        ground=_ground(case),
        loads=tuple(loads.measures(case)),
        supports=tuple(loads.supports(case)),
        probes=probes,
        plane=case.plane_strain,
        bounds=case.bounds,
        span=case.span,
        clearance=min((distance for distance in distances if distance > 1e-6 * case.span), default=math.inf),
        analysis=analysis.kind,
        lifts=case.tensionless,
        impact=Impact(analysis.mass, analysis.velocity, analysis.gravity) if analysis.kind == "impact" else None,
        pinned=case.fem.degree,
    )


def _body(case: Case, structure: Structure) -> Body:
    beam, nu = structure if isinstance(structure, cases.Beam) else None, structure.nu or 0.0
    width, edges = (beam and beam.width) or 1.0, {side: _HELD[edge] for side, edge in structure.edges.items()}
    along, across = ([edges.get(side, Held()) for side in pair] for pair in (("x_min", "x_max"), ("y_min", "y_max")))
    if "outer" in edges:
        along = [edges.get("inner", Held()), edges["outer"]]
    # A beam with a width is free to swell sideways.
    bending = (structure.E or math.nan) / 12 / (1.0 if beam and beam.width else 1 - nu**2)
    own = [
        zone.rigidity / width if zone.rigidity else bending * (zone.thickness or 0.0) ** 3 for zone in structure.zones
    ]
    masses = [zone.mass_per_area or structure.mass_per_area or 0.0 for zone in structure.zones]
    rigidity = _section(structure, *((bending, 3) if structure.E else (1 / width, 1)), own)
    thin = Thin(
        shape=structure.shape,
        is_beam=beam is not None,
        edges=((along[0], along[1]), (across[0], across[1])),
        rigid=structure.rigid,
        rigidity=Modulus(1.0) if structure.rigid else rigidity,
        nu=structure.nu,
        mass=_zoned(structure.mass_per_area or 0.0, structure.zones, masses, structure),
        compression=beam.axial_force / width if beam and case.analysis.kind != "buckling" else 0.0,
        curvature=loads.curvature(case),
    )
    if structure.theory == "thin":
        return thin
    shear, depths = (
        (structure.shear_factor or 5 / 6) * (structure.E or 0.0) / (2 + 2 * nu),
        [zone.thickness or 0.0 for zone in structure.zones],
    )
    return Thick(
        **vars(thin),
        shear_stiffness=_section(structure, shear, 1, [shear * depth for depth in depths]),
        rotary_inertia=_section(
            structure, thin.mass.value / 12, 2, [mass * depth**2 / 12 for mass, depth in zip(masses, depths)]
        ),
    )


def _section(structure: Structure, factor: float, power: int, in_zones: Sequence[float]) -> Modulus:
    """A multiple of a power of the thickness, or of the rigidity where that is what was given."""
    if isinstance(size := structure.thickness or structure.rigidity or 1.0, tuple):
        return Modulus(factor, (), size, power, isinstance(structure.shape, Annulus))
    return _zoned(factor * size**power, structure.zones, in_zones, structure)


def _zoned(value: float, zones: Sequence[Region], in_zones: Sequence[float], structure: Structure | None) -> Modulus:
    base = structure.shape if structure else None
    return Modulus(
        value, tuple((piece, own) for zone, own in zip(zones, in_zones) for piece in zone.pieces(base) if own != value)
    )


def _ground(case: Case) -> Ground | None:
    moduli = [zone.modulus for zone in case.ground_zones]
    match ground := case.ground:
        case None:
            return None
        case cases.Winkler():
            return Springs(_zoned(ground.modulus, ground.zones, moduli, case.structure))
        case cases.Pasternak():
            modulus = _zoned(ground.modulus, ground.zones, moduli, case.structure)
            return Springs(modulus, ground.shear, ground.beyond and ground.shear > 0)
        case cases.HalfSpace():
            return Strata((Stratum(ground.E, ground.nu, math.inf),))
        case cases.Layer():
            return Strata((Stratum(ground.E, ground.nu, ground.thickness),), ground.base == "smooth")
        case cases.Layered():
            layers = tuple(Stratum(layer.E, layer.nu, layer.thickness or math.inf) for layer in ground.layers)
            return Strata(layers, ground.base == "smooth")
        case cases.Wedge():
            return Wedge(ground.E, ground.nu, ground.edge_distance, math.radians(ground.angle))
        case cases.QuarterSpace():
            return Quarter(ground.E, ground.nu, ground.edge_distance)
        case cases.Potential():
            return Potential(**ground.model_dump(exclude={"kind"}))
        case _:
            assert_never(ground)


def model_of(problem: Problem) -> Callable[[int], Approximation]:
    """The model at each level. Only the modules that it needs are imported."""
    if isinstance(problem.ground, Potential):
        from fem.plans.potential import MeanPressure

        return partial(MeanPressure, problem, problem.ground)
    if problem.body is None:
        from fem.plans.bare import BareGround

        return partial(BareGround, problem)
    from fem.analyses import impact, lift_off, modes, statics

    analyses: dict[str, Callable[[Problem, Plan], Callable[[int], Approximation]]] = {
        "static": lift_off.LiftOff if problem.lifts else partial(partial, statics.bilateral),
        "modes": partial(partial, modes.Vibration),
        "buckling": partial(partial, modes.Buckling),
        "impact": partial(partial, impact.Collision),
    }
    return analyses[problem.analysis](problem, _plan(problem.body))


def on_own_mesh(problem: Problem, mesh: Mesh, second_order: bool) -> Approximation:
    from fem.analyses.statics import Equilibrium
    from fem.plans.own_mesh.footing import Bare, Trace, under_structure
    from fem.plans.own_mesh.solid import Solid

    trace = Trace(Solid(problem, mesh, second_order))
    if problem.body is None:
        return Bare(problem, trace)
    return Equilibrium(problem, under_structure(problem, trace), described=trace.details)


def _plan(body: Body) -> Plan:
    if isinstance(body.shape, Annulus):
        from fem.plans.polar import Polar

        return Polar()
    if isinstance(body.shape, Outline):
        from fem.plans.polygon import Polygon

        return Polygon()
    from fem.plans.tensor import Tensor

    return Tensor()


def _refuse_buckled(case: Case, problem: Problem) -> None:
    if not (problem.body and problem.body.compression > 0):
        return
    assert isinstance(case.structure, cases.Beam)
    force, critical, probe = case.structure.axial_force, 0.0, cases.Probe(name="lowest", quantity="critical_force")
    changes = {"analysis": cases.Buckling(), "loads": (), "probes": (probe,), "fem": cases.FemOptions()}
    buckling = case.model_copy(update=changes)
    for tolerance in () if stated(buckling).free_motions() else (1e-2, 1e-5):
        found = solve(buckling, tolerance).probes[probe.name]
        assert found.value is not None and found.error is not None
        if force < (critical := found.value) - found.error:
            return
    raise CaseError(
        f"structure.axial_force: {force:g} is at or past the critical force, {critical:.6g},"
        " so the beam buckles; lower it, or stiffen the beam"
    )

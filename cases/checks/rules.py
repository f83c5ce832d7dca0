"""The checks that span several parts of a case. Each failure names the key at fault and the mend."""

from cases.checks import sections
from cases.checks.combinations import check_combination
from cases.checks.holding import check_holding, lifts_away
from cases.checks.options import check_options
from cases.checks.places import load_fault, probe_fault
from cases.checks.proportions import LOST, too_small
from cases.checks.resultants import is_symmetric, load_size, total_load
from cases.checks.zones import check_zones
from cases.model.analyses import Impact, Modes, Static
from cases.model.grounds import QuarterSpace, Wedge
from cases.model.statement import Statement
from cases.model.structures import Beam, Structure
from cases.values import CaseError, require


def check(case: Statement) -> None:
    require(case.structure or case.ground, "the case has neither [structure] nor [ground]; add at least one")
    check_combination(case)
    if isinstance(case.analysis, Static):
        require(case.loads, "loads: a static case needs a load; add a [[loads]] table")
    if case.structure is None:
        require(
            case.has_surface, "ground: bears loads of its own only through its shear; give it one, with beyond = true"
        )
    else:
        _check_placing(case, case.structure)
        check_zones(case, case.structure)
        check_holding(case, case.structure)
        _check_analysis(case, case.structure)
    twisted = isinstance(case.structure, Beam) and not is_symmetric(case, "y")
    for number, load in enumerate(case.loads, 1):
        if fault := load_fault(case, load, twisted):
            raise CaseError(f"loads[{number}] ({load.kind}): {fault}")
    if size := too_small(case, LOST, "ground."):
        raise CaseError(f"{size}, and is lost in round-off; check its unit, or leave that layer out")
    if case.tensionless:
        _check_lift_off(case)
    check_options(case)
    names: set[str] = set()
    for number, probe in enumerate(case.probes, 1):
        fault = "another probe has this name; rename one" if probe.name in names else probe_fault(case, probe)
        if fault:
            raise CaseError(f"probes[{number}] ({probe.name}): {fault}")
        names.add(probe.name)
    if case.fem.section and (fault := sections.fault(case)):
        raise CaseError(f'fem: mesh = "{case.fem.mesh}": {fault}')


def _check_placing(case: Statement, structure: Structure) -> None:
    if isinstance(structure, Beam) and case.plane_strain:
        require(structure.width is None, "structure.width: a plane-strain beam has no width; remove it")
    elif isinstance(structure, Beam):
        require(structure.width, "structure.width: is missing; give it, or add plane_strain = true at the top")
    reach, limit = -structure.bounds[0], -case.ground_extent[0]
    if isinstance(case.ground, Wedge):
        require(limit > reach, f"ground.edge_distance: the beam reaches the apex; make it more than {reach:g}")
    if isinstance(case.ground, QuarterSpace):
        require(limit >= reach, f"ground.edge_distance: the structure overhangs the edge; make it at least {reach:g}")


def _check_analysis(case: Statement, structure: Structure) -> None:
    analysis = case.analysis
    if isinstance(analysis, Modes):
        require(not case.floating, "analysis.kind: modes in plane strain need a ground with a rigid base; add a base")
    if isinstance(analysis, Modes | Impact):
        require(structure.mass_per_area, f"structure.mass_per_area: is missing; {analysis.kind} analysis needs it")
        require(not case.loads, f"loads: {analysis.kind} analysis takes no loads; remove them")
    if isinstance(analysis, Impact):
        require(analysis.velocity or analysis.gravity, "analysis: nothing moves the body; give velocity or gravity")


def _check_lift_off(case: Statement) -> None:
    structure, options, key = case.structure, case.semi_analytic, 'analysis.contact: "tensionless"'
    assert structure
    require(
        not (isinstance(structure, Beam) and structure.axial_force),
        f"{key} is offered by no solver together with an axial_force; remove one of them",
    )
    require(
        options.method != "collocation"
        and (options.basis, options.terms, options.cross_shape) == ("piecewise", None, "series"),
        f"{key} is not served by collocation, basis, terms or cross_shape; remove them from [semi_analytic]",
    )
    if structure.is_held or case.supports or any(not zone.modulus for zone in case.ground_zones):
        require(
            not lifts_away(case, structure),
            "loads: there is no equilibrium without tension, since they turn or lift the structure clear of the ground;"
            " add weight where the ground bears, shrink any void, or let the contact be bilateral",
        )
    else:
        total, mend = total_load(case), "add the structure's weight as a uniform load, or let the contact be bilateral"
        require(
            total.force > 1e-12 * load_size(case),
            f"loads: there is no equilibrium without tension, since the net force, {total.force:g}, is not downward;"
            f" {mend}",
        )
        x, y = total.moment_x / total.force, total.moment_y / total.force
        require(
            structure.surrounds(x, y),
            f"loads: there is no equilibrium without tension, since the resultant at ({x:g}, {y:g}) is not inside the"
            f" base; {mend}",
        )

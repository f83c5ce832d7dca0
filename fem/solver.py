"""Chooses the finite-element model of a case, and refines it."""

from collections.abc import Callable
from functools import partial

from numpy.linalg import LinAlgError

from cases import Beam, Buckling, Case, CaseError, MeshedPlate, Potential, Probe, Solution, Static
from cases.model.structures import RoundPlate
from cases.results.approximation import Approximation, TooLargeError
from cases.results.refinement import Progress, checked_tolerance, refine
from fem import accuracy
from fem.contact import NoContactError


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
    _refuse_buckled(case)
    model = partial(_attempt, _model(case))
    pinned: Callable[[], Approximation] | None = None
    if case.fem.section:
        from fem import section

        pinned = partial(section.model, case)
    elif case.fem.degree:
        pinned = partial(model, case.fem.degree)
    levels = map(model, accuracy.DEGREES)
    return refine(case, "fem", tolerance, levels, accuracy.rule(case), fields=fields, progress=progress, pinned=pinned)


def _attempt(model: Callable[[int], Approximation], degree: int) -> Approximation:
    """A level whose equations cannot be solved ends the refinement, like one that is too large."""
    try:
        return model(degree)
    except (LinAlgError, NoContactError) as failure:
        raise TooLargeError(f"could not be solved ({failure})") from failure


def _model(case: Case) -> Callable[[int], Approximation]:
    """The model at each degree. Only the modules that it needs are imported."""
    if isinstance(case.ground, Potential):
        from fem.ground import potential

        return partial(potential.model, case)
    if case.structure is None:
        from fem.ground.bare import BareGround

        return partial(BareGround, case)
    if isinstance(case.structure, RoundPlate):
        from fem import round

        return round.LiftOff(case) if case.tensionless else partial(round.model, case)
    if isinstance(case.structure, MeshedPlate):
        from fem import outline

        return outline.Levels(case)
    if not isinstance(case.analysis, Static):
        from fem.rectangular.eigen import Eigenmodes

        return partial(Eigenmodes, case)
    if case.ground and case.tensionless:
        from fem.rectangular.liftoff import LiftOff

        return LiftOff(case)
    from fem.rectangular import response

    return partial(response.model, case)


def _refuse_buckled(case: Case) -> None:
    beam = case.structure
    if not isinstance(beam, Beam) or beam.axial_force <= 0 or isinstance(case.analysis, Buckling):
        return
    critical = 0.0
    if case.ground or beam.edge != "free":
        probe = Probe(name="lowest", quantity="critical_force")
        buckling = Case(
            plane_strain=case.plane_strain, structure=beam, ground=case.ground, analysis=Buckling(), probes=(probe,)
        )
        for tolerance in (1e-2, 1e-5):
            found = solve(buckling, tolerance).probes[probe.name]
            assert found.value is not None and found.error is not None
            critical = found.value
            if beam.axial_force < critical - found.error:
                return
    raise CaseError(
        f"structure.axial_force: {beam.axial_force:g} is at or past the critical force, {critical:.6g},"
        " so the beam buckles; lower it, or stiffen the beam"
    )

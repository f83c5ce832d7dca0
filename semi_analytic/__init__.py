"""The semi-analytic side: Ritz series, orthogonal polynomials, Zhemochkin's cells and closed forms."""

from collections.abc import Iterator
from functools import partial
from importlib import import_module

from cases import Case, Potential, Solution
from cases.results.approximation import Approximation
from cases.results.refinement import Progress, checked_tolerance, refine
from semi_analytic.accuracy import rule

__all__ = ["solve"]

_FAMILIES = {
    "beam": "beam",
    "circular_plate": "round",
    "annular_plate": "round",
    "rectangular_plate": "rectangle",
    "meshed_plate": "outline",
}


def solve(
    case: Case, tolerance: float | None = None, *, fields: bool = True, progress: Progress | None = None
) -> Solution:
    """Solve a case with as many terms as the accuracy needs.

    Args:
        tolerance: the relative accuracy asked for; by default the case's `accuracy`.
        fields: whether whole fields must reach it too, or only the probes.
        progress: called with a short line after each level of refinement.

    Raises:
        CaseError: where the case has no answer, such as a beam past its critical force.
    """
    tolerance, case = checked_tolerance(case, tolerance), case.for_solver("semi_analytic")
    bare = "ground.potential" if isinstance(case.ground, Potential) else "ground.bare"
    family = import_module(f"semi_analytic.{_FAMILIES[case.structure.kind] if case.structure else bare}")

    def levels() -> Iterator[Approximation]:
        """Lazy, so that the set-up counts toward the solution's time."""
        yield from family.approximations(case)

    pinned = partial(family.pinned, case) if case.semi_analytic.terms else None
    return refine(
        case, "semi_analytic", tolerance, levels(), rule(case), fields=fields, progress=progress, pinned=pinned
    )

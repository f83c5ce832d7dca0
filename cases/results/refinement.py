"""Asks a solver for finer levels until its own error estimate is within the allowance."""

import time
from collections.abc import Callable, Iterable

import numpy as np

from cases.case import Case
from cases.checks.proportions import HARD, too_small
from cases.model.statement import TIGHTEST_TOLERANCE, Method
from cases.quantities.query import query_of
from cases.quantities.singularities import reasons
from cases.results.approximation import Approximation, ErrorRule, TooLargeError
from cases.results.cautions import cautions
from cases.results.solution import Level, Solution, Step
from cases.values import Array, CaseError

Progress = Callable[[str], None]


def checked_tolerance(case: Case, tolerance: float | None) -> float:
    if not isinstance(case, Case):
        raise TypeError(f"expected a ritzfem.Case, not {type(case)}; read a file with ritzfem.load(path)")
    if tolerance is not None and not TIGHTEST_TOLERANCE / 2 <= tolerance < 1:
        raise CaseError(
            f"tolerance: {tolerance:g} is out of range; give a value from {TIGHTEST_TOLERANCE:g} to below 1"
        )
    return tolerance or case.accuracy


def refine(
    case: Case,
    method: Method,
    tolerance: float,
    approximations: Iterable[Approximation],
    rule: ErrorRule,
    *,
    fields: bool,
    progress: Progress | None = None,
    pinned: Callable[[], Approximation] | None = None,
) -> Solution:
    """Go through the levels until the probes, and the whole fields if asked, are accurate enough.

    With `pinned`, that approximation gives the values, and the refined levels only measure its error.
    """
    start = time.perf_counter()
    levels: list[Level] = []
    history: list[Step] = []
    notes: list[str] = []
    solution: Solution | None = None
    try:
        for approximation in approximations:
            finer = [*levels[-2:], Level(approximation)]
            candidate = Solution(case, method, tolerance, finer, rule)
            history.append(candidate._step())
            levels = finer
            if progress:
                progress(f"level {len(history)}, {candidate.details['solved_unknowns']:,} unknowns")
            if len(levels) == 3:
                solution = candidate
                if not shortfall(solution, fields):
                    break
    except MemoryError as failure:
        reason = str(failure) if isinstance(failure, TooLargeError) else "ran out of memory"
        if not levels:
            size = too_small(case, HARD)
            mend = f"{size}, so check its unit or make it larger" if size else "use fewer loads, or a larger machine"
            raise CaseError(f"the coarsest model {reason}; {mend}") from None
        notes.append(f"The next level {reason}, so this is the best level that fits.")
    except (ArithmeticError, ValueError) as failure:
        if isinstance(failure, CaseError) or not (size := too_small(case, HARD)):
            raise
        raise CaseError(f"{size}, and the equations lose all their digits; check its unit, or make it larger") from None
    if solution is None:
        solution = Solution(case, method, tolerance, levels, _too_few_levels)
    if pinned:
        try:
            solution = Solution(case, method, tolerance, levels, solution._rule, Level(pinned()))
        except TooLargeError as failure:
            raise CaseError(f"{method}: the fixed terms or degree {failure}; ask for less") from None
        history.append(solution._step())
    if short := shortfall(solution, fields):
        mend = "Ask for less, or move probes away from singular points"
        if pinned:
            mend = "Refine the mesh, or move its boundary out" if case.fem.mesh else "Remove the fixed terms or degree"
        listed = ", ".join(short[:5]) + (f" and {len(short) - 5} more" if len(short) > 5 else "")
        notes.append(f"The accuracy asked for was not reached in {listed}. {mend}.")
    if not (balanced := solution.is_balanced(tolerance)):
        notes.append("The reactions miss the loads by more than the accuracy asked for, so no value is vouched for.")
    notes += [*levels[-1].approximation.notes(), *cautions(solution)]
    solution.converged, solution.notes, solution.history = balanced and not short, notes, history
    solution.seconds = time.perf_counter() - start
    return solution


def shortfall(solution: Solution, fields: bool) -> list[str]:
    """The probes and fields whose estimated error is beyond their allowance."""
    case, short = solution.case, []
    for probe in case.probes:
        got = solution.probes[probe.name]
        if got.error is None or got.allowance is None:
            if not reasons(case, query_of(probe))[0]:
                short.append(probe.name)
        elif got.error > got.allowance:
            short.append(probe.name)
    if fields:
        for points in solution.compared_fields():
            if not np.max(solution.errors(points)) <= solution.field_allowance(points):
                short.append(f"the {points.quantity} field")
    return short


def _too_few_levels(series: object, field: object, scale: float) -> Array:
    """With fewer than three levels convergence cannot be judged, so no digit is vouched for."""
    return np.array(scale)

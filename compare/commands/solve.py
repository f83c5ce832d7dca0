"""`ritzfem solve`."""

from typing import Literal

from compare.commands import CaseName, JsonFile, RequireExpected, Tolerance, recorded
from compare.neighbours import neighbour
from compare.verdicts.verdict import STATUS


@recorded
def solve(
    case: CaseName,
    /,
    *,
    method: Literal["semi_analytic", "fem"] = "semi_analytic",
    tolerance: Tolerance = None,
    json: JsonFile = None,
    require_expected: RequireExpected = False,
) -> int:
    """Solve one case by one method, and give each probe with its estimated error.

    Args:
        method: The solver.
    """
    from cases.files.reading import load, named
    from compare.commands import terminal
    from compare.output import claims, expected, files, tables
    from compare.output.labels import labelled

    with terminal.progress(f"Reading {case}") as tell:
        problem = load(case)
        claims.claim({"--json": json})
        tell(problem.title)
        with named(case):
            solution = neighbour(method).solve(problem.for_solver(method), tolerance, fields=False, progress=tell)
            result = labelled(solution.to_json(), problem)
    for probe in problem.probes:
        found = solution.probes[probe.name]
        result["probes"][probe.name] |= expected.held(probe, [found.value], found.allowance)
    if json:
        files.write_json(json, result)
    terminal.output(json).print(tables.solution(result))
    if require_expected and expected.misses(result):
        return STATUS["disagree"]
    return 0 if result["converged"] else STATUS["inconclusive"]

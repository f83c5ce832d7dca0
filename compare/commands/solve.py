"""`ritzfem solve`."""

from importlib import import_module
from typing import Literal

from compare.commands import CaseName, JsonFile, Tolerance
from compare.verdict import STATUS


def solve(
    case: CaseName,
    /,
    *,
    method: Literal["semi_analytic", "fem"] = "semi_analytic",
    tolerance: Tolerance = None,
    json: JsonFile = None,
) -> int:
    """Solve one case by one method, and give each probe with its estimated error.

    Args:
        method: The solver.
    """
    from cases.reading import load, named
    from compare import files, tables, terminal
    from compare.labels import labelled

    files.require_writable("--json", json)
    problem = load(case).for_solver(method)
    with named(case), terminal.progress(problem.title) as tell:
        solution = import_module(method).solve(problem, tolerance, fields=False, progress=tell)
        result = labelled(solution.to_json(), problem)
    if json:
        files.write_json(json, result)
    terminal.output(json).print(tables.solution(result))
    return 0 if result["converged"] else STATUS["inconclusive"]

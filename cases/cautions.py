"""Warnings that a solution, however accurate, may not be what the user wants. Both solvers give the same ones."""

from collections.abc import Iterator

import numpy as np

from cases.rules import offered
from cases.sampling import datum, sample
from cases.solution import Solution
from cases.writing import meshes_of


def cautions(solution: Solution) -> Iterator[str]:
    case, structure = solution.case, solution.case.structure
    for mesh in meshes_of(case).values():
        yield from (f"In {mesh.path.name}, {note}." for note in mesh.source.notes)
    if _pulls(solution):
        yield 'Part of the base pulls on the ground. To let it lift off, set contact = "tensionless" in [analysis].'
    # A case that gives a rigidity may be in scaled form, where no size is out of place.
    if structure and structure.thickness:
        if structure.thickness > case.span / 2:
            yield "The structure is over half as thick as it is long, too thick for bending theory. Check its units."
        if case.analysis.kind == "static" and solution.scale(sample(case, "settlement", datum(case))) > case.span / 5:
            yield "The settlement exceeds a fifth of the span, too much for linear theory. Check the units."


def _pulls(solution: Solution) -> bool:
    """Whether a bilateral contact is in tension somewhere, by more than its error and a thousandth of its peak."""
    case = solution.case
    if case.tensionless or case.fem.mesh:
        return False
    return any(
        np.any(solution.values(points) + solution.errors(points) < -1e-3 * solution.scale(points))
        for points in (sample(case, name) for name in offered(case) & {"pressure", "edge_intensity"})
        if np.any(solution.values(points) < 0)
    )

"""Warnings that a solution, however accurate, may not be what the user wants. Both solvers give the same ones."""

from collections.abc import Iterator

import numpy as np

from cases.checks.combinations import goes_together
from cases.checks.proportions import DOUBTFUL, too_small
from cases.model.analyses import Static
from cases.model.statement import meshes_of
from cases.model.units import likely_slip
from cases.quantities.offered import offered
from cases.quantities.sampling import datum, sample
from cases.results.solution import Solution

LINEAR = 0.1
"""A settlement beyond this share of the span, or of the ground's depth, is no longer small."""


def cautions(solution: Solution) -> Iterator[str]:
    case, structure = solution.case, solution.case.structure
    for mesh in meshes_of(case).values():
        yield from (f"In {mesh.path.name}, {note}." for note in mesh.source.notes)
    if _pulls(solution):
        lifting = case.model_copy(update={"analysis": Static(contact="tensionless")})
        mend = ' To let it lift off, set contact = "tensionless" in [analysis].' if goes_together(lifting) else ""
        yield f"Part of the base pulls on the ground.{mend}"
    yield from case.slips
    for key, unit in case.units or ():
        yield from [f'units.{key} = "{unit}": {slip}'] if unit not in "Nms" and (slip := likely_slip(unit)) else []
    if size := too_small(case, DOUBTFUL):
        yield f"{size}, so that round-off may spoil the results. Check its unit."
    depths = [part.thickness for part in (structure, *structure.zones)] if structure else []
    depths += [depth for _, depth in structure.taper] if structure and structure.E else []
    if any(isinstance(depth, float) and depth > case.span / 2 for depth in depths):
        yield "The structure is over half as thick as it is long, too thick for bending theory. Check its units."
    settlement, (room, name) = _greatest_settlement(solution), min((case.span, "span"), (case.depth, "ground's depth"))
    if settlement > LINEAR * room:
        scaled = "" if case.units or (structure and structure.thickness) else ", unless the case is in scaled form"
        yield f"The settlement is over a tenth of the {name}: too much for linear theory. Check the units{scaled}."


def _greatest_settlement(solution: Solution) -> float:
    """Away from concentrated loads. In an impact, that of the probes."""
    case = solution.case
    if case.analysis.kind == "static":
        name = "settlement" if "settlement" in offered(case) else "volume_settlement"
        return solution.scale(sample(case, name, datum(case)))
    probed = [solution.probes[probe.name].value for probe in case.probes if probe.quantity.endswith("settlement")]
    return max((abs(value or 0.0) for value in probed), default=0.0)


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

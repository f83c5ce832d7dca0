"""For your own tests: hold your program's values to a case's semi-analytic solution.

This is a plain module and no plugin, so it does nothing to a test run that does not import it.
"""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from cases import Case, CaseError, load
from cases.files.messages import suggestion
from cases.quantities.query import POTENTIAL_FIELDS, STRESSES
from cases.quantities.sampling import datum, sample
from cases.results.refinement import checked_tolerance
from cases.values import Array
from compare.output import tables
from compare.output.labels import labelled
from compare.outside import checking, fields, judging
from compare.outside.frame import Sampled

__all__ = ["assert_agrees"]


def assert_agrees(
    case: Case | str | os.PathLike[str],
    values: Callable[..., ArrayLike] | Mapping[str, float] | str | os.PathLike[str],
    *,
    quantity: str = "settlement",
    tolerance: float | None = None,
) -> None:
    """Fail unless the verdict is `agree`, with a message that shows where and by how much.

    Args:
        case: a case, its file, or the name of a shipped one.
        values: a function, values by the names of probes, or a file of results as for `ritzfem check`. The function
            gets arrays: `x` in plane strain, else `x, y`; and after them the depth `z` for a quantity in the ground.
        quantity: what the function returns.
        tolerance: the relative accuracy asked for; by default the case's `accuracy`.
    """
    __tracebackhide__ = True
    problem = case if isinstance(case, Case) else load(case)
    tolerance = checked_tolerance(problem, tolerance)
    if isinstance(values, str | os.PathLike):
        found = checking.check(problem, values, tolerance=tolerance)
    else:
        if isinstance(values, Mapping):
            given = checking.by_probe(problem, "the values", {name: float(value) for name, value in values.items()})
        else:
            given = _called(problem.for_solver("semi_analytic"), values, quantity)
        (found,) = checking.against_reference(problem, tolerance, [given])
    if found.verdict != "agree":
        shown = tables.as_text(tables.check(labelled(found.to_json(), problem)))
        raise AssertionError(f"{found.verdict}: {found.source} against the semi-analytic solution\n\n{shown}")


def _called(case: Case, function: Callable[..., ArrayLike], quantity: str) -> checking.Given:
    """The function's values over the whole field and at the probes."""
    if quantity not in (known := fields.checkable(case)):
        hint = suggestion(quantity, known) if known else "give values by the names of its probes"
        raise CaseError(f"this case has no field of {quantity}; {hint}")
    in_ground = quantity in STRESSES | POTENTIAL_FIELDS
    points = sample(case, quantity, datum(case) if quantity == "settlement" else None)
    places: Sequence[tuple[float, ...]] = [
        place for probe in case.probes if probe.quantity == quantity for place in judging.places(probe)
    ]
    probed: Array = np.reshape([place for place in places if in_ground or not place[2]], (-1, 3))
    x, y, z = np.unique(np.vstack([np.column_stack([points.x, points.y, points.z]), probed]), axis=0).T
    arguments = [x, *([] if case.plane_strain else [y]), *([z] if in_ground else [])]
    returned = np.asarray(function(*(argument.copy() for argument in arguments)), dtype=float)
    if returned.shape not in ((), x.shape):
        raise CaseError(
            f"the function gave an array of shape {returned.shape} for {len(x)} points; give one value each"
        )
    name = getattr(function, "__name__", "the function")
    sampled = Sampled(replace(points, x=x, y=y, z=z, relative_to=None), np.broadcast_to(returned, x.shape), name)
    return checking.Given(name, {quantity: judging.select(case, sampled, surface_only=False)})

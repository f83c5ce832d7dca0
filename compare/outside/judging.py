"""Judges outside values against the semi-analytic solution. Their own error is taken as zero."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from cases import Case, CaseError, Probe, Solution, Value
from cases.checks.resultants import is_axisymmetric
from cases.model.structures import RoundPlate
from cases.quantities import query as q
from cases.quantities.query import Query
from cases.quantities.sampling import MARGIN, datum, sample
from cases.quantities.singularities import clearance, reasons
from cases.values import LARGEST, Array
from compare.outside.between import interpolate
from compare.outside.frame import NOISE, ROUNDING, Sampled, onto
from compare.verdicts.comparison import FieldComparison, Norm, ProbeComparison, both_norms
from compare.verdicts.verdict import judge, worst

MOST_IN_GROUND = 400
"""A value off the structure is an integral over the base, and costs a thousand times one on it."""

_SAME_ALL_ROUND = {"settlement", "pressure", "moment_radial", "moment_hoop", "stress_z"}
_FELL_SHORT = "the semi-analytic side fell short; remove any fixed terms, or loosen the tolerance"


@dataclass(frozen=True)
class Selection:
    """The outside values that lie where the case has that quantity, and which of them count toward the verdict.

    Attributes:
        thinned: whether the points in the ground are a sample.
    """

    points: Query
    values: Array
    counted: Array
    thinned: bool


@dataclass(frozen=True)
class CheckedField:
    """A quantity at the results' points, in the case's axes and units, beside the semi-analytic values."""

    points: Query
    outside: Array
    reference: Array
    error: Array
    counted: Array
    judged: FieldComparison


def select(case: Case, sampled: Sampled, *, surface_only: bool) -> Selection:
    """Points within a span of the structure count, unless they are near a singular point."""
    points, span, structure = sampled.points, case.span, case.structure
    left, right, front, back = case.bounds
    probed = _at_probes(case, points)
    if structure:
        x, y = onto(structure, points.x, points.y, np.where(probed, ROUNDING, NOISE))
        points = replace(points, x=x, y=y)
    exists = reasons(case, replace(points, relative_to=_datum(case, points))) == ""
    if (bad := exists & ~(np.abs(sampled.values) <= LARGEST)).any():
        i = int(np.argmax(bad))
        where = f"({points.x[i]:.9g}, {points.y[i]:.9g})" if sampled.lines is None else f"line {sampled.lines[i]}"
        raise CaseError(
            f'"{sampled.name}" has {bad.sum():,} nan, blank or infinite values, first at {where}; mend them'
        )
    beyond = np.max([left - points.x, points.x - right, front - points.y, points.y - back, points.z - span], axis=0)
    near = exists & (beyond <= span * (1 + ROUNDING))
    in_ground = points.quantity in q.STRESSES | q.POTENTIAL_FIELDS
    near &= (points.z == 0) | in_ground | (not surface_only)
    inset = structure.inset(points.x, points.y) if structure else np.full(len(near), -np.inf)
    ground = near & ((inset < -1e-9 * span) | (points.z > 0) | in_ground)
    left_out, probed = _beyond_the_most(points, ground), exists & probed
    kept = (near & ~left_out) | probed
    usual = sample(case, points.quantity, _datum(case, points))
    margin = np.min(clearance(case, usual), initial=MARGIN * span) * (1 - ROUNDING)
    # Beside a structure the ground's surface leaves the edge with an infinite slope.
    clear = (~ground | (np.hypot(inset, points.z) >= MARGIN * span))[kept] & (
        clearance(case, points.at(kept)) >= margin
    )
    return Selection(points.at(kept), sampled.values[kept], clear | probed[kept], bool(left_out.any()))


def _beyond_the_most(points: Query, ground: Array) -> Array:
    """All of the ground's points but a sample, which is the same in any order of the rows."""
    rows = np.flatnonzero(ground)[np.lexsort((points.x[ground], points.y[ground], points.z[ground]))]
    left_out = np.zeros_like(ground)
    left_out[np.random.default_rng(0).permutation(rows)[MOST_IN_GROUND:]] = True
    return left_out


def _datum(case: Case, points: Query) -> tuple[float, float] | None:
    return datum(case) if points.quantity == "settlement" else None


def _at_probes(case: Case, points: Query) -> Array:
    """Which points are the nearest to a probe, and at it but for rounding."""
    from scipy.spatial import KDTree

    probed = [place for probe in case.probes if probe.quantity == points.quantity for place in places(probe)]
    found = np.zeros(len(points.x), dtype=bool)
    if probed and len(found):
        distance, nearest = KDTree(np.column_stack([points.x, points.y, points.z]), balanced_tree=False).query(probed)
        found[nearest[distance <= ROUNDING * case.span]] = True
    return found


def places(probe: Probe) -> list[tuple[float, float, float]]:
    """A probe's own place, then that of its datum if it has one."""
    return [(probe.x, probe.y, probe.z), *([(*probe.relative_to, 0.0)] if probe.relative_to else [])]


def judge_field(solution: Solution, tolerance: float, selection: Selection) -> CheckedField | None:
    """In the maximum and mean-square norms. A floating settlement is measured from one of the results' own points."""
    points, outside, counted = selection.points, selection.values, selection.counted
    if origin := _datum(solution.case, points):
        candidates = np.flatnonzero(counted & (points.z == 0))
        if not len(candidates) or len(np.unique(points.x[counted] + 1j * points.z[counted])) < 2:
            return None
        i = candidates[np.argmin(np.abs(points.x[candidates] - origin[0]))]
        points, outside = replace(points, relative_to=(float(points.x[i]), 0.0)), outside - outside[i]
    if not counted.any():
        return None
    reference, error = solution.values(points), np.broadcast_to(solution.errors(points), outside.shape)
    scale = max(solution.scale(points), float(np.abs(reference[counted]).max()) if origin else 0.0)
    share = tolerance * (10 if points.quantity in q.DERIVED else 1)
    allowance = max(solution.field_allowance(points) * tolerance / solution.tolerance, share * scale)
    parts = np.abs([outside - reference, error])[:, counted]
    maximum, mean_square = (Norm(d, e, allowance, judge(d, e, allowance)) for d, e in both_norms(parts))
    verdict, at = worst([maximum.verdict, mean_square.verdict]), points.at(counted).at(parts[0] == parts[0].max())
    note = _FELL_SHORT if verdict == "inconclusive" else None
    if verdict == "disagree":
        place = ", ".join(f"{name} = {getattr(at, name)[0] + 0.0:.9g}" for name in "xyz")
        note = f"it differs most at {place}, by {maximum.discrepancy / (scale or allowance or 1):.2%} of its peak"
    judged = FieldComparison(points.quantity, int(counted.sum()), scale, maximum, mean_square, verdict, note)
    return CheckedField(points, outside, reference, error, counted, judged)


def at_probes(solution: Solution, fields: Mapping[str, CheckedField]) -> dict[str, float]:
    """The outside value of each probe that the points surround.

    It is the difference from the reference that is interpolated, so that the field's own curvature between the
    points is not held against the results.
    """
    case, found = solution.case, {}
    slack = ROUNDING * case.span
    round_case = not case.plane_strain and isinstance(case.structure, RoundPlate) and is_axisymmetric(case)
    for probe in case.probes:
        field, reference = fields.get(probe.quantity), solution.probes[probe.name].value
        if field is None or reference is None:
            continue
        points = np.column_stack([field.points.x, field.points.y, field.points.z])[field.counted]
        misses, ends = (field.outside - field.reference)[field.counted], np.array(places(probe))
        differences = [interpolate(points, misses, place, slack) for place in ends]
        if None in differences and round_case and probe.quantity in _SAME_ALL_ROUND:
            differences = [interpolate(_radial(points), misses, place, slack) for place in _radial(ends)]
        known = [difference for difference in differences if difference is not None]
        if len(known) == len(differences):
            found[probe.name] = reference + known[0] - sum(known[1:])
    return found


def _radial(points: Array) -> Array:
    return np.column_stack([np.hypot(points[:, 0], points[:, 1]), points[:, 2]])


def judge_probe(solution: Solution, tolerance: float, probe: Probe, outside: float) -> ProbeComparison:
    reference, given = solution.probes[probe.name], Value(outside, 0.0)
    if reference.value is None:
        return ProbeComparison(probe, reference, given, None, None, "inconclusive", reference.reason)
    difference, allowance = (
        abs(outside - reference.value),
        (reference.allowance or 0.0) * tolerance / solution.tolerance,
    )
    verdict = judge(difference, reference.error or 0.0, allowance)
    note = _FELL_SHORT if verdict == "inconclusive" else None
    return ProbeComparison(probe, reference, given, difference, allowance, verdict, note)

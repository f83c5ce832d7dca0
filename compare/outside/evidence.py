"""Whether the results' points are evidence enough for a verdict: what they cover, and how many miss the case."""

from dataclasses import dataclass

import numpy as np

from cases import Beam, Case
from cases.geometry.outlines import contains, hull
from cases.quantities import query as q
from cases.values import Array
from compare.outside.frame import Sampled
from compare.outside.judging import Selection

_SLACK = 0.01
"""A point this near to the structure, as a share of its span, is on it, however coarsely the file rounds."""
_HUDDLE, _MANY = 0.02, 9
"""That many places within this share of the span are a whole model in too large a unit."""
_MEND = "if its length unit or origin differs from the case's, give --units, --scale or --origin"


@dataclass(frozen=True)
class Coverage:
    """Of one field.

    Attributes:
        places: how many distinct points that count lie on the structure.
        extent: the greatest distance between them along x or y, as a share of the structure's own.
        area: the share of the base that they surround; of a beam, of its length.
        missed: how many values lie away from the case, and are too large to belong there.
        lacking: why they can give no agreement, if so.
    """

    places: int
    extent: float
    area: float
    missed: int
    lacking: str | None

    def __str__(self) -> str:
        reach = f"reach over {self.extent:.0%} of its span and surround {self.area:.0%} of its base"
        return f"{self.places:,} of them lie on the structure, and {reach}"


def coverage(case: Case, sampled: Sampled, selection: Selection) -> Coverage:
    structure, counted = case.structure, selection.points.at(selection.counted)
    places = np.unique(counted.x + 1j * counted.y)
    on = places[structure.inset(places.real, places.imag) >= -_SLACK * case.span] if structure else places[:0]
    extent = max(np.ptp(on.real), np.ptp(on.imag)) / case.span if len(on) else 0.0
    missed, near = _missed(case, sampled, selection, spread=extent > 0.5)
    name, lacking = counted.quantity, None
    if missed > near:
        lacking = f"{missed:,} of the {len(sampled.values):,} values of {name} lie far from the case, where it has none"
        lacking += " so large, and so the rest are no evidence"
    elif (
        len(on) >= _MANY
        and extent < _HUDDLE
        and max(np.ptp(sampled.points.x), np.ptp(sampled.points.y)) < _HUDDLE * case.span
    ):
        lacking = f"All the values of {name} lie within {extent:.2g} of the structure's span, and so are no evidence"
    return Coverage(len(on), min(float(extent), 1.0), _surrounded(case, on), missed, lacking and f"{lacking}; {_MEND}.")


def _missed(case: Case, sampled: Sampled, selection: Selection, *, spread: bool) -> tuple[int, int]:
    """How many values miss the case unexplained, and how many lie within its reach.

    An elastic ground explains a far value that has fallen off with the distance, and any at all where the structure
    is well covered too. Springs explain none but zero, nor does the space beside a structure for its own fields.
    """
    points, span, structure = sampled.points, case.span, case.structure
    left, right, front, back = case.bounds
    if structure and (points.quantity in q.ON_STRUCTURE or not case.has_surface):
        away, bound = structure.inset(points.x, points.y) < -_SLACK * span, np.array(0.01)
    else:
        beyond = np.max([left - points.x, points.x - right, front - points.y, points.y - back], axis=0)
        away = beyond > span * (1 + _SLACK)
        bound = np.array(np.inf) if spread or case.floating else 2 * span / np.maximum(beyond, span)
    peak = np.abs(selection.values[selection.counted]).max(initial=np.finfo(float).tiny)
    with np.errstate(over="ignore"):
        return int((away & (np.abs(sampled.values) > bound * peak)).sum()), int((~away).sum())


def _surrounded(case: Case, places: Array) -> float:
    """The share of the base within the points' convex hull, counted on a grid."""
    if len(places) < 2 or case.structure is None:
        return 0.0
    if isinstance(case.structure, Beam):
        return min(float(np.ptp(places.real)) / case.structure.length, 1.0)
    left, right, front, back = case.bounds
    shares = (np.arange(60) + 0.5) / 60
    x, y = (each.ravel() for each in np.meshgrid(left + (right - left) * shares, front + (back - front) * shares))
    base = (x + 1j * y)[case.structure.covers(x, y)]
    return float(contains(hull(places), base).mean()) if len(base) else 0.0

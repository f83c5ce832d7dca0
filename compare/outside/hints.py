"""The usual causes of a disagreement, told from its pattern."""

import math

import numpy as np

from cases import Case
from cases.quantities.query import Query
from cases.values import Array

_ALIKE = 0.25
"""Two fields have one shape if a multiple of one misses the other by less than this share."""

_FACTORS = {
    2.0: "as when half a model carries the whole load",
    4.0: "as when a quarter of a model carries the whole load",
    12.0: "as between inches and feet",
    25.4: "as between millimetres and inches",
}


def misplacement(case: Case, points: Query, counted: Query) -> list[str]:
    """Sentences on points that hardly fit the case."""
    extent = float(max(np.ptp(points.x), np.ptp(points.y)) / case.span)
    lonely = len(np.unique(counted.x + 1j * counted.y)) == 1
    found = []
    if 0 < extent < 0.02 or (lonely and extent > 20):
        found.append(
            f"The results span {extent:.3g} times the case's size; if their units differ, give --scale or --units."
        )
    if points.z.min() < 0 and points.z.max() <= 0:
        found.append(
            f"The results reach {-points.z.min():.6g} above the ground's surface and nowhere below it; if they hold the"
            " ground, check --origin and --up."
        )
    return found


def cause(quantity: str, outside: Array, reference: Array) -> str | None:
    """A sentence on values that are flipped, scaled or shifted as a whole."""
    size = float(np.linalg.norm(outside))
    if not size:
        return f"Every {quantity} in the results is zero; check --up, --origin and --field."
    ratio = float(outside @ reference / (reference @ reference)) if reference.any() else 0.0
    if ratio and np.linalg.norm(outside - ratio * reference) < _ALIKE * size:
        power = round(math.log10(abs(ratio)))
        factor = math.copysign(10.0**power, ratio)
        if factor != 1 and abs(ratio / factor - 1) < _ALIKE:
            faults = ["flipped in sign"] * (ratio < 0) + [f"off by a power of ten, {abs(factor):g} times"] * bool(power)
            check = " and ".join(["--up"] * (ratio < 0) + ["the units"] * bool(power))
            return f"The {quantity} looks {' and '.join(faults)}; check {check}, or give --factor={1 / factor:g}."
        for known, why in _FACTORS.items():
            if abs(abs(math.log(abs(ratio))) - math.log(known)) < 0.03:
                return f"The {quantity} is about {ratio:.3g} times the reference, {why}."
    shift = outside - reference
    short = (shift < 0).all() and (outside > 0.1 * reference.mean()).any() and np.std(shift) < -0.3 * shift.mean()
    if quantity == "settlement" and short:
        return (
            f"The settlement is short by about {-shift.mean():.2g} everywhere, as when the model's boundary is too near"
            " or its mesh too coarse at the structure's edge."
        )
    return None

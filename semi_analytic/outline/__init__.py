"""Plates of any outline. Only the outline of the user's mesh is kept, so its cells do not limit the accuracy."""

import math
from collections.abc import Iterator

import numpy as np

from cases.case import Case
from cases.grounds import Stratified
from cases.solution import Approximation
from cases.structures import MeshedPlate
from semi_analytic.accuracy import GROWTH
from semi_analytic.influence import PointInfluence
from semi_analytic.outline.statics import Layout, Statics
from semi_analytic.spacing import ground_stiffness

__all__ = ["approximations", "pinned"]

_FEWEST_SQUARES, _MOST_SQUARES = 50, 400
"""The bounds on the first level, as the number of squares of the cells' size that would cover the plate."""
_MOST_CELLS = 7000


def approximations(case: Case) -> Iterator[Approximation]:
    """Ever finer cells, as long as their dense matrix is of a reasonable size."""
    influence, size, found = _influence(case), _first_size(case), None
    for level in range(12):
        layout = Layout(case, size / GROWTH**level)
        if level >= 3 and len(layout.cells.areas) > _MOST_CELLS:
            return
        yield (found := Statics(layout, influence, found))


def pinned(case: Case) -> Approximation:
    """With `terms` cells across the span."""
    assert case.semi_analytic.terms
    return Statics(Layout(case, case.span / case.semi_analytic.terms), _influence(case))


def _influence(case: Case) -> PointInfluence | None:
    return PointInfluence(case.ground.profile) if isinstance(case.ground, Stratified) else None


def _first_size(case: Case) -> float:
    """It resolves the plate's width, and the length on which a load spreads."""
    structure = case.structure
    assert isinstance(structure, MeshedPlate)
    starts, ends = structure.outline.sides
    k = np.geomspace(1, 1000, 60) / case.span
    waves = k[structure.stiffness * k**4 < ground_stiffness(case.ground, k)].max(initial=k[0])
    size = min(structure.area / np.abs(ends - starts).sum(), 1.5 / waves)
    return float(np.clip(size, *(math.sqrt(structure.area / count) for count in (_MOST_SQUARES, _FEWEST_SQUARES))))

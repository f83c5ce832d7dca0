"""Whether zones and tapers fit their structure."""

from collections.abc import Sequence
from itertools import combinations, product

import numpy as np

from cases.geometry.shapes import Annulus, Box
from cases.model.grounds import Springs
from cases.model.statement import Statement
from cases.model.structures import Beam, RoundPlate, Structure
from cases.model.zones import Region
from cases.values import require


def check_zones(case: Statement, structure: Structure) -> None:
    _check(structure, structure.zones, "structure.zones", "lies partly off the structure")
    beyond = "reaches beyond the base, where the ground has one modulus" if case.has_surface else ""
    _check(structure, case.ground_zones, "ground.zones", beyond)
    if isinstance(case.ground, Springs):
        voids = sum(
            piece.area for zone in case.ground_zones if not zone.modulus for piece in zone.pieces(structure.shape)
        )
        whole = structure.length if isinstance(structure, Beam) else structure.area
        require(voids < whole * (1 - 1e-9), "ground.zones: the voids leave no springs; remove [ground] instead")
    if taper := structure.taper:
        low, high = (structure.hole, structure.radius) if isinstance(structure, RoundPlate) else structure.bounds[:2]
        require(
            abs(taper[0][0] - low) + abs(taper[-1][0] - high) <= 1e-9 * structure.span,
            f"structure.{'thickness' if structure.E else 'rigidity'}: its positions run from {taper[0][0]:g} to"
            f" {taper[-1][0]:g}; make them run from {low:g} to {high:g}, over the whole structure",
        )


def _check(structure: Structure, zones: Sequence[Region], key: str, outside: str) -> None:
    """`outside` is what is wrong with a zone that reaches off the base, if anything is."""
    for number, zone in enumerate(zones, 1):
        if isinstance(structure, RoundPlate):
            fits, keys = bool(zone.radius), "radius = [from, to]"
        elif isinstance(structure, Beam):
            fits, keys = bool(zone.x and not zone.y), "x = [from, to] alone"
        else:
            fits, keys = bool(zone.y or zone.corners), "x and y, or corners"
        require(fits, f"{key}[{number}]: has the wrong shape for a {structure.kind}; give {keys}")
        on_base, whole = (sum(piece.area for piece in zone.pieces(base)) for base in (structure.shape, None))
        require(on_base, f"{key}[{number}]: lies off the structure; move it")
        require(not outside or on_base > whole * (1 - 1e-9), f"{key}[{number}]: {outside}; end it at the edge")
    for (i, first), (j, second) in combinations(enumerate((zone.pieces(structure.shape) for zone in zones), 1), 2):
        overlap = max(_overlap(*pair) for pair in product(first, second))
        require(overlap <= 1e-9 * structure.span, f"{key}[{j}]: overlaps {key}[{i}]; let them meet at most at a border")


def _overlap(first: Box | Annulus, second: Box | Annulus) -> float:
    ends = np.array(
        [
            (p.inner, p.outer) if isinstance(p, Annulus) else p.bounds[: 4 if p.back > p.front else 2]
            for p in (first, second)
        ]
    )
    return float(np.min(ends[:, 1::2].min(axis=0) - ends[:, ::2].max(axis=0)))

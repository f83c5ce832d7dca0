"""A base that may leave its ground.

Forces on nodes find where it touches. Where that varies along one coordinate alone, each zone then gets a series of its
own, and its ends are moved until the pressure vanishes there. Elsewhere the nodes' answer stands.
"""

import math
from collections.abc import Iterator

import numpy as np

from cases.values import Array
from semi_analytic.core.system import Estimate, Plan, State, Zone

_MOST_STEPS = 60


def states(plan: Plan) -> Iterator[State]:
    if plan.has_zones:
        return _by_zones(plan)
    whole = plan.in_full_contact()
    return map(whole.rest, whole.levels()) if whole else plan.on_nodes()


def _by_zones(plan: Plan) -> Iterator[State]:
    zones, found = list[Zone](), None
    for terms in plan.levels():
        found = plan.estimate(terms, found)
        zones, state = _settled(plan, terms, zones if len(zones) == len(found.zones) else found.zones, found)
        yield state


def _settled(plan: Plan, terms: int, zones: list[Zone], found: Estimate) -> tuple[list[Zone], State]:
    """Newton's method. An end where the pressure vanishes does no work as it moves, so each can be moved alone.

    It stays within the bracket that the nodes give it, since farther off there are false roots that hide tension.
    """
    half, best = plan.problem.span / 2, math.inf
    for _ in range(_MOST_STEPS):
        if not zones and found.rough:
            return zones, found.rough
        state = plan.on_zones(terms, zones)
        if not zones:
            return zones, state
        ends = np.array(zones)
        lengths, gaps = np.diff(ends), np.r_[np.inf, ends[1:, 0] - ends[:-1, 1], np.inf]
        room = np.minimum(lengths, np.column_stack([gaps[:-1], gaps[1:]]))
        moved = ends + [-1, 1] * np.clip(state.advances(ends), -0.45 * lengths, 0.4 * room)
        nearest = np.abs(moved[..., None] - np.ravel(found.zones)).argmin(axis=-1)
        moved = np.clip(moved, *found.brackets.T[:, nearest])
        step = np.abs(moved - ends).max() / half
        if step < 1e-12 or best / 2 < step < 1e-7:
            return zones, state
        zones, best = _merged(moved, 1e-6 * half), step
    if best > 1e-6:
        state.touching = math.nan
        return zones, found.rough or state
    return zones, state


def _merged(ends: Array, least: float) -> list[Zone]:
    """Without the zones and the gaps that have closed."""
    zones: list[Zone] = []
    for low, high in ends.tolist():
        if high - low > least:
            joins = zones and low - zones[-1][1] < least
            zones.append((zones.pop()[0] if joins else low, high))
    return zones

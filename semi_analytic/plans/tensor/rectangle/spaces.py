"""A rectangle's trial functions: where they break, and which of them its edges allow."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from cases.results.approximation import require_memory
from semi_analytic.core.body import Body
from semi_analytic.core.measures import AtPoint, centre
from semi_analytic.core.problem import Problem
from semi_analytic.core.strains import Field
from semi_analytic.numerics.modes import Modes
from semi_analytic.numerics.trial import Piecewise
from semi_analytic.plans.spacing import borders, toward
from semi_analytic.plans.tensor.space import Space

Parities = tuple[int | None, int | None]


def space_of(body: Body, pieces: Sequence[Piecewise], parities: Parities) -> Space:
    """On the breaks of the `pieces` along x and y, which with a parity cover the positive half."""
    known: dict[object, Modes] = {}

    def modes(field: Field, axis: int) -> Modes:
        own, parity, normal = pieces[axis], parities[axis], field is (Field.TURN_X, Field.TURN_Y)[axis]
        parity = 1 - parity if normal and parity is not None else parity
        kept = ("rotation",) if normal else ("settlement", "rotation")[: field.order]
        sides = ((way * own.breaks[-1], body.holds.get((axis, way), ())) for way in (-1, 1))
        zeros = tuple((end, order) for end, holds in sides for order, hold in enumerate(kept) if hold in holds)
        if (key := (axis, field.order, parity, zeros)) not in known:
            require_memory(20 * own.size**2)
            known[key] = Modes(Piecewise(own.breaks, own.counts, field.order), parity, zeros)
        return known[key]

    return Space(body, {field: (modes(field, 0), modes(field, 1)) for field in body.fields})


def straight(body: Body, parities: Parities) -> Space:
    along, across = map(_straight, body.shape.bounds[1::2], parities)
    return Space(body, {Field.BENDING: (along, across)})


@lru_cache(maxsize=4)
def _straight(half: float, parity: int | None) -> Modes:
    """A rigid plate's functions, which every level shares."""
    return Modes(Piecewise(np.array([-half if parity is None else 0.0, half]), np.zeros(1, dtype=int)), parity)


def _steps_and_supports(problem: Problem, axis: int) -> list[float]:
    return [*problem.lines(axis), *(end for unit, _ in problem.supports for end in borders(unit, axis))]


def own_breaks(problem: Problem, axis: int, count: int) -> list[float]:
    """Those that the structure needs under any load: at steps, supports, boundary layers and singular corners."""
    body, half, least = problem.body, problem.bounds[2 * axis + 1], min(problem.bounds[1::2])
    places = _steps_and_supports(problem, axis)
    singular = [borders(unit, axis)[0] for unit, _ in problem.supports if isinstance(unit, AtPoint)]
    steps = [line for line in body.rigidity.lines(axis) if abs(line) < half and body.rigidity.lines(1)]
    places += toward(sorted(set(singular)), least, count) + toward(steps, least / 2, max(count // 3, 4))
    for way in (-1, 1):
        own, others = body.holds.get((axis, way), ()), [body.holds.get((1 - axis, end), ()) for end in (-1, 1)]
        if len(own) != 1:
            places += [way * (half - depth) for depth in body.edge_zone() if depth < half / 2]
        # A simple support or a guide is a mirror, so that its corners are regular, but for a curvature.
        cornered = len(own) != 1 and any(len(other) != 1 and (own or other) for other in others)
        if (
            cornered
            or (body.curl and (own or any(others)))
            or (problem.springs and problem.springs.beyond and "settlement" not in own)
        ):
            places += toward([way * half], min([least, *body.edge_zone()]), count)
    return places


def smooth_breaks(problem: Problem, axis: int) -> list[float]:
    """Those that the settlement under a smooth pressure needs: at steps and supports, and one for a boundary layer."""
    half = problem.bounds[2 * axis + 1]
    places = _steps_and_supports(problem, axis)
    return places + [
        way * (half - depth) for way in (-1, 1) for depth in problem.body.edge_zone()[1:2] if depth < half / 6
    ]


def load_breaks(problem: Problem, axis: int, count: int) -> list[float]:
    """At the loads' edges, and graded toward concentrated loads near the rim, which mirrors them."""
    places, body = [], problem.body
    for load in problem.marks:
        places += (ends := borders(load, axis))
        if isinstance(load, AtPoint):
            inset = float(body.shape.inset(np.array(centre(load))))
            places += [x for x in toward(ends[:1], min(problem.bounds[1::2]), count) if abs(x - ends[0]) > inset / 2]
    return places

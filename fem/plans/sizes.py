"""The lengths by which all plans grade their meshes, and the ground's knots round a structure."""

import math

import numpy as np

from cases.quantities.query import IN_GROUND
from cases.values import Array
from fem.core.problem import Problem
from fem.numerics.grading import STEEP, graded, inward, outward

SMALLEST_CELL = 1e-6
"""Of a structure, as a share of its span. Shorter cells would show round-off in the third derivative."""
_FINEST_CELL = 1e-10
"""Of the ground, as a share of its coordinate, which must still tell the cell's quadrature points apart."""


def bending_length(problem: Problem) -> float:
    """The length over which the structure's bending stiffness and the ground's are alike; at most half the span."""
    body, length = problem.structure, problem.span / 2
    if body.rigid:
        return length
    rigidity, width = min(body.rigidity.values), body.width if body.is_beam and not problem.plane else math.inf
    for _ in range(4 if problem.ground else 0):  # The ground is taken for springs as deep as the length.
        assert problem.ground
        length = min(length, (4 * rigidity * problem.ground.compliance(min(length, width))) ** 0.25)
    return min(length, 2 * math.sqrt(rigidity / abs(body.compression))) if body.compression else length


def edge_length(problem: Problem) -> float:
    """The least length that shapes the fields near an edge."""
    left, right, _, back = problem.bounds
    lengths = [bending_length(problem), right, back or right, top_thickness(problem), problem.structure.edge_layer]
    gap = left - problem.ground.face if problem.ground else math.inf
    return min(*lengths, gap if gap > SMALLEST_CELL * problem.span else math.inf)


def top_thickness(problem: Problem) -> float:
    return min(problem.ground.interfaces if problem.ground else [], default=math.inf)


def ground_probes(problem: Problem) -> Array:
    """The rows x, y and z of the places at which a quantity that the ground has is asked for."""
    datums = np.reshape([(*probe.relative_to, 0.0) for probe in problem.probes if probe.relative_to], (-1, 3))
    return np.hstack([problem.places(IN_GROUND), datums.T])


def surround(problem: Problem, degree: int, knots: Array, face: float = -math.inf, layers: int = 0) -> Array:
    """Knots carried on to the far boundary, or on the left to a free face, and graded into their two ends."""
    low, high, first, last = knots[0], knots[-1], knots[1] - knots[0], knots[-1] - knots[-2]
    if problem.springs:
        layers += max(0, math.ceil(math.log(max(first, last) / problem.springs.decay, STEEP)))
    room = min(first, last) / (_FINEST_CELL * max(-low, high))
    layers, reach = min(layers, max(0, int(math.log(room, STEEP)))), _reach(problem)
    right, left = (np.r_[inward(size, layers), outward(size, reach, degree + 1)] for size in (last, first))
    if math.isfinite(face):
        gap = low - face
        if gap <= SMALLEST_CELL * problem.span:
            left = np.zeros(0)
        else:
            between = graded([(0.0, first), (gap, gap / degree)])[1:]
            left = np.r_[inward(between[0], layers), between]
    inner = [low + inward(first, layers), knots[1:-1], high - inward(last, layers)[::-1]]
    return np.unique(np.concatenate([low - left, [low], *inner, [high], high + right]))


def depths(problem: Problem, degree: int, finest: float) -> Array:
    """From the surface through every interface, to the rigid base or the far boundary. Springs have none."""
    assert problem.ground
    interfaces, knots = np.array(problem.ground.interfaces), outward(finest, _reach(problem), degree + 1)
    knots = knots[knots < problem.ground.depth]
    clear = np.all(np.abs(np.log(knots[:, None] / interfaces)) > 0.1, axis=1)
    return np.zeros(0) if problem.springs else np.unique(np.r_[0.0, knots[clear], interfaces])


def _reach(problem: Problem) -> float:
    """The distance beyond which the ground looks like a half-space under one force, or is at rest."""
    assert problem.ground
    (left, right, front, _), face = problem.bounds, problem.ground.face
    reach = max(2 * problem.span + (right - face if math.isfinite(face) else 0), problem.ground.reach)
    return float(np.max(1.5 * np.linalg.norm(ground_probes(problem).T - (left, front, 0.0), axis=1), initial=reach))

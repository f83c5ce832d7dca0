"""The work that loads do on products of a trial function of x and one of y."""

import math
from collections.abc import Sequence

import numpy as np

from cases.geometry.shapes import Annulus, Circle, Segment
from cases.values import Array
from semi_analytic.core.measures import AtPoint, Measure, OnArea
from semi_analytic.numerics.quadrature import Rule, gauss
from semi_analytic.numerics.trial import Trial


def of_forces(loads: Sequence[Measure], along: Trial, across: Trial) -> Array | float:
    """One row for each function along x, and one column for each across."""
    if not loads:
        return 0.0
    rows, columns = zip(*(part for load in loads for part in _factors(load, along, across)))
    return np.asarray(np.vstack(rows).T @ np.vstack(columns))


def of_couples(loads: Sequence[Measure], axis: int, along: Trial, across: Trial, i: int, j: int) -> Array | float:
    """Of their parts that turn along one axis, on a derivative of the products."""
    turning = [load for load in loads if isinstance(load, AtPoint) and load.couple]
    if not turning:
        return 0.0
    z, couples = np.array([(load.place, load.couple) for load in turning]).T
    return np.asarray(along(z.real, i).T * (couples.imag if axis else couples.real) @ across(z.imag, j))


def work(loads: Sequence[Measure], along: Trial, across: Trial) -> Array:
    """On functions whose slope is the section's rotation."""
    couples = (of_couples(loads, axis, along, across, 1 - axis, axis) for axis in (0, 1))
    return np.asarray(sum(couples, of_forces(loads, along, across)))


def _factors(load: Measure, along: Trial, across: Trial) -> list[tuple[Array, Array]]:
    """The load as a sum of products, one in each row of both factors."""
    (left, right, front, back), shape = load.shape.bounds, load.shape
    if isinstance(load, AtPoint):
        return [(load.force * along(np.array([left])), across(np.array([front])))]
    if isinstance(shape, Circle):
        angle, rows = _round(shape, along, across)
        chord = shape.radius * np.sin(angle)
        return [
            (load.first * shape.radius * rows, across(shape.centre.imag + chord) + across(shape.centre.imag - chord))
        ]
    if isinstance(shape, Annulus):
        parts = []
        for rim, way in shape.rims:
            angle, rows = _round(rim, along, across)
            chord, middle = rim.radius * np.sin(angle), rim.centre.imag
            parts.append(
                (way * load.first * chord[:, None] * rows, across(middle + chord, -1) - across(middle - chord, -1))
            )
        return parts
    if isinstance(shape, Segment) and front < back:
        start, step = shape.start, shape.end - shape.start
        crossings = [
            (trial.breaks - a) / d
            for trial, a, d in ((along, start.real, step.real), (across, start.imag, step.imag))
            if d
        ]
        t, weights = _rule(np.concatenate(crossings), 1.0, along, across)
        forces, z = weights * shape.length * np.interp(t, (0, 1), (load.first, load.last)), start + t * step
        return [(forces[:, None] * along(z.real), across(z.imag))]
    sizes = np.array([load.first, load.last])[:: -1 if isinstance(shape, Segment) and shape.start.real > left else 1]
    if load.first == load.last:
        rows = load.first * np.diff(along(np.array([left, right]), -1), axis=0)
    else:
        t, weights = _rule((along.breaks - left) / (right - left), 1.0, along, along)
        rows = (weights * (right - left) * np.interp(t, (0, 1), sizes) @ along(left + t * (right - left)))[None]
    return [
        (
            rows,
            np.diff(across(np.array([front, back]), -1), axis=0)
            if isinstance(load, OnArea)
            else across(np.array([front])),
        )
    ]


def _round(circle: Circle, along: Trial, across: Trial) -> tuple[Array, Array]:
    """Angles over the upper half of a circle, and the functions along x there, times the rule's weights."""
    centre, radius = circle.centre, circle.radius
    by_x = np.arccos(np.clip((along.breaks - centre.real) / radius, -1, 1))
    by_y = np.arcsin(np.minimum(np.abs(across.breaks - centre.imag) / radius, 1))
    angle, weights = _rule(np.concatenate([by_x, by_y, math.pi - by_y]), math.pi, along, across)
    return angle, weights[:, None] * along(centre.real + radius * np.cos(angle))


def _rule(crossings: Array, end: float, along: Trial, across: Trial) -> Rule:
    """Along a curve, with a cell between each two breaks that it crosses."""
    edges = np.unique(np.clip(np.append(crossings, [0, end]), 0, end))
    degree = along.counts.max() + across.counts.max()
    return gauss(edges, np.ceil(6 + degree / 2 + (8 + degree) * np.diff(edges) / end))

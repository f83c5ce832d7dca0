"""Measures as strips along y. They are integrated between knots, so loads need not follow the mesh."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from cases.geometry.shapes import Annulus, Circle, Segment
from cases.values import Array
from fem.core.measures import AtPoint, Measure, OnCurve
from fem.numerics.axis import Axis, Functions, quadrature


@dataclass(frozen=True)
class Strips:
    """A load as forces at points x, each spread evenly from `front` to `back`, or else concentrated at `front`."""

    x: Array
    force: Array
    front: Array
    back: Array | None = None


def work(loads: Iterable[Measure], x: Functions, y: Functions) -> Array:
    """Of the forces, on each product of an x and a y function."""
    total = np.zeros((x.axis.size, y.axis.size))
    for load in loads:
        parts = strips(load, x.axis.knots, y.axis.knots, x.axis.degree + 2)
        total += x.axis.at(parts.x).T @ (parts.force[:, None] * _across(parts, y.axis))
    return np.asarray(x.coefficients.T @ total @ y.coefficients)


def couple_work(load: AtPoint, x: Functions, y: Functions, i: int, j: int) -> Array:
    """Of a unit at the load's place, on a derivative of each product."""
    place = load.shape.place
    return np.asarray(x.at(np.array([place.real]), i).T @ y.at(np.array([place.imag]), j))


def strips(load: Measure, x: Array, y: Array, count: int) -> Strips:
    """A rule with `count` points or more in each piece into which the knots x and y cut the load."""
    (left, right, front, back), shape = load.shape.bounds, load.shape
    if isinstance(load, AtPoint):
        return Strips(np.array([left]), np.array([load.force]), np.array([front]))
    if isinstance(load, OnCurve) and isinstance(shape, Segment):
        ends = (shape.start.real, shape.end.real), (shape.start.imag, shape.end.imag)
        cuts = [(knots - a) / (b - a) for knots, (a, b) in zip((x, y), ends) if a != b]
        t, dt = quadrature(np.unique(np.clip(np.concatenate([[0, 1], *cuts]), 0, 1)), count)
        at_x, at_y, density = (a + t * (b - a) for a, b in (*ends, load.densities))
        return Strips(at_x, density * shape.length * dt, at_y)
    if isinstance(load, OnCurve):
        assert isinstance(shape, Circle)
        points, half, step = _chords(shape, x, y, count)
        forces = np.tile(load.densities[0] * shape.radius * step, 2)
        return Strips(np.tile(points, 2), forces, shape.centre.imag + np.r_[-half, half])
    if isinstance(shape, Annulus):
        points, half, step = np.hstack([_chords(rim, x, y, count) * [[1], [1], [sign]] for rim, sign in shape.rims])
        return Strips(points, 2 * load.density * half**2 * step, shape.centre.imag - half, shape.centre.imag + half)
    front, back = (front, back) if front < back else (y[0], y[-1])
    points, dx = quadrature(np.unique(np.clip(np.r_[left, right, x], left, right)), count)
    pressure = load.density + load.slope * (points - (left + right) / 2)
    return Strips(points, pressure * (back - front) * dx, np.array([front]), np.array([back]))


def _chords(circle: Circle, x: Array, y: Array, count: int) -> Array:
    """Their places, their half-lengths, and the angles that they stand for."""
    centre, radius = circle.centre, circle.radius
    rise = np.arcsin(np.clip(np.abs(y - centre.imag) / radius, 0, 1))
    cuts = [np.arccos(np.clip((x - centre.real) / radius, -1, 1)), rise, np.pi - rise, np.linspace(0, np.pi, 5)]
    angle, step = quadrature(np.unique(np.concatenate(cuts)), 2 * count)
    return np.array([centre.real + radius * np.cos(angle), radius * np.sin(angle), step])


def is_crooked(load: Measure) -> bool:
    """Whether it has a circle or a slanting line, which no knots can follow."""
    return isinstance(load.shape, Annulus | Circle) or (isinstance(load.shape, Segment) and load.shape.is_oblique)


def _across(parts: Strips, axis: Axis) -> Array:
    if parts.back is None:
        return np.asarray(axis.at(parts.front).toarray())
    widths = np.maximum(parts.back - parts.front, np.finfo(float).tiny)
    return np.asarray(axis.integrals(parts.front, parts.back) / widths[:, None])

"""The work of loads on tensor-product functions. It is integrated between knots, so loads need not follow the mesh."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from cases import Couple, Disc, Line, Patch, Point, Ring, Uniform
from cases.model.loads import Load
from cases.values import Array
from fem.line.axis import Axis, Shapes, quadrature


@dataclass(frozen=True)
class Strips:
    """A load as forces at points x, each spread evenly from `front` to `back`, or else concentrated at `front`."""

    x: Array
    force: Array
    front: Array
    back: Array | None = None


def work(loads: Iterable[Load], x: Shapes, y: Shapes) -> Array:
    """On each product of an x and a y function. A load with no extent of its own covers the axes."""
    total = np.zeros((x.axis.size, y.axis.size))
    for load in loads:
        if isinstance(load, Couple):
            for order, moment in zip((1, 0), load.components):
                total += (
                    moment
                    * (x.axis.at(np.array([load.x]), order).T @ y.axis.at(np.array([load.y]), 1 - order)).toarray()
                )
        else:
            parts = strips(load, x.axis.knots, y.axis.knots, x.axis.degree + 2)
            total += x.axis.at(parts.x).T @ (parts.force[:, None] * _across(parts, y.axis))
    return np.asarray(x.coefficients.T @ total @ y.coefficients)


def strips(load: Point | Uniform | Patch | Disc | Ring | Line, x: Array, y: Array, count: int) -> Strips:
    """A rule with `count` points or more in each piece into which the knots x and y cut the load."""
    match load:
        case Point():
            return Strips(np.array([load.x]), np.array([load.force]), np.array([load.y]))
        case Uniform() | Patch():
            along, across = (load.x, load.y) if isinstance(load, Patch) else ((x[0], x[-1]), None)
            front, back = across or (y[0], y[-1])
            points, dx = quadrature(np.unique(np.clip(np.r_[along, x], *along)), count)
            return Strips(points, load.pressure * (back - front) * dx, np.array([front]), np.array([back]))
        case Line():
            cuts = [(knots - a) / (b - a) for knots, a, b in zip((x, y), load.start, load.end) if a != b]
            t, dt = quadrature(np.unique(np.clip(np.concatenate([[0, 1], *cuts]), 0, 1)), count)
            at_x, at_y, intensity = (a + t * (b - a) for a, b in (*zip(load.start, load.end), load.intensities))
            return Strips(at_x, intensity * load.length * dt, at_y)
    (left, right, front, back), radius = load.bounds, load.radius
    middle_x, middle_y = (left + right) / 2, (front + back) / 2
    rise = np.arcsin(np.clip(np.abs(y - middle_y) / radius, 0, 1))
    cuts = [np.arccos(np.clip((x - middle_x) / radius, -1, 1)), rise, np.pi - rise, np.linspace(0, np.pi, 5)]
    angle, step = quadrature(np.unique(np.concatenate(cuts)), 2 * count)
    points, half = middle_x + radius * np.cos(angle), radius * np.sin(angle)
    if isinstance(load, Disc):
        return Strips(points, 2 * load.pressure * half**2 * step, middle_y - half, middle_y + half)
    return Strips(np.tile(points, 2), np.tile(load.intensity * radius * step, 2), np.r_[-half, half])


def _across(parts: Strips, axis: Axis) -> Array:
    if parts.back is None:
        return np.asarray(axis.at(parts.front).toarray())
    widths = np.maximum(parts.back - parts.front, np.finfo(float).tiny)
    return np.asarray(axis.integrals(parts.front, parts.back) / widths[:, None])

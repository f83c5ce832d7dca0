"""The loads on a plate of any outline, as forces at Gauss points."""

import math

import numpy as np

from cases.geometry.shapes import Annulus, Circle, Segment
from cases.values import Array
from semi_analytic.core.measures import AtPoint, Measure
from semi_analytic.numerics.quadrature import Rule, gauss
from semi_analytic.plans.polygon.plate import FreePlate


def work(plate: FreePlate, load: Measure, origin: complex, size: float) -> Array:
    """On each trial function, by a rule with panels of about this size."""
    z, sizes = forces(load, size)
    total = sizes.ravel() @ plate.at(z.ravel() - origin)
    if isinstance(load, AtPoint) and load.couple:
        total += sum(
            np.array([part]) @ plate.at(z - origin, d)
            for part, d in ((load.couple.real, (1, 0)), (load.couple.imag, (0, 1)))
        )
    return np.asarray(total)


def forces(load: Measure, size: float) -> Rule:
    """On panels of about this size."""

    def along(length: float) -> Rule:
        return gauss(np.linspace(0, 1, 2 + math.ceil(length / size)), 5)

    if isinstance(load, AtPoint):
        return np.array([load.place]), np.array([load.force])
    match shape := load.shape:
        case Segment():
            t, dt = along(4 * shape.length)
            return shape.start + t * (shape.end - shape.start), shape.length * dt * np.interp(
                t, (0, 1), (load.first, load.last)
            )
        case Circle():
            t, dt = along(4 * shape.length + 8 * size)
            return shape.centre + shape.radius * np.exp(2j * math.pi * t), shape.length * load.first * dt
        case Annulus():
            (s, ds), (t, dt) = along(width := shape.outer - shape.inner), along(2 * math.pi * shape.outer + 4 * size)
            r = shape.inner + width * s
            return shape.centre + np.outer(r, np.exp(2j * math.pi * t)), 2 * math.pi * width * load.first * np.outer(
                r * ds, dt
            )
    left, right, front, back = shape.bounds
    (s, ds), (t, dt) = along(right - left), along(back - front)
    places = np.add.outer(left + s * (right - left), 1j * (front + t * (back - front)))
    return places, (right - left) * (back - front) * np.outer(ds * np.interp(s, (0, 1), (load.first, load.last)), dt)

"""The loads on a plate of any outline: their work, and the deflection that they give an endless plate."""

import math
from collections.abc import Sequence

import numpy as np

from cases.model.loads import Couple, Disc, Line, LocalLoad, Patch, Point, Ring
from cases.values import Array
from semi_analytic import endless
from semi_analytic.outline.plate import Derivative, FreePlate
from semi_analytic.quadrature import Rule, gauss


def work(plate: FreePlate, load: LocalLoad, origin: complex, size: float) -> Array:
    """On each trial function, by a rule with panels of about this size."""
    if isinstance(load, Couple):
        z = np.array([complex(load.x, load.y) - origin])
        slopes = (np.array([moment]) @ plate.at(z, d) for moment, d in zip(load.components, ((1, 0), (0, 1))))
        return np.asarray(sum(slopes))
    z, sizes = forces(load, size)
    return np.asarray(sizes.ravel() @ plate.at(z.ravel() - origin))


def singular_part(loads: Sequence[LocalLoad], z: Array, derivatives: Sequence[Derivative]) -> Array:
    """Derivatives of one order of the endless plate's deflection, along a last axis."""
    order = sum(derivatives[0])
    half = [
        sum((endless.deflection(load, 0.0, z, (a, order - a)) for load in loads), np.zeros_like(z))
        for a in range(order // 2 + 1)
    ]
    mixed = np.stack([*half, *(part.conj() for part in half[: (order + 1) // 2][::-1])], axis=-1)
    # d/dx = d/dz + d/dz* and d/dy = i (d/dz - d/dz*), as polynomials in d/dz.
    factors = [1j**j * np.poly([-1] * i + [1] * j)[::-1] for i, j in derivatives]
    return np.asarray((mixed @ np.transpose(factors)).real)


def forces(load: LocalLoad, size: float) -> Rule:
    """The load as forces at Gauss points, on panels of about this size. A couple has none."""

    def along(length: float) -> Rule:
        return gauss(np.linspace(0, 1, 2 + math.ceil(length / size)), 5)

    match load:
        case Point():
            return np.array([complex(load.x, load.y)]), np.array([load.force])
        case Couple():
            return np.array([complex(load.x, load.y)]), np.zeros(1)
        case Line():
            t, dt = along(4 * load.length)
            places = complex(*load.start) + t * (complex(*load.end) - complex(*load.start))
            return places, load.length * dt * np.interp(t, (0, 1), load.intensities)
        case Ring():
            t, dt = along(8 * math.pi * load.radius + 8 * size)
            return load.radius * np.exp(2j * math.pi * t), 2 * math.pi * load.radius * load.intensity * dt
        case Disc():
            (s, ds), (t, dt) = along(load.radius), along(2 * math.pi * load.radius + 4 * size)
            places = complex(load.x, load.y) + load.radius * np.outer(s, np.exp(2j * math.pi * t))
            return places, 2 * math.pi * load.radius**2 * load.pressure * np.outer(s * ds, dt)
        case Patch():
            left, right, front, back = load.bounds
            (s, ds), (t, dt) = along(right - left), along(back - front)
            places = np.add.outer(left + s * (right - left), 1j * (front + t * (back - front)))
            return places, load.pressure * (right - left) * (back - front) * np.outer(ds, dt)

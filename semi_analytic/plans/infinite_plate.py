"""The deflection of an infinite plate of unit rigidity under each kind of load, in closed form.

This is the singular part of any plate's deflection. With z the offset from a unit force as a complex number, it is
z z* ln(z z*) / (16 pi). `_kernel(k, m)` continues that to every derivative and antiderivative in z and z*, so the
integrals along lines and, by Green's theorem, over polygons are sums over their ends.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from cases.geometry.shapes import Annulus, Box, Circle, Segment
from cases.values import Array
from semi_analytic.core.measures import AtPoint, Measure, OnArea
from semi_analytic.core.strains import Strain, in_complex_form

Derivative = tuple[int, int]
"""How often by z, and how often by z*."""


def strains_of(derivatives: Callable[[Derivative], Array], strains: Sequence[Strain]) -> list[Array]:
    """Of one real field, from its derivatives in z and z*. Those with the orders swapped are their conjugates."""
    known = cache(derivatives)
    return [
        sum(
            ((size * known((a, b)) if a <= b else size.conjugate() * known((b, a))).real for (_, a, b), size in terms),
            np.zeros(1),
        )
        for terms in (in_complex_form(strain).items() for strain in strains)
    ]


def strains_under(loads: Sequence[Measure], strains: Sequence[Strain], z: Array) -> list[Array]:
    return strains_of(lambda order: sum((deflection(load, z, order) for load in loads), np.zeros_like(z)), strains)


def deflection(load: Measure, z: Array, derivative: Derivative) -> Array:
    """A derivative of the deflection at the points z."""
    k, m = 1 - derivative[0], 1 - derivative[1]
    if isinstance(load, AtPoint):
        parts = (load.force, k, m), (-load.couple, k - 1, m), (-load.couple.conjugate(), k, m - 1)
        return sum((size * _kernel(z - load.place, i, j) for size, i, j in parts if size), np.zeros_like(z))
    match shape := load.shape:
        case Segment():
            return _line(z, shape.start, shape.end, (load.first, load.last), k, m)
        case Circle():
            c, log = shape.radius, math.log(shape.radius)
            inside = (c**3 * log / 4, c * (log + 1) / 4)
            return load.first * _circular(z - shape.centre, c, shape.length, c**2, inside, derivative)
        case Annulus():
            return np.asarray(
                load.first * sum(way * _disc(z - rim.centre, rim.radius, derivative) for rim, way in shape.rims)
            )
    assert isinstance(load, OnArea) and isinstance(shape, Box)
    total = np.zeros_like(z)
    for side in shape.sides:
        ends, way = (side.start, side.end), 0.5j * (side.end - side.start) / side.length
        total += way * _line(z, *ends, (load.pressure(side.start.real), load.pressure(side.end.real)), k, m + 1)
        total += way * _line(z, *ends, (load.rise / 2,) * 2, k, m + 2) if load.rise else 0.0
    return total


def _disc(z: Array, c: float, derivative: Derivative) -> Array:
    inside = (c**4 * (4 * math.log(c) - 1) / 64, c**2 * (2 * math.log(c) + 1) / 16, 1 / 64)
    return _circular(z, c, math.pi * c**2, c**2 / 2, inside, derivative)


def _circular(
    z: Array, radius: float, force: float, mean_square: float, inside: tuple[float, ...], derivative: Derivative
) -> Array:
    """Within the load, a polynomial in r^2. Outside it, the mean value theorem for biharmonic functions."""
    a, b = derivative
    within = sum(c * math.factorial(j) ** 2 * _power(z, j - a) * _power(z.conj(), j - b) for j, c in enumerate(inside))
    outside = force * (_kernel(z, 1 - a, 1 - b) + mean_square * _kernel(z, -a, -b))
    return np.where(np.abs(z) < radius, within, outside)


def _line(z: Array, start: complex, end: complex, intensities: tuple[float, float], k: int, m: int) -> Array:
    length = abs(end - start)
    turn, (first, last) = (end - start) / length, intensities
    near = (z - start) / turn
    far = near.real - length + 1j * near.imag
    near = near.real + 1j * near.imag
    total = first * _kernel(near, k, m, 1) - last * _kernel(far, k, m, 1)
    if first != last:
        total += (last - first) / length * (_kernel(near, k, m, 2) - _kernel(far, k, m, 2))
    return np.asarray(total * turn ** (k - m))


def _kernel(z: Array, k: int, m: int, folds: int = 0) -> Array:
    """The unit force's deflection at k = m = 1. d/dz lowers k and d/dz* lowers m. Integrated `folds` times along x."""
    z = np.where(z == 0, 1e-60, z)

    def half(z: Array, k: int, m: int) -> Array:
        if not folds:
            return _logarithm(z, k) * _power(z.conj(), m)
        total = np.zeros_like(z)
        for j in range(m + 1):
            total += (-1) ** j * math.comb(folds + j - 1, j) * _logarithm(z, k + folds + j) * _power(z.conj(), m - j)
        return total

    return np.asarray((half(z, k, m) + half(z, m, k).conj()) / (16 * math.pi))


def _power(z: Array, k: int) -> Array:
    return z**k / math.factorial(k) if k >= 0 else np.zeros_like(z)


def _logarithm(z: Array, k: int) -> Array:
    """z ln z at k = 1; each is the derivative of the next."""
    if k < 0:
        return np.asarray(-math.factorial(-k - 1) * (-1 / z) ** -k)
    return np.asarray(_power(z, k) * (np.log(z) + 1 - sum(1 / j for j in range(1, k + 1))))

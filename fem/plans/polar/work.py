"""The loads on a round plate, harmonic by harmonic.

A field is the sum over n of Re(f_n(r) exp(i n theta)). Each load gives its work as weights on a few circles.
"""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise, product

import numpy as np

from cases.geometry.shapes import Annulus, Box, Circle, Segment
from cases.values import Array
from fem.core.measures import AtPoint, Measure, OnArea, OnCurve

Circles = tuple[Array, Array]
"""Radii, and the weights [harmonic, circle] of the integral of q v exp(-i n theta) dA."""
Arc = Callable[[Array], tuple[Array, Array]]
"""From radii to the middle and the half-angle of the loaded arc on each."""

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)
_TURN = 8.0
"""The phase, in radians, through which a harmonic may turn within one Gauss rule."""


def circles(load: Measure, knots: Array, n: Array) -> Iterator[Circles]:
    """Of a load's forces, for shapes v that are smooth between the knots. `n` is a column of all the harmonics."""
    shape = load.shape
    if isinstance(load, AtPoint):
        yield np.array([abs(load.shape.place)]), load.force * np.exp(-1j * n * np.angle(load.shape.place))
    elif isinstance(load, OnCurve) and isinstance(shape, Segment):
        yield _line(shape, load.densities, knots, n)
    elif isinstance(load, OnCurve):
        assert isinstance(shape, Circle) and not shape.centre
        yield np.array([shape.radius]), (n == 0) * shape.length * load.densities[0]
    elif isinstance(shape, Annulus) and not shape.centre:
        r, dr = _gauss(np.unique(np.clip(np.r_[shape.inner, shape.outer, knots], shape.inner, shape.outer)))
        yield r, (n == 0) * 2 * math.pi * load.density * r * dr
    elif isinstance(shape, Annulus):
        for rim, sign in shape.rims:
            disc = Annulus(rim.centre, 0.0, rim.radius)
            yield _spread(load.times(sign), _disc_arc(rim), disc.radii, knots, n)
    else:
        assert isinstance(shape, Box)
        yield from (_spread(load, arc, shape.radii, knots, n) for arc in _patch_arcs(shape))


def _line(line: Segment, densities: tuple[float, float], knots: Array, n: Array) -> Circles:
    """The parameter s runs along the line from the foot of the perpendicular through the centre."""
    along = (line.end - line.start) / line.length
    start = line.start / along
    ends, offset = (start.real, start.real + line.length), abs(start.imag)
    crossings = np.sqrt(np.maximum(knots**2 - offset**2, 0.0))
    turns = offset * np.tan(np.arange(0, math.pi / 2, min(0.3, _TURN / len(n))))
    s, ds = _gauss(np.unique(np.clip(np.r_[ends, crossings, -crossings, turns, -turns], *ends)))
    points = (s + 1j * start.imag) * along
    return np.abs(points), np.interp(s, ends, densities) * ds * np.exp(-1j * n * np.angle(points))


def _spread(load: OnArea, arc: Arc, ends: tuple[float, ...], knots: Array, n: Array) -> Circles:
    """An arc's ends move like a square root from a break, which r = middle - half cos(t) makes smooth."""
    radii, steps = [], []
    for low, high in pairwise(np.union1d(ends, knots[(knots > ends[0]) & (knots < ends[-1])])):
        middle, half = arc(low + (high - low) * np.array([1e-9, 0.5, 1 - 1e-9]))
        if half.any():
            sweep = np.ptp(middle) + np.ptp(half)
            t, dt = _gauss(np.linspace(0, math.pi, 2 + int(sweep * len(n) / _TURN)))
            radii.append(low + (high - low) * np.sin(t / 2) ** 2)
            steps.append((high - low) / 2 * np.sin(t) * dt)
    r, dr = np.concatenate([[], *radii]), np.concatenate([[], *steps])
    middle, half = arc(r)

    def over_arc(m: Array) -> Array:
        return np.asarray(2 * r * dr * half * np.sinc(m * half / math.pi) * np.exp(-1j * m * middle))

    weights = (load.density - load.slope * load.shape.centroid.real) * over_arc(n)
    return r, weights + load.slope * r * (over_arc(n - 1) + over_arc(n + 1)) / 2 if load.slope else weights


def _disc_arc(rim: Circle) -> Arc:
    distance, angle = abs(rim.centre), np.angle(rim.centre)

    def arc(r: Array) -> tuple[Array, Array]:
        """The half-angle form of the law of cosines keeps its digits for a small disc."""
        inside, outside = rim.radius**2 - (r - distance) ** 2, (r + distance) ** 2 - rim.radius**2
        return np.full_like(r, angle), 2 * np.arctan2(*np.sqrt(np.maximum([inside, outside], 0.0)))

    return arc


def _patch_arcs(box: Box) -> Iterator[Arc]:
    """One arc for the part of the patch in each quadrant."""
    for sx, sy in product((1, -1), repeat=2):
        x, y = (
            np.sort(np.maximum(sign * np.array(ends), 0.0))[:, None]
            for sign, ends in ((sx, box.bounds[:2]), (sy, box.bounds[2:]))
        )

        def arc(r: Array, x: Array = x, y: Array = y, sx: int = sx, sy: int = sy) -> tuple[Array, Array]:
            (left, right), (front, back) = np.arccos(np.minimum(x / r, 1)), np.arcsin(np.minimum(y / r, 1))
            first, last = np.maximum(right, front), np.minimum(left, back)
            middle = (first + last) / 2
            return sy * (middle if sx > 0 else math.pi - middle), np.maximum(last - first, 0.0) / 2

        if x[1] > x[0] and y[1] > y[0]:
            yield arc


def _gauss(breaks: Array) -> tuple[Array, Array]:
    halves = np.diff(breaks)[:, None] / 2
    return (breaks[:-1, None] + halves * (1 + _NODES)).ravel(), (halves * _WEIGHTS).ravel()

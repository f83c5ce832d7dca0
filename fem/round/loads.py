"""The loads on a round plate, harmonic by harmonic.

A field is the sum over n of Re(f_n(r) exp(i n theta)). The work of harmonic n on a radial shape v is the integral of
q_n v r dr, which each load gives as weights on a few circles.
"""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise, product
from typing import Any

import numpy as np

from cases import Couple, Disc, Line, Patch, Point, Ring, Uniform
from cases.model.loads import Load
from cases.values import Array

Circles = tuple[Array, Array, int]
"""Radii, the weights [harmonic, circle] of the integral of q v exp(-i n theta) dA, and the derivative of v taken."""
Arc = Callable[[Array], tuple[Array, Array]]
"""From radii to the middle and the half-angle of the loaded arc on each."""

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)
_TURN = 8.0
"""The phase, in radians, through which a harmonic may turn within one Gauss rule."""


def work(loads: tuple[Load, ...], knots: Array, shapes: Callable[[Array, int], Any], highest: int) -> Array:
    """The work [harmonic, shape] on shapes that are smooth between the knots. Harmonics not excited are exactly 0."""
    n = np.arange(highest + 1)[:, None]
    total, size = np.zeros(1), np.zeros(1)
    for load in loads:
        for radii, weights, derivative in _circles(load, knots, n):
            part = weights @ shapes(radii, derivative)
            total, size = total + part, size + np.abs(part).max()
    excited = np.abs(total).max(axis=1, keepdims=True) > 1e-13 * size
    return np.asarray(total * excited * np.where(n, 1, 0.5) / math.pi)


def _circles(load: Load, knots: Array, n: Array) -> Iterator[Circles]:
    match load:
        case Uniform():
            r, dr = _gauss(knots)
            yield r, (n == 0) * 2 * math.pi * load.pressure * r * dr, 0
        case Ring():
            yield np.array([load.radius]), (n == 0) * 2 * math.pi * load.radius * load.intensity, 0
        case Point():
            yield np.array(load.radii), load.force * np.exp(-1j * n * math.atan2(load.y, load.x)), 0
        case Couple():
            yield from _couple(load, n, 1e-9 * knots[-1])
        case Line():
            yield _line(load, knots, n)
        case Disc() | Patch():
            breaks = np.union1d(load.radii, knots[(knots > load.radii[0]) & (knots < load.radii[-1])])
            for arc in [_disc_arc(load)] if isinstance(load, Disc) else _patch_arcs(load):
                yield _spread(load.pressure, arc, breaks, n)


def _couple(load: Couple, n: Array, near_axis: float) -> Iterator[Circles]:
    r, angle = np.array(load.radii), math.atan2(load.y, load.x)
    if r[0] <= near_axis:
        yield 0 * r, (n == 1) * complex(*load.components).conjugate(), 1
        return
    polar, phase = complex(*load.components) * np.exp(-1j * angle), np.exp(-1j * n * angle)
    yield r, polar.real * phase, 1
    yield r, -1j * n * polar.imag / r * phase, 0


def _line(load: Line, knots: Array, n: Array) -> Circles:
    """The parameter s runs along the line from the foot of the perpendicular through the centre."""
    along = (complex(*load.end) - complex(*load.start)) / load.length
    start = complex(*load.start) / along
    ends, offset = (start.real, start.real + load.length), abs(start.imag)
    crossings = np.sqrt(np.maximum(knots**2 - offset**2, 0.0))
    turns = offset * np.tan(np.arange(0, math.pi / 2, min(0.3, _TURN / len(n))))
    s, ds = _gauss(np.unique(np.clip(np.r_[ends, crossings, -crossings, turns, -turns], *ends)))
    points = (s + 1j * start.imag) * along
    return np.abs(points), np.interp(s, ends, load.intensities) * ds * np.exp(-1j * n * np.angle(points)), 0


def _spread(pressure: float, arc: Arc, breaks: Array, n: Array) -> Circles:
    """An arc's ends move like a square root from a break, which r = middle - half cos(t) makes smooth."""
    radii, steps = [], []
    for low, high in pairwise(breaks):
        middle, half = arc(low + (high - low) * np.array([1e-9, 0.5, 1 - 1e-9]))
        if half.any():
            sweep = np.ptp(middle) + np.ptp(half)
            t, dt = _gauss(np.linspace(0, math.pi, 2 + int(sweep * len(n) / _TURN)))
            radii.append(low + (high - low) * np.sin(t / 2) ** 2)
            steps.append((high - low) / 2 * np.sin(t) * dt)
    r, dr = np.concatenate([[], *radii]), np.concatenate([[], *steps])
    middle, half = arc(r)
    return r, 2 * pressure * r * dr * half * np.sinc(n * half / math.pi) * np.exp(-1j * n * middle), 0


def _disc_arc(load: Disc) -> Arc:
    distance, angle = math.hypot(load.x, load.y), math.atan2(load.y, load.x)

    def arc(r: Array) -> tuple[Array, Array]:
        """The half-angle form of the law of cosines keeps its digits for a small disc."""
        inside, outside = load.radius**2 - (r - distance) ** 2, (r + distance) ** 2 - load.radius**2
        return np.full_like(r, angle), 2 * np.arctan2(*np.sqrt(np.maximum([inside, outside], 0.0)))

    return arc


def _patch_arcs(load: Patch) -> Iterator[Arc]:
    """One arc for the part of the patch in each quadrant."""
    for sx, sy in product((1, -1), repeat=2):
        x, y = (np.sort(np.maximum(sign * np.array(ends), 0.0))[:, None] for sign, ends in ((sx, load.x), (sy, load.y)))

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

"""The loads' Fourier harmonics, as rules for their work on any radial function.

Harmonic n >= 1 of a load on an area is integrated exactly along arcs, which leaves a smooth integral round its outline.
"""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from cases.geometry.shapes import Annulus, Box, Circle, Segment
from cases.values import Array
from semi_analytic.core.measures import AtPoint, Measure, OnArea
from semi_analytic.numerics.filters import taper
from semi_analytic.numerics.quadrature import Rule, gauss
from semi_analytic.plans import infinite_plate
from semi_analytic.plans.infinite_plate import Derivative
from semi_analytic.plans.polar.green import edge_functions, edge_response, powers
from semi_analytic.plans.polar.grid import ORDER, Grid, Zone
from semi_analytic.plans.polar.plate import Plate

_PHASE = 20.0
"""The radians of a wave that one Gauss panel integrates to ten digits."""
_EDGE_HARMONICS = 5
"""The edges' answer to a load beside them is cheap, and is carried this many times further than the pressure."""
_UNLOADED = 1e-14
"""A harmonic with less than this share of the loads is missing by symmetry."""
_BLOCK = 500_000


class _Nodes(NamedTuple):
    """Points and weights, which go with exp(i shift theta) if they stand for an area.

    The `mean` ones then serve the harmonic `shift` alone, and those of an `outline` all the others.
    """

    z: Array
    weights: Array
    serves: Literal["all", "mean", "outline"] = "all"
    derivative: Derivative = (0, 0)
    shift: int = 0

    def harmonics(self, n: Array) -> Array:
        """Axes (n, point)."""
        factor, turns = np.where(n > 0, 1 / math.pi, 0.5 / math.pi), n - self.shift
        if self.serves == "mean":
            return np.outer(factor * (turns == 0), self.weights)
        if self.serves == "outline":
            factor = factor * (turns != 0) / (1j * np.where(turns, turns, 1))
        return np.asarray(np.outer(factor, self.weights) * powers(np.exp(-1j * np.angle(self.z)), turns))


class Loading:
    """The loads, resolved up to the wave number `degree`. `breaks` are radii at which the contact ends.

    Attributes:
        moments: their work on the edge functions: axes (n, function).
    """

    def __init__(self, plate: Plate, degree: int, breaks: tuple[float, ...] = ()) -> None:
        self.plate = plate
        most = _EDGE_HARMONICS * degree
        n = np.arange(1 if plate.axisymmetric else min(most, _felt_at_edges(plate)) if plate.exact else 2)
        harmonics = max(degree, len(n))
        self._nodes = [nodes for load in plate.loads for nodes in _nodes(load, plate.hole, breaks, degree, harmonics)]
        self.moments = np.zeros((len(n), 4), dtype=complex)
        for nodes, block in self._blocks(len(n)):
            functions = edge_functions(plate, block, np.abs(nodes.z), nodes.derivative)
            self.moments[block] += np.einsum("fnp,np->nf", functions, nodes.harmonics(block))
        self._weights = np.einsum("nfm,nm->fn", edge_response(plate, n), self.moments)
        self._share = n / most

    def on(self, grid: Grid, harmonics: int) -> dict[Derivative, Array]:
        """Weights (n, node). The loads' work on a function is their sum with its derivatives at the nodes."""
        out = {nodes.derivative: np.zeros((harmonics, len(grid.t)), dtype=complex) for nodes in self._nodes}
        for nodes, block in self._blocks(harmonics):
            out[nodes.derivative][block] += nodes.harmonics(block) @ grid.interpolation(grid.locate(np.abs(nodes.z)))
        return out

    @staticmethod
    def excited(weights: dict[Derivative, Array]) -> list[int]:
        """The harmonics that have a share in these weights."""
        sizes = np.sum([np.abs(own).sum(axis=1) for own in weights.values()], axis=0)
        return [int(n) for n in np.flatnonzero(sizes > _UNLOADED * sizes.max())]

    def deflection(self, z: Array, derivative: Derivative) -> Array:
        """Of the plate with no ground: the infinite plate's, and the edges' answer to it."""
        plate, n = self.plate, harmonics_of(self.moments.T)
        radii, which = np.unique(np.abs(z).round(15), return_inverse=True)
        parts = np.array_split(radii, 1 + len(radii) * len(n) // _BLOCK)

        factors = taper(self._share)
        if sum(derivative) == 1:  # Under a force on the rim the slope's series has a tail in 1 / n: extrapolate.
            factors = 2 * factors - taper(2 * self._share)
        weights = (self._weights * factors)[:, n]

        def radial(order: Derivative) -> Array:
            tables = [np.einsum("fnr,fn->rn", edge_functions(plate, n, r, order), weights) for r in parts]
            return np.concatenate(tables)[which]

        beside = z
        if sum(derivative) == 3:  # Shear jumps across a line load: take the limit from +x, but stay on the plate.
            beside = z + 2e-12
            beside *= np.clip(np.abs(beside), plate.hole * (1 + 1e-12), 1 - 1e-12) / np.abs(beside)
        singular = sum(infinite_plate.deflection(load, beside, derivative) for load in plate.loads)
        return np.asarray(singular + summed(radial, n, z, derivative))

    def _blocks(self, harmonics: int) -> Iterator[tuple[_Nodes, Array]]:
        for nodes in self._nodes:
            count = min(1 + nodes.shift, harmonics) if nodes.serves == "mean" else harmonics
            for block in np.array_split(np.arange(count), min(1 + count * len(nodes.z) // _BLOCK, count)):
                yield nodes, block


def harmonics_of(table: Array) -> Array:
    """The evenly spaced harmonics that hold all of a table (row, n). A load's symmetry leaves out the others."""
    sizes = np.abs(table).sum(axis=0)
    return np.arange(0, len(sizes), np.gcd.reduce(np.flatnonzero(sizes > _UNLOADED * sizes.max())) or len(sizes))


def summed(radial: Callable[[Derivative], Array], n: Array, z: Array, derivative: Derivative) -> Array:
    """A derivative of a real field at the points z, from those of its harmonics there: axes (point, n)."""
    a, b = derivative
    angle = np.angle(z)
    waves = powers(np.exp(1j * angle), n).T
    direct = np.einsum("pn,pn->p", radial((a, b)), waves)
    mirrored = direct if a == b else np.einsum("pn,pn->p", radial((b, a)), waves)
    return np.asarray((direct + mirrored.conj()) / 2 * np.exp(1j * (b - a) * angle))


def _felt_at_edges(plate: Plate) -> int:
    """The number of harmonics beyond which no load reaches an edge, to round-off."""
    ratio = max(plate.reach[1], plate.hole and plate.hole / plate.reach[0])
    return 4 + math.ceil(-36 / math.log(min(max(ratio, 1e-3), 1 - 1e-6)))


def _nodes(load: Measure, hole: float, breaks: tuple[float, ...], degree: int, harmonics: int) -> Iterator[_Nodes]:
    if isinstance(load, AtPoint):
        z = np.array([load.place])
        moment = load.couple * np.exp(-1j * np.angle(z))
        yield _Nodes(z, np.array([load.force]))
        yield from (
            [_Nodes(z, moment.conj(), derivative=(1, 0)), _Nodes(z, moment, derivative=(0, 1))] if load.couple else []
        )
        return
    match shape := load.shape:
        case Circle():
            yield _Nodes(np.array([shape.radius]), np.array([shape.length * load.first]), "mean")
        case Segment():
            z, weights = _segment(shape.start, shape.end, hole, harmonics)
            yield _Nodes(z, weights * np.interp(np.abs(z - shape.start), [0, shape.length], (load.first, load.last)))
        case Annulus(centre=0):
            yield _concentric(shape.inner, shape.outer, breaks, load.first, degree)
        case Annulus(centre=centre):
            for c, pressure in ((rim.radius, way * load.first) for rim, way in shape.rims):
                along, weights = _along(-math.pi * c, math.pi * c, abs(abs(centre) - c) if hole else 1.0, harmonics)
                arm = -c * centre / abs(centre) * np.exp(1j * along / c)
                yield _Nodes(centre + arm, pressure * weights * ((centre + arm).conj() * 1j * arm / c).real, "outline")
            shares, areas = _along(shape.inner, shape.outer, 1.0, degree)
            turns, angles = (part / shape.outer for part in _along(0.0, math.pi * shape.outer, 1.0, degree))
            z = abs(centre) + np.outer(shares, np.exp(1j * turns))
            yield _Nodes(z.ravel(), 2 * load.first * np.outer(shares * areas, angles).ravel(), "mean")
        case _:
            assert isinstance(load, OnArea) and isinstance(shape, Box)
            yield from _patch(load, shape, hole, degree, harmonics)


def _patch(load: OnArea, box: Box, hole: float, degree: int, harmonics: int) -> Iterator[_Nodes]:
    """Its pressure is that at x = 0, plus its rise times r (exp(i theta) + exp(-i theta)) / 2."""
    near = box.radii[0] if hole else 1.0
    (x, dx), (y, dy) = (_along(box.bounds[i], box.bounds[i + 1], near, degree) for i in (0, 2))
    parts = [("mean", np.add.outer(x, 1j * y).ravel(), np.outer(dx, dy).ravel())]
    for side in box.sides:
        z, weights = _segment(side.start, side.end, hole, harmonics)
        parts.append(("outline", z, weights * (z.conj() * (side.end - side.start)).real / side.length))
    for serves, z, weights in parts:
        for shift in (0, 1, -1)[: 1 if not load.rise else 2 if serves == "mean" else 3]:
            size = load.rise * np.abs(z) / 2 if shift else load.pressure(0.0)
            yield _Nodes(z, size * weights, "mean" if serves == "mean" else "outline", shift=shift)


def _concentric(low: float, high: float, breaks: tuple[float, ...], pressure: float, degree: int) -> _Nodes:
    zones = [Zone(*ends) for ends in pairwise([low, *(r for r in breaks if low < r < high), high])]
    grid = Grid(zones, [np.linspace(0, 1, 4 + math.ceil(2 * degree * zone.stretch / _PHASE)) for zone in zones])
    return _Nodes(grid.r, 2 * math.pi * pressure * grid.jacobian(grid.t) * grid.weights, "mean")


def _segment(start: complex, end: complex, hole: float, frequency: int) -> Rule:
    length = abs(end - start)
    direction = (end - start) / length
    foot = min(max(-(start / direction).real, 0.0), length)
    nearest = start + foot * direction
    along, weights = _along(-foot, length - foot, abs(nearest) if hole else 1.0, frequency)
    return nearest + along * direction, weights


def _along(low: float, high: float, distance: float, frequency: int) -> Rule:
    """A rule for the waves (z / distance)^frequency on a path that passes the origin at that distance."""
    first, last = math.asinh(low / distance), math.asinh(high / distance)
    steps = np.linspace(first, last, 1 + math.ceil((last - first) * (1 + frequency / _PHASE)))
    return gauss(np.r_[low, distance * np.sinh(steps[1:-1]), high], ORDER)

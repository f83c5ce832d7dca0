"""Tensionless contact of a round plate.

The pressure is a polynomial in each cell, and is known by its values at Gauss points on evenly spaced rays. At each
point either it or the gap is zero. Harmonics stay uncoupled in the matrices, which are applied through the FFT.
"""

import math

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy import fft, linalg, sparse
from scipy.interpolate import RegularGridInterpolator
from scipy.sparse.linalg import LinearOperator, cg

from cases.results.approximation import require_memory
from cases.values import Array
from fem.core.problem import Problem
from fem.numerics.axis import gauss, quadrature
from fem.numerics.grading import RATIO, Feature
from fem.plans.polar.layout import Layout
from fem.plans.polar.series import Summation
from fem.plans.polar.space import Space
from fem.plans.polar.state import Response, per_radian
from fem.plans.polar.system import Footing, Harmonic, Solved, solid_under, trace_knots
from fem.plans.sizes import top_thickness

_MOST_ENTRIES = 8e6
"""In the matrices of all the harmonics, which each step of the iteration runs through."""
_GAP_WEIGHT = 4.0
"""On elastic ground the pressure rises from the rim as d^(1/2) and the gap as d^(3/2). With this weight on the gap,
found by trial, a straight line between the two puts the rim in its place on average."""


class Zone:
    """Where the base touches: a level [radius, ray] that is positive there, and linear between the points."""

    def __init__(self, problem: Problem, radii: Array, level: Array, rims: Array) -> None:
        self._problem, self._radii, self._level, self._rims = problem, radii, level, rims
        angles = np.linspace(0, 2 * math.pi, level.shape[1] + 1)
        self._between = RegularGridInterpolator((radii, angles), np.hstack([level, level[:, :1]]))

    def holds(self, z: Array) -> Array:
        return self._at(np.abs(z), np.angle(z) % (2 * math.pi)) > 0

    def fraction(self) -> float:
        radii = np.unique(np.r_[self._rims, self._radii, self._problem.breaks(0)])
        level = self._at(radii[:, None], np.linspace(0, 2 * math.pi, 4 * self._level.shape[1], endpoint=False))
        touching, whole = (part[1:] + part[:-1] for part in (level.clip(0), np.abs(level)))
        if springs := self._problem.springs:
            touching *= springs.modulus.at((radii[1:] + radii[:-1])[:, None] / 2 + 0j) > 0
        return float(np.average(np.mean(touching / np.where(whole, whole, 1), axis=1), weights=np.diff(radii**2)))

    def features(self, layout: Layout) -> list[Feature]:
        """Cells shrink fast toward a rim that is a circle. Along any other they match the spacing of the rays."""
        cells, rays = np.nonzero(np.diff(self._level > 0, axis=0))
        before, after = self._level[cells, rays], self._level[cells + 1, rays]
        rim = self._radii[cells] + np.diff(self._radii)[cells] * before / (before - after)
        if not (layout.highest and len(rim)):
            length = min(layout.reach, top_thickness(self._problem))
            return [(r, min(length, r) * RATIO ** (1 - layout.level)) for r in rim]
        size = rim.max() * 2 * layout.degree / layout.highest
        steps = np.unique(np.r_[np.floor(rim / size), np.ceil(rim / size)]) * size
        return [(r, size) for r in steps if layout.hole + size / 2 < r < layout.radius - size / 2]

    def _at(self, r: Array, angle: Array) -> Array:
        return np.asarray(self._between((np.clip(r, *self._radii[[0, -1]]), angle)))


class _Lagrange:
    """The polynomials through the Gauss points of each cell."""

    def __init__(self, knots: Array, count: int) -> None:
        self.knots, self.radii, self._count = knots, quadrature(knots, count)[0], count
        self._from_legendre = np.linalg.inv(legvander(2 * gauss(count)[0] - 1, count - 1))

    def at(self, r: Array) -> sparse.csr_matrix:
        knots, count, cells = self.knots, self._count, np.searchsorted(self.knots[1:-1], r)
        values = legvander(2 * (r - knots[cells]) / np.diff(knots)[cells] - 1, count - 1) @ self._from_legendre
        places = np.repeat(np.arange(len(r)), count), (count * cells[:, None] + np.arange(count)).ravel()
        return sparse.csr_matrix((values.ravel(), places), shape=(len(r), len(self.radii)))


class NodalContact:
    """Pressure = that of bilateral contact + S gap, on arrays [radius, ray] scaled to a compliance of 1 at each point.

    S is singular in the rigid motions, so its inverse, which preconditions, is taken with a shift.
    """

    def __init__(self, layout: Layout, coarser: Zone | None) -> None:
        self._problem, highest = layout.problem, layout.highest
        space = Space(layout.problem, layout.knots(coarser.features(layout) if coarser else ()), layout.degree)
        solid = solid_under(layout, space)
        pressures = _Lagrange(trace_knots(solid, space.axis.knots) if solid else space.axis.knots, layout.degree - 1)
        self._footing, self._radii = Footing(layout, space, (), solid, pressures), pressures.radii
        layout.require_time((highest + 1) * len(self._radii) ** 2 / _MOST_ENTRIES)
        require_memory(20 * (highest + 1) * len(self._radii) ** 2)
        self._load = per_radian(space.work(layout.problem.loads, highest))
        self._harmonics = harmonics = [Harmonic(self._footing, n) for n in range(highest + 1)]
        self.scale, self.shape = np.sqrt(harmonics[0].diagonal), (len(self._radii), 2 * highest + 1)
        self.points = np.outer(self._radii, np.exp(2j * math.pi * np.arange(self.shape[1]) / self.shape[1]))
        self._weights = self.shape[1] / np.where(np.arange(len(harmonics)), 2, 1)
        bilateral = np.hstack([each.solve(own[:, None]).pressure for each, own in zip(harmonics, self._load)])
        self._bilateral = self.scale[:, None] * fft.irfft(bilateral * self._weights, self.shape[1])
        self._closing = np.array([each.closing() * np.outer(self.scale, self.scale) for each in harmonics])
        if len(harmonics) > 1:
            shift = linalg.eigvalsh(self._closing[2], subset_by_index=(0, 0))[0]
            self._opening = np.linalg.inv(self._closing + max(shift, 1e-9) * np.eye(self.shape[0]))
        self.pressures, self.gaps = self._bilateral, np.zeros(self.shape)

    def solve(self, touching: Array) -> tuple[Array, Array]:
        apart = ~touching

        def spread(values: Array) -> Array:
            full = np.zeros(self.shape)
            full[apart] = values
            return full

        def restricted(matrices: Array) -> LinearOperator:
            return LinearOperator((apart.sum(),) * 2, lambda v: _circulant(matrices, spread(v))[apart], dtype=float)

        known = -self._bilateral[apart]
        if self.shape[1] == 1 or not apart.any():
            gaps = np.linalg.solve(self._closing[0][np.ix_(apart[:, 0], apart[:, 0])], known)
        else:
            closing, opening = restricted(self._closing), restricted(self._opening)
            gaps, failed = cg(closing, known, self.gaps[apart], rtol=1e-9, M=opening, maxiter=5000)
            if failed:
                raise linalg.LinAlgError("the iteration for the gap under a round plate did not converge")
        self.gaps = spread(gaps)
        self.pressures = touching * (self._bilateral + _circulant(self._closing, self.gaps))
        return self.pressures, self.gaps

    def result(self) -> tuple[Response, Zone]:
        footing, harmonics = self._footing, self._harmonics
        if footing.solid:
            level = (self.pressures - _GAP_WEIGHT * self.gaps) / self.scale[:, None]
        else:
            level = (self.pressures - self.gaps) * (self.scale / footing.areas)[:, None]
        gaps = (self.scale[:, None] * fft.rfft(self.gaps) / self._weights).T
        parts = [each.solve(load[:, None], gap[:, None]) for each, load, gap in zip(harmonics, self._load, gaps)]
        summation = Summation(self._problem, np.arange(len(harmonics)), len(harmonics) - 1)
        state = Response(footing, summation, self._load.T, Solved(*map(np.hstack, zip(*parts))), np.zeros(0))
        return state, Zone(self._problem, self._radii, level, footing.space.axis.knots[[0, -1]])


def _circulant(matrices: Array, values: Array) -> Array:
    """Applies one real matrix to each harmonic of values [radius, ray]."""
    parts = np.ascontiguousarray(fft.rfft(values).T)[..., None].view(float)
    return np.asarray(fft.irfft((matrices @ parts).view(complex)[..., 0].T, values.shape[1]))

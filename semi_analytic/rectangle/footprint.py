"""The ground's flexibility under a rectangle, in the double Chebyshev series of Bosakov 2006, 4.1.

A kernel that depends on the gaps d and e along x and y alone has the four-index coefficients S' G S, where G holds its
values and S the correlations of two pressure functions at each gap. Functions of unlike parity do not correlate, so the
matrix falls into four classes. A quarter-space joins the two parities along x.
"""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from scipy.special import ellipj, ellipkm1, k0

from cases.refinement import require_memory
from cases.values import Array
from semi_analytic.ground.influence import Influence, PointInfluence
from semi_analytic.quadrature import Rule, graded
from semi_analytic.series.chebyshev import Chebyshev
from semi_analytic.series.ritz import Flexibility

_Class = tuple[int | None, int]
"""A parity along x, or None for both, and one along y."""


class Footprint:
    """C for the products of the functions `along` x and `across`. A class is factorised when it is first loaded.

    With `on_axis`, settlement is matched on the line y = 0 and not in the mean (Bosakov 2006, 2.46).
    """

    def __init__(self, influence: Influence, along: Chebyshev, across: Chebyshev, on_axis: bool = False) -> None:
        self.influence, self.along, self.across, self._on_axis = influence, along, across, on_axis
        self._radial = isinstance(influence, PointInfluence)
        self._resolution = max(along.count, across.count)
        self._factors: dict[_Class, Flexibility] = {}

    def pressure(self, work: Array) -> Array:
        """C^-1 F, with F indexed by term along, term across, and then anything."""
        out = np.zeros_like(work)
        for key, chosen in self._classes():
            if (part := work[chosen]).any():
                if key not in self._factors:
                    self._factors[key] = Flexibility(self._matrix(*key))
                columns = part.reshape(part.shape[0] * part.shape[1], -1)
                out[chosen] = self._factors[key].pressure(columns).reshape(part.shape)
        return out

    def matrix(self) -> Array:
        """C in full, with the index across running fastest."""
        index = np.arange(len(self.along.degrees) * len(self.across.degrees)).reshape(len(self.along.degrees), -1)
        require_memory(6 * index.size**2)
        out = np.zeros((index.size, index.size))
        for key, chosen in self._classes():
            out[np.ix_(index[chosen].ravel(), index[chosen].ravel())] = self._matrix(*key)
        return out

    def under_beam(self, work: Array) -> Array:
        """The pressures for deflections that are constant across, on which only the first term across does work."""
        count, size = len(self.across.degrees), work.shape[1]
        fewer = np.eye(len(work)) if len(work) < size else work
        right = np.zeros((len(work), count, fewer.shape[1]))
        right[:, 0] = fewer
        return self.pressure(right) if fewer is work else self.pressure(right) @ work

    def strip(self, k: Array) -> Array:
        """The terms across, in columns, under an endless beam that settles in waves, over those of plane strain."""
        (e, across), count = self._gaps_across(0), len(self.across.degrees)
        k = np.minimum(k * self.across.half, 1e-2 / e[0])[:, None]
        flexibility = k / (math.pi * self.across.half) * k0(k * e) @ across
        return np.asarray(np.linalg.solve(flexibility.reshape(-1, count, count), np.eye(count)[0]))

    def _classes(self) -> Iterator[tuple[_Class, tuple[Array, ...]]]:
        for px in _parities(self.along) if self._radial else [None]:
            for py in _parities(self.across):
                yield (px, py), np.ix_(_members(self.along, px), _members(self.across, py))

    def _matrix(self, px: int | None, py: int) -> Array:
        rows, columns = len(_members(self.along, px)), len(_members(self.across, py))
        require_memory(2.2 * (rows * columns) ** 2 + 3 * rows**2 * (100 + 2 * self.along.count))
        e, across = self._gaps_across(py)
        d = _gaps(self.along.count, self._resolution)[0]
        r = np.hypot(self.along.half * d[:, None], self.across.half * e)
        kernel = 1 / (math.pi * self.influence.modulus * r)
        if self._radial:
            assert px is not None
            kernel += self.influence.regular(r, np.zeros(1))
            along = kernel.T @ self._weighted(self.along, px)
        else:
            along = self._with_free_face(kernel, self.across.half * e)
        matrix = (along.T @ across).reshape(rows, rows, columns, columns).transpose(0, 2, 1, 3)
        return np.asarray(matrix.reshape(rows * columns, -1))

    def _gaps_across(self, parity: int) -> tuple[Array, Array]:
        if self._on_axis:
            angle, weights = graded(0.0, math.pi / 2, 0.0, 1e-10, 10)
            return np.sin(angle), weights[:, None] * 2 / math.pi
        return _gaps(self.across.count, self._resolution)[0], self._weighted(self.across, parity)

    def _weighted(self, series: Chebyshev, parity: int) -> Array:
        small = series.count <= 64
        return (_kept_correlations if small else _correlations)(series.count, self._resolution, parity)

    def _with_free_face(self, kernel: Array, gaps: Array) -> Array:
        """For each gap along y, the matrix of all the terms along x."""
        series, count = self.along, self.along.count
        out = np.zeros((len(gaps), count, count))
        for parity in range(min(count, 2)):
            block = out[:, parity::2, parity::2]
            block[...] = (kernel.T @ self._weighted(series, parity)).reshape(block.shape)
        degree = min(self.influence.degree(series.low, series.high), 2.0 * count)
        kept = min(count, math.ceil(degree))
        x, forces = Chebyshev(series.low, series.high, kept).sampled(math.ceil((kept + degree) / 2) + 4)
        upper = np.triu_indices(len(x))
        face = np.zeros((len(gaps), len(x), len(x)))
        face[:, *upper] = face[:, *upper[::-1]] = self.influence.regular(x[upper[0]], x[upper[1]], gaps[:, None])
        out[:, :kept, :kept] += forces.T @ face @ forces
        return out.reshape(len(gaps), -1)


def _parities(series: Chebyshev) -> list[int]:
    return [0, 1][: series.count] if series.parity is None else [series.parity]


def _members(series: Chebyshev, parity: int | None) -> Array:
    return np.arange(len(series.degrees)) if parity is None else np.flatnonzero(series.degrees % 2 == parity)


def _gaps(count: int, resolution: int) -> Rule:
    """A rule on gaps from 0 to 2 half-lengths, whose error stays well below that of `resolution` terms."""
    resolution = max(resolution, 8) if count > 2 else 64
    order, finest = round(2 * math.log(resolution)) + 1, max(0.1 * resolution**-1.5, 1e-4)
    angle, weights = graded(0.0, math.pi, 0.0, finest, order, 1.5 * count)
    return 2 * np.sin(angle / 2) ** 2, weights * np.sin(angle)


def _correlations(count: int, resolution: int, parity: int) -> Array:
    """S times the rule's weights: one row for each gap, one column for each pair of functions.

    Two functions a gap d apart overlap on |u| < a = 1 - d/2, with the weight ((a^2 - u^2) (b^2 - u^2))^(-1/2),
    b = 1 + d/2. The substitution u = a sn(t) removes it, and leaves a periodic integrand for the midpoint rule.
    """
    gaps, weights = _gaps(count, resolution)
    size, chunk = len(range(parity, count, 2)), max(6, 600 // count)
    out = np.empty((len(gaps), size, size))
    for start in range(0, len(gaps), chunk):
        d = gaps[start : start + chunk, None]
        complement = 2 * d / (1 + d / 2) ** 2
        period = ellipkm1(complement)
        nodes = math.ceil(period.max() * (count + 8) / math.pi)
        u = (1 - d / 2) * ellipj(period * (np.arange(nodes) + 0.5) / nodes, 1 - complement)[0]
        ahead, behind = (_polynomials(u + s * d / 2, parity, size).transpose(1, 0, 2) for s in (1, -1))
        factor = 2 * weights[start : start + chunk, None] * period / (math.pi**2 * nodes * (1 + d / 2))
        half = ahead @ behind.transpose(0, 2, 1) * factor[..., None]
        out[start : start + chunk] = half + half.transpose(0, 2, 1)
    return out.reshape(len(gaps), -1)


def _polynomials(x: Array, parity: int, size: int) -> Array:
    """The first Chebyshev polynomials of one parity, along a new first axis."""
    out, twice = np.empty((size + 1, *x.shape)), 4 * x**2 - 2
    out[:2] = x if parity else (twice / 2, np.ones_like(x))
    for m in range(1, size):
        np.subtract(twice * out[m], out[m - 1], out=out[m + 1])
    return out[1:]


_kept_correlations = lru_cache(maxsize=4)(_correlations)
"""The two directions of a square, and the classes of one level, share their correlations."""

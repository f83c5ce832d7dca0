"""The ground's flexibility under a rectangle, in the double Chebyshev series of Bosakov 2006, 4.1.

A kernel that depends on the gaps d and e along x and y alone has the four-index coefficients S' G S, where G holds its
values and S the correlations of two pressure functions at each gap. Functions of unlike parity do not correlate, so the
matrix falls into four classes. A quarter-space joins the two parities along x.
"""

import math
from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import product

import numpy as np
from scipy.special import ellipkm1, k0

from cases.results.approximation import require_memory
from cases.values import Array
from semi_analytic.core.ground import Influence
from semi_analytic.grounds.green import PointInfluence
from semi_analytic.numerics.chebyshev import Chebyshev
from semi_analytic.numerics.quadrature import Rule, graded
from semi_analytic.numerics.ritz import Flexibility

_Class = tuple[int | None, int]
"""A parity along x, or None for both, and one along y."""


class BaseFlexibility:
    """C for the products of the functions `along` x and `across`. A class is factorised when it is first loaded.

    With `on_axis`, settlement is matched on the line y = 0 and not in the mean (Bosakov 2006, 2.46).
    """

    def __init__(self, influence: Influence, along: Chebyshev, across: Chebyshev, on_axis: bool = False) -> None:
        self.influence, self.along, self.across, self._on_axis = influence, along, across, on_axis
        self._radial = isinstance(influence, PointInfluence)
        self._classes_along: Sequence[int | None] = _parities(along) if self._radial else [None]
        self._resolution = max(along.count, across.count)
        self._factors: dict[_Class, Flexibility] = {}

    def pressure(self, work: Array) -> Array:
        """C^-1 F, with F indexed by term along, term across, and then anything."""
        out = np.zeros_like(work)
        for key in product(self._classes_along, _parities(self.across)):
            chosen = np.ix_(_members(self.along, key[0]), _members(self.across, key[1]))
            if (part := work[chosen]).any():
                if key not in self._factors:
                    self._factors[key] = Flexibility(self._matrix(*key))
                columns = part.reshape(part.shape[0] * part.shape[1], -1)
                out[chosen] = self._factors[key].pressure(columns).reshape(part.shape)
        return out

    def factors(self) -> tuple[Array, Array]:
        """C in full as a sum of Kronecker products: a matrix along and one across for each gap across."""
        along, across = (np.zeros((self._kernel.shape[1], *[len(s.degrees)] * 2)) for s in (self.along, self.across))
        for px in self._classes_along:
            members = _members(self.along, px)
            along[:, members[:, None], members] = self._along(px)
        for py in _parities(self.across):
            members = _members(self.across, py)
            across[:, members[:, None], members] = self._across(py)
        return along, across

    def under_beam(self, work: Array) -> Array:
        """The pressures for deflections that are constant across, on which only the first term across does work."""
        count, size = len(self.across.degrees), work.shape[1]
        fewer = np.eye(len(work)) if len(work) < size else work
        right = np.zeros((len(work), count, fewer.shape[1]))
        right[:, 0] = fewer
        return self.pressure(right) if fewer is work else self.pressure(right) @ work

    def strip(self, k: Array) -> Array:
        """The terms across, in columns, under an endless beam that settles in waves, over those of plane strain."""
        e, half = self._gaps_across[0], self.across.half
        k = np.minimum(k * half, 1e-2 / e[0])[:, None]
        flexibility = np.tensordot(k / (math.pi * half) * k0(k * e), self._across(0), 1)
        return np.asarray(np.linalg.solve(flexibility, np.eye(len(self.across.degrees))[0]))

    def _matrix(self, px: int | None, py: int) -> Array:
        rows, columns = len(_members(self.along, px)), len(_members(self.across, py))
        require_memory(2.2 * (rows * columns) ** 2 + 3 * rows**2 * (100 + 2 * self.along.count))
        matrix = np.tensordot(self._along(px), self._across(py), (0, 0)).transpose(0, 2, 1, 3)
        return np.asarray(matrix.reshape(rows * columns, -1))

    @cached_property
    def _gaps_across(self) -> Rule:
        if not self._on_axis:
            return _gaps(self.across.count, self._resolution)
        angle, weights = graded(0.0, math.pi / 2, 0.0, 1e-10, 10)
        return np.sin(angle), weights * 2 / math.pi

    @cached_property
    def _kernel(self) -> Array:
        """The part that depends on the gaps alone, with those along in rows."""
        d, e = _gaps(self.along.count, self._resolution)[0], self._gaps_across[0]
        r = np.hypot(self.along.half * d[:, None], self.across.half * e)
        singular = 1 / (math.pi * self.influence.modulus * r)
        return np.asarray(singular + self.influence.regular(r, np.zeros(1)) if self._radial else singular)

    def _across(self, parity: int) -> Array:
        """For each gap across, the correlations of the terms across."""
        return self._gaps_across[1][:, None, None] if self._on_axis else self._weighted(self.across, parity)

    def _along(self, parity: int | None) -> Array:
        """For each gap across, the matrix of the terms along. Both parities together feel the free face."""
        series, count = self.along, self.along.count
        if parity is not None:
            return np.tensordot(self._kernel, self._weighted(series, parity), (0, 0))
        gaps = self.across.half * self._gaps_across[0]
        out = np.zeros((len(gaps), count, count))
        for one in _parities(series):
            out[:, one::2, one::2] = self._along(one)
        degree = min(self.influence.degree(series.low, series.high), 2.0 * count)
        kept = min(count, math.ceil(degree))
        x, forces = Chebyshev(series.low, series.high, kept).sampled(math.ceil((kept + degree) / 2) + 4)
        upper = np.triu_indices(len(x))
        face = np.zeros((len(gaps), len(x), len(x)))
        face[:, *upper] = face[:, *upper[::-1]] = self.influence.regular(x[upper[0]], x[upper[1]], gaps[:, None])
        out[:, :kept, :kept] += forces.T @ face @ forces
        return out

    def _weighted(self, series: Chebyshev, parity: int) -> Array:
        small = series.count <= 64
        return (_kept_correlations if small else _correlations)(series.count, self._resolution, parity)


def _parities(series: Chebyshev) -> list[int]:
    return [0, 1][: series.count] if series.parity is None else [series.parity]


def _members(series: Chebyshev, parity: int | None) -> Array:
    return np.arange(len(series.degrees)) if parity is None else np.flatnonzero(series.degrees % 2 == parity)


@lru_cache(maxsize=4)
def _gaps(count: int, resolution: int) -> Rule:
    """A rule on gaps from 0 to 2 half-lengths, whose error stays well below that of `resolution` terms."""
    resolution = max(resolution, 8) if count > 2 else 64
    order, finest = round(2 * math.log(resolution)) + 1, max(0.1 * resolution**-1.5, 1e-4)
    angle, weights = graded(0.0, math.pi, 0.0, finest, order, 1.5 * count)
    return 2 * np.sin(angle / 2) ** 2, weights * np.sin(angle)


def _correlations(count: int, resolution: int, parity: int) -> Array:
    """S times the rule's weights: a matrix over the functions for each gap.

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
        u = (1 - d / 2) * _sn((np.arange(nodes) + 0.5) / nodes, np.sqrt(complement))
        ahead, behind = (_polynomials(u + s * d / 2, parity, size).transpose(1, 0, 2) for s in (1, -1))
        factor = 2 * weights[start : start + chunk, None] * period / (math.pi**2 * nodes * (1 + d / 2))
        half = ahead @ behind.transpose(0, 2, 1) * factor[..., None]
        out[start : start + chunk] = half + half.transpose(0, 2, 1)
    return out


def _sn(share: Array, complement: Array) -> Array:
    """Jacobi's sn at a share of its quarter period, from the complementary modulus, by Landen's transformation.

    SciPy's takes a fifth of a small solve, since it starts afresh at each node.
    """
    modulus = (1 - complement) / (1 + complement)
    if modulus.max() < 1e-15:
        return np.asarray(np.sin(math.pi / 2 * share) * np.ones_like(complement))
    lower = _sn(share, 2 * np.sqrt(complement) / (1 + complement))
    return np.asarray((1 + modulus) * lower / (1 + modulus * lower**2))


def _polynomials(x: Array, parity: int, size: int) -> Array:
    """The first Chebyshev polynomials of one parity, along a new first axis."""
    out, twice = np.empty((size + 1, *x.shape)), 4 * x**2 - 2
    out[:2] = x if parity else (twice / 2, np.ones_like(x))
    for m in range(1, size):
        np.subtract(twice * out[m], out[m - 1], out=out[m + 1])
    return out[1:]


_kept_correlations = lru_cache(maxsize=4)(_correlations)
"""The two directions of a square, and the classes of one level, share their correlations."""

"""A meshed solid of revolution under a round plate.

Within a harmonic the solid's mesh is the product of a radial axis and a column in depth. The eigenfunctions of the
axis split it into one column for each radial wave number.
"""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.polynomial.chebyshev import chebpts1
from scipy import linalg, sparse
from scipy.interpolate import BarycentricInterpolator

from cases.quantities.query import HIGHEST_MODE, Query
from cases.results.approximation import remembered, require_memory
from cases.values import Array
from fem.core.energy import DEFLECTION, Strain
from fem.grounds.column import Response
from fem.grounds.strata import Strata
from fem.numerics.axis import Axis
from fem.numerics.elements import LineC0
from fem.numerics.spectrum import singular_pairs
from fem.plans.polar.layout import Layout
from fem.plans.polar.series import Summation, real_by_complex
from fem.plans.sizes import depths, surround

_FIRST_BAND = 8
"""From this harmonic on, the ground's response is interpolated in ln n, in bands of two octaves."""
_NARROW_SPECTRUM = 1e9
"""Wave numbers within this ratio keep seven digits in a pencil shifted to their middle, which is faster to solve."""


class Solid(Protocol):
    """A ground whose surface has the functions of `axis`, and which is loaded by the work of a pressure on them."""

    axis: Axis

    def compliance(self, n: int, work: Any) -> Array:
        """The work of each pressure on the settlement under each other. A row of `work` stands for a pressure."""

    def field(self, query: Query, summation: Summation, work: Array) -> Array:
        """A quantity beside or below the plate, under a pressure that does the work [function, harmonic]."""

    def unknowns(self) -> int:
        """In each harmonic."""

    def mesh_lines(self) -> Mapping[str, Array]:
        return {}


class _Part(NamedTuple):
    """Wave numbers and eigenfunctions, and the amplitudes in them of some of a pressure's harmonics."""

    k: Array
    shapes: Array
    columns: Array
    amplitudes: Array


class Revolved(Solid):
    """Stratified ground, meshed finely at the plate's rims and out to a fixed far boundary."""

    def __init__(self, layout: Layout, strata: Strata, plate_knots: Array) -> None:
        problem, level, self._radius = layout.problem, layout.level, layout.radius
        knots = surround(problem, level + 1, plate_knots, face=0.0, layers=level + 1)
        if not layout.hole:
            knots = knots[(knots == 0) | (knots >= plate_knots[1])]
        self.axis = Axis(knots, LineC0(layout.degree))
        require_memory(30 * self.axis.size**2)
        finest = self.axis.sizes.min()
        self._shortest = layout.degree**2 / finest
        bound = 10 * (layout.degree + max(layout.highest, HIGHEST_MODE)) * self._shortest
        sampled = np.geomspace(1 / knots[-1], bound, 30 * layout.degree)
        self._column = strata.column(depths(problem, level + 1, finest / layout.degree), layout.degree, sampled)
        self._slope, self._value = (self.axis.root(d, lambda r: r) for d in (1, 0))
        self._hoop = self.axis.root(0, lambda r: 1 / r)
        self._band: tuple[int, Any, Array] | None = None

    def compliance(self, n: int, work: Any) -> Array:
        if n < _FIRST_BAND:
            return self._compliance(work, *self._kept_waves(n, n))
        low = _band_of(n)
        sample = self._sample(low)
        if self._band is None or self._band[0] != low or (self._band[1] != work).sum():
            self._band = low, work, np.array([self._compliance(work, *self._waves(order, low)) for order in sample])
        return np.tensordot(_shares(sample, np.array([n]))[0], self._band[2], 1)

    def field(self, query: Query, summation: Summation, work: Array) -> Array:
        """A band with few harmonics has the eigenfunctions of each. One with many has those of its sample."""
        bands, parts = np.array([_band_of(n) for n in summation.n]), list[_Part]()
        for low in np.unique(bands[summation.n <= self._highest_felt(query)]).tolist():
            columns = np.flatnonzero(bands == low)
            n, sample = summation.n[columns], self._sample(low)
            for order, share in zip(sample, _shares(sample, n).T) if len(n) > len(sample) else zip(n, np.eye(len(n))):
                require_memory((len(parts) + 1) * self.axis.size**2)
                k, shapes = self._kept_waves(order, low)
                own = columns[share != 0]
                parts.append(_Part(k, shapes, own, real_by_complex(shapes.T, work[:, own]) * share[share != 0]))
        values = np.zeros(len(query.x))
        for z in np.unique(query.z):
            values[query.z == z] = self._at_depth(query.at(query.z == z), summation, parts)
        return values

    def unknowns(self) -> int:
        return 2 * self.axis.size * self._column.axis.size

    def mesh_lines(self) -> Mapping[str, Array]:
        return {"r": self.axis.knots, "z": self._column.axis.knots}

    def _sample(self, low: int) -> Array:
        """The orders, which need not be whole, between which the harmonics of a band are interpolated."""
        return np.asarray(low * 2 ** (1 + chebpts1(self.axis.degree + 3)))

    def _at_depth(self, points: Query, summation: Summation, parts: list[_Part]) -> Array:
        summation = summation.of(summation.n <= self._highest_felt(points))
        count = len(summation.n)
        parts = [part for part in parts if part.columns[0] < count]
        every, ends = np.concatenate([part.k for part in parts]), np.cumsum([len(part.k) for part in parts])

        def series(name: Response, strain: Strain, power: int = 0) -> Array:
            responses = np.split(every**power * self._column.response(name, points.z[0], every), ends)
            radial = np.zeros((self.axis.size, count), dtype=complex)
            for (_, shapes, columns, amplitudes), response in zip(parts, responses):
                felt = columns < count
                radial[:, columns[felt]] += real_by_complex(shapes, amplitudes[:, felt] * response[:, None])
            return summation(
                lambda _, r, d: real_by_complex(self.axis.at(r, d), radial), strain, points.x + 1j * points.y
            )

        f = Strain.of(DEFLECTION)
        if points.quantity == "stress_x":
            # The Laplacian is the weak one, -k^2, which is free of round-off in small cells on the axis.
            return np.asarray(
                -series("mean", f) - (series("lateral", f.d(2, 0) - f.d(0, 2)) - series("lateral", f, 2)) / 2
            )
        terms: dict[str, tuple[Response, Strain]] = {
            "settlement": ("settlement", f),
            "slope_x": ("settlement", f.d(1, 0)),
            "slope_y": ("settlement", f.d(0, 1)),
            "stress_z": ("vertical", -f),
            "stress_xz": ("shear", -f.d(1, 0)),
        }
        return series(*terms[points.quantity])

    def _highest_felt(self, points: Query) -> float:
        """Harmonics fade with the points' distance from the plate. On the axis none beyond the second is left."""
        r = np.maximum(np.hypot(points.x, points.y), 1e-9 * self._radius)
        squared = np.maximum(r - self._radius, 0) ** 2 + points.z**2
        fading = float(np.arccosh(1 + squared / (2 * r * self._radius)).min())
        return 2 + math.log(10) * (self.axis.degree + 2) / max(fading, 1e-9)

    def _compliance(self, work: Any, k: Array, shapes: Array) -> Array:
        amplitudes = work @ shapes
        return np.asarray(amplitudes * self._column.response("settlement", 0.0, k) @ amplitudes.T)

    @remembered
    def _kept_waves(self, n: float, low: int) -> tuple[Array, Array]:
        return self._waves(n, low)

    def _waves(self, n: float, low: int) -> tuple[Array, Array]:
        """Wave numbers and eigenfunctions. The far boundary suits the harmonic `low`; higher ones die out sooner."""
        knots = self.axis.knots
        far = self._radius * max(2.0, (knots[-1] / self._radius) ** (2 / (low + 2)))
        last = min(int(np.searchsorted(knots, far * (1 - 1e-9))), len(knots) - 1)
        beyond = self.axis.at((knots[last:-1] + knots[last + 1 :]) / 2).indices
        space = self.axis.subspace(fixed=np.r_[beyond, self.axis.nodal[0, [last, 0][: 2 if n else 1]]])
        root, value = sparse.vstack([self._slope, n * self._hoop]) @ space, self._value @ space
        if n < 2:
            k, vectors = singular_pairs(root.toarray(), (value.T @ value).toarray())
        else:
            k, vectors = wave_pairs(root, value, (n + 2) / knots[last], self._shortest)
        return k, space @ vectors


def wave_pairs(root: Any, value: Any, lowest: float, highest: float) -> tuple[Array, Array]:
    """As `singular_pairs`, with fewer digits and several times as fast, for wave numbers of about this range.

    A pencil that is shifted to the middle of a narrow window gets that window right. Windows meet at a gap.
    """
    stiffness, mass = (root.T @ root).toarray(), (value.T @ value).toarray()
    windows = max(math.ceil(math.log(highest / lowest, _NARROW_SPECTRUM)), 1)
    k, vectors = np.empty(len(mass)), np.empty_like(mass)
    for low, high in pairwise(np.geomspace(lowest, highest, windows + 1)):
        first = 0
        if low > lowest:
            near = np.clip(np.count_nonzero(k < low) + np.arange(-3, 4), 1, len(k) - 1)
            first = int(near[np.argmax(k[near] / k[near - 1])])
        found = linalg.eigh(mass, stiffness + low * high * mass, check_finite=False)[1][:, ::-1][:, first:]
        vectors[:, first:] = found / np.linalg.norm(value @ found, axis=0)
        k[first:] = np.linalg.norm(root @ vectors[:, first:], axis=0)
    return k, vectors


def _band_of(n: int) -> int:
    """The lowest harmonic of the band that holds n. The first few are bands by themselves."""
    return int(n if n < _FIRST_BAND else _FIRST_BAND * 4 ** int(math.log2(n / _FIRST_BAND) / 2))


def _shares(sample: Array, n: Array) -> Array:
    """The weights [harmonic, order] of interpolation in ln n."""
    return np.asarray(BarycentricInterpolator(np.log(sample), np.eye(len(sample)))(np.log(n)))

"""Gauss panels along the radius, laid out in the angle that absorbs the square root at each edge of a zone."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from cases.values import Array
from semi_analytic.numerics.quadrature import gauss

ORDER = 16
NODES, WEIGHTS = gauss(np.array([0.0, 1.0]), ORDER)
_BARYCENTRIC = (-1.0) ** np.arange(ORDER) * np.sqrt(NODES * (1 - NODES) * WEIGHTS)


def lagrange(t: Array) -> Array:
    """The weights that interpolate from a panel's nodes to the points t in [0, 1], along a new last axis."""
    terms = _BARYCENTRIC / (t[..., None] - NODES + 1e-100)
    return np.asarray(terms / terms.sum(axis=-1, keepdims=True))


@dataclass(frozen=True)
class Zone:
    """A disc, r = high sin(pi t / 2), or a ring, ln r = middle - half cos(pi t), for t from 0 to 1."""

    low: float
    high: float

    @property
    def half(self) -> float:
        """Half of a ring's width in ln r."""
        return math.log(self.high / self.low) / 2

    @property
    def stretch(self) -> float:
        """The greatest dr/dt."""
        return float(self.slope(np.linspace(0, 1, 41)).max())

    def radius(self, t: Array) -> Array:
        if not self.low:
            return np.asarray(self.high * np.sin(math.pi / 2 * t))
        return np.asarray(self.high * np.exp(-2 * self.half * np.cos(math.pi / 2 * t) ** 2))

    def slope(self, t: Array) -> Array:
        """dr/dt, which vanishes at an edge as the square root of the distance from it."""
        if not self.low:
            return np.asarray(self.high * math.pi / 2 * np.cos(math.pi / 2 * t))
        return np.asarray(self.radius(t) * self.half * math.pi * np.sin(math.pi * t))

    def edge_factor(self, r: Array) -> Array:
        """The limit of sqrt(distance) / (dr/dt) at the edge of radius r."""
        return np.asarray(1 / (math.pi * np.sqrt(r * (2 * self.half if self.low else 0.5))))

    def locate(self, r: Array) -> Array:
        r = np.clip(r, self.low, self.high)
        if not self.low:
            return np.asarray(np.arcsin(r / self.high) * 2 / math.pi)
        return np.asarray(np.arctan2(np.sqrt(np.log(r / self.low)), np.sqrt(np.log(self.high / r))) * 2 / math.pi)

    def cuts(self, panels: int) -> Array:
        """Equal panels. Toward a disc's centre they are graded, for the logarithm in the plate's Green's function."""
        cuts = np.linspace(0, 1, panels + 1)
        return cuts if self.low else np.insert(cuts, 1, cuts[1] / 4.0 ** np.arange(3, 0, -1))


class Grid:
    """Adjoining zones, each cut into panels. Zone i has the coordinate t from i to i + 1.

    Attributes:
        edges: of the panels, in t.
        t, r: the nodes.
        weights: of the integral over t.
    """

    def __init__(self, zones: Sequence[Zone], cuts: Sequence[Array]) -> None:
        self.zones = tuple(zones)
        self.edges = np.concatenate([[0.0], *(i + own[1:] for i, own in enumerate(cuts))])
        self.t, self.weights = gauss(self.edges, ORDER)
        self.r = self.radius(self.t)

    def zone_of(self, t: Array) -> Array:
        return np.asarray(np.minimum(t.astype(int), len(self.zones) - 1))

    def radius(self, t: Array) -> Array:
        return self._by_zone([zone.radius(t - i) for i, zone in enumerate(self.zones)], self.zone_of(t))

    def slope(self, t: Array) -> Array:
        return self._by_zone([zone.slope(t - i) for i, zone in enumerate(self.zones)], self.zone_of(t))

    def jacobian(self, t: Array) -> Array:
        """r dr/dt. A pressure times this is its *density*, which is smooth up to the edges."""
        return np.asarray(self.radius(t) * self.slope(t))

    def locate(self, r: Array) -> Array:
        home = np.searchsorted([zone.high for zone in self.zones[:-1]], r)
        return self._by_zone([i + zone.locate(r) for i, zone in enumerate(self.zones)], home)

    def interpolation(self, t: Array) -> sparse.csr_array:
        """The matrix that takes values at the nodes to values at t."""
        panel = np.clip(np.searchsorted(self.edges, t) - 1, 0, len(self.edges) - 2)
        weights = lagrange((t - self.edges[panel]) / np.diff(self.edges)[panel])
        columns = ORDER * panel[:, None] + np.arange(ORDER)
        layout = weights.ravel(), columns.ravel(), ORDER * np.arange(len(t) + 1)
        return sparse.csr_array(layout, shape=(len(t), len(self.t)))

    @staticmethod
    def _by_zone(values: list[Array], home: Array) -> Array:
        return np.take_along_axis(np.array(values), home[None], axis=0)[0] if len(values) > 1 else values[0]

"""Fields as sums over the harmonics n of Re(f_n(r) exp(i n theta)), and their derivatives along x and y.

A rotation's two fields are its radial part, and its hoop part over i.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from cases.geometry.shapes import Segment, Spot
from cases.values import Array
from fem.core.energy import Field, Strain
from fem.core.problem import Problem

Radial = Callable[[Field, Array, int], Array]
"""From a field, radii and the order of a derivative to the amplitudes [point, harmonic]."""

_ON_AXIS = 1e-7
_ON_LOAD = 1e-4
"""Points nearer than these shares of the span to the axis, or to a load, are taken to be on it."""
_TURNED = {(0, 0): (0.5, 0.5), (0, 1): (-0.5, 0.5), (1, 0): (-0.5j, 0.5j), (1, 1): (0.5j, 0.5j)}
"""What a rotation along x or y takes from the radial or the hoop field, in the harmonics n + 1 and n - 1."""


class Term(NamedTuple):
    """The k-th derivative of a field's amplitude, times r^(k - order) exp(i (n + shift) theta)."""

    field: Field
    order: int
    shift: int
    k: int


def expanded(strain: Strain, fields: tuple[Field, ...], n: Any) -> dict[Term, Any]:
    """The factor of each term. d/dx + i d/dy raises the harmonic by one, and d/dx - i d/dy lowers it."""
    total: dict[Term, Any] = defaultdict(complex)
    for (field, i, j), factor in strain.items():
        terms: dict[Term, Any] = {Term(field, 0, 0, 0): factor}
        if field.direction is not None:
            parts = ((own, _TURNED[field.direction, own.direction]) for own in fields if own.direction is not None)
            terms = {Term(own, 0, shift, 0): factor * part for own, pair in parts for shift, part in zip((1, -1), pair)}
        for along_y in [False] * i + [True] * j:
            before, terms = terms, defaultdict(complex)
            for (own, order, shift, k), value in before.items():
                for way in (1, -1):
                    half = value * (way / 2j if along_y else 0.5)
                    terms[Term(own, order + 1, shift + way, k + 1)] += half
                    terms[Term(own, order + 1, shift + way, k)] += half * (k - order - way * (n + shift))
        for term, value in terms.items():
            total[term] = total[term] + value
    return total


@dataclass(frozen=True)
class Summation:
    """How the harmonics `n` are summed, in a series that is cut off after `highest`.

    A concentrated load off the centre makes the series slow. A smooth mean of its partial sums converges fast away
    from such a load. On the load their errors go as 1/N and 1/N^2 in the number of terms,
    and there the mean is weighted so that both cancel.
    """

    problem: Problem
    n: Array
    highest: int = 0

    def of(self, chosen: Array) -> "Summation":
        return replace(self, n=self.n[chosen])

    def phases(self, z: Array) -> Array:
        """exp(i n theta) [point, harmonic], times each harmonic's weight at that point."""
        return np.asarray(np.exp(1j * np.outer(np.angle(z), self.n)) * self.weights(z))

    def weights(self, z: Array) -> Array:
        if self.highest < 2:
            return np.ones((len(z), len(self.n)))
        sharp = (load.shape for load in self.problem.local_loads if isinstance(load.shape, Spot | Segment))
        distance = np.min([np.full(len(z), np.inf), *(shape.distance(z) for shape in sharp)], axis=0)
        away, on_load = _window(self.highest, 0.15, 0.5, 0), _window(self.highest, 0.25, 0.3, 2)
        return np.where(distance[:, None] < _ON_LOAD * self.problem.span, on_load[self.n], away[self.n])

    def factors(self, strain: Strain, z: Array, local: bool = False) -> dict[tuple[Field, int], Array]:
        """By field and derivative, what multiplies its amplitudes [point, harmonic] at the points' `radii`.

        With `local`, x and y stand for each point's radial and hoop directions. On the axis a smooth field leaves only
        the terms that do not vary round it, and there f^(k) r^(k - order) tends to f^(order) / (order - k)!.
        """
        r, turn = self.radii(z)[:, None], np.exp(1j * np.angle(z) * (not local))[:, None]
        on_axis, found = r == 0, defaultdict[tuple[Field, int], Any](complex)
        for (field, order, shift, k), factor in expanded(strain, self.problem.structure.fields, self.n).items():
            found[field, k] = found[field, k] + factor * (~on_axis * turn**shift * (r + on_axis) ** (k - order))
            if on_axis.any():
                limit = on_axis * turn**shift * (self.n + shift == 0) / math.factorial(order - k)
                found[field, order] = found[field, order] + factor * limit
        return found

    def radii(self, z: Array) -> Array:
        return np.where(np.abs(z) < _ON_AXIS * self.problem.span, 0.0, np.abs(z))

    def terms(self, radial: Radial, strain: Strain, z: Array, local: bool = False) -> Array:
        """Of a strain [point, harmonic]. Their real parts add up to it."""
        r, factors = self.radii(z), self.factors(strain, z, local).items()
        return np.asarray(self.phases(z) * sum(factor * radial(field, r, k) for (field, k), factor in factors))

    def __call__(self, radial: Radial, strain: Strain, z: Array) -> Array:
        return np.asarray(self.terms(radial, strain, z).real.sum(axis=1))


@lru_cache(64)
def _window(highest: int, start: float, narrowness: float, cancelled: int) -> Array:
    """The harmonics' weights in a Kaiser mean of the partial sums from the share `start` on, shaped by trial."""
    last = np.arange(max(int(start * highest), 2), highest + 1)
    bell = (np.kaiser(len(last) + 2, narrowness * math.sqrt(highest)) * np.hanning(len(last) + 2))[1:-1]
    errors = np.vander(highest / (last + 0.5), cancelled + 1, increasing=True)
    shares = bell * (errors @ np.linalg.solve(errors.T * bell @ errors, np.eye(cancelled + 1)[0]))
    return np.asarray(np.r_[np.ones(last[0]), np.cumsum(shares[::-1])[::-1]])


def real_by_complex(matrix: Any, values: Array) -> Array:
    """A matrix product that does not first make a complex copy of the real matrix."""
    pairs = (
        np.ascontiguousarray(values, dtype=complex).view(float).reshape(len(values), 2 * math.prod(values.shape[1:]))
    )
    return np.asarray(matrix @ pairs).view(complex).reshape(matrix.shape[0], *values.shape[1:])

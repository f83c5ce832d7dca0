"""Energies, as formulas in the derivatives of a structure's fields. A place in plan is a complex number."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from cases.geometry.shapes import Annulus, Box
from cases.values import Array


class Field(NamedTuple):
    """An unknown function in plan.

    Attributes:
        order: of its highest derivative in the energy.
        direction: 0 or 1 for a part of the rotation along x or y; None for a part of the settlement.
    """

    name: str
    order: int
    direction: int | None = None


DEFLECTION = Field("deflection", 2)
"""Every structure's first field, which holds its rigid motions."""


class Strain(dict[tuple[Field, int, int], float]):
    """A sum of derivatives, each keyed by its field and its orders in x and y."""

    @classmethod
    def of(cls, field: Field) -> "Strain":
        return cls({(field, 0, 0): 1.0})

    def d(self, i: int, j: int) -> "Strain":
        return Strain({(field, m + i, n + j): factor for (field, m, n), factor in self.items()})

    def __add__(self, other: "Strain") -> "Strain":
        return Strain({key: total for key in self | other if (total := self.get(key, 0.0) + other.get(key, 0.0))})

    def __rmul__(self, factor: float) -> "Strain":
        return Strain({key: factor * own for key, own in self.items() if factor})

    def __neg__(self) -> "Strain":
        return -1.0 * self

    def __sub__(self, other: "Strain") -> "Strain":
        return self + -other


@dataclass(frozen=True)
class Modulus:
    """A stiffness or a mass per area: `value`, or that of a zone.

    Attributes:
        taper: pairs of x, or if `radial` a radius, and a size. The value is multiplied by a `power` of the size.
    """

    value: float
    zones: tuple[tuple[Box | Annulus, float], ...] = ()
    taper: tuple[tuple[float, float], ...] = ()
    power: int = 1
    radial: bool = False

    @property
    def is_uniform(self) -> bool:
        return not (self.zones or self.taper)

    @property
    def values(self) -> list[float]:
        """They include the least and the greatest."""
        plain = [self.value * size**self.power for _, size in self.taper] or [self.value]
        return plain + [value for _, value in self.zones]

    def at(self, z: Array) -> Array:
        values = np.full(z.shape, self.value)
        if self.taper:
            values *= np.interp(np.abs(z) if self.radial else z.real, *np.array(self.taper).T) ** self.power
        for region, value in self.zones:
            values[region.inset(z) >= -1e-9 * (region.bounds[1] - region.bounds[0])] = value
        return values

    def gradient(self, z: Array) -> Array:
        """Within the zones, and so without their steps."""
        if not self.taper:
            return np.zeros(z.shape, dtype=complex)
        (places, sizes), along = np.array(self.taper).T, np.abs(z) if self.radial else z.real
        slopes = (np.diff(sizes) / np.diff(places))[np.searchsorted(places[1:-1], along, side="right")]
        rate = self.power * self.at(z) * slopes / np.interp(along, places, sizes)
        return np.asarray(rate * np.exp(1j * np.angle(z) * self.radial))

    def breaks(self, direction: int) -> list[float]:
        """Where it steps or kinks along x (0) or y (1). On a round plate these are the radii, for either."""
        ends = [
            (region.inner, region.outer) if isinstance(region, Annulus) else region.bounds[2 * direction :][:2]
            for region, _ in self.zones
            if not direction or region.bounds[2] < region.bounds[3]
        ]
        return sorted({*(end for pair in ends for end in pair), *(place for place, _ in self.taper if not direction)})

    def times(self, factor: float, less: float = 0.0) -> "Modulus":
        zones = tuple((region, factor * value - less) for region, value in self.zones)
        return replace(self, value=factor * self.value - less, zones=zones)

    def is_even(self, direction: int) -> bool:
        """Whether it stays the same when that coordinate changes sign."""
        x, y = (np.unique([0.0, *self.breaks(d), *np.negative(self.breaks(d))]) for d in range(2))
        x, y = (np.r_[ends[:-1] + np.diff(ends) / 3, ends[1:] - np.diff(ends) / 3, 0.0] for ends in (x, y))
        z = x[:, None] + 1j * y
        return bool(np.allclose(self.at(z), self.at(z.conj() if direction else -z.conj()), rtol=1e-14, atol=0))


@dataclass(frozen=True)
class Energy:
    """Half the integral over the base of  modulus (e - initial)' law (e - initial),  where e are the strains.

    With no `law` it is the identity. A mass and the work of an axial force have this form too.
    """

    strains: tuple[Strain, ...]
    modulus: Modulus
    law: tuple[tuple[float, ...], ...] = ()
    initial: tuple[float, ...] = ()

    @property
    def matrix(self) -> Array:
        return np.array(self.law) if self.law else np.eye(len(self.strains))

    def combined(self, weights: Array) -> tuple[Strain, float]:
        """A weighted sum of the strains, and its initial value."""
        total = sum((float(weight) * strain for weight, strain in zip(weights, self.strains)), Strain())
        return total, float(np.dot(weights, self.initial)) if self.initial else 0.0

    def stress(self, row: int) -> tuple[Strain, float]:
        """What works on one strain, per modulus, is the first less the second."""
        return self.combined(self.matrix[row])

    def squares(self) -> list[tuple[Strain, float]]:
        """Strains, with their initial values, for which the law is the identity."""
        return [self.combined(weights) for weights in np.linalg.cholesky(self.matrix).T]

    def times(self, factor: float) -> "Energy":
        return replace(self, modulus=self.modulus.times(factor))

"""Strains as differential operators on a structure's fields, and the energies that are quadratic in them.

Points of the plan are complex, z = x + i y.
"""

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import Enum

import numpy as np

from cases.geometry.shapes import Annulus, Box
from cases.values import Array


class Field(Enum):
    """The settlement is BENDING + SHEARING, and the section's rotation grad(BENDING) + (TURN_X, TURN_Y).

    A round plate takes that last part from the curl of STREAM.
    """

    BENDING = "bending"
    SHEARING = "shearing"
    TURN_X = "turn_x"
    TURN_Y = "turn_y"
    STREAM = "stream"

    @property
    def order(self) -> int:
        """How often an energy differentiates it."""
        return 2 if self in (Field.BENDING, Field.STREAM) else 1


Term = tuple[Field, int, int]
"""A field, and how often it is differentiated by x and by y. A negative count integrates."""
Strain = Mapping[Term, float]
Reader = Callable[[Strain, Array], Array]
"""The values at points of any strain of one solution."""


def plain(*fields: Field) -> Strain:
    """The sum of some fields."""
    return {(each, 0, 0): 1.0 for each in fields}


def derived(strain: Strain, by_x: int, by_y: int) -> Strain:
    return {(each, i + by_x, j + by_y): size for (each, i, j), size in strain.items()}


def mixed(sizes: Iterable[float], strains: Iterable[Strain]) -> Strain:
    """A linear combination."""
    sums = defaultdict[Term, float](float)
    for size, strain in zip(sizes, strains):
        for term, own in strain.items():
            sums[term] += float(size) * own
    return {term: size for term, size in sums.items() if size}


def laplacian(strain: Strain) -> Strain:
    return mixed((1, 1), (derived(strain, 2, 0), derived(strain, 0, 2)))


def substituted(strain: Strain, meanings: Mapping[Field, Strain]) -> Strain:
    """With some fields written in terms of others."""
    return mixed(strain.values(), (derived(meanings.get(each, plain(each)), i, j) for each, i, j in strain))


def in_complex_form(strain: Strain) -> dict[tuple[Field, int, int], complex]:
    """By orders in z and z*, from d/dx = d/dz + d/dz* and d/dy = i (d/dz - d/dz*)."""
    sums = defaultdict[tuple[Field, int, int], complex](complex)
    for (each, i, j), size in strain.items():
        for choices in itertools.product((1, -1), repeat=i + j):
            sums[each, choices.count(1), choices.count(-1)] += size * 1j**j * (-1) ** choices[i:].count(-1)
    return {term: size for term, size in sums.items() if size}


@dataclass(frozen=True)
class Density:
    """A coefficient that may vary over the base: `usual`, but for some `regions` that have their own.

    With `stations`, `usual` is multiplied by the `power` of what is linear in the `sizes` between them.
    """

    usual: float
    regions: Mapping[Box | Annulus, float] = field(default_factory=dict)
    stations: tuple[float, ...] = ()
    sizes: tuple[float, ...] = ()
    power: int = 1
    by_radius: bool = False

    def __call__(self, z: Array, rate: bool = False) -> Array:
        """Or its `rate` of change along x or the radius, where it does not step."""
        out = np.full(np.shape(z), 0.0 if rate else self.usual)
        if self.stations:
            s = np.abs(z) if self.by_radius else np.real(z)
            size, piece = np.interp(s, self.stations, self.sizes), np.digitize(s, self.stations[1:-1])
            growth = self.power * (np.diff(self.sizes) / np.diff(self.stations))[piece] / size
            out = self.usual * size**self.power * (growth if rate else 1)
        for region, own in () if rate else self.regions.items():
            out = np.where(region.inset(z) > -1e-9 * region.bounds[1] + 1e-9 * region.bounds[0], own, out)
        return out

    @property
    def varies(self) -> bool:
        return bool(self.regions or self.stations)

    @property
    def range(self) -> tuple[float, float]:
        found = [*(self.usual * size**self.power for size in self.sizes or (1.0,)), *self.regions.values()]
        return min(found), max(found)

    def lines(self, axis: int) -> list[float]:
        """The values of x or the radius (0), or of y (1), at which it is not smooth."""
        found = [] if axis else list(self.stations)
        for region in self.regions:
            if isinstance(region, Annulus):
                found += [region.inner, region.outer]
            elif not axis or region.front < region.back:
                found += [region.front, region.back] if axis else [region.left, region.right]
        return found


@dataclass(frozen=True, eq=False)
class Energy:
    """Half of  density (e - rest)' law (e - rest)  over the base, with e the `strains`. Masses are written so too."""

    density: Density
    strains: tuple[Strain, ...]
    law: Array
    rest: Array

    @staticmethod
    def of_squares(density: Density, *strains: Strain) -> "Energy":
        return Energy(density, strains, np.eye(len(strains)), np.zeros(len(strains)))

    def conjugate(self, index: int) -> Strain:
        """Per density, the force that works on one of the strains, less its `preload`."""
        return mixed(self.law[index], self.strains)

    @property
    def preload(self) -> Array:
        return np.asarray(self.law @ self.rest)

    def force(self, index: int, read: Reader, z: Array, rate: bool = False) -> Array:
        return np.asarray(self.density(z, rate) * (read(self.conjugate(index), z) - self.preload[index]))

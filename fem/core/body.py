"""A structure, whatever its theory: its shape, its edges and its energies."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cases.geometry.outlines import Outline
from cases.geometry.shapes import Annulus, Box
from cases.values import Array
from fem.core.energy import Energy, Field, Modulus, Strain

Reader = Callable[[Strain, Array], Array]
"""A solution's strain at places."""

MOMENTS = ("moment_x", "moment_y", "moment_xy")


class Held(NamedTuple):
    """What an edge may not do."""

    settling: bool = False
    turning: bool = False


@dataclass(frozen=True)
class Body(ABC):
    """A beam is a plate with nu = 0 whose fields do not vary with y, so all its moduli are per unit width.

    Attributes:
        edges: for x, or the radius, and then for y: the low edge and the high one.
        rigidity: 1 if it is `rigid`, which serves to find its moments.
        compression: along x.
        curvature: that which it would take if it were free.
    """

    shape: Box | Annulus | Outline
    is_beam: bool
    edges: tuple[tuple[Held, Held], tuple[Held, Held]]
    rigid: bool
    rigidity: Modulus
    nu: float | None
    mass: Modulus
    compression: float
    curvature: float

    @property
    @abstractmethod
    def fields(self) -> tuple[Field, ...]: ...

    @property
    @abstractmethod
    def settlement(self) -> Strain: ...

    @property
    @abstractmethod
    def rotations(self) -> tuple[Strain, Strain]:
        """Of the section, with the sign of the slope."""

    @property
    @abstractmethod
    def elastic(self) -> tuple[Energy, ...]:
        """The energies that rigid motions leave at zero."""

    @property
    @abstractmethod
    def inertia(self) -> tuple[Energy, ...]: ...

    @abstractmethod
    def shear(self, direction: int, read: Reader, z: Array) -> Array: ...

    def laplacian(self, read: Reader, z: Array) -> tuple[Array, Array]:
        """The settlement's is the first, plus the second times the net upward pressure."""
        return read(self.settlement.d(2, 0) + self.settlement.d(0, 2), z), np.zeros(len(z))

    @property
    def edge_layer(self) -> float:
        """The width within which the fields change fast at an edge or a step."""
        return math.inf

    @property
    def width(self) -> float:
        """Along y. A cross-section is a slice of unit width."""
        return self.shape.bounds[3] - self.shape.bounds[2] or 1.0

    @property
    def is_held(self) -> bool:
        return any(any(edge) for pair in self.edges for edge in pair)

    @property
    def motions(self) -> Mapping[str, Strain]:
        w, (along, across) = self.settlement, self.rotations
        return {"settlement": w, "slope_x": w.d(1, 0), "slope_y": w.d(0, 1), "rotation_x": along, "rotation_y": across}

    @property
    def bending(self) -> Energy:
        (along, across), nu, k = self.rotations, self.nu or 0.0, self.curvature
        if self.is_beam:
            return Energy((-along.d(1, 0),), self.rigidity, initial=(k,))
        strains = -along.d(1, 0), -across.d(0, 1), -(along.d(0, 1) + across.d(1, 0))
        return Energy(strains, self.rigidity, ((1, nu, 0), (nu, 1, 0), (0, 0, (1 - nu) / 2)), (k, k, 0.0))

    @property
    def tension(self) -> Energy:
        """The energy of a unit tension along x."""
        return Energy((self.settlement.d(1, 0),), Modulus(1.0))

    def force(self, name: str, read: Reader, z: Array) -> Array:
        """A moment or a shear along the axes: of a beam's whole section, or per unit width of a plate."""
        # A beam's forces pass a step unchanged, but its section and its strain must be read on the same side.
        left, right = self.shape.bounds[:2]
        for step in self.rigidity.breaks(0) if self.is_beam else ():
            near = (np.abs(z.real - step) < 2e-9 * (right - left)) & (step < right)
            z = np.where(near, step + 2e-9 * (right - left) + 1j * z.imag, z)
        if name in MOMENTS:
            stress, initial = self.bending.stress(MOMENTS.index(name))
            values = self.rigidity.at(z) * (read(stress, z) - initial)
        else:
            values = self.shear(int(name == "shear_y"), read, z)
        return np.asarray(values * (self.width if self.is_beam else 1.0))

    def held(self, field: Field, direction: int) -> list[tuple[int, int]]:
        """Pairs of an order of derivative and an end, 0 or -1, at which a field is zero along that direction.

        An edge that cannot settle cannot turn about its normal either.
        """
        pairs = []
        for end, edge in zip((0, -1), self.edges[direction]):
            conditions = (edge.turning,) if field.direction == direction else edge[: field.order]
            pairs += [(order, end) for order, holds in enumerate(conditions) if holds]
        return pairs

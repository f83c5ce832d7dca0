"""What every theory of bending must say of a structure."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from cases.geometry.outlines import Outline
from cases.geometry.shapes import Annulus, Box
from cases.values import Array
from semi_analytic.core.strains import Density, Energy, Field, Reader, Strain, derived, mixed

Side = tuple[int, int]
"""An axis, which for a round plate is 0, and -1 for its low end or 1 for its high one."""
Hold = Literal["settlement", "rotation"]
"""What an edge keeps at zero. With the settlement goes the rotation along the edge."""

BENDING_MOMENTS = {"moment_x": 0, "moment_y": 1, "moment_xy": 2}


@dataclass(frozen=True, eq=False)
class Body:
    """Densities are per unit of area, also in a beam, whose fields are functions of x alone.

    Attributes:
        rigidity: taken for 1 in a `rigid` body, whose moments are the limit of a stiff one's.
        thrust: the compression along x.
        curl: the curvature at which it is free of moments.
    """

    shape: Box | Annulus | Outline
    beam: bool
    holds: Mapping[Side, tuple[Hold, ...]]
    rigid: bool
    rigidity: Density
    nu: float
    mass: Density
    thrust: float
    curl: float

    def settlement(self) -> Strain:
        raise NotImplementedError

    def rotation(self, axis: int) -> Strain:
        raise NotImplementedError

    def energies(self) -> list[Energy]:
        """Of deformation."""
        raise NotImplementedError

    def inertias(self) -> list[Energy]:
        raise NotImplementedError

    def shear_force(self, axis: int, read: Reader, z: Array) -> Array:
        raise NotImplementedError

    def far_from_edges(self, place: complex) -> Mapping[Field, Strain]:
        """The other fields in terms of the bending one, in an infinite body that is like this one at that place."""
        raise NotImplementedError

    def as_at(self, place: complex) -> "Body":
        """With the section that it has at that place throughout."""
        varying = {name: value for name, value in vars(self).items() if isinstance(value, Density)}
        uniform: dict[str, Any] = {name: Density(float(value(np.array(place)))) for name, value in varying.items()}
        return replace(self, **uniform)

    def even_shearing(self, z: Array) -> Array | None:
        """The shear force per strain, of a plate that shears and whose section is constant between steps."""
        return None

    def edge_zone(self) -> list[float]:
        """Distances from an edge at which a series should break, to follow a boundary layer."""
        return []

    @cached_property
    def fields(self) -> list[Field]:
        used = {each for energy in self.energies() for strain in energy.strains for each, _, _ in strain}
        return [each for each in Field if each in used]

    @cached_property
    def bending(self) -> Energy:
        nu, (x, y) = self.nu, map(self.rotation, (0, 1))
        parts = [[derived(x, 1, 0)], [derived(y, 0, 1)], [derived(x, 0, 1), derived(y, 1, 0)]]
        kept = slice(1 if self.beam else 3)
        law = np.array([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]])[kept, kept]
        curvatures = tuple(mixed((-1, -1), part) for part in parts[kept])
        return Energy(self.rigidity, curvatures, law, self.curl * np.array([1, 1, 0])[kept])

    @property
    def breadth(self) -> float:
        """By which a beam's values per unit width are multiplied."""
        return (self.beam and 2 * self.shape.bounds[3]) or 1.0

    def stretched(self, tension: float) -> Energy:
        return Energy.of_squares(Density(tension), derived(self.settlement(), 1, 0))

    def motion(self, name: str) -> Strain:
        """The settlement, a slope or a rotation, by its quantity's name."""
        axis = int(name.endswith("y"))
        if name.startswith("rotation"):
            return self.rotation(axis)
        return derived(self.settlement(), 1 - axis, axis) if name.startswith("slope") else self.settlement()

    def section_force(self, name: str, read: Reader, z: Array) -> Array:
        if name in BENDING_MOMENTS:
            return self.breadth * self.bending.force(BENDING_MOMENTS[name], read, z)
        return self.breadth * self.shear_force(int(name == "shear_y"), read, z)

    def wave_stiffness(self, k: Array, place: complex) -> Array:
        """The load per settlement of a wave cos(k x) in that infinite body."""
        shearing = self.far_from_edges(place).get(Field.SHEARING, {}).get((Field.BENDING, 2, 0), 0.0)
        return np.asarray(self.rigidity(np.array(place)) * k**4 / (1 - shearing * k**2))

"""What a plan may ask of a ground."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from cases.geometry.shapes import Bounds
from cases.values import Array
from semi_analytic.core.body import Body
from semi_analytic.core.strains import Density, Energy, Reader, Strain, derived, laplacian, mixed


class Influence(Protocol):
    """A ground's Green's function.

    Attributes:
        modulus: E / (1 - nu^2) at the surface.
        smoothness: the shortest length on which it differs from a half-space's.
        datum: in plane strain, about the distance at which the surface is taken not to settle.
    """

    modulus: float
    smoothness: float
    datum: float = math.inf

    def __call__(self, quantity: str, x: float, y: float, z: float, xi: Array, eta: Array) -> Array:
        """Settlement or a stress at (x, y, z) under unit forces at (xi, eta)."""

    def degree(self, low: float, high: float) -> float:
        """The degree of polynomial in x that gives `regular` to round-off between these bounds."""
        return 0.0

    def regular(self, x: Array, xi: Array, gap: Array | float = 0.0) -> Array:
        """What is left of the surface's settlement without the singular part, with `gap` the offset along y.

        That part is -2 ln(|x - xi| / datum) / (pi modulus) in plane strain, and 1 / (pi modulus r) in space.
        """
        return np.zeros(np.broadcast(x, xi, gap).shape)


class Ground:
    def stiffness(self, k: Array) -> Array:
        """Pressure per settlement under the wave cos(k x). Free faces are left out."""
        raise NotImplementedError

    def green(self, plane: bool, bounds: Bounds, span: float) -> Influence:
        """In plane strain its datum is so far from those bounds that every pressure does positive work."""
        raise NotImplementedError

    @property
    def lengths(self) -> list[float]:
        """Its own, rising: the depths of its interfaces, say."""
        return []

    @property
    def edge(self) -> float:
        """The least x at which there is ground."""
        return -math.inf


@dataclass(frozen=True, eq=False)
class Springs(Ground):
    """A local ground: a `modulus`, and the `tension` of a membrane that may go on `beyond` the base."""

    modulus: Density
    tension: float = 0.0
    beyond: bool = False

    def stiffness(self, k: Array) -> Array:
        return np.asarray(self.modulus.range[1] + self.tension * k**2)

    @property
    def fading(self) -> float:
        """The rate at which the free surface comes to rest."""
        return math.sqrt(self.modulus.usual / self.tension)

    def energies(self, settlement: Strain) -> list[Energy]:
        slopes = derived(settlement, 1, 0), derived(settlement, 0, 1)
        membrane = [Energy.of_squares(Density(self.tension), *slopes)] if self.tension else []
        return [Energy.of_squares(self.modulus, settlement), *membrane]

    def pressure(self, body: Body, read: Reader, z: Array, applied: Callable[[Array], Array]) -> Array:
        """`applied` gives the pressure that acts on the body from above."""
        springs = self.modulus(z) * read(body.settlement(), z)
        if not self.tension:
            return np.asarray(springs)
        if (shearing := body.even_shearing(z)) is None:
            return np.asarray(springs - self.tension * read(laplacian(body.settlement()), z))
        # Membrane and section shear side by side, and share what bending leaves of the load by their stiffness.
        turning = read(mixed((1, 1), (derived(body.rotation(0), 1, 0), derived(body.rotation(1), 0, 1))), z)
        share = self.tension / (self.tension + shearing)
        return np.asarray((1 - share) * (springs - self.tension * turning) + share * applied(z))

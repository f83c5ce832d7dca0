"""The kink that a ring load puts in a plate's moments, which no tensor mesh can follow.

A polynomial bump that ends on the ring has the same kink. What the elements miss of that known function, under the load
that would cause it, is what they miss of the true deflection. It vanishes as the mesh is refined.
"""

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval2d

from cases import Ring
from cases.values import Array
from fem.line.axis import quadrature
from fem.loading import work
from fem.rectangular.bending import Bending

_BUMP = (0.0, 0.0, 0.0, 1 / 48, 1 / 48, 3 / 160)
"""In powers of 1 - r^2, on a unit ring. The first gives the jump in shear; the others keep the load smooth there."""


class Kinks:
    """Derivatives of the missing deflection, with the order in x and in y."""

    def __init__(self, bending: Bending, rings: list[Ring]) -> None:
        self._bending, self._rings = bending, rings
        self._powers = powers = np.zeros((2 * len(_BUMP),) * 2)
        for factor in _BUMP[::-1]:
            powers -= np.roll(powers, 2, axis=0) + np.roll(powers, 2, axis=1)
            powers[0, 0] += factor
        load = work(rings, bending.x, bending.y)
        (x, dx), (y, dy) = (quadrature(side.axis.knots, side.axis.degree + 3) for side in (bending.x, bending.y))
        grid = np.meshgrid(x, y, indexing="ij")
        spread = self._bumps(*grid, 4, 0) + 2 * self._bumps(*grid, 2, 2) + self._bumps(*grid, 0, 4)
        self._meshed = bending.balanced(load + (bending.x.at(x).T * dx) @ spread @ (dy[:, None] * bending.y.at(y)))

    def __call__(self, x: Array, y: Array, i: int, j: int) -> Array:
        """Away from the rings it fades out, since all that is left there is the error of the bumps' smooth part."""
        bending, radii = self._bending, [ring.radius for ring in self._rings]
        cell = np.maximum(*(side.axis.sizes[side.axis.cell_of(at)] for side, at in ((bending.x, x), (bending.y, y))))
        near = np.exp(-((np.abs(np.hypot(x, y)[:, None] - radii).min(axis=1) / cell) ** 4))
        return np.asarray(near * (self._bumps(x, y, i, j) / bending.rigidity - bending.at(self._meshed, x, y, i, j)))

    def _bumps(self, x: Array, y: Array, i: int, j: int) -> Array:
        """At unit rigidity."""
        total, powers = np.zeros_like(x), polyder(polyder(self._powers, i), j, axis=1)
        for ring in self._rings:
            inside, size = np.hypot(x, y) < ring.radius, ring.intensity * ring.radius ** (3 - i - j)
            total[inside] += size * polyval2d(x[inside] / ring.radius, y[inside] / ring.radius, powers)
        return total

"""The kink that a ring load puts in a plate's moments, which no tensor mesh can follow.

A polynomial bump that ends on the ring has the same kink. What the elements miss of that known function, under the load
that would cause it, is what they miss of the true deflection. It vanishes as the mesh is refined.
"""

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval2d

from cases.values import Array
from fem.core.energy import Strain
from fem.core.measures import OnCurve
from fem.numerics.axis import quadrature
from fem.plans.tensor.space import Form, Space

_BUMP = (0.0, 0.0, 0.0, 1 / 48, 1 / 48, 3 / 160)
"""In powers of 1 - r^2, on a unit ring. The first gives the jump in shear; the others keep the load smooth there."""


class RingKinks:
    """The missing deflection of a thin plate of one rigidity."""

    def __init__(self, space: Space, rings: list[OnCurve]) -> None:
        self._space, self._rings = space, [(ring.shape.bounds[1], ring.densities[0]) for ring in rings]
        self._powers = powers = np.zeros((2 * len(_BUMP),) * 2)
        for factor in _BUMP[::-1]:
            powers -= np.roll(powers, 2, axis=0) + np.roll(powers, 2, axis=1)
            powers[0, 0] += factor
        (x, dx), (y, dy) = (quadrature(side.axis.knots, side.axis.degree + 3) for side in (space.x, space.y))
        grid = x[:, None] + 1j * y
        spread = self._bumps(grid, 4, 0) + 2 * self._bumps(grid, 2, 2) + self._bumps(grid, 0, 4)
        load = space.work(rings) + ((space.x.at(x).T * dx) @ spread @ (dy[:, None] * space.y.at(y))).ravel()
        self._meshed = Form(space.body.elastic, space).solve(load)

    def read(self, strain: Strain, z: Array) -> Array:
        """Away from the rings it fades out, since all that is left there is the error of the bumps' smooth part."""
        space, radii = self._space, [radius for radius, _ in self._rings]
        cell = np.maximum(
            *(side.axis.sizes[side.axis.cell_of(at)] for side, at in ((space.x, z.real), (space.y, z.imag)))
        )
        near = np.exp(-((np.abs(np.abs(z)[:, None] - radii).min(axis=1) / cell) ** 4))
        exact = sum(factor * self._bumps(z, i, j) for _, i, j, factor in space.terms(strain))
        return np.asarray(near * (exact / space.body.rigidity.value - space.read(self._meshed, strain, z)))

    def _bumps(self, z: Array, i: int, j: int) -> Array:
        """At unit rigidity."""
        total, powers = np.zeros(z.shape), polyder(polyder(self._powers, i), j, axis=1)
        for radius, intensity in self._rings:
            inside = np.abs(z) < radius
            local = z[inside] / radius
            total[inside] += intensity * radius ** (3 - i - j) * polyval2d(local.real, local.imag, powers)
        return total

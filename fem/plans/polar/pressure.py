"""Contact pressure under a round plate on a solid, from the reaction.

As in the tensor plan, it is the rims' inverse square roots times a piecewise polynomial on the plate's coarser mesh,
and does the same work as the reaction on every such polynomial.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from cases.values import Array
from fem.numerics.axis import Axis, quadrature
from fem.numerics.elements import LineC0
from fem.plans.polar.series import Summation
from fem.plans.polar.system import Footing


class Profile:
    def __init__(self, footing: Footing, summation: Summation, reaction: Array) -> None:
        assert footing.pressures
        space, self._summation = footing.space, summation
        self._axis = axis = Axis(space.axis.knots, LineC0(space.axis.degree - 1))
        self._radius, self._hole, self._other = space.radius, space.hole, space.hole or -space.radius
        r, dr = quadrature(np.union1d(footing.pressures.knots, axis.knots), space.axis.degree + 1)
        work = axis.at(r).T @ sparse.diags(r * dr) @ footing.pressures.at(r) @ reaction
        shares = np.clip([axis.knots - self._other, self._radius - axis.knots], 0, None)
        angle, dr = quadrature(2 * np.arctan2(*np.sqrt(shares)), 2 * axis.degree + 6)
        r = (self._radius + self._other) / 2 - (self._radius - self._other) / 2 * np.cos(angle)
        gram = sparse.csc_matrix(axis.at(r).T @ sparse.diags(r * dr) @ axis.at(r), dtype=complex)
        self._coefficients = spsolve(gram, work).reshape(work.shape)

    def pressure(self, z: Array) -> Array:
        return np.asarray(self._summed(z) / np.sqrt((self._radius - np.abs(z)) * (np.abs(z) - self._other)))

    def intensity(self, z: Array) -> Array:
        rim = np.where(2 * np.abs(z) < self._hole + self._radius, self._hole, self._radius)
        return np.asarray(self._summed(z * rim / np.abs(z)) / np.sqrt(self._radius - self._other))

    def smooth(self, r: Array) -> Array:
        """The amplitudes [point, harmonic] without the singular factor."""
        return np.asarray(self._axis.at(r) @ self._coefficients)

    def _summed(self, z: Array) -> Array:
        r = self._summation.radii(z)
        kept = (r[:, None] > 0) | (self._summation.n == 0)
        return np.asarray(np.sum(self.smooth(r) * self._summation.phases(z) * kept, axis=1).real)

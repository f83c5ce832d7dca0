"""Contact pressure under a round plate, from the reaction.

As in `fem.pressure`, it is the rims' inverse square roots times a piecewise polynomial on the plate's coarser mesh,
and does the same work as the reaction on every such polynomial.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from cases.values import Array
from fem.line.axis import Axis, quadrature
from fem.line.elements import LineC0
from fem.round.footing import Footing
from fem.round.series import Series, Summation


class Profile:
    """The pressure of a solved plate. It is `sharp` where the ground makes it infinite at a rim."""

    def __init__(self, footing: Footing, summation: Summation, reaction: Array, sharp: bool) -> None:
        plate, self._summation, self._sharp = footing.plate, summation, sharp
        self._axis = axis = Axis(plate.axis.knots, LineC0(plate.axis.degree - 1))
        self._radius, self._hole = plate.structure.radius, plate.structure.hole
        self._other = self._hole or -self._radius
        r, dr = quadrature(np.union1d(footing.pressures.knots, axis.knots), plate.axis.degree + 1)
        work = axis.at(r).T @ sparse.diags(r * dr) @ footing.pressures.at(r) @ reaction
        if sharp:
            middle, half = (self._radius + self._other) / 2, (self._radius - self._other) / 2
            shares = np.clip([axis.knots - self._other, self._radius - axis.knots], 0, None)
            angle, dr = quadrature(2 * np.arctan2(*np.sqrt(shares)), 2 * axis.degree + 6)
            r = middle - half * np.cos(angle)
        gram = sparse.csc_matrix(axis.at(r).T @ sparse.diags(r * dr) @ axis.at(r), dtype=complex)
        self._coefficients = spsolve(gram, work).reshape(work.shape)

    def pressure(self, x: Array, y: Array) -> Array:
        r = np.hypot(x, y)
        return self._smooth(x, y) / (np.sqrt((self._radius - r) * (r - self._other)) if self._sharp else 1.0)

    def intensity(self, x: Array, y: Array) -> Array:
        r = np.hypot(x, y)
        onto_rim = np.where(2 * r < self._hole + self._radius, self._hole, self._radius) / r
        return np.asarray(self._sharp * self._smooth(x * onto_rim, y * onto_rim) / np.sqrt(self._radius - self._other))

    def _smooth(self, x: Array, y: Array) -> Array:
        return Series(lambda r, _: self._axis.at(r) @ self._coefficients, self._summation, x, y).value()

"""Springs that go on beyond a rim. The surface there is meshed, and condensed to the rim in each harmonic."""

import numpy as np

from cases.results.approximation import remembered
from cases.values import Array
from fem.core.ground import Springs
from fem.numerics.axis import Axis
from fem.numerics.elements import LineC0
from fem.numerics.grading import graded

_AT_REST = 30
"""So many lengths of decay from the rim, the surface has not moved."""


class Beyond:
    """Outside the radius `rim`, or with `way` = -1 within it. `finest` is the cell at the rim."""

    def __init__(self, springs: Springs, rim: float, way: int, finest: float, degree: int) -> None:
        self.rim, self.way, far = rim, way, max(rim + way * _AT_REST * springs.decay, 0.0)
        knots = graded([(rim, min(finest, springs.decay) / 2), (far, np.inf)], 4 * springs.decay)
        self.axis = axis = Axis(knots, LineC0(degree))
        slope, value, hoop = axis.root(1, np.abs), axis.root(0, np.abs), axis.root(0, np.reciprocal)
        self._level = (springs.shear * slope.T @ slope + springs.modulus.value * value.T @ value).toarray()
        self._hoop = (springs.shear * hoop.T @ hoop).toarray()

    @remembered
    def condensed(self, n: int) -> tuple[float, Array]:
        """The stiffness at the rim, and the coefficients of the settlement when the rim's is 1."""
        near, far = self.axis.nodal[0, [0, -1]][:: self.way]
        matrix, shape = self._level + n**2 * self._hoop, np.eye(self.axis.size)[near]
        free = np.setdiff1d(np.arange(self.axis.size), [near, far] if n or self.axis.knots[0] else [near])
        shape[free] = np.linalg.solve(matrix[np.ix_(free, free)], -matrix[free, near])
        return float(matrix[near] @ shape), shape

    def at(self, r: Array, k: int, harmonics: Array) -> Array:
        """A derivative [point, harmonic] of the settlement per that of the rim; zero off this surface."""
        shapes = np.transpose([self.condensed(int(n))[1] for n in harmonics])
        return np.asarray(
            self.axis.at(r, k) @ shapes * ((self.axis.knots[0] <= r) & (r <= self.axis.knots[-1]))[:, None]
        )

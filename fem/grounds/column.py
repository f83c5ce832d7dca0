"""The ground's mesh in depth, solved for each wave number of its mesh in plan.

Under a surface pressure f(x, y) with Laplacian -k^2 f, the ground moves down by W(z) f and sideways by U(z) grad f / k.
Its energy is the integral of  2 mu (k^2 U^2 + W'^2) + mu (U' + k W)^2 + lambda (W' - k U)^2.  U and W are continuous.
The last term goes through a discontinuous mean stress of one degree less, so nu may be 0.5.
"""

import math
from functools import cache, cached_property
from typing import Literal

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.interpolate import BSpline, make_interp_spline

from cases.results.approximation import remembered
from cases.values import Array
from fem.numerics.axis import Axis, gauss
from fem.numerics.elements import LineC0

Response = Literal["settlement", "vertical", "shear", "mean", "lateral"]
"""With tension positive, w = settlement f, s_zz = vertical f, s_xz = shear f_x, s_xx = mean f + lateral f_xx."""

_MOST_SOLVED = 400
"""Beyond this many wave numbers, the column is solved for a sample of them and interpolated in ln k."""


class Column:
    """The response at any depth to a unit pressure of each wave number, in the shape that `waves` has.

    Each cell has its own `E` and `nu`. The last knot is the rigid base, or else a fixed far boundary.
    """

    def __init__(self, knots: Array, degree: int, waves: Array, E: Array, nu: Array, smooth: bool) -> None:
        self.axis, self._waves = Axis(knots, LineC0(degree)), waves
        self.unknowns = 2 * self.axis.size
        self._nu, self._mu = nu, E / (2 + 2 * nu)
        self._k = waves.ravel()
        if waves.size > _MOST_SOLVED:
            low, high = math.log(waves.min()), math.log(waves.max())
            self._k = np.exp(np.linspace(low, high, 8 + math.ceil((high - low) * degree / 1.5)))
        self._cells = self._solve(smooth)

    def response(self, name: Response, z: float = 0.0, waves: Array | None = None) -> Array:
        """At an interface, the limit from below. Other `waves` in the same range are interpolated.

        Each wave has a far boundary of its own: below it are cells far longer than the wave, which would only ring.
        """
        reached = (self._waves if waves is None else waves) * z < 6 + 2 * self.axis.degree
        return np.asarray(self._unbounded(name, z, waves) * reached)

    def _unbounded(self, name: Response, z: float, waves: Array | None) -> Array:
        if waves is not None:
            return np.asarray(self._spline(name, float(z))(np.log(waves)))
        if self._waves.size <= _MOST_SOLVED:
            return self._solved(name, z).reshape(self._waves.shape)
        spline, (piece, offset) = self._spline(name, float(z)), self._pieces
        values, starts = np.zeros(self._waves.shape), np.log(self._k)
        for order in reversed(range(spline.k + 1)):  # Horner's rule on even pieces is several times quicker.
            values *= offset
            values += (spline(starts, order) / math.factorial(order)).take(piece)
        return values

    @cached_property
    def _pieces(self) -> tuple[Array, Array]:
        """For each wave number, the one below it in the sample, and the logarithm of their ratio."""
        sample, logs = np.log(self._k), np.log(self._waves)
        piece = ((logs - sample[0]) / (sample[1] - sample[0])).astype(int).clip(0, len(sample) - 2)
        return piece, logs - sample[piece]

    @remembered
    def _spline(self, name: Response, z: float) -> BSpline:
        logs, first = np.unique(np.log(self._k), return_index=True)
        return make_interp_spline(logs, self._solved(name, z)[first], 7)

    def _solved(self, name: Response, z: float) -> Array:
        cell, degree, k = int(self.axis.cell_of(np.array(z))), self.axis.degree, self._k
        size, mu, nu = self.axis.sizes[cell], self._mu[cell], self._nu[cell]
        t = np.clip([(z - self.axis.knots[cell]) / size], 0, 1)
        value, slope = (_functions(degree, t, d)[0] / size**d for d in (0, 1))
        u, w, q = np.split(self._cells[cell], [degree + 1, 2 * degree + 2], axis=1)
        mean = math.sqrt(2 * nu) * mu / size * (q @ _stress_functions(degree, t)[0])
        values = {
            "settlement": w @ value,
            "vertical": mean + 2 * mu * (w @ slope),
            "shear": mu * (u @ slope / k + w @ value),
            "mean": mean,
            "lateral": 2 * mu * (u @ value) / k,
        }[name]
        return np.asarray(values)

    def _solve(self, smooth: bool) -> list[Array]:
        """A frontal solution: upward for the compliance of all that lies below each cell, then down for its state.

        The unknowns of a cell are U, W, the mean stress, and the two tractions that join it to the next.
        """
        n, count = self.axis.degree + 1, len(self._k)
        top, bottom = np.zeros((2, 3 * n + 1, 2))
        top[[0, n], [0, 1]] = bottom[[0, 1, n, n + 1], [0, 0, 1, 1]] = 1
        compliance = np.zeros((count, 2, 2))
        answers: list[Array] = []
        for cell in reversed(range(len(self._mu))):
            size, stiffness = self.axis.sizes[cell], self._mu[cell] / self.axis.sizes[cell]
            terms = _cell_matrices(self.axis.degree, float(self._nu[cell]))
            matrix = np.tensordot((self._k[:, None] * size) ** np.arange(3), terms, 1)
            matrix[:, :, -2:], matrix[:, -2:, :] = bottom, bottom.T
            matrix[:, -2:, -2:] = -stiffness * compliance
            if smooth and not answers:
                matrix[:, -2, :] = np.eye(3 * n + 1)[-2]
            answers.append(np.linalg.solve(matrix, top[None]) / stiffness)
            compliance = answers[-1][:, [0, n]]
        traction, cells = np.tile([[0.0], [1.0]], (count, 1, 1)), []
        for answer, stiffness in zip(reversed(answers), self._mu / self.axis.sizes):
            state = answer @ traction
            traction = stiffness * state[:, -2:]
            cells.append(state[:, :-2, 0])
        return cells


def _functions(degree: int, t: Array, derivative: int) -> Array:
    """The element's functions with a constant for the first, so that a thin cell can move with no round-off strain."""
    values = LineC0(degree).values(t, np.ones(1), derivative)
    values[:, 0] = 1 - derivative
    return values


def _stress_functions(degree: int, t: Array) -> Array:
    return np.asarray(legvander(2 * t - 1, degree - 1) * np.sqrt(2 * np.arange(degree) + 1))


@cache
def _cell_matrices(degree: int, nu: float) -> Array:
    """The terms in 1, k and k^2 of a cell of unit size and shear modulus, with room for its two tractions."""
    t, weights = gauss(degree + 1)
    value, slope, stress = (
        np.sqrt(weights)[:, None] * f
        for f in (_functions(degree, t, 0), _functions(degree, t, 1), math.sqrt(2 * nu) * _stress_functions(degree, t))
    )
    u, w, q = slice(degree + 1), slice(degree + 1, 2 * degree + 2), slice(2 * degree + 2, 3 * degree + 2)
    terms = np.zeros((3, 3 * degree + 4, 3 * degree + 4))
    terms[1, u, w] = slope.T @ value
    terms[0, w, q], terms[1, u, q] = slope.T @ stress, -value.T @ stress
    terms += terms.transpose(0, 2, 1)
    terms[0, u, u], terms[0, w, w] = slope.T @ slope, 2 * slope.T @ slope
    terms[2, u, u], terms[2, w, w] = 2 * value.T @ value, value.T @ value
    terms[0, q, q] = (2 * nu - 1) * np.eye(degree)
    return terms

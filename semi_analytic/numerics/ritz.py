"""The Ritz core (Bosakov 2006, chapter 1): the stationary point of bending energy plus the ground's.

With C the ground's flexibility in the pressure basis, and F the work of each pressure function on each trial
function, the ground adds F' C^-1 F to the bending stiffness.
"""

from collections.abc import Callable

import numpy as np
from scipy import linalg
from scipy.sparse.linalg import LinearOperator, cg

from cases.results.approximation import remembered
from cases.values import Array
from semi_analytic.numerics.enrichment import Operator, enriched

_MOST_DENSE, _MOST_ROUNDS = 600, 60
"""A larger eigenproblem is iterated, and only solved whole if its lowest values crowd so that this fails."""


class Flexibility:
    """A ground's symmetric, positive definite C, factorised."""

    def __init__(self, matrix: Array) -> None:
        self._factor = linalg.cho_factor(matrix, overwrite_a=True, check_finite=False)

    def pressure(self, work: Array) -> Array:
        """C^-1 F: the pressure coefficients that go with each deflection."""
        return np.asarray(linalg.cho_solve(self._factor, work, check_finite=False))


class Ritz:
    """A stiffness, the ground's included, and supports: `rows` of values that give way by `gives` per force.

    The unknowns are scaled by the diagonal, and each support adds one, its own stretch. Those with an infinite diagonal
    stay zero. All are then projected onto the subspace in which structure and supports fit.

    Args:
        stiffness: a matrix, or else a function that applies it, which is then inverted by conjugate gradients.
        redundant: whether some combinations of the functions vanish.
    """

    def __init__(
        self,
        stiffness: Array | Callable[[Array], Array],
        diagonal: Array,
        rows: Array | None = None,
        gives: Array | None = None,
        redundant: bool = False,
    ) -> None:
        self._stiffness, self._diagonal, self._redundant = stiffness, np.abs(diagonal), redundant
        self._rows = rows = np.zeros((0, len(diagonal))) if rows is None else rows
        self._gives = np.zeros(len(rows)) if gives is None else gives
        known = self._diagonal[(self._diagonal > 0) & np.isfinite(diagonal)]
        softest = min([*known[:200], *(1 / self._gives[self._gives > 0] * (rows**2).max(initial=0.0))], default=1.0)
        self._scale = np.where(diagonal != 0, self._diagonal, softest) ** -0.5
        fits = np.hstack([rows * self._scale, -np.diag(np.sqrt(self._gives))])
        sizes = np.maximum(np.linalg.norm(fits, axis=1), np.finfo(float).tiny)
        left, values, right = np.linalg.svd(fits / sizes[:, None], full_matrices=False)
        kept = values > 1e-11
        self._misfits, self._to_forces = right[kept], left[:, kept] / values[kept] / sizes[:, None]

    def solve(self, load: Array) -> tuple[Array, Array]:
        """The trial functions' coefficients, and the force on each support. Supports that act alike share theirs."""
        right = np.append(self._scale * load, np.zeros(len(self._rows)))
        if callable(self._stiffness):
            operator = LinearOperator(
                (len(right),) * 2, lambda x: self._fitted(self._applied(self._fitted(x))), dtype=float
            )
            found, unfinished = cg(
                operator, self._fitted(right), rtol=1e-11 if self._redundant else 1e-13, maxiter=4000
            )
            found = self._fitted(found) * (np.nan if unfinished else 1)
        else:
            found = self._solved(self._fitted(right))
        forces = self._to_forces @ (self._misfits @ (right - self._applied(found))) if len(self._rows) else np.zeros(0)
        return self._scale * found[: len(load)], forces

    def flexibility(self, loads: Array) -> Array:
        """The coefficients under each column of loads."""
        right = np.pad(self._scale[:, None] * loads, ((0, len(self._rows)), (0, 0)))
        return np.asarray(self._scale[:, None] * self._solved(self._fitted(right))[: len(loads)])

    def flexibility_root(self) -> Array:
        """R, for which R' R is the flexibility."""
        lower, kept = _independent(self._matrix())
        fitted = self._fitted(np.eye(len(self._scale) + len(self._rows), len(self._scale)))
        return np.asarray(linalg.solve_triangular(lower, fitted[kept], lower=True, check_finite=False) * self._scale)

    def adrift(self, count: int) -> int:
        """How many combinations of the first `count` functions nothing resists."""
        return len(self.motions(count).T)

    def motions(self, count: int) -> Array:
        """Those combinations, in columns."""
        idle = np.flatnonzero(self._diagonal[:count] == 0)
        rows = self._rows[:, idle] / np.maximum(np.abs(self._rows).max(axis=1, keepdims=True), np.finfo(float).tiny)
        _, values, right = np.linalg.svd(np.vstack([rows, np.zeros(len(idle))]))
        found = np.zeros((len(self._scale), len(idle)))
        found[idle] = right.T
        return found[:, np.count_nonzero(values > 1e-10) :]

    def eigen(self, other: Array | Operator, count: int, shift: float = 0.0) -> tuple[Array, Array]:
        """The lowest eigenvalues of stiffness against `other`, a mass or geometric stiffness, with their vectors.

        The inverse problem is solved, since only the stiffness is well conditioned. A free body needs a `shift`
        near its first bending eigenvalue. There may be fewer than `count` values.
        """
        if not isinstance(other, np.ndarray):
            return self._eigen_by_enrichment(other, count, shift)
        other = self._projected(np.pad(other * self._scale * self._scale[:, None], (0, len(self._rows))))
        stiffness, kept = self._matrix() + shift * other, np.arange(len(other))
        if self._redundant or len(other) > max(_MOST_DENSE, 20 * count):
            lower, kept = _independent(stiffness)
            inverse, vectors = _largest(lower, other[np.ix_(kept, kept)], count)
        else:
            inverse, vectors = linalg.eigh(
                other, stiffness, subset_by_index=(max(len(other) - count, 0), len(other) - 1)
            )
        finite = np.flatnonzero(inverse > 1e-17 * max(inverse[-1], 0.0))[::-1]
        whole = np.zeros((len(other), len(finite)))
        whole[kept] = vectors[:, finite]
        return 1 / inverse[finite] - shift, self._scale[:, None] * self._fitted(whole)[: len(self._scale)]

    def _eigen_by_enrichment(self, other: Operator, count: int, shift: float) -> tuple[Array, Array]:
        """With no matrix. It starts from the functions that have the lowest quotients on their own."""
        size, weights = len(self._scale), other.diagonal * self._scale**2

        def weighed(x: Array) -> Array:
            return self._fitted(np.append(self._scale * other(self._scale * x[:size]), np.zeros(len(self._rows))))

        def stiffness(x: Array) -> Array:
            return self._fitted(self._applied(x := self._fitted(x))) + (shift * weighed(x) if shift else 0.0)

        chosen = np.argsort(np.where(self._diagonal > 0, -weights, -np.inf))[: 8 * count + 40]
        start = np.zeros((size + len(self._rows), len(chosen)))
        start[chosen, np.arange(len(chosen))] = 1.0
        values, vectors = enriched(stiffness, weighed, self._fitted(start), count)
        return values - shift, self._scale[:, None] * self._fitted(vectors)[:size]

    def _fitted(self, x: Array) -> Array:
        return np.asarray(x - self._misfits.T @ (self._misfits @ x)) if len(self._misfits) else x

    def _projected(self, matrix: Array) -> Array:
        """A symmetric matrix, in one update of low rank."""
        if not len(misfits := self._misfits):
            return matrix
        half = misfits @ matrix
        half -= half @ misfits.T @ misfits / 2
        return np.asarray(matrix - np.vstack([misfits, half]).T @ np.vstack([half, misfits]))

    def _applied(self, x: Array) -> Array:
        amounts = self._scale * x[: len(self._scale)]
        forces = self._stiffness(amounts) if callable(self._stiffness) else self._stiffness @ amounts
        return np.append(self._scale * forces, x[len(amounts) :])

    def _matrix(self) -> Array:
        """With unit stiffness against every misfit."""
        assert not callable(self._stiffness)
        matrix = np.pad(self._stiffness * self._scale * self._scale[:, None], (0, len(self._rows)))
        idle = np.flatnonzero(np.append(self._scale == 0, np.ones(len(self._rows), dtype=bool)))
        matrix[idle, idle] = 1.0
        return self._projected(matrix) + self._misfits.T @ self._misfits if len(self._misfits) else matrix

    def _solved(self, right: Array) -> Array:
        return np.asarray(linalg.lu_solve(self._factors(), right, check_finite=False))

    @remembered
    def _factors(self) -> tuple[Array, Array]:
        factors, pivots = linalg.lu_factor(self._matrix(), overwrite_a=True, check_finite=False)
        return factors, pivots


def _independent(matrix: Array) -> tuple[Array, Array]:
    """Cholesky's factor between as many unknowns as are independent, and their numbers."""
    scale = np.where(matrix.diagonal() > 0, matrix.diagonal(), np.inf) ** -0.5
    factor, order, rank, _ = linalg.lapack.dpstrf((matrix * scale * scale[:, None]).T, 1e-11, 1, 1)
    return np.tril(factor[:rank, :rank]) / scale[order[:rank, None] - 1], order[:rank] - 1


def _largest(lower: Array, other: Array, count: int) -> tuple[Array, Array]:
    """The largest eigenvalues of `other` against L L', rising, by iterating on a block, which misses no twins."""
    block = np.random.default_rng(1).standard_normal((len(lower), min(2 * count + 12, len(lower))))
    lower, before = np.asfortranarray(lower), np.zeros(1)
    for _ in range(_MOST_ROUNDS):
        basis = np.linalg.qr(block)[0]
        shapes = linalg.solve_triangular(lower, basis, lower=True, trans="T", check_finite=False)
        block = linalg.solve_triangular(lower, other @ shapes, lower=True, check_finite=False)
        values, vectors = np.linalg.eigh(basis.T @ block)
        if np.all(np.abs(values[-count:] - before) <= 1e-13 * values[-count:] + 1e-15 * values[-1]):
            return values[-count:], shapes @ vectors[:, -count:]
        before, block = values[-count:], block @ vectors[:, ::-1]
    whole = linalg.solve_triangular(lower, linalg.solve_triangular(lower, other, lower=True).T, lower=True)
    values, vectors = linalg.eigh(whole, subset_by_index=(max(len(whole) - count, 0), len(whole) - 1))
    return values, linalg.solve_triangular(lower, vectors, lower=True, trans="T")

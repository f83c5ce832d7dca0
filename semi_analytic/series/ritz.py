"""The Ritz core (Bosakov 2006, chapter 1): the stationary point of bending energy plus the ground's.

With C the ground's flexibility in the pressure basis, and F the work of each pressure function on each trial
function, the ground adds F' C^-1 F to the bending stiffness.
"""

import numpy as np
from scipy import linalg

from cases.values import Array


class Flexibility:
    """A ground's symmetric, positive definite C, factorised."""

    def __init__(self, matrix: Array) -> None:
        self._factor = linalg.cho_factor(matrix, overwrite_a=True, check_finite=False)

    def pressure(self, work: Array) -> Array:
        """C^-1 F: the pressure coefficients that go with each deflection."""
        return np.asarray(linalg.cho_solve(self._factor, work, check_finite=False))


class Ritz:
    """A stiffness matrix, the ground's included. Each row of `held` is a value or slope that supports keep at zero."""

    def __init__(self, stiffness: Array, held: Array | None = None) -> None:
        self._stiffness = stiffness
        self._held = held if held is not None and len(held) else None
        self._free: Array | None = None
        if self._held is not None:
            self._sizes = np.linalg.norm(self._held, axis=1)
            self._free = linalg.null_space(self._held / self._sizes[:, None])

    def solve(self, load: Array) -> tuple[Array, Array]:
        """The trial functions' coefficients, and the share of the load that each support takes."""
        matrix, right = self._reduced(self._stiffness), load if self._free is None else self._free.T @ load
        scale = np.abs(matrix.diagonal()) ** -0.5
        factor = linalg.lu_factor(matrix * scale * scale[:, None], overwrite_a=True, check_finite=False)
        coefficients = self._expanded(scale * linalg.lu_solve(factor, scale * right))
        if self._held is None:
            return coefficients, np.zeros(0)
        residual = load - self._stiffness @ coefficients
        return coefficients, np.linalg.lstsq(self._held.T / self._sizes, residual)[0] / self._sizes

    def eigen(self, other: Array, count: int, shift: float = 0.0) -> tuple[Array, Array]:
        """The lowest eigenvalues of stiffness against `other`, a mass or geometric stiffness, with their vectors.

        The inverse problem is solved, since only the stiffness is well conditioned. A free body needs a `shift`
        near its first bending eigenvalue. There may be fewer than `count` values. Vectors have unit `other`-norm.
        """
        stiffness, other = self._reduced(self._stiffness + shift * other), self._reduced(other)
        size = len(stiffness)
        inverse, vectors = linalg.eigh(other, stiffness, subset_by_index=(max(size - count, 0), size - 1))
        finite = np.flatnonzero(inverse > 1e-20 * inverse[-1])[::-1]
        return 1 / inverse[finite] - shift, self._expanded(vectors[:, finite] / np.sqrt(inverse[finite]))

    def _reduced(self, matrix: Array) -> Array:
        return matrix if self._free is None else np.asarray(self._free.T @ matrix @ self._free)

    def _expanded(self, coefficients: Array) -> Array:
        return coefficients if self._free is None else np.asarray(self._free @ coefficients)

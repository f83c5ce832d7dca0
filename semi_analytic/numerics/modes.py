"""A plate's trial functions along one axis: piecewise polynomials, combined into the modes of a beam or a string.

In their products the plate's stiffness is close to its diagonal, however unlike the segments are.
"""

from collections.abc import Sequence

import numpy as np
from scipy import linalg

from cases.values import Array
from semi_analytic.numerics.quadrature import Rule
from semi_analytic.numerics.trial import Piecewise


class Modes:
    """Functions with unit mean square, the straight ones first.

    With a `parity`, `pieces` covers the positive half of the axis, and is mirrored. `zeros` are pairs of a place and
    the order of a derivative that vanishes there.

    Attributes:
        squares: roughly, of each function's wave number.
    """

    def __init__(self, pieces: Piecewise, parity: int | None, zeros: Sequence[tuple[float, int]] = ()) -> None:
        self._pieces, self._parity, order = pieces, parity, pieces.order
        self.breaks, self.counts = pieces.breaks, pieces.counts
        if parity is not None:
            self.breaks, self.counts = np.r_[-self.breaks[:0:-1], self.breaks], np.r_[self.counts[::-1], self.counts]
            zeros = [*(zero for zero in zeros if zero[0] > 0), *[(0.0, 1 - parity)][: order > 1 - parity]]
        straight, bent = _admissible(pieces, zeros)
        x, weights = self.rule()
        values = np.sqrt(weights)[:, None] * pieces(x)
        straight /= np.linalg.norm(values @ straight, axis=0)
        bent -= straight @ (values @ straight).T @ values @ bent
        # Their stiffness is already the identity, so the modes are the singular vectors of the mass's root.
        _, sizes, directions = np.linalg.svd(values @ bent, full_matrices=False)
        sizes = np.maximum(sizes, 1e-13 * sizes[:1])
        self._mixture = np.hstack([straight, bent @ directions.T / sizes])
        self.size = self._mixture.shape[1]
        energies = (1 if parity is None else 2) / (pieces.half ** (2 * order - 1) * sizes**2)
        self.squares = np.append(np.zeros(straight.shape[1]), energies ** (1 / order))

    def rule(self) -> Rule:
        """For even integrands, if there is a parity."""
        x, weights = self._pieces.rule()
        return x, weights if self._parity is None else 2 * weights

    def __call__(self, x: Array, derivative: int = 0) -> Array:
        if self._parity is None:
            return np.asarray(self._pieces(x, derivative) @ self._mixture)
        # The limit from the right is, on the mirrored half, the limit from the left.
        mirrored = x < -1e-12 * self._pieces.half
        folded = np.abs(x) - (derivative >= self._pieces.order) * mirrored * 3e-12 * self._pieces.half
        signs = np.where(mirrored, (-1.0) ** (self._parity + derivative), 1.0)
        return np.asarray(signs[:, None] * self._pieces(folded, derivative) @ self._mixture)


def _admissible(pieces: Piecewise, zeros: Sequence[tuple[float, int]]) -> tuple[Array, Array]:
    """Columns of straight functions, and of others that are still orthonormal in their highest derivative."""
    order, every = pieces.order, np.eye(pieces.size)
    if not zeros:
        return every[:, :order].copy(), every[:, order:].copy()
    rows = np.vstack([pieces(np.array([place]), derivative) * pieces.half**derivative for place, derivative in zeros])
    own, rest = rows[:, :order], rows[:, order:]
    straight = linalg.null_space(own, 1e-9).round(15)
    straight *= np.copysign(1, straight.sum(axis=0))
    beyond_them = linalg.null_space(own.T, 1e-9).T @ rest
    bent = linalg.null_space(beyond_them) if len(beyond_them) else np.eye(rest.shape[1])
    return every[:, :order] @ straight, np.vstack([-np.linalg.pinv(own, 1e-9) @ rest @ bent, bent])

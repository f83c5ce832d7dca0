"""The one eigensolver. The lowest modes are the largest of the flexibility, which the finest cells cannot disturb."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.sparse.linalg import LinearOperator, eigsh

from cases.values import Array
from fem.core.system import System

_MOST_DENSE = {True: 150, False: 25}
"""Up to this many unknowns it is quicker to solve for each than to iterate, in a factorised system and in another."""
_TOLERANCE = 1e-7


def lowest(system: System, roots: Sequence[Any], count: int | None = None) -> tuple[Array, Array]:
    """The lowest values, or all, for which  K a = value R' R a,  with R the roots stacked; and the a of unit |R a|."""
    ends = np.cumsum([root.shape[0] for root in roots])
    size = int(ends[-1])

    def shapes(vectors: Array) -> Array:
        parts = np.split(vectors.reshape(size, -1), ends[:-1])
        return system.deflections(np.asarray(sum(root.T @ part for root, part in zip(roots, parts))))

    def apply(vectors: Array) -> Array:
        amounts = shapes(vectors)
        return np.vstack([root @ amounts for root in roots])

    if count is None or size <= max(_MOST_DENSE[system.is_factorised], 2 * count):
        values, vectors = np.linalg.eigh(apply(np.eye(size)))
    else:
        start = np.random.default_rng(0).standard_normal(size)
        values, vectors = eigsh(LinearOperator((size, size), apply, dtype=float), count, v0=start, tol=_TOLERANCE)
    kept = np.flatnonzero(values > 1e-15 * values[-1])[::-1][:count]
    if not len(kept):  # No motion of this class has any weight.
        return np.zeros(0), np.zeros((0, 0))
    return 1 / values[kept], shapes(vectors[:, kept]) / values[kept]

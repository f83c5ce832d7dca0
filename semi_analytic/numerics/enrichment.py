"""The lowest eigenvalues of a large pencil, on a small subspace that gains the deflections under its residuals."""

from collections.abc import Callable
from typing import Protocol

import numpy as np
from scipy.linalg import eigh
from scipy.sparse.linalg import LinearOperator, cg

from cases.results.approximation import TooLargeError, require_memory
from cases.values import Array

_MOST_ROUNDS, _SETTLED = 40, 1e-12
_SPARE = 2
"""So many higher values are followed too, since one of them may yet sink below those that are wanted."""

Map = Callable[[Array], Array]


class Operator(Protocol):
    """A symmetric matrix that is not formed."""

    @property
    def diagonal(self) -> Array: ...

    def __call__(self, amounts: Array) -> Array: ...


def enriched(stiffness: Map, weight: Map, start: Array, count: int) -> tuple[Array, Array]:
    """Davidson's method, from the columns of `start`. The stiffness has a diagonal near 1, and may be singular."""
    operator, new = LinearOperator((len(start),) * 2, stiffness, dtype=float), start
    basis = stiff = heavy = np.zeros((len(start), 0))
    goals, before = np.r_[np.full(count, _SETTLED), np.full(_SPARE, 1e-3)], np.zeros(count + _SPARE)
    pending = np.ones(len(goals), dtype=bool)
    for _ in range(_MOST_ROUNDS):
        require_memory(6 * (basis.size + new.size))
        new = new - basis @ (stiff.T @ new)
        forces = np.transpose([stiffness(column) for column in new.T])
        sizes = np.abs((new * forces).sum(axis=0)) ** -0.5
        energies, mixes = np.linalg.eigh(new.T @ forces * np.outer(sizes, sizes))
        mixes = sizes[:, None] * mixes[:, energies > 1e-6] / np.sqrt(energies[energies > 1e-6])
        basis, stiff = np.hstack([basis, new := new @ mixes]), np.hstack([stiff, forces @ mixes])
        heavy = np.hstack([heavy, np.transpose([weight(column) for column in new.T])])
        inverses, shapes = eigh(basis.T @ heavy, basis.T @ stiff)
        inverses, shapes = inverses[::-1][: count + _SPARE], shapes[:, ::-1][:, : count + _SPARE]
        pending, before = pending | (np.abs(inverses - before) > 1e-3 * inverses), inverses
        residuals = (heavy @ shapes / inverses - stiff @ shapes).T[pending]
        steps = np.array([cg(operator, residual, rtol=3e-2, atol=1e-9, maxiter=500)[0] for residual in residuals])
        # A step's energy is about the share by which its value can still fall.
        gaining = (steps * residuals).sum(axis=1) > goals[pending]
        pending[np.flatnonzero(pending)] = gaining
        if not pending.any():
            return 1 / inverses[:count], basis @ shapes[:, :count]
        new = steps[gaining].T
    raise TooLargeError("has modes that crowd too closely to be told apart")

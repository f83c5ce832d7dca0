"""Iterations on large systems."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.sparse.linalg import LinearOperator, gmres

from cases.results.approximation import require_memory
from cases.values import Array

Blocks = Sequence[Array]
Operator = Callable[[Array], Array]

_RESTART, _MOST_STEPS = 150, 5000


def by_blocks(
    equations: Callable[..., Blocks],
    precondition: Callable[..., Blocks],
    known: Blocks,
    guess: Blocks | None,
    residual: float,
) -> list[Array]:
    """GMRES on several blocks of unknowns, to that share of the right-hand side."""
    ends = np.cumsum([block.size for block in known])[:-1]

    def joined(blocks: Blocks) -> Array:
        return np.concatenate([block.ravel() for block in blocks])

    def unknowns(vector: Array) -> Blocks:
        return precondition(*(part.reshape(block.shape) for part, block in zip(np.split(vector, ends), known)))

    right = joined(known)
    require_memory((_RESTART + 10) * right.size)
    goal, rest = residual * np.linalg.norm(right), right - joined(equations(*guess)) if guess else right
    operator = LinearOperator((right.size,) * 2, lambda vector: joined(equations(*unknowns(vector))), dtype=float)
    vector, failed = gmres(operator, rest, rtol=residual, atol=goal, restart=_RESTART, maxiter=4)
    if failed and np.linalg.norm(operator @ vector - rest) > 1e3 * max(goal, residual * np.linalg.norm(rest)):
        raise np.linalg.LinAlgError("the iteration between structure and ground did not converge")
    return [step + start for step, start in zip(unknowns(vector), guess or map(np.zeros_like, known))]


def conjugate_gradients(stiffness: Operator, precondition: Operator, load: Array, state: Array, share: float) -> Array:
    """Stops on the residual's energy, since forces and moments of very different cells share no plain norm."""
    goal, residual = share**2 * (load @ precondition(load)), load - stiffness(state)
    direction, before = 0 * state, 1.0
    for _ in range(_MOST_STEPS):
        step = precondition(residual)
        if (energy := residual @ step) <= goal:
            return state
        direction, before = step + energy / before * direction, energy
        change = stiffness(direction)
        length = energy / (direction @ change)
        state, residual = state + length * direction, residual - length * change
    raise np.linalg.LinAlgError("the iteration between plate and ground did not converge")

"""The forces under a plate that cannot lift off.

With each cell's own flexibility alone, the ground is a bed of springs and the equations are sparse. What the cells do
to each other is then found by iteration.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, gmres

from cases.results.approximation import TooLargeError
from cases.values import Array
from semi_analytic.plans.polygon.plate import factorised

_RESIDUAL, _MOST_STEPS = 1e-9, 400


def forces_and_amounts(
    own: Array, flexibility: Array | None, shapes: sparse.csr_array, stiffness: sparse.csc_array, work: Array
) -> tuple[Array, Array]:
    """The links' forces, and the amount of each of the plate's shapes.

    Args:
        own: the ground's flexibility between the links of each cell: axes (cell, link, link).
        flexibility: between all links, where the ground is elastic.
        shapes: the settlement of each link in each shape, on which the loads do `work` and the plate has `stiffness`.
    """
    own = (own + own.mT) / 2
    soft, springs = (sparse.block_diag(list(blocks), format="csr") for blocks in (own, np.linalg.inv(own)))
    solve = factorised(sparse.csc_array(stiffness + shapes.T @ (springs @ shapes)))

    def on_springs(sunk: Array, work: Array | float) -> tuple[Array, Array]:
        amounts = solve(work + shapes.T @ (springs @ sunk))
        return springs @ (shapes @ amounts - sunk), amounts

    forces, amounts = on_springs(np.zeros(soft.shape[0]), work)
    if flexibility is None:
        return forces, amounts
    scale = np.sqrt(soft.diagonal())

    def sunk(scaled: Array) -> Array:
        return np.asarray(flexibility @ (scaled / scale) - soft @ (scaled / scale))

    coupled = LinearOperator(soft.shape, lambda x: x - scale * on_springs(sunk(x), 0.0)[0], dtype=float)
    scaled, failed = gmres(coupled, scale * forces, rtol=_RESIDUAL, restart=_MOST_STEPS, maxiter=2)
    if failed:
        raise TooLargeError("could not be solved (the iteration between plate and ground did not converge)")
    return on_springs(sunk(scaled), work)

"""The eigenfunctions of an axis, which turn a tensor-product problem into many small ones."""

from collections.abc import Sequence

from scipy import linalg

from cases.results.approximation import require_memory
from cases.values import Array
from fem.numerics.axis import Axis, Functions, Weight


def singular_pairs(root: Array, mass: Array) -> tuple[Array, Array]:
    """The rising s, and the columns v of unit mass, for which  root' root v = s^2 mass v.

    A graded mesh spreads s over twenty decades. Jacobi's method finds every one to full relative accuracy,
    where the usual routines lose the small ones.
    """
    lower = linalg.cholesky(mass, lower=True)
    reduced = linalg.solve_triangular(lower, root.T, lower=True).T
    values, _, vectors, scale, _, failed = linalg.lapack.dgejsv(reduced, joba=2, jobu=3, jobv=0, jobr=0, jobp=1)
    if failed:
        raise linalg.LinAlgError("the singular values of an axis did not converge")
    return values[::-1] * scale[0] / scale[1], linalg.solve_triangular(lower.T, vectors[:, ::-1])


def waves(
    axis: Axis, parity: int = 0, fixed: Sequence[int] | Array = (), weight: Weight | None = None, derivative: int = 1
) -> tuple[Array, Functions]:
    """The wave numbers and orthonormal eigenfunctions of a string, or with `derivative` = 2 of a beam."""
    require_memory(6 * axis.size**2)
    space = axis.subspace(parity, fixed)
    root, values = (axis.root(d, weight) @ space for d in (derivative, 0))
    singular, vectors = singular_pairs(root.toarray(), (values.T @ values).toarray())
    return singular ** (1 / derivative), Functions(axis, space @ vectors)

"""A structure on the ground. The reaction is the multiplier that makes the two settle alike under the structure:

    B a + T' r = f,    T a - G r = 0,

with B the bending stiffness, G the ground's flexibility, and T the deflection's part in each function of the contact.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import linalg
from scipy.sparse.linalg import LinearOperator, gmres

from cases.results.approximation import require_memory
from cases.values import Array
from fem.ground.surface import Surface
from fem.line.axis import Axis, Shapes
from fem.line.spectrum import waves
from fem.rectangular.bending import Bending

_MOST_FACTORISED = 500
"""A contact with more unknowns than this, in two directions, is solved by iteration."""
_RESTART = 150

Pair = tuple[Array, Array]


class Coupling:
    """Reactions are arrays of coefficients of the orthonormal products of `x` and `y`, the ground's trace.

    With no surface there is no ground, and the reaction is empty.
    """

    def __init__(self, bending: Bending, surface: Surface | None, parities: tuple[int, int]) -> None:
        self.bending, self.surface = bending, surface
        own = bending.x, bending.y
        if surface is None:
            self.x, self.y = (Shapes(shapes.axis, np.zeros((shapes.axis.size, 0))) for shapes in own)
        else:
            self.x, self.y = map(_trace, (surface.x, surface.y), own, parities)
            self.to_ground = self.x.products(surface.x), self.y.products(surface.y)
        self.to_structure = self.x.products(bending.x), self.y.products(bending.y)
        self.shape = len(self.x), len(self.y)
        self.is_small = min(self.shape) <= 1 or len(self.x) * len(self.y) <= _MOST_FACTORISED

    def on_structure(self, reaction: Array) -> Array:
        """The work of a reaction on the structure's functions."""
        return np.asarray(self.to_structure[0].T @ reaction @ self.to_structure[1])

    def on_ground(self, reaction: Array) -> Array:
        """The work of a reaction on the surface's functions."""
        return np.asarray(self.to_ground[0].T @ reaction @ self.to_ground[1])

    def solve(self, load: Array, residual: float = 1e-11) -> Pair:
        """The deflection and the reaction under a load's work."""
        if not self.is_small:
            return self._iterate(load, residual)
        scale, factors, reactions = self._factorised
        deflection = scale * linalg.lu_solve(factors, scale * load.ravel())
        return deflection.reshape(load.shape), (reactions @ deflection).reshape(self.shape)

    @cached_property
    def _factorised(self) -> tuple[Array, tuple[Array, Array], Array]:
        trace = reactions = np.kron(*self.to_structure)
        if self.surface:
            reactions = linalg.cho_solve(linalg.cho_factor(self.surface.flexibility(*self.to_ground)), trace)
        ground = trace.T @ reactions
        scale = (self.bending.diagonal().ravel() + np.diag(ground)) ** -0.5
        return (
            scale,
            linalg.lu_factor((self.bending.matrix(np.arange(len(scale))) + ground) * np.outer(scale, scale)),
            reactions,
        )

    @cached_property
    def flexibility(self) -> Array:
        """The diagonal of G."""
        assert self.surface
        return np.asarray(self.to_ground[0] ** 2 @ self.surface.compliance @ self.to_ground[1].T ** 2)

    @cached_property
    def ground_diagonal(self) -> Array:
        """Roughly the diagonal of the stiffness that the ground adds to the structure's."""
        return np.asarray(self.to_structure[0].T ** 2 @ (1 / self.flexibility) @ self.to_structure[1] ** 2)

    def _iterate(self, load: Array, residual: float) -> Pair:
        """Preconditioned by block elimination with the diagonals."""
        surface, (px, py), (tx, ty) = self.surface, self.to_ground, self.to_structure
        assert surface
        a_scale, r_scale = (self.bending.diagonal() + self.ground_diagonal) ** -0.5, self.flexibility**-0.5

        def precondition(force: Array, gap: Array) -> Pair:
            deflection = a_scale * (force + a_scale * self.on_structure(r_scale * gap))
            return deflection, r_scale * (r_scale * (tx @ deflection @ ty.T) - gap)

        def equations(deflection: Array, reaction: Array) -> Pair:
            force = self.bending.forces(deflection) + self.on_structure(reaction)
            gap = tx @ deflection @ ty.T - px @ surface.settle(self.on_ground(reaction)) @ py.T
            return a_scale * force, r_scale * gap

        return iterate(equations, precondition, (a_scale * load, np.zeros(self.shape)), residual=residual)


def iterate(
    equations: Callable[[Array, Array], Pair],
    precondition: Callable[[Array, Array], Pair],
    known: Pair,
    guess: Pair | None = None,
    residual: float = 1e-11,
) -> Pair:
    """GMRES on two blocks of unknowns, to that share of the right-hand side."""

    def joined(pair: Pair) -> Array:
        return np.concatenate([pair[0].ravel(), pair[1].ravel()])

    def unknowns(vector: Array) -> Pair:
        return precondition(*(part.reshape(k.shape) for part, k in zip(np.split(vector, [known[0].size]), known)))

    right = joined(known)
    require_memory((_RESTART + 10) * right.size)
    goal, rest = residual * np.linalg.norm(right), right - joined(equations(*guess)) if guess else right
    operator = LinearOperator((right.size,) * 2, lambda vector: joined(equations(*unknowns(vector))), dtype=float)
    vector, failed = gmres(operator, rest, rtol=residual, atol=goal, restart=_RESTART, maxiter=4)
    if failed and np.linalg.norm(operator @ vector - rest) > 1e3 * max(goal, residual * np.linalg.norm(rest)):
        raise linalg.LinAlgError("the iteration between structure and ground did not converge")
    first, second = unknowns(vector)
    return (first + guess[0], second + guess[1]) if guess else (first, second)


def _trace(ground: Shapes, structure: Shapes, parity: int) -> Shapes:
    """The eigenfunctions of the part of a ground's axis that the structure covers, in which G is nearly diagonal."""
    knots, ends = ground.axis.knots, structure.axis.knots[[0, -1]]
    first, last = np.abs(knots - ends[:, None]).argmin(axis=1)
    if last - first == len(knots) - 1:
        return ground
    return waves(Axis(knots[first : last + 1], ground.axis.element), parity)[1]

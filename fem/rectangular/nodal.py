"""Contact through forces at the Gauss-Lobatto points of the ground's trace, of which any part may be in use.

With every point in use, this is the bilateral coupling in another basis.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import Legendre
from scipy import linalg

from cases.results.approximation import require_memory
from cases.values import Array
from fem.line.axis import Shapes
from fem.rectangular.coupling import Coupling, iterate

_MOST_COARSE = 300
"""The structure's lowest modes feel which points touch, so the preconditioner couples up to this many of them."""
_STALE = 0.3
"""That coupling costs more than a solve, so it is kept until this share of the touching points has changed."""
_TETHER = 1e-12
"""Springs of this share of the ground's stiffness hold the rigid motions while a trial leaves too few points."""


class NodalContact:
    """Forces are arrays over the points `x` by `y`. On an axis of symmetry, only the positive half has points."""

    def __init__(self, coupling: Coupling, parities: tuple[int, int]) -> None:
        assert coupling.surface
        self.coupling, self._surface = coupling, coupling.surface
        self.x, self.y = map(_lobatto, (coupling.x, coupling.y), parities)
        self._trace = coupling.x.at(self.x), coupling.y.at(self.y)
        self._ground = tuple(map(np.matmul, self._trace, coupling.to_ground))
        self._structure = tuple(map(np.matmul, self._trace, coupling.to_structure))
        self._inverse = tuple(map(np.linalg.inv, self._trace))
        self.root: Array = np.sqrt(self._ground[0] ** 2 @ self._surface.compliance @ self._ground[1].T ** 2)
        """Of the ground's flexibility at each point."""
        springs = _TETHER * coupling.ground_diagonal
        self._tether = springs * (coupling.bending.diagonal() < springs)
        self._scale = (coupling.bending.diagonal() + coupling.ground_diagonal) ** -0.5
        self._known: tuple[Array, Callable[[Array], Array]] | None = None

    def reaction(self, forces: Array) -> Array:
        """In the terms of the coupling."""
        return np.asarray(self._trace[0].T @ forces @ self._trace[1])

    def gaps(self, deflection: Array, forces: Array) -> Array:
        px, py = self._ground
        return np.asarray(px @ self._surface.settle(px.T @ forces @ py) @ py.T - self.at_points(deflection))

    def solve(self, load: Array, active: Array, guess: tuple[Array, Array] | None = None) -> tuple[Array, Array]:
        """The deflection and the forces, with the active points held together."""
        bending, (tx, ty) = self.coupling.bending, self._structure
        if not self._known or np.count_nonzero(active ^ self._known[0]) > _STALE * np.count_nonzero(active):
            self._known = active, self._structure_inverse(active)
        invert = self._known[1]

        def precondition(force: Array, gap: Array) -> tuple[Array, Array]:
            closing = self._stiffness(gap * self.root, active)
            deflection = invert(force / self._scale + tx.T @ closing @ ty)
            return deflection, self._stiffness(self.at_points(deflection), active) - closing

        def equations(deflection: Array, forces: Array) -> tuple[Array, Array]:
            force = bending.forces(deflection) + self._tether * deflection + tx.T @ forces @ ty
            return self._scale * force, -self.gaps(deflection, forces) * active / self.root

        start = guess and (guess[0], guess[1] * active)
        residual = 1e-11 if bending.shape[1] == 1 else 1e-9  # A beam's elements can be exact.
        return iterate(equations, precondition, (self._scale * load, np.zeros(active.shape)), start, residual)

    def indentation(self, forces: Array) -> Array:
        """Roughly how far each force would press its point in, were all the others held."""
        ix, iy = self._inverse
        return np.asarray(forces / (ix.T**2 @ (1 / self.coupling.flexibility) @ iy**2))

    def at_points(self, deflection: Array) -> Array:
        return np.asarray(self._structure[0] @ deflection @ self._structure[1].T)

    def _stiffness(self, settlement: Array, active: Array) -> Array:
        """Roughly the forces that settle the active points so."""
        ix, iy = self._inverse
        return np.asarray(active * (ix.T @ (ix @ (active * settlement) @ iy.T / self.coupling.flexibility) @ iy))

    def _structure_inverse(self, active: Array) -> Callable[[Array], Array]:
        """Roughly the flexibility of the structure on the active points."""
        bending, (tx, ty), (ix, iy) = self.coupling.bending, self._structure, self._inverse
        softness = (bending.diagonal() / self.coupling.ground_diagonal).ravel()
        coarse = np.argsort(softness)[: min(_MOST_COARSE, max(3, np.count_nonzero(softness < 10)))]
        rows, columns = np.unravel_index(coarse, bending.shape)
        require_memory(4 * len(coarse) * active.size)
        i, j = active.any(axis=1), active.any(axis=0)
        shapes = ix[:, i] @ (tx[i].T[rows, :, None] * ty[j].T[columns, None, :] * active[np.ix_(i, j)]) @ iy[:, j].T
        shapes = (shapes / np.sqrt(self.coupling.flexibility)).reshape(len(coarse), -1)
        matrix = bending.matrix(coarse) + shapes @ shapes.T + np.diag(self._tether.ravel()[coarse])
        scale = self._scale.ravel()[coarse]
        factors = linalg.lu_factor(matrix * np.outer(scale, scale))

        def invert(force: Array) -> Array:
            deflection = self._scale**2 * force
            deflection[rows, columns] = scale * linalg.lu_solve(factors, scale * force[rows, columns])
            return np.asarray(deflection)

        return invert


def _lobatto(trace: Shapes, parity: int) -> Array:
    axis = trace.axis
    if len(trace) == 1:
        return np.zeros(1)
    inner = np.r_[0.0, (np.sort(Legendre.basis(axis.degree).deriv().roots().real) + 1) / 2]
    points = np.r_[(axis.knots[:-1, None] + axis.sizes[:, None] * inner).ravel(), axis.knots[-1]]
    return np.asarray(points[len(points) // 2 :] if parity else points)

"""A plane-strain wedge with free faces, on a polar tensor mesh about its apex.

Both faces are loaded by tractions alone, so the settlement of the level one depends on the elastic constants only
through E / (1 - nu^2). The mesh is given that modulus and no lateral contraction, and cannot lock.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from cases.results.approximation import TooLargeError, require_memory
from cases.values import Array
from fem.core.problem import LEVELS
from fem.grounds.surface import Grid, Sloped, Surface
from fem.numerics.axis import Axis, quadrature
from fem.numerics.elements import LineC0
from fem.numerics.grading import graded

_MOST_NODES = 100_000
_LONGEST_CELL = 2.0
"""As the ratio of its ends' distances from the apex."""
_WIDEST_CELL = 0.7
"""In radians. Polar components of a translation are sines, which the cells must follow closely."""


@dataclass(frozen=True)
class Wedge(Sloped):
    """`opening` is in radians."""

    opening: float

    def surface(self, grid: Grid) -> Surface:
        return Surface.from_flexibility(grid.x, *_flexibility(self, grid.x))


def _flexibility(ground: Wedge, axis: Axis) -> tuple[Array, int]:
    """From the work of a pressure on the axis's functions to the settlement's coefficients; and the unknowns.

    The axis runs along the surface from the apex to the far boundary, which is fixed. A narrow wedge bends like a
    cantilever, which long cells follow poorly, so the mesh halves them.
    """
    r = axis.knots[1:] + ground.distance
    halves = np.sqrt(r[1:] * r[:-1])[r[1:] > _LONGEST_CELL * r[:-1]] - ground.distance
    finer = Axis(np.union1d(axis.knots, halves), axis.element)
    onto = _interpolation(axis, finer)
    matrix, unknowns = _on_own_mesh(ground, finer)
    return onto @ matrix @ onto.T, unknowns


def _interpolation(axis: Axis, finer: Axis) -> Array:
    """Keeps the values at the nodes, and within each cell the nearest slope; the slopes there are orthogonal."""
    x, dx = quadrature(finer.knots, axis.degree)
    slopes = axis.at(x, 1).T @ sparse.diags(dx)
    matrix = (slopes @ finer.at(x, 1)).toarray() / (slopes @ axis.at(x, 1)).diagonal()[:, None]
    matrix[axis.nodal[0]] = finer.at(axis.knots).toarray()
    return np.asarray(matrix)


def _on_own_mesh(ground: Wedge, axis: Axis) -> tuple[Array, int]:
    finest = float(np.min(axis.sizes / (axis.knots[1:] + ground.distance)))
    around = Axis(graded([(0.0, 2 * finest), (ground.opening, math.inf)], _WIDEST_CELL), LineC0(axis.degree))
    if axis.size * around.size > _MOST_NODES and axis.degree > LEVELS[2]:
        raise TooLargeError("would take too long")
    require_memory(800 * axis.size * around.size)
    kept = np.delete(np.arange(axis.size), axis.nodal[0, -1])
    rank = np.stack([np.maximum.outer(2 * _dissection(axis)[kept], 2 * _dissection(around) + 1)] * 2)
    rank[1, :, around.nodal[0, 0]] = rank.max() + 1
    order = np.argsort(rank.ravel(), kind="stable")
    stiffness = _stiffness(axis, kept, around, ground.distance)[order][:, order]
    factor = splu(stiffness, permc_spec="NATURAL", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
    # The surface's settlements are eliminated last, so their block of the factor is the condensed stiffness.
    last = factor.perm_c[-len(kept) :]
    upper = factor.U[:, last][last].toarray()
    found = np.zeros((axis.size, axis.size))
    found[np.ix_(kept, kept)] = np.linalg.inv(upper.T / np.diag(upper) @ upper)
    return found * (1 - ground.nu**2) / ground.E, len(order)


def _dissection(axis: Axis) -> Array:
    """When nested dissection eliminates each unknown: within cells first, the middle nodes last."""
    node, rank = np.arange(len(axis.knots)), np.zeros(axis.size)
    rank[axis.nodal[0]] = node & -node
    return rank


def _stiffness(axis: Axis, kept: Array, around: Axis, apex: float) -> sparse.csc_matrix:
    """Of the radial u and then the hoop v, with the strains u_r, (u + v_t) / r and the shear v_r + (u_t - v) / r."""
    stretch, inverse, mixed = (
        matrix[kept][:, kept]
        for matrix in (
            axis.matrix(1, 1, lambda x: x + apex),
            axis.matrix(0, 0, lambda x: 1 / (x + apex)),
            axis.matrix(0, 1),
        )
    )
    mass, turn, cross = around.matrix(), around.matrix(1, 1), around.matrix(0, 1)
    uu = sparse.kron(stretch, mass) + sparse.kron(inverse, mass + turn / 2)
    vv = sparse.kron(inverse, turn) + sparse.kron(stretch - mixed - mixed.T + inverse, mass / 2)
    uv = sparse.kron(inverse, cross) + sparse.kron(mixed - inverse, cross.T / 2)
    return sparse.bmat([[uu, uv], [uv.T, vv]], format="csc")

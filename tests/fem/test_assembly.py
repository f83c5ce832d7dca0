"""Holds the diagonalised ground to plain scikit-fem assembly of the same elements on a small mesh of hexahedra.

Everything is assembled between polynomials that are free in each cell, and then restricted to each unknown's own space.
"""

import itertools
from functools import reduce

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import splu
from skfem import Basis, BilinearForm, ElementH1, MeshHex
from skfem.refdom import RefHex

from fem.grounds.quarter import Quarter
from fem.grounds.strata import Strata, Stratum
from fem.grounds.surface import Grid, Separated
from fem.numerics.axis import Axis
from fem.numerics.elements import LineC0
from fem.numerics.spectrum import waves

DEGREE = 2
KNOTS = np.array([-3.0, -1.0, -0.6, 2.5]), np.array([-2.0, 0.3, 1.4]), np.array([0.0, 0.5, 1.2, 3.0])
AXES = [Axis(knots, LineC0(DEGREE)) for knots in KNOTS]
POWERS = np.array(list(itertools.product(range(DEGREE + 1), repeat=3)))


class Monomials(ElementH1):
    refdom, maxdeg, interior_dofs = RefHex, 3 * DEGREE, len(POWERS)
    dofnames, doflocs = ["u"] * len(POWERS), np.full((len(POWERS), 3), 0.5)

    def lbasis(self, X, i):
        value = np.prod(X ** POWERS[i][:, None], axis=0)
        return value, POWERS[i][:, None] * value / X


class Solid:
    def __init__(self):
        self.basis = Basis(MeshHex.init_tensor(*KNOTS), Monomials(), intorder=2 * DEGREE + 1)
        self.points = np.asarray(self.basis.global_coordinates())
        self._values = np.array([np.asarray(f[0])[0] for f in self.basis.basis]).T

    def space(self, *kinds):
        """The products of one set of line functions for each axis, in terms of the monomials."""
        blocks = []
        for cell in self.points.transpose(1, 0, 2):
            values = reduce(
                lambda a, b: (a[:, :, None] * b[:, None]).reshape(len(a), -1), (f(x) for f, x in zip(kinds, cell))
            )
            blocks.append(np.linalg.lstsq(self._values, values)[0])
        return sparse.csr_matrix(np.vstack(blocks))

    def form(self, test=None, trial=None, factor=lambda z: 1.0):
        def part(f, direction):
            return f if direction is None else f.grad[direction]

        return BilinearForm(lambda u, v, w: factor(w.x[2]) * part(u, trial) * part(v, test)).assemble(self.basis)


def continuous(axis, *fixed):
    kept = axis.subspace(fixed=axis.nodal[0, list(fixed)])
    return lambda x: (axis.at(x) @ kept).toarray()


def broken(axis):
    """The space of the derivatives."""
    return lambda x: axis.at(x, 1).toarray()[:, 1:]


def assert_same_flexibility(surface, fixed, reference):
    rows = [
        shapes.axis.subspace(fixed=shapes.axis.nodal[0, ends]).T @ shapes.coefficients
        for shapes, ends in zip((surface.x, surface.y), fixed)
    ]
    assert np.abs(surface.flexibility(*rows) - reference).max() < 1e-10 * np.abs(reference).max()
    load = np.cos(np.arange(len(reference))).reshape(len(rows[0]), -1)
    settled = rows[0] @ surface.settle(rows[0].T @ load @ rows[1]) @ rows[1].T
    assert np.abs(settled.ravel() - reference @ load.ravel()).max() < 1e-10 * np.abs(settled).max()


def solved(blocks, load):
    """The flexibility that a load on the first unknowns meets. Each block off the diagonal is given once."""
    count = 1 + max(map(max, blocks))
    rows = [
        [blocks.get((i, j), blocks[j, i].T if (j, i) in blocks else None) for j in range(count)] for i in range(count)
    ]
    matrix = sparse.bmat(rows, format="csc")
    load = np.pad(load, ((0, matrix.shape[0] - len(load)), (0, 0)))
    return load.T @ splu(matrix).solve(load)


@pytest.mark.parametrize("base", ["bonded", "smooth"])
def test_layered_ground(base):
    """The unknowns are w, u, v, the mean stress, and the normal stresses 2 mu u_x and 2 mu v_y, which hold weakly."""
    layers = Stratum(E=7.0, nu=0.5, thickness=0.5), Stratum(E=2.0, nu=0.2, thickness=2.5)
    solid, (x, y, z) = Solid(), AXES

    def mu(depth):
        return np.where(depth < 0.5, 7 / 3, 2 / 2.4)

    along, across = continuous(x, 0, -1), continuous(y, 0, -1)
    sliding = continuous(z) if base == "smooth" else continuous(z, -1)

    def any_in_cell(depth):
        return np.hstack([z.at(depth).toarray() * (z.cell_of(depth) == c)[:, None] for c in range(3)])[
            :, [d + c * z.size for c in range(3) for d in z.basis.element_dofs[:, c]]
        ]

    w = solid.space(along, across, continuous(z, -1))
    u, v = solid.space(broken(x), across, sliding), solid.space(along, broken(y), sliding)
    mean, normal = solid.space(along, across, broken(z)), solid.space(along, across, any_in_cell)
    k = {(i, j): solid.form(i, j, mu) for i in range(3) for j in range(3)}
    blocks = {
        (0, 0): w.T @ (k[0, 0] + k[1, 1] + 2 * k[2, 2]) @ w,
        (1, 1): u.T @ (k[1, 1] + k[2, 2]) @ u,
        (2, 2): v.T @ (k[0, 0] + k[2, 2]) @ v,
        (0, 1): w.T @ k[0, 2] @ u,
        (0, 2): w.T @ k[1, 2] @ v,
        (1, 2): u.T @ k[1, 0] @ v,
        (3, 0): mean.T @ solid.form(None, 2) @ w,
        (3, 3): -mean.T @ solid.form(factor=lambda depth: np.where(depth < 0.5, 0.0, 1.2 * 0.6 / 0.4)) @ mean,
    }
    for i, moved in enumerate((u, v)):
        blocks[3, 1 + i] = -mean.T @ solid.form(i) @ moved
        blocks[4 + i, 1 + i] = -normal.T @ solid.form(i) @ moved
        blocks[4 + i, 4 + i] = -normal.T @ solid.form(factor=lambda depth: 0.5 / mu(depth)) @ normal
    load = np.kron(np.eye((x.size - 2) * (y.size - 2)), continuous(z, -1)(np.zeros(1)).T)
    plan = [waves(axis, fixed=axis.nodal[0, [0, -1]]) for axis in (x, y)]
    column = Strata(layers, base == "smooth").column(z.knots, DEGREE, np.hypot(plan[0][0][:, None], plan[1][0]))
    fast = Separated(*plan, column)
    assert_same_flexibility(fast, ([0, -1], [0, -1]), solved(blocks, load))


@pytest.mark.parametrize("nu", [0.25, 0.5])
def test_quarter_space(nu):
    """The unknowns are the three normal stresses, which are given on the faces, and the three displacements."""
    solid, (x, y, z), young = Solid(), AXES, 3.0
    lines = [continuous(x, -1), continuous(y, 0, -1), continuous(z, -1)]
    moved = [solid.space(*(broken(AXES[d]) if d == i else lines[d] for d in range(3))) for i in range(3)]
    stress = solid.space(*lines)
    side, top = (lines[d](KNOTS[d][:1])[0] == 1 for d in (0, 2))
    on_side, _, on_top = (mask.ravel() for mask in np.meshgrid(side, np.ones(y.size - 2), top, indexing="ij"))
    normal = [stress[:, ~on_side], stress, stress[:, ~on_top]]
    mass, weak, mu = solid.form(), [solid.form(i) for i in range(3)], young / (2 + 2 * nu)
    blocks, load = {}, []
    for i, j in itertools.combinations_with_replacement(range(3), 2):
        blocks[i, j] = normal[i].T @ mass @ normal[j] * (-1 if i == j else nu) / young
        shear = sum(solid.form(d, d) for d in range(3) if d != i) if i == j else solid.form(j, i)
        blocks[3 + i, 3 + j] = mu * moved[i].T @ shear @ moved[j]
    given = stress[:, on_top]
    for i in range(3):
        blocks[i, 3 + i] = -normal[i].T @ weak[i] @ moved[i]
        load.append(normal[i].T @ mass @ given * (-1 if i == 2 else nu) / young)
    load = sparse.vstack([*load, *(-(i == 2) * moved[i].T @ weak[2].T @ given for i in range(3))]).toarray()
    between_pressures = solved(blocks, load) + (given.T @ mass @ given).toarray() / young
    kept = [x.subspace(fixed=x.nodal[0, -1:]), y.subspace(fixed=y.nodal[0, [0, -1]])]
    to_pressure = np.linalg.inv(sparse.kron(*(s.T @ axis.matrix() @ s for s, axis in zip(kept, (x, y)))).toarray())
    fast = Quarter(young, nu, 3.0).surface(Grid(x, y, z.knots, (0, 0), False))
    assert_same_flexibility(fast, ([-1], [0, -1]), to_pressure @ between_pressures @ to_pressure)

"""One direction of a tensor mesh: a scikit-fem basis on a line, and sets of functions drawn from it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy import sparse
from skfem import Basis, BilinearForm, MeshLine
from skfem.assembly import Dofs

from cases.values import Array
from fem.numerics.elements import LineElement

Weight = Callable[[Array], Array]


@cache
def gauss(count: int) -> tuple[Array, Array]:
    """Gauss points and weights on [0, 1]."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


def quadrature(breaks: Array, count: int) -> tuple[Array, Array]:
    """Points and weights of a Gauss rule between each pair of breaks."""
    points, weights = gauss(count)
    sizes = np.diff(breaks)[:, None]
    return (breaks[:-1, None] + sizes * points).ravel(), (sizes * weights).ravel()


class Axis:
    """Elements of one kind between rising knots. The unknowns are numbered node by node, then cell by cell."""

    def __init__(self, knots: Array, element: LineElement) -> None:
        self.knots, self.element, self.degree = knots, element, element.degree
        self.sizes = np.diff(knots)
        self.mesh = MeshLine(knots)
        self._dofs = Dofs(self.mesh, element)
        self.size = int(self._dofs.N)
        self.nodal: Array = self._dofs.nodal_dofs
        """The unknowns of each node, as [value or slope, node]."""

    @cached_property
    def basis(self) -> Basis:
        return Basis(self.mesh, self.element, quadrature=(gauss(self.degree + 1)[0][None], gauss(self.degree + 1)[1]))

    def matrix(self, test: int = 0, trial: int = 0, weight: Weight | None = None) -> sparse.csr_matrix:
        """The integrals of products of two derivatives, up to the second. Exact for a linear weight."""

        def form(u, v, w):  # type: ignore[no-untyped-def]
            product = (u, u.grad[0], u.hess[0, 0])[trial] * (v, v.grad[0], v.hess[0, 0])[test]
            return product * weight(w.x[0]) if weight else product

        return BilinearForm(form).assemble(self.basis)

    def root(self, derivative: int, weight: Weight | None = None) -> sparse.csr_matrix:
        """A factor R of `matrix(derivative, derivative)` = R' R, which has half its range of magnitudes."""
        points, weights = gauss(self.degree + 1)
        cells = np.repeat(np.arange(len(self.sizes)), len(points))
        t, dx = np.tile(points, len(self.sizes)), np.outer(self.sizes, weights).ravel()
        if weight:
            dx = dx * weight(self.knots[cells] + t * self.sizes[cells])
        return self._rows(cells, np.sqrt(dx)[:, None] * self.element.values(t, self.sizes[cells], derivative))

    def cell_of(self, x: Array) -> Array:
        """The cell that holds each point. A knot belongs to the cell on its right, to the digits that people type."""
        starts = self.knots[1:-1] - 1e-9 * np.minimum(self.sizes[:-1], self.sizes[1:])
        return np.searchsorted(starts, x, side="right")

    def at(self, x: Array, derivative: int = 0) -> sparse.csr_matrix:
        """Every function at the points, one row a point. A point beyond an end is moved to it."""
        cells = self.cell_of(x)
        t = np.clip((x - self.knots[cells]) / self.sizes[cells], 0, 1)
        return self._rows(cells, self.element.values(t, self.sizes[cells], derivative))

    def integrals(self, low: Array, high: Array) -> Array:
        """The integral of every function between pairs of limits, one row a pair."""
        start, end = (
            self.element.values(np.clip((x[:, None] - self.knots[:-1]) / self.sizes, 0, 1), self.sizes, -1)
            for x in (low, high)
        )
        rows = np.zeros((len(low), self.size))
        np.add.at(rows.T, self._dofs.element_dofs, (end - start).T)
        return rows

    def subspace(self, parity: int = 0, fixed: Sequence[int] | Array = ()) -> sparse.csr_matrix:
        """Columns that span the functions with those unknowns zero, and even (1) or odd (-1) on symmetric knots."""
        own = np.arange(self.size)
        image, sign = own.copy(), np.ones(self.size)
        if parity:
            for group in (self.nodal, self._dofs.interior_dofs):
                image[group], sign[group] = group[:, ::-1], parity * (-1.0) ** np.arange(len(group))[:, None]
        kept = own[((own > image) | ((own == image) & (sign > 0))) & ~np.isin(own, fixed) & ~np.isin(image, fixed)]
        weights = np.r_[np.ones(len(kept)), sign[kept] * (image[kept] != kept)]
        places = np.r_[kept, image[kept]], np.tile(np.arange(len(kept)), 2)
        return sparse.csr_matrix((weights, places), shape=(self.size, len(kept)))

    def straight(self, offset: float, slope: float) -> Array:
        """The coefficients of a straight line."""
        coefficients = np.zeros(self.size)
        coefficients[self.nodal[0]], coefficients[self.nodal[1:]] = offset + slope * self.knots, slope
        return coefficients

    def _rows(self, cells: Array, values: Array) -> sparse.csr_matrix:
        pointers = np.arange(len(cells) + 1) * (self.degree + 1)
        columns = self._dofs.element_dofs.T[cells].ravel()
        return sparse.csr_matrix((values.ravel(), columns, pointers), shape=(len(cells), self.size))


@dataclass(frozen=True)
class Functions:
    """Functions on an axis, one to each column of `coefficients`. `powers` marks the first as straight, by degree."""

    axis: Axis
    coefficients: Array
    powers: tuple[int, ...] = ()

    def __len__(self) -> int:
        return int(self.coefficients.shape[1])

    def at(self, x: Array, derivative: int = 0) -> Array:
        """Every function at the points, one row a point."""
        return self._combined(self.axis.at(x, derivative), derivative)

    def root(self, derivative: int) -> Array:
        """As `Axis.root`."""
        return self._combined(self.axis.root(derivative), derivative)

    def products(self, other: "Functions") -> Array:
        """The integrals of these functions times the others, over this axis, whose knots include theirs."""
        x, dx = quadrature(self.axis.knots, max(self.axis.degree, other.axis.degree) + 1)
        mixed = self.axis.at(x).T @ sparse.diags(dx) @ other.axis.at(x)
        return np.asarray(self.coefficients.T @ (mixed @ other.coefficients))

    def _combined(self, rows: sparse.csr_matrix, derivative: int) -> Array:
        values: Array = rows @ self.coefficients
        values[:, : len(self.powers)] *= np.array(self.powers) >= derivative
        return values


def on_points(x_values: Array, coefficients: Array, y_values: Array) -> Array:
    """A tensor-product series at scattered points, from each direction's functions at those points."""
    return np.asarray(np.sum((x_values @ coefficients) * y_values, axis=1))

"""Hierarchical line elements of any degree for scikit-fem, in cell-local coordinates and with no cached state.

The interior functions are integrated Legendre polynomials.
"""

from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import Legendre, Polynomial, legendre
from skfem import DiscreteField, Element
from skfem.refdom import RefLine

from cases.values import Array


class LineElement(Element):  # type: ignore[misc]
    """Functions in the order: those of the left node, those of the right node, the interior ones by degree."""

    refdom = RefLine
    nodal_dofs: int

    def __init__(self, degree: int) -> None:
        self.maxdeg = self.degree = degree
        self.interior_dofs = degree + 1 - 2 * self.nodal_dofs
        self.dofnames = ["u", "u_x"][: self.nodal_dofs] + ["NA"] * self.interior_dofs
        self.doflocs = np.repeat([0.0, 1.0, 0.5], [self.nodal_dofs, self.nodal_dofs, self.interior_dofs])[:, None]
        self._is_slope = np.r_[np.tile(np.arange(self.nodal_dofs), 2), np.zeros(self.interior_dofs)]

    def values(self, t: Array, size: Array, derivative: int = 0) -> Array:
        """All functions, along a new last axis, at the share `t` of cells of the given size.

        Derivative -1 is the integral from the cell's left end.
        """
        series = _series(self.degree, self.nodal_dofs, derivative)
        table = legendre.legvander(2 * t - 1, len(series) - 1) @ series
        return np.asarray(table * size[..., None] ** (self._is_slope - derivative))

    def gbasis(self, mapping: Any, X: Array, i: int, tind: Array | None = None) -> tuple[DiscreteField]:
        size = mapping.DF(X, tind)[0, 0]
        value, slope, curvature = (
            legendre.legval(2 * X[0] - 1, _series(self.degree, self.nodal_dofs, d)[:, i])
            * size ** (self._is_slope[i] - d)
            for d in range(3)
        )
        return (DiscreteField(value=value, grad=slope[None], hess=curvature[None, None]),)


class LineC0(LineElement):
    """Continuous, of degree 1 or more."""

    nodal_dofs = 1


class LineC1(LineElement):
    """With a continuous slope, of degree 3 or more. Each node carries its value, then its slope."""

    nodal_dofs = 2


@cache
def _series(degree: int, order: int, derivative: int) -> Array:
    """The Legendre coefficients, in 2 t - 1, of each function's derivative in t."""
    if derivative:
        series = _series(degree, order, 0)
        if derivative < 0:
            return np.asarray(legendre.legint(series, -derivative, lbnd=-1, scl=0.5))
        return np.asarray(legendre.legder(series, derivative, scl=2))
    nodal = [[1, -1], [0, 1]] if order == 1 else [[1, 0, -3, 2], [0, 1, -2, 1], [0, 0, 3, -2], [0, 0, -1, 1]]
    functions = [Polynomial(powers).convert(domain=[0, 1], kind=Legendre).coef for powers in nodal]
    for n in range(order, degree + 1 - order):
        functions.append(legendre.legint(np.eye(n + 1)[n] * np.sqrt(2 * n + 1), order, lbnd=-1, scl=0.5))
    return np.array([np.pad(f, (0, degree + 1 - len(f))) for f in functions]).T

"""A round plate's fields on ring elements, one harmonic at a time. Integrals are over r dr.

Energies are kept as factors R of their matrices R' R and joined by QR, so that bending in a very small cell does not
drown the ground's stiffness in round-off.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import sparse

from cases.geometry.shapes import Annulus
from cases.results.approximation import remembered, require_memory
from cases.values import Array
from fem.core.energy import DEFLECTION, Energy, Field, Strain
from fem.core.measures import AtPoint, Measure
from fem.core.problem import Problem
from fem.numerics.axis import Axis, quadrature
from fem.numerics.elements import LineC0, LineC1
from fem.plans.polar.series import Summation, expanded
from fem.plans.polar.work import circles

TESTS = 5
"""After a harmonic's own functions come the deflection's value and slope at each rim, and the rigid motion."""


class Space:
    """A vector of coefficients holds each field's in turn. `axis` is that of the deflection."""

    def __init__(self, problem: Problem, knots: Array, degree: int) -> None:
        self.problem, self.body = problem, problem.structure
        assert isinstance(self.body.shape, Annulus)
        self.hole, self.radius = self.body.shape.inner, self.body.shape.outer
        self._axes = {field: Axis(knots, (LineC0, LineC1)[field.order - 1](degree)) for field in self.body.fields}
        ends = np.cumsum([0] + [axis.size for axis in self._axes.values()])
        self.axis, self.size = self._axes[DEFLECTION], int(ends[-1])
        self._slices = {field: slice(*pair) for field, pair in zip(self._axes, pairwise(ends))}
        require_memory(40 * self.size**2)
        self._r, dr = quadrature(knots, degree + 2)
        self._weights = self._r * dr

    def at(self, field: Field, r: Array, k: int = 0) -> Any:
        """A derivative of one field's functions, as sparse rows on all the coefficients."""
        own = self._axes[field].at(r, k)
        return sparse.csr_matrix((own.data, own.indices + self._slices[field].start, own.indptr), (len(r), self.size))

    def settlement_at(self, r: Array) -> Any:
        return sum(factor * self.at(field, r) for (field, _, _), factor in self.body.settlement.items())

    def moves_rigidly(self, n: int) -> bool:
        return n < 2 and not any(edge.settling or (n and edge.turning) for edge in self.body.edges[0])

    def straight(self, n: int) -> Array:
        """The rigid motion of the harmonic 0 or 1."""
        return np.pad(self.axis.straight(1 - n, n), (0, self.size - self.axis.size))

    @remembered
    def columns(self, n: int) -> Any:
        """For n up to 2, the admissible functions, any rigid motion first, and then the `TESTS`."""
        blocks = []
        for field, axis in self._axes.items():
            fixed = [axis.nodal[pair] for pair in self.body.held(field, 0)]
            if field == DEFLECTION and self.moves_rigidly(n):
                fixed.append(axis.nodal[0, -1])
            if not self.hole:
                fixed += [
                    axis.nodal[order, 0] for order in range(field.order) if n != order or field.direction is not None
                ]
            block = axis.subspace(fixed=fixed)
            if field.direction == 0:  # The deflection's slope gives all the radial rotation but for its mean.
                block = sparse.csr_matrix(
                    np.eye(axis.size)[:, [axis.nodal.size + axis.sizes.argmax() * (axis.degree - 1)]]
                )
            blocks.append(block[:, :0] if field.direction == 1 and not n else block)
        rigid = sparse.csr_matrix(self.straight(n)[:, None] * (n < 2))
        rims = sparse.identity(self.size, format="csr")[:, self.axis.nodal[:, [0, -1]].T.ravel()]
        return sparse.hstack(
            [rigid[:, : int(self.moves_rigidly(n))], sparse.block_diag(blocks), rims, rigid], format="csr"
        )

    def root(self, energy: Energy, n: int) -> Array:
        """On the `columns`. A strain that is odd in y is imaginary on the x axis, and any other is real."""
        scale, blocks = np.sqrt(self._weights * energy.modulus.at(self._r + 0j)), []
        for strain, _ in energy.squares():
            factors: dict[tuple[Field, int], Any] = {}
            for (field, order, _, k), factor in expanded(strain, self.body.fields, n).items():
                factors[field, k] = factors.get((field, k), 0.0) + (factor.real + factor.imag) * self._r ** (k - order)
            parts = [(scale * own)[:, None] * self._table(min(n, 2), *key) for key, own in factors.items() if own.any()]
            blocks.append(sum(parts, np.zeros((len(scale), self.columns(min(n, 2)).shape[1]))))
        return np.vstack(blocks)

    def initial(self, energy: Energy) -> Array:
        """The initial strains of the harmonic 0, in the rows of `root`."""
        scale = np.sqrt(self._weights * energy.modulus.at(self._r + 0j))
        return np.concatenate([initial * scale for _, initial in energy.squares()])

    @remembered
    def _table(self, n: int, field: Field, k: int) -> Array:
        return np.asarray((self.at(field, self._r, k) @ self.columns(n)).toarray())

    def work(self, loads: Sequence[Measure], highest: int) -> Array:
        """The integrals [harmonic, coefficient] of q v exp(-i n theta) dA. Harmonics not excited are exactly 0."""
        n = np.arange(highest + 1)
        total, size = np.zeros((len(n), self.size), dtype=complex), 0.0
        for load in loads:
            parts = [weights @ self.settlement_at(r) for r, weights in circles(load, self.axis.knots, n[:, None])]
            if isinstance(load, AtPoint) and load.couple:
                along, across = self.body.rotations
                parts.append(
                    self._reading(load.couple.real * along + load.couple.imag * across, load.shape.place, n).conj()
                )
            total, size = total + sum(parts), size + sum(np.abs(part).max() for part in parts)
        return np.asarray(total * (np.abs(total).max(axis=1, keepdims=True) > 1e-13 * size))

    def _reading(self, strain: Strain, place: complex, n: Array) -> Array:
        summation, z = Summation(self.problem, n), np.array([place])
        terms = summation.factors(strain, z).items()
        rows = sum(factor.T * self.at(field, summation.radii(z), k).toarray() for (field, k), factor in terms)
        return np.asarray(summation.phases(z).T * rows)

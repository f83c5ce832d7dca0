"""A round Kirchhoff plate on C1 ring elements, one harmonic at a time.

Energies are kept as factors R of their matrices R' R and joined by QR, so that bending in a very small cell does not
drown the ground's stiffness in round-off.
"""

import math
from functools import cached_property
from typing import Any

import numpy as np
from scipy import linalg, sparse

from cases.model.structures import RoundPlate
from cases.results.approximation import require_memory
from cases.values import Array
from fem.line.axis import Axis, quadrature
from fem.line.elements import LineC1


class Plate:
    """The elements between radial knots. Integrals are over r dr."""

    def __init__(self, structure: RoundPlate, knots: Array, degree: int) -> None:
        self.structure, self.axis = structure, Axis(knots, LineC1(degree))
        require_memory(40 * self.axis.size**2)
        r, dr = quadrature(knots, degree + 2)
        self._terms = [sparse.diags(np.sqrt(r * dr) / r ** (2 - j)) @ self.axis.at(r, j) for j in range(3)]
        self._shapes = [self._admissible(n) for n in range(3)]
        self._on_shapes = [[(term @ shapes).toarray() for term in self._terms] for shapes in self._shapes]

    @cached_property
    def mass_root(self) -> Any:
        return self.axis.root(0, lambda r: r)

    def moves_rigidly(self, n: int) -> bool:
        return n < 2 and self.structure.edge == "free"

    def shapes(self, n: int) -> Any:
        """Columns that span the admissible deflections. A rigid motion, if there is one, comes first."""
        return self._shapes[min(n, 2)]

    def _admissible(self, n: int) -> Any:
        value, slope = self.axis.nodal
        fixed = [value[-1]] if self.structure.edge != "free" or n < 2 else []
        if self.structure.edge == "clamped":
            fixed.append(slope[-1])
        if not self.structure.hole:
            fixed += [value[0]] * (n != 0) + [slope[0]] * (n != 1)
        shapes = self.axis.subspace(fixed=fixed)
        if self.moves_rigidly(n):
            return sparse.hstack([sparse.csr_matrix(self.axis.straight(1 - n, n)[:, None]), shapes], format="csr")
        return shapes

    def bending_root(self, n: int) -> Array:
        """The factor of the bending energy at unit rigidity, on the admissible deflections."""
        root = self._curvatures(n, *self._on_shapes[min(n, 2)])
        root[:, : self.moves_rigidly(n)] = 0
        return root

    def bending_work(self, n: int, deflection: Array, unknowns: Array) -> Array:
        """Of a deflection at unit rigidity, on some of the axis's functions."""
        tests = np.eye(self.axis.size)[:, unknowns]
        first, second = (self._curvatures(n, *(term @ each for term in self._terms)) for each in (tests, deflection))
        return np.asarray(first.T @ second)

    def _curvatures(self, n: int, value: Array, slope: Array, radial: Array) -> Array:
        """Combinations of w / r^2, w' / r and w'' whose squares add up to twice the energy."""
        nu, hoop, twist = self.structure.nu or 0.0, slope - n**2 * value, n * (slope - value)
        return np.concatenate([radial + nu * hoop, math.sqrt(1 - nu**2) * hoop, math.sqrt(2 - 2 * nu) * twist])

    def bent(self, n: int, load: Array) -> Array:
        """The deflection at unit rigidity under a load that is in balance."""
        rigid = int(self.moves_rigidly(n))
        flexible = self.shapes(n)[:, rigid:]
        return np.asarray(flexible @ solved(joined(self.bending_root(n)[:, rigid:]), flexible.T @ load))


def joined(*roots: Array) -> Array:
    """The triangular factor of a sum of energies."""
    stacked = np.vstack(roots)
    return np.asarray(linalg.qr(stacked, mode="r", overwrite_a=True, check_finite=False)[0][: stacked.shape[1]])


def solved(factor: Array, load: Array) -> Array:
    """The deflection under a load, from the triangular factor of the stiffness."""
    return np.asarray(linalg.cho_solve((factor, False), load, check_finite=False))

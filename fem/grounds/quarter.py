"""The quarter-space, meshed like stratified ground but with the displacements staggered in depth as well.

With both faces on rollers, the eigenfunctions of the three axes uncouple the mesh. To move a face is to impose a normal
strain in the cells along it, and a normal strain e of wave vector k stores the energy
mu (|P e P|^2 + nu / (1 - nu) trace(P e P)^2), where P projects across k. Eliminating the side
face's movement, one wave number in y at a time, frees that face.
"""

import numpy as np
from scipy import linalg

from cases.results.approximation import require_memory
from cases.values import Array
from fem.grounds.surface import Grid, Sloped, Surface, Waves
from fem.numerics.axis import Axis
from fem.numerics.elements import LineC0
from fem.numerics.spectrum import waves


class Quarter(Sloped):
    def surface(self, grid: Grid) -> Surface:
        return _Relieved(self, grid.x, grid.across(), Axis(grid.depths, LineC0(grid.x.degree)))


class _Relieved(Surface):
    """Its flexibility is the `compliance` of a side face on rollers, plus the relief of setting that face free."""

    def __init__(self, ground: Quarter, x: Axis, y: Waves, z: Axis) -> None:
        (kx, along), (kz, down) = (waves(axis, fixed=axis.nodal[0, -1:]) for axis in (x, z))
        require_memory(len(kx) * len(y[0]) * len(kz))
        side, top = along.coefficients[x.nodal[0, 0]], down.coefficients[z.nodal[0, 0]]
        xx, zz, nu = kx[:, None] ** 2, kz**2, ground.nu
        modulus = ground.E / (1 - nu**2)
        compliance, self._relief = np.empty((len(kx), len(y[0]))), np.empty((len(y[0]), len(kz), len(kx)))
        for j, yy in enumerate(y[0] ** 2):
            total = xx + yy + zz
            across_x, across_z = (yy + zz) / total, (xx + yy) / total
            compliance[:, j] = 1 / (modulus * across_z**2 @ top**2)
            mixed = modulus * ((1 - nu) * xx * zz / total**2 + nu * across_x * across_z) * np.outer(side, top)
            moved = compliance[:, j, None] * mixed
            face = np.diag(modulus * side**2 @ across_x**2) - mixed.T @ moved
            self._relief[j] = linalg.solve_triangular(linalg.cholesky(face, lower=True), moved.T, lower=True)
        super().__init__(along, y[1], compliance, 3 * self._relief.size, len(kz))

    def settle(self, work: Array) -> Array:
        face = self._relief @ work.T[:, :, None]
        return np.asarray(super().settle(work) + (face.mT @ self._relief)[:, 0].T)

    def _block(self, x_rows: Array, j: int) -> Array:
        face = self._relief[j] @ x_rows.T
        return np.asarray(super()._block(x_rows, j) + face.T @ face)

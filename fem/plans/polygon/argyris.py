"""A Kirchhoff plate in the quintic C1 triangles of Argyris.

scikit-fem builds this element on global monomials, which lose their digits in small cells. Here each cell has its own.
"""

import math
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from skfem import ElementTriArgyris, MeshTri
from skfem.assembly import Dofs
from skfem.quadrature import get_quadrature

from cases.results.approximation import require_memory
from cases.values import Array
from fem.core.energy import Energy
from fem.numerics.axis import gauss
from fem.plans.polygon.triangles import Triangulation

_PATCH = 0.8
"""Half the side of a patch, per size of its cell."""
_POWERS = np.array([(i, n - i) for n in range(6) for i in range(n + 1)]).T
_AT_NODES = ((0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2))
"""The orders in x and y of the derivatives that are a node's unknowns. A side has the normal slope at its middle."""


class Argyris:
    """The functions on a triangulation. Points are complex numbers.

    Attributes:
        rigid: the coefficients [unknown, motion] of 1, x and y.
        flexible: the unknowns that are left when the node nearest to the centroid is clamped.
    """

    def __init__(self, mesh: Triangulation) -> None:
        require_memory(12_000 * len(mesh.cells))
        self.mesh, nodes = mesh, mesh.nodes
        grid = MeshTri(np.array([nodes.real, nodes.imag]), mesh.cells.T.copy())
        dofs = Dofs(grid, ElementTriArgyris())
        self.size, self._unknowns = int(dofs.N), dofs.element_dofs.T
        self._corners = nodes[grid.t.T]
        self._centres = self._corners.mean(axis=1)
        self._scales = np.abs(self._corners - self._centres[:, None]).max(axis=1)
        start, end = nodes[grid.facets]
        normals = 1j * (end - start) / np.abs(end - start)
        every, middles, across = np.arange(len(mesh.cells))[:, None], (start + end)[grid.t2f.T] / 2, normals[grid.t2f.T]
        at_nodes = np.stack([self._monomials(every, self._corners, order) for order in _AT_NODES], axis=2)
        at_sides = sum(
            part[..., None] * self._monomials(every, middles, order)
            for part, order in ((across.real, (1, 0)), (across.imag, (0, 1)))
        )
        rows = np.concatenate([at_nodes.reshape(-1, 18, 21), at_sides], axis=1)
        sizes = np.abs(rows).max(axis=2)
        self._coefficients = np.linalg.inv(rows / sizes[..., None]) / sizes[:, None]
        value, along, down = dofs.nodal_dofs[:3]
        self.rigid = np.zeros((self.size, 3))
        self.rigid[value] = np.column_stack([np.ones(len(nodes)), nodes.real, nodes.imag])
        self.rigid[along, 1] = self.rigid[down, 2] = 1
        self.rigid[dofs.facet_dofs[0], 1:] = np.column_stack([normals.real, normals.imag])
        self.flexible = np.setdiff1d(np.arange(self.size), dofs.nodal_dofs[:3, np.abs(nodes).argmin()])

    @cached_property
    def quadrature(self) -> tuple[Array, Array]:
        """Points and weights [cell, point] that are exact for the products of two functions."""
        (s, t), weights = get_quadrature(ElementTriArgyris.refdom, 10)
        first, second, third = self._corners.T[..., None]
        areas = np.abs(((second - first).conj() * (third - first)).imag)
        return first + s * (second - first) + t * (third - first), areas * weights

    def stiffness(self, energy: Energy) -> tuple[Any, Array]:
        """Its matrix, and the work of its initial strains."""
        points, weights = self.quadrature
        every, scale = np.arange(len(points))[:, None], np.sqrt(weights * energy.modulus.at(points))
        local, work = np.zeros((len(points), 21, 21)), np.zeros(self.size)
        for strain, initial in energy.squares():
            root = sum(factor * self._monomials(every, points, (i, j)) for (_, i, j), factor in strain.items())
            root = scale[..., None] * root @ self._coefficients
            local += root.mT @ root
            np.add.at(work, self._unknowns, initial * (scale[:, None] @ root)[:, 0])
        rows, columns = np.broadcast_arrays(self._unknowns[:, :, None], self._unknowns[:, None, :])
        return sparse.csr_matrix((local.ravel(), (rows.ravel(), columns.ravel())), shape=(self.size,) * 2), work

    def at(self, points: Array, order: tuple[int, int] = (0, 0)) -> Any:
        """A derivative of every function, one row a point. Beyond the rim a function goes on along its tangent."""
        cells, inside = self.mesh.locate(points)
        monomials, beyond = self._monomials(cells, inside, order), points - inside
        if order == (0, 0) and (off := beyond != 0).any():
            for part, slope in ((beyond.real, (1, 0)), (beyond.imag, (0, 1))):
                monomials[off] += part[off, None] * self._monomials(cells[off], inside[off], slope)
        chunks = np.array_split(np.arange(len(points)), len(points) // 5000 + 1)
        values = np.concatenate([(monomials[i, None] @ self._coefficients[cells[i]]).ravel() for i in chunks])
        entries = values, self._unknowns[cells].ravel(), 21 * np.arange(len(points) + 1)
        return sparse.csr_matrix(entries, shape=(len(points), self.size))

    def laplacian_slopes(self, points: Array, values: Array) -> Array:
        """As complex numbers. Third derivatives jump at each side, so they come from a cubic fitted on a patch."""
        cells, _ = self.mesh.locate(points)
        t, dt = gauss(9)
        offsets = ((2 * t - 1)[:, None] + 1j * (2 * t - 1)).ravel()
        half = _PATCH * self._scales[cells]
        patch = (points[:, None] + np.outer(half, offsets)).ravel()
        inside = self.mesh.holds(patch)
        sampled = np.zeros(len(patch))
        sampled[inside] = (self.at(patch[inside], (2, 0)) + self.at(patch[inside], (0, 2))) @ values
        cubics = offsets.real[:, None] ** _POWERS[0, :10] * offsets.imag[:, None] ** _POWERS[1, :10]
        bell = np.outer(*[dt * (t * (1 - t)) ** 2] * 2).ravel()
        weighted = cubics.T * (bell * inside.reshape(len(points), 1, -1))
        fit = np.linalg.pinv(weighted @ cubics, hermitian=True) @ (weighted @ sampled.reshape(len(points), -1, 1))
        return np.asarray((fit[:, 2, 0] + 1j * fit[:, 1, 0]) / half)

    def _monomials(self, cells: Array, points: Array, order: tuple[int, int]) -> Array:
        local = ((points - self._centres[cells]) / self._scales[cells])[..., None]
        values = self._scales[cells][..., None] ** -float(sum(order))
        for coordinate, powers, times in zip((local.real, local.imag), _POWERS, order):
            table = coordinate ** np.arange(6)
            values = values * [math.perm(power, times) for power in powers] * table[..., np.maximum(powers - times, 0)]
        return np.asarray(values)

"""The ground on a user's mesh, in plane strain or as a solid of revolution, by plain scikit-fem assembly.

Unknowns are the nodes' displacements along x, and then those in depth. The dilatation that Lame's lambda multiplies
is projected cell by cell onto polynomials one degree lower (the B-bar method), against locking.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu
from skfem import BilinearForm

from cases.geometry.meshes import Mesh
from cases.geometry.sections import near
from cases.results.approximation import remembered, require_memory
from cases.values import Array
from fem.core.problem import Problem
from fem.grounds.strata import Strata
from fem.grounds.surface import Continuum
from fem.grounds.wedge import Wedge
from fem.plans.own_mesh.cells import Cells, at_second_order, mirrored

LARGEST_POISSON = 0.499999
"""Stands for an incompressible ground."""


class Solid:
    """The factorised stiffness of the section, and its fields."""

    def __init__(self, problem: Problem, mesh: Mesh, second_order: bool) -> None:
        assert isinstance(problem.ground, Continuum)
        self._ground, self._span, self.round = problem.ground, problem.span, not problem.plane
        self.mesh = at_second_order(mesh) if second_order else mesh
        if problem.plane and mesh.points[:, 0].min() == 0:
            self.mesh = mirrored(self.mesh)
        self.count = len(self.mesh.points)
        require_memory(150 * self.count * math.log2(self.count))
        self.blocks = [Cells(kind, nodes, self.mesh.points) for kind, nodes in self.mesh.cells.items()]
        self.free = np.flatnonzero(~self._held().ravel())

    @remembered
    def _factor(self) -> Any:
        stiffness = sum(self._stiffness(cells) for cells in self.blocks)
        return splu(
            sparse.csc_array(stiffness)[self.free][:, self.free],
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0.0,
            options={"SymmetricMode": True},
        )

    @property
    def surface(self) -> Array:
        """The x of the corner nodes on the surface, in rising order."""
        corners = self.mesh.points[np.unique(self.mesh.boundary[:, :2])]
        return np.sort(corners[corners[:, 1] == 0, 0])

    def displacements(self, forces: Array) -> Array:
        """Both components [axis, node, ...] under downward nodal forces [node, ...]."""
        found = np.zeros((2 * self.count, *forces.shape[1:]))
        found[self.free] = self._factor().solve(np.concatenate([np.zeros_like(forces), forces])[self.free])
        return found.reshape(2, *forces.shape)

    def shapes(self, x: Array, z: Array, derivative: int = 0) -> Any:
        """The sparse matrix from nodal values to those at points, or to their slopes along x."""
        matrix = sparse.csr_array((len(x), self.count))
        for cells, rows, cell, reference in self._located(x, z):
            values, gradients = cells.shapes(cell, reference)
            entries, columns = gradients[:, 0] if derivative else values, cells.nodes[cell]
            where = np.repeat(rows, columns.shape[1]), columns.ravel()
            matrix += sparse.csr_array((entries.ravel(), where), shape=matrix.shape)
        return matrix

    def stresses(self, u: Array, x: Array, z: Array) -> Array:
        """The components xx, zz, xz and across the section, positive in compression; zero outside the mesh."""
        found = np.zeros((4, len(x)))
        for cells, rows, cell, reference in self._located(x, z):
            values, gradients = cells.shapes(cell, reference)
            nodal = u[:, cells.nodes[cell]]
            (xx, xz), (zx, zz) = np.einsum("cpn,pan->cap", nodal, gradients)
            on_axis = x[rows] <= 1e-9 * self._span
            hoop = self.round * np.where(on_axis, xx, np.sum(nodal[0] * values, axis=1) / np.where(on_axis, 1, x[rows]))
            shear, lame = self._moduli(cells)[:, cell]
            moments, gram = self._dilatation(cells)
            projected = np.linalg.solve(gram[cell], np.einsum("pkcn,cpn->pk", moments[cell], nodal)[..., None])
            mean = lame * np.einsum("pk,kp->p", projected[..., 0], self._lower(reference))
            found[:, rows] = -shear * np.array([2 * xx, 2 * zz, xz + zx, 2 * hoop]) - np.outer([1, 1, 0, 1], mean)
        return found

    def _located(self, x: Array, z: Array) -> Iterator[tuple[Cells, Array, Array, Array]]:
        """Each type's share of the points. One on a side belongs to the cell toward +x, or below."""
        points = np.column_stack([x, z])
        found = [cells.locate(points + 1e-10 * self._span * np.array([1.0, 0.7])) for cells in self.blocks]
        outside = np.array([places.outside for places in found])
        for number, (cells, places) in enumerate(zip(self.blocks, found)):
            if len(rows := np.flatnonzero((outside.argmin(axis=0) == number) & (places.outside < 0.1))):
                yield cells, rows, places.cell[rows], cells.reference_of(places.cell[rows], points[rows])

    def _moduli(self, cells: Cells) -> Array:
        """The shear modulus and Lame's lambda of each cell."""
        young, nu = self._ground.material(cells.coordinates[:, :, 1].mean(axis=1))
        nu = np.minimum(nu, LARGEST_POISSON)
        return np.array([young / (2 + 2 * nu), young * nu / ((1 + nu) * (1 - 2 * nu))])

    def _weight(self, x: Array) -> Array:
        return 2 * math.pi * x if self.round else np.ones_like(x)

    def _lower(self, reference: Array) -> Array:
        """The polynomials onto which the dilatation is projected."""
        return np.vstack([np.ones(reference.shape[1]), reference])[: 2 * self.mesh.order - 1]

    def _dilatation(self, cells: Cells) -> tuple[Array, Array]:
        """The dilatation's moments [cell, polynomial, axis, node], and the polynomials' Gram matrices."""
        basis = cells.basis
        x, lower = np.array(basis.global_coordinates())[0], self._lower(basis.X)
        divergence = np.array([shape.grad for (shape,) in basis.basis])
        if self.round:
            divergence[:, 0] += np.array([np.array(shape) for (shape,) in basis.basis]) / x
        weights = basis.dx * self._weight(x)
        return np.einsum("eq,kq,nceq->ekcn", weights, lower, divergence), (weights[:, None] * lower) @ lower.T

    def _stiffness(self, cells: Cells) -> Any:
        shear, lame = self._moduli(cells)

        def block(row: int, column: int) -> Any:
            def form(u: Any, v: Any, w: Any) -> Any:
                energy = u.grad[row] * v.grad[column]
                if row == column:
                    energy = energy + u.grad[0] * v.grad[0] + u.grad[1] * v.grad[1]
                if self.round and row == column == 0:
                    energy = energy + 2 * u * v / w.x[0] ** 2
                return shear[:, None] * energy * self._weight(w.x[0])

            return BilinearForm(form).assemble(cells.basis)

        distortion = sparse.block_array([[block(row, column) for column in (0, 1)] for row in (0, 1)], format="coo")
        numbers, shape = np.r_[cells.numbers, cells.numbers + self.count], (2 * self.count,) * 2
        matrix = sparse.csr_array((distortion.data, (numbers[distortion.row], numbers[distortion.col])), shape=shape)
        moments, gram = self._dilatation(cells)
        moments = moments.reshape(*gram.shape[:2], -1)
        volume = lame[:, None, None] * moments.mT @ np.linalg.solve(gram, moments)
        unknowns = np.hstack([cells.nodes, cells.nodes + self.count])
        rows, columns = np.broadcast_arrays(unknowns[:, :, None], unknowns[:, None, :])
        return matrix + sparse.csr_array((volume.ravel(), (rows.ravel(), columns.ravel())), shape=shape)

    def _held(self) -> Array:
        """Which components [axis, node] are held.

        The far boundary is fixed, except over a smooth base: there it would keep the whole layer from spreading.
        """
        ground, sides = self._ground, self.mesh.boundary
        x, z = self.mesh.points[sides].transpose(2, 0, 1)
        axis = (x == 0).all(axis=1) & self.round
        base = near(z, ground.depth).all(axis=1) & math.isfinite(ground.depth)
        far = ~(axis | base | (z == 0).all(axis=1))
        if isinstance(ground, Wedge):
            turned = (x + ground.distance + 1j * z) * np.exp(-1j * ground.opening)
            far &= ~(np.abs(turned.imag) <= 1e-4 * np.abs(turned) + 1e-6 * ground.distance).all(axis=1)
        held = np.zeros((2, self.count), dtype=bool)
        held[0, sides[axis]] = held[1, sides[base]] = True
        if not (isinstance(ground, Strata) and ground.smooth):
            held[:, sides[base | far]] = True
        elif not axis.any():
            held[0, sides[base][0, 0]] = True
        return held

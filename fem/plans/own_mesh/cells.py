"""The cells of one type in a user's mesh, as a scikit-fem basis that keeps the user's node numbers."""

from dataclasses import dataclass, replace

import numpy as np
import skfem

from cases.geometry.meshes import CORNERS, Mesh, place
from cases.values import Array, CaseError

_ELEMENTS = {
    "triangle": (skfem.MeshTri2, skfem.ElementTriP1),
    "triangle6": (skfem.MeshTri2, skfem.ElementTriP2),
    "quad": (skfem.MeshQuad2, skfem.ElementQuad1),
    "quad8": (skfem.MeshQuad2, skfem.ElementQuadS2),
    "quad9": (skfem.MeshQuad2, skfem.ElementQuad2),
}


@dataclass(frozen=True)
class Located:
    """Points in cells: their reference coordinates, and how far outside the reference cell those lie."""

    cell: Array
    reference: Array
    outside: Array


class Cells:
    """Isoparametric cells of one type.

    Attributes:
        nodes: one row for each cell.
        numbers: the user's node behind each of the basis's unknowns.
    """

    def __init__(self, kind: str, nodes: Array, points: Array) -> None:
        mesh_type, element = _ELEMENTS[kind]
        self.nodes, self.corners, self.coordinates = nodes, CORNERS[kind], points[nodes]
        used, local = np.unique(nodes, return_inverse=True)
        mesh = mesh_type(points[used].T, local.reshape(nodes.shape).T, elem=element, sort_t=False)
        self.basis = skfem.Basis(mesh, element(), intorder=4)
        self.numbers = np.empty(self.basis.N, dtype=int)
        self.numbers[self.basis.element_dofs] = nodes.T
        turn = self.basis.mapping.detDF(self.basis.X)
        if (folded := turn.min(axis=1) * turn.max(axis=1) <= 0).any():
            where = place(self.coordinates[folded][0].mean(axis=0))
            raise CaseError(f"fem.mesh: a side node folds the cell at x, depth = {where}; move it to mid-side")

    def shapes(self, cell: Array, reference: Array) -> tuple[Array, Array]:
        """Values [point, node] and gradients [point, axis, node] of the cells' shape functions."""
        values, slopes = self._reference_shapes(reference)
        return values, np.linalg.pinv(slopes @ self.coordinates[cell]) @ slopes

    def locate(self, points: Array) -> Located:
        """For each point, the cell that holds it or comes nearest to doing so."""
        point, cell = self._candidates(points)
        reference = self.reference_of(cell, points[point])
        outside = np.max([*-reference, *(reference - 1 if self.corners == 4 else [reference.sum(axis=0) - 1])], axis=0)
        order = np.lexsort((outside, point))
        held, first = np.unique(point[order], return_index=True)
        found = Located(np.zeros(len(points), dtype=int), np.zeros(points.T.shape), np.full(len(points), np.inf))
        best = order[first]
        found.cell[held], found.reference[:, held], found.outside[held] = cell[best], reference[:, best], outside[best]
        return found

    def reference_of(self, cell: Array, points: Array) -> Array:
        """Inverts the cells' maps by Newton's method, keeping near the reference cell."""
        reference = np.full(points.T.shape, 1 / 3)
        offsets = self.coordinates[cell] - points[:, None]
        for _ in range(12):
            values, slopes = self._reference_shapes(reference)
            step = np.einsum("pn,pnx,pxr->rp", values, offsets, np.linalg.pinv(slopes @ offsets))
            reference = np.clip(reference - step, -0.5, 1.5)
            if np.abs(step).max(initial=0.0) < 1e-10:
                break
        return reference

    def _reference_shapes(self, reference: Array) -> tuple[Array, Array]:
        values, slopes = zip(*(self.basis.elem.lbasis(reference, i) for i in range(self.nodes.shape[1])))
        return np.array(values).T, np.array(slopes).T.reshape(reference.shape[1], 2, len(values))

    def _candidates(self, points: Array) -> tuple[Array, Array]:
        """The pairs of a point and a cell whose box, widened for curved sides, holds it."""
        from scipy.spatial import KDTree

        low, high = self.coordinates.min(axis=1), self.coordinates.max(axis=1)
        centres, halves = (low + high) / 2, 0.6 * (high - low)
        near = KDTree(points).query_ball_point(centres, halves.max(axis=1), p=np.inf)
        cell = np.repeat(np.arange(len(near)), [len(held) for held in near])
        point = np.array([i for held in near for i in held], dtype=int)
        boxed = (np.abs(points[point] - centres[cell]) <= halves[cell]).all(axis=1)
        return point[boxed], cell[boxed]


def at_second_order(mesh: Mesh) -> Mesh:
    """The same cells with nodes added to their sides, and to the centres of quadrilaterals."""
    if mesh.order == 2:
        return mesh
    ends = [np.stack([nodes, np.roll(nodes, -1, axis=1)], axis=2).reshape(-1, 2) for nodes in mesh.cells.values()]
    sides, number = np.unique(np.sort(np.vstack(ends), axis=1), axis=0, return_inverse=True)
    points, cells = np.vstack([mesh.points, mesh.points[sides].mean(axis=1)]), {}
    for (kind, nodes), middles in zip(mesh.cells.items(), np.split(number.ravel(), [len(ends[0])])):
        raised = np.hstack([nodes, len(mesh.points) + middles.reshape(nodes.shape)])
        if kind == "quad":
            cells["quad9"] = np.column_stack([raised, len(points) + np.arange(len(nodes))])
            points = np.vstack([points, points[nodes].mean(axis=1)])
        else:
            cells["triangle6"] = raised
    return replace(mesh, points=points, cells=cells)


def mirrored(mesh: Mesh) -> Mesh:
    """The whole of a section of which the side x > 0 was drawn."""
    off_axis = mesh.points[:, 0] > 0
    image = np.where(off_axis, len(mesh.points) + np.cumsum(off_axis) - 1, np.arange(len(off_axis)))
    cells = {kind: np.vstack([nodes, image[nodes]]) for kind, nodes in mesh.cells.items()}
    return replace(mesh, points=np.vstack([mesh.points, mesh.points[off_axis] * [-1, 1]]), cells=cells)

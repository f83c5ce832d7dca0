"""Shares what acts at points among the nodes, by linear shape functions, which keep its sum and its moments."""

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from cases.geometry.meshes import CORNERS
from cases.values import Array
from compare.springs.nodes import Nodes

_SEARCHES = (4, 32, 256)
"""How many of the nearest triangles are tried, in turn, for the points that are still in none."""


def shares(nodes: Nodes, x: Array, y: Array) -> tuple[sparse.csr_array, Array]:
    """A matrix from points to nodes whose columns sum to one, and which points lie within the cells.

    A point outside them, as between a polygon and a round rim, goes to the nearest side.
    """
    if "line" in nodes.cells:
        order = np.argsort(nodes.points[:, 0])
        stops = nodes.points[order, 0]
        place = np.interp(x, stops, np.arange(len(stops)))
        before = np.minimum(place.astype(int), len(stops) - 2)
        corners = order[np.column_stack([before, before + 1])]
        weights = np.column_stack([before + 1 - place, place - before])
        return _matrix(corners, weights, len(stops)), (stops[0] <= x) & (x <= stops[-1])
    to_nodes, triangles = _fans(nodes)
    vertices = (to_nodes.T @ (nodes.points @ np.array([1, 1j])))[triangles]
    found, weights = _located(vertices, x + 1j * y)
    inside, weights = weights.min(axis=1) > -1e-9, np.maximum(weights, 0.0)
    weights /= weights.sum(axis=1, keepdims=True)
    return to_nodes @ _matrix(triangles[found], weights, to_nodes.shape[1]), inside


def _matrix(rows: Array, weights: Array, size: int) -> sparse.csr_array:
    columns = np.repeat(np.arange(len(rows)), rows.shape[1])
    return sparse.csr_array((weights.ravel(), (rows.ravel(), columns)), shape=(size, len(rows)))


def _fans(nodes: Nodes) -> tuple[sparse.csr_array, Array]:
    """Each cell as a fan of triangles about its centre. A centre that is no node hands on its share to the rim."""
    count = size = len(nodes.points)
    blocks, triangles = [sparse.eye_array(count)], []
    for kind, cells in nodes.cells.items():
        n = CORNERS[kind]
        rim = cells[:, np.arange(2 * n).reshape(2, n).T.ravel()] if cells.shape[1] > n else cells
        if kind == "triangle":
            triangles.append(cells)
            continue
        centres = cells[:, -1]
        if kind != "quad9":
            blocks.append(_matrix(rim, np.full(rim.shape, 1 / rim.shape[1]), count))
            centres, size = size + np.arange(len(cells)), size + len(cells)
        fan = np.broadcast_arrays(centres[:, None], rim, np.roll(rim, -1, axis=1))
        triangles.append(np.stack(fan, axis=-1).reshape(-1, 3))
    return sparse.hstack(blocks, format="csr"), np.vstack(triangles)


def _located(vertices: Array, points: Array) -> tuple[Array, Array]:
    """For each point, the triangle that it lies deepest in or nearest to, and its barycentric coordinates there."""
    centres = vertices.mean(axis=1)
    tree = KDTree(np.column_stack([centres.real, centres.imag]))
    found, weights = np.zeros(len(points), dtype=int), np.full((len(points), 3), -np.inf)
    for count in _SEARCHES:
        open_points = np.flatnonzero(weights.min(axis=1) < -1e-9)
        for chunk in np.array_split(open_points, len(open_points) * count // 500_000 + 1):
            at = points[chunk]
            near = tree.query(np.column_stack([at.real, at.imag]), np.arange(min(count, len(centres))) + 1)[1]
            arms = vertices[near] - at[:, None, None]
            sides = np.roll(arms, -2, axis=2) - np.roll(arms, -1, axis=2)
            areas = (np.roll(arms, -1, axis=2).conj() * sides).imag
            whole = areas.sum(axis=2, keepdims=True)
            along = np.clip(-(np.roll(arms, -1, axis=2) / sides).real, 0, 1)
            gap = np.abs(np.roll(arms, -1, axis=2) + along * sides).min(axis=2)
            best = np.arange(len(chunk)), np.argmin(np.where((areas / whole).min(axis=2) > -1e-9, 0.0, gap), axis=1)
            found[chunk], weights[chunk] = near[best], (areas / whole)[best]
    return found, weights

"""A user's own mesh of the ground in section."""

from dataclasses import replace

import numpy as np

from cases.geometry.meshes import Mesh, place
from cases.geometry.outlines import hull, inset, pairs
from cases.values import Array, CaseError

SLACK = 1e-6
"""A node this near to a given place, as a share of that place's distance from the origin, is on it."""


def as_section(mesh: Mesh) -> Mesh:
    """The mesh in x and depth, whether it was drawn below or above its surface at zero."""
    x, height = mesh.points.T
    depth = height if height.max() > -height.min() else -height
    if abs(depth.min()) > 1e-12 * depth.max():
        raise CaseError(
            f"runs from {height.min():g} to {height.max():g} in its second coordinate; put the ground's surface at 0,"
            " and mesh the ground alone"
        )
    noise = 1e-14 * np.abs(mesh.points).max()
    points = np.column_stack([np.where(np.abs(x) > noise, x, 0.0), np.where(depth > noise, depth, 0.0)])
    _check_whole(mesh)
    return replace(mesh, points=points)


def near(values: Array, target: float) -> Array:
    return np.asarray(np.abs(values - target) <= SLACK * abs(target))


def _check_whole(mesh: Mesh) -> None:
    """A free side within the outline is a hole, a crack or a hanging node, and would pass for the far boundary."""
    start, end = (mesh.points[mesh.boundary[:, :2]] @ np.array([1, 1j])).T
    middles = (start + end) / 2
    if (within := inset(hull(np.append(start, end)), middles) > 0.01 * np.abs(end - start)).any():
        raise CaseError(
            f"has a hole, a notch or cells that are not joined at {place(pairs(middles[within][0]))};"
            " merge coincident nodes, and keep the outline convex"
        )

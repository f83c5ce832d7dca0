"""A user's own mesh of the ground in section, and whether it fits a case."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from cases.meshes import CORNERS, Mesh, place
from cases.values import Array, CaseError

if TYPE_CHECKING:
    from cases.case import Case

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


def is_half(case: "Case") -> bool:
    """Whether the mesh starts at x = 0, which is then an axis or a plane of symmetry."""
    assert case.fem.section
    return bool(case.fem.section.points[:, 0].min() == 0)


def near(values: Array, target: float) -> Array:
    return np.asarray(np.abs(values - target) <= SLACK * abs(target))


def fault(case: "Case") -> str | None:
    """Why the case cannot be solved on its mesh, if so."""
    return _unserved(case) or _misfit_in_plan(case) or _misfit_in_depth(case) or _probe_outside(case)


def _check_whole(mesh: Mesh) -> None:
    """A free side within the outline is a hole, a crack or a hanging node, and would pass for the far boundary."""
    from scipy.spatial import ConvexHull

    sides = mesh.points[mesh.boundary[:, :2]]
    hull = ConvexHull(sides.reshape(-1, 2)).equations
    for ends in np.array_split(sides, len(sides) // 1000 + 1):
        middles, lengths = ends.mean(axis=1), np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
        within = -(middles @ hull[:, :2].T + hull[:, 2]).max(axis=1) > 0.01 * lengths
        if within.any():
            raise CaseError(
                f"has a hole, a notch or cells that are not joined at {place(middles[within][0])};"
                " merge coincident nodes, and keep the outline convex"
            )


def _unserved(case: "Case") -> str | None:
    from cases.geometry import is_axisymmetric, is_symmetric

    analysis, structure = case.analysis, case.structure
    if case.ground is None or case.ground.kind not in ("half_space", "layer", "layered", "wedge"):
        return "a mesh needs an elastic ground: half_space, layer, layered or wedge; remove it"
    if analysis.kind != "static" or analysis.contact != "bilateral":
        return "a mesh serves static cases in bilateral contact; remove it"
    if case.fem.degree not in (None, 2):
        return "a mesh is solved at its own order, or at degree = 2; remove fem.degree"
    if case.plane_strain:
        if is_half(case) and not is_symmetric(case, "x"):
            return "starts at x = 0, but the case is not symmetric about it; mesh both sides"
    elif (structure and structure.kind not in ("circular_plate", "annular_plate")) or not is_axisymmetric(case):
        return "a mesh serves plane strain, or round plates and loads centred on the axis; remove it"
    elif not is_half(case):
        return "an axisymmetric section starts at the axis, x = 0; mesh the side x > 0 alone"
    return None


def _misfit_in_plan(case: "Case") -> str | None:
    assert case.fem.section
    mesh, structure = case.fem.section, case.structure
    ends = mesh.points[mesh.boundary[:, :2]]
    surface = np.unique(ends[(ends[:, :, 1] == 0).all(axis=1), :, 0])
    left, right = case.bounds[:2]
    if not len(surface) or surface[-1] <= right or (surface[0] >= left and not is_half(case)):
        return f"its surface does not reach beyond the loaded part, x = {left:g} to {right:g}; check its size and units"
    if structure:
        for edge in {right, getattr(structure, "hole", 0.0) or (right if is_half(case) else left)}:
            if not near(surface, edge).any():
                return f"has no corner node on the surface at the structure's edge, x = {edge:.10g}; put one there"
    if case.ground and case.ground.kind == "wedge":
        apex = -case.ground.edge_distance
        x, z = mesh.points.T
        opening = np.degrees(np.arctan2(z, x - apex)[np.hypot(x - apex, z) > SLACK * abs(apex)].max())
        if not near(surface[0], apex) or abs(opening - case.ground.angle) > 1e-3:
            return f"is not a wedge of {case.ground.angle:g} degrees with its apex at x = {apex:g}; draw it so"
    return None


def _misfit_in_depth(case: "Case") -> str | None:
    assert case.fem.section
    mesh, profile = case.fem.section, getattr(case.ground, "profile", None)
    bottom = mesh.points[:, 1].max()
    if np.isfinite(case.depth) and not near(mesh.points[mesh.boundary, 1], case.depth).all(axis=1).any():
        return f"is {bottom:g} deep, and has no side on the rigid base at {case.depth:g}; end it there"
    for interface in profile.interfaces if profile else ():
        for kind, nodes in mesh.cells.items():
            corners = mesh.points[nodes[:, : CORNERS[kind]]]
            z = np.where(near(corners[:, :, 1], interface), interface, corners[:, :, 1])
            if (cut := (z.min(axis=1) < interface) & (z.max(axis=1) > interface)).any():
                where = place(corners[cut][0].mean(axis=0))
                return f"the cell at x, depth = {where} crosses the bottom of a layer at {interface:g}; split it there"
    if bottom > case.depth * (1 + SLACK):
        return f"is {bottom:g} deep, below the rigid base at {case.depth:g}; end it there"
    return None


def _probe_outside(case: "Case") -> str | None:
    from scipy.spatial import ConvexHull

    assert case.fem.section
    hull = ConvexHull(case.fem.section.points).equations
    for probe in case.probes:
        for x, y, z in [(probe.x, probe.y, probe.z), *([(*probe.relative_to, 0.0)] if probe.relative_to else [])]:
            along = np.hypot(x, y) if is_half(case) else x
            if (hull @ [along, z, 1.0]).max() > SLACK * np.hypot(along, z) + 1e-9 * case.span:
                return f"probe {probe.name} lies outside it; move the probe, or enlarge the mesh"
    return None

"""Whether a user's own mesh of the ground fits a case."""

import numpy as np

from cases.checks.combinations import additions
from cases.checks.resultants import is_axisymmetric, is_symmetric
from cases.geometry.meshes import CORNERS, place
from cases.geometry.outlines import hull, inset
from cases.geometry.sections import SLACK, near
from cases.model.statement import Statement


def is_half(case: Statement) -> bool:
    """Whether the mesh starts at x = 0, which is then an axis or a plane of symmetry."""
    assert case.fem.section
    return bool(case.fem.section.points[:, 0].min() == 0)


def fault(case: Statement) -> str | None:
    """Why the case cannot be solved on its mesh, if so."""
    return _unserved(case) or _misfit_in_plan(case) or _misfit_in_depth(case) or _probe_outside(case)


def _unserved(case: Statement) -> str | None:

    analysis, structure = case.analysis, case.structure
    if case.ground is None or case.ground.kind not in ("half_space", "layer", "layered", "wedge"):
        return "a mesh needs an elastic ground: half_space, layer, layered or wedge; remove it"
    if analysis.kind != "static" or analysis.contact != "bilateral":
        return "a mesh serves static cases in bilateral contact; remove it"
    if extra := additions(case):
        return f"a mesh serves a structure without {extra[0]}; remove it"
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


def _misfit_in_plan(case: Statement) -> str | None:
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


def _misfit_in_depth(case: Statement) -> str | None:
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


def _probe_outside(case: Statement) -> str | None:
    assert case.fem.section
    outline = hull(case.fem.section.points @ np.array([1, 1j]))
    for probe in case.probes:
        for x, y, z in [(probe.x, probe.y, probe.z), *([(*probe.relative_to, 0.0)] if probe.relative_to else [])]:
            along = np.hypot(x, y) if is_half(case) else x
            if -inset(outline, np.array(complex(along, z))) > SLACK * np.hypot(along, z) + 1e-9 * case.span:
                return f"probe {probe.name} lies outside it; move the probe, or enlarge the mesh"
    return None

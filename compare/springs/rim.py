"""The forces that a shear layer puts on lines, which its pressure leaves out."""

from typing import Any

import numpy as np

from cases import Beam, Case, Solution
from cases.geometry.shapes import Annulus, Box
from cases.values import Array

_POINTS = 200


def line_forces(solution: Solution, shear: float) -> tuple[Array, Array]:
    """Places on the edge and on kinks, and the force at each: the shear times the fall of the slope across it."""
    case, structure = solution.case, solution.case.structure
    assert structure
    t = (np.arange(_POINTS) + 0.5) / _POINTS
    parts: list[tuple[Array, Any, Any]]
    if case.plane_strain:
        parts = [(np.array([way * case.bounds[1] + 0j]), way, 1.0) for way in (-1, 1)]
    elif isinstance(shape := structure.shape, Annulus):
        turns = np.exp(2j * np.pi * t)
        parts = [(rim.radius * turns, way * turns, rim.length / _POINTS) for rim, way in shape.rims]
    else:  # The force grows toward a corner, so the points crowd there.
        assert isinstance(shape, Box)
        along, lengths = np.sin(np.pi * t / 2) ** 2, np.diff(np.sin(np.linspace(0, np.pi / 2, _POINTS + 1)) ** 2)
        steps = [(side.start, side.end - side.start) for side in shape.sides]
        parts = [(start + along * step, -1j * step / abs(step), abs(step) * lengths) for start, step in steps]
    if isinstance(structure, Beam) and structure.theory == "thick":
        parts += [(np.array([x + 0j]), -1.0, structure.width or 1.0) for x in _kinks(case)]
    z, normals, sizes = np.hstack([np.broadcast_arrays(*part) for part in parts])

    def outward_slope(at: Array) -> Array:
        along_y = 0.0 if case.plane_strain else solution.field("slope_y", at.real, at.imag)
        return np.asarray(
            np.nan_to_num(solution.field("slope_x", at.real, at.imag) * normals.real + along_y * normals.imag)
        )

    step = 1e-8 * case.span * normals
    forces = shear * sizes.real * (outward_slope(z - step) - outward_slope(z + step))
    return z.real + 0j if isinstance(structure, Beam) else z, forces


def _kinks(case: Case) -> list[float]:
    """Where a thick beam's slope may jump: at forces, supports and steps within its length."""
    assert case.structure
    places = {load.bounds[0] for load in case.local_loads if load.bounds[0] == load.bounds[1]}
    places |= {support.x for support in case.supports if not support.radius}
    places |= {end for zone in case.structure.zones for end in zone.x or ()}
    return sorted(x for x in places if abs(x) < case.bounds[1] - 2e-8 * case.span)

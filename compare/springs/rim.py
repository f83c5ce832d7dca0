"""The forces that a shear layer puts on lines, which its pressure leaves out."""

from typing import Any

import numpy as np

from cases import Beam, Solution
from cases.geometry.shapes import Annulus, Box
from cases.values import Array

_POINTS = 200


def line_forces(solution: Solution, shear: float) -> tuple[Array, Array]:
    """Places on the edge, and the force at each: the shear times the fall of the slope outward across the edge."""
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
    z, normals, sizes = np.hstack([np.broadcast_arrays(*part) for part in parts])

    def outward_slope(at: Array) -> Array:
        along_y = 0.0 if case.plane_strain else solution.field("slope_y", at.real, at.imag)
        return np.asarray(
            np.nan_to_num(solution.field("slope_x", at.real, at.imag) * normals.real + along_y * normals.imag)
        )

    forces = shear * sizes.real * (outward_slope(z) - outward_slope(z + 1e-8 * case.span * normals))
    return z.real + 0j if isinstance(structure, Beam) else z, forces

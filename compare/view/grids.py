"""The finite-element mesh as segments, on the surface and on a cut."""

from collections.abc import Mapping

import numpy as np

from cases import Case
from cases.values import Array
from compare.view import sheets
from compare.view.sheets import Sheet

_STEPS = 48


def mesh_sheet(case: Case, lines: Mapping[str, Array], cut: float | None) -> Sheet | None:
    """The structure's own mesh where it lies, and the ground's elsewhere. None where the solver shows no mesh."""
    segments = [_in_plan(case, lines, "")]
    if case.structure:
        own = _in_plan(case, lines, "structure_")
        covered = [case.structure.covers(*s[:, :, :2].T).all(axis=0) for s in (own, segments[0])]
        ground = segments[0][~covered[1]] if len(own) else segments[0]
        segments = [own[covered[0]], ground if sheets.has_surface(case) else ground[:0]]
    if cut is not None:
        segments.append(_on_cut(case, lines, cut))
    ends = np.concatenate(segments)
    left, right, front, back = sheets.crop(case)
    ends = ends[((ends[:, :, :2] >= [left, front]) & (ends[:, :, :2] <= [right, back])).all(axis=(1, 2))]
    points, cells = np.unique(ends.reshape(-1, 3), axis=0, return_inverse=True)
    return Sheet(points, cells.reshape(-1, 2)) if len(points) else None


def _segments(x: Array | float, y: Array | float, z: Array | float) -> Array:
    """From coordinates with one row for each line."""
    points = np.stack(np.broadcast_arrays(x, y, z), axis=-1)
    return np.stack([points[:, :-1], points[:, 1:]], axis=2).reshape(-1, 2, 3)


def _column(lines: Mapping[str, Array], key: str, mirrored: bool = True) -> Array:
    """A mesh that starts at zero is half of a symmetric one."""
    values = np.asarray(lines.get(key, ()), dtype=float)
    return (np.union1d(values, -values) if mirrored and len(values) and values.min() == 0 else values)[:, None]


def _in_plan(case: Case, lines: Mapping[str, Array], prefix: str) -> Array:
    left, right, front, back = sheets.crop(case)
    along = np.union1d(np.linspace(left, right, _STEPS), case.bounds[:2])
    across = [front, back] if case.plane_strain else np.union1d(np.linspace(front, back, _STEPS), case.bounds[2:])
    circles = _column(lines, prefix + "r", False) * np.exp(2j * np.pi * np.linspace(0, 1, 2 * _STEPS + 1))
    return np.concatenate(
        [
            _segments(_column(lines, prefix + "x"), np.asarray(across), 0.0),
            _segments(along, _column(lines, prefix + "y"), 0.0),
            _segments(circles.real, circles.imag, 0.0),
        ]
    )


def _on_cut(case: Case, lines: Mapping[str, Array], y: float) -> Array:
    left, right = sheets.crop(case)[:2]
    depth = sheets.shown_depth(case)
    radii, levels = _column(lines, "r", False), _column(lines, "z", False)
    chords = np.sqrt(radii[radii >= abs(y)] ** 2 - y**2)[:, None]
    upright = np.concatenate([_column(lines, "x"), chords, -chords])
    return np.concatenate(
        [
            _segments(upright, y, depth * np.linspace(0, 1, 13) ** 2),
            _segments(np.linspace(left, right, _STEPS), y, levels[levels[:, 0] <= depth]),
        ]
    )

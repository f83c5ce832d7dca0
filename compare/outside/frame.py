"""Puts another program's coordinates and values into the case's axes, signs and units, and says how."""

import math
from dataclasses import dataclass

import numpy as np

from cases import Case, CaseError
from cases.checks.resultants import is_symmetric
from cases.model.structures import Structure
from cases.quantities.query import STRESSES, Query
from cases.values import LARGEST, Array
from compare.outside.fields import Chosen
from compare.outside.results import Column, Reading, Results
from compare.outside.scales import Scales

ROUNDING = 1e-5
"""Files hold about six digits, so a point this near to a place, as a share of the span, is at it."""
NOISE = 1e-7
"""The round-off of single precision. Beside an edge the ground falls away as a square root, so no more is forgiven."""

_ODD = {"x": {"slope_x", "rotation_x", "shear_x", "moment_xy", "stress_xz", "shear_displacement_x"}}
_ODD["y"] = {"slope_y", "rotation_y", "shear_y", "moment_xy"}


@dataclass(frozen=True)
class Sampled:
    """A quantity's outside values in the case's terms; and for messages, the field's name and the lines of a table."""

    points: Query
    values: Array
    name: str
    lines: Array | None = None


class Frame:
    """The way from the results' axes and units to the case's. `understood` is its account of itself."""

    def __init__(self, case: Case, results: Results, chosen: list[Chosen], reading: Reading) -> None:
        _require_sense(case, results, reading)
        self.case, self.reading = case, reading
        self._units = Scales(case, results.units, results.stated, reading)
        self.understood, self._scales = self._units.understood, self._units.coordinates
        self._loose = results.loose if results.loose is not None and not case.plane_strain else None
        points = results.points if self._loose is None else results.points[~self._loose]
        relative = points - reading.origin
        displacement = next((field for field in chosen if field.along_axes), None)
        self._up = reading.up or _upward(case, relative, displacement, any(field.upward for field in chosen))
        self._vertical = "xyz".index(self._up[-1])
        self._sign = -1.0 if self._up[0] == "-" else 1.0
        self.plan = [axis for axis in range(3) if axis != self._vertical]
        self._slab = results.solid and not case.plane_strain and self._is_slab(relative)
        self._deformed = displacement if displacement and _is_deformed(displacement.column, self._vertical) else None
        flat = bool(displacement or results.is_mesh) and not np.ptp(relative[:, self._vertical])
        self._flat = flat or bool(self._deformed)
        self._explain()

    def sampled(self, field: Chosen) -> Sampled:
        column = field.column
        factor = field.sign * self._units.of(field.quantity, column)
        values, said = column.values[:, 0], f'"{field.name}"'
        if field.along_axes and self._vertical not in field.along_axes:
            raise CaseError(
                f"has {said}, but no displacement along {self._up[-1]}, which is taken to point up;"
                " export that too, or give --up"
            )
        if field.along_axes:
            values, said = -self._sign * column.values[:, self._vertical], f"the downward part of {said}"
        elif field.upward:
            values, said = -values, f"the opposite of {said}, which is said to point up"
        self.understood.append(f"{field.quantity} is {said}" + (f" times {factor:.6g}" if factor != 1 else ""))
        with np.errstate(over="ignore", invalid="ignore"):
            values = factor * values
        points = column.points
        if self._deformed and len(points) == len(self._deformed.column.points):
            points = points - np.nan_to_num(self._deformed.column.values)
        if self._loose is not None and column.nodes is not None and not self._loose[column.nodes].all():
            points, values = points[~self._loose[column.nodes]], values[~self._loose[column.nodes]]
        if self._slab and field.quantity not in STRESSES:
            points, values = self._of_slab(points, values, mean=field.quantity != "pressure")
        rows = np.column_stack([*self.position(points), values])
        lines = field.column.lines
        for axis in self.reading.mirror or "":
            signs = [-1 if axis == "x" else 1, -1 if axis == "y" else 1, 1, -1 if field.quantity in _ODD[axis] else 1]
            off_plane = rows[:, "xy".index(axis)] != 0
            rows = np.vstack([rows, rows[off_plane] * signs])
            lines = None if lines is None else np.r_[lines, lines[off_plane]]
        x, y, z, values = rows.T
        return Sampled(Query(field.quantity, x, y, z), values, field.name, lines)

    def position(self, points: Array) -> tuple[Array, Array, Array]:
        """x, y and depth. A point that round-off has pushed off the surface is put back."""
        moved, span = (points - self.reading.origin) * self._scales, self.case.span
        x, y = np.where(np.abs(moved) > 1e-12 * span, moved, 0.0)[:, self.plan].T
        y = np.zeros_like(y) if self.case.plane_strain else y
        z = -self._sign * moved[:, self._vertical]
        slack = NOISE * (span + abs(self.reading.origin[self._vertical]) * self._scales[self._vertical])
        return x, y, np.where((np.abs(z) <= slack) | self._flat, 0.0, z)

    def _stacks(self, points: Array) -> Array:
        """A number for each point, which those above one another share."""
        plan = points[:, self.plan] - points[:, self.plan].min(axis=0)
        return np.asarray(np.unique(np.round(plan / (plan.max() or 1.0), 7) @ [1, 1j], return_inverse=True)[1])

    def _is_slab(self, relative: Array) -> bool:
        """Whether solid cells are a shell that was given its thickness: thin, with neither face on the surface."""
        heights, width = relative[:, self._vertical], np.ptp(relative[:, self.plan], axis=0).max()
        if np.ptp(heights) > width / 2 or min(abs(heights.min()), abs(heights.max())) <= NOISE * width:
            return False
        counts = np.bincount(self._stacks(relative))
        return bool(counts.min() > 1 and (counts.max() <= 3 or abs(heights.min() + heights.max()) <= NOISE * width))

    def _of_slab(self, points: Array, values: Array, *, mean: bool) -> tuple[Array, Array]:
        """On the surface: the mean through the thickness, or the value at the underside."""
        stacks = self._stacks(points)
        order = np.lexsort((self._sign * points[:, self._vertical], stacks))
        lowest = order[np.unique(stacks[order], return_index=True)[1]]
        placed = points[lowest]
        placed[:, self._vertical] = self.reading.origin[self._vertical]
        return placed, np.bincount(stacks, values) / np.bincount(stacks) if mean else values[lowest]

    def _explain(self) -> None:
        x, y = ("xyz"[axis] for axis in self.plan)
        axes = f"its {x} is the case's x" + ("" if self.case.plane_strain else f", its {y} the case's y")
        vertical = f"{self._up[-1]} points {'down' if self._sign < 0 else 'up'}"
        origin = ", ".join(f"{c:.10g}" for c in self.reading.origin)
        self.understood.append(f"{axes}, and {vertical}; the case's origin is at ({origin})")
        if (self._scales != 1).any():
            self.understood.append(f"coordinates are multiplied by {self._scales[self.plan[0]]:.6g}")
        if self._loose is not None:
            self.understood.append(f"{self._loose.sum():,} nodes of springs, beams or reference points are left out")
        if self._slab:
            self.understood.append(
                "its solid cells are taken for an expanded shell, with its mid-surface on the ground"
            )
        if self._deformed:
            self.understood.append("its coordinates are those after the displacement, which is taken off them")
        if self.reading.mirror:
            self.understood.append(f"it is mirrored in {' and '.join(self.reading.mirror)}")


def onto(structure: Structure, x: Array, y: Array, share: float | Array = ROUNDING) -> tuple[Array, Array]:
    """The points, with those that are off the structure by less than a share of its span reflected in its edge."""
    slack, step = share * structure.span, NOISE * structure.span
    x, y, inset = x.copy(), y.copy(), structure.inset(x, y)
    near = (inset < 0) & (inset > -slack)
    for dx, dy in ((0, step), (step, 0)) * 2 if near.any() else ():
        u, v = x[near], y[near]
        inward = (structure.inset(u + dx, v + dy) - structure.inset(u - dx, v - dy)) / (2 * step)
        shift = -2 * np.minimum(structure.inset(u, v), 0.0) * inward / step
        x[near], y[near] = u + shift * dx, v + shift * dy
    return x, y


def _require_sense(case: Case, results: Results, reading: Reading) -> None:
    if not (np.abs(results.points) <= LARGEST).all():
        raise CaseError("has coordinates that are nan or infinite; write it again")
    if not all(abs(c) <= LARGEST for c in reading.origin):
        raise CaseError("--origin: give three finite numbers")
    if not (reading.factor and math.isfinite(reading.factor)):
        raise CaseError("--factor: give a finite number other than zero")
    if reading.scale is not None and (reading.units or not 1 / LARGEST < reading.scale < LARGEST):
        raise CaseError("--scale: give a positive number, and no --units beside it")
    for axis in ("x", "y"):
        if axis in (reading.mirror or "") and not is_symmetric(case, axis):
            raise CaseError(f"--mirror: the case is not symmetric in {axis}, so half a model cannot stand for it")


def _is_deformed(displacement: Column, vertical: int) -> bool:
    """Whether the heights are a level plus the vertical displacement itself, as on a warped surface."""
    heights, moved = displacement.points[:, vertical], np.nan_to_num(displacement.values[:, vertical])
    with np.errstate(over="ignore", invalid="ignore"):
        return bool(len(heights) > 3 and np.ptp(heights) and np.ptp(heights - moved) < 1e-3 * np.ptp(heights))


def _upward(case: Case, points: Array, displacement: Chosen | None, said: bool) -> str:
    """The axis along which things move most, and upward. Under the case's own names, z is a depth unless negative."""
    if displacement:
        moved = np.nan_to_num(np.abs(displacement.column.values)).max(axis=0)
        return "y" if moved[1] > moved[2] else "z"
    section = case.plane_strain and not np.ptp(points[:, 2]) and np.ptp(points[:, 1]) > 0
    heights = points[:, 1 if section else 2]
    return ("-" if heights.max() >= -heights.min() and not said else "") + ("y" if section else "z")

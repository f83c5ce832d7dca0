"""Puts another program's coordinates and values into the case's axes, signs and units, and says how."""

import math
from dataclasses import dataclass

import numpy as np

from cases import Case, CaseError, Units
from cases.geometry import is_symmetric
from cases.probes import Query
from cases.structures import Structure
from cases.units import parse, quantity_powers, setting
from cases.values import LARGEST, Array
from compare.outside.fields import Chosen
from compare.outside.results import Reading, Results

ROUNDING = 1e-5
"""Files hold about six digits, so a point this near to a place, as a share of the span, is at it."""
NOISE = 1e-7
"""The round-off of single precision. Beside an edge the ground falls away as a square root, so no more is forgiven."""

_ODD = {"x": {"slope_x", "shear_x", "moment_xy", "stress_xz", "shear_displacement_x"}}
_ODD["y"] = {"slope_y", "shear_y", "moment_xy"}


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
        self.understood: list[str] = []
        self._own_units = _own_units(case, reading.units)
        self._case_length = case.units.length if case.units else results.units[0]
        self._scales = np.array([self._factor("length", unit or results.units[0]) for unit in results.units])
        relative = results.points - reading.origin
        displacement = next((field for field in chosen if field.along_axes), None)
        self._up = reading.up or _upward(case, relative, displacement)
        self._vertical = "xyz".index(self._up[-1])
        self._sign = -1.0 if self._up[0] == "-" else 1.0
        self.plan = [axis for axis in range(3) if axis != self._vertical]
        self._flat = bool(displacement or results.is_mesh) and not np.ptp(relative[:, self._vertical])
        self._explain()

    def sampled(self, field: Chosen) -> Sampled:
        factor = field.sign * self.reading.factor * self._factor(field.quantity, field.column.unit)
        values, said = field.column.values[:, 0], f'"{field.name}"'
        if field.along_axes:
            values, said = -self._sign * field.column.values[:, self._vertical], f"the downward part of {said}"
        self.understood.append(f"{field.quantity} is {said}" + (f" times {factor:.6g}" if factor != 1 else ""))
        with np.errstate(over="ignore", invalid="ignore"):
            values = factor * values
        rows = np.column_stack([*self.position(field.column.points), values])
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

    def _factor(self, quantity: str, unit: str) -> float:
        """An option outranks the file's own label. A case with no units is taken to have those of the coordinates."""
        powers = quantity_powers(quantity, **setting(self.case))
        if not any(powers):
            return self._labelled(Units(), unit, quantity) if unit else 1.0
        if self._own_units and self.case.units:
            force, length = self._own_units.force, self._own_units.length
            units = self.case.units
            return float(units.factor(force, (1, 0, 0)) ** powers[0] * units.factor(length, (0, 1, 0)) ** powers[1])
        is_length = powers == (0, 1, 0)
        scale = self.reading.scale if is_length and self.reading.scale else 1.0
        if not unit or (is_length and unit == self._case_length):
            return scale
        if self.case.units and not (is_length and self.reading.scale):
            return self._labelled(self.case.units, unit, quantity)
        if is_length and self._case_length and not self.case.units:
            return (
                scale * self._labelled(Units(), unit, quantity) / self._labelled(Units(), self._case_length, quantity)
            )
        self.understood.append(f'{quantity} is labelled "{unit}", which is not converted')
        return scale

    def _labelled(self, units: Units, unit: str, quantity: str) -> float:
        try:
            return units.factor(unit, quantity_powers(quantity, **setting(self.case)))
        except CaseError as failure:
            raise CaseError(f"the unit of {quantity}: {failure}") from None

    def _explain(self) -> None:
        x, y = ("xyz"[axis] for axis in self.plan)
        axes = f"its {x} is the case's x" + ("" if self.case.plane_strain else f", its {y} the case's y")
        vertical = f"{self._up[-1]} points {'down' if self._sign < 0 else 'up'}"
        origin = ", ".join(f"{c:.10g}" for c in self.reading.origin)
        self.understood.append(f"{axes}, and {vertical}; the case's origin is at ({origin})")
        if (self._scales != 1).any():
            self.understood.append(f"coordinates are multiplied by {self._scales[self.plan[0]]:.6g}")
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


def _own_units(case: Case, text: str | None) -> Units | None:
    if text is None:
        return None
    if case.units is None:
        raise CaseError(
            "--units: the case names no units to convert to; add [units] to it, or use --scale and --factor"
        )
    named = {}
    for unit in text.replace(",", " ").split():
        kinds = [kind for kind, usual in (("force", "N"), ("length", "m")) if parse(unit).is_compatible_with(usual)]
        if not (kinds and unit.isidentifier()):
            raise CaseError(f'--units: "{unit}" is neither a force nor a length; write them as in kN,mm')
        named[kinds[0]] = unit
    return case.units.model_copy(update=named)


def _upward(case: Case, points: Array, displacement: Chosen | None) -> str:
    """The axis along which things move most, and upward. Under the case's own names, z is a depth unless negative."""
    if displacement:
        moved = np.nan_to_num(np.abs(displacement.column.values)).max(axis=0)
        return "y" if moved[1] > moved[2] else "z"
    section = case.plane_strain and not np.ptp(points[:, 2]) and np.ptp(points[:, 1]) > 0
    heights = points[:, 1 if section else 2]
    return ("-" if heights.max() >= -heights.min() else "") + ("y" if section else "z")

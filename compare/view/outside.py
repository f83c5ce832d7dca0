"""Another program's results beside the semi-analytic solution, on that program's own points."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cases import CaseError
from cases.files.messages import suggestion
from cases.quantities import query as q
from cases.values import Array
from compare.outside.checking import Check
from compare.outside.judging import CheckedField
from compare.view import sheets
from compare.view.frames import Field, Frame, Part, Piece, State, filled, limits_of, named_arrays
from compare.view.labels import name_of, unit_of
from compare.view.sheets import Sheet

SIDES = ("Semi-analytic", "Outside results")


@dataclass(frozen=True)
class Cloud:
    """A sheet through given places, which are sorted, and the place behind each of its points."""

    places: Array
    sheet: Sheet
    origin: Array


class OutsideScene:
    """Points on the surface are shown in plan. Of those below it, the y that has the most gives a cut."""

    times: tuple[float, ...] = ()

    def __init__(self, check: Check) -> None:
        self.check, self.case, self.title = check, check.case, check.case.title
        below = np.concatenate([[], *(f.points.y[f.points.z > 0] for f in check.fields.values())])
        levels, counts = np.unique(self._rounded(below), return_counts=True)
        self._cut = float(levels[np.argmax(counts)]) if len(levels) else None
        self.clouds = dict(self._clouds())
        self.fields: dict[str, Field] = {}
        for name, checked in check.fields.items():
            parts = [part for part in self.clouds if (self._on(part, checked) & checked.counted).sum() > 1]
            if parts:
                self.fields[name] = Field(name, name_of(name), unit_of(self.case, name), parts)

    def middle(self) -> float | None:
        """The cut is where the points are, and cannot be moved."""
        return None

    def frame(self, state: State) -> Frame:
        if (name := state.field) not in self.fields:
            raise CaseError(f"these results have no field {name} to show; {suggestion(name, self.fields)}")
        field, checked = self.fields[name], self.check.fields[name]
        both, pieces = np.array([checked.reference, checked.outside]), {}
        for part, cloud in self.clouds.items():
            if part in field.parts:
                values = self._values(part, checked)
                deformed = state.deformed and name == "settlement"
                sag = np.array([filled(cloud.sheet, row) for row in values]) if deformed else None
                own = both[:, self._on(part, checked) & checked.counted]
                pieces[part] = Piece(cloud.sheet, values, sag, limits_of(own, own))
        points = np.concatenate([piece.sheet.points for piece in pieces.values()])
        box = np.column_stack([points.min(axis=0), points.max(axis=0)])
        limits, spread = limits_of(both[:, checked.counted], both[:, checked.counted])
        outline, unit = sheets.outline(self.case), unit_of(self.case, "length")
        cut = self._cut if "cut" in pieces else None
        return Frame(field, SIDES, pieces, limits, spread, box, outline, cut, length_unit=unit)

    def arrays(self, part: Part) -> tuple[Sheet, dict[str, Array]]:
        found: dict[str, Array] = {}
        for name, field in self.fields.items():
            if part in field.parts:
                found |= named_arrays(name, self._values(part, self.check.fields[name]), "outside")
        return self.clouds[part].sheet, found

    def is_strip(self, part: Part) -> bool:
        """Whether the part's points lie on a line, which was widened to be seen."""
        return len(self.clouds[part].origin) > len(self.clouds[part].places)

    def _rounded(self, coordinates: Array) -> Array:
        step = 2.0 ** np.floor(np.log2(1e-6 * self.case.span))
        return np.asarray(np.round(coordinates / step) * step)

    def _on(self, part: Part, checked: CheckedField) -> Array:
        points, structure = checked.points, self.case.structure
        if part == "cut":
            return np.asarray(
                (self._rounded(points.y) == self._cut) & (points.z.any() and points.quantity not in q.ON_STRUCTURE)
            )
        inset = structure.inset(points.x, points.y) / self.case.span if structure else np.full(len(points.x), -1.0)
        beside = inset <= 1e-9 if (inset < -1e-9).any() else False
        return np.asarray((points.z == 0) & (inset >= -1e-9 if part == "structure" else beside))

    def _places(self, part: Part, checked: CheckedField) -> Array:
        points = checked.points.at(self._on(part, checked))
        return np.asarray(points.x + 1j * (points.z if part == "cut" else points.y))

    def _clouds(self) -> Iterator[tuple[Part, Cloud]]:
        parts: list[Part] = ["structure", "surface", "cut"]
        for part in parts:
            places = np.unique(np.concatenate([[], *(self._places(part, f) for f in self.check.fields.values())]))
            if len(places) < 2:
                continue
            spread = (
                np.r_[places - (aside := _aside(places, self.case.span)), places + aside]
                if sheets.on_line(places)
                else places
            )
            sheet = sheets.scattered(self.case, spread, part)
            if len(sheet.cells):
                order = np.argsort(spread)
                found = order[np.searchsorted(spread[order], sheet.points[:, 0] + 1j * sheet.points[:, 1])]
                if part == "cut":
                    sheet = Sheet(sheet.points[:, [0, 2, 1]] + [0, self._cut or 0.0, 0], sheet.cells)
                yield part, Cloud(places, sheet, found % len(places))

    def _values(self, part: Part, checked: CheckedField) -> Array:
        cloud, on = self.clouds[part], self._on(part, checked)
        values = np.full((2, len(cloud.places)), np.nan)
        values[:, np.searchsorted(cloud.places, self._places(part, checked))] = (
            checked.reference[on],
            checked.outside[on],
        )
        return values[:, cloud.origin]


def _aside(places: Array, span: float) -> complex:
    """Half the width of the strip that stands for points on a line."""
    along = places[np.argmax(np.abs(places - places[0]))] - places[0]
    return complex(1j * sheets.STRIP * span * along / abs(along))

"""Samples the two solutions of a comparison for pictures and files."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

import cases
from cases import Case, CaseError, Solution
from cases.files.messages import suggestion
from cases.model.loads import LocalLoad
from cases.model.structures import RoundPlate
from cases.quantities import query as q
from cases.quantities.default_probes import probes_of
from cases.quantities.offered import offered
from cases.quantities.query import Query
from cases.quantities.sampling import MARGIN, datum, sample
from cases.quantities.singularities import clearance, reasons
from cases.values import Array
from compare.verdicts.comparison import Comparison
from compare.view import sheets
from compare.view.frames import Field, Frame, Limits, Part, Piece, State, filled, limits_of, named_arrays
from compare.view.grids import mesh_sheet
from compare.view.labels import name_of, number, unit_of
from compare.view.sheets import Fineness, Sheet

SIDES = ("Semi-analytic", "Finite elements")
MOST_MODES, INSTANTS = 9, 49
FIDELITY = 0.005
"""Sheets are refined until straight lines between their points miss a field by no more than this share of its scale,
or a mode shape by four times that."""
_FOLLOWERS = q.SHEARS | {"moment_radial", "moment_hoop"}


def fields_of(case: Case) -> dict[str, Field]:
    """What a case can show, the most telling first."""
    return dict(_static_fields(case) if isinstance(case.analysis, cases.Static) else _shapes(case))


def _static_fields(case: Case) -> Iterator[tuple[str, Field]]:
    surface: list[Part] = ["surface"] if sheets.has_surface(case) else []
    below: list[Part] = ["cut"] if sheets.has_depth(case) else []
    on_top: list[Part] = ["structure", *surface] if case.structure else surface
    moments = ("moment_radial", "moment_hoop") if isinstance(case.structure, RoundPlate) else ()
    on_structure = ("pressure", *moments, "moment_x", "moment_y", "moment_xy", "shear_x", "shear_y")
    turns = ("rotation_x", "rotation_y") if case.structure and case.structure.theory == "thick" else ()
    in_ground = ("mean_pressure", "stress_z", "stress_x", "stress_xz", "shear_displacement_x", "shear_displacement_z")
    homes = dict.fromkeys(("settlement", "volume_settlement"), on_top + below)
    homes |= {name: ["structure"] for name in (*on_structure, *turns)}
    homes |= dict.fromkeys(in_ground, below)
    for name, parts in homes.items():
        relative_to = datum(case) if name == "settlement" else None
        if name in offered(case) and len(sample(case, name, relative_to).x):
            title = name_of(name) + (f" from x = {number(relative_to[0], 4)}" if relative_to else "")
            lifts = name == "pressure" and getattr(case.analysis, "contact", None) == "tensionless"
            yield name, Field(name, title, unit_of(case, name), parts, {"relative_to": relative_to}, lifts)


def _shapes(case: Case) -> Iterator[tuple[str, Field]]:
    if isinstance(case.analysis, cases.Impact):
        yield "settlement", Field("settlement", "Settlement", unit_of(case, "settlement"), ["structure"])
    modes = {(probe.harmonic, probe.mode or 1) for probe in probes_of(case) if probe.quantity in q.BY_MODE}
    for harmonic, mode in sorted(modes, key=lambda pair: pair[::-1])[:MOST_MODES]:
        name = f"mode_{mode}" + (f"_harmonic_{harmonic}" if harmonic else "")
        title = f"Mode {mode}" + (f", harmonic {harmonic}" if harmonic else "")
        yield name, Field("settlement", title, "", ["structure"], {"mode": mode, "harmonic": harmonic})


def require_shown(case: Case, name: str | None, cut: float | None, time: float | None) -> None:
    """Raises `CaseError` for a view that the case does not have."""
    if name is not None and name not in (known := fields_of(case)):
        raise CaseError(f"this case has no field {name}; {suggestion(name, known)}")
    if time is not None and not (isinstance(case.analysis, cases.Impact) and 0 <= time < np.inf):
        raise CaseError("time: goes with an impact, and counts from 0; remove it or change it")
    if cut is not None:
        if not sheets.has_depth(case):
            raise CaseError("cut: this case has no fields below the surface; remove it")
        front, back = sheets.crop(case)[2:]
        if not front <= cut < back:
            raise CaseError(f"cut: y = {cut:g} misses the ground that is shown; give a y from {front:g} to {back:g}")


def values_at(solution: Solution, field: Field, points: Array, *, errors: bool = False) -> Array:
    """A field at rows of x, y and depth. A cross-section is the same at every y, so each x is asked once."""
    flat, back = np.unique(points * [1, not solution.case.plane_strain, 1], axis=0, return_inverse=True)
    return (solution.error if errors else solution.field)(field.quantity, *flat.T, **field.keys)[back.ravel()]


def is_clear(case: Case, field: Field, points: Array) -> Array:
    """Which points keep as far from the field's singular places as those on which it is judged."""
    judged = sample(case, field.quantity, field.keys.get("relative_to"))
    margin = min(clearance(case, judged).min(initial=np.inf), MARGIN * case.span)
    x, y, z = (points * [1, not case.plane_strain, 1]).T
    return clearance(case, Query(field.quantity, x, y, z)) >= margin * (1 - 1e-9)


def is_beside_edge(case: Case, points: Array) -> Array:
    """The ground leaves a structure's edge with an infinite slope, where neither side is sharp."""
    if case.structure is None:
        return np.full(len(points), False)
    x, y, z = points.T
    return np.asarray((np.hypot(case.structure.inset(x, y), z) < MARGIN * case.span) & ~case.structure.covers(x, y))


def is_bounded(case: Case, field: Field, points: Array) -> Array:
    """As `is_clear`, but keeping the points near a load under which the field has only a kink or a jump."""

    def singular(load: LocalLoad) -> bool:
        x, y = np.array([[load.bounds[1]], [sum(load.bounds[2:]) / 2]])
        return bool(reasons(case, Query(field.quantity, x, y, np.zeros(1), field.keys.get("relative_to")))[0])

    if case.structure is None:
        return is_clear(case, field, points)
    return is_clear(case.model_copy(update={"loads": tuple(filter(singular, case.local_loads))}), field, points)


class Scene:
    """The fields of a comparison, sampled when first asked for.

    Each point below the surface costs the semi-analytic side an integral over the contact. So a `brief` scene has
    fewer points, and in three dimensions its cut holds the vertical stress alone.
    """

    def __init__(self, comparison: Comparison, brief: bool = False) -> None:
        self.case, self.title, self._detail = comparison.case, comparison.case.title, 1.0 if brief else 1.5
        self.solutions = comparison.semi_analytic, comparison.fem
        self._eigenvalue = "critical_force" if isinstance(self.case.analysis, cases.Buckling) else "frequency"
        self._most_points = 4000 if brief else 12_000
        existing = {name: field for name, field in fields_of(self.case).items() if self._exists(field)}
        self.fields = {name: replace(field, nil=self._nil(field)) for name, field in existing.items()}
        if brief and not self.case.plane_strain:
            self.fields = {
                name: replace(field, parts=parts)
                for name, field in self.fields.items()
                if (parts := [part for part in field.parts if part != "cut" or name == "stress_z"])
            }
        self._sheets: dict[tuple[Part, float | None], Sheet] = {}
        self._values: dict[object, Array] = {}

    @cached_property
    def times(self) -> list[float]:
        """One period of the lowest mode."""
        if not isinstance(self.case.analysis, cases.Impact):
            return []
        return list(np.linspace(0, 2 * np.pi / float(self.solutions[0].field("frequency", mode=1)), INSTANTS))

    @cached_property
    def peak_time(self) -> float:
        """The instant, among `times`, at which the body is lowest."""
        return max(self.times, key=lambda time: float(self.solutions[0].field("settlement", time=time)))

    @property
    def parts(self) -> list[Part]:
        shown = {"structure": self.case.structure, "surface": sheets.has_surface(self.case)}
        return [part for part in ("structure", "surface", "cut") if shown.get(part, sheets.has_depth(self.case))]

    def middle(self) -> float | None:
        return sheets.lines_through(self.case)[1] if sheets.has_depth(self.case) else None

    def field(self, name: str, time: float | None = None) -> Field:
        if name not in self.fields:
            raise CaseError(f"this case has no field {name}; {suggestion(name, self.fields)}")
        field = self.fields[name]
        if not self.times or field.keys:
            return field
        return replace(field, keys={"time": self.peak_time if time is None else time})

    def sheet(self, part: Part, cut: float | None = None) -> Sheet:
        cut = (self.middle() if cut is None else cut) if part == "cut" else None
        if (part, cut) not in self._sheets:
            if cut is not None:
                self._sheets[part, cut] = sheets.cut(self.case, cut, self._detail)
            else:
                make = sheets.footprint if part == "structure" else sheets.surroundings
                most = self._most_points // (1 if part == "structure" else 3)
                self._sheets[part, cut] = make(self.case, Fineness(partial(self._misfit, part), most))
        return self._sheets[part, cut]

    def values(self, field: Field, sheet: Sheet) -> Array:
        """One row for each side, with nan where the field has no value."""
        key = field.quantity, tuple(field.keys.items()), sheet.points.tobytes()
        if key not in self._values:
            self._values[key] = np.array([values_at(side, field, sheet.points) for side in self.solutions])
        return self._values[key]

    def frame(self, state: State) -> Frame:
        require_shown(self.case, None, state.cut, state.time)
        field = self.field(state.field, state.time)
        cut = self.middle() if state.cut is None and list(field.parts) == ["cut"] else state.cut
        shape = field if field.quantity == "settlement" else next(iter(self.fields.values()))

        def piece(sheet: Sheet, coloured: bool) -> Piece:
            sag = np.array([filled(sheet, row) for row in self.values(shape, sheet)]) if state.deformed else None
            if not coloured:
                return Piece(sheet, None, sag)
            return Piece(sheet, self.values(field, sheet), sag, self._limits(state.field, [sheet]))

        parts = [part for part in self.parts if part != "cut" or cut is not None]
        pieces = {part: piece(self.sheet(part, cut), part in field.parts) for part in parts}
        limits, spread = self._limits(state.field, [piece.sheet for piece in pieces.values() if piece.scale])
        grid = mesh_sheet(self.case, self.solutions[1].mesh_lines(), cut) if state.mesh else None
        mesh = Piece(grid) if grid else None
        if grid and state.deformed:
            mesh = Piece(grid, None, np.tile(filled(grid, values_at(self.solutions[1], shape, grid.points)), (2, 1)))
        around = self._box(), sheets.outline(self.case), cut, mesh
        return Frame(field, SIDES, pieces, limits, spread, *around, self._remark(field), unit_of(self.case, "length"))

    def arrays(self, part: Part) -> tuple[Sheet, dict[str, Array]]:
        sheet = self.sheet(part)
        found: dict[str, Array] = {}
        for name, field in self.fields.items():
            if part in field.parts:
                found |= named_arrays(name, self.values(self.field(name), sheet), "fem")
        return sheet, found

    def _exists(self, field: Field) -> bool:
        """A rigid structure has few modes, and a level pinned by the user may have fewer than were asked for."""
        if "mode" not in field.keys:
            return True
        return all(np.isfinite(side.field(self._eigenvalue, **field.keys)) for side in self.solutions)

    def _limits(self, name: str, shown: list[Sheet]) -> tuple[Limits, float]:
        """An impact keeps the scale of its peak at every instant, to both sides of zero."""
        field = self.field(name)
        values, points = np.hstack([self.values(field, s) for s in shown]), np.vstack([s.points for s in shown])
        clear = is_clear(self.case, field, points) & ~is_beside_edge(self.case, points)
        (low, high), spread = limits_of(values[:, is_bounded(self.case, field, points)], values[:, clear])
        if field.nil:
            return (-field.nil, field.nil), field.nil
        return (-high, high) if "time" in field.keys else (low, high), spread

    def _box(self) -> Array:
        if sheets.has_surface(self.case):
            return np.array([*sheets.crop(self.case), 0, sheets.shown_depth(self.case)]).reshape(3, 2)
        points = self.sheet("structure").points
        return np.column_stack([points.min(axis=0), points.max(axis=0)])

    def _remark(self, field: Field) -> str:
        keys = field.keys
        if field.lifts:
            return "grey where lifted off"
        if "time" in keys:
            return f"time {number(keys['time'], 3)} {unit_of(self.case, 'time')}".strip()
        if "mode" not in keys:
            return ""
        value = self._eigenvalue
        size = number(float(self.solutions[0].field(value, **keys)), 4)
        return f"{name_of(value).lower()} {size} {unit_of(self.case, value)}".strip()

    def _misfit(self, part: Part, first: Array, last: Array) -> Array:
        """Judged on the finite-element side, which is the quicker to ask, without shears and singular places."""
        places = np.r_[first, last, (first + last) / 2]
        points = np.column_stack([places.real, places.imag, np.zeros(len(places))])
        misfit = np.zeros(len(first))
        for name, field in self.fields.items():
            if part in field.parts and name not in _FOLLOWERS and not field.nil:
                field = self.field(name)
                a, b, middle = values_at(self.solutions[1], field, points).reshape(3, -1)
                allowed = FIDELITY * self.solutions[1].scale(_query(field)) * (4 if "mode" in field.keys else 1)
                bounded = is_bounded(self.case, field, points[-len(first) :])
                misfit = np.fmax(misfit, bounded * np.abs((a + b) / 2 - middle) / (allowed or np.inf))
                rim = field.lifts & (a * b == 0) & (a + b > 0)
                misfit = np.fmax(misfit, rim * np.abs(first - last) / (self.case.span / 150))
        return misfit

    def _nil(self, field: Field) -> float:
        """A field that is zero but for round-off gets a scale on which it looks so."""
        if not isinstance(self.case.analysis, cases.Static):
            return 0.0
        allowance = self.solutions[0].field_allowance(_query(field))
        return 100 * allowance if self.solutions[0].scale(_query(field)) <= allowance else 0.0


def _query(field: Field) -> Query:
    return Query(field.quantity, *np.zeros((3, 1)), **field.keys)

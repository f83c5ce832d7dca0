"""Both solutions along lines, over their difference and the band of their error estimates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes

import cases
from cases import Case
from cases.model.structures import RoundPlate
from cases.values import Array
from compare.report.blocks import Figure, Gallery, Section
from compare.view import sheets
from compare.view.frames import FLAT, LIFTED_GREY, Field
from compare.view.labels import coordinate, number, unit_of, with_unit
from compare.view.plotting import COLOURS, FAINT, figure, short_ticks, svg
from compare.view.scene import SIDES, Scene, is_bounded, is_clear, values_at

_SHADE = "#f1f3f5"


@dataclass(frozen=True)
class Profile:
    """Two rows of values against one coordinate. The `clear` points are judged, and the `bounded` set the scale."""

    field: Field
    where: str
    axis: str
    along: Array
    values: Array
    error: Array | None
    clear: Array
    bounded: Array
    sides: tuple[str, str] = SIDES


def profiles(scene: Scene) -> Section:
    drawn = [_history(scene)] if scene.times else []
    drawn += [_sampled(scene, scene.field(name), axis) for name, axis in _lines(scene)]
    caption = (
        "Above, both solutions. Below, finite elements less semi-analytic, within the band of the two error estimates"
        " summed. Shaded stretches lie near a singular point or a load, and are not judged."
    )
    figures = [chart(profile) for profile in drawn if np.isfinite(profile.values[:, profile.clear]).any()]
    return Section("Profiles", [Gallery(figures, caption)] if figures else [])


def chart(profile: Profile, dots: bool = False) -> Figure:
    """With `dots`, the second side is known only at the points."""
    along, (first, second) = profile.along, profile.values
    with figure(4.9, 3.7) as drawing:
        top, bottom = drawing.add_axes((0.14, 0.39, 0.83, 0.47)), drawing.add_axes((0.14, 0.12, 0.83, 0.21))
        marks: dict[str, Any] = {"marker": "o", "markersize": 2.5, "linestyle": ""}
        top.plot(along, first, color=COLOURS[0], linewidth=2, label=profile.sides[0])
        top.plot(along, second, color=COLOURS[1], label=profile.sides[1], **(marks if dots else {"dashes": (3, 3)}))
        if profile.field.lifts:
            upright = top.get_xaxis_transform()
            lifted: dict[str, Any] = {"color": LIFTED_GREY, "linewidth": 0, "label": "Lifted off"}
            top.fill_between(along, 0, 1, where=list(first == 0), transform=upright, **lifted)
        top.legend(loc="lower left", bbox_to_anchor=(-0.02, 0.98), ncols=3)
        fit(top, profile.values[:, profile.bounded], zero=profile.field.quantity != "settlement")
        if profile.field.nil:
            top.set_ylim(-profile.field.nil, profile.field.nil)
        bottom.plot(along, second - first, color=FAINT, linewidth=1, **(marks if dots else {}))
        reach = np.abs(second - first)
        if profile.error is not None:
            bottom.fill_between(along, -profile.error, profile.error, color=COLOURS[0], alpha=0.16, linewidth=0)
            reach = np.fmax(reach, profile.error)
        fit(bottom, np.outer([-1, 1], reach[profile.clear]))
        for axes in (top, bottom):
            axes.set_xlim(along[0], along[-1])
            across = axes.get_xaxis_transform()
            axes.fill_between(along, 0, 1, where=list(~profile.clear), transform=across, color=_SHADE, zorder=0)
            axes.grid()
            short_ticks(axes.xaxis, profile.axis, 7)
            if "settlement" in profile.field.quantity or profile.field.quantity.startswith("moment"):
                axes.invert_yaxis()
        short_ticks(top.yaxis, profile.field.unit, 6)
        short_ticks(bottom.yaxis, "Diff.", 3)
        top.set_xlabel("")
        top.tick_params(labelbottom=False)
        title = f"{profile.field.title}, {profile.where}"
        drawing.text(0.14, 0.945, title, weight="bold", size=10)
        return Figure(svg(drawing), "svg+xml", f"{title}: both sides and their difference")


def fit(axes: Axes, values: Array, zero: bool = False) -> None:
    """Scale the upright axis to the values, with room beyond them."""
    known = values[np.isfinite(values)]
    low, high = (known.min(), known.max()) if known.size else (0.0, 0.0)
    if zero or high - low < FLAT * abs(high):
        low, high = min(low, 0.0), max(high, 0.0)
    room = 0.12 * (high - low) or 1.0
    axes.set_ylim(low - room, high + room)


def _lines(scene: Scene) -> Iterator[tuple[str, str]]:
    """The fields that get a profile, each with the axis that it runs along."""
    case, fields = scene.case, scene.fields
    if not isinstance(case.analysis, cases.Static):
        yield from ((name, "x") for name in list(fields)[:4])
        return
    wanted = [(name, "x") for name in ("settlement", "volume_settlement", "pressure", "moment_x")]
    if isinstance(case.structure, cases.Beam):
        wanted += [("shear_x", "x"), *[("pressure", "y")] * (not case.plane_strain)]
    elif isinstance(case.structure, RoundPlate):
        wanted += [("moment_y", "x")]
    elif case.structure:
        wanted += [("moment_y", "y"), ("settlement", "y")]
    else:
        wanted += [("mean_pressure", "x"), ("stress_z", "x"), ("stress_x", "z")]
    yield from (line for line in [*wanted, ("stress_z", "z")] if line[0] in fields)


def _sampled(scene: Scene, field: Field, axis: str) -> Profile:
    case = scene.case
    x, y = sheets.lines_through(case)
    if "mode" in field.keys and not isinstance(case.structure, cases.Beam | RoundPlate):
        y += 0.4 * (case.bounds[3] - y)
    place = {"x": x, "y": y, "z": min(case.depth, case.span) / 2 if list(field.parts) == ["cut"] else 0.0}
    along = _stations(case, axis, y, 41 if list(field.parts) == ["cut"] else 161)
    points = np.column_stack(np.broadcast_arrays(*(place | {axis: along}).values()))
    values = np.array([values_at(side, field, points) for side in scene.solutions])
    error = np.sum([values_at(side, field, points, errors=True) for side in scene.solutions], axis=0)
    if case.structure and axis != "z":
        off = ~case.structure.covers(points[:, 0], points[:, 1])
        values[:, off] = error[off] = np.nan
    fixed = [
        key for key in "xyz" if key != axis and not (key == "y" and case.plane_strain) and (key != "z" or place[key])
    ]
    where = ", ".join([f"{key} = {coordinate(case, place[key])}" for key in fixed])
    where = f"at {where}" if where else "along x"
    if "time" in field.keys:
        where += f", time {number(field.keys['time'], 3)}"
    label = with_unit("depth" if axis == "z" else axis, unit_of(case, "length"))
    return Profile(
        field, where, label, along, values, error, is_clear(case, field, points), is_bounded(case, field, points)
    )


def _stations(case: Case, axis: str, y: float, count: int) -> Array:
    if axis == "z":
        return sheets.depths(case, count)
    if case.structure and axis == "x":
        return sheets.across(case, y, count)
    index = "xy".index(axis)
    low, high = (case.bounds if case.structure else sheets.crop(case))[2 * index : 2 * index + 2]
    return sheets.stations(case, index, (low, high), count, graded=case.structure is not None)


def _history(scene: Scene) -> Profile:
    times: Sequence[float] = list(np.linspace(0, scene.times[-1], 241))
    values = np.array([[float(side.field("settlement", time=time)) for time in times] for side in scene.solutions])
    field, label = scene.fields["settlement"], with_unit("time", unit_of(scene.case, "time"))
    everywhere = np.full(len(times), True)
    return Profile(field, "under the body", label, np.array(times), values, None, everywhere, everywhere)

"""The least and greatest values on the structure, which a designer looks for first."""

import numpy as np

from cases import Static
from cases.values import Array
from compare.report.blocks import Cell, Section, Table
from compare.report.results import estimated
from compare.view.frames import Field
from compare.view.labels import coordinate, number
from compare.view.scene import Scene, is_bounded, values_at

_QUANTITIES = ("settlement", "pressure", "moment_radial", "moment_hoop", "moment_x", "moment_y")
_CAPTION = (
    "Semi-analytic, among the points of the pictures, so a peak between them may be slightly higher. Where a field is"
    " singular, the points near that place are left out. These values do not enter the verdict."
)


def extremes(scene: Scene) -> Section:
    heading, case = "Extremes on the structure", scene.case
    if case.structure is None or not isinstance(case.analysis, Static):
        return Section(heading, [])
    points, rows = scene.sheet("structure").points, []
    names = [name for name in _QUANTITIES if name in scene.fields][:4]
    for field in map(scene.field, [*names, *["shear_x"] * (case.structure.kind == "beam")]):
        values = scene.values(field, scene.sheet("structure"))[0]
        kept = is_bounded(case, field, points) & np.isfinite(values)
        if kept.any():
            places = points[kept][[np.argmin(values[kept]), np.argmax(values[kept])]]
            name = Cell(field.label, "" if np.isfinite(values).all() else "away from its singular points")
            rows.append([name, *(_at(scene, field, place) for place in places)])
    return Section(heading, [Table(["Field", "Least", "Greatest"], rows, (1, 2), _CAPTION)])


def _at(scene: Scene, field: Field, place: Array) -> Cell:
    value, error = (values_at(scene.solutions[0], field, place[None], errors=kind)[0] for kind in (False, True))
    where = [
        f"{axis} = {coordinate(scene.case, at)}" for axis, at in zip("x" if scene.case.plane_strain else "xy", place)
    ]
    return Cell(number(float(estimated(float(value), float(error), most=4).text), 4), ", ".join(where))

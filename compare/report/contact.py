"""Where a structure that may lift off is still in contact."""

import numpy as np

from cases import Solution
from compare.report.blocks import Cell, Section, Table
from compare.report.results import estimated
from compare.view import sheets
from compare.view.labels import coordinate, unit_of, with_unit
from compare.view.scene import SIDES, Scene

_POINTS = 1000


def contact(scene: Scene) -> Section:
    heading, case = "Contact zone", scene.case
    if not any(field.lifts for field in scene.fields.values()):
        return Section(heading, [])
    y = sheets.lines_through(case)[1]
    shares = [
        estimated(float(s.field("contact_fraction")), float(s.error("contact_fraction")), 6) for s in scene.solutions
    ]
    where = Cell(
        with_unit("In contact from x to x", unit_of(case, "length")),
        "" if case.plane_strain else f"along y = {coordinate(case, y)}",
    )
    rows = [[Cell("Share of the base in contact"), *shares], [where, *(_zones(side, y) for side in scene.solutions)]]
    caption = f"The ends of a zone are found to 1/{_POINTS} of the structure's length."
    return Section(heading, [Table(["", *SIDES], rows, caption=caption)])


def _zones(solution: Solution, y: float) -> Cell:
    sides = np.linspace(*solution.case.bounds[:2], _POINTS + 1)
    pressed = solution.field("pressure", (sides[1:] + sides[:-1]) / 2, y) > 0
    ends = [coordinate(solution.case, x) for x in sides[np.diff(pressed, prepend=False, append=False)]]
    return Cell("; ".join(f"{start} to {end}" for start, end in zip(ends[::2], ends[1::2])) or "nowhere")

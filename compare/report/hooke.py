"""Hooke's layer beside the potential ground, so that a reader sees how far apart the two laws are."""

import numpy as np

import cases
import semi_analytic
from cases import Case, Solution
from cases.model.grounds import Base
from compare.report.blocks import Cell, Figure, Gallery, Paragraph, Section, Table
from compare.report.results import estimated
from compare.view import sheets
from compare.view.labels import number, unit_of, with_unit
from compare.view.plotting import COLOURS, figure, short_ticks, svg

NU = 0.3
"""Of the bonded layer. On a smooth base the stresses do not depend on it, and on neither do they depend on E."""


def beside_hooke(case: Case, own: Solution) -> Section:
    heading = "Beside Hooke's law"
    if not isinstance(case.ground, cases.Potential):
        return Section(heading, [])
    x, depth = sheets.lines_through(case)[0], case.depth
    places = {"Mid-depth": depth / 2, "Base": depth}
    probes = [cases.Probe(name=name, quantity="stress_z", x=x, z=z) for name, z in places.items()]
    models = {"This medium": own}
    bases: dict[str, Base] = {"Hooke, smooth base": "smooth", f"Hooke, bonded, nu = {NU}": "bonded"}
    for label, base in bases.items():
        layer = cases.Layer(E=1.0, nu=NU, thickness=depth, base=base)
        elastic = case.replace(ground=layer, probes=probes, fem=cases.FemOptions())
        models[label] = semi_analytic.solve(elastic, 1e-5, fields=False)
    rows = [[Cell(name, f"z = {number(z)}"), *_stresses(models, x, z)] for name, z in places.items()]
    said = "This medium does not obey Hooke's law, and no choice of its compliances makes it do so."
    said += " Agreement of the two sides shows that its equations were solved, not that it suits a soil."
    said += " Hooke's layer is endless here, while this ground is a block." if case.ground.half_width else ""
    caption = f"Vertical stress at x = {number(x)}, under the same loads on a layer of the same thickness."
    table = Table([with_unit("Stress", unit_of(case, "stress_z")), *models], rows, (1, 2, 3), caption)
    charts = Gallery([_chart(case, models, name, z) for name, z in places.items()])
    return Section(heading, [Paragraph(said), table, charts])


def _stresses(models: dict[str, Solution], x: float, z: float) -> list[Cell]:
    found = [(float(s.field("stress_z", x, 0, z)), float(s.error("stress_z", x, 0, z))) for s in models.values()]
    cells: list[Cell] = []
    for value, error in found:
        change = found[0][0] / value - 1 if cells and abs(value) > 100 * error else None
        detail = "" if change is None else f"this medium: {abs(change):.0%} {'higher' if change > 0 else 'lower'}"
        cells.append(Cell(estimated(value, error, most=4).text, detail))
    return cells


def _chart(case: Case, models: dict[str, Solution], name: str, z: float) -> Figure:
    low, high = case.ground_extent
    x = np.linspace(max(low, case.bounds[0] - 2.5 * case.depth), min(high, case.bounds[1] + 2.5 * case.depth), 121)
    title = f"Vertical stress at {'the base' if z == case.depth else name.lower()}"
    with figure(4.9, 2.9) as drawing:
        axes = drawing.add_axes((0.14, 0.16, 0.83, 0.65))
        for (label, solution), colour, style in zip(models.items(), COLOURS, ("-", "--", "-.")):
            axes.plot(x, solution.field("stress_z", x, 0, z), style, color=colour, label=label)
        axes.legend(loc="lower left", bbox_to_anchor=(-0.12, 0.98), ncols=3, columnspacing=1, handletextpad=0.5)
        axes.grid()
        short_ticks(axes.xaxis, with_unit("x", unit_of(case, "length")), 7)
        short_ticks(axes.yaxis, unit_of(case, "stress_z"))
        drawing.text(0.14, 0.93, title, weight="bold", size=10)
        return Figure(svg(drawing), "svg+xml", f"{title}, in this medium and in Hooke's layer")

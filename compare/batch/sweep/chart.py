"""A sweep as a table and as a design chart."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from rich.console import RenderableType

from compare.batch.sweep.store import Solved
from compare.batch.sweep.variants import Setting, Variable, Variant
from compare.output import tables
from compare.output.digits import supported
from compare.output.files import printable

Rows = Sequence[tuple[Variant, Solved | None]]

MOST_PANELS, MOST_COLUMNS, MOST_CURVES_NAMED = 12, 4, 12


def _labels(rows: Rows) -> dict[str, str]:
    """Each probe's name, with its unit."""
    probes = {name: probe for _, solved in rows if solved for name, probe in solved.probes.items()}
    return {name: f"{name} [{probe.unit}]" if probe.unit else name for name, probe in probes.items()}


def cells(rows: Rows, both: bool) -> list[list[object]]:
    """For a spreadsheet: the variables, then each probe's value and error."""
    labels, keys = _labels(rows), {"value": "", "error": " error"} | ({"fem": " fem"} if both else {})
    headings = [label + suffix for label in labels.values() for suffix in keys.values()]
    table: list[list[object]] = [[*rows[0][0].settings, *headings, "verdict"]]
    for variant, solved in rows:
        probes = solved.probes if solved else {}
        numbers = [getattr(probes.get(name), key, None) for name in labels for key in keys]
        table.append([*variant.settings.values(), *numbers, solved.verdict if solved else "no result"])
    return table


def shown(rows: Rows) -> RenderableType:
    """For the terminal: the first few probes, to six digits if their errors support so many."""
    labels = dict(list(_labels(rows).items())[:MOST_COLUMNS])
    lines: list[tables.Row] = []
    for variant, solved in rows:
        probes = [solved.probes.get(name) if solved else None for name in labels]
        values = [
            supported(p.value, max(p.error or 0, 1e-5 * abs(p.value))) if p and p.value is not None else ""
            for p in probes
        ]
        verdict = tables.verdict(solved.verdict if solved else "no result")
        lines.append([*map(str, variant.settings.values()), *values, verdict])
    return tables.grid([*rows[0][0].settings, *labels.values(), "Verdict"], lines)


def draw(path: Path, title: str, variables: Sequence[Variable], rows: Rows) -> None:
    """A panel for each probe, against the first variable, with a curve for each combination of the others."""
    from compare.view.plotting import chart_file, short_ticks

    labels = dict(list(_labels(rows).items())[:MOST_PANELS])
    across = min(3, len(labels))
    down, count = math.ceil(len(labels) / across), len(variables[0].values)
    with chart_file(path, max(4.0 * across, 6.0), 3.0 * down + 1.0, title) as figure:
        for number, (name, label) in enumerate(labels.items(), 1):
            axes = figure.add_subplot(down, across, number)
            for start in range(0, len(rows), count):
                _curve(axes, variables[0], name, rows[start : start + count])
            if variables[0].logarithmic:
                axes.set_xscale("log")
                axes.xaxis.set_major_formatter("{x:g}")
                axes.xaxis.set_minor_formatter("")
            axes.set(xlabel=_abscissae(variables[0])[1], title=printable(label))
            short_ticks(axes.yaxis, "")
            axes.grid(alpha=0.3)
        if 1 < len(rows) // count <= MOST_CURVES_NAMED:
            figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=across, frameon=False)


def _abscissae(variable: Variable) -> tuple[list[Setting], str]:
    """Quantities in one unit are numbers on the axis; other text gives categories."""
    try:
        pairs = [str(value).partition(" ")[::2] for value in variable.values]
        (unit,) = {unit for _, unit in pairs}
        return [float(number) for number, _ in pairs], f"{variable.key} [{unit}]" if unit else variable.key
    except ValueError:
        return [str(value) for value in variable.values], variable.key


def _curve(axes: Any, first: Variable, name: str, rows: Rows) -> None:
    """Error bars show each value's estimate, and crosses the finite-element values."""
    probes = [solved.probes.get(name) if solved else None for _, solved in rows]
    points = sorted(zip(_abscissae(first)[0], probes), key=lambda point: point[0])
    x = [at for at, _ in points]
    value, error, fem = (
        [math.nan if (number := getattr(probe, key, None)) is None else number for _, probe in points]
        for key in ("value", "error", "fem")
    )
    label = ", ".join(f"{key} = {setting}" for key, setting in rows[0][0].settings.items() if key != first.key)
    drawn = axes.errorbar(x, value, yerr=error, marker="o", markersize=3, label=printable(label))
    axes.plot(x, fem, "x", color=drawn[0].get_color())

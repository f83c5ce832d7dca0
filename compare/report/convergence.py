"""How each side's probes settled as it was refined."""

import math

import numpy as np
from matplotlib.ticker import FuncFormatter, MaxNLocator

from cases import Solution
from compare.report.blocks import Figure
from compare.view.labels import power_of_ten
from compare.view.plotting import COLOURS, FAINT, INK, figure, svg

CAPTION = (
    "Each grey line is a probe: how far a level lay from the final value, as a share of that side's allowance at the"
    " accuracy asked of it. The heavy line is the worst probe, and the ring the largest error estimate."
)
FLOOR = -8
"""Shares below this power of ten are drawn at it."""
MOST_LINES = 40


def convergence(label: str, solution: Solution, colour: int) -> Figure | None:
    probes = {name: value for name, value in solution.probes.items() if value.value is not None and value.allowance}
    if not probes or len(solution.history) < 2:
        return None
    final, error, allowance = np.array([(p.value, p.error, p.allowance) for p in probes.values()], dtype=float).T
    levels = np.array([[step.values.get(name) for name in probes] for step in solution.history[:-1]], dtype=float)
    shares = np.log10(np.maximum(np.abs(levels - final) / allowance, 10.0**FLOOR))
    estimate = math.log10(max((error / allowance).max(), 10.0**FLOOR))
    with figure(4.9, 2.7) as drawing:
        axes = drawing.add_axes((0.14, 0.18, 0.83, 0.69))
        axes.plot(shares[:, :MOST_LINES], color=FAINT, alpha=0.35, linewidth=0.7)
        axes.plot(np.fmax.reduce(shares, axis=1), color=COLOURS[colour], marker="o", markersize=4, linewidth=1.8)
        axes.plot(len(shares), estimate, marker="o", markersize=7, markerfacecolor="white", color=COLOURS[colour])
        axes.axhline(0, color=INK, linewidth=0.8, dashes=(5, 3))
        axes.annotate("allowance", (len(shares) + 0.3, 0), (0, 3), textcoords="offset points", ha="right", size=8.5)
        shown = range(len(shares), -1, -(len(shares) // 7 + 1))
        axes.set_xticks(shown, [f"{solution.history[level].details['solved_unknowns']:,}" for level in shown])
        low, high = axes.get_ylim()
        axes.set(xlim=(-0.3, len(shares) + 0.3), ylim=(min(low, -1.2), max(high, 1.2)), title=label)
        axes.set(xlabel="Unknowns at each level", ylabel="Share of the allowance")
        axes.yaxis.set_major_locator(MaxNLocator(6, integer=True))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda power, _: power_of_ten(round(power)) if power else "1"))
        axes.grid(axis="y")
        return Figure(svg(drawing), "svg+xml", f"{label}: convergence of the probes")

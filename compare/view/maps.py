"""Flat contour maps of a frame, drawn by Matplotlib on any machine."""

import io

import numpy as np
from matplotlib.figure import FigureBase
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation
from PIL import Image

from compare.view.frames import LIFTED_GREY, Frame, Part
from compare.view.labels import with_unit
from compare.view.plotting import INK, figure, saved, short_ticks

WIDTH = 3.3
_ABOVE, _BELOW, _LEFT, _RIGHT = 0.28, 0.98, 0.55, 0.15
"""The margins round a map, in inches."""


def panel_map(frame: Frame, part: Part, panel: int) -> bytes:
    """One side's map, or that of the difference, as a PNG."""
    with figure(WIDTH, _height(frame, part)) as drawing:
        _draw(drawing, frame, part, panel)
        return _indexed(saved(drawing, "png"))


def three_maps(frame: Frame) -> bytes:
    """Both sides and their difference in one PNG, which stands in for a 3D picture."""
    part: Part = "cut" if frame.cut is not None and "cut" in frame.field.parts else frame.field.parts[0]
    with figure(3 * WIDTH, _height(frame, part)) as drawing:
        for panel, place in enumerate(np.ravel(np.asarray(drawing.subfigures(1, 3), dtype=object))):
            _draw(place, frame, part, panel)
        return saved(drawing, "png")


def _coordinates(frame: Frame, part: Part) -> tuple[np.ndarray, np.ndarray]:
    points = frame.pieces[part].sheet.points
    return points[:, 0], points[:, 2 if part == "cut" else 1]


def _shape(frame: Frame, part: Part) -> float:
    """Height over width as drawn. A long thin sheet is stretched, and its axes say by how much."""
    x, y = _coordinates(frame, part)
    return float(np.clip(np.ptp(y) / np.ptp(x), 0.2, 4))


def _height(frame: Frame, part: Part) -> float:
    return _ABOVE + _BELOW + (WIDTH - _LEFT - _RIGHT) * min(_shape(frame, part), 0.8)


def _draw(drawing: FigureBase, frame: Frame, part: Part, panel: int) -> None:
    height, piece = _height(frame, part), frame.pieces[part]
    left, width = _LEFT / WIDTH, 1 - (_LEFT + _RIGHT) / WIDTH
    axes = drawing.add_axes((left, _BELOW / height, width, 1 - (_ABOVE + _BELOW) / height))
    (low, high), colours = frame.scale(panel)
    levels = np.array(MaxNLocator(14, steps=[1, 2, 2.5, 5, 10], symmetric=low == -high).tick_values(low, high))
    if low == -high:
        # No contour lies on zero, where it would trace round-off.
        levels = np.r_[levels[0], (levels[1:] + levels[:-1]) / 2, levels[-1]]
    values = piece.shown(panel)
    if panel < 2 and np.ptp(values) < 0.1 * (high - low):
        # A level field lies in the middle of a band, not on a contour.
        levels = np.linspace(low, high, 12)
    beyond = values.min() < levels[0] - 0.02 * (high - low), values.max() > levels[-1] + 0.02 * (high - low)
    extend = ("neither", "min", "max", "both")[beyond[0] + 2 * beyond[1]]
    mesh = Triangulation(*_coordinates(frame, part), piece.sheet.cells)
    reach = levels[-1] - levels[0]
    values = np.clip(values, levels[0] - reach * (beyond[0] - 1e-9), levels[-1] + reach * (beyond[1] - 1e-9))
    bands = axes.tricontourf(mesh, values, levels=levels, cmap=colours, extend=extend)
    if (floor := frame.floor(panel)) is not None and values.min() < floor:
        axes.tricontourf(mesh, values, levels=[values.min() - reach, floor], colors=[LIFTED_GREY])
        axes.tricontour(mesh, values, levels=[floor], colors=[INK], linewidths=0.7)
    if part == "cut":
        axes.invert_yaxis()
    else:
        for loop in frame.outline:
            axes.plot(loop.real, loop.imag, color=INK, linewidth=0.7, clip_on=False, scalex=False, scaley=False)
    axes.set_box_aspect(_shape(frame, part))
    axes.set_title(frame.panels[panel])
    short_ticks(axes.xaxis, with_unit("x", frame.length_unit), 4)
    short_ticks(axes.yaxis, with_unit("depth" if part == "cut" else "y", frame.length_unit), 2 + round(height) // 2)
    axes.xaxis.labelpad = axes.yaxis.labelpad = 1
    bar = drawing.colorbar(
        bands, drawing.add_axes((left, 0.42 / height, width, 0.1 / height)), location="bottom", spacing="proportional"
    )
    bar.ax.set_frame_on(False)
    bar.ax.minorticks_off()
    short_ticks(bar.ax.xaxis, frame.field.label if panel < 2 else with_unit("Difference", frame.field.unit))
    bar.ax.set_xticks([tick for tick in bar.ax.get_xticks() if levels[0] <= tick <= levels[-1]])


def _indexed(png: bytes) -> bytes:
    """A contour map has few colours, and takes a third of the room with a palette."""
    buffer = io.BytesIO()
    Image.open(io.BytesIO(png)).convert("RGB").quantize(255, Image.Quantize.MAXCOVERAGE).save(buffer, "png")
    return buffer.getvalue()

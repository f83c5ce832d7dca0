"""Flat contour maps of frames, drawn by Matplotlib on any machine."""

import io
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation
from PIL import Image

from compare.view.frames import LIFTED_GREY, Frame, Part
from compare.view.labels import with_unit
from compare.view.plotting import INK, figure, short_ticks

WIDTH = 3.3
_ABOVE, _BELOW, _LEFT, _RIGHT = 0.28, 0.98, 0.55, 0.15
"""The margins round a map, in inches."""


def panel_maps(frames: Sequence[Frame], part: Part) -> list[list[bytes]]:
    """For each of some frames on one sheet, the maps of both sides and of their difference, as PNGs."""
    return [[_png(image) for image in images] for images in _images(frames, part)]


def three_maps(frame: Frame) -> bytes:
    """Both sides and their difference in one PNG, which stands in for a 3D picture."""
    part: Part = "cut" if frame.cut is not None and "cut" in frame.field.parts else frame.field.parts[0]
    return _png(np.hstack(_images([frame], part)[0]))


def _images(frames: Sequence[Frame], part: Part) -> list[list[np.ndarray]]:
    """Axes cost more to make and to letter than contours do, so all the maps are drawn over one pair."""
    sheet = frames[0].pieces[part].sheet
    mesh = Triangulation(sheet.points[:, 0], sheet.points[:, 2 if part == "cut" else 1], sheet.cells)
    shape = float(np.clip(np.ptp(mesh.y) / np.ptp(mesh.x), 0.2, 4))  # A long thin sheet is stretched.
    with figure(WIDTH, _ABOVE + _BELOW + (WIDTH - _LEFT - _RIGHT) * min(shape, 0.8)) as drawing:
        canvas: Any = FigureCanvasAgg(drawing)
        axes, bar = _axes(drawing, frames[0], part, mesh, shape)
        canvas.draw()
        lettered = canvas.copy_from_bbox(drawing.bbox)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_visible(False)
        bar.set_visible(True)
        for loop in frames[0].outline if part != "cut" else ():
            axes.plot(loop.real, loop.imag, color=INK, linewidth=0.7, clip_on=False)

        def image(frame: Frame, panel: int) -> np.ndarray:
            canvas.restore_region(lettered)
            axes.set_title(frame.panels[panel])
            label = frame.field.label if panel < 2 else with_unit("Difference", frame.field.unit)
            _colour_bar(bar, _contours(axes, mesh, frame, part, panel), label)
            for own in (axes, bar):
                drawing.draw_artist(own)
                for collection in list(own.collections):
                    collection.remove()
            return np.array(canvas.buffer_rgba())[:, :, :3]

        return [[image(frame, panel) for panel in range(3)] for frame in frames]


def _axes(drawing: Figure, frame: Frame, part: Part, mesh: Triangulation, shape: float) -> tuple[Axes, Axes]:
    """The map's axes, whose height over width is `shape`, and the colour bar's, still hidden."""
    height, left, width = drawing.get_figheight(), _LEFT / WIDTH, 1 - (_LEFT + _RIGHT) / WIDTH
    axes = drawing.add_axes((left, _BELOW / height, width, 1 - (_ABOVE + _BELOW) / height), box_aspect=shape)
    axes.set(xlim=(mesh.x.min(), mesh.x.max()), ylim=(mesh.y.min(), mesh.y.max())[:: -1 if part == "cut" else 1])
    short_ticks(axes.xaxis, with_unit("x", frame.length_unit), 4)
    short_ticks(axes.yaxis, with_unit("depth" if part == "cut" else "y", frame.length_unit), 2 + round(height) // 2)
    axes.xaxis.labelpad = axes.yaxis.labelpad = 1
    bar = drawing.add_axes((left, 0.42 / height, width, 0.1 / height), frame_on=False, visible=False, ylim=(-1, 1))
    bar.yaxis.set_visible(False)
    bar.xaxis.set_label_coords(0.5, -2.65)
    return axes, bar


def _contours(axes: Axes, mesh: Triangulation, frame: Frame, part: Part, panel: int) -> ContourSet:
    (low, high), colours = frame.scale(panel)
    levels = np.array(MaxNLocator(14, steps=[1, 2, 2.5, 5, 10], symmetric=low == -high).tick_values(low, high))
    if low == -high:
        # No contour lies on zero, where it would trace round-off.
        levels = np.r_[levels[0], (levels[1:] + levels[:-1]) / 2, levels[-1]]
    values = frame.pieces[part].shown(panel)
    if panel < 2 and np.ptp(values) < 0.1 * (high - low):
        # A level field lies in the middle of a band, not on a contour.
        levels = np.linspace(low, high, 12)
    beyond = values.min() < levels[0] - 0.02 * (high - low), values.max() > levels[-1] + 0.02 * (high - low)
    extend = ("neither", "min", "max", "both")[beyond[0] + 2 * beyond[1]]
    reach = levels[-1] - levels[0]
    values = np.clip(values, levels[0] - reach * (beyond[0] - 1e-9), levels[-1] + reach * (beyond[1] - 1e-9))
    bands = axes.tricontourf(mesh, values, levels=levels, cmap=colours, extend=extend)
    if (floor := frame.floor(panel)) is not None and values.min() < floor:
        axes.tricontourf(mesh, values, levels=[values.min() - reach, floor], colors=[LIFTED_GREY])
        axes.tricontour(mesh, values, levels=[floor], colors=[INK], linewidths=0.7)
    return bands


def _colour_bar(bar: Axes, bands: ContourSet, label: str) -> None:
    """An end is pointed where values run past it."""
    levels = np.asarray(bands.levels)
    tip = 0.05 * np.ptp(levels)
    edges = [(levels[0] - tip, 0)] * (bands.extend in ("min", "both")) + [(level, 1) for level in levels]
    edges += [(levels[-1] + tip, 0)] * (bands.extend in ("max", "both"))
    shapes = [[(a, -p), (b, -q), (b, q), (a, p)] for (a, p), (b, q) in pairwise(edges)]
    bar.add_collection(PolyCollection(shapes, facecolors=bands.get_facecolor(), linewidths=0, antialiaseds=False))
    bar.set_xlim(levels[0], levels[-1])
    short_ticks(bar.xaxis, label)
    bar.set_xticks([tick for tick in bar.get_xticks() if levels[0] <= tick <= levels[-1]])
    bar.set_xlim(edges[0][0], edges[-1][0])


def _png(image: np.ndarray) -> bytes:
    """A contour map has few colours, and takes a third of the room with a palette."""
    buffer = io.BytesIO()
    Image.fromarray(image).quantize(255, Image.Quantize.MAXCOVERAGE).save(buffer, "png")
    return buffer.getvalue()

"""Draws a frame with PyVista: both sides and their difference, under one camera."""

from typing import Any

import numpy as np
import pyvista

from cases.values import Array
from compare.view.frames import LIFTED, LIFTED_GREY, Frame, Piece
from compare.view.labels import number
from compare.view.sheets import Sheet

INK, FAINT, CONCRETE, SOIL = "#26313d", "#8b95a1", "#c3ccd5", "#e9dfca"
SAG = 0.09
"""The largest settlement is drawn as this share of the picture's width."""
SIZE = (1500, 620)


def surface(sheet: Sheet, points: Array | None = None) -> Any:
    """A sheet as a data set. Its third coordinate is height, which is minus the depth."""
    cells = np.column_stack([np.full(len(sheet.cells), sheet.cells.shape[1]), sheet.cells]).ravel()
    kind = "faces" if sheet.cells.shape[1] == 3 else "lines"
    joined: dict[str, Any] = {kind: cells}
    return pyvista.PolyData((sheet.points if points is None else points) * [1, 1, -1], **joined)


def new_plotter(**options: Any) -> Any:
    settings: dict[str, Any] = {"window_size": list(SIZE), "border": False} | options
    plotter: Any = pyvista.Plotter(shape=(1, 3), **settings)
    plotter.set_background("white")
    plotter.link_views()
    return plotter


def draw(plotter: Any, frame: Frame) -> None:
    """Replace what the panels show, and leave the camera where it is."""
    for name in list(plotter.scalar_bars.keys()):
        plotter.remove_scalar_bar(name, render=False)
    for panel in range(3):
        plotter.subplot(0, panel)
        for name in set(plotter.renderer.actors) - {"hint"}:
            plotter.renderer.remove_actor(name, render=False)
        _draw_panel(plotter, frame, panel, _magnification(frame))


def aim(plotter: Any, frame: Frame) -> None:
    """Look down on the front of the box, from as near as shows all of it."""
    low, high = _placed(frame, frame.box.T) * [1, 1, -1]
    low[1] = low[1] if frame.cut is None else _placed(frame, np.array([[0, frame.cut, 0]]))[0, 1]
    high[2] = -SAG if frame.cut is None else high[2]
    toward = np.array([0.3, -1.0, 0.5 if frame.cut is not None else 0.75])
    toward /= np.linalg.norm(toward)
    right = np.cross([0, 0, 1], toward) / np.hypot(*toward[:2])
    up = np.cross(toward, right)
    width, height = plotter.window_size
    half = max(np.abs(right) @ np.abs(high - low) * 3.15 * height / width, np.abs(up) @ np.abs(high - low) * 1.5) / 2
    centre = (low + high) / 2 - 0.06 * half * up
    plotter.camera_position = [centre + 5 * toward, centre, (0, 0, 1)]
    plotter.camera.view_angle = np.degrees(2 * np.arctan(1.05 * half / 5))
    plotter.camera.clipping_range = (2, 8)


def _placed(frame: Frame, points: Array) -> Array:
    """About the middle of the box and in units of its size, since graphics work in single precision."""
    return np.asarray((points - [*frame.box[:2].mean(axis=1), 0]) / np.ptp(frame.box, axis=1).max())


def _magnification(frame: Frame) -> float:
    """A concentrated load on the bare ground has no largest settlement, so the extreme few points do not count."""
    if frame.field.quantity == "settlement":
        size = max(map(abs, frame.limits))
    else:
        sizes = [np.abs(piece.settlement[0]) for piece in frame.pieces.values() if piece.settlement is not None]
        size = float(np.quantile(np.concatenate(sizes), 0.98)) if sizes else 0.0
    return SAG / size if size else 0.0


def _data_set(frame: Frame, piece: Piece, panel: int, magnification: float, lift: float) -> Any:
    points = _placed(frame, piece.sheet.points) - [0, 0, lift]
    if piece.settlement is not None:
        points[:, 2] += np.clip(magnification * piece.settlement[panel % 2], -2 * SAG, 2 * SAG)
    data = surface(piece.sheet, points)
    if piece.values is not None:
        (low, high), _ = frame.scale(panel)
        data["shown"] = np.clip((piece.shown(panel) - low) / (high - low), -1, 2)
        if frame.field.lifts:
            data["shown"] -= LIFTED * (panel < 2)
    if frame.cut is not None and piece.sheet.points[:, 1].min() < frame.cut:
        data = data.clip(
            normal="-y", origin=_placed(frame, np.array([[0, frame.cut - 1e-9 * np.ptp(frame.box[1]), 0]]))[0]
        )
    return data


def _draw_panel(plotter: Any, frame: Frame, panel: int, magnification: float) -> None:
    quiet = {"render": False, "reset_camera": False}
    limits, colours = frame.scale(panel)
    coloured = None
    for part, piece in frame.pieces.items():
        data = _data_set(frame, piece, panel, magnification, 1e-3 * (part == "structure"))
        if not data.n_cells:
            continue
        if piece.values is None:
            paint: dict[str, Any] = {"color": CONCRETE if part == "structure" else SOIL}
        else:
            paint = {"scalars": "shown", "clim": (0, 1), "cmap": colours, "n_colors": 21, "show_scalar_bar": False}
            paint |= {} if frame.floor(panel) is None else {"below_color": LIFTED_GREY}
        actor = plotter.add_mesh(data, name=part, ambient=0.62 + 0.14 * (part == "cut"), diffuse=0.42, **paint, **quiet)
        coloured = coloured if piece.values is None else actor
        edge = data.extract_feature_edges(feature_edges=False, manifold_edges=False, non_manifold_edges=False)
        pen = {"color": INK, "line_width": 1.6} if part == "structure" else {"color": FAINT}
        plotter.add_mesh(edge.translate((0, -1e-3, 1e-3)), name=f"{part} edge", lighting=False, **pen, **quiet)
    if frame.mesh and panel == 1 and (lines := _data_set(frame, frame.mesh, panel, magnification, 3e-3)).n_cells:
        plotter.add_mesh(lines.translate((0, -1e-3, 0)), name="mesh", color=INK, opacity=0.35, **quiet)
    label = frame.field.label + (f", {frame.remark}" if frame.remark and panel < 2 else "")
    write(plotter, "heading", frame.panels[panel], (0.5, 0.95), 21)
    write(plotter, "legend", label if panel < 2 else f"{frame.sides[1]} less semi-analytic", (0.5, 0.175), 16)
    for step, value in enumerate(np.linspace(*limits, 3)):
        write(plotter, f"tick {step}", _figure(value, limits), (0.16 + 0.34 * step, 0.085), 15)
    if coloured is not None:
        place = {"position_x": 0.16, "position_y": 0.11, "width": 0.68, "height": 0.09, "vertical": False}
        bar = plotter.add_scalar_bar(" " * (panel + 1), mapper=coloured.mapper, n_labels=0, render=False, **place)
        bar.DrawBelowRangeSwatchOff()


def _figure(value: float, limits: tuple[float, float]) -> str:
    """With enough digits to tell the ends of the scale apart."""
    digits = 3 + max(0, int(np.log10(max(map(abs, limits)) / (limits[1] - limits[0]))))
    return number(value, digits)


def write(plotter: Any, name: str, words: str, place: tuple[float, float], size: int) -> None:
    """Centred text in the active panel. Dollar signs and bars would start VTK's formula setter."""
    text: Any = pyvista.Text(words.replace("$", r"\$").replace("|", r"\|"))
    text.GetPositionCoordinate().SetCoordinateSystemToNormalizedViewport()
    text.position = place
    text.prop.color, text.prop.font_size = INK, size
    text.prop.justification_horizontal, text.prop.justification_vertical = "center", "center"
    plotter.add_actor(text, name=name, reset_camera=False, render=False, pickable=False)

"""Both solutions and their difference as PyVista data sets, plotters, pictures and VTU files.

Each function takes the result of `compare.run`. For `ritzfem check --view` they take that of a check too.
"""

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from cases import CaseError

if TYPE_CHECKING:
    import pyvista

    from compare.outside.checking import Check
    from compare.verdicts.comparison import Comparison
    from compare.view.frames import Source

    Result: TypeAlias = Comparison | Check

__all__ = ["dataset", "plotter", "screenshot", "show", "write_vtu"]


def dataset(result: "Result", part: Literal["structure", "surface", "cut"] | None = None) -> "pyvista.PolyData":
    """A part with all its fields, in arrays such as `settlement_semi_analytic`, `_fem` and `_difference`.

    Args:
        part: the structure, the ground's surface around it, or a cut through the ground; by default the first of
            these that the case has. The third coordinate is height, which is minus the depth.
    """
    from compare.view.frames import parts_of
    from compare.view.panels import surface

    source = _source(result)
    parts = parts_of(source)
    if part not in (None, *parts):
        raise CaseError(f"this case has no fields on a part called {part}; choose from {', '.join(parts)}")
    sheet, arrays = source.arrays(part or parts[0])
    data: pyvista.PolyData = surface(sheet)
    data.point_data.update(dict(arrays))
    return data


def plotter(
    result: "Result",
    field: str | None = None,
    *,
    deformed: bool = False,
    mesh: bool = False,
    cut: float | None = None,
    time: float | None = None,
    **options: Any,
) -> "pyvista.Plotter":
    """Three panels with linked cameras, ready for `show()` on a desktop or in a notebook.

    Args:
        field: such as `pressure`, `stress_z` or `mode_2`; by default the case's first.
        deformed: draw the settlement, magnified.
        mesh: draw the finite-element mesh.
        cut: the y at which to cut through the ground.
        time: the instant of an impact; by default that of its peak.
        options: for `pyvista.Plotter`.
    """
    from compare.view.frames import State
    from compare.view.window import Viewer

    source = _source(result)
    state = State(field or next(iter(source.fields)), deformed, mesh, cut, time)
    shown: pyvista.Plotter = Viewer(source, state, **options).plotter
    return shown


def show(result: "Result", field: str | None = None, **options: Any) -> None:
    """Open `plotter` in a window or a notebook's cell, or raise `CaseError` where VTK would crash or show nothing."""
    from compare.view.rendering import require_window

    require_window(inline=options.get("notebook", "ipykernel" in sys.modules))
    plotter(result, field, **options).show()


def screenshot(
    result: "Result",
    path: str | os.PathLike[str],
    field: str | None = None,
    *,
    deformed: bool = False,
    mesh: bool = False,
    cut: float | None = None,
    time: float | None = None,
) -> bool:
    """Save the panels of `plotter` as a PNG. Returns False where VTK cannot render, and flat maps were saved."""
    from compare.output import files
    from compare.view.frames import State
    from compare.view.maps import three_maps
    from compare.view.rendering import rendered

    source = _source(result)
    frame = source.frame(State(field or next(iter(source.fields)), deformed, mesh, cut, time))
    pictures = rendered([frame])
    files.write_bytes(Path(path), pictures[0] if pictures else three_maps(frame))
    return bool(pictures)


def write_vtu(result: "Result", folder: str | os.PathLike[str], name: str = "case") -> list[Path]:
    """Write each part of `dataset` as a file for ParaView, and return their paths."""
    from compare.output import files
    from compare.view import export

    return export.write_vtu(_source(result), Path(folder), files.safe_name(name))


def _source(result: "Result") -> "Source":
    from compare.verdicts.comparison import Comparison
    from compare.view.outside import OutsideScene
    from compare.view.scene import Scene

    source = Scene(result) if isinstance(result, Comparison) else OutsideScene(result)
    if not source.fields:
        raise CaseError("there is no field to show; results need several points for that")
    return source

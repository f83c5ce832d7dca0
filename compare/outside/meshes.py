"""Meshes with fields, read through meshio."""

import contextlib
import io
import re
import tempfile
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from cases import CaseError
from cases.text import decode
from cases.values import Array
from compare.outside.results import Column, Results

FORMATS = {".vtu": "vtu", ".vtk": "vtk", ".xdmf": "xdmf", ".xmf": "xdmf", ".msh": "gmsh"}


def read(path: Path, data: bytes) -> Results:
    """Fields at the nodes, and those of the cells at their centres."""
    kind = FORMATS[path.suffix.lower()]
    mesh = _parsed(path, data, kind)
    try:
        points = _in_space(mesh.points)
        columns = {name: _column(points, values) for name, values in mesh.point_data.items() if ":" not in name[:5]}
        dimension = max((block.dim for block in mesh.cells), default=0)
        top = [i for i, block in enumerate(mesh.cells) if block.dim == dimension]
        for name, blocks in mesh.cell_data.items():
            if ":" not in name[:5] and name not in columns:
                centres = np.vstack([points[mesh.cells[i].data].mean(axis=1) for i in top])
                columns[name] = _column(centres, np.concatenate([blocks[i] for i in top]))
    except (ValueError, TypeError, IndexError):
        raise CaseError("has cells or fields that do not fit its nodes; write it again") from None
    cells = sum(len(mesh.cells[i].data) for i in top)
    described = f"{kind} mesh of {len(points):,} nodes and {cells:,} cells"
    return Results(described, points, columns, spacing(points, cells, dimension), is_mesh=True)


def spacing(points: Array, cells: int, dimension: int) -> float | None:
    """Celik et al. (2008), equations 1 and 2. A thin slice of solid cells stands for a section, and counts as one."""
    if not (cells and dimension and np.isfinite(points).all()):
        return None
    extent = np.ptp(points, axis=0)
    thin = dimension == 3 and extent.min() < 0.05 * np.median(extent)
    return float(cells ** (-1 / (dimension - thin)))


def _in_space(points: Any) -> Array:
    given = np.asarray(points, dtype=float)
    if given.ndim != 2 or not len(given):
        raise CaseError("has no nodes; write it again")
    return np.pad(given, ((0, 0), (0, 3 - given.shape[1])))


def _column(points: Array, values: Any) -> Column:
    return Column(points, np.asarray(values, dtype=float).reshape(len(points), -1))


def _parsed(path: Path, data: bytes, kind: str) -> Any:
    """Calls the format's own reader, since `meshio.read` exits on a bad file. The readers print, too."""
    import meshio

    if kind == "gmsh" and not re.search(rb"\$End\w+\s*$", (data := _plain(data))[-200:]):
        raise CaseError("is cut off, or is not a Gmsh file: it does not close with an $End line; write it again")
    printed = io.StringIO()
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        if kind in ("gmsh", "vtk"):
            (path := Path(folder, "results")).write_bytes(_plain(data))
        try:
            with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
                mesh = _last_step(path) if b"Temporal" in data and kind == "xdmf" else getattr(meshio, kind).read(path)
        except (Exception, SystemExit) as failure:  # The readers fail in every way that Python has.
            raise CaseError(_why(failure, kind)) from None
    if re.search("cannot handle|corrupt", said := " ".join(printed.getvalue().split())):
        fault = "has cells of an unknown element type" if "cannot handle" in said else "has a damaged field"
        raise CaseError(f"{fault} ({said[:160]}); write it again with the usual cells, or as a table")
    return mesh


def _why(failure: BaseException, kind: str) -> str:
    if isinstance(failure, FileNotFoundError):
        return "needs its .h5 file, which is missing; put it in the same folder"
    said = str(failure).strip()[:120]
    if re.search(r"(?i)cannot handle|(cell|element|topology) ?type", said) or (
        isinstance(failure, KeyError) and re.fullmatch(r"(np\.\w+\()?\d+\)?", said) and kind != "xdmf"
    ):
        return f"has cells of an unknown element type ({said}); write it again with the usual cells, or as a table"
    return f"is cut off, or is not in {kind} format; write it again"


def _plain(data: bytes) -> bytes:
    """A text file as meshio expects it, whatever an editor did to it."""
    binary = re.match(rb"(?i)\$MeshFormat\s+\S+ 1 |# vtk.*\n.*\nBINARY", data[:400])
    if binary:
        return data
    lines = (line.rstrip() for line in decode(data).strip().split("\n"))
    return ("\n".join(lines) + "\n").encode("ascii", errors="replace")


def _last_step(path: Path) -> Any:
    import meshio

    with meshio.xdmf.TimeSeriesReader(path) as series:
        points, cells = series.read_points_cells()
        _, point_data, cell_data = series.read_data(series.num_steps - 1)
    return meshio.Mesh(points, cells, point_data, cell_data)

"""VTK's own files, its collections of pieces and steps, and the other formats that its readers know."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

import numpy as np

from cases.formats import apart, inputs, simple
from cases.formats.content import Block, Content, at_cells, at_nodes, chosen_step, in_space, joined
from cases.formats.markup import parsed
from cases.values import CaseError

SINGLE = (".vtu", ".vtk", ".vtp", ".vts", ".vtr", ".vti")
COLLECTIONS = (".pvd", ".pvtu", ".pvtp", ".pvts", ".pvtr", ".pvti", ".vtm")
LARGEST_PIECE, MOST_FILES = 2_000_000_000, 10_000

_NUMBERS = re.compile(r"(?i)(global|original)?_?(node|point)_?(ids?|numbers?|labels?|tags?|num)|node")


def read(path: Path, data: bytes, step: int | None) -> Content:
    found = _any(path, data, step, (), [])
    for name, field in found.fields.items():
        ids = field.values[:, 0]
        whole = field.nodes is not None and field.values.shape == (len(found.points), 1) and (ids == ids.round()).all()
        if whole and _NUMBERS.fullmatch(name.replace(" ", "")):
            return replace(found, numbers=ids.astype(np.int64))
    return found


def _any(path: Path, data: bytes, step: int | None, chain: tuple[Path, ...], seen: list[Path]) -> Content:
    if path.suffix.lower() in SINGLE:
        return _single(path, data)
    if path.suffix.lower() not in COLLECTIONS:
        raise CaseError("is not a VTK file; write the collection again")
    entries = [each for each in parsed(data).iter("DataSet", "Piece") if each.get("file") or each.get("Source")]
    times = sorted({float(entry.get("timestep") or 0) for entry in entries})
    said, parts = "", []
    if path.suffix.lower() == ".pvd" and times:
        index, said = chosen_step(len(times), step)
        entries = [entry for entry in entries if float(entry.get("timestep") or 0) == times[index]]
    for name in (entry.get("file") or entry.get("Source") for entry in entries):
        if not (piece := inputs.beside(name, path.parent)):
            raise CaseError(f'needs the file "{name[:200]}", which is missing; put it beside this one')
        seen.append(piece)
        if any(piece.samefile(earlier) for earlier in (*chain, path)) or len(seen) > MOST_FILES:
            raise CaseError(f'names "{name[:200]}" in a circle, or has too many pieces; write it again')
        try:
            content = inputs.read_bytes(piece, LARGEST_PIECE, "write out the ground's surface alone")
            if not re.search(rb'<Piece[^>]*NumberOfPoints=" *0 *"', content[:2000]) or content.count(b"<Piece") > 1:
                parts.append(_any(piece, content, None, (*chain, path), seen))
        except CaseError as failure:
            raise CaseError(f"{name[:200]}: {failure}") from None
    return replace(joined(parts), step=said)


def _single(path: Path, data: bytes) -> Content:
    """meshio reads the plainest files at once. VTK takes a second to start, and reads all the rest."""
    suffix = path.suffix.lower()
    if not re.search(rb"(?i)^# vtk.*\n.*\n\s*BINARY|<AppendedData[^>]*raw", data):
        data = simple.plain(data)
    if not re.search(rb"(?i)# vtk DataFile" if suffix == ".vtk" else rb"<VTKFile", data[:2000]):
        raise CaseError(f"is not a VTK file: it does not open as a {suffix} file does; write it again")
    if suffix != ".vtk" and b"</VTKFile>" not in data[-2000:]:
        raise CaseError("is cut off: it does not close with </VTKFile>; write it again")
    pieces, complaint = data.count(b"<Piece "), None
    if suffix in (".vtu", ".vtk") and pieces < 2:
        with suppress(Exception, SystemExit):
            try:
                return simple.through_meshio(suffix[1:], data)
            except CaseError as failure:
                complaint = failure
    with tempfile.TemporaryDirectory() as folder:
        (copy := Path(folder, f"mesh{suffix}")).write_bytes(data)
        try:
            found = apart.run(through_pyvista, copy, b"", None)
        except ValueError as failure:
            raise complaint or failure from None
    return replace(found, pieces=np.arange(len(found.points))) if pieces > 1 else found


def through_pyvista(path: Path, data: bytes, step: int | None) -> Content:
    """Whatever VTK complains of is a refusal, since it goes on with half a mesh."""
    import pyvista
    from vtkmodules.vtkCommonCore import vtkOutputWindow, vtkStringOutputWindow

    vtkOutputWindow.SetInstance(log := vtkStringOutputWindow())
    suffix, said = path.suffix.lower(), ""
    exodus = suffix in (".e", ".exo", ".ex2", ".exii", ".g", ".gen")
    if exodus:
        _require_whole_netcdf(path, data)
    try:
        reader = cast(Any, pyvista).get_reader(path, force_ext=".exo" if exodus else suffix)
        if exodus:
            reader.reader.ApplyDisplacementsOff()
            reader.reader.SetGenerateGlobalNodeIdArray(True)
            reader.reader.SetGenerateObjectIdCellArray(False)
        if isinstance(reader, pyvista.TimeReader) and reader.number_time_points:
            index, said = chosen_step(reader.number_time_points, step)
            reader.set_active_time_point(index)
        if suffix == ".vtk":
            for kind in ("Scalars", "Vectors", "Tensors", "Fields"):
                getattr(reader.reader, f"ReadAll{kind}On")()
        whole = reader.read()
    finally:
        if complaints := re.findall(r"(?:ERROR|Warning): In .*\n(?:vtk\w+ \(\w+\): )?(.*)", log.GetOutput()):
            short = re.search("(?i)EOF|end of file|Error reading (ascii|binary)|prematurely", " ".join(complaints))
            first = complaints[0].replace(str(path), path.name)[:160].strip()
            raise CaseError(f"is {'cut off, or ' * bool(short)}damaged (VTK says: {first}); write it again")
    found = joined([_content(grid) for grid in _grids(whole["Element Blocks"] if exodus else whole)])
    if (ids := found.fields.get("GlobalNodeId")) and exodus:
        fields = {name: field for name, field in found.fields.items() if not name.endswith("NodeId")}
        found = replace(found, numbers=ids.values[:, 0].astype(np.int64), fields=fields)
    return replace(found, step=said)


def _require_whole_netcdf(path: Path, data: bytes) -> None:
    """The library reads zeros past the end of a classic file."""
    from scipy.io import netcdf_file

    if not data.startswith((b"CDF", b"\x89HDF")):
        raise CaseError("is not an Exodus file: it is not in netCDF; write it again")
    if data.startswith((b"CDF\x01", b"CDF\x02")):
        try:
            netcdf_file(path, mmap=False).close()
        except Exception:  # It fails in many ways.
            raise CaseError("is cut off, or damaged: it is shorter than its header says; write it again") from None


def _grids(whole: Any) -> Iterator[Any]:
    if hasattr(whole, "n_points"):
        yield from [whole] if whole.n_points else []
    elif whole is not None:
        for part in whole:
            yield from _grids(part)


def _content(grid: Any) -> Content:
    import pyvista

    if isinstance(grid, pyvista.PolyData) and grid.n_strips:
        grid = grid.triangulate(pass_verts=True, pass_lines=True)
    grid = grid.cast_to_unstructured_grid()
    points, types, nodes = in_space(grid.points), np.asarray(grid.celltypes), np.asarray(grid.cell_connectivity)
    starts = np.asarray(pyvista.convert_array(grid.GetCells().GetOffsetsArray()))
    cells: list[tuple[Block, Any]] = []
    for kind, size in dict.fromkeys(zip(types.tolist(), np.diff(starts).tolist())):
        rows = np.flatnonzero((types == kind) & (np.diff(starts) == size))
        name = next((each.name for each in pyvista.CellType if each == kind), f"number {kind}")
        if kind:
            cells.append((simple.block_of(name, nodes[starts[rows, None] + np.arange(size)]), rows))
    numeric = {
        where: {name: np.asarray(data[name]) for name in data if data[name].dtype.kind in "iuf"}
        for where, data in (("cells", grid.cell_data), ("nodes", grid.point_data))
    }
    fields = {
        name: at_cells(points, [(block, values[rows]) for block, rows in cells])
        for name, values in numeric["cells"].items()
        if cells
    }
    fields |= {name: at_nodes(points, values) for name, values in numeric["nodes"].items()}
    return Content(points, [block for block, _ in cells], fields)

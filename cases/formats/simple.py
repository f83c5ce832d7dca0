"""The formats that meshio reads whole."""

import contextlib
import io
import re
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from cases.formats.content import Block, Content, at_cells, at_nodes, in_space, shape_of
from cases.text import decode
from cases.values import CaseError

_MODULES = {".stl": "stl", ".obj": "obj", ".ply": "ply", ".off": "off", ".mesh": "medit", ".xml": "dolfin"}
_ENDS = {".stl": "endsolid", ".ply": "end_header", ".mesh": "End", ".xml": "</dolfin>"}


def read(path: Path, data: bytes, step: int | None) -> Content:
    """The facets of a surface need share no nodes."""
    suffix = path.suffix.lower()
    text = b"\0" not in data or data.startswith((b"\xff\xfe", b"\xfe\xff"))
    data = plain(data) if text and not re.match(rb"ply\s+format binary", data) else data
    if suffix == ".xml" and b"<dolfin" not in data[:1000]:
        raise CaseError("is not a DOLFIN mesh, the one kind of .xml that is read; export it in another format")
    if suffix == ".stl" and not text:
        if len(data) != 84 + 50 * int.from_bytes(data[80:84], "little"):
            raise CaseError("is cut off, or is not an STL file: its size is not that of its facets; save it again")
    elif (
        suffix in _ENDS and (end := _ENDS[suffix]).lower().encode() not in (data[-300:], data)[suffix == ".ply"].lower()
    ):
        raise CaseError(f"is cut off, or is in another format: it lacks its {end}; save it again")
    if suffix == ".off" and not re.search(rb"(?m)^\d", data):
        raise CaseError("has no nodes; save it again")
    found = through_meshio(_MODULES[suffix], data, suffix)
    return replace(found, pieces=np.arange(len(found.points))) if suffix in (".stl", ".obj", ".ply", ".off") else found


def plain(data: bytes) -> bytes:
    """A text file as a strict reader expects it, whatever an editor did to it."""
    return (re.sub(r"(?m)[ \t]+$", "", decode(data)).strip() + "\n").encode()


def through_meshio(module: str, data: bytes, suffix: str = "") -> Content:
    """Calls the format's own reader, since `meshio.read` exits on a bad file. The readers print what they skip."""
    import meshio

    printed = io.StringIO()
    with tempfile.TemporaryDirectory() as folder:
        (copy := Path(folder, f"mesh{suffix}")).write_bytes(data)
        with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
            mesh = getattr(meshio, module).read(str(copy))
    if re.search("cannot handle|corrupt", said := " ".join(printed.getvalue().split())):
        fault = "has cells of an unknown element type" if "cannot handle" in said else "has a damaged field"
        raise CaseError(f"{fault} ({said[:160]}); write it again with the usual cells, or as a table")
    points = in_space(mesh.points)
    cells = [block_of(block.type, block.data) for block in mesh.cells]
    fields = {name: at_cells(points, list(zip(cells, parts))) for name, parts in mesh.cell_data.items() if cells}
    fields |= {name: at_nodes(points, values) for name, values in mesh.point_data.items()}
    own = f"{module}:"
    return Content(points, cells, {name: field for name, field in fields.items() if not name.startswith(own)})


def block_of(name: str, nodes: object) -> Block:
    """From a library's name for the cells. A pixel lists its corners by rows."""
    rows = np.asarray(nodes, dtype=np.int64)
    return Block("quad", rows[:, [0, 1, 3, 2]]) if "pixel" in name.lower() else Block(shape_of(name), rows)

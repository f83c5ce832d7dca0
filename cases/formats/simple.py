"""The formats that meshio reads whole."""

import contextlib
import io
import re
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from cases.formats.content import Block, Content, at_cells, at_nodes, in_space, shape_of
from cases.formats.text import decode
from cases.values import CaseError

_MODULES = {".stl": "stl", ".obj": "obj", ".ply": "ply", ".off": "off", ".mesh": "medit", ".xml": "dolfin"}
_NEEDED = {".stl": rb"endsolid.*\s*\Z", ".ply": rb"end_header", ".mesh": rb"\sEnd\s*\Z", ".xml": rb"</dolfin>"}
_NEEDED |= {".off": rb"\n\d", ".obj": rb"\nv "}
"""What a whole file in text has. Without it some readers would wait for ever."""


def read(path: Path, data: bytes, step: int | None) -> Content:
    """The facets of a surface need share no nodes."""
    suffix = path.suffix.lower()
    if suffix == ".stl" and b"\0" in data and not data.startswith((b"\xff\xfe", b"\xfe\xff")):
        if len(data) != 84 + 50 * int.from_bytes(data[80:84], "little"):
            raise CaseError("is cut off, or is not an STL file: its size is not that of its facets; save it again")
    else:
        data = data if re.match(rb"ply\s+format binary", data) else re.sub(rb"\AOFF +", b"OFF\n", plain(data))
        if suffix == ".xml" and b"<dolfin" not in data[:1000]:
            raise CaseError("is not a DOLFIN mesh, the one kind of .xml that is read; export it in another format")
        if not re.search(_NEEDED[suffix], b"\n" + data, re.IGNORECASE):
            raise CaseError(f"is cut off, or is in another format: it does not end as {suffix} files do; save it again")
        if suffix == ".mesh" and re.search(rb"(Triangles|Quadrilaterals|Edges)[PQ]\d", data):
            raise CaseError("has cells of higher order, which are not read from a .mesh file; save it as .msh")
    found = through_meshio(_MODULES[suffix], data, suffix)
    return found if suffix in (".mesh", ".xml") else replace(found, pieces=np.arange(len(found.points)))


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

"""Reads a flat mesh of triangles and quadrilaterals into arrays, for any part of a case that names a mesh file."""

import contextlib
import hashlib
import io
import re
import tempfile
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from cases.values import LARGEST, Array, CaseError

FORMATS = {".msh": "gmsh", ".inp": "abaqus", ".bdf": "nastran", ".nas": "nastran", ".vtu": "vtu", ".vtk": "vtk"}
CORNERS = {"triangle": 3, "triangle6": 3, "quad": 4, "quad8": 4, "quad9": 4}
"""The cell types that are read. A cell lists its corners in turn, then the middles of its sides, then its centre."""
LARGEST_FILE = 200_000_000

_ABAQUS_TYPE = re.compile(r"(?im)^(\*element\b.*?\btype\s*=\s*)(?:CPE|CPS|CAX|M3D|S)([34689])\w*")
_KNOWN_TO_MESHIO = {"3": "S3", "4": "S4", "6": "STRI65", "8": "S8R", "9": "S9R5"}


@dataclass(frozen=True)
class Mesh:
    """Nodes in two coordinates, and cells by type. Meshes are equal when their files are.

    Attributes:
        points: one row for each node that a cell uses.
        cells: rows of node numbers, in either orientation.
        digest: of the file's content.
    """

    points: Array = field(compare=False, repr=False)
    cells: Mapping[str, Array] = field(compare=False, repr=False)
    path: Path = field(compare=False)
    digest: str

    @property
    def order(self) -> int:
        """1 for cells with corner nodes only, 2 for cells with nodes on their sides too."""
        return 1 + any(nodes.shape[1] > CORNERS[kind] for kind, nodes in self.cells.items())

    @property
    def boundary(self) -> Array:
        """The sides that belong to one cell only: rows of both ends, and then the middle node at second order."""
        sides = _sides(self.cells)
        _, first, count = np.unique(np.sort(sides, axis=1), axis=0, return_index=True, return_counts=True)
        return np.asarray(sides[first[count == 1]])


def read(path: Path) -> Mesh:
    """The mesh in a Gmsh, Abaqus, Nastran or VTK file. Its points and lines are ignored.

    Raises:
        CaseError: saying what is wrong with the file, but not naming it.
    """
    if path.suffix.lower() not in FORMATS:
        raise CaseError(f"is not a kind of mesh file that is read; give one of {', '.join(FORMATS)}")
    if not path.is_file():
        raise CaseError(f"there is no such file in {path.parent}; give its path from the case file's folder")
    data = read_bytes(path, LARGEST_FILE, f"is larger than {LARGEST_FILE / 1e6:g} MB; give a coarser mesh")
    found = _parsed(data, FORMATS[path.suffix.lower()])
    points, cells = _used_nodes(np.asarray(found.points, dtype=float), _flat_cells(found))
    mesh = Mesh(_in_plane(points), cells, path.resolve(), hashlib.sha256(data).hexdigest())
    _check_cells(mesh)
    return mesh


def read_bytes(path: Path, largest: int, too_large: str) -> bytes:
    """A file of no more than `largest` bytes. The `CaseError` does not name it."""
    try:
        if path.stat().st_size > largest:
            raise CaseError(too_large)
        return path.read_bytes()
    except OSError as failure:
        raise CaseError(f"cannot be read ({failure.strerror}); check its permissions") from None


def place(point: Array) -> str:
    """A point of a mesh, for messages."""
    return f"({point[0] + 0.0:.6g}, {point[1] + 0.0:.6g})"


def _parsed(data: bytes, kind: str) -> Any:
    """Calls the format's own reader, since `meshio.read` exits on a bad file. The readers print, too."""
    import meshio

    if (text := _as_text(data)) is not None:
        if not text.strip():
            raise CaseError("is empty; save it again")
        if kind == "nastran" and not re.search(r"(?m)^BEGIN BULK", text):
            text = f"BEGIN BULK\n{text}"
        if kind == "gmsh" and not re.search(r"\$End\w+\s*$", text[-200:]):
            raise CaseError("is cut off, or is not a Gmsh file: it does not close with an $End line; save it again")
        if kind == "abaqus":
            if re.search(r"(?im)^\*include\b", text):
                raise CaseError("takes in other files by *INCLUDE; give the file that holds the nodes and elements")
            text = _ABAQUS_TYPE.sub(lambda match: match[1] + _KNOWN_TO_MESHIO[match[2]], text)
        data = text.encode("ascii", errors="replace")
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        (copy := Path(folder, "mesh")).write_bytes(data)
        try:
            with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
                return getattr(meshio, kind).read(str(copy))
        except (Exception, SystemExit) as failure:  # The readers fail in every way that Python has.
            said = f" ({str(failure).strip()[:120]})" if isinstance(failure, meshio.ReadError) and str(failure) else ""
            raise CaseError(f"is cut off, or is not in {kind} format{said}; save it again") from None


def _as_text(data: bytes) -> str | None:
    """A text file in the plain form that meshio expects, whatever an editor did to it; None for a binary file."""
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):
        text = data.decode("utf-16", errors="replace")
    elif b"\0" in data:
        return None
    else:
        text = data.decode("utf-8-sig", errors="replace")
    lines = (line.rstrip() for line in re.split(r"\r\n?|\n", text.rstrip("\x1a")))
    return "\n".join(lines).strip("\n") + "\n"


def _flat_cells(found: Any) -> dict[str, Array]:
    blocks: dict[str, list[Array]] = {}
    for block in found.cells:
        if block.type in CORNERS:
            nodes = np.asarray(block.data)
            if nodes.ndim != 2 or nodes.shape[1] != int(re.sub(r"\D", "", block.type) or CORNERS[block.type]):
                raise CaseError(f"has a {block.type} cell with nodes missing; save it again")
            blocks.setdefault(block.type, []).append(nodes.astype(int))
        elif len(block.data) and block.dim == 3:
            raise CaseError(f"holds solids ({block.type} cells); give a flat mesh of triangles or quadrilaterals")
        elif len(block.data) and not block.type.startswith(("vertex", "line")):
            raise CaseError(f"has {block.type} cells; use triangles and quadrilaterals of first or second order")
    if not blocks:
        raise CaseError("has no triangles or quadrilaterals; mesh it in 2D (in Gmsh, add a Physical Surface)")
    cells = {kind: np.vstack(parts) for kind, parts in blocks.items()}
    if len({nodes.shape[1] > CORNERS[kind] for kind, nodes in cells.items()}) > 1:
        raise CaseError("mixes cells of first and second order; use one order")
    # Gmsh's older format lists a cell once for each physical group that it is in.
    once = {kind: np.unique(np.sort(nodes, axis=1), axis=0, return_index=True)[1] for kind, nodes in cells.items()}
    return {kind: nodes[np.sort(once[kind])] for kind, nodes in cells.items()}


def _used_nodes(points: Array, cells: dict[str, Array]) -> tuple[Array, dict[str, Array]]:
    used = np.unique(np.concatenate([nodes.ravel() for nodes in cells.values()]))
    if points.ndim != 2 or points.shape[1] < 2 or used[0] < 0 or used[-1] >= len(points):
        raise CaseError("has cells whose nodes it does not list; save it again")
    if not (np.abs(points[used]) <= LARGEST).all():
        raise CaseError("has coordinates that are not finite numbers; mend them")
    return points[used], {kind: np.searchsorted(used, nodes) for kind, nodes in cells.items()}


def _in_plane(points: Array) -> Array:
    """The two coordinates that vary, in their order."""
    extent = np.ptp(points, axis=0)
    varies = extent > 1e-7 * extent.max()
    if varies.sum() != 2:
        raise CaseError("is not flat, or does not lie in a coordinate plane; draw it in the x-y plane")
    return np.asarray(points[:, varies])


def _sides(cells: Mapping[str, Array]) -> Array:
    sides = []
    for kind, nodes in cells.items():
        n = CORNERS[kind]
        sides += [nodes[:, [i, (i + 1) % n, n + i][: 2 + (nodes.shape[1] > n)]] for i in range(n)]
    return np.vstack(sides)


def _check_cells(mesh: Mesh) -> None:
    """Each cell must turn one way at all its corners, and neighbours must lie on opposite sides of a shared side."""
    turned = []
    for kind, nodes in mesh.cells.items():
        corners = nodes[:, : CORNERS[kind]]
        z = mesh.points[corners] @ np.array([1, 1j])
        step = np.roll(z, -1, axis=1) - z
        corner = step.conj() * np.roll(step, -1, axis=1)
        turn = corner.imag * np.sign(corner.imag.sum(axis=1, keepdims=True))
        if (bad := (turn <= 1e-12 * np.abs(corner)).any(axis=1)).any():
            where = place(mesh.points[corners[bad][0]].mean(axis=0))
            raise CaseError(f"has a zero-area or folded cell at {where}; mesh it again")
        turned.append(_sides({kind: np.where(corner.imag[:, :1] > 0, corners, corners[:, ::-1])}))
    sides, count = np.unique(np.vstack(turned), axis=0, return_counts=True)
    if (count > 1).any():
        where = place(mesh.points[sides[count > 1][0]].mean(axis=0))
        raise CaseError(f"has cells that overlap at {where}; mesh it again")

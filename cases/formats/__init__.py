"""Reads other programs' meshes, with any fields on them. Each format is a module, and `FORMATS` lists them."""

import os
import re
import warnings
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path

import numpy as np

from cases.formats.content import Content
from cases.formats.inputs import no_room, read_bytes
from cases.values import CaseError


@dataclass(frozen=True)
class Format:
    """`reader` is a module and its function. One that leans on a library which may crash runs `apart`.

    A file with an ambiguous suffix is of this format if it shows the `sign`.
    """

    name: str
    suffixes: str
    reader: str
    apart: bool = False
    sign: bytes = b""


FORMATS = (
    Format("Gmsh", ".msh", "gmsh.read"),
    Format("ANSYS", ".cdb", "ansys.read", sign=rb"NBLOCK\s*,"),
    Format("Abaqus", ".inp", "abaqus.read", sign=rb"\*(NODE|PART)\s*(,|$)"),
    Format(
        "Nastran", ".bdf .nas .blk .bulk .fem", "nastran.read", sign=rb"BEGIN\s+BULK|GRID\*?[ \t]*[ \t,][ \t]*\d+[ \t,]"
    ),
    Format("VTK", ".vtu .vtk .vtp .vts .vtr .vti .pvd .pvtu .pvtp .pvts .pvtr .pvti .vtm", "vtk.read"),
    Format("VTK", ".vtkhdf", "vtk.through_pyvista", apart=True),
    Format("Exodus", ".e .exo .ex2 .exii .g .gen", "vtk.through_pyvista", apart=True),
    Format("XDMF", ".xdmf .xmf", "xdmf.read", apart=True),
    Format("MED", ".med .rmed .mmed", "med.read", apart=True),
    Format("CalculiX", ".frd", "frd.read"),
    Format("I-deas", ".unv", "universal.read"),
    Format("STL", ".stl", "simple.read"),
    Format("Wavefront", ".obj", "simple.read", apart=True),
    Format("PLY", ".ply", "simple.read", apart=True),
    Format("OFF", ".off", "simple.read", apart=True),
    Format("Medit", ".mesh", "simple.read", apart=True),
    Format("DOLFIN", ".xml", "simple.read", apart=True),
)
SUFFIXES = tuple(suffix for each in FORMATS for suffix in each.suffixes.split())

_AMBIGUOUS = (".dat", ".txt", ".inp", ".inc")
_CLOSED = {
    ".odb .cae .fil": "Abaqus's own file; write a field report or the job's .inp",
    ".rst .rth .db .wbpj .mechdb": "ANSYS's own file; list the results with PRNSOL, or the mesh with CDWRITE",
    ".op2 .xdb": "Nastran's binary output; give the .f06 or .pch file, and the deck with --coordinates",
    ".mph .mphbin .mphtxt": "COMSOL's own file; export the data as a spreadsheet or VTU, or the mesh as Nastran",
    ".sdb .edb .fdb .rf5 .rf6": "a program's own model; export its tables to Excel",
    ".h5 .hdf5": "bare HDF5; give the .xdmf file that describes it",
    ".geo .step .stp .iges .igs .brep .dxf .dwg": "a drawing, not a mesh; mesh it first",
}


def contents(path: Path, largest: int, mend: str) -> bytes:
    """The bytes of a file that has some. `mend` is for one that is too large."""
    if not os.path.isfile(path):
        raise CaseError("is a folder; give a file" if os.path.isdir(path) else "no such file; check the path")
    if not (data := read_bytes(path, largest, mend)).strip():
        raise CaseError("is empty; check that the program which wrote it ran to its end")
    return data


def format_of(path: Path, data: bytes) -> Format | None:
    suffix = path.suffix.lower()
    for each in FORMATS if suffix in _AMBIGUOUS else ():
        if each.sign and re.search(rb"(?im)^[ \t]*(?:" + each.sign + rb")", data[:1_000_000].replace(b"\0", b"")):
            return each
    return next((each for each in FORMATS if suffix in each.suffixes.split()), None)


def unknown(path: Path, *more: str) -> CaseError:
    """The refusal of a kind of file that is not read, where those with `more` suffixes are."""
    what = next((what for suffixes, what in _CLOSED.items() if path.suffix.lower() in suffixes.split()), None)
    usual = ", ".join([*(each.suffixes.split()[0] for each in FORMATS), *more])
    return CaseError(
        f"is {what}. These are read: {usual}" if what else f"is not a kind of file that is read; give {usual}"
    )


def read(kind: Format, path: Path, data: bytes, step: int | None = None) -> Content:
    """What a file holds; of its fields, those of a step that is counted from 1, or else of the last.

    Raises:
        CaseError: saying what is wrong with the file, but not naming it.
    """
    from cases.formats import apart

    module, function = kind.reader.split(".")
    reader = getattr(import_module(f".{module}", __package__), function)
    try:
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            found: Content = apart.run(reader, path, data, step) if kind.apart else reader(path, data, step)
        if any(b.nodes.size and not 0 <= b.nodes.min() <= b.nodes.max() < len(found.points) for b in found.cells):
            raise CaseError("has cells whose nodes it does not list; write it again")
    except CaseError:
        raise
    except (Exception, SystemExit) as failure:  # Damage shows in every way that Python has.
        if full := no_room(failure):
            raise CaseError(f"cannot be read, since {full}") from None
        said = f" ({text[:100]})" if (text := " ".join(str(failure).split())) else ""
        raise CaseError(f"is damaged, or is not laid out as {kind.name} files are{said}; write it again") from None
    if step not in (None, 1) and not found.step:
        raise CaseError(f"--step {step}: it has no steps to choose from; leave that out")
    return replace(found, program=kind.name)

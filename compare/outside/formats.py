"""Chooses the reader for a file of results."""

import os
from pathlib import Path

from cases import CaseError
from cases.meshes import read_bytes
from compare.outside import frd, meshes, tables
from compare.outside.results import Reading, Results

LARGEST_FILE = 2_000_000_000


def read(path: Path, reading: Reading) -> Results:
    """The results in a file, by its suffix.

    Raises:
        CaseError: saying what is wrong with the file, but not naming it.
    """
    suffix, known = path.suffix.lower(), (*meshes.FORMATS, ".frd", *tables.SUFFIXES)
    if not os.path.isfile(path):
        raise CaseError(
            "is a folder; give a file of results" if os.path.isdir(path) else "no such file; check the path"
        )
    if suffix not in known:
        raise CaseError(f"is not a kind of file that is read; save it as one of {', '.join(known)}")
    too_large = f"is larger than {LARGEST_FILE / 1e9:g} GB; write out the ground's surface alone"
    data = read_bytes(path, LARGEST_FILE, too_large)
    if not data.strip():
        raise CaseError("is empty; check that the program which wrote it ran to its end")
    if suffix in meshes.FORMATS:
        return meshes.read(path, data)
    return frd.read(data) if suffix == ".frd" else tables.read(data, reading)

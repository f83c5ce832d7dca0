"""Fields as named arrays, and as VTU files for ParaView. The third coordinate is height, which is minus the depth."""

from collections.abc import Mapping
from pathlib import Path

import meshio
import numpy as np

from cases.values import Array
from compare.output import files
from compare.view.frames import Source, parts_of
from compare.view.sheets import Sheet


def write_vtu(source: Source, folder: Path, name: str) -> list[Path]:
    """One file for each part: `NAME-structure.vtu`, `NAME-surface.vtu` and `NAME-cut.vtu`."""
    return [_write(folder / f"{name}-{part}.vtu", *source.arrays(part)) for part in parts_of(source)]


def _write(path: Path, sheet: Sheet, arrays: Mapping[str, Array]) -> Path:
    """Values keep seven digits, and coordinates all of theirs, since they may be those of a site."""
    arrays = {name: values.astype(np.float32) for name, values in arrays.items()}
    mesh = meshio.Mesh(sheet.points * [1, 1, -1] + 0.0, [("triangle", sheet.cells.astype(np.int32))], dict(arrays))
    with files.replacing(path) as scratch:
        meshio.vtu.write(scratch, mesh)
    return path

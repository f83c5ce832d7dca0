"""What input decks have in common: numbered lines, included files, and axes of their own."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cases.formats.inputs import beside, read_bytes
from cases.formats.text import decode
from cases.values import Array, CaseError

MOST_INCLUDES, DEEPEST, MOST_INCLUDED = 1000, 50, 200_000_000

_REAL = re.compile(r"(?i)([-+]?(?:\d+\.?\d*|\.\d+))(?:[ED]([-+]?\d+)|([-+]\d+))?")


class Line(NamedTuple):
    """`file` is the name of the included file that holds it, if any."""

    text: str
    number: int
    file: str

    @property
    def where(self) -> str:
        return f"line {self.number}" + (f" of {self.file}" if self.file else "")

    def fault(self, message: str) -> CaseError:
        return CaseError(f"{self.where}: {message}")

    def real(self, cell: str) -> float:
        """A blank is zero, and an exponent may have a D or no letter at all."""
        if not (cell := cell.strip()):
            return 0.0
        if not (match := _REAL.fullmatch(cell)):
            raise self.fault(f'"{cell[:30]}" is not a number; mend it')
        return float(f"{match[1]}e{match[2] or match[3] or 0}")

    def whole(self, cell: str) -> int:
        if not re.fullmatch(r"\s*\+?[0-9]{1,18}\s*", cell):
            raise self.fault(f'"{cell.strip()[:30]}" is not the number of a node or an element; mend it')
        return int(cell)


Including = Callable[[Line, Iterator[Line]], tuple[str, str, list[Line]] | None]
"""If a line takes in a file: its keyword, the file's name, and the lines that stay. It may read further lines."""


def lines_of(data: bytes, file: str = "") -> Iterator[Line]:
    return (Line(text.rstrip(), n, file) for n, text in enumerate(decode(data).split("\n"), 1) if text.strip())


def expanded(path: Path, data: bytes, including: Including) -> Iterator[Line]:
    """The lines that are not blank, with each included file in its place."""
    sizes: list[int] = []

    def walk(chain: tuple[Path, ...], lines: Iterator[Line]) -> Iterator[Line]:
        for line in lines:
            if not (found := including(line, lines)):
                yield line
                continue
            keyword, name, kept = found
            yield from kept
            named = f'{keyword} names "{name[:200]}"'
            if not (target := beside(name, path.parent, chain[-1].parent)):
                raise line.fault(f"{named}, which is missing; put it beside the deck, or mend the path")
            if any(target.samefile(earlier) for earlier in chain):
                raise line.fault(f"{named}, which is being read already; break the circular include")
            if len(chain) > DEEPEST or len(sizes) >= MOST_INCLUDES or sum(sizes) > MOST_INCLUDED:
                raise line.fault(f"{named}, which is one included file too many; write the mesh as one file")
            try:
                sizes.append(len(included := read_bytes(target, MOST_INCLUDED, "give a coarser mesh")))
                inner = lines_of(included, name)
            except CaseError as failure:
                raise line.fault(f"{named}, which {failure}") from None
            yield from walk((*chain, target), inner)

    return walk((path,), lines_of(data))


def axes_through(first: Array, second: Array, line: Line) -> Array:
    """Rows of three unit vectors: along `first`, toward `second` in the plane of both, and across that plane."""
    across = np.cross(first, second)
    if not np.linalg.norm(across) > 1e-9 * np.linalg.norm(first) * np.linalg.norm(second):
        raise line.fault("the points of this coordinate system lie on one line; mend them")
    axes = np.array([first, np.cross(across, first), across])
    return np.asarray(axes / np.linalg.norm(axes, axis=1, keepdims=True))


def from_cylindrical(points: Array) -> Array:
    """From radius, degrees and height."""
    r, angle, z = points.T
    return np.array([r * np.cos(np.radians(angle)), r * np.sin(np.radians(angle)), z]).T


def from_spherical(r: Array, longitude: Array, latitude: Array) -> Array:
    up = np.radians(latitude)
    return from_cylindrical(np.array([r * np.cos(up), longitude, r * np.sin(up)]).T)

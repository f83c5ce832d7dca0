"""Numbers as people type them, with either decimal mark. One that could be read in two ways is not guessed at."""

import math
import re
import unicodedata
from collections.abc import Iterable

from cases import CaseError

Cell = str | float

_TIDY = str.maketrans({"\u2212": "-", "\u2013": "-", "D": "e", "d": "e", "'": None, "\u2019": None, "\u200b": None})
_GROUPED = r"[1-9]\d{0,2}(_\d{3})+|[1-9]\d?(_\d\d)+_\d{3}"
"""Thousands in threes, or in the Indian way. The underscore stands for their separator."""
_BY_MARK = {
    mark: re.compile(rf"[-+]?(\d*|{_GROUPED.replace('_', f'[ {other}]')})([{mark}]\d*)?([eE][-+]?\d+)?")
    for mark, other in (".,", ",.")
}
_NO_VALUE = re.compile(r"(?i)|-+|[-+]?(nan|inf|infinity)|n/?a|null|none|#[a-z/0!?]+")


def value(cell: Cell, mark: str) -> float | None:
    """The number in a cell; nan for a blank or the like; None for any other text."""
    if not isinstance(cell, str):
        return cell
    if "_" not in cell and (mark == "." or "." not in cell):
        try:
            return float(cell.replace(mark, "."))
        except ValueError:
            pass
    if _NO_VALUE.fullmatch(cell):
        return math.nan
    text = " ".join(unicodedata.normalize("NFKC", cell).translate(_TIDY).split())
    if not _BY_MARK[mark].fullmatch(text):
        return None
    try:
        return float(re.sub("[ ,]" if mark == "." else "[ .]", "", text).replace(",", "."))
    except ValueError:
        return None


def is_number(cell: Cell) -> bool:
    return any((found := value(cell, mark)) is not None and not math.isnan(found) for mark in ".,")


def decimal_mark(cells: Iterable[tuple[int, Cell]], usual: str | None) -> str:
    """The mark that the first telling cell has. Where none tells, a point is the usual one, but a comma is in doubt."""
    doubt = None
    for line, cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            fits = [mark for mark in ".," if value(cell, mark) is not None]
            if len(fits) == 1:
                return fits[0]
            if fits and (usual is None or usual not in cell):
                doubt = doubt or (line, cell)
    if doubt:
        raise CaseError(
            f'line {doubt[0]}: "{doubt[1]}" could have a decimal mark or a separator of thousands;'
            " give --decimal point or --decimal comma"
        )
    return "."

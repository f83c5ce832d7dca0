"""Numbers as people type them, with either decimal mark. One that could be read in two ways is not guessed at."""

import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from cases import CaseError
from cases.values import Array

Cell = str | float
TEXT = np.dtypes.StringDType()
UNSTORED = "=(no stored value)"
"""Stands for a workbook's formula that was never calculated."""

_TIDY = str.maketrans({"\u2212": "-", "\u2013": "-", "D": "e", "d": "e", "'": None, "\u2019": None, "\u200b": None})
_GROUPED = r"[1-9]\d{0,2}(_\d{3})+|[1-9]\d?(_\d\d)+_\d{3}"
"""Thousands in threes, or in the Indian way. The underscore stands for their separator."""
_BY_MARK = {
    mark: re.compile(rf"[-+]?(\d*|{_GROUPED.replace('_', f'[ {other}]')})([{mark}]\d*)?([eE][-+]?\d+)?")
    for mark, other in (".,", ",.")
}
_NO_VALUE = re.compile(r"(?i)|-+|[-+]?(nan|inf|infinity)|n/?a|null|none|novalue|#[a-z/0!?]+")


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


def numbers(cells: Array, lines: Array, name: str, mark: str) -> tuple[Array, str | None]:
    """A column's numbers, or else why it has none."""
    if cells.dtype == TEXT and not any(_has(cells, other).any() for other in ("_", *"." * (mark == ","))):
        with suppress(ValueError):
            return (np.strings.replace(cells, ",", ".") if mark == "," else cells).astype(float), None
    found = np.full(len(cells), math.nan)
    for row, cell in enumerate(cells):
        if (number := value(cell, mark)) is None:
            cause = "mixes its decimal mark with the other one" if is_number(cell) else "is not a number"
            fault = f'{name} = "{str(cell)[:40]}" {cause}; mend it'
            if cell == UNSTORED:
                fault = f"{name} is a formula with no stored value; open the workbook in a spreadsheet, and save it"
            return found, f"line {lines[row]}: {fault}"
        found[row] = number
    return found, None


def _has(cells: Array, character: str) -> Array:
    if cells.dtype == TEXT:
        return np.asarray(np.strings.find(cells, character) >= 0)
    return np.array([isinstance(cell, str) and character in cell for cell in cells], dtype=bool)


def _marked(columns: Sequence[Array], lines: Array, marks: Sequence[Array]) -> Iterator[tuple[int, str]]:
    for row in np.flatnonzero(np.any(marks, axis=0)):
        yield from ((lines[row], cells[row]) for cells, marked in zip(columns, marks) if marked[row])


def decimal_mark(columns: Sequence[Array], lines: Array, usual: str | None) -> str:
    """The mark that the first telling cell has. Where none tells, a point is the usual one, but a comma is in doubt."""
    commas, doubt = [_has(cells, ",") for cells in columns], None
    if usual and not np.any(commas):
        return usual
    for line, cell in _marked(columns, lines, [comma | _has(cells, ".") for cells, comma in zip(columns, commas)]):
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

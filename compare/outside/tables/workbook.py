"""Tables in an Excel workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import repeat
from typing import Any

from cases import CaseError
from compare.outside.names import folded
from compare.outside.tables import blocks
from compare.outside.tables.numbers import UNSTORED, Cell
from compare.outside.tables.table import Row, Table

LARGEST_UNPACKED = 2_000_000_000


def tables(data: bytes) -> tuple[list[str], list[Table]]:
    """The names of the sheets, and the tables of them all."""
    import openpyxl

    found, empty = list[Table](), None
    try:
        with warnings.catch_warnings(action="ignore"):
            calculated = _has_formulas(zipfile.ZipFile(io.BytesIO(data)))
            values = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets
            formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True).worksheets if calculated else []
            for sheet, typed in zip(values, formulas or repeat(None)):
                try:
                    found += blocks.tables(_rows(sheet, typed), blocks.Layout("", sheet.title))
                except blocks.NoRowsError as failure:
                    empty = CaseError(f'sheet "{sheet.title}" {failure}')
    except CaseError:
        raise
    except Exception:  # A damaged archive fails in many ways.
        fault = "is damaged, or is not an Excel workbook" if b"PK\x05\x06" in data[-70_000:] else "is cut off"
        raise CaseError(f"{fault}; save it again as .xlsx or .csv") from None
    if empty and not any(table.placed for table in found):
        raise empty
    return [sheet.title for sheet in values], found


def on_sheet(wanted: str, sheets: list[str], found: list[Table]) -> list[Table]:
    if folded(wanted) not in map(folded, sheets):
        raise CaseError(f'has no sheet "{wanted}"; it has {", ".join(sheets)}')
    return [table for table in found if folded(table.sheet) == folded(wanted)]


def _has_formulas(archive: zipfile.ZipFile) -> bool:
    parts = archive.infolist()
    if {"content.xml", "xl/workbook.bin"} & {part.filename for part in parts}:
        raise CaseError("is an OpenDocument or binary workbook, which is not read; save it as .xlsx or .csv")
    if sum(part.file_size for part in parts) > LARGEST_UNPACKED:
        raise CaseError(f"unpacks to more than {LARGEST_UNPACKED / 1e9:g} GB; save its table as .csv")
    return any(re.search(rb"<(\w+:)?f[ >/]", archive.read(part)) for part in parts if "sheet" in part.filename)


def _rows(sheet: Any, typed: Any) -> Iterator[Row]:
    """A formula that was never calculated reads as an empty cell, unless the sheet is read as typed too."""
    for each in filter(None, (sheet, typed)):
        each.reset_dimensions()
    for number, (row, formulas) in enumerate(zip(sheet.iter_rows(), typed.iter_rows() if typed else repeat(())), 1):
        cells = [_cell(cell.value) for cell in row]
        for place, formula in enumerate(formulas):
            if formula.data_type == "f" and row[place].value is None and row[place].data_type != "str":
                cells[place] = UNSTORED
        yield number, cells


def _cell(content: object) -> Cell:
    if isinstance(content, int | float) and not isinstance(content, bool):
        return float(content)
    return "" if content is None else str(content).strip()

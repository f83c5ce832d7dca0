"""Tables of results, in text or in a workbook, as people save them."""

import csv
import io
import math
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from cases import CaseError
from cases.text import decode
from cases.values import Array
from compare.outside.numbers import Cell, decimal_mark, is_number, value
from compare.outside.results import Column, Reading, Results, folded

SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm")

Row = tuple[int, list[Cell]]
"""A line's number and its cells."""

_DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
_PREAMBLE = 200
_AXES = [
    re.compile(rf"(coord(inate)?|pos(ition)?)?{axis}(coord(inate)?|location|pos(ition)?)?|points{i}|coor{i + 1}")
    for i, axis in enumerate("xyz")
]
_WITH_UNIT = re.compile(r"(.+?)\s*(?:[\[(](.*)[\])]|(?:[,/]\s*| in |[_ ])([cm]?m|ft|in|[kMG]?Pa))", re.DOTALL)
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]?$)")
"""A spreadsheet's error, such as #N/A, is no comment."""
_NO_HEADER = 'has no header row; head its columns as in "x, y, settlement", or as "probe, value"'


@dataclass(frozen=True)
class _Heading:
    name: str
    unit: str

    @classmethod
    def of(cls, cell: Cell) -> "_Heading":
        text = " ".join(str(cell)[:200].lstrip("#% ").split())
        match = _WITH_UNIT.fullmatch(text)
        return cls(match[1], (match[2] or match[3] or "").strip()) if match else cls(text, "")


def read(data: bytes, reading: Reading) -> Results:
    """Title rows, a row of units, empty rows and closing notes are passed over."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise CaseError("is an old or locked Excel file; save it as .xlsx without a password, or as .csv")
    delimiter, rows, described = _workbook(data, reading.sheet) if data.startswith(b"PK") else _text(decode(data))
    start = _header(rows)
    assert start is not None
    headings, body = _body(rows[start:], delimiter)
    marks = {"point": ".", "comma": ",", None: None}
    cells = ((line, cell) for line, row in body for cell in row)
    mark = marks[reading.decimal] or decimal_mark(cells, None if delimiter == ";" else ".")
    described += f", {len(body):,} rows under line {rows[start][0]}, down to line {body[-1][0]}" + (
        ", decimal commas" if mark == "," else ""
    )
    names = [folded(heading.name) for heading in headings]
    places = _coordinates(names)
    if places[0] is None:
        return _by_probe(described, names, body, mark)
    lines, points = np.array([line for line, _ in body]), np.zeros((len(body), 3))
    for axis, place in enumerate(places):
        if place is not None:
            points[:, axis], fault = _numbers(body, place, headings[place].name, mark)
            if fault or not (finite := np.isfinite(points[:, axis])).all():
                raise CaseError(fault or f"line {lines[~finite][0]}: {headings[place].name} is nan or blank; mend it")
            if names.count(names[place]) > 1:
                raise CaseError(f'has two columns named "{headings[place].name}"; keep one')
    columns = {}
    for place, heading in enumerate(headings):
        if heading.name and place not in places:
            values, fault = _numbers(body, place, heading.name, mark)
            twice = f'has two columns named "{heading.name}"; keep one' if names.count(names[place]) > 1 else None
            columns[heading.name] = Column(points, values[:, None], heading.unit, lines, twice or fault)
    units = tuple("" if place is None else headings[place].unit for place in places)
    return Results(described, points, columns, _spacing(points), units=units)


def _text(text: str) -> tuple[str, list[Row], str]:
    try:
        for delimiter, name in _DELIMITERS.items():
            if _header(list(islice(_split(text, delimiter), _PREAMBLE))) is not None:
                return delimiter, list(_split(text, delimiter)), f"table separated by {name}"
    except csv.Error as failure:
        raise CaseError(f"is not a table ({failure}); look for a quotation mark that is not closed") from None
    raise CaseError(_NO_HEADER)


def _split(text: str, delimiter: str) -> Iterator[Row]:
    if delimiter == " ":
        for number, line in enumerate(text.split("\n"), 1):
            if cells := re.findall(r"[^\s\[(]+(?:\s*[\[(][^\])]*[\])](?!\s*[\[(]))?|\S+", line.lstrip("#% ")):
                yield number, cells
        return
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    for row in reader:
        if any(cells := [cell.strip() for cell in row]):
            yield reader.line_num, cells


def _workbook(data: bytes, wanted: str | None) -> tuple[str, list[Row], str]:
    import openpyxl

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = {sheet.title: list(_cells(sheet)) for sheet in book.worksheets}
    except Exception:  # A damaged archive fails in many ways.
        raise CaseError("is cut off, or is not an Excel workbook; save it again as .xlsx or .csv") from None
    if wanted is not None:
        if not (chosen := {name: rows for name, rows in sheets.items() if folded(name) == folded(wanted)}):
            raise CaseError(f'has no sheet "{wanted}"; it has {", ".join(sheets)}')
        sheets = chosen
    tables = [name for name, rows in sheets.items() if _header(rows) is not None]
    if len(tables) != 1:
        raise CaseError(f"has tables on the sheets {', '.join(tables)}; choose with --sheet" if tables else _NO_HEADER)
    return "", sheets[tables[0]], f'sheet "{tables[0]}"'


def _cells(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        cells: list[Cell] = [
            float(cell) if type(cell) in (int, float) else "" if cell is None else str(cell).strip() for cell in row
        ]
        if any(cell != "" for cell in cells):
            yield number, cells


def _coordinates(names: list[str]) -> list[int | None]:
    """The columns of x, y and z. A radius stands for x, and a depth for z."""
    found = [next((i for i, name in enumerate(names) if axis.fullmatch(name)), None) for axis in _AXES]
    for axis, others in ((0, ("r", "radius")), (2, ("depth",))):
        if found[axis] is None:
            found[axis] = next((i for i, name in enumerate(names) if name in others), None)
    return found


def _header(rows: list[Row]) -> int | None:
    """The last row that could be a header before the numbers begin, since a title may hold such words too."""
    found = None
    for index, (_, cells) in enumerate(rows[:_PREAMBLE]):
        names = [folded(_Heading.of(cell).name) for cell in cells if cell != ""]
        numeric = any(map(is_number, cells))
        if found is not None and numeric:
            break
        keyed = _coordinates(names)[0] is not None or ("value" in names and {"probe", "name"} & set(names))
        if keyed and len(names) > 1 and not numeric:
            found = index
    return found


def _body(rows: list[Row], delimiter: str) -> tuple[list[_Heading], list[Row]]:
    (_, header), *rest = rows
    headings = [_Heading.of(cell) for cell in header]
    width = max(i for i, heading in enumerate(headings) if heading.name) + 1
    names = [folded(heading.name) for heading in headings]
    key = names.index("value") if (x := _coordinates(names)[0]) is None else x
    body = [(line, cells) for line, cells in rest if cells != header and not _COMMENT.match(str(cells[0]))]
    while body and not any(map(is_number, body[0][1])) and x is not None:
        units = [str(cell).strip("[]()- ") for cell in body.pop(0)[1]] + [""] * width
        headings = [_Heading(heading.name, heading.unit or unit) for heading, unit in zip(headings, units)]
    while body and x is not None and _is_closing(body[-1][1], key):
        body.pop()
    if not body:
        raise CaseError("has no rows of numbers under its header; check that it was written in full")
    for line, cells in body:
        if len(cells) < width and delimiter:
            raise CaseError(
                f"line {line}: has {len(cells)} of the {width} cells; if the file is cut off, write it again"
            )
        if len(cells) > len(header) and delimiter and any(cells[len(header) :]):
            cause = "if those are decimal commas, separate the cells by semicolons" if delimiter == "," else "mend it"
            raise CaseError(f"line {line}: has {len(cells)} cells under {len(header)} headings; {cause}")
        cells += [""] * (width - len(cells))
    return headings[:width], body


def _is_closing(cells: list[Cell], key: int) -> bool:
    """A note or a total: it begins with words, and has no coordinate."""
    first = next(cell for cell in cells if cell != "")
    worded = value(first, ".") is None and bool(re.search(r"[^\W\d]{2}", str(first)))
    return worded and not (key < len(cells) and is_number(cells[key]))


def _numbers(body: list[Row], place: int, name: str, mark: str) -> tuple[Array, str | None]:
    found = [value(cells[place], mark) for _, cells in body]
    if None not in found:
        return np.array(found, dtype=float), None
    line, cells = body[found.index(None)]
    cause = "mixes its decimal mark with the other one" if is_number(cells[place]) else "is not a number"
    return np.full(len(body), math.nan), f'line {line}: {name} = "{str(cells[place])[:40]}" {cause}; mend it'


def _by_probe(described: str, names: list[str], body: list[Row], mark: str) -> Results:
    values, fault = _numbers(body, names.index("value"), "value", mark)
    probes = [str(cells[names.index("probe" if "probe" in names else "name")]) for _, cells in body]
    if fault or len(set(probes)) < len(probes):
        raise CaseError(fault or "gives a probe twice; keep one row for each")
    return Results(described, np.zeros((0, 3)), {}, named=dict(zip(probes, values.tolist())))


def _spacing(points: Array) -> float | None:
    """That of a regular grid with as many points."""
    dimension, count = int((points.min(axis=0) < points.max(axis=0)).sum()), len(np.unique(points, axis=0))
    return float(1 / (count ** (1 / dimension) - 1)) if dimension else None

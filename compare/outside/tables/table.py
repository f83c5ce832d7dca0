"""A table as it stands in a file: headings, columns of cells, and the words around it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cases.values import Array
from compare.outside import names
from compare.outside.tables.numbers import TEXT, Cell

Row = tuple[int, list[Cell]]
"""A line's number and its cells."""

_WITH_UNIT = re.compile(r"(.+?)\s*(?:[\[(](.*)[\])]|(?:[,/]\s*| in |[_ ])([cm]?m|ft|in|[kMG]?Pa))", re.DOTALL)
_BRACKETS = str.maketrans("\uff08\uff09\uff3b\uff3d", "()[]")
_SIGN = re.compile(r"(?i)[,;]?\s*(?:positive |\+ ?(?:ve )?)?\b(up|down)(?:wards?)?\b(?: positive| ?\+)?[,;]?")


@dataclass(frozen=True)
class Heading:
    """`at` is the time or parameter of a column that has siblings; `points` is `up` or `down` where it says so.

    A unit is `remote` if it does not stand in the heading or under it.
    """

    name: str
    unit: str = ""
    at: str = ""
    points: str = ""
    whole: str = ""
    remote: bool = False

    @classmethod
    def of(cls, cell: Cell) -> "Heading":
        whole = " ".join(str(cell)[:200].translate(_BRACKETS).lstrip("#% ").split())
        text, _, at = whole.partition(" @ ")
        sign = _SIGN.search(text, 1) if re.search(r"[\[(,]", text) else None
        text = re.sub(r"\s*[\[(]\s*[\])]", "", text.replace(sign[0], "")) if sign else text
        match = _WITH_UNIT.fullmatch(text)
        name, unit = (match[1], (match[2] or match[3] or "").strip()) if match else (text, "")
        if unit in ("0", "1", "2") and names.is_displacement(name):
            name, unit = f"{name}:{unit}", ""
        return cls(name, unit, at, sign[1].lower() if sign else "", whole)


@dataclass(frozen=True, eq=False)
class Table:
    """Columns hold text, or from a workbook text and numbers.

    Attributes:
        line: that of its header.
        notes: the titles and comments that go with it.
        passed_over: the lines of words or totals among its rows.
        fault: why it cannot be used, which matters only if it is wanted.
    """

    headings: Sequence[Heading]
    columns: Sequence[Array]
    lines: Array
    line: int
    sheet: str = ""
    notes: Sequence[Row] = ()
    passed_over: Sequence[int] = ()
    fault: str = ""

    @cached_property
    def names(self) -> list[str]:
        return [names.folded(heading.name) for heading in self.headings]

    @cached_property
    def coordinates(self) -> list[int | None]:
        return names.coordinates(self.names)

    @property
    def placed(self) -> bool:
        return self.coordinates[0] is not None

    @property
    def where(self) -> str:
        return f'sheet "{self.sheet}"' if self.sheet else f"line {self.line}"

    def words(self, place: int) -> Array:
        """A column as text, in which a workbook's 7.0 is 7."""
        if (cells := self.columns[place]).dtype == TEXT:
            return cells
        return np.array([f"{cell:.15g}" if isinstance(cell, float) else cell for cell in cells], dtype=TEXT)

    def rows(self, kept: Array) -> "Table":
        return replace(self, columns=[cells[kept] for cells in self.columns], lines=self.lines[kept])

    def only(self, places: Sequence[int]) -> "Table":
        return replace(self, headings=[self.headings[i] for i in places], columns=[self.columns[i] for i in places])


def is_by_probe(folded: Sequence[str]) -> bool:
    return "value" in folded and bool({"probe", "name"} & set(folded)) and names.coordinates(folded)[0] is None


def said(row: Row) -> str:
    """A row of words as one line."""
    return " ".join(str(cell) for cell in row[1] if cell != "")[:1000].lstrip("#%$! ")

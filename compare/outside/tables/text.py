"""Tables in text, whatever separates their cells."""

import csv
import re
from collections.abc import Iterator
from itertools import islice

from cases import CaseError
from compare.outside.tables import blocks, listings
from compare.outside.tables.numbers import Cell
from compare.outside.tables.table import Row, Table

_DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
_PREAMBLE = 1000
_HEADING = re.compile(r"[^\s\[(]+(?:\s*[\[(][^\])]*[\])](?!\s*[\[(]))?(?: @ (?:\d+: )?\S+(?: \S+=\S+)*)?|\S+")
"""A name, its unit, and COMSOL's time or parameters."""
_TOUCHING = re.compile(r"(?<=[\d.])(?=-\d*\.\d)")
"""In fixed columns a minus sign may take the place of the space."""


def tables(text: str) -> tuple[str, list[Table]]:
    """What kind of file it is, and its tables."""
    if listing := listings.recognised(text):
        kind, rows = listing
        return kind, blocks.tables(rows(_lines(text)), blocks.Layout(" "))
    try:
        for rank in (blocks.BY_PLACE, blocks.BY_NODE):
            for delimiter, name in _DELIMITERS.items():
                opening = islice(_rows(text, delimiter), _PREAMBLE)
                if any(blocks.header_rank([str(cell).strip() for cell in cells]) >= rank for _, cells in opening):
                    layout = blocks.Layout(delimiter, resplit=_Wide(text) if delimiter == " " else None)
                    if found := blocks.tables(_rows(text, delimiter), layout):
                        return f"table separated by {name}", found
    except csv.Error as failure:
        raise CaseError(f"is not a table ({failure}); look for a quotation mark that is not closed") from None
    return "", []


class _Wide:
    """The cells of a line that are parted by two spaces or more. Lines are asked for in their order."""

    def __init__(self, text: str) -> None:
        self.lines, self.number, self.line = _lines(text), 0, ""

    def __call__(self, number: int) -> list[Cell]:
        while self.number < number:
            self.number, self.line = self.number + 1, next(self.lines, "")
        return list(re.split(r"\s{2,}|\t", self.line.lstrip("#% ").strip()))


def _lines(text: str) -> Iterator[str]:
    """Without a second copy of a long text."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + 1_000_000) % (len(text) + 1)
        yield from text[start:end].split("\n")
        start = end + 1


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    if delimiter != " ":
        reader = csv.reader((f"{line}\n" for line in _lines(text)), delimiter=delimiter, skipinitialspace=True)
        yield from ((reader.line_num, row) for row in reader)  # type: ignore[misc]
        return
    for number, line in enumerate(_lines(text), 1):
        yield number, spaced(line)


def spaced(line: str) -> list[Cell]:
    """A comment's mark stays with its first word."""
    bare = line.lstrip("#% \t")
    cells: list[Cell] = (
        _HEADING.findall(bare[:10_000]) if re.search(r"[\[(@]", bare) else [*_TOUCHING.sub(" ", bare).split()]
    )
    if cells and line.lstrip()[0] in "#%" and not re.match(r"\s*#[A-Z/0]+[!?]?(\s|$)(?=[-\d\s.]*$)", line):
        cells[0] = f"# {cells[0]}"
    return cells

"""Finds the tables among a file's rows, and tells their numbers from titles, page headings and totals."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest

import numpy as np

from cases import CaseError
from compare.outside import names
from compare.outside.tables import remarks
from compare.outside.tables.numbers import TEXT, UNSTORED, Cell, is_number, value
from compare.outside.tables.table import Heading, Row, Table, is_by_probe, said

BY_NODE, BY_PLACE = 1, 2
"""How surely a row is a header."""
MOST_NOTES = 5000

_CHUNK = 20_000
_COMMENT = re.compile(r"%|#(?![A-Z/0]+[!?]?$)")
"""A spreadsheet's error, such as #N/A, is no comment."""
_TOTAL = re.compile(r"(?i)(min|max|minimum|maximum|total|sum|average|mean|at|node|value)\b(?![-_ ]?\d)")
_TWO_ROWS = re.compile("(reference|master|parent)node|node(no|nr)|coordinate(system|type)")
_DIGITS = frozenset("0123456789-+.")


class NoRowsError(CaseError):
    """A header with nothing under it, which on one sheet of many does not matter."""


@dataclass(frozen=True)
class Layout:
    """`delimiter` is empty for a workbook. `resplit` gives a line's cells where single spaces do not part them."""

    delimiter: str
    sheet: str = ""
    resplit: Callable[[int], list[Cell]] | None = None


def header_rank(cells: Sequence[Cell]) -> int:
    """0 for a row that is no header."""
    if len(cells) < 2 or any(map(is_number, cells)):
        return 0
    folded = [names.folded(Heading.of(cell).name) for cell in cells if cell != ""]
    if len(folded) > 1 and (names.coordinates(folded)[0] is not None or is_by_probe(folded)):
        return BY_PLACE
    return BY_NODE if len(folded) > 1 and names.nodes(folded) else 0


@dataclass
class _Block:
    """The rows under one header. `key` is a column that every row of numbers fills."""

    header: Row
    headings: list[Heading]
    notes: list[Row]
    labels: dict[str, str]
    layout: Layout
    key: int = 0
    fault: str = ""
    last: list[Cell] = field(default_factory=list)
    rows: list[list[Cell]] = field(default_factory=list)
    chunks: list[np.ndarray] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    passed_over: list[int] = field(default_factory=list)

    def takes_at_once(self, cells: list[Cell]) -> bool:
        """The quick test, which nearly every row of a long table passes."""
        if len(cells) != len(self.header[1]):
            return False
        key, first = cells[self.key], cells[0]
        if not (isinstance(key, float) or key.lstrip()[:1] in _DIGITS):
            return False
        if isinstance(first, float) or first[:1] in _DIGITS:
            return self.layout.delimiter != " " or str(first)[-1:] in _DIGITS
        return first == self.last[0] != ""

    def add(self, row: Row) -> None:
        line, cells = row
        width, size, delimiter = len(self.headings), len(self.header[1]), self.layout.delimiter
        self.last = cells
        if len(cells) != width:
            if len(cells) < width and delimiter:
                fault = f"has {len(cells)} of the {width} cells; mend it, or if the file is cut off, write it again"
                self.fault = self.fault or f"line {line}: {fault}"
            elif delimiter and any(str(cell).strip() for cell in cells[size:]):
                cause = (
                    "if those are decimal commas, separate the cells by semicolons" if delimiter == "," else "mend it"
                )
                self.fault = self.fault or f"line {line}: has {len(cells)} cells under {size} headings; {cause}"
            cells = [*cells, *[""] * width][:width]
        self.lines.append(line)
        self.rows.append(cells)
        if len(self.rows) == _CHUNK:
            self.pack()

    def pack(self) -> None:
        """As arrays a million rows take a fifth of the memory."""
        if self.rows:
            text = bool(self.layout.delimiter)
            cells = np.array(self.rows, dtype=TEXT if text else object)
            self.chunks.append(np.strings.strip(cells) if text else cells)
            self.rows = []


class _Finder:
    def __init__(self, layout: Layout) -> None:
        self.layout, self.spaced = layout, layout.delimiter == " "
        self.blocks: list[_Block] = []
        self.notes: list[Row] = []
        self.header: tuple[int, int] | None = None
        """The place among the notes of the row that would head the next numbers, and its rank."""

    def take(self, row: Row) -> None:
        block = self.blocks[-1] if self.blocks else None
        if block and not self.notes and block.takes_at_once(row[1]):
            block.add(row)
            return
        line, cells = row[0], [cell.strip() if isinstance(cell, str) else cell for cell in row[1]]
        if all(cell == "" for cell in cells):
            return
        rank = header_rank(cells)
        if rank and (not self.header or rank >= self.header[1] or line > self.notes[self.header[0]][0] + 1):
            self.header = len(self.notes), rank
        elif not _COMMENT.match(str(cells[0])):
            if self.header and self._has_numbers(cells, self._fitted(self.notes[self.header[0]], cells), None):
                self._open(self.header[0], cells).add((line, cells))
                return
            if block and not self.header and self._has_numbers(cells, block.header, block):
                self._resume(block).add((line, cells))
                return
        if len(self.notes) < MOST_NOTES or not _COMMENT.match(str(cells[0])) or rank:
            self.notes.append((line, cells))

    def _fitted(self, header: Row, cells: list[Cell]) -> Row:
        """Headings may have spaces in them."""
        if self.layout.resplit and len(header[1]) != len(cells):
            wider = self.layout.resplit(header[0])
            return (header[0], wider) if len(wider) == len(cells) and header_rank(wider) else header
        return header

    def _has_numbers(self, cells: list[Cell], header: Row, block: _Block | None) -> bool:
        """Whether a row is meant as data, be it sound or not."""
        folded = [names.folded(Heading.of(cell).name) for cell in header[1]]
        numeric = sum(is_number(cell) or cell == UNSTORED for cell in cells)
        place, first = next((i, cell) for i, cell in enumerate(cells) if cell != "")
        if is_by_probe(folded):
            return bool(numeric or block or cells[folded.index("value") :][:1] in ([""], ["nan"]))
        above = block.last[place] if block and place < len(block.last) else None
        if isinstance(first, str) and _TOTAL.match(first) and above is not None and (above == "" or is_number(above)):
            return False
        if isinstance(above, str) and above and not is_number(above) and _alike(above) == _alike(str(first)):
            return True
        if self.spaced and len(cells) != len(folded):
            return not _is_worded(first) and 2 * numeric > len(cells)
        if not _is_worded(first):
            return bool(numeric or (block and re.search(r"\w", said((0, cells)))))
        x = names.coordinates(folded)[0]
        if x is None and self.spaced:
            return 2 * numeric >= len(cells) and "=" not in said((0, cells))
        if x is None:
            return bool(numeric) and sum(cell != "" for cell in cells) > len(folded) // 2
        return x < len(cells) and (is_number(cells[x]) or cells[x] == UNSTORED)

    def _open(self, place: int, first: list[Cell]) -> _Block:
        above, header, below = self.notes[:place], self._fitted(self.notes[place], first), self.notes[place + 1 :]
        headings = [Heading.of(cell) for cell in header[1]]
        headings = headings[: max(i for i, heading in enumerate(headings) if heading.name) + 1]
        if above and above[-1][0] == header[0] - 1:
            headings = _completed(headings, above[-1][1])
        titles = [row for row in below if self._is_title(row)]
        strays = [row for row in below if row not in titles and any(map(is_number, row[1]))]
        for _, cells in (row for row in below if row not in titles and row not in strays):
            units = [str(cell).strip("[]()-=#%_: ") for cell in cells] + [""] * len(headings)
            headings = [replace(heading, unit=heading.unit or unit) for heading, unit in zip(headings, units)]
        headings, above = remarks.with_units_above(headings, header[0], above, self.spaced)
        before = self.blocks[-1] if self.blocks else None
        if before and before.header[1] == header[1]:
            headings = [new if new.unit else old for new, old in zip(headings, before.headings)]
        block = self._started(header, headings, above + titles)
        x = names.coordinates([names.folded(heading.name) for heading in headings])[0]
        block.key = (
            max((i for i, cell in enumerate(first[: len(headings)]) if is_number(cell)), default=0) if x is None else x
        )
        for row in strays:
            block.add(row)
        return block

    def _started(self, header: Row, headings: list[Heading], notes: list[Row]) -> _Block:
        labels = dict(self.blocks[-1].labels) if self.blocks else {}
        labels = remarks.labels(notes, labels) | {"section": remarks.title(notes) or f"line {header[0]}"}
        if self.blocks:
            self.blocks[-1].pack()
        self.blocks.append(_Block(header, headings, notes, labels, self.layout))
        self.notes, self.header = [], None
        return self.blocks[-1]

    def _resume(self, block: _Block) -> _Block:
        """Among numbers, a title starts a section. Any other row that is no comment or total is a faulty one."""
        titles = []
        for row in self.notes:
            if _COMMENT.match(str(row[1][0])):
                titles += [row] if remarks.labels([row], {}) or not any(map(is_number, row[1][1:])) else []
            elif self._is_title(row) or _TOTAL.match(said(row)):
                titles += [] if _TOTAL.match(said(row)) else [row]
                block.passed_over.append(row[0])
            else:
                block.add(row)
        self.notes = []
        if not titles:
            return block
        resumed = self._started(block.header, block.headings, titles)
        resumed.key = block.key
        return resumed

    def _is_title(self, row: Row) -> bool:
        """Words that name what follows, a comment, or a rule; not a row of units, nor one of spoilt numbers."""
        filled, text = [cell for cell in row[1] if cell != ""], said(row)
        if remarks.labels([row], {}) or not re.search(r"\w", text):
            return True
        if sum(remarks.is_unit(str(cell).lstrip("#% ")) for cell in filled) > len(filled) / 2 and ":" not in text:
            return False
        if _COMMENT.match(str(filled[0])):
            return True
        if self.spaced:
            return 2 * sum(map(is_number, filled)) < len(filled)
        return len(filled) == 1 and _is_worded(filled[0])


def _completed(headings: list[Heading], above: list[Cell]) -> list[Heading]:
    """Headings written over two rows, where the lower word alone would mislead."""
    joined = [f"{upper} {heading.name}" for heading, upper in zip_longest(headings, above[: len(headings)])]
    return [
        replace(heading, name=name) if _TWO_ROWS.fullmatch(names.folded(name)) else heading
        for heading, name in zip(headings, joined)
    ]


def _is_worded(cell: Cell) -> bool:
    return cell != UNSTORED and value(cell, ".") is None and bool(re.search(r"[^\W\d]{2}", str(cell)))


def _alike(label: str) -> str:
    return re.sub(r"\d+", "0", label)


def tables(rows: Iterable[Row], layout: Layout) -> list[Table]:
    """Blocks with the same headings make one table. What their titles say of them becomes columns of it."""
    finder = _Finder(layout)
    for row in rows:
        finder.take(row)
    if not finder.blocks and finder.header and finder.header[1] == BY_PLACE:
        raise NoRowsError("has no rows of numbers under its header; check that it was written in full")
    grouped: dict[tuple[Heading, ...], list[_Block]] = {}
    for block in finder.blocks:
        block.pack()
        grouped.setdefault(tuple(replace(each, remote=False) for each in block.headings), []).append(block)
    opening = finder.blocks[0].notes if finder.blocks else []
    return [_merged(blocks, opening, finder.notes) for blocks in grouped.values()]


def _merged(blocks: list[_Block], opening: list[Row], closing: list[Row]) -> Table:
    first, sizes = blocks[0], [len(block.lines) for block in blocks]
    chunks = [chunk for block in blocks for chunk in block.chunks]
    columns = [np.concatenate([chunk[:, i] for chunk in chunks]) for i in range(len(first.headings))]
    keys = [key for key in dict.fromkeys(key for block in blocks for key in block.labels) if key != "section"]
    keys += ["section"] * (len(blocks) > 1)
    columns += [np.repeat(np.array([block.labels.get(key, "") for block in blocks], dtype=TEXT), sizes) for key in keys]
    own = [row for block in blocks for row in block.notes]
    return Table(
        [*first.headings, *(Heading(key, whole="") for key in keys)],
        columns,
        np.concatenate([block.lines for block in blocks]),
        first.header[0],
        first.layout.sheet,
        [*own, *(opening if first.notes is not opening else []), *closing][:MOST_NOTES],
        [line for block in blocks for line in block.passed_over],
        next((block.fault for block in blocks if block.fault), "") or remarks.own_axes(own),
    )

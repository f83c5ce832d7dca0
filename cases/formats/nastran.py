"""Nastran's bulk data, in small, large and free fields."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from cases.formats import decks
from cases.formats.content import Content, blocks, in_space, left_out, solids
from cases.formats.decks import Line
from cases.values import Array, CaseError

_FLAT = {
    ("triangle", 3): "CTRIA3 CTRIAR CTRAX3 CPLSTN3 CPLSTS3",
    ("triangle", 6): "CTRIA6 CTRIAX CTRIAX6 CTRAX6 CPLSTN6 CPLSTS6 CTPSTN",
    ("quad", 4): "CQUAD4 CQUADR CSHEAR CQUADX4 CPLSTN4 CPLSTS4",
    ("quad", 8): "CQUAD8 CQUADX8 CPLSTN8 CPLSTS8 CQPSTN",
    ("quad", 9): "CQUAD CQUAD9 CQUADX",
}
_SHAPES = {name: shape for shape, names in _FLAT.items() for name in names.split()}
_SOLID = re.compile("CHEX.*|CPENTA.*|CTETRA.*|CPYRA.*")
_NO_AREA = re.compile(
    r"C(ELAS\d|DAMP\d|MASS\d|ONM\d|BUSH.*|GAP.*|VISC|BAR|BEAM3?|BEND|ROD|ONROD|TUBE|WELD|FAST|SEAM|HBDY.*)"
    r"|RBE\d|RBAR1?|RROD|RSPLINE|RJOINT|PLOTEL"
)
_UNREAD = re.compile(
    r"C(?!ORD[12][RCS]$|BARAO|SET|LOAD|ONV|ONTACT|ONTPRM|REEP|AERO|AMPBLL|Y|OHES|MSMETH|OMPWLD|ONCTL).*"
    r"|EGRID|GRID[BFGSU]|RINGAX|SELOC|SEMPLN|INSTNCE|RELOC|MD(MOVE|MIR\d|ROT\d|TRAN)"
)
"""Any other element, and the cards that make or move nodes."""
_BULK = re.compile(r"(?i)\s*BEGIN\s+BULK\s*$")


@dataclass(frozen=True)
class _Card:
    """`fields` begin with the one after the name."""

    line: Line
    name: str
    fields: list[str]

    def __getitem__(self, place: int) -> str:
        return self.fields[place] if place < len(self.fields) else ""

    def whole(self, place: int, blank: int | None = None) -> int:
        return blank if blank is not None and not self[place] else self.line.whole(self[place])

    def point(self, place: int) -> Array:
        return np.array([self.line.real(self[place + i]) for i in range(3)])


def read(path: Path, data: bytes, step: int | None) -> Content:
    axes, cells, others, unfit, last = _Axes(), [], Counter[str](), "", 0
    for card in _cards(_bulk(decks.expanded(path, data, _including))):
        if card.name in _SHAPES:
            cells.append(_cell(card))
        elif _NO_AREA.fullmatch(card.name):
            others[f"{card.name} elements"] += 1
        elif _SOLID.fullmatch(card.name):
            unfit = unfit or f"{card.line.where}: {solids(card.name)}"
        elif _UNREAD.fullmatch(card.name):
            raise card.line.fault(f"{card.name} is not read, and may hold geometry; write it as GRID and CQUAD4 cards")
        else:
            axes.take(card)
            continue
        last = max(last, card.whole(0))
    numbers = np.array(list(axes.grids), dtype=np.int64)
    points = in_space([axes.place(number) for number in axes.grids])
    found = blocks(numbers, cells)
    return Content(
        points, found, {}, numbers, notes=left_out(others), unfit=unfit, turned=axes.turned, last_element=last
    )


def _including(line: Line, following: Iterator[Line]) -> tuple[str, str, list[Line]] | None:
    if not (match := re.match(r"(?i)\s*INCLUDE\b\s*(.*)", line.text)):
        return None
    name = match[1]
    if (quote := name[:1]) not in ("'", '"'):
        return "INCLUDE", name.partition("$")[0].strip(), []
    while name.count(quote) < 2 and (more := next(following, None)):
        name += more.text.strip()
    return "INCLUDE", name[1:].partition(quote)[0], []


def _bulk(lines: Iterator[Line]) -> Iterator[Line]:
    """The bulk data without comments. A file that is meant to be included has neither BEGIN BULK nor ENDDATA."""
    bare = (line._replace(text=line.text.partition("$")[0].rstrip()) for line in lines)
    kept = [line for line in bare if line.text and not line.text.startswith(("#", "//"))]
    start = next((i + 1 for i, line in enumerate(kept) if _BULK.match(line.text)), 0)
    closed = next((i for i in range(start, len(kept)) if kept[i].text.lstrip().upper().startswith("ENDDATA")), None)
    if start and closed is None:
        raise CaseError("has BEGIN BULK but no ENDDATA, so it may be cut off; save it again, or add that line")
    after_control = next((i + 1 for i, line in enumerate(kept) if line.text.strip().upper() == "CEND"), 0)
    for line in kept[start or after_control : closed]:
        if re.match(r"(?i)\s*BEGIN\s", line.text):
            raise line.fault(f"{line.text.strip()[:30]} starts a part that is not read; write the model as one")
        yield line


def _cards(lines: Iterator[Line]) -> Iterator[_Card]:
    card = None
    for line in lines:
        name, fields = _fields(line)
        if card and name[:1] in ("", "+", "*"):
            card.fields.extend(fields)
            continue
        if card:
            yield card
        if name.startswith("="):
            raise line.fault('a card that is repeated by "=" is not read; write each card out')
        if re.match(r"(GRID|CORD\w+|C(QUAD|TRIA)\w*)\*?\s", name):
            raise line.fault(f"the fields of {name.split()[0]} are not in their columns; separate them by commas")
        card = _Card(line, name.rstrip("*"), fields)
    if card:
        yield card


def _fields(line: Line) -> tuple[str, list[str]]:
    """A line has eight fields, or four large ones, and then the mark of its continuation."""
    if "," in line.text[:72]:
        name, *fields = (cell.strip() for cell in line.text.split(","))
        count = 4 if "*" in name else 8
        if len(fields) == count + 1 and not re.match(r"-?[\d.]", fields[-1]):
            fields.pop()
        return name.upper(), fields + [""] * (-len(fields) % count)
    text = line.text.expandtabs(8)
    width = 16 if "*" in text[:8] else 8
    return text[:8].strip().upper(), [text[start : start + width].strip() for start in range(8, 72, width)]


def _cell(card: _Card) -> tuple[str, list[int]]:
    shape, size = _SHAPES[card.name]
    nodes, corners = [card.whole(2 + i, 0) for i in range(size)], 3 if shape == "triangle" else 4
    if card.name == "CTRIAX6":
        nodes = nodes[::2] + nodes[1::2]
    given = [node for node in nodes if node]
    if given != nodes[: len(given)] or len(given) not in (corners, 2 * corners, size):
        raise card.line.fault(f"{card.name} lacks some of its nodes; give all those on its sides, or none")
    return shape, given


class _Axes:
    """Grid points and coordinate systems, each of which may be given in terms of the other."""

    def __init__(self) -> None:
        self.grids: dict[int, _Card] = {}
        self.systems: dict[int, tuple[_Card, int]] = {}
        self.defaults: _Card | None = None
        self.turned = ""
        self._known: dict[int, tuple[Array, Array] | None] = {}

    def take(self, card: _Card) -> None:
        if card.name == "GRID":
            first = self.grids.setdefault(card.whole(0), card)
            if first is not card and (first.whole(1, 0), *first.point(2)) != (card.whole(1, 0), *card.point(2)):
                raise card.line.fault(f"GRID {card[0]} was given another place at {first.line.where}; keep one")
        elif card.name == "GRDSET":
            self.defaults = card
        elif card.name.startswith("CORD"):
            starts = (0, 4) if card.name[4] == "1" and card[4] else (0,)
            self.systems |= {card.whole(start): (card, start) for start in starts}
        if card.name in ("GRID", "GRDSET") and card[5] not in ("", "0"):
            self.turned = f"the CD field of {card.name}, {card.line.where}"

    def place(self, number: int) -> Array:
        card = self.grids[number]
        return self._basic(card.whole(1, self.defaults.whole(1, 0) if self.defaults else 0), card.point(2), card)

    def _basic(self, system: int, point: Array, user: _Card) -> Array:
        if not system:
            return point
        if system not in self.systems:
            raise user.line.fault(f"{user.name} is in coordinate system {system}, which no CORD card defines; add it")
        card, start = self.systems[system]
        if system not in self._known:
            self._known[system] = None
            self._known[system] = self._frame(card, start)
        if (frame := self._known[system]) is None:
            raise card.line.fault(f"{card.name} {system} is defined in terms of itself; mend it")
        if card.name[5] == "C":
            point = decks.from_cylindrical(point)
        elif card.name[5] == "S":
            point = decks.from_spherical(point[0], point[2], 90 - point[1])
        return np.asarray(frame[0] + point @ frame[1])

    def _frame(self, card: _Card, start: int) -> tuple[Array, Array]:
        """From the origin, a point on the z axis and one in the x-z plane."""
        if card.name[4] == "2":
            a, b, c = (self._basic(card.whole(1, 0), card.point(place), card) for place in (2, 5, 8))
        elif all(card.whole(start + i) in self.grids for i in (1, 2, 3)):
            a, b, c = (self.place(card.whole(start + i)) for i in (1, 2, 3))
        else:
            raise card.line.fault(f"{card.name} names a GRID that is not there; add it")
        return a, decks.axes_through(b - a, c - a, card.line)[[1, 2, 0]]

"""Input decks of Abaqus and CalculiX: nodes and elements, in parts that instances place."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from cases.formats import decks
from cases.formats.content import Content, blocks, joined, left_out, solids
from cases.formats.decks import Line
from cases.values import Array, CaseError

_FLAT = re.compile(r"(?:CPEG?|CPS|CG?AX|M3D|SFM3D|R3D|DC2D|DCAX|DS|S)([34689])[A-Z]*5?|STRI([36])5?")
_SOLID = re.compile(r"(?:A?C|DC|DCC|EC|F|Q)3D\d.*|SC[68]R.*|CSS8|CCL.*")
_NO_AREA = re.compile(
    r"SPRING.*|DASHPOT.*|MASS|ROTARYI|HEATCAP|CONN[23]D2|DCOUP[23]D|GAP.*|JOINT.*|ITS.*|ITT.*|PSI.*|DRAG.*|D"
    r"|B[23]\d.*|T[23]D\d.*|PIPE.*|ELBOW.*|FRAME[23]D|R2D2|RAX2|RB[23]D2|SAX[12].*|MG?AX[12]|SFMG?AX[12]"
)
_MOVING = {"NGEN", "NFILL", "NCOPY", "NMAP", "IMPERFECTION", "IMPORT", "ADJUST", "PARAMETERSHAPEVARIATION"}
_MOVING |= {"SYMMETRICMODELGENERATION"}
"""Keywords that make or move nodes."""
_FLATTEN = "write the nodes and elements out in full"


@dataclass(frozen=True)
class _Card:
    """A keyword in capitals without its spaces, its options, and its lines of data."""

    line: Line
    keyword: str
    options: dict[str, str]
    data: list[Line]

    @property
    def named(self) -> str:
        return self.line.text.partition(",")[0].strip().upper()[:40]

    def reals(self) -> list[list[float]]:
        return [[line.real(cell) for cell in line.text.rstrip(", ").split(",")] for line in self.data]


@dataclass
class _Part:
    numbers: list[int] = field(default_factory=list)
    points: list[Array] = field(default_factory=list)
    cells: list[tuple[str, list[int]]] = field(default_factory=list)


@dataclass(frozen=True)
class _Instance:
    """Its own nodes and elements are those of an independent instance."""

    card: _Card
    own: _Part


def read(path: Path, data: bytes, step: int | None) -> Content:
    deck = _Deck()
    for card in _cards(decks.expanded(path, data, _including)):
        deck.take(card)
    return deck.content()


def _keyword(line: Line) -> tuple[str, dict[str, str]]:
    keyword, *options = re.findall(r'(?:"[^"]*"|[^,])+', line.text.strip())
    pairs = (option.partition("=") for option in options)
    return "".join(keyword[1:].upper().split()), {"".join(k.upper().split()): v.strip(" \t\"'") for k, _, v in pairs}


def _is_keyword(line: Line) -> bool:
    return line.text.lstrip().startswith("*")


def _including(line: Line, following: Iterator[Line]) -> tuple[str, str, list[Line]] | None:
    if not _is_keyword(line) or line.text.lstrip().startswith("**"):
        return None
    if re.fullmatch(r"(?i)\s*\*\s*include\s*,\s*", line.text):
        line = line._replace(text=line.text + next(following, line).text)
    keyword, options = _keyword(line)
    if keyword == "INCLUDE":
        return "*INCLUDE", options.get("INPUT", ""), []
    if keyword in ("NODE", "ELEMENT") and "INPUT" in options:
        return f"*{keyword}", options["INPUT"], [line._replace(text=re.sub(r"(?i),\s*input\s*=", ",READ=", line.text))]
    return None


def _cards(lines: Iterator[Line]) -> Iterator[_Card]:
    head: Line | None = None
    data: list[Line] = []
    for line in lines:
        if line.text.lstrip().startswith("**"):
            continue
        if _is_keyword(line):
            if head:
                yield _Card(head, *_keyword(head), data)
            head, data = line, []
        elif head and not data and head.text.endswith(",") and re.match(r"\s*[A-Za-z][\w ]*(=|,|$)", line.text):
            head = head._replace(text=head.text + line.text)
        else:
            data.append(line)
    if not head:
        raise CaseError("is not an Abaqus or CalculiX deck: no line begins with a keyword such as *NODE")
    yield _Card(head, *_keyword(head), data)


class _Deck:
    def __init__(self) -> None:
        self.model = self.current = _Part()
        self.parts: dict[str, _Part] = {}
        self.instances: list[_Instance] = []
        self.system: tuple[Array, Array] | None = None
        self.open: list[_Card] = []
        self.others = Counter[str]()
        self.unfit, self.turned, self.last_element = "", "", 0

    def take(self, card: _Card) -> None:
        keyword, options = card.keyword, card.options
        borrowed = {"NODE": "INPUT", "ELEMENT": "INPUT FILE", "INSTANCE": "INSTANCE LIBRARY", "RESTART": "READ"}
        if keyword in _MOVING or options.keys() & borrowed.get(keyword, "").split():
            raise card.line.fault(f"{card.named} makes or moves nodes in a way that is not read; {_FLATTEN}")
        removes = keyword == "MODELCHANGE" and "REMOVE" in options and "CONTACT" not in options.get("TYPE", "").upper()
        if keyword in ("ELGEN", "ELCOPY") or removes:
            self._unfit(card, f"{card.named} makes or removes elements in a way that is not read; {_FLATTEN}")
        elif keyword in ("PART", "INSTANCE", "ASSEMBLY"):
            self._begin(card)
        elif keyword in ("ENDPART", "ENDINSTANCE", "ENDASSEMBLY"):
            self.current, self.system, self.open = self.model, None, self.open[:-1]
        elif keyword == "SYSTEM":
            self.system = _system(card)
        elif keyword == "NODE":
            self._nodes(card)
        elif keyword == "ELEMENT":
            self._elements(card)
        elif keyword == "TRANSFORM":
            self.turned = f"*TRANSFORM, {card.line.where}"

    def _unfit(self, card: _Card, why: str) -> None:
        self.unfit = self.unfit or f"{card.line.where}: {why}"

    def _begin(self, card: _Card) -> None:
        if self.system:
            raise card.line.fault(f"a *SYSTEM is still in force at {card.named}; put it inside the part that it moves")
        self.open.append(card)
        if card.keyword == "PART":
            self.current = self.parts[card.options.get("NAME", "").upper()] = _Part()
        elif card.keyword == "INSTANCE":
            self.current = _Part()
            self.instances.append(_Instance(card, self.current))

    def _nodes(self, card: _Card) -> None:
        rows = [(line, [*line.text.split(","), "", "", ""]) for line in card.data]
        points = np.array([[line.real(cell) for cell in cells[1:4]] for line, cells in rows]).reshape(-1, 3)
        match card.options.get("SYSTEM", "R").upper():
            case "C":
                points = decks.from_cylindrical(points)
            case "S":
                points = decks.from_spherical(*points.T)
            case other if other != "R":
                raise card.line.fault(f"*NODE has SYSTEM={other[:20]}, which is not known; give R, C or S")
        self.current.numbers += [line.whole(cells[0]) for line, cells in rows]
        self.current.points.append(self.system[0] + points @ self.system[1] if self.system else points)

    def _elements(self, card: _Card) -> None:
        kind = card.options.get("TYPE", "").upper()[:20]
        firsts = [
            line for before, line in zip([None, *card.data], card.data) if not (before and before.text[-1] == ",")
        ]
        if flat := _FLAT.fullmatch(kind):
            size = int(flat[1] or flat[2])
            for number, *nodes in _records(card, size + 1):
                self.current.cells.append(("quad" if size in (4, 8, 9) else "triangle", nodes))
                self.last_element = max(self.last_element, number)
            return
        numbers = (re.match(r"\s*(\d{1,18})\s*,", line.text) for line in card.data)
        self.last_element = max([self.last_element, *(int(match[1]) for match in numbers if match)])
        if _NO_AREA.fullmatch(kind):
            self.others[f"{kind} elements"] += len(firsts if len(firsts) > 1 else card.data)
        elif card.data:
            unknown = f"*ELEMENT has the type {kind or 'missing'}, which is not read; use shells or plane elements"
            self._unfit(card, solids(f"*ELEMENT of type {kind}") if _SOLID.fullmatch(kind) else unknown)

    def content(self) -> Content:
        if self.open:
            raise self.open[-1].line.fault(
                f"{self.open[-1].named} is never ended; if the file is cut off, save it again"
            )
        placed = [self._placed(instance) for instance in self.instances]
        idle = [
            name for name in self.parts if all(i.card.options.get("PART", "").upper() != name for i in self.instances)
        ]
        notes = left_out(self.others)
        if not self.instances:
            placed = [_content(part, "") for part in self.parts.values()]
            notes += ["it has no *INSTANCE, so its parts are taken where they were drawn"] * (len(placed) > 1)
        elif idle:
            notes.append(f"left out, since no *INSTANCE places them: the parts {', '.join(idle)[:200]}")
        whole = joined([part for part in (*placed, _content(self.model, "")) if len(part.points)])
        return replace(whole, notes=notes, unfit=self.unfit, turned=self.turned, last_element=self.last_element)

    def _placed(self, instance: _Instance) -> Content:
        """The translation comes first, and then the rotation about an axis in the assembly's coordinates."""
        from scipy.spatial.transform import Rotation

        card, own = instance.card, instance.own
        if (part := self.parts.get(card.options.get("PART", "").upper())) is None:
            raise card.line.fault("*INSTANCE names a part that the deck does not define; include it")
        whole = _Part(part.numbers + own.numbers, part.points + own.points, part.cells + own.cells)
        found, rows = _content(whole, card.options.get("NAME", "")), card.reals()
        points = found.points
        if rows and len(rows[0]) <= 3:
            points = points + _padded(rows.pop(0), 3)
        if rows:
            start, end, (angle, *_) = _padded(rows[0], 9).reshape(3, 3)
            if len(rows) > 1 or len(rows[0]) != 7 or (angle and not np.linalg.norm(end - start)):
                raise card.line.fault("*INSTANCE needs three numbers for a translation, then seven for a rotation")
            if angle:
                turn = Rotation.from_rotvec((end - start) * angle / np.linalg.norm(end - start), degrees=True)
                points = start + (points - start) @ turn.as_matrix().T
        return replace(found, points=points)


def _content(part: _Part, owner: str) -> Content:
    numbers, points = np.array(part.numbers, dtype=np.int64), np.vstack([np.zeros((0, 3)), *part.points])
    return Content(points, blocks(numbers, part.cells), numbers=numbers, owners=np.full(len(numbers), owner))


def _records(card: _Card, size: int) -> Iterator[list[int]]:
    """An element goes on over lines until it has all its nodes."""
    record: list[int] = []
    for line in card.data:
        record += [line.whole(cell) for cell in line.text.split(",") if cell.strip()]
        if len(record) == size:
            yield record
            record = []
        elif len(record) > size or line is card.data[-1]:
            raise line.fault(f"an element of type {card.options['TYPE']} needs {size - 1} nodes; mend it")


def _padded(numbers: list[float], size: int) -> Array:
    return np.array([*numbers, *[0.0] * size][:size])


def _system(card: _Card) -> tuple[Array, Array] | None:
    """The origin and axes. One point shifts them, two turn them about z, and a third lies in the new x-y plane."""
    if not (rows := card.reals()):
        return None
    origin, along = _padded(rows[0], 6).reshape(2, 3)
    if len(rows) > 2 or len(rows[0]) > 6:
        raise card.line.fault("*SYSTEM needs one or two points on its first line, and at most one on a second")
    if len(rows) > 1:
        return origin, decks.axes_through(along - origin, _padded(rows[1], 3) - origin, card.line)
    if len(rows[0]) <= 3:
        return origin, np.eye(3)
    x, y, _ = along - origin
    return origin, decks.axes_through(np.array([x, y, 0.0]), np.array([-y, x, 0.0]), card.line)

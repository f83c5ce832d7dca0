"""I-deas universal files, as Salome, Gmsh and NX write them: datasets between lines of -1."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from cases.formats import decks
from cases.formats.content import Content, blocks, in_space, left_out, solids
from cases.formats.decks import Line
from cases.values import CaseError

_TRIANGLES = {41, 42, 51, 52, 61, 62, 72, 74, 81, 82, 91, 92}
_QUADS = {44, 45, 54, 55, 64, 65, 71, 75, 84, 85, 94, 95}
_OLD = {"15": "nodes", "71": "elements", "780": "elements"}


def read(path: Path, data: bytes, step: int | None) -> Content:
    nodes: dict[int, list[float]] = {}
    used: dict[int, Line] = {}
    moved: set[int] = set()
    cells, others, unfit, notes, last = [], Counter[str](), "", [], 0
    for head, body in _datasets(decks.lines_of(data)):
        if (name := head.text.split()[0]) in ("2411", "781"):
            for first, second in zip(body[::2], body[1::2], strict=True):
                number, system = map(first.whole, first.text.split()[:2])
                nodes[number], _ = [second.real(cell) for cell in second.text.split()], used.setdefault(system, first)
        elif name == "2412":
            for line, number, kind, own in _elements(iter(body)):
                last = max(last, number)
                if kind in _TRIANGLES | _QUADS and len(own) in ((3, 6) if kind in _TRIANGLES else (4, 8)):
                    cells.append(
                        ("quad" if kind in _QUADS else "triangle", own[::2] + own[1::2] if len(own) > 4 else own)
                    )
                elif kind < 40 or kind > 120:
                    others["beams, springs or masses"] += 1
                else:
                    why = (
                        solids(f"type {kind}") if kind > 100 else f"elements of type {kind} are not read; mesh it again"
                    )
                    unfit = unfit or f"{line.where}: {why}"
        elif name == "2420":
            moved |= set(_moved(body[2:]))
        elif name == "164" and (in_metre := body[1].real(body[1].text.split()[0])) != 1:
            notes.append(f"it says that {in_metre:g} of its lengths make a metre; they are taken as the case's own")
        elif name in ("55", "2414"):
            notes.append(f"its results (dataset {name}) are not read; export them as MED or as a table")
        elif name in _OLD:
            raise head.fault(f"dataset {name} is an old form of {_OLD[name]}, which is not read; write 2411 and 2412")
    if local := sorted(moved & used.keys()):
        raise used[local[0]].fault(f"this node is in system {local[0]} of dataset 2420; export it in the global one")
    numbers, points = np.array(list(nodes), dtype=np.int64), in_space(list(nodes.values()))
    notes = [*left_out(others), *dict.fromkeys(notes)]
    return Content(points, blocks(numbers, cells), {}, numbers, notes=notes, unfit=unfit, last_element=last)


def _datasets(lines: Iterator[Line]) -> Iterator[tuple[Line, list[Line]]]:
    body: list[Line] | None = None
    for line in lines:
        if line.text.strip() == "-1" and len(line.text) <= 6:
            if body:
                yield body[0], body[1:]
            body = [] if body is None else None
        elif body is None:
            raise line.fault("stands outside any dataset, so this is not a universal file; export it again")
        else:
            body.append(line)
    if body is not None:
        raise CaseError("is cut off: its last dataset does not close with -1; export it again")


def _elements(lines: Iterator[Line]) -> Iterator[tuple[Line, int, int, list[int]]]:
    """A beam has a line of its own before its nodes."""
    for line in lines:
        number, kind, *_, count = map(line.whole, line.text.split())
        if kind < 40:
            next(lines, None)
        nodes: list[int] = []
        while len(nodes) < count and (more := next(lines, None)):
            nodes += map(more.whole, more.text.split())
        if len(nodes) != count:
            raise line.fault(f"this element needs {count} nodes; export it again")
        yield line, number, kind, nodes


def _moved(lines: list[Line]) -> Iterator[int]:
    """The coordinate systems that are not the global one. Each has a label, a name, three axes and an origin."""
    for start, line in enumerate(lines):
        cells = line.text.split()
        if len(cells) == 3 and all(map(str.isdecimal, cells)):
            rows = [row for row in lines[start + 1 : start + 6] if row.text.count(".") == 3][:4]
            frame = [[row.real(cell) for cell in row.text.split()] for row in rows]
            if int(cells[1]) or not np.array_equal(frame, np.eye(4, 3)):
                yield int(cells[0])

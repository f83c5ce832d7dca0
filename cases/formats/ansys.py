"""ANSYS archives, as CDWRITE writes them: blocks of nodes and elements in fixed columns."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np

from cases.formats import decks
from cases.formats.content import Content, blocks, in_space, left_out
from cases.formats.decks import Line

_FLAT = {41, 42, 43, 63, 82, 93, 181, 182, 183, 281}
_NO_AREA = {3, 4, 8, 10, 14, 21, 39, 40, 44, 180, 184, 188, 189, 250, *range(151, 157), *range(169, 179)}
"""Beams, springs and masses; and the elements of loads and contact, which lie on others."""
_UNREAD = re.compile(r"(?i)(/INPUT|\*USE|NGEN|NSYM|NMODIF|NSCALE|TRANSFER|UPGEOM|EGEN|ENGEN|ESYM|EDELE|E|EN|N)\s*,")


def read(path: Path, data: bytes, step: int | None) -> Content:
    lines = decks.lines_of(data)
    types: dict[int, int] = {}
    nodes: dict[int, list[float]] = {}
    cells, others, unfit, turned, last = [], Counter[str](), "", "", 0
    for line in lines:
        command, *arguments = (cell.strip().upper() for cell in line.text.partition("!")[0].split(","))
        if command == "ET" and len(arguments) > 1 and arguments[0].isdecimal():
            types[int(arguments[0])] = int(re.sub(r"\D", "", arguments[1]) or 0)
        elif command == "ETBLOCK":
            types |= {row.whole(fields[0]): row.whole(fields[1]) for row, fields in _rows(line, lines)}
        elif command == "NBLOCK":
            for row, fields in _rows(line, lines, _widths(line, lines)):
                first = next(i for i, cell in enumerate([*fields, "."]) if "." in cell)
                place = [row.real(cell) for cell in fields[first:]] + [0.0] * 3
                nodes[row.whole(fields[0])] = place[:3]
                turned = turned or f"the nodes' angles, {row.where}" * any(place[3:])
        elif command == "EBLOCK" and "COMPACT" in arguments:
            unfit = unfit or f"{line.where}: a compact EBLOCK is not read; write the model with CDWRITE"
        elif command == "EBLOCK" and "SOLID" in arguments:
            for row, kind, number, own in _elements(_rows(line, lines)):
                last, name = max(last, number), types.get(kind, 0)
                if name in _FLAT and len(own) in (3, 4, 6, 8):
                    cells.append(("triangle" if len(own) in (3, 6) else "quad", own))
                elif name in _NO_AREA:
                    others[f"elements of type {name}"] += 1
                else:
                    unfit = unfit or f"{row.where}: EBLOCK has elements of type {name}; use shells or plane elements"
        elif command == "EBLOCK":
            others["elements of loads or contact"] += sum(1 for _ in _rows(line, lines))
        elif _UNREAD.match(line.text.strip()):
            raise line.fault(f"{command} makes or moves geometry in a way that is not read; write it with CDWRITE")
    numbers, points = np.array(list(nodes), dtype=np.int64), in_space(list(nodes.values()))
    found = blocks(numbers, cells)
    return Content(points, found, {}, numbers, notes=left_out(others), unfit=unfit, turned=turned, last_element=last)


def _widths(head: Line, lines: Iterator[Line]) -> list[int]:
    """From the Fortran format under a block's first line, such as (3i9,6e21.13e3)."""
    parts = re.findall(r"(?i)[(,](\d{0,2})[ieg](\d\d?)", next(lines, head).text)
    if not parts:
        raise head.fault("this block lacks its line of formats; write it again")
    return [int(width) for count, width in parts for _ in range(int(count or 1))]


def _rows(head: Line, lines: Iterator[Line], widths: list[int] | None = None) -> Iterator[tuple[Line, list[str]]]:
    ends = np.cumsum([0, *(widths or _widths(head, lines))]).tolist()
    for line in lines:
        if re.match(r"(?i)\s*-1\s*$|N\s*,.*LOC", line.text):
            return
        yield line, [line.text[a:b] for a, b in pairwise(ends) if a < len(line.text)]
    raise head.fault("this block is never ended; if the file is cut off, write it again")


def _elements(rows: Iterator[tuple[Line, list[str]]]) -> Iterator[tuple[Line, int, int, list[int]]]:
    """Each element's line, type, number and nodes, which follow eleven attributes and may go on to the next line."""
    for row, cells in rows:
        kind, count, number = (row.whole(cells[i]) for i in (1, 8, 10))
        more = next(rows, (row, []))[1] if len(cells) < 11 + count else []
        yield row, kind, number, [row.whole(cell) for cell in [*cells, *more][11 : 11 + count]]

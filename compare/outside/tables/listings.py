"""The listings that solvers print. Each becomes rows with a plain header, and titles that name the step or case."""

import re
import shlex
from collections.abc import Callable, Iterator

from cases import CaseError
from compare.outside.tables.table import Row

Listing = Callable[[Iterator[str]], Iterator[Row]]


def _row(number: int, text: str) -> Row:
    return number, [*text.split()]


def _abaqus(lines: Iterator[str]) -> Iterator[Row]:
    """A heading takes two lines, of which the second says where the values are."""
    before = ""
    for number, line in enumerate(lines, 1):
        if re.fullmatch(r"[\sA-Za-z]*(@Loc \d+\s*)+", line):
            before = re.sub(r"\b(Node|Element|Int|Face|Integration) (Label|Pt|Point|ID)\b", r"\1", before)
            line = ""
        yield _row(number - 1, "" if re.fullmatch(r"[-*\s]*", before) else before)
        before = line
    yield _row(number, before)


def _ansys(lines: Iterator[str]) -> Iterator[Row]:
    """Numbers touch, and an exponent of three digits may lose its letter. A lone 1 starts a page."""
    for number, line in enumerate(lines, 1):
        if re.fullmatch(r"[-+.\dE\s]+", line):
            line = re.sub(r"(?<=\d)([-+]\d{3})(?![\d.])", r"E\1", re.sub(r"(?<=[\d.])(?=-\d*\.\d)", " ", line))
        yield _row(number, "" if line.rstrip() == "1" else line)


def _calculix(lines: Iterator[str]) -> Iterator[Row]:
    """Only the displacements. Those before a table of buckling factors are of that step's own load."""
    steps: list[tuple[str, list[Row]]] = []
    seen, time, mode, rows = set[str](), "", "", None
    for number, line in enumerate(lines, 1):
        if block := re.match(r"\s*([a-z].*) and time\s+(\S+)", line):
            if block[2] != time or block[1] in seen or mode or not steps:
                steps.append((mode or f"time {block[2]}", []))
                seen, time, mode = set(), block[2], ""
            seen.add(block[1])
            rows = steps[-1][1] if block[1].startswith("displacements") else None
            if rows is not None:
                rows.append(_row(number, "node U1 U2 U3"))
        elif "E I G E N V A L U E    N U M B E R" in line:
            mode, rows = f"Mode {line.split()[-1]}", None
        elif "B U C K L I N G" in line and steps:
            steps[-1], rows = ("Mode 0", steps[-1][1]), None
        elif re.match(r"\s*[A-Za-z]", line):
            rows = None
        elif rows is not None:
            if line.rstrip().endswith(" L"):
                raise CaseError(f"line {number}: is in a node's own axes; add GLOBAL=YES to *NODE PRINT")
            rows.append(_row(number, line))
    for count, (name, own) in enumerate((step for step in steps if step[1]), 1):
        yield from [_row(own[0][0], f"Step: {count}"), _row(own[0][0], f"Frame: {name}"), *own]


def _nastran(lines: Iterator[str]) -> Iterator[Row]:
    """A printed .f06 or a punched .pch file. Loads, reactions and modes have the same heading as displacements."""
    wanted, subcase = False, "1"
    for number, line in enumerate(lines, 1):
        line = line[:72] if line.startswith(("$", "-CONT-")) or re.match(r".{17}G.{54}\s*\d+\s*$", line) else line
        if named := re.search(r"SUBCASE(?: ID =)?\s+(\d+)\s*$", line):
            subcase = named[1]
        elif re.match(r"\$DISPLACEMENTS|\s*D I S P L A C E M E N T   V E C T O R", line):
            wanted, headed = True, False
        elif re.match(r"\$TITLE|1|\s*(\S ){6}", line):
            wanted = False
        elif wanted and (record := re.match(r"(?:0\s)?\s*(\d+)\s+G\s+(.*)", line)):
            if not headed:
                yield from (_row(number, f"Subcase {subcase}"), _row(number, "node T1 T2 T3"))
            headed = True
            yield number, [record[1], *record[2].split()[:3]]


def _csi(lines: Iterator[str]) -> Iterator[Row]:
    """SAP2000's and SAFE's text tables, whose rows are pairs of key=value. A row that ends in _ goes on."""
    keys, wanted, held = list[str](), False, ""
    for number, line in enumerate(lines, 1):
        if line.rstrip().endswith(" _"):
            held += line.rstrip()[:-1]
            continue
        line, held = held + line, ""
        if line.startswith("TABLE:"):
            keys, wanted = [], bool(re.search(r"(?i)(JOINT|POINT|NODAL) (COORDINATES|DISPLACEMENTS)\"", line))
        elif units := re.search(r'CurrUnits="([^"]*)"', line):
            yield _row(number, f"Units: {units[1]}")
        elif wanted and "=" in line:
            try:
                pairs = dict(pair.partition("=")[::2] for pair in shlex.split(line))
            except ValueError:
                raise CaseError(f"line {number}: has a quotation mark that is not closed; mend it") from None
            if not keys:
                keys = list(dict.fromkeys([*pairs, *["StepType", "StepNum"] * ("OutputCase" in pairs)]))
                yield number, [*keys]
            yield number, [pairs.get(key, "") for key in keys]


_LISTINGS: dict[str, tuple[str, Listing]] = {
    "Abaqus report": (r"@Loc \d", _abaqus),
    "ANSYS listing": (r"LIST ALL SELECTED NODES|POST1 |NODAL SOLUTION PER NODE", _ansys),
    "CalculiX listing": (r"for set \S+ and time", _calculix),
    "Nastran listing": (r"D I S P L A C E M E N T   V E C T O R|\$DISPLACEMENTS|E I G E N V E C T O R", _nastran),
    "SAP2000 text": (r'TABLE:  "[^\n]*\n\s*\w+=', _csi),
}


def recognised(text: str) -> tuple[str, Listing] | None:
    """The kind of listing, and what makes rows of its lines."""
    return next(((kind, rows) for kind, (sign, rows) in _LISTINGS.items() if re.search(sign, text)), None)

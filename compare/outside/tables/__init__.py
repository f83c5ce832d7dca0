"""Tables of results, in text or in a workbook, as people and programs save them."""

import re
from dataclasses import dataclass, replace

import numpy as np

from cases import CaseError
from cases.formats.text import decode
from cases.values import Array
from compare.output.digits import first_few
from compare.outside import names
from compare.outside.results import Column, Reading, Results
from compare.outside.tables import placing, remarks, text, workbook
from compare.outside.tables.columns import columns, result_places
from compare.outside.tables.numbers import decimal_mark, numbers
from compare.outside.tables.placing import Nodes
from compare.outside.tables.states import Picker
from compare.outside.tables.table import Table, is_by_probe

_SAVED = (".csv", ".tsv", ".txt", ".prn", ".xlsx", ".xlsm", ".xls")
_PRINTED = (".dat", ".rpt", ".lis", ".lst", ".out", ".resu", ".f06", ".pch", ".s2k", ".$2k", ".f2k")
SUFFIXES = _SAVED + _PRINTED

_NO_HEADER = 'has no header row; head its columns as in "x, y, settlement", "node, uz" or "probe, value"'


@dataclass(frozen=True)
class _File:
    """`chosen` are the tables on the sheet that was asked for, or else all."""

    kind: str
    tables: list[Table]
    chosen: list[Table]
    reading: Reading

    def mark(self, table: Table) -> str:
        marks = {"point": ".", "comma": ",", None: None}
        usual = None if self.kind.endswith("semicolons") else "."
        return marks[self.reading.decimal] or decimal_mark(table.columns, table.lines, usual)

    def described(self, table: Table, mark: str) -> str:
        rows = f"{len(table.lines):,} rows under line {table.line}, down to line {table.lines[-1]}"
        return f"{self.kind or table.where}, {rows}" + ", decimal commas" * (mark == ",")

    def nodes(self) -> Nodes:
        """The table that places the nodes. Of several, it is the one that has their numbers, and then the longest."""
        if not (placed := [table for table in self.tables if table.placed]):
            raise CaseError('has no columns of coordinates; head them as in "node, x, y, z"')
        table = max(placed, key=lambda t: (min(names.nodes(t.names), default=-1) == 0, len(t.lines)))
        return placing.of_table(table, self.mark(table))


def _opened(data: bytes, reading: Reading) -> _File:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise CaseError("is an old or locked Excel file; save it as .xlsx without a password, or as .csv")
    if data.startswith(b"PK"):
        sheets, found = workbook.tables(data)
        file = _File(
            "", found, found if reading.sheet is None else workbook.on_sheet(reading.sheet, sheets, found), reading
        )
    elif re.match(r"(?i)\s*<(\?xml|!doctype|html|table)", content := decode(data)):
        raise CaseError("is a page of XML or HTML, not a table in text; save it as .xlsx or .csv")
    else:
        kind, found = text.tables(content)
        file = _File(kind, found, found, reading)
    if not file.chosen:
        raise CaseError(f"is a {file.kind} with no static displacements; ask for them" if file.kind else _NO_HEADER)
    return file


def nodes(data: bytes, reading: Reading) -> Nodes:
    """The coordinates in a file, and the numbers of their nodes."""
    file = _opened(data, reading)
    return replace(file, tables=file.chosen).nodes()


def read(data: bytes, reading: Reading, elsewhere: Nodes | None = None) -> Results:
    """The results in a file. Rows that have only a node's number find their place in another table, or `elsewhere`."""
    file, picker = _opened(data, reading), Picker(reading)
    asked = {names.folded(re.sub(r"^[^=]*=|:\d\d?$", "", name)) for name in reading.field}
    asked |= {names.folded(name) for name in reading.field}
    wanted = _wanted(file, asked, picker)
    parts = [_results(file, picker.picked(table, result_places(table, asked)), elsewhere) for table in wanted]
    if reading.case is not None and "case" not in picker.used:
        raise CaseError("--case: it names no load cases; leave that out")
    if reading.step not in (None, 1) and "step" not in picker.used:
        raise CaseError(f"--step {reading.step}: it has no steps to choose from; leave that out")
    if len({part.units for part in parts}) > 1:
        raise CaseError("has tables whose coordinates differ in their units; keep one, or choose with --sheet")
    notes = [*picker.notes, *(note for part in parts for note in part.notes)]
    if unused := [t.where for t in file.chosen if t not in wanted and result_places(t, asked)]:
        notes.append(f"the tables of {first_few(unused)} are not judged")
    notes += ["--sheet is not used, since this is no workbook"] * bool(reading.sheet and file.kind)
    found = {name: column for part in parts[::-1] for name, column in part.columns.items()}
    described = "; and ".join(part.described for part in parts)
    return replace(parts[0], described=described, columns=found, notes=list(dict.fromkeys(notes)))


def _wanted(file: _File, asked: set[str], picker: Picker) -> list[Table]:
    """The tables to judge. No two may give one quantity, since those would be rival results."""

    def gives(table: Table) -> set[str]:
        own = [table.names[place] for place in result_places(table, asked)]
        kinds = {name: "settlement" if names.axis_of(name) in (None, 2) else name for name in own}
        return {name for name in own if name in asked} or {names.meaning(name) or kinds[name] for name in own}

    useful = [table for table in file.chosen if gives(table) or is_by_probe(table.names)]
    useful = [table for table in useful if gives(table) & asked] or useful
    useful = [table for table in useful if table.placed or is_by_probe(table.names)] or useful
    if not useful:
        return [max(file.chosen, key=lambda table: len(table.names) - 4 * table.placed)]
    case = names.folded(picker.reading.case or "")
    if named := [table for table in useful if case and names.folded(table.sheet) == case]:
        picker.used.add("case")
        useful = named
    quantities = [quantity for table in useful for quantity in gives(table)]
    if len(set(quantities)) < len(quantities) or (len(useful) > 1 and not all(map(gives, useful))):
        if len({table.sheet for table in useful}) > 1:
            raise CaseError(f"has tables on the sheets {', '.join(t.sheet for t in useful)}; choose with --sheet")
        lines = first_few([str(table.line) for table in useful])
        raise CaseError(f"has tables of the same results under different headings, at lines {lines}; keep one")
    return useful


def _results(file: _File, table: Table, elsewhere: Nodes | None) -> Results:
    if table.fault:
        raise CaseError(table.fault)
    mark = file.mark(table)
    described, notes = file.described(table, mark), []
    if table.passed_over:
        notes.append(
            f"titles or totals among the rows are passed over: line {first_few([*map(str, table.passed_over)])}"
        )
    if is_by_probe(table.names):
        unit = table.headings[table.names.index("value")].unit
        return Results(described, np.zeros((0, 3)), {}, named=_by_probe(table, mark), notes=notes, named_unit=unit)
    stated = remarks.stated(table.notes, table.headings)[0]
    if table.placed:
        if elsewhere:
            raise CaseError("--coordinates: it has coordinates of its own; leave that out")
        source = placing.of_table(table, mark)
        points = source.points
    else:
        if not (elsewhere or any(other.placed for other in file.tables)):
            raise CaseError(
                "has node numbers but no coordinates; give a mesh or a table of them with --coordinates FILE"
            )
        source = elsewhere or file.nodes()
        points = placing.looked_up(table, source)
        notes.append(f"its nodes are placed by their numbers in {source.source}")
        notes += [f"some nodes have axes of their own ({source.turned}); they are taken as global"] * bool(
            source.turned
        )
        stated = stated if stated.units or stated.unclear or elsewhere else source.stated
    found: dict[str, Column] = columns(table, points, mark)
    return Results(described, points, found, _spacing(points), units=source.units, stated=stated, notes=notes)


def _by_probe(table: Table, mark: str) -> dict[str, float]:
    values, fault = numbers(table.columns[table.names.index("value")], table.lines, "value", mark)
    probes = table.words(table.names.index("probe" if "probe" in table.names else "name")).tolist()
    if fault or len(set(probes)) < len(probes):
        raise CaseError(fault or "gives a probe twice; keep one row for each")
    return dict(zip(probes, values.tolist()))


def _spacing(points: Array) -> float | None:
    """That of a regular grid with as many points."""
    dimension = int((points.min(axis=0) < points.max(axis=0)).sum())
    count = 1 + int(np.diff(points[np.lexsort(points.T)], axis=0).any(axis=1).sum())
    return float(1 / (count ** (1 / dimension) - 1)) if dimension else None

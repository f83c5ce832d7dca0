"""The recomputed record as a table for the terminal, and as a report."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path

from rich.console import Group, RenderableType
from rich.text import Text

import cases
from cases import Value
from compare.output import tables
from compare.record.recomputing import CORRECT, UNEXPLAINED, UNPRINTED, Finding, Recomputed
from compare.report.blocks import Bullets, Cell, Chapter, Document, Listing, Paragraph, Record, Section, Table
from compare.report.document import publish, repetition
from compare.report.results import estimated, verdict
from compare.report.sketch import sketches
from compare.verdicts.verdict import Verdict, worst
from compare.view.labels import number

_HEADER = ("Figure", "Printed", "Source's terms", "Converged", "Finite elements", "Gap", "Printed is", "Verdict")
_READING = (
    "Printed: the source's figure, or what its printed series or formula gives.",
    "Source's terms: the semi-analytic side held to the source's method, kernel and terms, without its slips.",
    "Converged and finite elements: the two sides, each over its own estimate of its error.",
    "Gap: of the printed figure from the converged one. Within one unit of its last digit, a figure is correct.",
    "A truncation is a gap that the source's terms reproduce to that unit.",
    "The verdict is that of the two sides on each other. A fault in a source does not touch it, but a gap that no"
    " recorded cause explains makes it inconclusive.",
)


def terminal(result: Recomputed) -> RenderableType:
    table, notes = _table(result)
    rows: list[list[str | Text]] = [
        [*(cell.text for cell in row[:-2]), f"{row[-2].text} {row[-2].detail}".strip(), tables.verdict(row[-1].text)]
        for row in table.cells
    ]
    heading = tables.line(f"{result.title} ({result.name})", "bold"), tables.line(result.remark)
    return Group(*heading, tables.grid(table.header, rows), *(tables.line(note, "dim") for note in notes), "")


def overall(results: Sequence[Recomputed], failures: int) -> tuple[Verdict, str]:
    """The verdict, and a sentence that counts the printed figures by their standing."""
    found = worst((result.verdict for result in results), lost=bool(failures))
    findings = [finding for result in results for finding in result.findings]
    printed = sum(finding.printed is not None for finding in findings)
    return found, f"Verdict of the two sides: {found}. Of {printed} printed figures: {_counted(findings)}."


def write(results: Sequence[Recomputed], failures: Sequence[tuple[str, str]], folder: Path, command: str) -> Path:
    rows = [[Cell(r.title, r.name), Cell(_counted(r.findings)), verdict(r.verdict)] for r in results]
    rows += [[Cell(name), Cell(reason), Cell("no result", tone="disagree")] for name, reason in failures]
    tone, headline = overall(results, len(failures))
    summary = Table(["Example", "Printed figures", "Verdict"], rows)
    front, chapters = [Section("How to read the tables", [Bullets(_READING)])], [_chapter(r) for r in results]
    return publish(
        Document("The published record", headline, tone, summary, front, chapters, [repetition(command)]), folder
    )


def _counted(findings: Sequence[Finding]) -> str:
    counts = Counter(finding.standing for finding in findings if finding.standing != UNPRINTED)
    return ", ".join(f"{count} {word}" for word, count in counts.most_common()) or "none"


def _chapter(result: Recomputed) -> Chapter:
    table, notes = _table(result)
    figures = Section("Figures", [Paragraph(result.remark), table, *([Bullets(notes, small=True)] if notes else [])])
    drawn = sketches(cases.load(cases.catalogue()[result.base]), legend=False)
    base = Section("The case that these vary", [drawn, Listing(f"ritzfem compare {result.base} --out report")])
    records = {"sources": [_record(result, finding) for finding in result.findings]}
    return Chapter(result.name, result.title, result.verdict, [figures, base], records=records)


def _table(result: Recomputed) -> tuple[Table, list[str]]:
    """Columns with nothing in them are left out."""
    causes = list(dict.fromkeys(finding.cause for finding in result.findings if finding.cause))
    rows = [
        [
            Cell(f.label),
            Cell(f.printed or ""),
            Cell("" if f.source_terms is None else _like_printed(f.source_terms, f.printed)),
            _value(f.converged),
            _value(f.fem),
            Cell("" if f.standing == CORRECT else _gap(f.gap)),
            Cell(
                f.standing,
                f"({causes.index(f.cause) + 1})" if f.cause else "",
                "disagree" if f.standing == UNEXPLAINED else None,
            ),
            verdict(f.verdict),
        ]
        for f in result.findings
    ]
    kept = [column for column in range(len(_HEADER)) if any(row[column].text for row in rows)]
    table = Table([_HEADER[i] for i in kept], [[row[i] for i in kept] for row in rows], range(1, len(kept) - 2))
    return table, [f"({count}) {cause}" for count, cause in enumerate(causes, 1)]


def _like_printed(value: float, printed: str | None) -> str:
    return f"{value:#.{max(5, len(Decimal(printed).as_tuple().digits)) if printed else 6}g}"


def _value(value: Value) -> Cell:
    if value.value is None:
        return Cell("none", value.reason or "")
    return estimated(value.value, value.error or 0.0)


def _gap(gap: float | None) -> str:
    if gap is None:
        return ""
    if not 1e-5 <= abs(gap) <= 10:
        return "over 1000%" if abs(gap) > 10 else "under 0.001%"
    return f"{'+' * (gap > 0)}{number(100 * gap, 2)}%"


def _record(result: Recomputed, finding: Finding) -> Record:
    return {
        "example": result.name,
        "figure": finding.label,
        "printed": None if finding.printed is None else float(finding.printed),
        "source_terms": finding.source_terms,
        "converged": finding.converged.value,
        "converged_error": finding.converged.error,
        "fem": finding.fem.value,
        "fem_error": finding.fem.error,
        **{key: getattr(finding, key) for key in ("gap", "standing", "cause", "verdict")},
    }

"""The report as a whole: its summary, how to read and repeat it, and its files."""

import platform
from collections import Counter
from collections.abc import Sequence
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

from compare.output import files
from compare.report.blocks import Bullets, Cell, Chapter, Document, Facts, Listing, Paragraph, Section, Table
from compare.report.markdown import markdown
from compare.report.page import page
from compare.report.results import percent, verdict
from compare.verdicts.verdict import worst

_LIBRARIES = ("ritzfem", "numpy", "scipy", "scikit-fem", "meshio", "matplotlib", "pyvista")
_VERDICTS = (
    "agree: the difference, and the sum of the error estimates, are both within the allowance.",
    "disagree: the difference is beyond the allowance, and beyond what the error estimates explain.",
    "inconclusive: anything else. One side fell short of the accuracy asked for, and a note says which.",
)
_ALLOWANCE = (
    "A value's allowance is the tolerance times its size, taken as no less than 1% of its field's largest value."
    " Pressures, moments, shears and stresses are allowed ten times that. A case gets the worst verdict of its probes"
    " and fields. Agreement shows that the stated model was solved correctly; whether that model and its data suit the"
    " site is for the engineer to judge."
)


def write(chapters: Sequence[Chapter], failures: Sequence[tuple[str, str]], folder: Path, command: str) -> Path:
    """Write report.html, with its tables as report.md and CSV files, and return its path.

    Args:
        failures: the name of each case that has no result, and the reason.
        command: what was typed.
    """
    counts = Counter([*(chapter.verdict for chapter in chapters), *["without a result"] * len(failures)])
    total = sum(counts.values())
    tone = worst((chapter.verdict for chapter in chapters), lost=bool(failures))
    headline = f"Verdict: {tone}."
    if total > 1:
        headline += f" Of {total} cases, {', '.join(f'{count} {word}' for word, count in counts.items())}."
    if judged := [(chapter.worst.share, chapter.worst.place, chapter.name) for chapter in chapters if chapter.worst]:
        share, place, name = max(judged)
        headline += f" The worst difference is {percent(share)} of its allowance, in {place}"
        headline += f" of {name}." if total > 1 else "."
    rows = [_summary(chapter) for chapter in chapters]
    rows += [[Cell(name, reason), Cell(""), Cell(""), Cell("no result", tone="disagree")] for name, reason in failures]
    summary = Table(["Case", "Tolerance", "Worst difference / allowance", "Verdict"], rows, (1, 2))
    reading = Section("How to read a verdict", [Bullets(_VERDICTS), Paragraph(_ALLOWANCE)])
    document = Document(
        "Verification report", headline, tone, summary, [reading], chapters, [repetition(command)], True
    )
    return publish(document, folder)


def repetition(command: str) -> Section:
    run = [("made", f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC"), ("Python", platform.python_version())]
    run += [("system", f"{platform.system()} {platform.machine()}")]
    facts = Facts({"Run": run, "Versions": [(name, version(name)) for name in _LIBRARIES]})
    return Section("To repeat this report", [Listing(command), facts])


def publish(document: Document, folder: Path) -> Path:
    """The page is written last, so that it never stands beside the tables of an earlier run."""
    for stem in dict.fromkeys(stem for chapter in document.chapters for stem in chapter.records):
        records = [record for chapter in document.chapters for record in chapter.records.get(stem, ())]
        columns = list(dict.fromkeys(key for record in records for key in record))
        files.write_csv(folder / f"{stem}.csv", [columns, *([row.get(key) for key in columns] for row in records)])
    files.write_text(folder / "report.md", files.printable(markdown(document)))
    files.write_text(folder / "report.html", files.printable(page(document)))
    return folder / "report.html"


def _summary(chapter: Chapter) -> list[Cell]:
    found = Cell(percent(chapter.worst.share), chapter.worst.place) if chapter.worst else Cell("")
    warned = sum(len(section.blocks) for section in chapter.sections if section.heading == "Warnings")
    remark = f"{warned} warning{'s' * (warned > 1)}" if warned else ""
    return [Cell(chapter.title, chapter.name), Cell(f"{chapter.tolerance:g}"), found, verdict(chapter.verdict, remark)]

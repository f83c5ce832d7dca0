"""Puts together the part of a report that deals with one case."""

from collections.abc import Callable, Collection, Iterable
from functools import partial
from pathlib import Path

from compare.output.claims import FIELDS
from compare.output.files import NotWrittenError
from compare.report import convergence, problem, results
from compare.report.blocks import Block, Chapter, Gallery, Paragraph, Section
from compare.report.contact import contact
from compare.report.extremes import extremes
from compare.report.hooke import beside_hooke
from compare.report.pictures import pictures
from compare.report.profiles import profiles
from compare.verdicts.comparison import Comparison
from compare.view import rendering
from compare.view.export import write_vtu
from compare.view.frames import Part, Source
from compare.view.scene import SIDES, Scene


def chapter(comparison: Comparison, folder: Path, name: str) -> Chapter:
    """The chapter on a comparison. Its VTU files are written at once, under a `name` that is safe in a path."""
    rendering.prepare()
    case, scene = comparison.case, Scene(comparison, brief=True)
    sides = dict(zip(SIDES, scene.solutions))
    strips: list[Part] = ["structure", "surface"] if case.plane_strain else []
    drawn, notices = illustrated(
        name,
        [partial(make, scene) for make in (contact, extremes, profiles)]
        + [partial(beside_hooke, case, comparison.semi_analytic), partial(fields, scene, strips, folder, name)],
    )
    sections = [
        Section("Warnings", results.warnings(comparison.notes)),
        problem.problem(case),
        problem.assumptions(case),
        results.at_probes(case, comparison.probes, SIDES[1]),
        results.whole_fields(case, comparison.fields),
        *drawn,
        methods(sides),
        results.balance(case, sides),
        problem.as_given(case),
    ]
    worst = results.worst(comparison.probes, comparison.fields)
    records = results.records(case, name, comparison.probes, comparison.fields, "fem")
    return Chapter(name, case.title, comparison.verdict, sections, comparison.tolerance, worst, records, notices)


def illustrated(name: str, makers: Iterable[Callable[[], Section]]) -> tuple[list[Section], list[str]]:
    """Sections that sample whole fields, and their notices. A fault in one is owned up to, and spares the verdict."""
    sections = []
    for make in makers:
        try:
            sections.append(make())
        except NotWrittenError:
            raise
        except Exception as failure:
            said = f"{name}: part of the report could not be drawn ({type(failure).__name__}: {failure})"
            sections.append(Section("Not drawn", [Paragraph(said, warning=True)], said))
    return sections, [section.notice for section in sections if section.notice]


def fields(source: Source, strips: Collection[Part], folder: Path, name: str) -> Section:
    """The pictures of the fields, after writing their VTU files."""
    return pictures(source, strips, [f"{FIELDS}/{path.name}" for path in write_vtu(source, folder / FIELDS, name)])


def methods(sides: results.Sides) -> Section:
    charts = [convergence.convergence(label, side, colour) for colour, (label, side) in enumerate(sides.items())]
    blocks: list[Block] = [results.methods(sides)]
    if figures := [chart for chart in charts if chart]:
        blocks.append(Gallery(figures, convergence.CAPTION))
    return Section("Methods and convergence", blocks)

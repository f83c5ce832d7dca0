"""Puts together the part of a report that deals with one case."""

from pathlib import Path

from compare.comparison import Comparison
from compare.report import convergence, problem, results
from compare.report.blocks import Block, Chapter, Gallery, Section
from compare.report.contact import contact
from compare.report.extremes import extremes
from compare.report.hooke import beside_hooke
from compare.report.pictures import pictures
from compare.report.profiles import profiles
from compare.view.export import write_vtu
from compare.view.frames import Source
from compare.view.scene import SIDES, Scene

FIELDS = "fields"
"""The folder of the VTU files, within the report's."""


def chapter(comparison: Comparison, folder: Path, name: str) -> Chapter:
    """The chapter on a comparison. Its VTU files are written at once, under a `name` that is safe in a path."""
    case, scene = comparison.case, Scene(comparison, brief=True)
    sides = dict(zip(SIDES, scene.solutions))
    files = exported(scene, folder, name)
    fields, notices = pictures(scene, ("structure", "surface") if case.plane_strain else (), files)
    sections = [
        Section("Warnings", results.warnings(comparison.notes)),
        problem.problem(case),
        problem.assumptions(case),
        results.at_probes(case, comparison.probes, SIDES[1]),
        results.whole_fields(case, comparison.fields),
        contact(scene),
        extremes(scene),
        profiles(scene),
        beside_hooke(case, comparison.semi_analytic),
        fields,
        methods(sides),
        results.balance(case, sides),
        problem.as_given(case),
    ]
    worst = results.worst(comparison.probes, comparison.fields)
    records = results.records(case, name, comparison.probes, comparison.fields, "fem")
    return Chapter(name, case.title, comparison.verdict, sections, comparison.tolerance, worst, records, notices)


def exported(source: Source, folder: Path, name: str) -> list[str]:
    """Writes the VTU files, and gives their paths from the report."""
    return [f"{FIELDS}/{path.name}" for path in write_vtu(source, folder / FIELDS, name)]


def methods(sides: results.Sides) -> Section:
    charts = [convergence.convergence(label, side, colour) for colour, (label, side) in enumerate(sides.items())]
    blocks: list[Block] = [results.methods(sides)]
    if figures := [chart for chart in charts if chart]:
        blocks.append(Gallery(figures, convergence.CAPTION))
    return Section("Methods and convergence", blocks)

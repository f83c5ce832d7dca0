"""The chapter on another program's results."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from compare.outside.checking import Check
from compare.report import problem, results
from compare.report.blocks import Block, Bullets, Cell, Chapter, Gallery, Paragraph, Record, Section, Table
from compare.report.chapters import fields, illustrated, methods
from compare.report.profiles import Profile, chart
from compare.view.frames import Field
from compare.view.labels import name_of, number, unit_of, with_unit
from compare.view.outside import SIDES, OutsideScene

MOST_DOTS = 600


def check_chapter(check: Check, folder: Path, name: str) -> Chapter:
    """The chapter on a check. Its VTU files are written at once, under a `name` that is safe in a path."""
    case, scene = check.case, OutsideScene(check)
    judged = {quantity: field.judged for quantity, field in check.fields.items()}
    strips = [part for part in scene.clouds if scene.is_strip(part)]
    drawn, notices = illustrated(name, [partial(fields, scene, strips, folder, name)])
    said = (
        f"The results in {check.source} are checked against the semi-analytic solution, their own error taken as zero."
    )
    caption = "Above, both sets of values. Below, the outside ones less the semi-analytic, on the latter's error band."
    charts = [chart(profile, dots=True) for profile in _profiles(check)]
    sections = [
        Section("Warnings", results.warnings(check.notes)),
        Section("How the results were read", [Paragraph(said), Bullets(check.understood)]),
        problem.problem(case),
        problem.assumptions(case),
        results.at_probes(case, check.probes, SIDES[1]),
        results.whole_fields(case, judged),
        _meshes(check),
        Section("Profiles", [Gallery(charts, caption)] if charts else []),
        *drawn,
        methods({SIDES[0]: check.semi_analytic}),
        results.balance(case, {SIDES[0]: check.semi_analytic}),
        problem.as_given(case),
    ]
    records = results.records(case, name, check.probes, judged, "outside") | {"convergence": _records(check)}
    worst = results.worst(check.probes, judged)
    return Chapter(name, case.title, check.verdict, sections, check.tolerance, worst, records, notices)


def _profiles(check: Check) -> Iterator[Profile]:
    """For each field, the line along x or in depth that holds the most points; of several, the middle one."""
    case = check.case
    for name, checked in check.fields.items():
        points = np.column_stack([checked.points.x, checked.points.y, checked.points.z])
        rounded, lines = np.round(points / case.span, 5), []
        for axis in (0, 2):
            _, line, counts = np.unique(np.delete(rounded, axis, 1), axis=0, return_inverse=True, return_counts=True)
            fullest = np.flatnonzero(counts == counts.max())
            on = np.flatnonzero(line.ravel() == fullest[len(fullest) // 2])
            lines.append((axis, on[np.argsort(points[on, axis])][:: len(on) // MOST_DOTS + 1]))
        axis, on = max(lines, key=lambda pair: checked.counted[pair[1]].sum())
        if np.ptp(points[on, axis]) and checked.counted[on].sum() > 2:
            fixed = [i for i in range(3) if i != axis and not (i == 1 and case.plane_strain)]
            where = "at " + ", ".join(f"{'xyz'[i]} = {number(points[on[0], i])}" for i in fixed)
            label = with_unit("depth" if axis else "x", unit_of(case, "length"))
            field = Field(name, name_of(name), unit_of(case, name), ())
            values = np.array([checked.reference[on], checked.outside[on]])
            counted = checked.counted[on]
            yield Profile(field, where, label, points[on, axis], values, checked.error[on], counted, counted, SIDES)


def _meshes(check: Check) -> Section:
    heading = "Convergence of the outside results"
    if len(check.meshes) < 2:
        return Section(heading, [])
    listed = [[Cell(source), Cell(f"{points:,}"), results.verdict(verdict)] for source, points, verdict in check.meshes]
    blocks: list[Block] = [Table(["Results, from coarse to fine", "Points", "Verdict"], listed, [1])]
    rows = [
        [
            Cell(name, series.note or ""),
            Cell(", ".join(number(value or 0.0, 5) for value in series.values)),
            Cell("" if series.order is None else number(series.order, 3)),
            Cell("" if series.extrapolated is None else number(series.extrapolated, 5)),
            Cell("" if series.index is None else results.percent(series.index)),
            Cell(number(check.probes[name].semi_analytic.value or 0.0, 5)),
        ]
        for name, series in check.convergence.items()
    ]
    header = ["Probe", "Values", "Observed order", "Extrapolated", "Grid convergence index", "Semi-analytic"]
    return Section(heading, blocks + ([Table(header, rows, range(2, 6))] if rows else []))


def _records(check: Check) -> list[Record]:
    keys = ("order", "extrapolated", "index", "note")
    return [{"probe": name, **{key: getattr(s, key) for key in keys}} for name, s in check.convergence.items()]

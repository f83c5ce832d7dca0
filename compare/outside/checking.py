"""Checks another program's results against the semi-analytic solution of the same case."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

import semi_analytic
from cases import Case, CaseError, Solution
from cases.files.messages import suggestion
from cases.files.reading import named
from cases.model.statement import TIGHTEST_TOLERANCE
from cases.quantities import query as q
from cases.quantities.default_probes import probes_of
from cases.quantities.sampling import MARGIN
from cases.quantities.units import quantity_powers, setting
from cases.results.refinement import Progress, checked_tolerance
from cases.values import LARGEST
from compare.output.digits import first_few
from compare.outside import evidence, fields, formats, grids, hints, judging
from compare.outside.frame import Frame, Sampled
from compare.outside.judging import CheckedField, Selection
from compare.outside.results import Reading, Results
from compare.verdicts.comparison import ProbeComparison, solvers_json
from compare.verdicts.verdict import Verdict, worst

PASSES = (0.5, False), (0.1, True)
"""The share of the tolerance that the semi-analytic side is asked for, and whether over its whole fields."""


@dataclass(frozen=True)
class Check:
    """Outside results, judged at `tolerance`. Of several meshes it is the finest that is judged.

    Attributes:
        source: the file of results.
        understood: how it was read.
        probes: those that the results reach. Each holds the outside value as its `fem`.
        meshes: each file with its number of points and its own verdict, from coarse to fine.
        convergence: by probe, where there are several meshes.
        coverage: by field of a file. Where that lacks evidence, nothing agrees.
    """

    case: Case
    tolerance: float
    semi_analytic: Solution
    source: str
    understood: list[str]
    notes: list[str]
    probes: dict[str, ProbeComparison]
    fields: dict[str, CheckedField]
    meshes: list[tuple[str, int, Verdict]] = field(default_factory=list)
    convergence: dict[str, grids.Convergence] = field(default_factory=dict)
    coverage: Mapping[str, evidence.Coverage] = field(default_factory=dict)

    @property
    def verdict(self) -> Verdict:
        verdicts = [p.verdict for p in self.probes.values()] + [f.judged.verdict for f in self.fields.values()]
        lacking = any(each.lacking for each in self.coverage.values())
        return worst(verdicts, lost=lacking or not self.semi_analytic.is_balanced(self.tolerance))

    def to_json(self) -> dict[str, Any]:
        """The one entry of `cases` in the result of `ritzfem check`."""
        return {
            "title": self.case.title,
            "verdict": self.verdict,
            "tolerance": self.tolerance,
            "results": self.source,
            "understood": self.understood,
            "probes": {
                name: {"outside" if key == "fem" else key: item for key, item in probe.to_json().items()}
                for name, probe in self.probes.items()
            },
            "fields": {name: asdict(checked.judged) for name, checked in self.fields.items()},
            "field_margin": MARGIN,
            "coverage": {name: asdict(each) for name, each in self.coverage.items()},
            "solvers": solvers_json(self.semi_analytic),
            "meshes": [dict(zip(("results", "points", "verdict"), mesh)) for mesh in self.meshes],
            "convergence": {name: asdict(series) for name, series in self.convergence.items()},
            "notes": self.notes,
        }


@dataclass(frozen=True)
class Given:
    """Outside values in the case's terms: whole fields, or values by probe. `doubts` are told if they disagree."""

    source: str
    selections: Mapping[str, Selection] = field(default_factory=dict)
    named: Mapping[str, float] = field(default_factory=dict)
    understood: Sequence[str] = ()
    points: int = 0
    spacing: float | None = None
    doubts: Sequence[str] = ()
    coverage: Mapping[str, evidence.Coverage] = field(default_factory=dict)


def check(
    case: Case, *results: str | os.PathLike[str], tolerance: float | None = None, reading: Reading | None = None
) -> Check:
    """Judge a file of results, or a series of them on ever finer meshes.

    Raises:
        CaseError: naming the file, its fault and the mend.
    """
    return judged(case, checked_tolerance(case, tolerance), read(case, results, reading or Reading()))


def read(
    case: Case, results: Sequence[str | os.PathLike[str]], reading: Reading, sizes: Sequence[float] = ()
) -> list[Given]:
    """The files in the case's terms, from coarse to fine. `sizes` are those of their cells, if the user gave them."""
    if not results:
        raise CaseError("no results were given; name a mesh with fields, or a table")
    if reading.step is not None and reading.step < 1:
        raise CaseError(f"--step {reading.step}: steps are counted from 1")
    blind, series = case.for_solver("semi_analytic"), []
    for source in map(str, results):
        with named(source):
            series.append(_given(blind, source, formats.read(Path(source), reading), reading))
    return _coarse_to_fine(series, sizes)


def judged(
    case: Case, tolerance: float, series: Sequence[Given], *, sized: bool = False, progress: Progress | None = None
) -> Check:
    """The finest of a series, with the convergence of them all."""
    checks = against_reference(case, tolerance, series, progress)
    finest = replace(checks[-1], meshes=[(g.source, g.points, c.verdict) for g, c in zip(series, checks)])
    if len(series) == 1:
        return finest
    spacings = [given.spacing or 0.0 for given in series]
    convergence = {
        name: grids.convergence(spacings, [each.probes[name].fem.value or 0.0 for each in checks])
        for name in finest.probes
        if all(name in each.probes for each in checks)
    }
    ratios = ", ".join(f"{coarse / fine:.3g}" for coarse, fine in pairwise(spacings))
    told = f"it is the finest of {len(series)} meshes, whose cells shrink by {ratios}" + " (see --sizes)" * (not sized)
    none = [] if convergence else ["No probe lies within all the meshes, so there is no order; add one to the case."]
    return replace(finest, convergence=convergence, understood=[*finest.understood, told], notes=finest.notes + none)


def against_reference(
    case: Case, tolerance: float, series: Sequence[Given], progress: Progress | None = None
) -> list[Check]:
    """The reference is made finer only where its own error could sway a verdict."""
    for share, whole_fields in PASSES:
        asked = max(share * tolerance, TIGHTEST_TOLERANCE / 2)
        solution = semi_analytic.solve(case.for_solver("semi_analytic"), asked, fields=whole_fields, progress=progress)
        checks = [_judged(case, solution, tolerance, given) for given in series]
        if all(map(_settled, checks)) or not solution.converged:
            break
    return checks


def _settled(found: Check) -> bool:
    sizes = [(p.discrepancy, p.semi_analytic.error, p.allowance) for p in found.probes.values()]
    sizes += [(n.discrepancy, n.error, n.allowance) for n in (each.judged.maximum for each in found.fields.values())]
    return all(abs((d or 0.0) - (t or 0.0)) >= (e or 0.0) for d, e, t in sizes)


def by_probe(case: Case, source: str, values: Mapping[str, float]) -> Given:
    names = [probe.name for probe in probes_of(case)]
    for name, value in values.items():
        if name not in names:
            raise CaseError(f'the case has no probe "{name[:60]}"; {suggestion(name, names)}')
        if not abs(value) <= LARGEST:
            raise CaseError(f'the value of "{name}" is nan, blank or infinite; mend it')
    return Given(source, named=values, points=len(values))


def _converted(case: Case, values: Mapping[str, float], unit: str, reading: Reading) -> dict[str, float]:
    if not case.units or abs(reading.factor) != 1:
        raise CaseError("--factor stands in its place" if case.units else "the case names no units")
    quantities = {probe.name: probe.quantity for probe in probes_of(case)}
    cycles = 2 * np.pi if unit.endswith("Hz") else 1.0
    return {
        name: value * cycles * case.units.factor(unit, quantity_powers(quantities[name], **setting(case)))
        for name, value in values.items()
    }


def _given(case: Case, source: str, results: Results, reading: Reading) -> Given:
    if results.named:
        if replace(reading, decimal=None, sheet=None, factor=1.0, case=None, step=None) != Reading():
            raise CaseError("gives values by probe, in the case's own signs and units; only --factor can change them")
        values = {name: reading.factor * value for name, value in results.named.items()}
        given, understood = by_probe(case, source, values), [results.described, *results.notes]
        if unit := results.named_unit:
            try:
                given = replace(given, named=_converted(case, values, unit, reading))
                understood.append(f"the values are converted from {unit[:60]}")
            except CaseError as failure:
                understood.append(f"the heading's unit is not applied: {failure}")
        return replace(given, understood=understood)
    chosen = fields.choose(case, results, reading)
    frame = Frame(case, results, chosen, reading)
    sampled = [frame.sampled(each) for each in chosen]
    selections = {each.points.quantity: judging.select(case, each, surface_only=results.is_mesh) for each in sampled}
    _require_overlap(case, sampled[0], list(selections.values()))
    understood, coverage = [results.described, *results.notes, *dict.fromkeys(frame.understood)], {}
    for each, (name, selection) in zip(sampled, selections.items()):
        coverage[name] = evidence.coverage(case, each, selection)
        counted = f"{selection.counted.sum():,} of the {len(each.values):,} values of {name} count{_extent(selection)}"
        understood += [counted, *[str(coverage[name])] * bool(case.structure and name not in q.STRESSES)]
    understood += fields.misspelt(case, results, chosen)
    first = selections[sampled[0].points.quantity]
    doubts = hints.misplacement(case, sampled[0].points, first.points.at(first.counted))
    return Given(source, selections, {}, understood, len(results.points), results.spacing, doubts, coverage)


def _ranges(points: q.Query) -> str:
    axes = (("x", points.x), ("y", points.y), ("depth", points.z))
    return ", ".join(
        f"{name} {round(c.min(), 6) + 0.0:.9g} to {round(c.max(), 6) + 0.0:.9g}"
        for name, c in axes
        if c.any() or name == "x"
    )


def _extent(selection: Selection) -> str:
    over = f", over {_ranges(selection.points.at(selection.counted))}" if selection.counted.any() else ""
    return over + f"; those in the ground are a sample of {judging.MOST_IN_GROUND}" * selection.thinned


def _require_overlap(case: Case, first: Sampled, selections: list[Selection]) -> None:
    structure = case.structure
    for selection in selections:
        points = selection.points.at(selection.counted)
        anywhere = structure is None or points.quantity in q.STRESSES
        if len(points.x) and (anywhere or (structure and structure.covers(points.x, points.y).any())):
            return
    left, right, front, back = case.bounds
    raise CaseError(
        f"no point lies {'on the structure' if structure else 'near the loads'}, clear of singular points: in the"
        f" case's terms the results cover {_ranges(first.points)}, and the case x {left:.8g} to {right:.8g}"
        + (f", y {front:.8g} to {back:.8g}" if back > front else "")
        + " at depth 0; add points away from edges and concentrated loads, or check --origin, --up, --scale, --units"
    )


def _coarse_to_fine(series: list[Given], sizes: Sequence[float]) -> list[Given]:
    if sizes:
        if len(sizes) != len(series) or not all(0 < size < LARGEST for size in sizes):
            raise CaseError(f"--sizes: give one positive size for each of the {len(series)} files")
        series = [replace(given, spacing=size) for given, size in zip(series, sizes)]
    spacings = {given.spacing for given in series}
    if len(series) > 1 and (None in spacings or len(spacings) < len(series)):
        raise CaseError("the results do not differ in their numbers of cells; give each mesh's cell size with --sizes")
    return sorted(series, key=lambda given: -(given.spacing or 0.0))


def _judged(case: Case, solution: Solution, tolerance: float, given: Given) -> Check:
    checked = {
        quantity: result
        for quantity, selection in given.selections.items()
        if (result := judging.judge_field(solution, tolerance, selection))
    }
    values, every = {**judging.at_probes(solution, checked), **given.named}, probes_of(case)
    probes = {p.name: judging.judge_probe(solution, tolerance, p, values[p.name]) for p in every if p.name in values}
    patterns = {
        quantity: (each.outside[each.counted], each.reference[each.counted])
        for quantity, each in checked.items()
        if each.judged.verdict == "disagree"
    }
    for quantity in {p.probe.quantity for p in probes.values() if p.verdict == "disagree" and given.named}:
        alike = [p for p in probes.values() if p.probe.quantity == quantity and p.verdict != "inconclusive"]
        patterns[quantity] = np.array([p.fem.value for p in alike]), np.array([p.semi_analytic.value for p in alike])
    notes = [each.lacking for each in given.coverage.values() if each.lacking]
    notes += given.doubts if patterns else []
    notes += [hint for quantity in sorted(patterns) if (hint := hints.cause(quantity, *patterns[quantity]))]
    notes += [
        f"Too few values of {name} count, so it is not checked." for name in given.selections if name not in checked
    ]
    if missed := [probe.name for probe in case.probes if probe.name not in probes]:
        notes.append(f"The results do not reach these probes, which are not checked: {first_few(missed)}.")
    understood, notes = list(given.understood), notes + solution.notes
    return Check(case, tolerance, solution, given.source, understood, notes, probes, checked, coverage=given.coverage)

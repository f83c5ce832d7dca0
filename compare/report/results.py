"""The tables that carry the verdict: probes, whole fields, methods and balance."""

import math
from collections.abc import Iterator, Mapping, Sequence

from cases import Case, Probe, Solution, Value
from cases.quantities import query as q
from cases.quantities.sampling import MARGIN
from compare.output import digits
from compare.output.digits import supported
from compare.output.labels import described
from compare.report.blocks import Block, Bullets, Cell, Discrepancy, Facts, Paragraph, Record, Section, Table
from compare.verdicts.comparison import FieldComparison, ProbeComparison
from compare.verdicts.verdict import Verdict
from compare.view.labels import measure, name_of, number, unit_of, with_unit

MOST_PROBES = 150
"""With more probes than this the report lists the worst, and the CSV file all."""

Probes = Mapping[str, ProbeComparison]
Fields = Mapping[str, FieldComparison]
Sides = Mapping[str, Solution]


def worst(probes: Probes, fields: Fields) -> Discrepancy | None:
    found = [Discrepancy(_share(p.discrepancy, p.allowance), name) for name, p in probes.items() if p.allowance]
    for name, field in fields.items():
        found.append(Discrepancy(_share(field.maximum.discrepancy, field.maximum.allowance), f"the {name} field"))
    return max(found, key=lambda discrepancy: discrepancy.share, default=None)


def bound(size: float) -> str:
    """An error or a difference, rounded up to two digits, and without a power of ten where that is no shorter."""
    text = digits.bound(size)
    return f"{float(text):g}" if 1e-3 <= size < 1e5 else text


def estimated(value: float, error: float, most: int = 10) -> Cell:
    """A value over its error, in the digits that the error supports, but no more than `most`."""
    finest = 10.0 ** (math.floor(math.log10(abs(value))) - most + 1) if value else 0.0
    return Cell(supported(value, max(error, finest)), f"± {bound(error)}")


def percent(share: float) -> str:
    return "under 0.01%" if share < 1e-4 else f"{number(100 * share, 2 if share < 0.9 else 3)}%"


def verdict(word: Verdict | None, detail: str = "") -> Cell:
    return Cell(word or "skipped", detail, word)


def at_probes(case: Case, probes: Probes, other: str) -> Section:
    """`other` names the second side."""
    if not probes:
        return Section("Values at the probes", [])
    ranked = sorted(probes.values(), key=lambda p: (p.verdict == "agree", -_share(p.discrepancy, p.allowance)))
    kept = {p.probe.name for p in ranked[:MOST_PROBES]}
    shown = [p for name, p in probes.items() if name in kept]
    sources = list(dict.fromkeys(p.probe.source for p in shown if p.probe.source and p.probe.expected is not None))
    remarks = list(dict.fromkeys(p.note for p in shown if p.note))
    outside = any(p.probe.expected is not None for p in shown)
    rows = [
        [
            Cell(p.probe.name, _asked(case, p.probe)),
            _value(p.semi_analytic),
            _value(p.fem),
            *_against(p.discrepancy, p.allowance),
            *([_expected(p, sources)] if outside else []),
            verdict(p.verdict, f"note {remarks.index(p.note) + 1}" if p.note else ""),
        ]
        for p in shown
    ]
    header = ["Probe", "Semi-analytic", other, "Difference", "Allowance", *["Reference"] * outside, "Verdict"]
    caption = "Each value ends at its first uncertain digit, or its tenth, and stands over its own estimated error."
    if outside:
        caption += " A reference value comes with the case: no solver sees it, and it does not enter the verdict."
    if len(shown) < len(probes):
        caption += f" These are the {len(shown)} worst of {len(probes):,} probes; probes.csv has them all."
    notes = [f"Note {count}: {remark}." for count, remark in enumerate(remarks, 1)]
    notes += [f"Source {count}: {source}" for count, source in enumerate(sources, 1)]
    table = Table(header, rows, range(1, len(header) - 1), caption)
    return Section("Values at the probes", [table, *([Bullets(notes, small=True)] if notes else [])])


def whole_fields(case: Case, fields: Fields) -> Section:
    rows: list[list[Cell | str]] = [
        [
            Cell(with_unit(name_of(name), unit_of(case, name)), f"{field.points:,} points"),
            number(field.scale, 3),
            Cell(bound(field.mean_square.discrepancy), f"errors {bound(field.mean_square.error)}"),
            Cell(bound(field.maximum.discrepancy), f"errors {bound(field.maximum.error)}"),
            bound(field.maximum.allowance),
            verdict(field.verdict),
        ]
        for name, field in fields.items()
    ]
    header = ["Field", "Scale", "RMS difference", "Largest difference", "Allowance", "Verdict"]
    caption = (
        f"The points keep up to {MARGIN:.0%} of the span from singular places; the scale is their largest value."
        " Under each difference stands the sum of the error estimates, in the same norm."
    )
    notes = [f"{name_of(name)}: {field.note}." for name, field in fields.items() if field.note]
    blocks: list[Block] = [Table(header, rows, range(1, 5), caption), *([Bullets(notes, small=True)] if notes else [])]
    return Section("Whole fields", blocks if fields else [])


def methods(sides: Sides) -> Facts:
    return Facts({label: list(_method(solution)) for label, solution in sides.items()})


def balance(case: Case, sides: Sides) -> Section:
    found = {label: solution.balance for label, solution in sides.items() if solution.balance}
    if not found:
        return Section("Balance", [])
    load = next(iter(found.values())).load
    sums = {"force": "Force", "moment_x": "Moment, force times x"}
    sums |= {} if case.plane_strain else {"moment_y": "Moment, force times y"}
    rows = []
    for key, label in sums.items():
        applied, unit = getattr(load, key), unit_of(case, "force" if key == "force" else "couple")
        cells = [
            Cell(_summed(getattr(own.reaction, key), applied, own.load.force * (1 if key == "force" else case.span)))
            for own in found.values()
        ]
        rows.append([Cell(with_unit(label, unit)), Cell(number(applied, 8)), *cells])
    for key in ("force", "moment"):
        misfits = [Cell(bound(getattr(own, key))) for own in found.values()]
        rows.append([Cell(f"Misfit of {key}"), Cell(""), *misfits])
    caption = "What ground and supports carry, against the loads. A misfit is a share of the loads' size."
    return Section("Balance", [Table(["", "Loads", *found], rows, range(1, len(found) + 2), caption)])


def warnings(notes: Sequence[str]) -> list[Block]:
    return [Paragraph(note, warning=True) for note in notes]


def records(case: Case, name: str, probes: Probes, fields: Fields, other: str) -> dict[str, list[Record]]:
    """The rows of probes.csv and fields.csv. `other` names the second side's columns."""
    at_points: list[Record] = [
        {
            "case": name,
            "probe": p.probe.name,
            "quantity": p.probe.quantity,
            "unit": unit_of(case, p.probe.quantity),
            **{key: getattr(p.probe, key) for key in ("x", "y", "z", "time", "mode")},
            "semi_analytic": p.semi_analytic.value,
            "semi_analytic_error": p.semi_analytic.error,
            other: p.fem.value,
            f"{other}_error": p.fem.error,
            **{key: getattr(p, key) for key in ("discrepancy", "allowance", "verdict", "note")},
            **{key: getattr(p.probe, key) for key in ("expected", "tolerance", "source")},
        }
        for p in probes.values()
    ]
    whole: list[Record] = [
        {
            "case": name,
            "field": field.quantity,
            "unit": unit_of(case, field.quantity),
            "points": field.points,
            "scale": field.scale,
            "rms_difference": field.mean_square.discrepancy,
            "rms_error": field.mean_square.error,
            "largest_difference": field.maximum.discrepancy,
            "largest_error": field.maximum.error,
            "allowance": field.maximum.allowance,
            "verdict": field.verdict,
            "note": field.note,
        }
        for field in fields.values()
    ]
    return {"probes": at_points, "fields": whole}


def _share(discrepancy: float | None, allowance: float | None) -> float:
    return discrepancy / allowance if discrepancy and allowance else 0.0


def _asked(case: Case, probe: Probe) -> str:
    """The quantity, its unit and its place."""
    said = [with_unit(probe.quantity, unit_of(case, probe.quantity))]
    if probe.quantity in q.BY_MODE:
        said.append(f"mode {probe.mode or 1}" + (f", harmonic {probe.harmonic}" if probe.harmonic else ""))
    elif probe.quantity not in q.SCALARS:
        keys = ["x", *["y"] * (not case.plane_strain), *["z"] * bool(probe.z), *["time"] * (probe.time is not None)]
        said.append("at " + ", ".join(f"{key}\u00a0=\u00a0{number(getattr(probe, key), 9)}" for key in keys))
    if probe.relative_to:
        places = zip("x" if case.plane_strain else "xy", probe.relative_to)
        said.append("less that at " + ", ".join(f"{key}\u00a0=\u00a0{number(at, 9)}" for key, at in places))
    return " ".join(said)


def _value(value: Value) -> Cell:
    if value.value is None:
        return Cell("none")
    if not value.error:
        return Cell(number(value.value, 7))
    return estimated(value.value, value.error)


def _against(discrepancy: float | None, allowance: float | None) -> list[Cell]:
    if discrepancy is None or allowance is None:
        return [Cell(""), Cell("")]
    return [Cell(bound(discrepancy)), Cell(bound(allowance), f"{percent(_share(discrepancy, allowance))} used")]


def _expected(compared: ProbeComparison, sources: list[str]) -> Cell:
    probe, held = compared.probe, compared.expectation
    if probe.expected is None:
        return Cell("")
    said = [f"source {sources.index(probe.source) + 1}"] if probe.source else []
    gap = held["expected_gap"]
    said.append("matched" if held["expected_met"] else "not met" if gap is None else f"off by {bound(gap)}")
    return Cell(f"{probe.expected:.10g}", ", ".join(said), None if held["expected_met"] else "disagree")


def _summed(value: float, applied: float, size: float) -> str:
    """To eight digits of the loads, so that round-off about zero reads as zero."""
    return number(float(supported(value, 1e-8 * max(abs(applied), abs(size)))), 8)


def _method(solution: Solution) -> Iterator[tuple[str, str]]:
    for key, value in described(solution.details).items():
        text = f"{value:,}" if isinstance(value, int) else value if isinstance(value, str) else number(value, 3)
        yield key, text
    lines = solution.mesh_lines()
    for key in sorted(lines, key=lambda key: ("structure" in key, key)):
        ends = " to ".join(number(float(end), 3) for end in (lines[key].min(), lines[key].max()))
        where = key.replace("structure_", "the structure's ")
        yield f"mesh in {where}", f"{len(lines[key]) - 1} cells, {ends}"
    yield "accuracy asked for", f"{solution.tolerance:g}, {'reached' if solution.converged else 'not reached'}"
    yield "time to solve", measure(solution.seconds, "s", 2)

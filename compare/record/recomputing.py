"""Computes the figures of an example on both sides, and says how each printed one stands."""

import math
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass
from typing import Any

import fem
import semi_analytic
from cases import Case, Probe, Solution, Value
from cases.results.refinement import Progress
from compare.record.entries import Entry, Example, Reading
from compare.verdicts.verdict import Verdict, judge, worst

CORRECT, UNPRINTED, UNEXPLAINED = "correct", "not printed", "unexplained"


@dataclass(frozen=True)
class Finding:
    """One figure. The verdict is that of the two sides on each other; a fault of the source does not touch it.

    Attributes:
        gap: of the printed figure from the converged one, as a share of the latter.
        standing: "correct", "not printed", a kind of cause, or "unexplained", which is inconclusive.
    """

    label: str
    printed: str | None
    source_terms: float | None
    converged: Value
    fem: Value
    gap: float | None
    standing: str
    cause: str
    verdict: Verdict


@dataclass(frozen=True)
class Recomputed:
    name: str
    title: str
    base: str
    remark: str
    findings: list[Finding]

    @property
    def verdict(self) -> Verdict:
        return worst(finding.verdict for finding in self.findings)

    def to_json(self) -> dict[str, Any]:
        figures = [asdict(f) | {"converged": f.converged.to_json(), "fem": f.fem.to_json()} for f in self.findings]
        return {"name": self.name, "title": self.title, "case": self.base, "verdict": self.verdict, "figures": figures}


def recompute(example: Example, tolerance: float, progress: Progress | None = None) -> Recomputed:
    """The two sides are judged at `tolerance`. The semi-analytic one goes further, to vouch for the printed digits."""
    readings = [entry.reading for entry in example.entries]
    own = [entry.as_source for entry in example.entries if entry.as_source]
    accuracy = min(example.accuracy, tolerance / 2)
    first = _solved(readings, lambda case: semi_analytic.solve(case, accuracy, fields=False, progress=progress))
    second = _solved(readings, lambda case: fem.solve(case, tolerance / 2, fields=False, progress=progress))
    theirs = _solved(own, lambda case: semi_analytic.solve(case, tolerance / 2, fields=False, progress=progress))
    findings = [
        _finding(
            entry,
            first(entry.reading),
            second(entry.reading),
            theirs(entry.as_source).value if entry.as_source else None,
        )
        for entry in example.entries
    ]
    return Recomputed(example.name, example.title, example.base, example.remark, findings)


def standing(entry: Entry, converged: Value, source_terms: float | None) -> tuple[str, str]:
    """A cause is accepted only if it passes its own test, and is not called on where there is no gap."""
    if entry.printed is None:
        return UNPRINTED, ""
    if converged.value is None:
        return UNEXPLAINED, converged.reason or ""
    printed, cause = float(entry.printed), entry.cause
    gap = abs(printed - converged.value)
    if gap <= entry.last_place + (converged.error or 0.0):
        return CORRECT, ""
    if cause is None or (cause.within is not None and gap > cause.within * max(1.0, abs(converged.value))):
        return UNEXPLAINED, "No recorded cause accounts for this gap."
    if cause.kind == "truncation" and (source_terms is None or abs(printed - source_terms) > entry.last_place):
        return UNEXPLAINED, "The source's terms should reproduce this figure, and do not."
    return cause.kind, cause.words


def _solved(readings: Iterable[Reading], solve: Callable[[Case], Solution]) -> Callable[[Reading], Value]:
    """Solves each case once, with all the probes that are asked of it."""
    asked: dict[Case, dict[Probe, str]] = {}
    for case, probe in (pair for reading in readings for pair in reading.probes):
        names = asked.setdefault(case, {})
        names.setdefault(probe, str(len(names)))
    found = {
        case: solve(case.replace(probes=[p.model_copy(update={"name": name}) for p, name in names.items()])).probes
        for case, names in asked.items()
    }
    return lambda reading: _propagated(reading, [found[case][asked[case][probe]] for case, probe in reading.probes])


def _propagated(reading: Reading, parts: list[Value]) -> Value:
    """Errors and allowances add up through the formula, each part being moved both ways in turn."""
    values = [part.value for part in parts if part.value is not None]
    if len(values) < len(parts):
        return Value(None, reason=next(part.reason for part in parts if part.value is None))
    result = reading.formula(*values)

    def spread(steps: list[float | None]) -> float:
        def moved(i: int, step: float) -> float:
            return abs(reading.formula(*values[:i], values[i] + step, *values[i + 1 :]) - result)

        return math.fsum(max(moved(i, step), moved(i, -step)) for i, step in enumerate(steps) if step)

    return Value(result, spread([part.error for part in parts]), spread([part.allowance for part in parts]))


def _finding(entry: Entry, converged: Value, meshed: Value, source_terms: float | None) -> Finding:
    verdict: Verdict = "inconclusive"
    gap = None
    if converged.value is not None and meshed.value is not None:
        error = (converged.error or 0.0) + (meshed.error or 0.0)
        verdict = judge(abs(converged.value - meshed.value), error, 2 * (meshed.allowance or 0.0))
        gap = float(entry.printed) / converged.value - 1 if entry.printed and converged.value else None
    kind, words = standing(entry, converged, source_terms)
    verdict = worst([verdict, "inconclusive"]) if kind == UNEXPLAINED else verdict
    return Finding(entry.label, entry.printed, source_terms, converged, meshed, gap, kind, words, verdict)

"""Solves a case twice, and judges its probes and whole fields."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np

import fem
import semi_analytic
from cases import Case, Probe, Solution, Value
from cases.quantities.default_probes import probes_of
from cases.quantities.query import Query
from cases.quantities.sampling import MARGIN
from cases.results.refinement import Progress, checked_tolerance
from cases.values import Array
from compare.output import expected
from compare.verdicts.verdict import Verdict, judge, worst

SIDES = {"semi_analytic": "semi-analytic", "fem": "finite-element"}


@dataclass(frozen=True)
class ProbeComparison:
    """Both values of a probe. `discrepancy` is their absolute difference; the verdict is None if both are null."""

    probe: Probe
    semi_analytic: Value
    fem: Value
    discrepancy: float | None
    allowance: float | None
    verdict: Verdict | None
    note: str | None = None

    @property
    def expectation(self) -> dict[str, Any]:
        return expected.held(self.probe, (self.semi_analytic.value, self.fem.value), self.allowance)

    def to_json(self) -> dict[str, Any]:
        return {
            "quantity": self.probe.quantity,
            "semi_analytic": self.semi_analytic.to_json(),
            "fem": self.fem.to_json(),
            "discrepancy": self.discrepancy,
            "allowance": self.allowance,
            "verdict": self.verdict,
            "note": self.note,
            **self.expectation,
        }


@dataclass(frozen=True)
class Norm:
    """A field's difference, summed error estimates and allowance, in one norm."""

    discrepancy: float
    error: float
    allowance: float
    verdict: Verdict


@dataclass(frozen=True)
class FieldComparison:
    """A whole field, on points that keep clear of its singular places. `scale` is its largest value there."""

    quantity: str
    points: int
    scale: float
    maximum: Norm
    mean_square: Norm
    verdict: Verdict
    note: str | None = None


@dataclass(frozen=True)
class Comparison:
    """Two solutions of one case, judged at `tolerance`."""

    case: Case
    tolerance: float
    semi_analytic: Solution
    fem: Solution

    @cached_property
    def probes(self) -> dict[str, ProbeComparison]:
        return {probe.name: self._judge_probe(probe) for probe in probes_of(self.case)}

    @cached_property
    def fields(self) -> dict[str, FieldComparison]:
        return {points.quantity: self._judge_field(points) for points in self.semi_analytic.compared_fields()}

    @property
    def verdict(self) -> Verdict:
        verdicts = [p.verdict for p in self.probes.values()] + [f.verdict for f in self.fields.values()]
        return worst(
            verdicts, lost=not all(side.is_balanced(self.tolerance) for side in (self.semi_analytic, self.fem))
        )

    @property
    def notes(self) -> list[str]:
        """The solvers' warnings. One that both give is given once."""
        first, second = self.semi_analytic.notes, self.fem.notes
        notes = [note for note in first if note in second]
        for label, own in zip(SIDES.values(), (first, second)):
            notes += [f"{label.capitalize()} side: {note}" for note in own if note not in notes]
        return notes

    def to_json(self) -> dict[str, Any]:
        """One entry of `cases` in the result of `ritzfem compare`."""
        return {
            "title": self.case.title,
            "verdict": self.verdict,
            "tolerance": self.tolerance,
            "probes": {name: probe.to_json() for name, probe in self.probes.items()},
            "fields": {name: asdict(field) for name, field in self.fields.items()},
            "field_margin": MARGIN,
            "solvers": solvers_json(self.semi_analytic, self.fem),
            "notes": self.notes,
        }

    @property
    def _widening(self) -> float:
        """From the allowance of the semi-analytic solve to that of the comparison."""
        return self.tolerance / self.semi_analytic.tolerance

    def _judge_probe(self, probe: Probe) -> ProbeComparison:
        a, b = self.semi_analytic.probes[probe.name], self.fem.probes[probe.name]
        if a.value is None or b.value is None:
            verdict: Verdict | None = None if a.value is b.value else "inconclusive"
            return ProbeComparison(probe, a, b, None, None, verdict, a.reason or b.reason)
        difference, allowance = abs(a.value - b.value), (a.allowance or 0.0) * self._widening
        verdict, note = self._judged(difference, a.error or 0.0, b.error or 0.0, allowance)
        return ProbeComparison(probe, a, b, difference, allowance, verdict, note)

    def _judge_field(self, points: Query) -> FieldComparison:
        a, b = self.semi_analytic, self.fem
        parts = np.abs([a.values(points) - b.values(points), a.errors(points), b.errors(points)])
        allowance = a.field_allowance(points) * self._widening
        norms, notes = [], []
        for difference, *errors in both_norms(parts):
            verdict, note = self._judged(difference, errors[0], errors[1], allowance)
            norms.append(Norm(difference, sum(errors), allowance, verdict))
            notes.append(note)
        verdict = worst(norm.verdict for norm in norms)
        return FieldComparison(
            points.quantity, len(points.x), a.scale(points), norms[0], norms[1], verdict, notes[0] or notes[1]
        )

    def _judged(self, difference: float, first: float, second: float, allowance: float) -> tuple[Verdict, str | None]:
        """A user's own mesh is on trial, so its error is no excuse for a difference."""
        on_trial = bool(self.case.fem.mesh)
        second = 0.0 if on_trial else second
        verdict = judge(difference, first + second, allowance)
        if verdict == "inconclusive":
            short = [label for label, error in zip(SIDES.values(), (first, second)) if not error <= allowance / 2]
            fixed = not on_trial and (self.case.fem.degree or self.case.semi_analytic.terms)
            mend = "remove the fixed terms or degree" if fixed else "loosen the tolerance, or spread concentrated loads"
            return verdict, f"the {' and the '.join(short)} side fell short; {mend}"
        if on_trial:
            return verdict, "the mesh is too coarse, or its boundary too near" if verdict == "disagree" else None
        if difference > first + second:
            cause = (
                "a model or an estimate is wrong"
                if verdict == "disagree"
                else "one is too low; the allowance still holds"
            )
            return verdict, f"the difference exceeds the two error estimates, so {cause}"
        return verdict, None


def both_norms(rows: Array) -> list[list[float]]:
    """The largest of each row of sizes, and then the root of each row's mean square."""
    return [rows.max(axis=1).tolist(), np.sqrt(np.mean(rows**2, axis=1)).tolist()]


def solvers_json(*solutions: Solution) -> dict[str, Any]:
    """By method, how each solve went."""
    results = {solution.method: solution.to_json() for solution in solutions}
    kept = ("converged", "seconds", "details", "balance")
    return {method: {key: result[key] for key in kept} for method, result in results.items()}


def run(case: Case, tolerance: float | None = None, *, progress: Progress | None = None) -> Comparison:
    """Solve a case by both methods, each to half the tolerance, and compare them.

    Args:
        tolerance: the relative accuracy asked for; by default the case's `accuracy`.
        progress: called with a short line after each level of refinement.
    """
    tolerance = checked_tolerance(case, tolerance)

    def told(side: str) -> Callable[[str], None] | None:
        return (lambda line: progress(f"{SIDES[side]}: {line}")) if progress else None

    first = semi_analytic.solve(case.for_solver("semi_analytic"), tolerance / 2, progress=told("semi_analytic"))
    second = fem.solve(case.for_solver("fem"), tolerance / 2, progress=told("fem"))
    return Comparison(case, tolerance, first, second)

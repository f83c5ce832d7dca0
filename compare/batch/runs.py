"""A run over many cases: finding them, comparing each, and keeping the account."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cases import Case, CaseError
from cases.files.reading import catalogue, load, named
from cases.model.statement import FORMAT, TIGHTEST_TOLERANCE
from cases.results.refinement import Progress
from compare.batch.baseline import Baseline
from compare.batch.workers import Failure
from compare.output import expected
from compare.output.files import safe_name
from compare.output.labels import labelled
from compare.verdicts.verdict import BAD_INPUT, STATUS, Verdict, exit_status, worst

if TYPE_CHECKING:
    from compare.report import Chapter


@dataclass(frozen=True)
class Job:
    """A case, where it came from, and its name, which is unique in the run and safe in a path."""

    name: str
    source: str
    case: Case


@dataclass(frozen=True)
class Outcome:
    """What a worker hands back: the case's entry in the JSON result, and its part of the report."""

    entry: dict[str, Any]
    chapter: "Chapter | None" = None


def require_tolerance(tolerance: float | None) -> None:
    if tolerance is not None and not TIGHTEST_TOLERANCE <= tolerance < 1:
        raise CaseError(f"--tolerance: {tolerance:g} is out of range; give from {TIGHTEST_TOLERANCE:g} to below 1")


def gather(arguments: Sequence[str]) -> dict[str, Job | Failure]:
    """Read every case before any is solved, so that bad input is reported at once."""
    if not arguments:
        raise CaseError("no case was given; name a file, a folder or a shipped case (see `ritzfem cases`)")
    found: dict[str, Job | Failure] = {}
    seen = set()
    for source, label in (pair for argument in arguments for pair in _sources(argument)):
        if (place := os.path.realpath(source)) in seen:
            continue
        seen.add(place)
        name = safe_name(label, found)
        try:
            if os.path.isdir(source):
                raise CaseError(f"{source}: holds no .toml files; give a folder of cases")
            found[name] = Job(name, source, load(source))
        except CaseError as failure:
            found[name] = Failure(str(failure), BAD_INPUT)
    return found


def _sources(argument: str) -> list[tuple[str, str]]:
    """Each case behind an argument, and what to call it: in a folder, its path from there.

    A folder that holds no cases, such as that of a report, does not hide a shipped case or family of its name.
    """
    inside = []
    if os.path.isdir(argument):
        paths = [path.relative_to(argument) for path in sorted(Path(argument).rglob("*.[tT][oO][mM][lL]"))]
        paths = [p for p in paths if p.name != "pyproject.toml" and not any(part[0] == "." for part in p.parts)]
        inside = [(str(argument / path), "-".join(path.with_suffix("").parts)) for path in paths]
    if not inside and not os.path.isfile(argument):
        shipped = {name: path for name, path in catalogue().items() if argument in (name, path.parent.name)}
        inside = [(str(path) if os.path.exists(name) else name, name) for name, path in shipped.items()]
    return inside or [(argument, Path(argument).stem)]


def compare_case(job: Job, progress: Progress | None, *, tolerance: float | None, folder: Path | None) -> Outcome:
    """The work on one case, which may be done in another process."""
    from compare.verdicts.comparison import run

    with named(job.source):
        comparison = run(job.case, tolerance, progress=progress)
        entry = {"name": job.name, **labelled(comparison.to_json(), job.case)}
    if folder is None:
        return Outcome(entry)
    from compare import report

    if progress:
        progress("drawing the report")
    return Outcome(entry, report.chapter(comparison, folder, job.name))


class Run:
    """The cases of one command and what became of each, in the order in which they were given."""

    def __init__(self, gathered: dict[str, Job | Failure], *, require_expected: bool) -> None:
        self.names, self._require_expected = list(gathered), require_expected
        self.waiting = {name: job for name, job in gathered.items() if isinstance(job, Job)}
        self._done: dict[str, Outcome | Failure] = {n: f for n, f in gathered.items() if isinstance(f, Failure)}
        self.departures: dict[str, list[str]] = {}
        self._baseline: dict[str, Any] = {}

    def record(self, name: str, outcome: Outcome | Failure) -> None:
        self._done[name] = outcome

    def hold_to(self, baseline: Baseline, *, update: bool) -> None:
        """Find each case's departures from the baseline, or else store the run as the new one."""
        results = {name: (self.waiting[name].case, entry) for name, entry in self.entries.items()}
        # A name that could not be read may have been meant for any of the stored cases.
        in_doubt = update and any(failure.status == BAD_INPUT for failure in self.failures.values())
        spared = list(baseline.absent(self.names)) if in_doubt else []
        if update and results:
            baseline.update(self.names + spared, results)
        if not update:
            self.departures = {name: baseline.faults(name, *pair) for name, pair in results.items()}
            self.departures |= baseline.absent(self.names) if results else {}
        held = {"file": str(baseline.path), "updated": update and bool(results), "cases": self.departures}
        held |= {"kept": spared} if spared else {}
        self._baseline = {"baseline": held}

    @property
    def _verdicts(self) -> list[Verdict]:
        departed: list[Verdict] = ["disagree" for faults in self.departures.values() if faults]
        departed += ["disagree" for entry in self.entries.values() if self._require_expected and expected.misses(entry)]
        return [entry["verdict"] for entry in self.entries.values()] + departed

    @property
    def failures(self) -> dict[str, Failure]:
        return {name: done for name in self.names if isinstance(done := self._done.get(name), Failure)}

    @property
    def entries(self) -> dict[str, dict[str, Any]]:
        return {name: done.entry for name in self.names if isinstance(done := self._done.get(name), Outcome)}

    @property
    def chapters(self) -> list["Chapter"]:
        outcomes = (self._done.get(name) for name in self.names)
        return [done.chapter for done in outcomes if isinstance(done, Outcome) and done.chapter]

    @property
    def status(self) -> int:
        judged = [STATUS[verdict] for verdict in self._verdicts]
        return exit_status(judged + [failure.status for failure in self.failures.values()])

    def to_json(self) -> dict[str, Any]:
        """The result of `ritzfem compare`."""
        entries = list(self.entries.values())
        failures = [{"name": name, "message": f.message, "status": f.status} for name, f in self.failures.items()]
        verdict = worst(self._verdicts, lost=bool(failures))
        return {"format": FORMAT, "verdict": verdict, "cases": entries, "failures": failures, **self._baseline}

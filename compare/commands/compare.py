"""`ritzfem compare`."""

from functools import partial
from pathlib import Path

from compare.commands import (
    Jobs,
    JsonFile,
    JunitFile,
    RequireExpected,
    Scheduler,
    Tolerance,
    Wait,
    command_line,
    recorded,
)


@recorded
def compare(
    *case: str,
    tolerance: Tolerance = None,
    json: JsonFile = None,
    out: Path | None = None,
    junit: JunitFile = None,
    baseline: Path | None = None,
    update_baseline: bool = False,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    wait: Wait = 30.0,
    require_expected: RequireExpected = False,
) -> int:
    """Solve cases by both methods, and judge the results against each other.

    Args:
        case: Case files, folders of them, or names of shipped cases or families.
        out: A folder for report.html and the fields.
        baseline: A stored run, from which no value may drift by more than a twentieth of its allowance.
        update_baseline: Store this run as the baseline.
    """
    from cases import CaseError
    from compare.batch import runs, workers
    from compare.batch.baseline import Baseline
    from compare.batch.junit import write_junit
    from compare.commands import terminal
    from compare.output import claims, files, tables

    if update_baseline and baseline is None:
        raise CaseError("--update-baseline: needs the file to write; add --baseline FILE")
    runs.require_tolerance(tolerance)
    console, task = (
        terminal.output(json),
        partial(runs.compare_case, tolerance=tolerance, folder=out and out.absolute()),
    )
    with terminal.progress("Reading the cases") as tell:
        run = runs.Run(runs.gather(case), require_expected=require_expected)
        stored = Baseline(baseline, required=True) if baseline and not update_baseline else None
        written = {"--json": json, "--junit": junit, "--baseline": baseline if update_baseline else None}
        claims.claim(written, {"--out": (out, claims.of_report(["probes", "fields"], run.names))})
        stored = Baseline(baseline, required=False) if baseline and update_baseline else stored
        for failure in run.failures.values():
            terminal.complain(failure.message)
        for name, outcome in workers.each(
            task, run.waiting, jobs=jobs, scheduler=scheduler, patience=wait, progress=tell
        ):
            run.record(name, outcome)
            if isinstance(outcome, workers.Failure):
                terminal.complain(outcome.message)
            else:
                console.print(tables.comparison(outcome.entry))
    if stored:
        run.hold_to(stored, update=update_baseline)
    result = run.to_json()
    if len(run.names) > 1:
        console.print(tables.summary(result))
    if stored:
        console.print(tables.baseline(result["baseline"]))
    if json:
        files.write_json(json, result)
    if junit:
        write_junit(junit, result, require_expected=require_expected)
    if out and run.entries:
        from compare import report

        failures = [(name, failure.message) for name, failure in run.failures.items()]
        failures += [(name, f"baseline: {fault}") for name, faults in run.departures.items() for fault in faults]
        with terminal.progress("Writing the report"):
            page = report.write(run.chapters, failures, out, command_line())
        terminal.announce(console, page, run.chapters)
    return run.status

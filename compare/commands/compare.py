"""`ritzfem compare`."""

from functools import partial
from pathlib import Path

from compare.commands import Jobs, JsonFile, Scheduler, Tolerance, command_line


def compare(
    *case: str,
    tolerance: Tolerance = None,
    json: JsonFile = None,
    out: Path | None = None,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
) -> int:
    """Solve cases by both methods, and judge the results against each other.

    Args:
        case: Case files, folders of them, or names of shipped cases or families.
        out: A folder for report.html and the fields.
    """
    from compare import batch, files, tables, terminal, workers

    files.require_writable("--json", json)
    files.require_writable("--out", out, folder=True)
    batch.require_tolerance(tolerance)
    console = terminal.output(json)
    run = batch.Run(batch.gather(case))
    for failure in run.failures.values():
        terminal.complain(failure.message)
    task = partial(batch.compare_case, tolerance=tolerance, folder=out and out.absolute())
    with terminal.progress("Comparing") as tell:
        for name, outcome in workers.each(task, run.waiting, jobs=jobs, scheduler=scheduler, progress=tell):
            run.record(name, outcome)
            if name in run.failures:
                terminal.complain(run.failures[name].message)
            else:
                console.print(tables.comparison(run.entries[name]))
    result = run.to_json()
    if len(run.names) > 1:
        console.print(tables.summary(result))
    if json:
        files.write_json(json, result)
    if out and run.entries:
        from compare import report

        failures = [(name, failure.message) for name, failure in run.failures.items()]
        terminal.announce(console, report.write(run.chapters, failures, out, command_line()), run.chapters)
    return run.status

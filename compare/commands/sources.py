"""`ritzfem sources`."""

from functools import partial
from pathlib import Path

from compare.commands import Jobs, JsonFile, Tolerance, command_line
from compare.verdicts.verdict import STATUS, exit_status


def sources(
    *name: str, tolerance: Tolerance = None, json: JsonFile = None, out: Path | None = None, jobs: Jobs = 1
) -> int:
    """Recompute the worked examples of the five publications, and explain each gap from the printed figures.

    Args:
        name: Publications or examples, or the start of their names: bosakov_2006, bosakov_2002, amirbekyan_2013,
            filippov_1938, badalakha_2009, bosakov_2006_table_1_3. By default, all.
        out: A folder for report.html, with its tables as Markdown and CSV.
    """
    from cases.model.statement import DEFAULT_TOLERANCE, FORMAT
    from compare import record
    from compare.batch import runs, workers
    from compare.commands import terminal
    from compare.output import claims, files, tables
    from compare.record import showing

    claims.claim({"--json": json}, {"--out": (out, claims.of_report(["sources"]))})
    runs.require_tolerance(tolerance)
    names, console = record.chosen(name), terminal.output(json)
    task = partial(record.run, tolerance=tolerance or DEFAULT_TOLERANCE)
    done: dict[str, record.Recomputed] = {}
    failed: dict[str, workers.Failure] = {}
    with terminal.progress("Recomputing") as tell:
        for key, outcome in workers.each(task, dict(zip(names, names)), jobs=jobs, progress=tell):
            if isinstance(outcome, workers.Failure):
                failed[key] = outcome
                terminal.complain(outcome.message)
            else:
                done[key] = outcome
                console.print(showing.terminal(outcome))
    results, failures = [done[key] for key in names if key in done], [(k, f.message) for k, f in failed.items()]
    verdict, summary = showing.overall(results, len(failures))
    console.print(tables.line(summary))
    if json:
        lost = [{"name": key, "message": message} for key, message in failures]
        examples = [result.to_json() for result in results]
        files.write_json(json, {"format": FORMAT, "verdict": verdict, "examples": examples, "failures": lost})
    if out and results:
        terminal.announce(console, showing.write(results, failures, out, command_line()), [])
    return exit_status([STATUS[verdict], *(failure.status for failure in failed.values())])

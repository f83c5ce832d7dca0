"""`ritzfem sweep`."""

from functools import partial
from pathlib import Path
from typing import Literal

from compare.commands import CaseName, Jobs, JsonFile, Scheduler, Tolerance, Wait, recorded
from compare.verdicts.verdict import BAD_INPUT, exit_status


@recorded
def sweep(
    case: CaseName,
    /,
    *,
    vary: tuple[str, ...],
    method: Literal["semi_analytic", "fem", "both"] = "semi_analytic",
    tolerance: Tolerance = None,
    out: Path | None = None,
    json: JsonFile = None,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    wait: Wait = 30.0,
) -> int:
    """Solve a case over ranges of its keys, for a table and a design chart. Run again, it goes on where it stopped.

    Args:
        vary: A key and its values: `ground.thickness=2,5,10`, or `loads[1].x=0:4:9` for nine values from 0 to 4, or
            `ground.E=1e6:1e9:7:log`. Repeat it for every combination; the first is the chart's abscissa.
        method: The solver, or both with their verdict.
        out: The folder for sweep.csv, sweep.png and the finished results; by default the case's name and `_sweep`.
    """
    from cases.model.statement import FORMAT
    from compare.batch import runs, workers
    from compare.batch.sweep import chart, store
    from compare.batch.sweep.variants import variable, variants
    from compare.commands import terminal
    from compare.output import claims, files

    out = out or Path(f"{files.safe_name(Path(case).stem)}_sweep")
    runs.require_tolerance(tolerance)
    variables = [variable(text) for text in vary]
    with terminal.progress(f"Reading {case}"):
        every, console = variants(case, variables), terminal.output(json)
    claims.claim({"--json": json}, {"--out": (out, ["sweep.csv", "sweep.png"])})
    kept = store.Store(out / "finished", method, tolerance)
    posed = {each.name: each.case for each in every if each.case}
    solved = {name: found for name, problem in posed.items() if (found := kept.get(problem))}
    failures = {each.name: workers.Failure(each.fault, BAD_INPUT) for each in every if each.fault}
    resumed, waiting = len(solved), {name: problem for name, problem in posed.items() if name not in solved}
    task = partial(store.solve, method=method, tolerance=tolerance)
    with terminal.progress("Sweeping") as tell:
        for name, outcome in workers.each(task, waiting, jobs=jobs, scheduler=scheduler, patience=wait, progress=tell):
            if isinstance(outcome, workers.Failure):
                failures[name] = outcome
            else:
                kept.put(posed[name], solved.setdefault(name, outcome))
    reasons = {name: failure.message.removeprefix(f"{name}: ") for name, failure in failures.items()}
    for reason in dict.fromkeys(reasons.values()):
        first, *others = (name for name, own in reasons.items() if own == reason)
        terminal.complain(f"{case}: with {first}{f' (and {len(others)} more)' * bool(others)}: {reason}")
    rows, title = [(each, solved.get(each.name)) for each in every], next(iter(posed.values())).title
    if json:
        points = [
            {"settings": each.settings} | (found.model_dump() if found else {"message": reasons[each.name]})
            for each, found in rows
        ]
        files.write_json(json, {"format": FORMAT, "title": title, "resumed": resumed, "points": points})
    if solved:
        files.write_csv(out / "sweep.csv", chart.cells(rows, method == "both"))
        chart.draw(out / "sweep.png", title, variables, rows)
        console.print(files.printable(title), style="bold")
        console.print(chart.shown(rows))
        for note in dict.fromkeys(note for found in solved.values() for note in found.notes):
            console.print(files.printable(f"Note: {note}"))
        counts = f"{len(solved) - resumed} solved, {resumed} kept from before, {len(failures)} with no result"
        console.print(files.printable(f"\n{counts}. All probes: {out / 'sweep.csv'} and {out / 'sweep.png'}"))
    return exit_status([found.status for found in solved.values()] + [each.status for each in failures.values()])

"""`ritzfem springs`."""

from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Parameter

from compare.commands import CaseName, JsonFile, Tolerance, recorded
from compare.neighbours import neighbour
from compare.verdicts.verdict import STATUS


@recorded
def springs(
    case: CaseName,
    /,
    *,
    grid: Annotated[tuple[int, ...], Parameter(consume_multiple=True, show_default=False)] = (),
    mesh: Path | None = None,
    method: Literal["semi_analytic", "fem"] = "semi_analytic",
    tolerance: Tolerance = None,
    out: Path | None = None,
    json: JsonFile = None,
    up: Literal["y", "z"] | None = None,
    decimal: Literal["point", "comma"] | None = None,
    sheet: str | None = None,
) -> int:
    """Export the subgrade modulus, as a map and as nodal springs that carry the whole load.

    Args:
        grid: The number of cells along x, and along y if you wish; on a round plate, of rings and of sectors.
            A meshed plate has its own nodes.
        mesh: Your own nodes: a flat mesh, or a table with columns node, x and y. They keep their numbers.
        method: The solver.
        out: The folder for the files; by default the case's name and `_springs`.
        up: The vertical axis of your model, along which the springs of the decks act; by default z, or the axis that
            stands on your mesh.
        decimal: The decimal mark of your table, where its numbers could be read in two ways.
        sheet: The sheet of your workbook.
    """
    import numpy as np

    from cases import CaseError
    from cases.files.reading import load, named
    from cases.model.statement import FORMAT
    from compare.commands import terminal
    from compare.output import claims, files
    from compare.outside.results import Reading
    from compare.springs import decks, equivalent, export, nodes

    if grid and mesh:
        raise CaseError("--grid and --mesh both give the nodes; keep one")
    if (decimal or sheet) and not mesh:
        raise CaseError("--decimal and --sheet tell how to read the table of --mesh; give that too")
    out = out or Path(f"{files.safe_name(Path(case).stem)}_springs")
    with terminal.progress(f"Reading {case}") as tell:
        problem = load(case).for_solver(method)
        with named(case):
            equivalent.require_springs(problem)
        assert problem.structure
        with named(mesh or case):
            reading = Reading(decimal=decimal, sheet=sheet)
            chosen = nodes.read(mesh, problem, reading) if mesh else nodes.grid(problem.structure, grid)
        claims.claim({"--json": json}, {"--out": (out, export.FILES)})
        tell(problem.title)
        with named(case):
            solution = neighbour(method).solve(problem, tolerance, progress=tell)
        tell("integrating the pressure")
        with named(mesh or case):
            found = equivalent.springs(solution, chosen)
        tell("writing the springs")
        export.write(out, problem, found, "xyz".index(up) if up else chosen.source.normal if chosen.source else 2)
    notes = [*found.notes, *(f"In {mesh}, {note}." for note in (chosen.source.notes if chosen.source else ()))]
    notes += decks.notes(chosen)
    count, written = len(chosen.points), [str(out / name) for name in export.FILES]
    if json:
        totals = {"nodes": count, "load": found.load, "carried": found.carried, "restored": found.restored}
        totals |= {"converged": solution.converged}
        files.write_json(json, {"format": FORMAT, "title": problem.title, **totals, "files": written, "notes": notes})
    console, moduli = terminal.output(json), np.nan_to_num(found.at_nodes["modulus"])
    console.print(files.printable(problem.title), style="bold")
    for line in (
        f"{count:,} springs carry {found.carried:.6g} of a total {export.label(problem, 'force')} of {found.load:.6g}.",
        f"Their {export.label(problem, 'modulus')} runs from {moduli.min():.3g} to {moduli.max():.3g}.",
        *(f"Note: {note}" for note in notes),
        f"Wrote {', '.join(export.FILES)} in {out}",
    ):
        console.print(files.printable(line))
    return 0 if solution.converged else STATUS["inconclusive"]

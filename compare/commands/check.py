"""`ritzfem check`."""

from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Parameter

from compare.commands import CaseName, JsonFile, JunitFile, RequireExpected, Tolerance, command_line, recorded
from compare.verdicts.verdict import STATUS

_READING = Parameter(group="Reading the results", allow_leading_hyphen=True)


@recorded
def check(
    case: CaseName,
    /,
    *results: str,
    tolerance: Tolerance = None,
    json: JsonFile = None,
    out: Path | None = None,
    junit: JunitFile = None,
    view: bool = False,
    require_expected: RequireExpected = False,
    sizes: Annotated[tuple[float, ...], Parameter(consume_multiple=True, show_default=False)] = (),
    field: Annotated[tuple[str, ...], _READING, Parameter(show_default=False)] = (),
    up: Annotated[Literal["x", "y", "z", "-x", "-y", "-z"] | None, _READING] = None,
    origin: Annotated[tuple[float, float, float], _READING] = (0.0, 0.0, 0.0),
    units: Annotated[str | None, _READING] = None,
    scale: Annotated[float | None, _READING] = None,
    factor: Annotated[float, _READING] = 1.0,
    mirror: Annotated[Literal["x", "y", "xy"] | None, _READING] = None,
    decimal: Annotated[Literal["point", "comma"] | None, _READING] = None,
    sheet: Annotated[str | None, _READING] = None,
    load_case: Annotated[str | None, _READING, Parameter(name="--case")] = None,
    step: Annotated[int | None, _READING] = None,
    coordinates: Annotated[str | None, _READING] = None,
) -> int:
    """Judge another program's results against the semi-analytic solution.

    Args:
        results: A mesh with fields (VTK, XDMF, Exodus, MED, Gmsh, CalculiX), a table (CSV, xlsx) or a solver's
            listing. Several are a series of meshes: the finest is judged, and their convergence is shown.
        out: A folder for report.html and the fields.
        view: Show the results, the reference and their difference in a window.
        sizes: The cell size of each mesh in a series; by default it follows from the number of cells.
        field: The field to check, as `NAME` or `QUANTITY=NAME`. `-NAME` changes its sign, and `NAME:2` takes its second
            component. May be repeated. By default, all whose names are known.
        up: The axis of the results that points upward.
        origin: Where the results have the case's origin, on the ground's surface: three of their own coordinates.
        units: The units of the results, as `mm` or `kN,mm`, for a case that names its own.
        scale: Multiplies coordinates and displacements: 0.001 for results in mm and a case in m.
        factor: Multiplies the values alone.
        mirror: For a half or quarter model, the coordinates in which to reflect it.
        decimal: A table's decimal mark, where its numbers could be read in two ways.
        sheet: The sheet of a workbook.
        load_case: The load case, of a table that has several.
        step: The step, counted from 1; by default the last static one.
        coordinates: A mesh or a table that places the nodes, for results that have only their numbers.
    """
    from cases.files.reading import load, named
    from cases.model.statement import FORMAT
    from cases.results.refinement import checked_tolerance
    from compare.batch.junit import write_junit
    from compare.commands import terminal
    from compare.output import claims, expected, files, tables
    from compare.output.labels import labelled
    from compare.outside import checking
    from compare.outside.results import Reading

    name, console = files.safe_name(Path(case).stem), terminal.output(json)
    reading = Reading(field, up, origin, units, scale, factor, mirror, decimal, sheet, load_case, step, coordinates)
    with terminal.progress(f"Reading {', '.join(results)}") as tell:
        problem = load(case)
        tolerance, series = checked_tolerance(problem, tolerance), checking.read(problem, results, reading, sizes)
        report_files = claims.of_report(["probes", "fields", "convergence"], [name])
        claims.claim({"--json": json, "--junit": junit}, {"--out": (out, report_files)})
        tell(problem.title)
        with named(case):
            found = checking.judged(problem, tolerance, series, sized=bool(sizes), progress=tell)
    entry = {"name": name, **labelled(found.to_json(), problem)}
    verdict = "disagree" if require_expected and expected.misses(entry) else found.verdict
    result = {"format": FORMAT, "verdict": verdict, "cases": [entry], "failures": []}
    console.print(tables.check(entry))
    if json:
        files.write_json(json, result)
    if junit:
        write_junit(junit, result, require_expected=require_expected)
    if out:
        from compare import report

        with terminal.progress("Drawing the report"):
            chapters = [report.check_chapter(found, out, name)]
        terminal.announce(console, report.write(chapters, [], out, command_line()), chapters)
    if view:
        from compare.view import show

        show(found)
    return STATUS[verdict]

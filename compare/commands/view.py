"""`ritzfem view`."""

from pathlib import Path

from compare.commands import CaseName, Tolerance, recorded
from compare.verdicts.verdict import STATUS


@recorded
def view(
    case: CaseName,
    /,
    *,
    field: str | None = None,
    deformed: bool = False,
    mesh: bool = False,
    cut: float | None = None,
    time: float | None = None,
    screenshot: Path | None = None,
    vtu: Path | None = None,
    tolerance: Tolerance = None,
) -> int:
    """Show both solutions and their difference side by side, in a window or as a picture.

    Args:
        field: The field to start with, such as pressure, moment_x, stress_z or mode_2.
        deformed: Draw the settlement, magnified.
        mesh: Draw the finite-element mesh.
        cut: Cut through the ground at this y.
        time: The instant of an impact; by default that of its peak.
        screenshot: Save a PNG, and open no window.
        vtu: Write every field to this folder for ParaView, and open no window.
    """
    import compare.view
    from cases import CaseError
    from cases.files.reading import load, named
    from compare.commands import terminal
    from compare.output import claims, files
    from compare.verdicts.comparison import run
    from compare.view import rendering, scene

    problem = load(case)
    with named(case):
        scene.require_shown(problem, field, cut, time)
    if not (screenshot or vtu):
        rendering.require_window()
    if screenshot and screenshot.suffix.lower() != ".png":
        raise CaseError(f"--screenshot {screenshot}: the picture is a PNG; give a name that ends in .png")
    claims.claim({"--screenshot": screenshot}, {"--vtu": (vtu, claims.of_view(files.safe_name(Path(case).stem)))})
    with named(case):
        with terminal.progress(problem.title) as tell:
            result = run(problem, tolerance, progress=tell)
        console = terminal.output(None)
        console.print(files.printable(f"{problem.title}: {result.verdict} at a tolerance of {result.tolerance:g}"))
        if not (screenshot or vtu):
            compare.view.plotter(result, field, deformed=deformed, mesh=mesh, cut=cut, time=time).show()
        if vtu:
            for path in compare.view.write_vtu(result, vtu, Path(case).stem):
                console.print(files.printable(f"Fields: {path}"))
        if screenshot:
            if not compare.view.screenshot(result, screenshot, field, deformed=deformed, mesh=mesh, cut=cut, time=time):
                terminal.complain(rendering.ADVICE)
            console.print(files.printable(f"Picture: {screenshot}"))
    return STATUS[result.verdict]

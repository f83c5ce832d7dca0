"""Fields as data sets, files, pictures and a window."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from unittest.mock import Mock

import meshio
import numpy as np
import psutil
import pytest
from PIL import Image

import cases
import compare
from compare import view
from compare.view import rendering, sheets
from compare.view.frames import State
from compare.view.scene import Scene

RADIUS, FORCE, E, NU = 2.5, 1.8e6, 35e6, 0.3
MEAN = FORCE / (np.pi * RADIUS**2)


@pytest.fixture(scope="module")
def stamp():
    case = cases.Case(
        structure=cases.CircularPlate(radius=RADIUS, rigid=True),
        ground=cases.HalfSpace(E=E, nu=NU),
        loads=[cases.Point(force=FORCE)],
    )
    return compare.run(case)


def area(sheet):
    a, b, c = (sheet.points[:, 0] + 1j * sheet.points[:, 1])[sheet.cells].T
    return np.abs(((b - a) * np.conj(c - a)).imag).sum() / 2


def test_the_data_set_holds_boussinesqs_stamp(stamp):
    data = view.dataset(stamp)
    r = np.hypot(*data.points[:, :2].T) / RADIUS
    # Boussinesq (1885): w = P (1 - nu²) / (2 a E), and p = mean / (2 √(1 - r²)).
    assert data["settlement_fem"] == pytest.approx(FORCE * (1 - NU**2) / (2 * RADIUS * E), rel=1e-3)
    assert data["pressure_semi_analytic"][r < 0.9] == pytest.approx(MEAN / 2 / np.sqrt(1 - r[r < 0.9] ** 2), rel=1e-3)
    assert np.array_equal(data["settlement_difference"], data["settlement_fem"] - data["settlement_semi_analytic"])
    with pytest.raises(cases.CaseError, match="structure, surface, cut"):
        view.dataset(stamp, "roof")


def test_the_edge_does_not_swamp_the_scale_and_a_cut_reaches_the_stresses(stamp):
    scene = Scene(stamp)
    frame = scene.frame(State("pressure"))
    # By Boussinesq's formula the pressure is 1.15 times the mean at a twentieth of the span from the edge.
    assert (
        MEAN / 2 * 0.999 < frame.limits[0] < frame.limits[1] < 1.15 * MEAN < np.nanmax(frame.pieces["structure"].values)
    )
    assert frame.scale(0) == frame.scale(1) and frame.scale(2)[0] == (-frame.spread, frame.spread)
    cut = scene.frame(State("stress_z", cut=0.7, mesh=True))
    points = cut.pieces["cut"].sheet.points
    assert set(points[:, 1]) == {0.7} and np.abs(points).max() < 4 * RADIUS
    assert cut.pieces["cut"].values[1, -40] == pytest.approx(stamp.fem.field("stress_z", *points[-40]))
    assert len(cut.mesh.sheet.cells) > 100


def test_the_long_edges_of_a_beam_do_not_swamp_the_scale():
    result = compare.run(cases.load("strip_footing"), 1e-2)
    high = Scene(result).frame(State("pressure")).limits[1]
    # Across the width the pressure goes as (1 - y^2 / b^2)^(-1/2): 2.3 times that on the axis at y = 0.9 b.
    on_axis = result.semi_analytic.field("pressure", np.linspace(-5.4, 5.4, 109)).max()
    assert on_axis < high < 2.4 * on_axis


def test_straight_lines_between_the_points_of_a_vtu_file_are_true_to_the_field(tmp_path):
    case = cases.Case(
        structure=cases.CircularPlate(radius=6.0, E=30e9, nu=0.2, thickness=0.3),
        ground=cases.Winkler(modulus=4e7),
        loads=[cases.Disc(pressure=2e6, radius=0.4)],
    )
    comparison = compare.run(case)
    (path,) = view.write_vtu(comparison, tmp_path, "../silo")
    assert path == tmp_path / "silo-structure.vtu"
    mesh = meshio.read(path)
    cells = mesh.cells_dict["triangle"]
    x, y, _ = mesh.points[cells].mean(axis=1).T
    for name in ("settlement", "moment_x", "moment_xy"):
        true = comparison.fem.field(name, x, y)
        assert np.abs(mesh.point_data[f"{name}_fem"][cells].mean(axis=1) - true).max() < 0.01 * np.abs(true).max()


def test_an_outline_with_a_hole_far_from_the_origin_is_covered_exactly(tmp_path):
    x, y = np.meshgrid(512_300 + 2.0 * np.arange(7), 4_100_200 + 1.5 * np.arange(6))
    squares = [(i, j) for i in range(6) for j in range(5) if (i < 3 or j < 3) and (i, j) != (1, 1)]
    quads = [[7 * j + i, 7 * j + i + 1, 7 * j + i + 8, 7 * j + i + 7] for i, j in squares]
    meshio.write(
        tmp_path / "raft.vtu", meshio.Mesh(np.column_stack([x.ravel(), y.ravel(), 0 * x.ravel()]), [("quad", quads)])
    )
    plate = {"kind": "meshed_plate", "mesh": str(tmp_path / "raft.vtu"), "rigid": True}
    case = cases.Case(structure=plate, ground=cases.HalfSpace(E=E, nu=NU), loads=[cases.Uniform(pressure=5e4)])
    left, right, front, back = sheets.crop(case)
    assert area(sheets.footprint(case)) == pytest.approx(3.0 * len(squares), rel=1e-6)
    assert area(sheets.surroundings(case)) == pytest.approx(
        (right - left) * (back - front) - 3.0 * len(squares), rel=5e-3
    )
    assert case.structure.covers(*map(np.array, sheets.lines_through(case)))


def test_modes_are_offered_and_an_impact_keeps_one_scale_as_it_plays():
    scene = Scene(compare.run(cases.load("filippov_clamped_sudden"), 1e-2))
    assert list(scene.fields)[:3] == ["settlement", "mode_1", "mode_2"]
    start, peak = (scene.frame(State("settlement", time=time)) for time in (0.0, None))
    assert start.limits == peak.limits
    assert np.abs(start.pieces["structure"].values).max() < 1e-3 * peak.limits[1]
    # Filippov (1938), table III: 1.909 times the static settlement M g K0 / 4, with K0 = 0.015781.
    assert peak.limits[1] == pytest.approx(1.909 * np.pi / 10 * 0.015781 / 4, rel=0.02)


def test_a_screenshot_shows_two_like_panels_and_the_plotter_links_its_cameras(stamp, tmp_path):
    if not view.screenshot(stamp, tmp_path / "stamp.png", "pressure", deformed=True):
        pytest.skip("VTK cannot render here (Debian: libosmesa6)")
    first, second, difference = np.split(np.asarray(Image.open(tmp_path / "stamp.png"), float)[100:], 3, axis=1)
    assert (np.ptp(first, axis=2) > 60).mean() > 0.05
    assert np.abs(first - second).mean() < 0.5 < 5 < np.abs(first - difference).mean()
    plotter = view.plotter(stamp, off_screen=True)
    assert len({renderer.GetActiveCamera().GetAddressAsString("") for renderer in plotter.renderers}) == 1
    assert all("structure" in renderer.actors for renderer in plotter.renderers)
    plotter.close()


def test_one_child_renders_every_picture_and_none_shows_in_the_next(stamp):
    scene = Scene(stamp, brief=True)
    plain, cut = [scene.frame(State("pressure"))], [scene.frame(State("stress_z", mesh=True))]
    if not (first := rendering.rendered(plain)):
        pytest.skip("VTK cannot render here (Debian: libosmesa6)")
    children = psutil.Process().children()
    assert rendering.rendered(cut) != first
    assert rendering.rendered(plain) == first
    assert psutil.Process().children() == children


def test_a_notebook_needs_no_display(stamp, monkeypatch):
    monkeypatch.setattr(rendering, "_ask_child", lambda frames: ("vtkEGLRenderWindow", []))
    monkeypatch.setattr(view, "plotter", plotter := Mock())
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
    with pytest.raises(cases.CaseError, match="no window"):
        view.show(stamp)
    monkeypatch.setitem(sys.modules, "ipykernel", Mock())
    view.show(stamp)
    plotter.return_value.show.assert_called_once()


@pytest.mark.skipif(os.name != "posix", reason="stands in for a crash with a POSIX signal")
def test_the_verdict_report_and_screenshot_survive_a_crash_of_vtk(ritzfem, slab, tmp_path, monkeypatch):
    crashing = tmp_path / "python"
    crashing.write_text("#!/bin/sh\nkill -SEGV $$\n")
    crashing.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(crashing))
    for arguments in (("compare", slab(), "--out", "out"), ("view", slab(), "--screenshot", "slab.png")):
        done = ritzfem(*arguments)
        assert (done.status, done.err.count(rendering.ADVICE)) == (0, 1)
    assert "libosmesa6" in Path("out/report.html").read_text("utf-8")
    assert (np.ptp(np.asarray(Image.open("slab.png").convert("RGB"), float), axis=2) > 60).mean() > 0.05
    assert ritzfem("view", slab()).refused("no window", "--screenshot")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--field", "presure"], ["slab.toml", 'did you mean "pressure"']),
        (["--cut", "0"], ["cut", "below the surface"]),
        (["--time", "0.1"], ["time", "impact"]),
        (["--screenshot", "slab.jpg"], [".png"]),
    ],
)
def test_a_view_that_the_case_lacks_is_refused(ritzfem, slab, options, words):
    assert ritzfem("view", slab(), *options).refused(*words)


def test_the_command_writes_vtu_files_without_a_window(ritzfem, slab):
    assert ritzfem("view", slab(), "--vtu", "fields").status == 0
    mesh = meshio.read("fields/slab-structure.vtu")
    # The springs' own law.
    assert mesh.point_data["pressure_fem"] == pytest.approx(2.6e7 * mesh.point_data["settlement_fem"], rel=1e-4, abs=1)


@pytest.fixture
def display():
    """A virtual screen of this test's own."""
    if not (shutil.which("Xvfb") and shutil.which("xdotool")):
        pytest.skip("needs Xvfb and xdotool (Debian: xvfb, xdotool)")
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", "1520x640x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        yield os.environ | {"DISPLAY": f":{server.stdout.readline().strip()}"}
        server.terminate()


@pytest.mark.parametrize(
    ("case", "steps"),
    [
        (
            "layer_bosakov_rigid_stamp",
            [("Right", ": pressure"), ("d", "deformed"), ("m", "mesh"), ("c", ": stress_z"), ("Up", "cut at y = 0.03")],
        ),
        ("filippov_clamped_sudden", [("Right", ": mode_1"), ("space", ": settlement, deformed, time"), ("space", "")]),
    ],
)
def test_the_window_answers_its_keys(display, case, steps):
    def xdotool(*arguments):
        return subprocess.run(["xdotool", *arguments], env=display, capture_output=True, text=True).stdout.strip()

    def wait_for(words):
        deadline = time.monotonic() + 120
        while not (window := xdotool("search", "--onlyvisible", "--name", words or ":")):
            assert viewer.poll() is None and time.monotonic() < deadline, f"no window called {words}"
            time.sleep(0.3)
        return window

    command = [sys.executable, "-m", "compare", "view", case, "--tolerance", "0.01"]
    with subprocess.Popen(command, env=display, stdout=subprocess.PIPE, text=True) as viewer:
        try:
            xdotool("mousemove", "--window", wait_for(": settlement"), "300", "300")
            for key, words in steps:
                xdotool("key", key)
                wait_for(words)
            xdotool("key", "q")
            assert viewer.wait(120) == 0
        finally:
            viewer.kill()

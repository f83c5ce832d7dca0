"""A hurried user loses nothing, and is told of what is likely wrong."""

import errno
import json
import os
import subprocess
import sys
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest

import cases
from compare.commands import terminal
from tests.exports import QUADS, save, vtu

ROOT = Path(__file__).parents[3]
FOOTING = """title = "{title}"
structure = {{ kind = "circular_plate", radius = "1.5 m", rigid = true }}
ground = {{ kind = "half_space", E = "{E}", nu = 0.3 }}
loads = [{{ kind = "point", force = "{force}" }}]
probes = [{{ name = "centre", quantity = "settlement"{expected} }}]
"""


def footing(title="Footing", E="40 MPa", force="900 kN", expected=""):
    """By Boussinesq it settles P (1 - nu^2) / (2 E a) = 6.825 mm."""
    Path("footing.toml").write_text(FOOTING.format(**locals()), encoding="utf-8")
    return "footing.toml"


def everything():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("compare --json a.toml b.toml", "a.toml is a case file"),
        ("compare --junit a.toml b.toml", "a.toml is a case file"),
        ("compare b.toml --json broken.toml", "is a case file"),
        ("compare b.toml --json a.case", "is a case file"),
        ("compare b.toml --baseline a.toml --update-baseline", "is a case file"),
        ("solve a.toml --json sub/../a.toml", "is a case file"),
        ("solve a.toml --json link.json", "is a case file"),
        ("schema --out a.toml", "is a case file"),
        ("cases --json a.toml", "is a case file"),
        ("sources badalakha --json a.toml", "is a case file"),
        ("check a.toml probes.csv --out .", "probes.csv is read"),
        ("check a.toml probes.csv --json hard.csv", "is read"),
        ("check a.toml moves.csv --coordinates springs.csv --junit springs.csv", "is read"),
        ("springs b.toml --mesh springs.csv --out .", "springs.csv is read"),
        ("solve meshed.toml --json included.inp", "is read"),
        ("view meshed.toml --screenshot link.png", "is read"),
        ("compare a.toml --baseline base.json --json base.json", "base.json is read"),
        ("compare a.toml --baseline base.json --json ./base.json --update-baseline", "written by --json too"),
        ("compare a.toml --json r --junit here/r", "written by --json too"),
        ("compare a.toml --json r/report.html --out r", "written by --json too"),
        ("compare a.toml --json r --out r", "writes as a file"),
        ("sweep a.toml --vary ground.modulus=1e7,2e7 --json s/sweep.csv --out s", "written by --json too"),
    ],
)
def test_no_output_replaces_an_input_a_case_or_another_output(ritzfem, slab, monkeypatch, command, words):
    for name in ("a.toml", "b.toml", "a.case", "sub/c.toml"):
        slab(name)
    texts = {"broken.toml": "[structure\n", "probes.csv": "x,w\n0,0.002\n", "moves.csv": "node,w\n1,0.002\n"}
    texts |= {"springs.csv": "node,x\n1,-3.5\n2,3.5\n", "base.json": '{"format": 1, "cases": {}}'}
    texts |= {"included.inp": "*NODE\n1,0,0\n2,2,0\n3,0,2\n*ELEMENT,TYPE=S3\n1,1,2,3\n"}
    texts["main.inp"] = "*INCLUDE,INPUT=included.inp\n"
    texts["meshed.toml"] = 'structure = {kind = "meshed_plate", mesh = "main.inp", rigid = true}\n'
    texts["meshed.toml"] += 'ground = {kind = "winkler", modulus = 2e7}\nloads = [{kind = "uniform", pressure = 1e4}]\n'
    for name, text in texts.items():
        Path(name).write_text(text)
    for link, target in (("link.json", "a.toml"), ("link.png", "included.inp"), ("here", ".")):
        os.symlink(target, link)
    os.link("probes.csv", "hard.csv")
    before = everything()
    monkeypatch.setattr("semi_analytic.solve", None)
    assert ritzfem(*command.split()).refused(words)
    assert everything() == before


def test_an_earlier_output_and_a_device_may_be_written_again(ritzfem, slab):
    for _ in range(2):
        assert ritzfem("compare", slab(), "--json", "result.toml", "--junit", "r.xml").status == 0
    assert ritzfem("compare", slab(), "--json", os.devnull, "--junit", os.devnull).status == 0


def test_a_mistyped_name_drops_no_stored_case(ritzfem, slab):
    update = ["--baseline", "base.json", "--update-baseline"]
    assert ritzfem("compare", slab("a.toml"), slab("b.toml"), *update).status == 0
    stored = Path("base.json").read_text()
    done = ritzfem("compare", "a.toml", "mistyped.toml", *update)
    assert (done.status, Path("base.json").read_text(), "still holds b" in done.out) == (2, stored, True)
    assert ritzfem("compare", "a.toml", *update).status == 0
    assert list(json.loads(Path("base.json").read_text())["cases"]) == ["a"]


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ({"E": "40 mPa"}, 'ground.E = "40 mPa": "mPa" is read as the millipascal; did you mean "MPa"?'),
        ({"E": "40 N/Mm^2"}, 'did you mean "mm"?'),
        ({"force": "0.9 mN"}, 'did you mean "MN"?'),
        ({"force": "90TN"}, 'did you mean "tf"?'),
        ({"force": "90 mt*m/s^2"}, 'did you mean "t"?'),
        ({"E": "40 Pa"}, "too much for linear theory"),
    ],
)
def test_a_likely_slip_of_a_unit_is_warned_of(ritzfem, typed, words):
    for command in ("solve", "compare"):
        done = ritzfem(command, footing(**typed))
        assert (done.status, done.out.count(words)) == (0, 1)


@pytest.mark.parametrize("E", ["40 MPa", "5.8 ksi", "835 ksf", "4 kN/cm2", "400 kgf/cm^2", "4000 tf/m^2", "400 bar"])
def test_usual_units_get_no_warning(ritzfem, E):
    assert ritzfem("solve", footing(E=E), "--json", "-").json["notes"] == []


def test_a_slip_makes_no_other_case(ritzfem):
    assert cases.load(footing(force="9e8 mN")) == cases.load(footing(force="900 kN"))


@pytest.mark.parametrize("command", ["solve", "compare", "check"])
def test_a_missed_expected_value_is_shown_and_fails_on_request(ritzfem, command):
    Path("a.csv").write_text("x,w\n0,6.825e-3\n")
    more = {"solve": [], "compare": ["--junit", "r.xml"], "check": ["a.csv", "--junit", "r.xml"]}[command]
    for given, flag, status, met, element in (
        ('"6.8 mm", tolerance = 0.01', ["--require-expected"], 0, True, None),
        ('"6.8 mm"', [], 0, False, "skipped"),
        ('"6.8 mm"', ["--require-expected"], 1, False, "failure"),
    ):
        done = ritzfem(command, footing(expected=f", expected = {given}"), *more, *flag, "--json", "r.json")
        result = json.loads(Path("r.json").read_text())
        probe = result.get("cases", [result])[0]["probes"]["centre"]
        assert (done.status, probe["expected_met"], "misses its expected" in done.out) == (status, met, not met)
        assert probe["expected_gap"] == pytest.approx(2.5e-5, rel=0.02)
        if more:
            test = ElementTree.parse("r.xml").find(".//testcase[@name='centre expected']")
            assert next((child.tag for child in test), None) == element


def started(*arguments, **options):
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    return subprocess.Popen([sys.executable, "-m", "compare", *arguments], env=environment, **options)


def test_a_reader_that_leaves_changes_neither_files_nor_status(ritzfem, slab):
    with started("compare", slab(), "--json", "r.json", stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        run.stdout.close()
        assert (run.stderr.read(), run.wait()) == (b"", 0)
    assert json.loads(Path("r.json").read_text())["verdict"] == "agree"


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no device that is always full")
def test_a_full_disk_is_named_and_is_no_fault(ritzfem, slab, monkeypatch):
    with (
        open("/dev/full", "w") as full,
        started("solve", slab(), "--json", "r.json", stdout=full, stderr=subprocess.PIPE) as run,
    ):
        assert (b"No space left" in run.stderr.read(), run.wait(), Path("r.json").exists()) == (True, 2, True)
    assert ritzfem("solve", slab(), "--json", "/dev/full").refused("disk is full")

    def no_space(*arguments, **options):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("tempfile.mkdtemp", no_space)
    assert ritzfem("check", slab(), save("a.vtu", vtu(QUADS))).refused("disk is full")
    monkeypatch.setattr("meshio.vtu.write", no_space)
    assert ritzfem("compare", slab(), "--out", "report").refused("disk is full")


@pytest.mark.parametrize("title", ["Raft #1 at $40k, raft #2 at $55k", r"$\\frac{ $ 100% _a^ {x} | <b> " * 8])
def test_any_title_or_name_reaches_every_picture_as_text(ritzfem, slab, title):
    probe = f'[[probes]]\nname = "{title[:150]} x"\nquantity = "settlement"\nx = 1.0\n'
    case = slab("slab.toml", ("Slab", title), extra=probe)
    Path("a.csv").write_text("x,w\n-3,0.001\n0,0.002\n1,0.002\n3,0.001\n")
    for status, command in (
        (0, ["sweep", "--vary", "ground.modulus=1e7,2e7", "--vary", "title=$#a$,$^$"]),
        (0, ["springs"]),
        (0, ["view", "--screenshot", "view.png"]),
        (0, ["compare", "--out", "both"]),
        (1, ["check", "a.csv", "--out", "mine"]),
    ):
        done = ritzfem(command[0], case, *command[1:])
        assert (done.status, "could not be drawn" in done.err) == (status, False), done.err
    assert {path.name for path in Path().rglob("*.png")} == {"sweep.png", "modulus.png", "view.png"}


@pytest.mark.parametrize(
    ("extra", "words"),
    [
        (f"[{'.'.join('a' * 2000)}]\n", "more than 20 parts"),
        (f"[units]\n{'force.' * 100_000}a = 1\n", "more than 20 parts"),
        (f"[units]\nforce = {{{'a.' * 2000}a = 1}}\n", "nested more than 20"),
        (f"[units]\nforce = {'[' * 300}{']' * 300}\n", "nested more than 20"),
    ],
    ids=["table", "key", "inline table", "list"],
)
def test_a_name_of_absurd_depth_is_bad_input(ritzfem, slab, extra, words):
    assert ritzfem("solve", slab(extra=extra)).refused("slab.toml", words)


@pytest.mark.parametrize("thickness", ["1e-30", "1e-12", "1e-6"])
def test_a_layer_of_no_thickness_is_bad_input(ritzfem, slab, thickness):
    layer = f'"layer"\nE = 4e7\nnu = 0.3\nbase = "bonded"\nthickness = {thickness}'
    case = slab("slab.toml", ('"winkler"\nmodulus = 2.6e7', layer))
    assert ritzfem("solve", case).refused("slab.toml", "ground.thickness", "check its unit")


def test_work_that_says_nothing_still_shows_signs_of_life(capsys, monkeypatch):
    monkeypatch.setattr(terminal, "FIRST_SECONDS", 0.01)
    monkeypatch.setattr(terminal, "QUIET_SECONDS", 0.01)
    seen = ""
    with terminal.progress("Reading") as tell:
        tell("level 1")
        for _ in range(6000):
            time.sleep(0.01)
            if (seen := seen + capsys.readouterr().err).count("s] level 1\n") > 1:
                break
    assert seen.count("s] level 1\n") > 1

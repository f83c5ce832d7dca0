import json
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

import fem
from cases import catalogue, load
from cases.model.statement import meshes_of

RIGID = ("E = 31e9\nnu = 0.2\nthickness = 0.45", "rigid = true")
COARSE = '[semi_analytic]\nbasis = "powers"\nterms = 3\n'


@pytest.fixture
def wrong_fem(monkeypatch):
    """The finite-element side gets a modulus that is 1% off."""
    solve = fem.solve

    def stiffer(case, *arguments, **options):
        ground = case.ground.model_copy(update={"modulus": 1.01 * case.ground.modulus})
        return solve(case.replace(ground=ground), *arguments, **options)

    monkeypatch.setattr(fem, "solve", stiffer)


def loaded_by(*arguments):
    code = "import sys; from compare.cli import main; s = main(sys.argv[1:]); print(*sys.modules); sys.exit(s)"
    done = subprocess.run([sys.executable, "-c", code, *arguments], capture_output=True, text=True, check=True)
    return set(done.stdout.splitlines()[-1].split())


@pytest.mark.parametrize("command", ["", "solve", "compare", "check", "sweep", "springs", "cases", "view", "sources"])
def test_help_loads_no_numerical_library(command):
    assert not loaded_by(*command.split(), "--help") & {"numpy", "pydantic"}


def test_a_semi_analytic_solve_loads_nothing_that_it_does_not_need():
    loaded = loaded_by("solve", "half_plane_rigid_eccentric")
    assert "scipy" in loaded
    assert not loaded & {"vtkmodules", "pyvista", "matplotlib", "skfem", "pint", "meshio"}


def test_the_package_runs_as_a_module():
    done = subprocess.run([sys.executable, "-m", "compare", "solve", "absent"], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (2, "")


@pytest.mark.parametrize("method", ["semi_analytic", "fem"])
def test_solve_writes_only_json_to_a_dash(ritzfem, slab, method):
    done = ritzfem("solve", slab("slab.toml", RIGID), "--method", method, "--json", "-")
    assert (done.status, done.json["format"], done.json["method"]) == (0, 1, method)
    # A rigid beam on springs settles by P / (k L) at its middle.
    assert done.json["probes"]["settlement_centre"]["value"] == pytest.approx(310e3 / (2.6e7 * 7.0), rel=1e-9)


def test_solve_shows_allowances_and_the_balance_and_writes_the_file_too(ritzfem, slab):
    done = ritzfem("solve", slab(), "--json", "new/result.json", "--tolerance", "1e-5")
    assert all(word in done.out for word in ("settlement_centre", "Allowance", "Balance", "1e-05: reached"))
    assert json.loads(Path("new/result.json").read_text())["tolerance"] == 1e-5


def test_too_few_terms_are_inconclusive(ritzfem, slab):
    assert ritzfem("solve", slab(extra=COARSE)).status == 3
    done = ritzfem("compare", "slab.toml", "--json", "-")
    assert (done.status, done.json["verdict"]) == (3, "inconclusive")


def test_compare_gives_the_result_of_the_contract(ritzfem, slab):
    done = ritzfem("compare", slab(), "--json", "-")
    (entry,) = done.json["cases"]
    probe = entry["probes"]["settlement_centre"]
    assert (done.status, done.json["verdict"], entry["title"], probe["verdict"]) == (0, "agree", "Slab", "agree")
    assert probe["discrepancy"] == abs(probe["semi_analytic"]["value"] - probe["fem"]["value"])


def test_a_disagreement_outranks_an_inconclusive_case_and_bad_input_outranks_both(ritzfem, slab, wrong_fem):
    slab("a.toml"), slab("b.toml", extra=COARSE), slab("c.toml", ("7.0", "-7.0"))
    assert ritzfem("compare", "b.toml", "a.toml").status == 1
    assert ritzfem("compare", "c.toml", "a.toml").status == 2


def test_one_bad_case_in_a_folder_does_not_stop_the_rest(ritzfem, slab):
    slab("all/a.toml", ("7.0", "-7.0")), slab("all/b.toml"), slab("all/more/b.TOML"), slab("all/.hidden/c.toml")
    done = ritzfem("compare", "all", "all/b.toml", "--json", "result.json")
    result = json.loads(Path("result.json").read_text())
    assert done.refused("a.toml", "structure.length")
    assert [(entry["name"], entry["verdict"]) for entry in result["cases"]] == [("b", "agree"), ("more-b", "agree")]
    assert (result["verdict"], result["failures"][0]["name"]) == ("inconclusive", "a")
    assert "2 agree, 1 no result" in done.out


def test_a_folder_hides_a_shipped_case_only_if_it_holds_cases(ritzfem, slab):
    name = "winkler_slab_mixed_loads"
    Path(name, "fields").mkdir(parents=True)
    assert [entry["title"] for entry in ritzfem("compare", name, "--json", "-").json["cases"]] == [
        load(catalogue()[name]).title
    ]
    slab(f"{name}/mine.toml")
    assert [entry["title"] for entry in ritzfem("compare", name, "--json", "-").json["cases"]] == ["Slab"]


def test_a_fault_in_a_solver_is_not_taken_for_a_verdict(ritzfem, slab, monkeypatch):
    monkeypatch.setattr(fem, "solve", lambda *_, **__: 1 / 0)
    assert ritzfem("solve", slab(), "--method", "fem").status == 70
    done = ritzfem("compare", "slab.toml")
    assert (done.status, "ZeroDivisionError" in done.err, "Traceback" in done.err) == (3, True, False)


def test_junit_counts_failures_and_errors_and_keeps_text_as_text(ritzfem, slab, wrong_fem):
    name = '<b>&"[red]\\u001b'
    slab("a.toml", extra=f'[[probes]]\nname = "{name.replace(chr(34), chr(39))}"\nquantity = "settlement"\n')
    slab("b.toml", ("7.0", "-7.0"))
    done = ritzfem("compare", "a.toml", "b.toml", "--junit", "junit.xml")
    root = ElementTree.parse("junit.xml").getroot()
    first = root.find("testsuite/testcase")
    assert first.get("name") == "<b>&'[red]\ufffd" and first.get("name") in done.out
    assert "disagree" in first.find("failure").get("message")
    assert int(root.get("tests")) == len(root.findall(".//testcase"))
    assert (int(root.get("failures")), root.get("errors")) == (len(root.findall(".//failure")), "1")


def test_out_gets_a_report_that_lists_the_bad_case_too(ritzfem, slab, flat):
    slab("good.toml"), slab("bad.toml", ("7.0", "-7.0"))
    assert "report.html" in ritzfem("compare", "good.toml", "bad.toml", "--out", "made").out
    assert "structure.length" in Path("made/report.html").read_text(encoding="utf-8")


def test_cases_lists_the_catalogue_and_its_families(ritzfem):
    assert [entry["name"] for entry in ritzfem("cases", "--json", "-").json["cases"]] == list(catalogue())
    listed = ritzfem("cases", "round").out
    assert "rigid_disc_half_space" in listed and "strip_footing" not in listed


@pytest.mark.parametrize("name", ["strip_footing", "footing_on_own_mesh", "l_shaped_raft"])
def test_cases_writes_a_commented_case_but_never_over_another(ritzfem, name):
    assert ritzfem("cases", name, "--out", "mine/case.toml").status == 0
    mine, shipped = load("mine/case.toml"), load(name)
    assert (mine.structure.area, mine.loads, meshes_of(mine)) == (
        shipped.structure.area,
        shipped.loads,
        meshes_of(shipped),
    )
    assert all(mesh.path.parent.name == "mine" for mesh in meshes_of(mine).values())
    assert "# Young's modulus" in Path("mine/case.toml").read_text(encoding="utf-8")
    assert all(probe.expected is None for probe in mine.probes)
    assert ritzfem("cases", name, "--out", "mine/case.toml").refused("exists already")

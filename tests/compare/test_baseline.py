import json
from pathlib import Path

import meshio
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from cases import CaseError, catalogue, load
from compare.batch.baseline import Baseline, digests

CATALOGUE_BASELINE = Path(__file__).parents[1] / "baseline.json"


@pytest.fixture
def held(ritzfem, slab):
    """Two cases with their baseline, and the command that holds them to it."""
    slab("all/b.toml"), slab("all/a.toml", ("1.25", "-2.0"))
    assert ritzfem("compare", "all", "--baseline", "base.json", "--update-baseline").status == 0
    return lambda *more: ritzfem("compare", "all", "--baseline", "base.json", *more)


def nudge(factor):
    stored = json.loads(Path("base.json").read_text())
    stored["cases"]["a"]["probes"]["settlement_centre"]["fem"] *= factor
    Path("base.json").write_text(json.dumps(stored))


def test_an_unchanged_run_holds_and_an_update_leaves_the_file_as_it_was(held, ritzfem):
    before = Path("base.json").read_bytes()
    assert (held().status, "holds" in held().out) == (0, True)
    ritzfem("compare", "all/b.toml", "all/a.toml", "--baseline", "base.json", "--update-baseline")
    assert Path("base.json").read_bytes() == before


def test_a_drift_that_the_cross_check_would_allow_fails(held):
    nudge(1 + 1e-5)
    assert held().status == 0
    nudge(1 + 1e-4)
    done = held("--json", "-", "--junit", "junit.xml")
    assert (done.status, done.json["verdict"], done.json["cases"][0]["verdict"]) == (1, "disagree", "agree")
    assert "settlement_centre (fem)" in done.json["baseline"]["cases"]["a"][0]
    assert 'failures="1"' in Path("junit.xml").read_text()
    assert (held("--update-baseline").status, held().status) == (0, 0)


def test_another_version_may_differ_by_both_error_estimates_and_no_more(held):
    stored = json.loads(Path("base.json").read_text())
    case = stored["cases"]["a"]
    case["version"], case["errors"]["settlement_centre"]["fem"] = (
        "0.0.9",
        2e-4 * case["probes"]["settlement_centre"]["fem"],
    )
    Path("base.json").write_text(json.dumps(stored))
    nudge(1 + 2e-4)
    assert held().status == 0
    nudge(1 + 6e-4)
    assert held().status == 1


def test_a_changed_a_new_and_a_missing_case_are_told_apart(held, slab):
    slab("all/a.toml", ("1.25", "-2.0"), ("2.6e7", "2.6000001e7"))
    Path("all/b.toml").rename("all/c.toml")
    done = held()
    assert done.status == 1
    assert "a: the case has changed since the baseline, in ground" in done.out
    assert "b: the case is missing from this run" in done.out
    assert "c: the case is missing from the baseline" in done.out


def test_another_tolerance_is_a_change(held):
    assert "tolerance has changed" in held("--tolerance", "0.01").out


def test_a_case_that_has_gone_bad_keeps_its_values_through_an_update(held, slab):
    before = Path("base.json").read_bytes()
    slab("all/a.toml", ("7.0", "-7.0"))
    assert (held("--update-baseline").status, Path("base.json").read_bytes()) == (2, before)


def test_words_and_spelt_out_defaults_are_no_change(slab):
    spelt = slab("b.toml", ('"Slab"', '"Other"'), ("x = 1.25", "y = 0\nx = 1.25 # here"), extra="[analysis]\n[fem]\n")
    assert digests(load(spelt)) == digests(load(slab()))


def test_a_mesh_counts_by_its_nodes_and_not_by_its_name_or_line_ends(ritzfem):
    ritzfem("cases", "octagonal_base", "--out", "mine.toml")
    mesh, shipped = Path("mine_structure.msh"), digests(load("octagonal_base"))
    mesh.write_bytes(mesh.read_bytes().replace(b"\n", b"\r\n"))
    assert digests(load("mine.toml")) == shipped
    read = meshio.read(mesh)
    meshio.Mesh(1.001 * read.points, read.cells[-1:]).write(mesh, file_format="gmsh22")
    assert {key for key, _ in digests(load("mine.toml")).items() - shipped.items()} == {"structure"}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (None, "no such baseline"),
        ('{"format": 1, "ca', "cut off"),
        ("[]", "not a baseline"),
        ('{"format": 2}', "format"),
    ],
)
def test_a_bad_baseline_is_refused(ritzfem, slab, content, words):
    if content:
        Path("base.json").write_text(content)
    assert ritzfem("compare", slab(), "--baseline", "base.json").refused("base.json", words)


@settings(derandomize=True, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.binary(max_size=60) | st.from_regex(r'\{"format": ?[\w"]+, "cases": \{"a": ?\{?[\w": ]*\}?\}\}').map(str.encode)
)
def test_any_bytes_are_a_baseline_or_a_clean_refusal(tmp_path, data):
    (tmp_path / "base.json").write_bytes(data)
    try:
        assert isinstance(Baseline(tmp_path / "base.json", required=True).cases, dict)
    except CaseError as failure:
        assert "base.json" in str(failure)


def test_the_quick_cases_of_every_family_hold_to_their_baseline(ritzfem):
    """The values are the project's own, so this finds change, not error. docs/regression.md says how to renew them."""
    names = CATALOGUE_BASELINE.with_name("quick_cases.txt").read_text().split()
    assert {catalogue()[name].parent.name for name in names} == {path.parent.name for path in catalogue().values()}
    done = ritzfem("compare", *names, "--baseline", CATALOGUE_BASELINE)
    assert done.status == 0, done.out[-3000:] + done.err

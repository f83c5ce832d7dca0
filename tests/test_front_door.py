"""`import ritzfem`, alone and beside a user's files that have the names of the project's packages."""

import os
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import cases
import ritzfem as front

SCRIPT = """\
import pickle
import ritzfem

case = ritzfem.load("slab.toml")
solution = ritzfem.fem.solve(case, 1e-4)
ritzfem.assert_agrees(case, lambda x: solution.field("settlement", x))
assert pickle.loads(pickle.dumps(ritzfem.run(case))).verdict == "agree"
assert isinstance(solution, ritzfem.Solution)

import cases, compare, fem

assert cases.OWNER == compare.OWNER == fem.OWNER == "user"
"""


@pytest.fixture
def python(tmp_path, slab):
    """Runs Python in a folder with a case, and with the user's own modules."""
    slab()

    def run(*arguments, own=("fem.py", "cases/__init__.py", "compare.py")):
        for name in own:
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text('OWNER = "user"\n')
        environment = os.environ | {"PYTHONPATH": str(Path(front.__file__).parents[1])}
        return subprocess.run(
            [sys.executable, *arguments], cwd=tmp_path, env=environment, capture_output=True, text=True
        )

    return run


def test_it_offers_every_public_name():
    assert [name for name in cases.__all__ if getattr(front, name) is not getattr(cases, name)] == []
    assert all(getattr(front, name) for name in front.__all__)
    with pytest.raises(AttributeError, match="no attribute 'solve'"):
        front.solve  # noqa: B018


def test_a_script_runs_beside_the_users_own_modules(python):
    done = python("-c", SCRIPT)
    assert done.returncode == 0, done.stderr


def test_the_command_and_its_workers_run_beside_them(python, slab, tmp_path):
    slab("other.toml", ("310e3", "120e3"))
    done = python("-m", "ritzfem", "compare", "slab.toml", "other.toml", "--jobs", "2", "--out", "report")
    assert done.returncode == 0 and "2 agree" in done.stdout, done.stderr
    assert (tmp_path / "report/report.html").exists()


def test_a_plain_import_that_meets_the_users_module_names_it(python):
    done = python("-c", "import cases, compare; compare.run(cases.load('slab.toml'))", own=["fem.py"])
    assert all(words in done.stderr for words in ("ImportError", "fem.py", "import ritzfem")), done.stderr


@pytest.mark.parametrize(
    "name",
    [
        "badalakha_2_block_strip",
        "beam_over_a_void",
        "buckling_half_plane",
        "curled_slab_lifts_off",
        "disc_off_centre_force",
        "embankment_on_bonded_layer",
        "filippov_clamped_sudden",
        "footing_on_own_mesh",
        "lift_off_half_plane",
        "modes_free_disc",
        "octagonal_base",
        "bosakov_4_2_quarter_space",
        "piled_raft",
        "tank_slab_on_pasternak",
        "wedge_120_footing",
    ],
)
def test_a_pickled_comparison_still_answers_new_questions(name):
    found = front.run(front.load(name), 2e-2)
    copy = pickle.loads(pickle.dumps(found))
    assert copy.to_json() == found.to_json()
    probe = found.fem.case.probes[0]
    keys = {key: getattr(probe, key) for key in ("relative_to", "mode", "time") if getattr(probe, key)}
    where = probe.quantity, [0.93 * probe.x], [probe.y], [probe.z]
    for side in ("semi_analytic", "fem"):
        ours, theirs = (getattr(each, side).field(*where, **keys) for each in (copy, found))
        np.testing.assert_allclose(ours, theirs, rtol=1e-6)

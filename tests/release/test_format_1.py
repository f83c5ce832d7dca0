"""What was written against, or stored by, version 0.1.0 (commit 41ffa64). The files in format_1 never change."""

import json
import runpy
import shutil
from pathlib import Path

import pytest

STORED = Path(__file__).with_name("format_1")
UNSTABLE = {"details"}
"""A method's own account of its size may change, but for the keys that the script asks for."""


@pytest.fixture(autouse=True)
def _copied(ritzfem, tmp_path):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)


def lost(old, new, path=""):
    """The keys of a stored result that a new one lacks, or has with another type."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old.keys() - UNSTABLE:
            yield from lost(old[key], new[key], f"{path}.{key}") if key in new else [f"{path}.{key}"]
    elif isinstance(old, list) and isinstance(new, list):
        for pair in zip(old, new):
            yield from lost(*pair, f"{path}[]")
    elif type(old) is not type(new) and {type(old), type(new)} != {int, float}:
        yield path


def test_the_script_runs():
    assert runpy.run_path("script.py")["result"].verdict == "agree"


def test_the_cases_hold_to_the_baseline(ritzfem):
    done = ritzfem("compare", "mine", "--baseline", "baseline.json")
    assert done.status == 0, done.out[-2000:] + done.err


def test_that_baseline_can_still_fail(ritzfem):
    stored = json.loads(Path("baseline.json").read_text())
    stored["cases"] = {"in_units": stored["cases"]["in_units"]}
    stored["cases"]["in_units"]["probes"]["settlement_centre"]["fem"] *= 1.0012
    Path("baseline.json").write_text(json.dumps(stored))
    assert ritzfem("compare", "mine/in_units.toml", "--baseline", "baseline.json").status == 1


@pytest.mark.parametrize("line", (STORED / "commands.txt").read_text().splitlines(), ids=lambda line: line.split()[0])
def test_each_command_keeps_its_flags_and_keys(ritzfem, line):
    words = line.split()
    assert ritzfem(*words).status == 0
    old, new = (json.loads(Path(folder, words[-1]).read_text()) for folder in ("results", "."))
    assert list(lost(old, new)) == []

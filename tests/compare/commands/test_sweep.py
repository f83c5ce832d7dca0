import csv
import os
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pytest

from compare.batch.sweep.variants import variable

RIGID = ("E = 31e9\nnu = 0.2\nthickness = 0.45", "rigid = true")


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("a=1, 2.5,1", (1, 2.5)),
        ("a=-1:1:5", (-1, -0.5, 0, 0.5, 1)),
        ("a=1e3:1e5:3:log", (1e3, 1e4, 1e5)),
        ("a=2 ft:4 ft:3", ("2 ft", "3 ft", "4 ft")),
        ("a=bonded,True", ("bonded", True)),
    ],
)
def test_values_are_listed_or_ranged(text, values):
    assert variable(text).values == values


def test_every_combination_is_solved_tabled_and_drawn(ritzfem, slab):
    vary = ["--vary", "Ground.Modulus=1e7:4e7:3:log", "--vary", "loads[1].force=1e5,-3e5"]
    assert ritzfem("sweep", slab("slab.toml", RIGID), *vary, "--method", "both").status == 0
    rows = list(csv.DictReader(Path("slab_sweep/sweep.csv").read_text().splitlines()))
    assert len(rows) == 6
    for row in rows:
        # A rigid beam on springs settles by P / (k L) at its middle.
        exact = float(row["loads[1].force"]) / (float(row["Ground.Modulus"]) * 7.0)
        assert [float(row[f"settlement_centre{side}"]) for side in ("", " fem")] == pytest.approx([exact] * 2)
        assert row["verdict"] == "agree"
    assert Path("slab_sweep/sweep.png").read_bytes().startswith(b"\x89PNG")


def test_only_what_is_new_changed_or_damaged_is_solved_again(ritzfem, slab):
    def resumed(values, *more):
        return ritzfem("sweep", "slab.toml", "--vary", f"loads[1].x={values}", "--json", "-", *more).json["resumed"]

    slab(extra='[[probes]]\nname = "$w_{"\nquantity = "settlement"\n')
    assert [resumed("0,1"), resumed("0,1,2")] == [0, 2]
    next(Path("slab_sweep/finished").iterdir()).write_text("{")
    assert [resumed("0,1,2"), resumed("0,1", "--tolerance", "1e-4")] == [2, 0]
    slab("slab.toml", ("2.6e7", "2.7e7"), extra='[[probes]]\nname = "$w_{"\nquantity = "settlement"\n')
    assert resumed("0,1") == 0


def test_a_bad_value_does_not_stop_the_rest(ritzfem, slab):
    done = ritzfem("sweep", slab(), "--vary", "loads[1].x=3,4", "--json", "-")
    assert done.refused("loads[1].x = 4", "off the structure")
    assert ["probes" in point for point in done.json["points"]] == [True, False]


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ("ground.modulos=1,2", 'did you mean "modulus"'),
        ("loads[2].x=1,2", "from [1] to [1]"),
        ("loads.x=1,2", "loads[1].force"),
        ("title.x=1", "single value"),
        ("ground.modulus", "KEY=1,2,4"),
        ("ground.modulus=1:2", "COUNT"),
        ("ground.modulus=0:2:3:log", "above zero"),
        ("ground.modulus=1:2:99999999", "COUNT"),
    ],
)
def test_a_bad_variable_is_refused(ritzfem, slab, vary, words):
    assert ritzfem("sweep", slab(), "--vary", vary).refused(words)


@pytest.mark.skipif(os.name != "posix", reason="sends Ctrl-C to a process group")
@pytest.mark.parametrize("jobs", ["1", "2"])
def test_ctrl_c_ends_cleanly_and_keeps_what_is_finished(ritzfem, slab, jobs):
    command = [sys.executable, "-m", "compare", "sweep", slab(), "--vary", "loads[1].x=0:3:1001", "--jobs", jobs]
    # A shell's background job, as a test run may be, hands down an ignored Ctrl-C.
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, text=True, start_new_session=True, preexec_fn=heed
    ) as running:
        while running.poll() is None and len(list(Path().glob("slab_sweep/finished/[!.]*"))) < 4:
            time.sleep(0.05)
        os.killpg(running.pid, signal.SIGINT)
        said = [line for line in running.communicate()[1].splitlines() if not line.startswith("[")]
    assert (running.returncode, said) == (130, ["ritzfem: interrupted"])
    assert ritzfem("sweep", "slab.toml", "--vary", "loads[1].x=0,0.003", "--json", "-").json["resumed"] >= 1

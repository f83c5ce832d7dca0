"""A real outside program in the loop."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLE = Path(__file__).parents[3] / "examples/calculix"


@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed (on Debian: calculix-ccx)")
def test_a_coarse_model_in_a_small_box_disagrees_and_a_good_one_agrees(ritzfem):
    for name, box, cells in (("coarse", 5, 2), ("g3", 1000, 3), ("g6", 1000, 6), ("good", 1000, 12)):
        subprocess.run([sys.executable, EXAMPLE / "footing.py", name, f"--box={box}", f"--cells={cells}"], check=True)
    command = ["check", EXAMPLE / "footing.toml", "--tolerance", "0.01"]
    coarse = ritzfem(*command, "coarse.frd")
    assert (coarse.status, "boundary is too near" in coarse.out) == (1, True)
    done = ritzfem(*command, "g3.frd", "g6.frd", "good.frd", "--json", "-")
    series = done.json["cases"][0]["convergence"]["footing"]
    exact = 900e3 * (1 - 0.3**2) / (2 * 40e6 * 1.5)  # Boussinesq's rigid disc
    assert (done.status, done.json["verdict"]) == (0, "agree")
    assert abs(series["extrapolated"] - exact) < abs(series["values"][-1] - exact) < 0.01 * exact

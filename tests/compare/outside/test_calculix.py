"""A real outside program in the loop."""

import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import cases
import semi_analytic
from tests import exports

EXAMPLE = Path(__file__).parents[3] / "examples/calculix"
pytestmark = pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed (on Debian: calculix-ccx)")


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


JOB = """*INCLUDE, INPUT=slab.inp
*INCLUDE, INPUT=made/springs.inp
*NSET, NSET=ALL, GENERATE
101, {last}, 3
*MATERIAL, NAME=CONCRETE
*ELASTIC
3e10, 0.2
*DENSITY
2500.
*SHELL SECTION, ELSET=SLAB, MATERIAL=CONCRETE
0.25
*BOUNDARY
101, 1, 2
{last}, 1, 1
*STEP
*STATIC
*DLOAD
SLAB, P, -6e4
*NODE {output}
U
*NODE PRINT, NSET=ALL
U
*END STEP
*STEP
*FREQUENCY
2
*END STEP
*STEP
*BUCKLE
1
*CLOAD
{last}, 2, -1000.
*END STEP
"""


@pytest.mark.parametrize("output", ["FILE", "OUTPUT"])
def test_shells_on_the_exported_springs_settle_as_on_the_half_space(ritzfem, output):
    """The .frd file is text or binary, has its shells expanded, and ends with modes; so does the .dat file."""
    plate = cases.RectangularPlate(length=9.0, width=6.0, thickness=0.25, E=3e10, nu=0.2)
    case = cases.Case(structure=plate, ground=cases.HalfSpace(E=3.5e7, nu=0.3), loads=[cases.Uniform(pressure=6e4)])
    Path("case.toml").write_text(cases.dumps(case))
    x, y = (c.ravel() for c in np.meshgrid(np.linspace(-4.5, 4.5, 31), np.linspace(-3, 3, 21)))
    numbers, quads = 101 + 3 * np.arange(len(x)), np.arange(len(x)).reshape(21, 31)[:-1, :-1].reshape(-1, 1)
    Path("slab.inp").write_text(exports.inp(np.c_[x, y, 0 * x], quads + np.array([0, 1, 32, 31]), numbers, "S4"))
    assert ritzfem("springs", "case.toml", "--mesh", "slab.inp", "--out", "made").status == 0
    Path("job.inp").write_text(JOB.format(last=numbers[-1], output=output))
    subprocess.run(["ccx", "job"], check=True, stdout=subprocess.DEVNULL)
    centre = semi_analytic.solve(case).probes["settlement_centre"].value
    for results in (["job.frd"], ["job.dat", "--coordinates", "job.inp"]):
        done = ritzfem("check", "case.toml", *results, "--tolerance", "0.01", "--json", "-")
        (entry,) = done.json["cases"]
        assert (done.status, entry["fields"]["settlement"]["points"]) == (0, len(x))
        assert entry["probes"]["settlement_centre"]["outside"]["value"] == pytest.approx(centre, rel=0.01)
    assert ritzfem("check", "case.toml", "job.frd", "--step", "3").refused("buckling")

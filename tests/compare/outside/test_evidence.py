"""Agreement needs points that cover the case. The disc's settlements are Boussinesq's."""

from pathlib import Path

import numpy as np
import pytest

FOOTING = Path(__file__).parents[3] / "examples/calculix/footing.toml"


def disc(r):
    return 900e3 * (1 - 0.3**2) / (np.pi * 40e6 * 1.5) * np.arcsin(1.5 / np.maximum(r, 1.5))


@pytest.mark.parametrize("scale", [1e3, 100, 39.37])
def test_a_file_in_a_smaller_unit_does_not_agree_on_its_centre(ritzfem, raft, scale):
    x, y, w, _ = raft().grid()
    for case, values in (("raft.toml", w), (FOOTING, disc(np.hypot(x, y)))):
        done = ritzfem("check", case, raft.table(x=scale * x, y=scale * y, w=values), "--junit", "a.xml")
        assert (done.status, "24 of the 25 values" in done.out, "length unit" in done.out) == (3, True, True)
        assert "<error" in Path("a.xml").read_text()


def test_a_file_in_a_larger_unit_does_not_agree_on_a_speck(ritzfem, raft):
    x, y = (c.ravel() for c in np.meshgrid(*[np.linspace(-1e-3, 1e-3, 4)] * 2))
    assert ritzfem("check", FOOTING, raft.table(x=x, y=y, w=disc(0 * x))).status == 3


def test_springs_explain_no_value_beside_the_structure_but_zero(ritzfem, raft):
    case, x = raft(), np.array([-3, 0, 3, 20, 30, 40, 50.0])
    w = case.settlement(x, 0)
    assert ritzfem("check", "raft.toml", case.table(x=x, w=w)).status == 3
    assert ritzfem("check", "raft.toml", case.table(x=x, w=w * (x < 4))).status == 0


@pytest.mark.parametrize("r", [[0.7], [0, 20, 50, 400], [0, 1.5, *np.geomspace(10, 3000, 200)]])
def test_a_short_table_and_a_wide_box_of_right_values_agree(ritzfem, raft, r):
    assert ritzfem("check", FOOTING, raft.table(r=r, w=disc(r))).status == 0


def test_the_cover_is_told(ritzfem, raft):
    x, y, w, _ = raft().grid()
    quarter = (x >= 0) & (y >= 0)
    done = ritzfem("check", "raft.toml", raft.table(x=x[quarter], y=y[quarter], w=w[quarter]))
    assert "9 of them lie on the structure, and reach over 50% of its span and surround 25% of its base" in done.out

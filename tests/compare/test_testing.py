"""The reference here is Boussinesq's rigid disc: w = P (1 - nu^2) / (2 E a), p = P / (2 pi a sqrt(a^2 - r^2))."""

from pathlib import Path

import numpy as np
import pytest

from cases import CaseError
from compare.testing import assert_agrees

FOOTING = Path(__file__).parents[2] / "examples/calculix/footing.toml"
SETTLEMENT = 900e3 * (1 - 0.3**2) / (2 * 40e6 * 1.5)


def settlement(x, y):
    return SETTLEMENT * 2 / np.pi * np.arcsin(1.5 / np.maximum(np.hypot(x, y), 1.5))


def test_right_values_pass_and_slightly_wrong_ones_fail_with_place_and_size():
    assert_agrees(FOOTING, settlement, tolerance=1e-6)
    with pytest.raises(AssertionError, match=r"(?s)disagree.*beside.*differs most at x = 1\.\d+.*by 0\.\d+%"):
        assert_agrees(FOOTING, lambda x, y: settlement(x, y) * (1 + 0.004 * (x > 1.2)))


def test_a_derived_quantity_is_asked_for_away_from_its_singularity():
    def pressure(x, y):
        return 900e3 / (2 * np.pi * 1.5 * np.sqrt(1.5**2 - x**2 - y**2))

    assert_agrees(FOOTING, pressure, quantity="pressure", tolerance=1e-6)
    with pytest.raises(AssertionError, match="power of ten"):
        assert_agrees(FOOTING, lambda x, y: pressure(x, y) / 1e3, quantity="pressure")


def test_values_by_probe():
    assert_agrees(FOOTING, {"footing": SETTLEMENT, "beside": SETTLEMENT / 3})
    with pytest.raises(AssertionError, match="flipped"):
        assert_agrees(FOOTING, {"footing": -SETTLEMENT})


@pytest.mark.parametrize(
    ("values", "words"),
    [({"foting": 1.0}, "footing"), (lambda x, y: x * np.nan, "nan"), (lambda x, y: x[:3], "shape")],
)
def test_values_that_cannot_be_judged_never_pass(values, words):
    with pytest.raises(CaseError, match=words):
        assert_agrees(FOOTING, values)


def test_no_values_never_pass():
    with pytest.raises(AssertionError, match="inconclusive"):
        assert_agrees(FOOTING, {})

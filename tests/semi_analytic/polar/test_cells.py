"""The ground under polygonal cells, and the mixed system."""

import math

import numpy as np
import pytest

from semi_analytic.grounds import layers
from semi_analytic.grounds.green import PointInfluence
from semi_analytic.grounds.layers import Profile
from semi_analytic.numerics.mixed import MixedSystem
from semi_analytic.numerics.quadrature import gauss
from semi_analytic.plans.polar import cell_flexibility

TURN, SHIFT = np.exp(0.7j), 40 - 13j
RECTANGLE = SHIFT + TURN * np.array([[0, 3, 3 + 1.2j, 1.2j, 1.2j]])


def test_corner_of_a_rectangle_settles_by_schleichers_formula():
    influence = PointInfluence(Profile((layers.Stratum(5e6, 0.3),)))
    expected = (3 * math.asinh(1.2 / 3) + 1.2 * math.asinh(3 / 1.2)) * 0.91 / (math.pi * 5e6 * 3.6)
    assert cell_flexibility.Flexibility(influence, 5.0)(np.array([SHIFT]), RECTANGLE) == pytest.approx(
        expected, rel=1e-12
    )


def test_beside_a_cell_on_a_layer_it_is_the_plain_integral():
    influence = PointInfluence(Profile((layers.Stratum(5e6, 0.3, 0.9),), "smooth"))
    t, dt = gauss(np.array([0.0, 1.0]), 30)
    z, point = SHIFT + TURN * np.add.outer(3 * t, 1.2j * t).ravel(), SHIFT + TURN * (1 - 0.4j)
    expected = influence.radial("settlement", np.abs(z - point)) @ np.outer(dt, dt).ravel()
    assert cell_flexibility.Flexibility(influence, 5.0)(np.array([point]), RECTANGLE) == pytest.approx(
        expected, rel=1e-4
    )


@pytest.mark.parametrize("guess", [np.ones(6, dtype=bool), np.zeros(6, dtype=bool)])
def test_a_bar_on_springs_lifts_off_whatever_the_guess(guess):
    """The forces 1, 3 and 5 lie on a line that is negative at the other three springs."""
    x = np.arange(6.0)
    forces, motion = MixedSystem(np.eye(6) / 4, np.vander(x, 2), np.zeros(6), np.array([40.0, 9.0])).lift_off(guess)
    assert forces == pytest.approx([0, 0, 0, 1, 3, 5])
    assert motion == pytest.approx([0.5, -1.25])

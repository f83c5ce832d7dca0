"""The line elements, their eigenfunctions, the graded knots and the column in depth."""

from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose

from fem.grounds.strata import Strata, Stratum
from fem.numerics.axis import Axis
from fem.numerics.elements import LineC0, LineC1
from fem.numerics.grading import RATIO, graded
from fem.numerics.spectrum import waves

KNOTS = 4000.0 + np.array([0.0, 1e-3, 0.4, 0.45, 2.0])


@pytest.mark.parametrize("element", [LineC0(5), LineC1(5)])
def test_a_polynomial_is_kept_on_small_cells_far_from_the_origin(element):
    axis, f = Axis(KNOTS, element), np.polynomial.Polynomial([0.3, -1.0, 0.7, 0.2, -0.4, 0.1])
    x = np.concatenate([np.linspace(a, b, 9) for a, b in pairwise(KNOTS)])
    rows = axis.at(x).toarray()
    scale = np.abs(rows).max(axis=0)
    coefficients = np.linalg.lstsq(rows / scale, f(x - 4000))[0] / scale
    for order in range(3):
        assert_allclose(axis.at(x, order) @ coefficients, f.deriv(order)(x - 4000), atol=1e-5)
    assert axis.integrals(np.array([4000.1]), np.array([4001.7])) @ coefficients == pytest.approx(
        f.integ(lbnd=0.1)(1.7)
    )


@pytest.mark.parametrize("order", range(3))
def test_the_roots_multiply_to_the_matrices_of_scikit_fem(order):
    axis = Axis(KNOTS - 3999, LineC1(6))
    root, matrix = axis.root(order, np.abs), axis.matrix(order, order, np.abs).toarray()
    scale = np.sqrt(np.outer(np.diag(matrix), np.diag(matrix)))
    assert_allclose((root.T @ root).toarray() / scale, matrix / scale, atol=1e-12)


@pytest.mark.parametrize(("parity", "halves"), [(0, 1), (1, 1), (-1, 2)])
def test_the_lowest_wave_survives_a_mesh_of_eighteen_decades(parity, halves):
    """A string of length l has the wave numbers n pi / l."""
    half = 3.0 ** np.arange(-19, 20)
    axis = Axis(np.r_[-half[::-1], 0, half], LineC0(7))
    k, _ = waves(axis, parity, axis.nodal[0, [0, -1]])
    assert k[0] * 2 * half[-1] == pytest.approx(halves * np.pi, rel=1e-9)


def test_graded_knots_hold_their_features_and_keep_symmetry():
    knots = graded([(-7.0, 0.01), (7.0, 0.01), (-2.2, 0.3), (2.2, 0.3), (2.2 + 1e-12, 9.0)], 1.5, 1e-6)
    sizes = np.diff(knots)
    assert_allclose(knots, -knots[::-1], atol=1e-9)
    assert 0.01 / RATIO < sizes[0] <= 0.01
    assert sizes.max() <= 1.5
    assert np.abs(knots - 2.2).min() < 1e-9


@pytest.mark.parametrize("count", [30, 3000])
@pytest.mark.parametrize("nu", [0.0, 0.3, 0.5])
def test_the_column_matches_the_layer_on_a_smooth_base(nu, count):
    """Bosakov (2006), 2.4: L(u) = (cosh 2u - 1) / (sinh 2u + 2u). Many wave numbers are interpolated."""
    layer, u = Strata((Stratum(4e7, nu, 6.0),), smooth=True), np.geomspace(1e-7, 200, count)
    column = layer.column(np.r_[0, 6 * 3.0 ** np.arange(-18, 1)], 9, u / 6)
    exact = 2 * (1 - nu**2) / 4e7 * 6 / u * 2 * np.sinh(u) ** 2 / (np.sinh(2 * u) + 2 * u)
    assert_allclose(column.response("settlement"), exact, rtol=1e-7)


def test_the_column_carries_the_pressure_down_a_half_space():
    """From Airy's stress function, s_zz = -(1 + k z) exp(-k z) under a sinusoidal pressure."""
    k = np.geomspace(1e-3, 50, 20)
    column = Strata((Stratum(2e4, 0.5, np.inf),)).column(np.r_[0, 3.0 ** np.arange(-8, 12)], 11, k)
    assert_allclose(column.response("vertical", 0.7), -(1 + 0.7 * k) * np.exp(-0.7 * k), atol=1e-5)

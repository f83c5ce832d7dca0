"""Modes of round plates, and the tables of Filippov (1938) as corrected from his Bessel-function solution."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import iv, jv

import cases
import fem
from cases import Case, CircularPlate, HalfSpace, Impact, Modes, Probe, Winkler
from cases.quantities.query import Query
from tests.levels import fem_level

A, D, M = 1.7, 2.9e6, 410.0
UNIT = math.sqrt(D / M) / A**2
"""Of frequency."""
RATIOS = (1, 2, 4, 6, 10, 15, 18)
"""The plate's mass over the body's."""


def plate(edge):
    return CircularPlate(radius=A, rigidity=D, nu=0.25, mass_per_area=M, edge=edge)


def filippov(edge, ratio, velocity=0.0, gravity=9.81):
    impact = Impact(mass=math.pi * M * A**2 / ratio, velocity=velocity, gravity=gravity)
    return fem_level(Case(structure=plate(edge), ground=Winkler(modulus=1000 * D / A**4), analysis=impact), 5)


def value(level, quantity, mode=None):
    return float(level.evaluate(Query(quantity, *np.zeros((3, 1)), mode=mode)))


@pytest.mark.parametrize(("n", "mode", "bracket"), [(0, 1, (3, 4)), (1, 2, (7, 8)), (5, 1, (9, 10)), (0, 30, (94, 95))])
def test_clamped_disc_has_kirchhoffs_frequencies_and_shapes(n, mode, bracket):
    root = brentq(lambda u: jv(n, u) * iv(n + 1, u) / iv(n, u) + jv(n + 1, u), *bracket, xtol=1e-14)
    probe = Probe(name="f", quantity="frequency", mode=mode, harmonic=n)
    solution = fem.solve(Case(structure=plate("clamped"), analysis=Modes(), probes=[probe]), 1e-6)
    assert solution.probes["f"].value == pytest.approx(root**2 * UNIT, rel=1e-6)
    r, angle = np.linspace(0.05, 0.95, 9), 0.2
    shape = solution.field("settlement", A * r * math.cos(angle), A * r * math.sin(angle), mode=mode, harmonic=n)
    exact = jv(n, root * r) - jv(n, root) * iv(n, root * r) / iv(n, root)
    assert shape / shape[4] == pytest.approx(exact / exact[4], abs=2e-3)


def test_rigid_disc_bounces_and_rocks_on_its_static_stiffnesses():
    """The stiffnesses of Boussinesq (1885) and Abramov (1939)."""
    probes = [Probe(name=str(n), quantity="frequency", harmonic=n) for n in (0, 1)]
    structure, modulus = CircularPlate(radius=A, rigid=True, mass_per_area=M), 5e7 / (1 - 0.4**2)
    found = fem.solve(
        Case(structure=structure, ground=HalfSpace(E=5e7, nu=0.4), analysis=Modes(), probes=probes)
    ).probes
    assert found["0"].value ** 2 == pytest.approx(2 * modulus / (math.pi * M * A), rel=1e-4)
    assert found["1"].value ** 2 == pytest.approx(16 * modulus / (3 * math.pi * M * A), rel=1e-4)


@pytest.mark.parametrize(
    ("edge", "ratio", "frequencies", "weights", "velocity_weights"),
    [
        (
            "clamped",
            15,
            [26.137, 42.248, 75.798, 131.178, 207.666],
            [0.86348, 0.09883, 0.02992, 0.00590, 0.00132],
            [0.16750, 0.03099, 0.01683, 0.00574, 0.00203],
        ),
        (
            "free",
            18,
            [26.989, 31.894, 41.700, 75.614, 130.896, 207.213],
            [0.80544, 0.00558, 0.13789, 0.04019, 0.00824, 0.00187],
            [0.13471, 0.00110, 0.03563, 0.01883, 0.00668, 0.00240],
        ),
    ],
)
def test_tables_1_2_and_4(edge, ratio, frequencies, weights, velocity_weights):
    level, modes = filippov(edge, ratio), range(1, len(frequencies) + 1)
    omega, shares = (np.array([value(level, name, mode) for mode in modes]) for name in ("frequency", "modal_weight"))
    assert omega / UNIT == pytest.approx(frequencies, abs=6e-4)
    assert shares == pytest.approx(weights, abs=6e-6)
    assert shares * omega * math.sqrt(_static(level) / (9.81 * ratio)) == pytest.approx(velocity_weights, abs=6e-6)


def _static(level):
    return value(level, "peak_settlement") / value(level, "dynamic_factor")


@pytest.mark.parametrize(
    ("edge", "factors", "peaks"),
    [
        (
            "clamped",
            [1.9989, 1.9978, 1.9826, 1.9481, 1.9093, 1.8688, 1.8432],
            [0.9805, 0.6736, 0.4520, 0.3446, 0.2441, 0.1792, 0.1556],
        ),
        (
            "free",
            [1.9986, 1.9981, 1.9790, 1.9445, 1.9077, 1.8657, 1.8391],
            [0.9796, 0.6733, 0.4510, 0.3441, 0.2436, 0.1789, 0.1553],
        ),
    ],
)
def test_tables_3_and_5(edge, factors, peaks):
    for ratio, factor, peak in zip(RATIOS, factors, peaks):
        sudden, thrown = filippov(edge, ratio), filippov(edge, ratio, velocity=1.3, gravity=0.0)
        assert value(sudden, "dynamic_factor") == pytest.approx(factor, abs=6e-5)
        amplitude = 1.3 * math.sqrt(_static(sudden) * ratio / 9.81)
        assert value(thrown, "peak_settlement") / amplitude == pytest.approx(peak, abs=6e-5)


def test_a_light_body_that_would_bounce_off_before_the_peak_is_warned_of():
    assert "tensile" in " ".join(fem.solve(cases.load("falling_weight_on_slab")).notes)
    assert filippov("clamped", 4, velocity=1.0, gravity=0.0).notes() == []
    assert filippov("free", 18).notes() == []

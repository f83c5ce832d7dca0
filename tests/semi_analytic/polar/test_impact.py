"""Filippov 1938, with L^4 = 1000 and nu = 0.25. Values are those of his tables, computed again to more digits."""

import math

import numpy as np
import pytest

import cases
import semi_analytic
from cases.quantities.query import Query
from semi_analytic.analyses.impact import Struck
from tests.levels import series_plan

A, D, MASS, GRAVITY = 1.8, 6.5e4, 140.0, 9.81
RATE = math.sqrt(D / MASS) / A**2
SPRINGS = cases.Winkler(modulus=1000 * D / A**4)


def struck(edge, ratio, velocity=0.0, gravity=GRAVITY, ground=SPRINGS):
    plate = cases.CircularPlate(radius=A, rigidity=D, nu=0.25, mass_per_area=MASS, edge=edge)
    impact = cases.Impact(mass=math.pi * MASS * A**2 / ratio, velocity=velocity, gravity=gravity)
    return cases.Case(structure=plate, ground=ground, analysis=impact)


def by_mode(solution, quantity, count):
    return np.array([solution.field(quantity, mode=mode) for mode in range(1, count + 1)])


@pytest.mark.parametrize(
    ("edge", "ratio", "frequencies", "weights", "factor"),
    [
        ("clamped", 18, [27.243, 42.841, 76.836, 132.257], [0.82491, 0.12612, 0.03839, 0.00797], 1.8432),
        ("clamped", 1, [8.804, 39.157, 70.011, 125.653], [0.99917, 0.00057, 0.00021, 0.00003], 1.9989),
        ("free", 15, [25.930, 31.884, 41.100, 74.574], [0.84900, 0.00368, 0.10792, 0.03138], 1.8657),
        ("free", 2, [12.172, 31.846, 38.250, 69.214], [0.99650, 0.00005, 0.00239, 0.00088], 1.9981),
    ],
)
def test_tables_one_to_three_with_the_free_plates_omitted_mode(edge, ratio, frequencies, weights, factor):
    got = semi_analytic.solve(struck(edge, ratio), 1e-6)
    assert by_mode(got, "frequency", 4) / RATE == pytest.approx(frequencies, abs=6e-4)
    assert by_mode(got, "modal_weight", 4) == pytest.approx(weights, abs=6e-6)
    assert got.field("dynamic_factor") == pytest.approx(factor, abs=6e-5)
    assert not got.notes


@pytest.mark.parametrize(
    ("edge", "ratio", "k0", "weight", "peak"),
    [
        ("clamped", 18, 0.01577960, 0.13899, 0.1556),
        ("free", 4, 0.01584128, 0.45448, 0.4510),
        ("simply_supported", 10, 0.01579095, None, 0.2420),
    ],
)
def test_tables_four_and_five(edge, ratio, k0, weight, peak):
    case = struck(edge, ratio, velocity=1.3, gravity=0.0)
    got, static = semi_analytic.solve(case, 1e-5), case.analysis.mass * A**2 * k0 / (4 * D)
    scale = 1.3 * math.sqrt(static * ratio)
    assert got.field("peak_settlement") / scale == pytest.approx(peak, abs=6e-5)
    if weight:
        amplitude = 1.3 * got.field("frequency") * got.field("modal_weight") * static
        assert amplitude / scale == pytest.approx(weight, abs=6e-6)


def test_tension_before_the_peak_is_reported():
    notes = semi_analytic.solve(cases.load("falling_weight_on_slab")).notes
    assert len(notes) == 1 and "turns tensile" in notes[0]


@pytest.mark.parametrize("ground", [None, cases.Layer(E=3e7, nu=0.45, thickness=1.1, base="bonded")])
def test_on_any_ground_the_motion_averages_to_the_static_settlement(ground):
    case = struck("simply_supported", 3, ground=ground)
    weight = cases.Point(force=case.analysis.mass * GRAVITY)
    static = semi_analytic.solve(case.replace(analysis=cases.Static(), loads=[weight]), 1e-7, fields=False)
    got = semi_analytic.solve(case, 1e-6)
    assert got.field("peak_settlement") / got.field("dynamic_factor") == pytest.approx(
        static.field("settlement"), rel=1e-6
    )
    motion, times = Struck(series_plan(case), case.analysis, 20, 20), np.linspace(0, 100 / got.field("frequency"), 401)
    place = np.array([[0.3], [0], [0]])
    history = [motion.evaluate(Query("settlement", *place, time=t))[0] for t in times]
    assert history[0] == 0
    assert np.average(history, weights=np.hanning(401)) == pytest.approx(static.field("settlement", 0.3), rel=2e-3)

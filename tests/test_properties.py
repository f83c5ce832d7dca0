"""Laws that any solution must obey, on both sides. Each is held to the solutions' own error estimates."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cases
import compare
import fem
import semi_analytic
from benchmarks.random_cases import random_case

few = settings(max_examples=5, derandomize=True, deadline=None, database=None)
both_sides = pytest.mark.parametrize("side", [semi_analytic, fem], ids=["semi_analytic", "fem"])
shapes = st.sampled_from(["section", "disc", "rectangle"])
places = st.floats(-0.85, 0.85).map(lambda share: round(2.4 * share, 2))
flexibilities = st.floats(0, 2.5).map(lambda power: 10**power)
poisson = st.floats(0, 0.5)
X = np.array([-1.9, 0.35, 2.2])


def build(shape, flexibility, ground, *loads, unit=1.0):
    """A structure 4.8 long, with E a^3 / D = `flexibility` on a ground with E = 3e7; lengths are times `unit`."""
    stiffness = {"rigidity": 3e7 * 2.4**3 / flexibility * unit, "nu": 0.2} if flexibility else {"rigid": True}
    structure = {
        "section": cases.Beam(length=4.8 * unit, **stiffness),
        "disc": cases.CircularPlate(radius=2.4 * unit, **stiffness),
        "rectangle": cases.RectangularPlate(length=4.8 * unit, width=3.1 * unit, **stiffness),
    }[shape]
    probes = [cases.Probe(name=f"{x}", quantity="settlement", x=x * unit) for x in X.tolist()]
    return cases.Case(plane_strain=shape == "section", structure=structure, ground=ground, loads=loads, probes=probes)


def layer(nu, thickness=3.3, E=3e7):
    return cases.Layer(E=E, nu=nu, thickness=thickness, base="bonded")


def force(x, size=4e5):
    return cases.Point(force=size, x=x)


def settlement(side, case, x=X, **keys):
    """Values in the first row, and their errors in the second."""
    solution = side.solve(case, fields=False)
    assert solution.converged
    return np.array([solution.field("settlement", x, **keys), solution.error("settlement", x, **keys)])


def assert_same(first, *others, model_gap=0.0):
    """`first` is the sum of the others."""
    difference, errors = np.abs(first[0] - sum(other[0] for other in others)), first[1] + sum(o[1] for o in others)
    assert np.all(difference <= errors + model_gap * np.abs(first[0]).max())
    assert np.all(errors < 1e-2 * np.abs(first[0]).max())


@both_sides
@few
@given(shapes, flexibilities, poisson, places)
def test_balance(side, shape, flexibility, nu, x):
    case = build(shape, flexibility, layer(nu), force(x), cases.Couple(moment=9e4, x=-0.6), cases.Uniform(pressure=2e4))
    balance = side.solve(case, 1e-2, fields=False).balance
    assert max(balance.force, balance.moment) < 1e-6


@both_sides
@few
@given(shapes, flexibilities, poisson)
def test_reciprocity(side, shape, flexibility, nu):
    there, back = (settlement(side, build(shape, flexibility, layer(nu), force(a)), b) for a, b in (X[:2], X[1::-1]))
    assert_same(there, back)


@both_sides
@few
@given(shapes, flexibilities, places)
def test_superposition(side, shape, flexibility, x):
    loads = force(x), cases.Uniform(pressure=-3e4)
    assert_same(
        *(settlement(side, build(shape, flexibility, layer(0.3), *part)) for part in (loads, loads[:1], loads[1:]))
    )


@both_sides
@few
@given(shapes, flexibilities, places)
def test_mirror_symmetry(side, shape, flexibility, x):
    assert_same(*(settlement(side, build(shape, flexibility, layer(0.45), force(s * x)), s * X) for s in (1, -1)))


@both_sides
@few
@given(shapes, flexibilities, places)
def test_millimetres_give_what_metres_give(side, shape, flexibility, x):
    metres = build(shape, flexibility, layer(0.3), force(x), cases.Uniform(pressure=2e4))
    loads = force(1e3 * x, 4e2 if shape == "section" else 4e5), cases.Uniform(pressure=2e-2)
    millimetres = build(shape, flexibility, layer(0.3, 3300.0, 30.0), *loads, unit=1e3)
    assert settlement(side, millimetres, 1e3 * X)[0] == pytest.approx(1e3 * settlement(side, metres)[0], 1e-7)


@both_sides
@few
@given(shapes, flexibilities, poisson)
def test_a_thick_layer_tends_to_the_half_space(side, shape, flexibility, nu):
    # The base's effect on differences of settlement falls as the square of span over depth.
    grounds = layer(nu, 4800.0), cases.HalfSpace(E=3e7, nu=nu)
    datum = {"relative_to": (0.35, 0.0)}
    cases_ = [build(shape, flexibility, ground, force(0.0)).replace(probes=()) for ground in grounds]
    assert_same(*(settlement(side, case, **datum) for case in cases_), model_gap=1e-5)


@both_sides
@few
@given(shapes, flexibilities, poisson, st.floats(0.1, 0.9))
def test_equal_layers_act_as_one(side, shape, flexibility, nu, share):
    strata = [cases.Stratum(E=3e7, nu=nu, thickness=3.3 * part) for part in (share, 1 - share)]
    grounds = layer(nu), cases.Layered(layers=strata, base="bonded")
    assert_same(*(settlement(side, build(shape, flexibility, ground, force(0.0))) for ground in grounds))


@both_sides
@few
@given(shapes, poisson, places)
def test_a_stiff_structure_tends_to_the_stamp(side, shape, nu, x):
    # Bending adds a share of the order of the flexibility.
    assert_same(*(settlement(side, build(shape, f, layer(nu), force(x))) for f in (1e-6, 0)), model_gap=1e-6)


@pytest.mark.parametrize(
    ("group", "seed"),
    [
        *(("2d", seed) for seed in range(11)),
        ("3d", 0),
        ("3d", 1),
        pytest.param("2d", 1427, id="held beam that lifts off altogether"),
        pytest.param("2d", 3029, id="ground under a held beam that has lifted off"),
        pytest.param("coarse", 1014, id="beam with a width that lifts off springs"),
        pytest.param("3d", 1014, id="probe beside a slanting line load on the quarter-space"),
        pytest.param("coarse", 5001, id="rectangle that could lift off and does not bend"),
        pytest.param("coarse", 5021, id="disc that keeps most of its contact"),
        pytest.param("coarse", 1044, id="shear in an outline"),
        pytest.param("coarse", 1073, id="bending of an outline on the ground's grid"),
    ],
)
def test_random_cases_agree(group, seed):
    assert compare.run(random_case(group, seed)).verdict == "agree"


@pytest.mark.parametrize(("group", "seed"), [("2d", 5313), ("coarse", 6057)])
def test_a_held_beam_clear_of_its_ground_is_exact_to_the_round_off_that_the_sides_admit(group, seed):
    for row in compare.run(random_case(group, seed)).probes.values():
        if row.discrepancy is not None:
            assert abs(row.fem.value - row.semi_analytic.value) <= row.fem.error + row.semi_analytic.error


def test_a_flexible_beam_at_the_apex_of_a_narrow_wedge_is_never_misjudged():
    # The wedge's mesh meets round-off before the edge intensity there has converged, and must own up to it.
    result = compare.run(random_case("2d", 11))
    assert result.verdict != "disagree"
    assert result.fem.converged or "finite-element side fell short" in result.probes["edge_intensity_left"].note

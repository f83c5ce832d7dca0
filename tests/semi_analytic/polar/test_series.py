"""Discs and rings at rest, against closed forms and the laws that any solution must obey."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

import cases
import semi_analytic
from cases.quantities.query import Query
from semi_analytic.analyses.statics import Equilibrium
from semi_analytic.numerics.quadrature import gauss
from semi_analytic.plans.polar import series
from semi_analytic.solver import approximations
from tests.levels import round_plate, series_problem

A, D, NU = 3.7, 2.1e6, 0.23
E, NU0 = 3.1e7, 0.38
MODULUS = E / (1 - NU0**2)
HALF_SPACE = cases.HalfSpace(E=E, nu=NU0)
CRUST = cases.Layered(layers=[cases.Stratum(E=E, nu=0.2, thickness=1.3), cases.Stratum(E=E / 6, nu=0.5)])
DISC = cases.CircularPlate(radius=A, rigidity=D, nu=NU)
RING = cases.AnnularPlate(radius=A, inner_radius=0.9, rigidity=D, nu=NU)
MIXED = [
    cases.Point(force=2e5, x=1.1, y=-1.6),
    cases.Couple(moment=7e4, x=-1.5, y=-1.2, direction=35),
    cases.Patch(pressure=4e4, x=(1.0, 2.4), y=(-0.3, 1.5)),
    cases.Disc(pressure=5e4, radius=0.7, x=-1.2, y=1.7),
    cases.Line(intensity=(1e4, 5e4), start=(-2.5, -0.4), end=(-1.1, 2.6)),
    cases.Ring(intensity=8e3, radius=2.9),
    cases.Uniform(pressure=3e3),
]


def field(structure, ground, loads, degree=40):
    plate = round_plate(cases.Case(structure=structure, ground=ground, loads=loads))
    solution = Equilibrium(plate.problem, series.solve(plate, degree))

    def at(quantity, z, depth=0.0):
        z = np.atleast_1d(z) + 0j
        return solution.evaluate(Query(quantity, z.real, z.imag, np.full(len(z), depth)))

    return at


def test_rigid_disc_has_the_closed_forms_of_boussinesq_and_abramov():
    force, moment = 4e5, 3e5
    loads = [cases.Point(force=force), cases.Couple(moment=moment, direction=90)]
    case = cases.Case(structure=cases.CircularPlate(radius=A, rigid=True), ground=HALF_SPACE, loads=loads)
    got = semi_analytic.solve(case, 1e-9)
    centre, tilt = force / (2 * A * MODULUS), 3 * moment / (4 * A**3 * MODULUS)
    assert got.field("settlement") == pytest.approx(centre, rel=1e-10)
    assert got.field("slope_y", 1.0) == pytest.approx(tilt, rel=1e-10)
    root = 2 * math.pi * A * math.sqrt(A**2 - 5)
    assert got.field("pressure", 1.0, 2.0) == pytest.approx((force + 3 * moment * 2 / A**2) / root, rel=1e-10)
    rim = (force - 3 * moment / A) / (2 * math.pi * A * math.sqrt(2 * A))
    assert got.field("edge_intensity", 0.0, -A) == pytest.approx(rim, rel=1e-9)


def test_ground_around_a_rigid_disc_has_sneddons_fields():
    at = field(cases.CircularPlate(radius=A, rigid=True), HALF_SPACE, [cases.Point(force=1.0)], 12)
    r, z, mean = np.array([1.0001, 1.4, 30]) * A, 2.3, 1 / (math.pi * A**2)
    assert at("settlement", 1j * r) == pytest.approx(np.arcsin(A / r) / (math.pi * A * MODULUS), rel=1e-9)
    assert at("slope_x", -r) == pytest.approx(1 / (math.pi * MODULUS * r * np.sqrt(r**2 - A**2)), rel=1e-7)
    assert at("stress_z", 0, z) == pytest.approx(mean * A**2 * (A**2 + 3 * z**2) / (2 * (A**2 + z**2) ** 2), rel=1e-9)
    assert at("stress_x", 0) == pytest.approx((1 + 2 * NU0) / 4 * mean, rel=1e-6)


@pytest.mark.parametrize("quantity", ["settlement", "stress_x", "stress_z", "stress_xz"])
def test_fields_at_depth_are_the_plain_integral_of_the_pressure(quantity):
    plate = round_plate(cases.Case(structure=DISC, ground=CRUST, loads=MIXED))
    at = field(DISC, CRUST, MIXED, 16)
    t, dt = gauss(np.array([0, math.pi / 2]), 40)
    z = np.outer(A * np.sin(t), np.exp(2j * math.pi * np.arange(80) / 80)).ravel()
    forces = at("pressure", z) * np.repeat(A**2 * np.sin(t) * np.cos(t) * dt, 80) * 2 * math.pi / 80
    plain = plate.influence(quantity, 1.4, -2.2, 2.0, z.real, z.imag) @ forces
    assert at(quantity, 1.4 - 2.2j, 2.0) == pytest.approx(plain, rel=1e-7)


def test_skipping_the_harmonics_that_symmetry_leaves_out_changes_no_field():
    """By superposition, three forces in a ring cause the sum of what each causes alone."""
    forces = [cases.Point(force=2e5, x=z.real, y=z.imag) for z in 2.5 * np.exp(2j * np.pi * np.arange(3) / 3 + 0.2j)]
    together, *alone = (field(RING, HALF_SPACE, loads, 20) for loads in (forces, *([force] for force in forces)))
    z = np.array([1.2 + 0.7j, -3.0 + 1.9j])
    for quantity, depth in (("pressure", 0), ("moment_xy", 0), ("shear_x", 0), ("slope_y", 0.3), ("stress_x", 0.3)):
        assert together(quantity, z, depth) == pytest.approx(sum(each(quantity, z, depth) for each in alone), rel=1e-8)


def test_held_discs_with_no_ground_match_timoshenko_and_michell():
    q, force, load, z = 5e3, 2e4, 1.2 + 2.9j, -0.7 + 1.1j
    supported = field(DISC.model_copy(update={"edge": "simply_supported"}), None, [cases.Uniform(pressure=q)], 12)
    assert supported("settlement", 0) == pytest.approx((5 + NU) / (1 + NU) * q * A**4 / (64 * D), rel=1e-11)
    assert supported("moment_radial", z) == pytest.approx((3 + NU) * q * (A**2 - abs(z) ** 2) / 16, rel=1e-11)
    assert supported("shear_x", A) == pytest.approx(-q * A / 2, rel=1e-10)
    point = cases.Point(force=force, x=load.real, y=load.imag)
    clamped = field(DISC.model_copy(update={"edge": "clamped"}), None, [point], 60)
    near, image = abs(z - load) ** 2, abs(A - z * load.conjugate() / A) ** 2
    michell = force * (image - near + near * math.log(near / image)) / (16 * math.pi * D)
    assert clamped("settlement", z) == pytest.approx(michell, rel=1e-11)


@pytest.mark.parametrize("structure", [DISC, RING])
@pytest.mark.parametrize("load", MIXED[1:5], ids=lambda load: load.kind)
def test_every_load_obeys_reciprocity_with_a_force(structure, load):
    """Betti's theorem, with the load's work summed by a plain Gauss rule."""
    z = 0.4 - 2.8j
    under_force = field(structure, CRUST, [cases.Point(force=1.0, x=z.real, y=z.imag)], 60)
    t, dt = gauss(np.array([0.0, 1.0]), 20)
    match load:
        case cases.Couple():
            work = sum(
                m * under_force(s, load.x + 1j * load.y) for m, s in zip(load.components, ("slope_x", "slope_y"))
            )
        case cases.Line():
            places = complex(*load.start) * (1 - t) + complex(*load.end) * t
            work = under_force("settlement", places) @ (np.interp(t, [0, 1], load.intensity) * dt * load.shape.length)
        case cases.Patch():
            places = np.add.outer(np.interp(t, [0, 1], load.x), 1j * np.interp(t, [0, 1], load.y)).ravel()
            work = under_force("settlement", places) @ np.outer(dt, dt).ravel() * load.pressure * 1.4 * 1.8
        case cases.Disc():
            places = complex(load.x, load.y) + load.radius * np.outer(t, np.exp(2j * math.pi * t)).ravel()
            work = under_force("settlement", places) @ np.outer(t * dt, dt).ravel() * 2 * math.pi * 0.49 * load.pressure
    assert field(structure, CRUST, [load], 60)("settlement", z) == pytest.approx(work, rel=2e-5)


@pytest.mark.parametrize("structure", [DISC, RING])
def test_slopes_moments_and_shears_are_the_derivatives_that_define_them(structure):
    at, z, h = field(structure, HALF_SPACE, MIXED), np.array([1.7 + 0.4j, -1.0 + 1.5j, 0.3 - 3.3j]), 1e-4

    def slope(quantity, direction):
        return (at(quantity, z + h * direction) - at(quantity, z - h * direction)) / (2 * h)

    assert at("slope_y", z) == pytest.approx(slope("settlement", 1j), rel=1e-6)
    assert at("moment_x", z) == pytest.approx(-D * (slope("slope_x", 1) + NU * slope("slope_y", 1j)), rel=1e-5)
    assert at("moment_xy", z) == pytest.approx(-D * (1 - NU) * slope("slope_x", 1j), rel=1e-5)
    assert at("shear_y", z) == pytest.approx(slope("moment_y", 1j) + slope("moment_xy", 1), rel=1e-5)
    assert at("moment_hoop", 2j) == pytest.approx(at("moment_x", 2j))


@pytest.mark.parametrize("radius", [RING.inner_radius, A])
def test_free_rims_carry_no_moment(radius):
    at, rim = field(RING, CRUST, MIXED), radius * np.exp(1j * np.arange(7))
    assert np.abs(at("moment_radial", rim)).max() < 1e-8 * np.abs(at("moment_hoop", rim)).max()


def test_ground_meets_the_ring_at_both_rims():
    at, rims = field(RING, CRUST, MIXED, 80), np.array([0.9, A]) * np.exp(2j)
    assert at("settlement", rims * [1 - 1e-8, 1 + 1e-8]) == pytest.approx(at("settlement", rims), rel=3e-4)


@pytest.mark.parametrize("edge", ["free", "clamped", "simply_supported"])
@pytest.mark.parametrize("structure", [DISC, RING])
def test_ground_and_supports_balance_the_loads(structure, edge):
    loads = [*MIXED, cases.Point(force=3e4, y=A)]
    case = cases.Case(
        structure=structure.model_copy(update={"edge": edge}), ground=cases.Winkler(modulus=4e5), loads=loads
    )
    balance = semi_analytic.solve(case, 0.3, fields=False).balance
    assert max(balance.force, balance.moment) < 1e-9


def test_a_very_flexible_disc_settles_as_holls_endless_plate():
    rigidity = MODULUS * A**3 / 1e5
    at = field(cases.CircularPlate(radius=A, rigidity=rigidity, nu=NU), HALF_SPACE, [cases.Point(force=1.0)], 700)
    length = (2 * rigidity / MODULUS) ** (1 / 3)
    assert at("settlement", 0) == pytest.approx(length**2 / (3 * math.sqrt(3) * rigidity), rel=1e-5)
    peak = quad(lambda k: k / (1 + k**3), 0, np.inf)[0] / (2 * math.pi * length**2)
    assert at("pressure", 0) == pytest.approx(peak, rel=2e-3)


def test_five_modes_and_five_terms_give_the_books_truncation():
    """Bosakov 2006, 3.1, worked again with the exact kernel and the corrected matrix."""
    case = cases.load("disc_smooth_layer_uniform").replace(semi_analytic={"basis": "modes", "terms": 5})
    got = semi_analytic.solve(case)
    assert got.field("settlement", [0, 1]) == pytest.approx([0.99731, 0.50939], abs=6e-6)
    assert got.error("settlement") == pytest.approx(1.001953 - 0.99731, rel=0.01)


def test_modes_as_trial_functions_converge_to_the_same_settlement():
    case = cases.Case(structure=RING, ground=HALF_SPACE, loads=MIXED[2:4], semi_analytic={"basis": "modes", "terms": 6})
    got = next(approximations(series_problem(case), case.analysis, 6)).evaluate(
        Query("settlement", *np.array([[1.5], [0.7], [0.0]]))
    )
    assert got == pytest.approx(field(RING, HALF_SPACE, MIXED[2:4])("settlement", 1.5 + 0.7j), rel=1e-2)


def test_a_force_on_the_free_rim_converges_even_in_the_slope_under_it():
    case = cases.Case(structure=DISC, ground=cases.Winkler(modulus=4e5), loads=[cases.Point(force=1e5, x=A)])
    got = semi_analytic.solve(case)
    assert got.converged and got.details["harmonics"] < 130
    assert "slope_x_right" in got.probes

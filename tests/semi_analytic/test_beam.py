import math

import numpy as np
import pytest
from pytest import approx

import cases
from cases import Beam, Buckling, Case, Couple, HalfSpace, Modes, Patch, Point, Static, Uniform, Winkler
from cases import SemiAnalyticOptions as Options
from semi_analytic import solve

SOIL = HalfSpace(E=37e6, nu=0.28)
LIFTING = Static(contact="tensionless")


def section(structure, ground, *loads, **rest):
    return Case(plane_strain=True, structure=structure, ground=ground, loads=loads, **rest)


def test_rigid_stamp_has_sadowskys_pressure_and_tilt():
    # Sadowsky 1928: p = (P + 2 M x / a^2) / (pi sqrt(a^2 - x^2)), and the tilt is 4 M (1 - nu^2) / (pi E a^2).
    a, P, e = 1.7, 4.1e5, 0.45
    solution = solve(section(Beam(length=2 * a, rigid=True), SOIL, Point(force=P, x=e)), 1e-9)
    x = np.array([-1.69, -0.4, 1.1])
    assert solution.field("pressure", x) == approx(P * (1 + 2 * e * x / a**2) / (math.pi * np.sqrt(a**2 - x**2)), 1e-9)
    assert solution.field("slope_x", 0.3) == approx(4 * P * e * (1 - 0.28**2) / (math.pi * 37e6 * a**2), 1e-9)
    assert solution.field("edge_intensity", a) == approx(P * (1 + 2 * e / a) / (math.pi * math.sqrt(2 * a)), 1e-9)


def test_surface_beside_a_rigid_stamp_follows_the_inverse_cosh():
    # Johnson 1985, for a central force.
    a, P, x = 1.7, 4.1e5, np.array([1.7001, 2.5, 40.0])
    solution, factor = solve(section(Beam(length=2 * a, rigid=True), SOIL, Point(force=P)), 1e-7), 2 * P * 0.9216 / 37e6
    assert solution.field("settlement", x, relative_to=(0.2, 0)) == approx(-factor / math.pi * np.arccosh(x / a), 1e-7)
    assert solution.field("slope_x", x) == approx(-factor / math.pi / np.sqrt(x**2 - a**2), 1e-6)


def test_surface_stresses_under_a_beam_equal_the_pressure():
    # On a half-plane under normal pressure both normal stresses equal it (Johnson 1985).
    solution, x = solve(section(Beam(length=6.0, rigidity=2e7), SOIL, Point(force=3e5, x=-1.0)), 1e-5), [-1.0, 2.2]
    for name in ("stress_x", "stress_z"):
        assert solution.field(name, x) == approx(solution.field("pressure", x), 1e-5)


def test_long_beam_on_springs_is_hetenyis_endless_one():
    # Hetenyi 1946: w = P b / 2k and M = P / 4b under the force, and the shear just past it is -P / 2.
    P, k, D = 2.3e5, 4e7, 6e6
    solution, b = (
        solve(section(Beam(length=60.0, rigidity=D), Winkler(modulus=k), Point(force=P, x=3.0))),
        (k / 4 / D) ** 0.25,
    )
    values = [solution.field(name, 3.0) for name in ("settlement", "moment_x", "shear_x")]
    assert values == approx([P * b / (2 * k), P / (4 * b), -P / 2], 1e-7)


@pytest.mark.parametrize(("edge", "sag", "middle"), [("simply_supported", 5, 3), ("clamped", 1, 1)])
def test_held_beam_with_no_ground(edge, sag, middle):
    # Beam tables: the sag is 5 or 1 times q L^4 / 384 EI, and the moment 3 or 1 times q L^2 / 24.
    beam = Beam(length=7.0, width=0.4, rigidity=5e7, edge=edge)
    solution, q = solve(Case(structure=beam, loads=[Uniform(pressure=2e4)])), 8e3
    assert solution.field("settlement") == approx(sag * q * 7**4 / 384 / 5e7, 1e-10)
    assert solution.field("moment_x") == approx(middle * q * 49 / 24, 1e-10)
    assert max(solution.balance.force, solution.balance.moment) < 1e-10


def test_free_beam_frequencies_and_eulers_force():
    # cos(m) cosh(m) = 1 has the roots 4.73004074 and 7.85320462; Euler's force is pi^2 EI / L^2.
    beam = Beam(length=7.0, width=0.4, rigidity=5e7, mass_per_area=900.0)
    modes = solve(Case(structure=beam, analysis=Modes()))
    expected = [m**2 / 49 * math.sqrt(5e7 / 360) for m in (4.73004074, 7.85320462)]
    assert [modes.field("frequency", mode=n) for n in (1, 2)] == approx(expected, 1e-8)
    held = beam.model_copy(update={"edge": "simply_supported"})
    assert solve(Case(structure=held, analysis=Buckling())).field("critical_force") == approx(math.pi**2 * 5e7 / 49)


def test_a_beam_past_its_critical_force_is_refused():
    beam = Beam(length=7.0, width=0.4, rigidity=5e7, edge="simply_supported", axial_force=1.1e7)
    with pytest.raises(cases.CaseError, match=r"axial_force.*critical force, 1\.0071e\+07"):
        solve(Case(structure=beam, loads=[Uniform(pressure=2e4)]))


@pytest.mark.parametrize(
    ("basis", "settlement", "moment"),
    [("powers", 1.00224, 1.56011), ("trigonometric", 1.00246, 2.01577), ("modes", 1.00247, 2.05388)],
)
def test_three_terms_of_each_basis_give_table_1_3(basis, settlement, moment):
    # Bosakov 2006, table 1.3, whose exact moment is 2.49723.
    solution = solve(cases.load("winkler_bosakov_table_1_3").replace(semi_analytic=Options(basis=basis, terms=3)))
    assert solution.field("settlement") * 1e4 == approx(settlement, abs=6e-6)
    assert solution.field("moment_x") == approx(moment, abs=6e-6)
    assert solution.error("moment_x") == approx(2.49723 - moment, abs=2e-5)
    assert not solution.converged


def amirbekyan(chi, terms=None):
    D = math.pi / (4 * 0.91 * 1035)
    beam, options = Beam(length=2.0, rigidity=D, axial_force=chi**2 * D), Options(method="collocation", terms=terms)
    return section(beam, HalfSpace(E=1.0, nu=0.3), Uniform(pressure=1e-3), semi_analytic=options)


@pytest.mark.parametrize(
    ("chi", "pressure", "moment", "intensity"),
    [(0, 0.855744, 0.219316, 0.131249), (1, 0.852174, 0.222949, 0.128662), (4, 0.749554, 0.29854, 0.0832359)],
)
def test_collocation_gives_the_printed_tables(chi, pressure, moment, intensity):
    # Amirbekyan et al. 2013, tables 1, 2 and 4, read at their nodes.
    solution, angles = solve(amirbekyan(chi, 50)), np.arange(1, 100) * math.pi / 100
    assert solution.field("pressure", np.cos(angles[::2])).min() * 1e3 == approx(pressure, abs=6e-7)
    assert np.abs(solution.field("moment_x", np.cos(angles[1::2]))).max() * 1e5 == approx(moment, abs=6e-7)
    assert solution.field("edge_intensity", 1.0) * 1e3 == approx(intensity, abs=6e-7)


@pytest.mark.parametrize("chi2", [-400.0, -1.0, 1e-12, (math.pi / 2) ** 2, 9.0])
def test_collocation_converges_to_the_ritz_solution(chi2):
    beam = Beam(length=5.0, rigidity=9e6, axial_force=chi2 * 9e6 / 2.5**2)
    case = section(beam, SOIL, Point(force=3e5, x=1.0), Couple(moment=2e5, x=-2.5), Patch(pressure=9e4, x=(-1.0, 0.3)))
    ritz, other = solve(case, 1e-6), solve(case.replace(semi_analytic=Options(method="collocation")), 1e-4)
    for name, got in other.probes.items():
        assert abs(got.value - ritz.probes[name].value) <= got.error + ritz.probes[name].error <= 2 * got.allowance


def test_rigid_footing_lifts_off_springs_beyond_the_middle_third():
    # Statics of a triangular pressure: three times the distance from the force to the edge stays in contact.
    beam, force = Beam(length=4.0, width=1.5, rigid=True), Point(force=6e5, x=1.3)
    solution = solve(Case(structure=beam, ground=Winkler(modulus=3e7), loads=[force], analysis=LIFTING))
    assert solution.field("contact_fraction") == approx(3 * 0.7 / 4, 1e-9)
    assert solution.field("pressure", [-1.0, 2.0]) == approx([0, 2 * 6e5 / (2.1 * 1.5)], 1e-9)


def test_rigid_stamp_lifts_off_the_half_plane():
    # By Sadowsky's pressure an edge is unloaded when the force is a quarter of the contact from the other one.
    solution = solve(section(Beam(length=4.0, rigid=True), SOIL, Point(force=6e5, x=1.3), analysis=LIFTING), 1e-7)
    assert solution.field("contact_fraction") == approx(4 * 0.7 / 4, 1e-7)


@pytest.mark.parametrize("ground", [SOIL, Winkler(modulus=4e7)])
def test_separate_zones_neither_pull_nor_sink_in(ground):
    loads = Point(force=3e5, x=5.0), Point(force=3e5, x=-4.0), Point(force=1e5, x=1.0), Uniform(pressure=1e3)
    solution = solve(section(Beam(length=12.0, rigidity=1.2e6), ground, *loads, analysis=LIFTING))
    x = np.linspace(-5.99, 5.99, 241)
    pressure, lifted = solution.field("pressure", x), solution.field("pressure", x) == 0
    assert np.count_nonzero(np.diff(lifted)) >= 5
    assert np.trapezoid(pressure, x) == approx(7.12e5, 5e-3)
    datum = {"relative_to": (5.0, 0.0)} if ground is SOIL else {}
    surface = solution.field("settlement", x[lifted], 0, 1e-7, **datum) if ground is SOIL else 0
    assert np.all(solution.field("settlement", x[lifted], **datum) <= surface + 1e-7)


def test_a_clamped_beam_keeps_the_gap_beside_its_support():
    # From the finite-element side, which shares nothing with this one.
    beam, ground = (
        Beam(length=8.0, rigidity=6e7, edge="clamped"),
        cases.Layer(E=4e7, nu=0.3, thickness=5.0, base="bonded"),
    )
    solution = solve(section(beam, ground, Uniform(pressure=1e5), analysis=LIFTING), 1e-4)
    assert solution.field("contact_fraction") == approx(0.67309, abs=2e-5)


def test_tension_under_a_bilateral_base_is_pointed_out():
    pulling, pressing = (solve(section(Beam(length=4.0, rigid=True), SOIL, Point(force=6e5, x=x))) for x in (1.1, 0.9))
    assert 'contact = "tensionless"' in pulling.notes[0]
    assert not pressing.notes


@pytest.mark.parametrize(("shape", "gap"), [("series", 0.0), ("axis", -0.7), ("averaged", 0.1)])
def test_fixed_cross_shape_of_a_rigid_beam(shape, gap):
    # A 10:1 stamp settles 1.05932 R (1 - nu^2) / (E a). The gaps, in per cent, are from an independent Galerkin series.
    case = Case(structure=Beam(length=15.0, width=1.5, rigid=True), ground=SOIL, loads=[Point(force=2e6)])
    got = solve(case.replace(semi_analytic=Options(cross_shape=shape))).field("settlement") * 37e6 * 7.5 / 0.9216 / 2e6
    assert 100 * (got / 1.05932 - 1) == approx(gap, abs=0.05)

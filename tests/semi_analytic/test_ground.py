import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.special import ellipe, j0

import cases
import semi_analytic
from cases import Case, Couple, Disc, HalfSpace, Patch, Point, Potential, QuarterSpace, Wedge
from semi_analytic import solve
from semi_analytic.grounds import layers
from semi_analytic.grounds.green import PointInfluence
from semi_analytic.grounds.layers import Profile, compliance
from semi_analytic.grounds.quarter_space import _wave_kernel

SOIL = HalfSpace(E=37e6, nu=0.28)


def test_smooth_layer_has_its_closed_form_compliance():
    # Bosakov 2006, section 2.6: L(u) = (cosh 2u - 1) / (sinh 2u + 2u).
    u = np.array([1e-3, 0.4, 3.0, 60.0])
    got = compliance(Profile((layers.Stratum(37e6, 0.5, 2.5),), "smooth"), u / 2.5) * 37e6 / 1.5
    assert got == approx(2 * np.sinh(u) ** 2 / (np.sinh(2 * u) + 2 * u), 1e-12)


@pytest.mark.parametrize("r", [0.01, 0.4, 1.9, 4.75, 12.0])
def test_a_layers_green_function_is_its_hankel_integral(r):
    def rest(k):
        return (2 * math.sinh(2.5 * k) ** 2 / (math.sinh(5 * k) + 5 * k) - 1) * j0(k * r)

    influence = PointInfluence(Profile((layers.Stratum(37e6, 0.28, 2.5),), "smooth"))
    expected = quad(rest, 0, 10, limit=400, epsabs=1e-13, epsrel=1e-13)[0]
    assert influence.correction(np.array([r]))[0] * math.pi * 37e6 / 0.9216 == approx(expected, abs=1e-11)


def test_loaded_circle_on_a_half_space():
    # Johnson 1985: w = 4 p a E(r / a) (1 - nu^2) / (pi E), and stress_x = (1 + 2 nu) p / 2 inside.
    solution = solve(Case(ground=SOIL, loads=[Disc(pressure=2e5, radius=1.5, x=4.0, y=-7.0)]), 1e-7)
    r = np.array([0.0, 1.2, 1.5])
    expected = 4 * 2e5 * 1.5 * ellipe((r / 1.5) ** 2) * 0.9216 / (math.pi * 37e6)
    assert solution.field("settlement", 4.0, r - 7.0) == approx(expected, 1e-7)
    assert solution.field("stress_x", 4.6, -7.3) == approx(0.78 * 2e5, 1e-5)


def test_a_couple_is_the_derivative_of_a_force():
    # Boussinesq's settlement, differentiated along the couple's direction.
    solution = solve(Case(ground=SOIL, loads=[Couple(moment=5e4, x=1.0, y=2.0, direction=90.0)]), 1e-7)
    assert solution.field("settlement", 4.0, 6.0) == approx(5e4 * 0.9216 / (math.pi * 37e6) * 4 / 125, 1e-7)


def test_a_wedge_of_180_degrees_is_the_half_plane():
    loads, x = [Patch(pressure=2e5, x=(-1.0, 0.5)), Point(force=1e5, x=2.0)], [-2.9, -1.0, 0.2, 30.0]
    wedge, plane = (
        solve(Case(plane_strain=True, ground=ground, loads=loads), 1e-8).field("settlement", x, relative_to=(3.0, 0))
        for ground in (Wedge(E=37e6, nu=0.28, angle=180.0, edge_distance=3.0), SOIL)
    )
    assert wedge == approx(plane, 1e-8)


def test_a_long_strip_on_a_quarter_space_bends_the_surface_as_on_a_quarter_plane():
    # Two independent kernels: Hetenyi's overlapped half-spaces, and the Mellin transform. Curvature needs no datum.
    x, weights = np.array([-2.5, 0.0, 2.5]), np.array([1, -2, 1])
    wedge = Case(
        plane_strain=True,
        ground=Wedge(E=37e6, nu=0.28, angle=90.0, edge_distance=3.0),
        loads=[Patch(pressure=2e5, x=(-1.0, 0.5))],
    )
    strip = Case(
        ground=QuarterSpace(E=37e6, nu=0.28, edge_distance=3.0),
        loads=[Patch(pressure=2e5, x=(-1.0, 0.5), y=(-3e3, 3e3))],
    )
    plane = weights @ solve(wedge).field("settlement", x, relative_to=(3.0, 0))
    assert weights @ solve(strip, 1e-6, fields=False).field("settlement", x) == approx(plane, 1e-4)


def potential(load, **sides):
    ground = Potential(thickness=4.0, sliding_share=0.3, shear_compliance=2e-8, volume_compliance=3e-8, **sides)
    return solve(Case(plane_strain=True, ground=ground, loads=load))


def test_potential_block_under_an_off_centre_strip_is_its_sine_series():
    # Separation of variables in a block 10 wide, with no mean pressure on its sides.
    t = np.arange(1, 60) * math.pi / 10
    terms = 2e5 / 5 * (np.cos(6 * t) - np.cos(8.5 * t)) / t * np.sin(7 * t)
    expected = terms @ (0.3 * np.cosh(2.5 * t) / np.cosh(4 * t) + 0.7 * np.sinh(2.5 * t) / np.sinh(4 * t))
    got = potential([Patch(pressure=2e5, x=(1.0, 3.5))], half_width=5.0).field("mean_pressure", 2.0, 0, 1.5)
    assert got == approx(expected, 1e-9)


@pytest.mark.parametrize("name", ["stress_x", "stress_xz", "shear_displacement_z", "volume_settlement"])
def test_a_couple_on_the_potential_ground_is_two_near_forces(name):
    couple = potential([Couple(moment=3e4, x=1.0)], half_width=5.0)
    forces = potential([Point(force=1.5e8, x=1.0001), Point(force=-1.5e8, x=0.9999)], half_width=5.0)
    assert couple.field(name, [-0.5, 2.0], 0, 1.5) == approx(forces.field(name, [-0.5, 2.0], 0, 1.5), 1e-6)


def test_the_potential_ground_is_shown_beside_hookes():
    # On a sliding base Badalakha's pressure is P / 2h, and Hooke's 0.9195 P / h (by Fourier integral).
    ground = Potential(thickness=4.0, sliding_share=1.0, shear_compliance=2e-8, volume_compliance=3e-8)
    notes = solve(Case(plane_strain=True, ground=ground, loads=[Point(force=400.0, x=1.0)])).notes
    assert "not Hooke's" in notes[0]
    assert "stress_z is 50;" in notes[1]
    assert "has 91.95" in notes[1]


def test_the_quarter_spaces_wave_kernel_is_reciprocal():
    # By Betti's theorem it is symmetric, which the quadrature does not impose.
    kernel = _wave_kernel(0.41)[300:, 300:]
    assert np.abs(kernel - kernel.T).max() < 1e-7


def test_the_slope_under_a_strip_load_on_the_half_plane():
    """The derivative of Flamant's logarithm, integrated over the strip."""
    case = cases.Case(
        plane_strain=True,
        ground=cases.HalfSpace(E=3.4e7, nu=0.3),
        loads=[cases.Patch(pressure=9e4, x=(20.0, 23.0))],
        probes=[cases.Probe(name="slope", quantity="slope_x", x=22.2)],
    )
    found = semi_analytic.solve(case, 1e-6, fields=False).probes["slope"]
    exact = -2 * 9e4 * (1 - 0.3**2) / (np.pi * 3.4e7) * np.log(2.2 / 0.8)
    assert abs(found.value - exact) <= found.error <= found.allowance

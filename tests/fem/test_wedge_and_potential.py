"""The meshed wedge, and Badalakha's medium."""

import math

import numpy as np
import pytest

import cases
import fem
import semi_analytic
from cases import Beam, Case, Couple, Point, Potential, Probe, Wedge
from cases.quantities.query import Query
from tests.expected import assert_expected
from tests.levels import fem_level


@pytest.mark.parametrize("name", ["wedge_bosakov_example_2_1", "badalakha_3_block_mixed", "badalakha_5_layer_line"])
def test_catalogue_values_lie_within_the_stated_errors(name):
    case = cases.load(name)
    solution = fem.solve(case, 2e-3, fields=False)
    assert_expected(case, solution)


def test_a_flat_wedge_is_the_half_plane():
    """A rigid stamp of half-width a tilts by 4 M (1 - nu^2) / (pi E a^2) (Muskhelishvili 1953, section 114)."""
    case = Case(
        plane_strain=True,
        structure=Beam(length=3.0, rigid=True),
        ground=Wedge(E=6e7, nu=0.5, angle=180.0, edge_distance=1.9),
        loads=[Point(force=2e5, x=0.4)],
        probes=[Probe(name="tilt", quantity="slope_x")],
    )
    got = fem.solve(case, fields=False).probes["tilt"]
    assert abs(got.value - 4 * 8e4 * 0.75 / (math.pi * 6e7 * 1.5**2)) <= got.error <= got.allowance


def test_beyond_a_force_near_its_apex_a_sharp_wedge_bends_as_michell_found():
    """The radial stress of Michell (1900) under a force at the tip, integrated to the slope of the level face."""
    angle, force, modulus, r = math.radians(30), 2e5, 6e7 / (1 - 0.3**2), 900.0
    case = Case(
        plane_strain=True,
        ground=Wedge(E=6e7, nu=0.3, angle=30.0, edge_distance=0.1),
        loads=[Point(force=force)],
        probes=[Probe(name="slope", quantity="slope_x", x=r - 0.1)],
    )
    across, along = (
        math.cos(angle / 2) ** 2 / (angle - math.sin(angle)),
        math.sin(angle / 2) ** 2 / (angle + math.sin(angle)),
    )
    expected = -2 * force * (across + along) / (modulus * r)
    assert fem.solve(case, 1e-2, fields=False).probes["slope"].value == pytest.approx(expected, rel=3e-3)


def test_a_couple_on_the_potential_layer_is_the_slope_of_a_line_load():
    """Badalakha (2009), equation 21, differentiated with respect to the load's place."""
    h, moment, place, x, z = 3.5, 4e4, 7.0, np.array([5.2, 8.1]), 1.1
    ground = Potential(thickness=h, sliding_share=1.0, shear_compliance=1e-7, volume_compliance=1e-8)
    solution = fem.solve(Case(plane_strain=True, ground=ground, loads=[Couple(moment=moment, x=place)]), 1e-5)
    w = math.pi * (z + 1j * (x - place)) / (2 * h)
    expected = moment * math.pi / (4 * h**2) * (1j * np.cos(w) / np.sin(w) ** 2).real
    assert solution.field("mean_pressure", x, 0, z) == pytest.approx(expected, rel=1e-5)
    assert solution.notes == ["This ground follows Badalakha's law, which is not Hooke's."]


def test_a_beam_near_the_apex_of_a_narrow_wedge_is_close_at_a_low_degree():
    """Against the semi-analytic side's Mellin kernel."""
    case = Case(
        plane_strain=True,
        structure=Beam(length=4.4, rigidity=4.6e8),
        ground=Wedge(E=5.3e7, nu=0.26, angle=42.0, edge_distance=3.7),
        loads=[Point(force=5e4, x=1.9)],
        probes=[Probe(name="tilt", quantity="slope_x")],
    )
    got = fem_level(case, 4).evaluate(Query("slope_x", *np.zeros((3, 1))))[0]
    assert got == pytest.approx(semi_analytic.solve(case, 1e-6, fields=False).probes["tilt"].value, rel=4e-4)

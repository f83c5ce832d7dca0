import math

import numpy as np
import pytest
from pytest import approx

import cases
from cases import (
    Beam,
    Case,
    Disc,
    HalfSpace,
    Line,
    Modes,
    Patch,
    Point,
    Probe,
    QuarterSpace,
    RectangularPlate,
    Ring,
    Static,
    Winkler,
)
from cases import SemiAnalyticOptions as Options
from cases.quantities.query import query_of
from semi_analytic import solve
from semi_analytic.solver import approximations
from tests.levels import series_problem

SOIL = HalfSpace(E=37e6, nu=0.28)
STAMP = RectangularPlate(length=5.0, width=5.0, rigid=True)
CENTRE = (Probe(name="w", quantity="settlement"),)


def settlement_factor(ground, tolerance, **options):
    case = Case(
        structure=STAMP, ground=ground, loads=[Point(force=3e6)], probes=CENTRE, semi_analytic=Options(**options)
    )
    return solve(case, tolerance, fields=False).probes["w"].value * ground.E * 2.5 / (3e6 * (1 - ground.nu**2))


def test_rigid_square():
    # From the capacitance of the unit square, 0.3667874, and from an independent Galerkin series.
    got = settlement_factor(SOIL, 5e-7)
    assert got == approx(1 / (2 * math.pi * 0.3667874), 5e-6)
    assert got == approx(0.433915, abs=5e-7)


def test_one_pressure_term_of_the_rigid_square():
    # Bosakov 2006, (4.13), with its integral taken exactly.
    assert settlement_factor(SOIL, 1e-3, terms=1) == approx(0.441272, abs=1e-6)


@pytest.mark.parametrize(
    ("nu", "kernel", "factor"), [(0.0, "exact", 0.54420), (0.5, "exact", 0.65541), (0.5, "image", 0.57160)]
)
def test_rigid_square_near_the_edge_of_a_quarter_space(nu, kernel, factor):
    # Example 4.2 of Bosakov 2006, converged by an independent Galerkin series.
    ground = QuarterSpace(E=37e6, nu=nu, edge_distance=5.0)
    assert settlement_factor(ground, 1e-5, kernel=kernel) == approx(factor, abs=1e-5)


def test_force_on_a_wide_plate_on_springs():
    # Hertz 1884: an endless plate settles P / (8 sqrt(k D)). The edges are 14 bending lengths away or more.
    plate = RectangularPlate(length=30.0, width=26.0, rigidity=2e7, nu=0.2)
    case = Case(structure=plate, ground=Winkler(modulus=5e7), loads=[Point(force=4e5, x=2.0, y=-1.0)])
    assert solve(case, 1e-4).field("settlement", 2.0, -1.0) == approx(4e5 / (8 * math.sqrt(1e15)), 2e-5)


def test_frequencies_of_a_free_square_plate():
    # Narita 1984, for nu = 0.3: omega a^2 sqrt(m / D).
    plate = RectangularPlate(length=3.0, width=3.0, rigidity=4e6, nu=0.3, mass_per_area=500.0)
    solution = solve(Case(structure=plate, analysis=Modes()), 1e-5)
    got = [solution.field("frequency", mode=n) * 9 * math.sqrt(500 / 4e6) for n in range(1, 6)]
    assert got == approx([13.468, 19.596, 24.270, 34.801, 34.801], abs=6e-4)


@pytest.mark.parametrize(
    ("load", "force", "x", "y"),
    [
        (Disc(pressure=2e5, radius=0.7, x=1.1, y=-0.6), 2e5 * math.pi * 0.49, 1.1, -0.6),
        (Ring(intensity=4e4, radius=1.3), 4e4 * 2.6 * math.pi, 0.0, 0.0),
        (Line(intensity=(0.0, 6e4), start=(-2.0, -1.5), end=(2.0, 1.5)), 1.5e5, 2 / 3, 0.5),
    ],
)
def test_the_ground_carries_each_kind_of_load(load, force, x, y):
    plate = RectangularPlate(length=6.0, width=4.0, rigidity=3e8, nu=0.2)
    case = Case(structure=plate, ground=SOIL, loads=[load], probes=CENTRE)
    reaction = solve(case, fields=False).balance.reaction
    assert [reaction.force, reaction.moment_x, reaction.moment_y] == approx([force, force * x, force * y], abs=1e-4)


def test_a_rigid_plates_moments_are_the_limit_of_a_stiff_ones():
    loads, x, y = [Patch(pressure=8e5, x=(0.5, 1.5), y=(-0.9, 0.1))], [1.0, -1.4], [-0.4, 0.8]
    rigid, stiff = (
        solve(Case(structure=RectangularPlate(length=6.0, width=4.0, nu=0.2, **given), ground=SOIL, loads=loads))
        for given in ({"rigid": True}, {"rigidity": 1e15})
    )
    for name in ("moment_x", "moment_y", "moment_xy"):
        assert rigid.field(name, x, y) == approx(stiff.field(name, x, y), 1e-3)


def test_a_corner_triangle_of_springs_carries_a_force_near_the_corner():
    # Statics of a pyramid of pressure: its legs are four times the force's distances from the two edges.
    plate, force = RectangularPlate(length=6.0, width=4.0, rigid=True), Point(force=9e5, x=2.1, y=1.3)
    case = Case(structure=plate, ground=Winkler(modulus=3e7), loads=[force], analysis=Static(contact="tensionless"))
    solution = solve(case, 1e-2)
    assert solution.field("contact_fraction") == approx(3.6 * 2.8 / 2 / 24, 2e-3)
    assert solution.field("pressure", [3.0, -3.0], 2.0) == approx([6 * 9e5 / (3.6 * 2.8), 0], 2e-3)


def test_a_rigid_beam_and_a_rigid_plate_lift_off_alike():
    rest = {"ground": SOIL, "loads": [Point(force=9e5, x=2.2)], "analysis": Static(contact="tensionless")}
    beam, plate = (
        solve(Case(structure=kind(length=6.0, width=2.0, rigid=True), **rest), 1e-2)
        for kind in (Beam, RectangularPlate)
    )
    x = np.array([-3.0, 3.0])
    assert np.all(
        np.abs(beam.field("settlement", x) - plate.field("settlement", x)) < 2e-3 * plate.field("settlement", 3.0)
    )
    assert plate.field("contact_fraction") == approx(beam.field("contact_fraction"), abs=0.01)
    assert plate.field("settlement", -3.0) < 0 == plate.field("pressure", -2.0)


@pytest.mark.parametrize("theory", ["thin", "thick"])
@pytest.mark.parametrize("held", ["adrift", "propped", "grounded"])
def test_iteration_finds_the_modes_of_the_dense_matrix(monkeypatch, theory, held):
    """A square has twins, and a soft plate on springs has values that crowd."""
    plate = cases.RectangularPlate(
        length=7.0, width=7.0, E=3e10, nu=0.2, thickness=0.3, mass_per_area=750.0, theory=theory
    )
    case = cases.Case(
        structure=plate,
        ground=cases.Winkler(modulus=9e8) if held == "grounded" else None,
        supports=[cases.Support(radius=0.4, stiffness=2e8)] * (held == "propped"),
        analysis=cases.Modes(),
        probes=[cases.Probe(name=str(mode), quantity="frequency", mode=mode) for mode in range(1, 5)],
    )
    found = []
    for limit in (10**6, 0):
        monkeypatch.setattr("semi_analytic.plans.tensor.rectangle._dense_up_to", lambda _, limit=limit: limit)
        level = next(approximations(series_problem(case), case.analysis))
        found.append([float(level.evaluate(query_of(probe))) for probe in case.probes])
    assert found[1] == pytest.approx(found[0], rel=1e-8)

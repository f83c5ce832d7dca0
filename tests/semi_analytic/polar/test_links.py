"""Zhemochkin's method, and lift-off."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

import cases
import semi_analytic
from cases.quantities.query import Query
from semi_analytic.analyses import lift_off
from semi_analytic.analyses.statics import Equilibrium
from semi_analytic.plans.polar.loading import Loading
from tests.levels import round_plate, series_plan

A, NU = 4.2, 0.17
GROUND, SPRINGS = cases.HalfSpace(E=2.4e7, nu=0.33), cases.Winkler(modulus=9e6)
LAYER = cases.Layer(E=2.4e7, nu=0.5, thickness=1.5, base="bonded")
DISC, STAMP = cases.CircularPlate(radius=A, rigidity=3e6, nu=NU), cases.CircularPlate(radius=A, rigid=True)
RING = cases.AnnularPlate(radius=A, inner_radius=1.3, rigidity=3e7, nu=NU)
LIFTING = cases.Static(contact="tensionless")


def clamped_at_centre(z, load):
    """Bosakov, Genfoud and Shutov 2002, (6) to (11) as corrected, for a disc of unit radius and rigidity."""
    x, s, angle, k = abs(z), abs(load), np.angle(z / load), np.arange(2, 200)
    g, square = (1 - NU) / (3 + NU), abs(z - load) ** 2
    a = 2 * s**k * (g * (1 / (k - 1) - s**2 / k) + 8 * (1 + NU) / (k**2 * (k - 1) * (1 - NU) * (3 + NU)))
    c = 2 * s**k * g * (s**2 / (k + 1) - 1 / k)
    total = (
        square * math.log(square) - x**2 * math.log(x**2) - s**2 * math.log(s**2) + (1 - NU) / (1 + NU) * (x * s) ** 2
    )
    total += (4 * x * s * math.log(x * s) + g * (x * s) ** 3) * math.cos(angle)
    return (total + (a * x**k + c * x ** (k + 2)) @ np.cos(k * angle)) / (16 * math.pi)


def test_greens_function_is_the_papers_but_for_its_datum():
    square, forces = np.array([1, 1j, -1, -1j]), np.array([1.0, -1.0, 1.0, -1.0])
    loads, points = 0.2 + 0.1j + square * (0.5 + 0.2j), -0.3j + square * (0.1 + 0.55j)
    balanced = [cases.Point(force=force, x=A * z.real, y=A * z.imag) for force, z in zip(forces, loads)]
    ours = Loading(round_plate(cases.Case(structure=DISC, ground=GROUND, loads=balanced)), 80).deflection(
        points, (0, 0)
    )
    papers = np.array([[clamped_at_centre(z, load) for load in loads] for z in points])
    assert forces @ ours.real == pytest.approx(forces @ papers @ forces, rel=1e-11)


@pytest.mark.parametrize(
    "case",
    [
        cases.load("disc_off_centre_force"),
        cases.Case(structure=RING, ground=LAYER, loads=[cases.Ring(intensity=2e4, radius=3.0)]),
        cases.Case(
            structure=RING.model_copy(update={"edge": "clamped"}),
            ground=SPRINGS,
            loads=[cases.Patch(pressure=1e5, x=(1.5, 3.0), y=(0.2, 2.0))],
        ),
    ],
    ids=["paper", "layer", "springs"],
)
def test_cells_agree_with_the_series_to_the_accuracy_asked_for(case):
    probes = [
        cases.Probe(
            name=f"{name} {share}", quantity=name, x=share * case.structure.radius, y=0.1 * case.structure.radius
        )
        for name in ("settlement", "pressure", "moment_x")
        for share in (-0.7, 0.5)
    ]
    case = case.replace(probes=probes)
    cells = semi_analytic.solve(case.replace(semi_analytic={"method": "zhemochkin"}), 1e-3, fields=False)
    exact = semi_analytic.solve(case, 1e-5, fields=False)
    assert cells.converged and cells.details["method"] == "zhemochkin"
    assert max(cells.balance.force, cells.balance.moment) < 1e-9
    for name, got in cells.probes.items():
        assert abs(got.value - exact.probes[name].value) <= got.error, name


def test_the_coarsest_cells_carry_the_load_but_admit_their_error():
    options = {"method": "zhemochkin", "terms": 1}
    case = cases.Case(structure=RING, ground=GROUND, loads=[cases.Point(force=1e5, x=2.0)], semi_analytic=options)
    got = semi_analytic.solve(case, 1e-2)
    assert not got.converged and got.balance.force < 1e-9


def test_disc_on_springs_keeps_weitsmans_circle_of_contact():
    """Weitsman 1970: the radius is 2.85 (D / k)^(1/4) for an endless plate, and less where the free rim is near."""
    radii = []
    for radius in (300.0, A):
        plate = cases.CircularPlate(radius=radius, rigidity=9e6 * (radius / 40) ** 4, nu=NU)
        case = cases.Case(structure=plate, ground=SPRINGS, loads=[cases.Point(force=1e5)], analysis=LIFTING)
        radii.append(40 * math.sqrt(semi_analytic.solve(case, 1e-4, fields=False).field("contact_fraction")))
    assert radii == pytest.approx([2.85, 2.85], abs=0.01)


@pytest.mark.parametrize("ground", [LAYER, SPRINGS], ids=lambda ground: ground.kind)
def test_separate_zones_neither_pull_nor_sink_in(ground):
    loads = [cases.Point(force=2e5), cases.Ring(intensity=1e4, radius=3.6)]
    plan = series_plan(
        cases.Case(structure=DISC.model_copy(update={"rigidity": 1e5}), ground=ground, loads=loads, analysis=LIFTING)
    )
    plan.levels = lambda: [36]
    got = Equilibrium(plan.problem, next(lift_off.states(plan)))
    assert got.details["zones"] >= 2
    r = np.linspace(0.05, A - 0.01, 30)
    pressure, settlement = (got.evaluate(Query(name, r, 0 * r, 0 * r)) for name in ("pressure", "settlement"))
    surface = got.state.contact.in_ground("settlement", r / A + 0j, 0 * r) if plan.problem.influence else pressure / 9e6
    gaps = (surface - settlement) / settlement.max()
    assert gaps.min() > -1e-3 and gaps.max() > 0.01
    assert np.abs(gaps[pressure > 0]).max() < 1e-3
    assert got.reaction().force == pytest.approx(2e5 + 2 * math.pi * 3.6e4, rel=1e-10)


def test_eccentric_stamp_on_springs_presses_on_a_circular_segment():
    """The pressure is a plane that ends on a chord, whose place follows from the balance of moments."""
    t = np.linspace(-A, A, 200_001)
    width = 2 * np.sqrt(A**2 - t**2)
    chord = brentq(lambda c: (np.maximum(t - c, 0) * width) @ (t - 2.5), -A, 0.9 * A)
    load = cases.Point(force=3e5, x=1.5, y=-2.0)
    got = semi_analytic.solve(cases.Case(structure=STAMP, ground=SPRINGS, loads=[load], analysis=LIFTING), 2e-3)
    tilt = 3e5 / (9e6 * np.trapezoid(np.maximum(t - chord, 0) * width, t))
    assert got.field("slope_y") == pytest.approx(-0.8 * tilt, rel=2e-3)
    assert got.field("contact_fraction") == pytest.approx(width[t > chord].sum() / width.sum(), rel=3e-3)
    assert got.field("pressure", -2.0, 2.0) == 0


@pytest.mark.parametrize(("eccentricity", "whole"), [(0.33, True), (0.4, False)])
def test_stamp_on_the_half_space_lifts_beyond_a_third_of_the_radius(eccentricity, whole):
    """Abramov 1939."""
    load, probe = cases.Point(force=3e5, y=eccentricity * A), cases.Probe(name="share", quantity="contact_fraction")
    case = cases.Case(structure=STAMP, ground=GROUND, loads=[load], analysis=LIFTING, probes=[probe])
    assert (semi_analytic.solve(case, 1e-2, fields=False).probes["share"].value == 1) == whole


def test_a_resultant_on_the_very_edge_is_refused():
    case = cases.Case(structure=STAMP, ground=GROUND, loads=[cases.Point(force=1.0, x=0.999999 * A)], analysis=LIFTING)
    with pytest.raises(cases.CaseError, match="overturns"):
        semi_analytic.solve(case)


@pytest.mark.parametrize(("plate", "ground"), [(DISC, LAYER), (RING, SPRINGS), (STAMP, GROUND)])
def test_iterating_on_the_gaps_finds_what_the_dense_system_finds(plate, ground, monkeypatch):
    loads = [cases.Point(force=9e5, x=2.6, y=-1.1), cases.Uniform(pressure=2e3)]
    case = cases.Case(structure=plate, ground=ground, loads=loads, analysis=LIFTING)
    found = []
    for most in (0, math.inf):
        monkeypatch.setattr("semi_analytic.plans.polar.zhemochkin._MOST_DENSE", most)
        levels = series_plan(case).on_nodes()
        next(levels)
        found.append(next(levels).contact.closure)
    assert (found[1] < 0).any()
    assert found[0] == pytest.approx(found[1], abs=1e-7 * np.abs(found[1]).max())

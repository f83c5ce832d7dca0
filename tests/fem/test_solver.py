"""`fem.solve` against the catalogue's outside values, closed forms and identities."""

import math
from types import SimpleNamespace

import numpy as np
import psutil
import pytest
from scipy.optimize import brentq

import cases
import fem
from cases import (
    Beam,
    Buckling,
    Case,
    CaseError,
    Couple,
    Disc,
    FemOptions,
    HalfSpace,
    Layer,
    Line,
    Modes,
    Patch,
    Point,
    Probe,
    QuarterSpace,
    RectangularPlate,
    Ring,
    Static,
    Uniform,
    Winkler,
)
from fem.analyses import statics

SOIL = HalfSpace(E=34e6, nu=0.35)
MODULUS = 34e6 / (1 - 0.35**2)
LIFTING = Static(contact="tensionless")


def probes(*rows):
    return tuple(Probe(name=f"p{i}", quantity=name, **keys) for i, (name, keys) in enumerate(rows))


def assert_covered(solution, *exact, slack=0.0):
    """The solution converged, and each probe is within its own estimate of the exact value."""
    assert solution.converged
    for value, wanted in zip(solution.probes.values(), exact, strict=True):
        assert abs(value.value - wanted) <= value.error + slack * abs(wanted)


def _is_tensor(name):
    case = cases.load(name)
    kinds = getattr(case.structure, "kind", None), getattr(case.ground, "kind", None)
    return (
        kinds[0] in (None, "beam", "rectangular_plate") and kinds[1] not in ("wedge", "potential") and not case.fem.mesh
    )


@pytest.mark.parametrize("name", list(filter(_is_tensor, cases.catalogue())))
def test_the_catalogue(name):
    """Each probe names its source."""
    case = cases.load(name)
    solution = fem.solve(case, max(5e-4, case.accuracy / 2))
    assert solution.converged
    for probe in case.probes:
        if probe.expected is not None:
            got = solution.probes[probe.name]
            assert abs(got.value - probe.expected) <= got.error + probe.tolerance * abs(probe.expected), probe.name
    assert solution.balance is None or max(solution.balance.force, solution.balance.moment) < 1e-8


@pytest.mark.parametrize("nu", [0.0, 0.5])
def test_rigid_stamp_on_the_half_plane_to_five_digits(nu):
    """Sadowsky's closed form for the flat punch."""
    a, force, modulus = 1.7, 3e5, 34e6 / (1 - nu**2)
    asked = probes(
        ("settlement", {"x": 4.0, "relative_to": (0.0, 0.0)}), ("pressure", {"x": 1.1}), ("edge_intensity", {"x": a})
    )
    case = Case(
        plane_strain=True,
        structure=Beam(length=2 * a, rigid=True),
        ground=HalfSpace(E=34e6, nu=nu),
        loads=(Point(force=force),),
        probes=asked,
    )
    exact = -2 / modulus * math.acosh(4 / a), 1 / math.sqrt(a**2 - 1.1**2), 1 / math.sqrt(2 * a)
    assert_covered(fem.solve(case, 1e-5), *(force / math.pi * value for value in exact))


def test_rigid_square_to_five_digits():
    """0.433915 R (1 - nu^2) / (E a): the converged value of Bosakov (2006), table 4.1."""
    plate = RectangularPlate(length=3.0, width=3.0, rigid=True)
    case = Case(structure=plate, ground=SOIL, loads=(Point(force=2e6),), probes=probes(("settlement", {})))
    assert_covered(fem.solve(case, 5e-5, fields=False), 0.4339154 * 2e6 / (MODULUS * 1.5), slack=1e-6)


@pytest.mark.parametrize(("edge", "sag", "middle", "end"), [("clamped", 1, 1, -2), ("simply_supported", 5, 3, 0)])
def test_held_beam_with_no_ground(edge, sag, middle, end):
    """Any table of beam formulas: q l^4 / 384 EI and q l^2 / 24, times small whole numbers."""
    asked = probes(("settlement", {}), ("moment_x", {}), ("moment_x", {"x": 3.0}), ("shear_x", {"x": 3.0}))
    beam, q = Beam(length=6.0, width=0.4, rigidity=2e7, edge=edge), 0.4 * 5e4
    solution = fem.solve(Case(structure=beam, loads=(Uniform(pressure=5e4),), probes=asked))
    assert_covered(solution, sag * q * 6**4 / (384 * 2e7), middle * q * 36 / 24, end * q * 36 / 24, -3 * q)
    assert solution.balance.force < 1e-10


def test_euler_forces_and_the_refusal_beyond_them():
    beam, euler = Beam(length=6.0, width=0.4, rigidity=2e7, edge="simply_supported"), math.pi**2 * 2e7 / 36
    solution = fem.solve(Case(structure=beam, analysis=Buckling()), 1e-6)
    assert_covered(solution, euler, 4 * euler, 9 * euler)
    assert solution.field("settlement", [1.0, 2.0], mode=1) == pytest.approx(
        np.cos([math.pi / 6, math.pi / 3]), abs=1e-5
    )
    with pytest.raises(CaseError, match=r"axial_force.*5\.4831.e\+06"):
        fem.solve(Case(structure=beam.model_copy(update={"axial_force": 1.001 * euler}), loads=(Point(force=1.0),)))


def test_free_beam_on_springs_vibrates():
    """m w^2 = k + EI b^4, with b = 0 twice and then cos(b l) cosh(b l) = 1."""
    beam, root = (
        Beam(length=5.0, width=0.5, rigidity=3e6, mass_per_area=700.0),
        brentq(lambda t: math.cos(t) * math.cosh(t) - 1, 4, 5),
    )
    solution = fem.solve(Case(structure=beam, ground=Winkler(modulus=2e7), analysis=Modes()), 1e-6)
    assert_covered(solution, *(math.sqrt((2e7 + 6e6 * (t / 5) ** 4) / 700) for t in (0, 0, root)))


def test_free_square_plate_vibrates():
    """The classical values for nu = 0.3: w a^2 sqrt(m / D) = 13.468, 19.596 and 24.270."""
    plate = RectangularPlate(length=4.0, width=4.0, rigidity=9e6, nu=0.3, mass_per_area=400.0)
    assert_covered(
        fem.solve(Case(structure=plate, analysis=Modes())), *np.array([13.468, 19.596, 24.270]) * 150 / 16, slack=4e-5
    )


def test_rigid_square_bounces_and_rocks_on_the_half_space():
    """From the stamp's settlement 0.433915 and tilt 0.480579: the converged values of Bosakov (2006), 4.1 and 4.4."""
    plate, mass = RectangularPlate(length=3.0, width=3.0, rigid=True, mass_per_area=2e3), 9 * 2e3
    bounce, rock = (math.sqrt(MODULUS * 1.5 / (mass * c)) for c in (0.433915, 0.480579 / 3))
    assert_covered(fem.solve(Case(structure=plate, ground=SOIL, analysis=Modes())), bounce, rock, rock, slack=2e-6)


def test_concentrated_loads_on_the_bare_half_space():
    """Boussinesq's closed form; a couple's field is the derivative of a force's."""
    asked = probes(("settlement", {"x": 13.0, "y": -3.0}), ("stress_z", {"x": 11.0, "y": -6.0, "z": 2.0}))
    loads = Point(force=5e5, x=10.0, y=-7.0), Couple(moment=2e5, x=10.0, y=-7.0, direction=90.0)
    settlement = (5e5 / 5 + 2e5 * 4 / 125) / (math.pi * MODULUS)
    stress = 1.5 / math.pi * 8 * (5e5 / 6**2.5 + 2e5 * 5 / 6**3.5)
    assert_covered(fem.solve(Case(ground=SOIL, loads=loads, probes=asked), fields=False), settlement, stress)


def test_slanting_line_and_ring_on_the_bare_half_space():
    """Boussinesq's settlement, integrated along each load."""
    loads = Line(intensity=4e4, start=(3.0, 4.0), end=(6.0, 8.0)), Ring(intensity=1e4, radius=2.0)
    solution = fem.solve(Case(ground=SOIL, loads=loads, probes=probes(("settlement", {}))), fields=False)
    assert_covered(solution, (4e4 * math.log(2) + 2 * math.pi * 1e4) / (math.pi * MODULUS))


@pytest.mark.parametrize(
    "ground", [Layer(E=2e7, nu=0.5, thickness=1.5, base="bonded"), QuarterSpace(E=2e7, nu=0.4, edge_distance=2.0)]
)
def test_a_plate_obeys_reciprocity(ground):
    """Betti: a force at one place tilts another as much as a couple there settles the first."""
    plate = RectangularPlate(length=4.0, width=3.0, rigidity=5e6, nu=0.2)
    pairs = (
        (Point(force=1e5, x=-1.2, y=0.7), ("slope_y", {"x": 0.9, "y": -0.4})),
        (Couple(moment=1e5, x=0.9, y=-0.4, direction=90.0), ("settlement", {"x": -1.2, "y": 0.7})),
    )
    first, second = (
        fem.solve(Case(structure=plate, ground=ground, loads=(load,), probes=probes(probe)), 1e-2, fields=False).probes[
            "p0"
        ]
        for load, probe in pairs
    )
    assert abs(first.value - second.value) <= first.error + second.error < 0.02 * abs(first.value)


def test_every_kind_of_load_is_carried_in_full():
    loads = (
        Disc(pressure=3e5, radius=0.4, x=0.9, y=-0.3),
        Ring(intensity=2e4, radius=1.1),
        Line(intensity=(1e4, 5e4), start=(-1.8, 1.0), end=(0.5, -1.2)),
        Couple(moment=4e4, x=-1.0, y=0.2, direction=35.0),
        Patch(pressure=1e5, x=(1.0, 2.0), y=(0.5, 1.5)),
    )
    case = Case(structure=RectangularPlate(length=4.0, width=3.0, rigid=True), ground=SOIL, loads=loads)
    balance = fem.solve(case, 1e-2).balance
    assert max(balance.force, balance.moment) < 1e-9


def test_a_rigid_plate_has_the_moments_of_a_very_stiff_one():
    asked = probes(("moment_x", {"x": 0.3}), ("moment_xy", {"x": 0.8, "y": 0.6}), ("shear_y", {"y": 0.9}))
    loads = (Patch(pressure=9e5, x=(0.1, 0.9), y=(-0.3, 0.3)),)
    rigid, stiff = (
        fem.solve(
            Case(
                structure=RectangularPlate(length=4.0, width=3.0, nu=0.2, **how), ground=SOIL, loads=loads, probes=asked
            ),
            5e-3,
        )
        for how in ({"rigid": True}, {"rigidity": 1e18})
    )
    assert_covered(rigid, *(value.value for value in stiff.probes.values()))


def test_the_units_do_not_matter():
    def solve(metre):
        beam = Beam(length=7 * metre, E=3e10 / metre**2, nu=0.2, thickness=0.4 * metre)
        ground = Layer(E=2e7 / metre**2, nu=0.3, thickness=3 * metre, base="smooth")
        loads = (Point(force=2e5 / metre, x=1.3 * metre),)
        solution = fem.solve(Case(plane_strain=True, structure=beam, ground=ground, loads=loads))
        return solution.field("settlement", np.array([-3.5, 1.0, 5.0]) * metre) / metre

    assert solve(1000.0) == pytest.approx(solve(1.0), rel=1e-9)


def test_a_pinned_degree_is_measured_against_the_refined_levels():
    case = cases.load("half_plane_flexible_central_force")
    solution = fem.solve(case.replace(fem=FemOptions(degree=2)), 1e-5)
    assert (solution.details["degree"], solution.converged) == (2, False)
    assert all(
        abs(solution.probes[p.name].value - p.expected) <= solution.probes[p.name].error + p.tolerance * abs(p.expected)
        for p in case.probes
    )


def test_a_level_that_would_not_fit_is_not_attempted(monkeypatch):
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=5e7))
    solution = fem.solve(cases.load("bosakov_4_2_quarter_space"), 1e-9)
    assert not solution.converged
    assert "best level that fits" in solution.notes[0]


def test_rigid_stamp_lifts_off_the_half_plane():
    """With p proportional to sqrt((x - c) / (a - x)), the resultant lies a quarter of the contact from the edge."""
    asked = probes(("contact_fraction", {}), ("pressure", {"x": 1.0}), ("pressure", {"x": -1.5}))
    case = Case(
        plane_strain=True,
        structure=Beam(length=4.0, rigid=True),
        ground=SOIL,
        analysis=LIFTING,
        loads=(Point(force=1e5, x=1.4),),
        probes=asked,
    )
    assert_covered(fem.solve(case), 0.6, 2e5 / (math.pi * 2.4) * math.sqrt(1.4), 0.0)


def test_rigid_rectangle_lifts_off_springs():
    """Under a force near a corner the pressure is a pyramid, whose sides are four times the force's distances."""
    asked = probes(("contact_fraction", {}), ("pressure", {"x": 1.5, "y": 1.0}))
    plate = RectangularPlate(length=3.0, width=2.0, rigid=True)
    case = Case(
        structure=plate,
        ground=Winkler(modulus=3e7),
        analysis=LIFTING,
        loads=(Point(force=4e5, x=0.9, y=0.6),),
        probes=asked,
    )
    assert_covered(fem.solve(case, 2e-3), 2.4 * 1.6 / 12, 6 * 4e5 / (2.4 * 1.6))


@pytest.mark.parametrize("width", [None, 0.8])
def test_separate_zones_neither_pull_nor_penetrate(width):
    loads = Point(force=2e5, x=-4.0), Point(force=3e5, x=3.5)
    case = Case(
        plane_strain=not width,
        structure=Beam(length=12.0, width=width, rigidity=1e6),
        ground=Layer(E=5e7, nu=0.3, thickness=2.0, base="bonded"),
        analysis=LIFTING,
        loads=loads,
    )
    solution, x = fem.solve(case, 1e-2), np.linspace(-5.99, 5.99, 400)
    pressure, settlement = solution.field("pressure", x), solution.field("settlement", x)
    gap = (solution.field("settlement", x, 0.0, 1e-9) - settlement) / settlement.max()
    assert pressure.min() == 0
    assert np.count_nonzero(np.diff(pressure > 0)) == 4
    assert gap.min() > -1e-3
    assert np.abs(gap[pressure > 0]).max() < 1e-3 < gap.max()


def test_a_base_that_stays_down_gives_the_bilateral_answer():
    case = cases.load("bosakov_4_1_square_plate")
    assert fem.solve(case.replace(analysis=LIFTING)).probes == fem.solve(case).probes


def test_a_rigid_plate_does_not_twist():
    case = Case(
        structure=RectangularPlate(length=3.0, width=2.0, rigid=True),
        ground=SOIL,
        loads=(Point(force=4e5, x=1.2, y=0.8),),
    )
    corners = fem.solve(case, 1e-2).field("settlement", [1.5, -1.5, -1.5, 1.5], [1.0, 1.0, -1.0, -1.0])
    assert abs(corners @ [1, -1, 1, -1]) < 1e-12 * corners.max()


def test_a_very_flexible_slab_on_a_thin_incompressible_layer():
    """Far from its ends the layer cannot be squeezed out, so it carries the load with no settlement to speak of."""
    ground = Layer(E=1e6, nu=0.5, thickness=0.16, base="bonded")
    solution = fem.solve(
        Case(plane_strain=True, structure=Beam(length=5.3, rigidity=3e4), ground=ground, loads=(Uniform(pressure=2e3),))
    )
    assert solution.converged
    assert solution.probes["pressure_centre"].value == pytest.approx(2e3, rel=1e-2)
    assert abs(solution.probes["settlement_centre"].value) < 0.01 * solution.probes["settlement_right"].value


def test_stress_right_below_a_line_load():
    """Flamant (1892): 2 P / (pi z), whatever nu is. The shortest waves of the mesh must not reach this deep."""
    case = Case(
        plane_strain=True,
        ground=HalfSpace(E=1e6, nu=0.5),
        loads=(Point(force=7e4, x=30.0),),
        probes=probes(("stress_z", {"x": 30.0, "z": 2.5})),
    )
    assert_covered(fem.solve(case, 1e-6, fields=False), 2 * 7e4 / (math.pi * 2.5))


def test_the_moment_on_a_slanting_line_load():
    """Far from its ends and the edges, a line load on springs bends a plate as Hetenyi's (1946) endless beam."""
    plate, wave = RectangularPlate(length=9.0, width=9.0, rigidity=2e5, nu=0.2), (5e7 / (4 * 2e5)) ** 0.25
    load = Line(intensity=3e4, start=(-3.5, -3.0), end=(3.5, 3.0))
    asked = probes(("moment_x", {}), ("moment_y", {}))
    solution = fem.solve(
        Case(structure=plate, ground=Winkler(modulus=5e7), loads=(load,), probes=asked), 2e-3, fields=False
    )
    across = 36 / 85
    assert_covered(
        solution, *(3e4 / (4 * wave) * (share + 0.2 * (1 - share)) for share in (across, 1 - across)), slack=1e-4
    )


def test_a_level_that_cannot_be_solved_leaves_the_last_one(monkeypatch):
    def failing(problem, plan, degree):
        if degree > 5:
            raise np.linalg.LinAlgError("singular")
        return working(problem, plan, degree)

    working = statics.bilateral
    monkeypatch.setattr(statics, "bilateral", failing)
    solution = fem.solve(cases.load("half_plane_flexible_central_force"), 1e-9)
    assert (solution.details["degree"], solution.converged) == (5, False)
    assert "could not be solved" in solution.notes[0]

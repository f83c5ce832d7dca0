"""Round plates at rest, against closed forms."""

import math

import numpy as np
import pytest
from scipy.special import kei

import cases
import fem
import semi_analytic
from cases import (
    AnnularPlate,
    Case,
    CircularPlate,
    Couple,
    Disc,
    HalfSpace,
    Layer,
    Line,
    Patch,
    Point,
    Probe,
    Ring,
    Static,
    Uniform,
    Winkler,
)
from cases.checks.resultants import total_load
from cases.quantities.query import Query
from fem.numerics.axis import Axis
from fem.numerics.elements import LineC0
from fem.numerics.spectrum import singular_pairs
from fem.plans.polar.ground import wave_pairs
from tests.expected import assert_expected
from tests.levels import fem_level

A, D, NU, P = 2.3, 4.1e6, 0.22, 7.3e5
E, NU_GROUND = 3.7e7, 0.35
PLANE_MODULUS = E / (1 - NU_GROUND**2)
HALF_SPACE = HalfSpace(E=E, nu=NU_GROUND)
RIGID = CircularPlate(radius=A, rigid=True, nu=NU)


def check(parts, expected, tolerance=5e-4):
    """Each value, by (quantity, x, y, z), must be reached and lie within its stated error."""
    probes = [Probe(name=str(key), quantity=key[0], **dict(zip("xyz", key[1:]))) for key in expected]
    solution = fem.solve(Case(probes=probes, **parts), tolerance, fields=False)
    assert solution.converged
    for key, value in expected.items():
        got = solution.probes[str(key)]
        assert abs(got.value - value) <= got.error <= got.allowance, key
    return solution


def at(level, quantity, x, y=0.0):
    return float(level.evaluate(Query(quantity, np.array([x]), np.array([y]), np.zeros(1)))[0])


@pytest.mark.parametrize("nu", [0.0, 0.5])
def test_rigid_disc_settles_and_tilts_as_boussinesq_and_abramov_found(nu):
    modulus, x, y = E / (1 - nu**2), 0.5, -0.3
    check(
        {
            "structure": CircularPlate(radius=A, rigid=True),
            "ground": HalfSpace(E=E, nu=nu),
            "loads": [Point(force=P, x=x, y=y)],
        },
        {
            ("settlement",): P / (2 * A * modulus),
            ("slope_x",): 3 * P * x / (4 * A**3 * modulus),
            ("slope_y",): 3 * P * y / (4 * A**3 * modulus),
            ("pressure", 1.0): P * (1 + 3 * x / A**2) / (2 * math.pi * A * math.sqrt(A**2 - 1)),
            ("edge_intensity", 0.0, A): P * (1 + 3 * y / A) / (2 * math.pi * A * math.sqrt(2 * A)),
        },
        1e-5,
    )


def test_ground_under_and_beside_a_rigid_disc():
    """Sneddon (1946), on the axis and on the surface."""
    z, mean = 1.7, P / (2 * math.pi)
    check(
        {"structure": RIGID, "ground": HALF_SPACE, "loads": [Point(force=P)]},
        {
            ("settlement", 3.0, 4.0): P / (math.pi * A * PLANE_MODULUS) * math.asin(A / 5),
            ("slope_y", 3.0, 4.0): -0.8 * P / (math.pi * PLANE_MODULUS * 5 * math.sqrt(25 - A**2)),
            ("stress_z", 0.0, 0.0, z): mean * (A**2 + 3 * z**2) / (A**2 + z**2) ** 2,
            ("stress_x", 0.0, 0.0, z): mean * ((0.5 + NU_GROUND) / (A**2 + z**2) - z**2 / (A**2 + z**2) ** 2),
            ("shear_x", A, 0.0): 0.0,
            ("shear_x", 1.0, 0.0): -mean * math.sqrt(1 - 1 / A**2),
        },
    )


def test_stresses_below_an_off_centre_load_match_the_semi_analytic_ones():
    structure, point = CircularPlate(radius=A, rigidity=D, nu=NU), (1.4, 0.4, 1.5)
    case = Case(structure=structure, ground=HALF_SPACE, loads=[Disc(pressure=P, radius=0.6, x=0.5, y=-0.8)])
    level, other = fem_level(case, 3), semi_analytic.solve(case, 1e-3, fields=False)
    for quantity in ("stress_x", "stress_z", "stress_xz"):
        got = level.evaluate(Query(quantity, *np.array(point)[:, None]))[0]
        assert got == pytest.approx(other.field(quantity, *point), rel=2e-3)


def test_clamped_disc_under_an_off_centre_force():
    """Michell (1902); Timoshenko and Woinowsky-Krieger (1959), section 64."""
    b, scale = 1.1, P / (16 * math.pi * D)
    check(
        {"structure": CircularPlate(radius=A, rigidity=D, nu=NU, edge="clamped"), "loads": [Point(force=P, y=b)]},
        {
            ("settlement", 0.0, b): scale * (A**2 - b**2) ** 2 / A**2,
            ("settlement",): scale * (A**2 - b**2 + 2 * b**2 * math.log(b / A)),
            ("moment_radial", A): -P / (4 * math.pi) * (A**2 - b**2) ** 2 / (A**2 * (A**2 + b**2)),
        },
    )


def test_simply_supported_disc_under_uniform_pressure():
    """Timoshenko and Woinowsky-Krieger (1959), section 16."""
    q, r = 3.1e4, 1.5
    structure = CircularPlate(radius=A, rigidity=D, nu=NU, edge="simply_supported")
    solution = check(
        {"structure": structure, "loads": [Uniform(pressure=q)]},
        {
            ("settlement",): q * A**4 * (5 + NU) / (64 * D * (1 + NU)),
            ("moment_radial", 0.9, 1.2): q * (3 + NU) * (A**2 - r**2) / 16,
            ("moment_hoop", 0.9, 1.2): q * ((3 + NU) * A**2 - (1 + 3 * NU) * r**2) / 16,
            ("moment_xy", 0.9, 1.2): -q * (1 - NU) * 0.9 * 1.2 / 8,
            ("shear_y", 0.9, 1.2): -q * 1.2 / 2,
            ("shear_x", -A): q * A / 2,
        },
    )
    assert solution.balance.force < 1e-9


def test_shear_at_a_ring_load_is_the_limit_from_the_right():
    structure = CircularPlate(radius=A, rigidity=D, nu=NU, edge="clamped")
    level = fem_level(Case(structure=structure, loads=[Ring(intensity=P, radius=1.3)]), 7)
    assert at(level, "shear_x", 1.3) == pytest.approx(-P, rel=1e-3)
    assert at(level, "shear_x", -1.3) == pytest.approx(0, abs=1e-3 * P)


def test_force_far_from_the_rim_on_springs_is_as_on_an_endless_plate():
    """Hertz (1884)."""
    k, length = D / 0.11**4, 0.11
    check(
        {
            "structure": CircularPlate(radius=A, rigidity=D, nu=NU),
            "ground": Winkler(modulus=k),
            "loads": [Point(force=P, x=-0.3, y=0.4)],
        },
        {
            ("settlement", -0.3, 0.4): P * length**2 / (8 * D),
            ("pressure", -0.1, 0.4): -P * kei(0.2 / length) / (2 * math.pi * length**2),
        },
    )


@pytest.mark.parametrize(
    "load",
    [
        Patch(pressure=P, x=(-0.4, 1.3), y=(-1.5, 0.2)),
        Disc(pressure=P, radius=0.9, x=-0.5, y=0.3),
        Line(intensity=(P, -0.3 * P), start=(-1.2, 0.7), end=(1.6, 1.1)),
        Couple(moment=P, x=0.8, y=-1.0, direction=125.0),
        Couple(moment=P, direction=-40.0),
    ],
    ids=lambda load: load.kind,
)
@pytest.mark.parametrize("edge", ["free", "clamped"])
def test_ground_and_supports_carry_each_kind_of_load(load, edge):
    structure = CircularPlate(radius=A, rigidity=D, nu=NU, edge=edge)
    case = Case(structure=structure, ground=Winkler(modulus=2e7), loads=[load])
    got, wanted = fem_level(case, 3).reaction(), total_load(case)
    assert vars(got) == pytest.approx(vars(wanted), abs=1e-8 * P)


def test_a_patch_is_the_sum_of_its_forces_in_every_harmonic():
    """Betti: the settlement at a point under the patch is the patch's work on the settlement under a force there."""
    parts = {"structure": AnnularPlate(radius=A, inner_radius=0.4, rigidity=D, nu=NU), "ground": Winkler(modulus=2e7)}
    under_patch = fem_level(Case(loads=[Patch(pressure=1.0, x=(-1.0, 0.6), y=(0.5, 1.5))], **parts), 4)
    under_force = fem_level(Case(loads=[Point(force=1.0, x=1.2, y=-0.4)], **parts), 4)
    t, weights = np.polynomial.legendre.leggauss(12)
    x, y = (grid.ravel() for grid in np.meshgrid(-0.2 + 0.8 * t, 1 + 0.5 * t))
    work = 0.4 * np.outer(weights, weights).ravel() @ under_force.evaluate(Query("settlement", x, y, 0 * x))
    assert at(under_patch, "settlement", 1.2, -0.4) == pytest.approx(work, rel=1e-5)


def test_a_thin_incompressible_layer_resists_as_a_squeezed_film():
    """Gent and Lindley (1959), with one face sliding: the stiffness tends to pi E a^4 / (8 h^3) as h / a falls."""
    ratios = []
    for h in (0.01 * A, 0.005 * A):
        case = Case(structure=RIGID, ground=Layer(E=E, nu=0.5, thickness=h, base="bonded"), loads=[Point(force=P)])
        ratios.append(P / at(fem_level(case, 4), "settlement", 0.0) / (math.pi * E * A**4 / (8 * h**3)))
    assert 2 * ratios[1] - ratios[0] == pytest.approx(1, abs=2e-3)


def test_windows_of_wave_numbers_match_jacobis_method_over_thirteen_decades():
    """Cells mirrored about a rim give pairs of wave numbers that are all but equal."""
    steps = 4.0 ** -np.arange(14)
    axis = Axis(np.unique(np.r_[1 - steps, 1, 1 + steps, 5.0 ** np.arange(1, 8)]), LineC0(4))
    space = axis.subspace(fixed=axis.nodal[0, [0, -1]])
    root, value = (axis.root(d, lambda r: r) @ space for d in (1, 0))
    exact, _ = singular_pairs(root.toarray(), (value.T @ value).toarray())
    k, shapes = wave_pairs(root, value, exact[0], exact[-1])
    assert exact[-1] > 1e13 * exact[0]
    assert k == pytest.approx(exact, rel=1e-9)
    assert np.abs((value @ shapes).T @ (value @ shapes) - np.eye(len(k))).max() < 1e-6


def test_harmonics_that_are_not_excited_are_skipped():
    forces = [Point(force=P, x=1.5 * math.cos(t), y=1.5 * math.sin(t)) for t in np.arange(8) * math.pi / 4]
    case = Case(structure=CircularPlate(radius=A, rigidity=D, nu=NU), ground=Winkler(modulus=2e7), loads=forces)
    assert fem_level(case, 3).details["harmonics"] == len([0, 8, 16, 24, 32])


@pytest.mark.parametrize(
    "name", ["annulus_smooth_layer_uniform", "chimney_ring_rigid", "disc_cross_load", "disc_two_layers"]
)
def test_catalogue_values_lie_within_the_stated_errors(name):
    case = cases.load(name)
    solution = fem.solve(case, 5e-4, fields=False)
    assert_expected(case, solution)


def test_rigid_disc_on_springs_lifts_off_at_its_centre_line():
    """A wedge of pressure on the half disc has the force 2 k t a^3 / 3, at 3 pi a / 16 from the centre."""
    k, lift_off = 2e7, Static(contact="tensionless")
    case = Case(structure=RIGID, ground=Winkler(modulus=k), loads=[Point(force=P, y=3 * math.pi * A / 16)])
    level = fem_level(case.replace(analysis=lift_off), 3)
    tilt = 3 * P / (2 * k * A**3)
    assert at(level, "slope_y", 0.0) == pytest.approx(tilt, rel=1e-3)
    assert level.evaluate(Query("contact_fraction", *np.zeros((3, 1)))) == pytest.approx(0.5, abs=3e-3)
    assert at(level, "pressure", 0.3, -0.5) == 0
    assert at(level, "pressure", 0.3, 1.5) == pytest.approx(k * tilt * 1.5, rel=1e-3)


def test_rigid_disc_on_a_half_space_stays_down_within_a_third_of_its_radius():
    """Abramov (1939)."""
    fractions = []
    for share in (0.32, 0.4):
        case = Case(
            structure=CircularPlate(radius=A, rigid=True), ground=HALF_SPACE, loads=[Point(force=P, x=share * A)]
        )
        level = fem_level(case.replace(analysis=Static(contact="tensionless")), 3)
        fractions.append(level.evaluate(Query("contact_fraction", *np.zeros((3, 1)))))
    assert fractions[0] == pytest.approx(1, abs=1e-4)
    assert fractions[1] < 0.97


def test_weightless_plate_on_springs_touches_within_weitsmans_radius():
    """Weitsman (1970): the zone's radius tends to about 2.8 (D / k)^(1/4), whatever the force."""
    length = 0.1
    case = Case(
        structure=CircularPlate(radius=A, rigidity=D, nu=NU),
        ground=Winkler(modulus=D / length**4),
        analysis=Static(contact="tensionless"),
        loads=[Point(force=P)],
    )
    level = fem_level(case, 4)
    rim = A * math.sqrt(level.evaluate(Query("contact_fraction", *np.zeros((3, 1)))))
    assert rim / length == pytest.approx(2.85, abs=0.03)
    assert at(level, "settlement", 0.99 * rim) > 0 > at(level, "settlement", 1.01 * rim)
    assert level.reaction().force == pytest.approx(P, rel=1e-9)

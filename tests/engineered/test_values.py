"""Thick, supported and stepped structures and Pasternak's ground, against outside values and closed forms."""

import math
from pathlib import Path

import pytest

import cases
import fem
import semi_analytic
from tests.expected import assert_expected

SHIPPED = "thick_pad_on_rock", "tank_slab_on_pasternak"
"""The shipped beams and rectangles are tested with the rest of the catalogue."""
FILES = [*sorted((Path(__file__).parent / "cases").glob("*.toml")), *(cases.catalogue()[name] for name in SHIPPED)]
SIDES = pytest.mark.parametrize("side", [semi_analytic, fem], ids=["series", "fem"])
SECTION = {"E": 3.1e10, "nu": 0.22, "thickness": 0.8}
RIGIDITY, SHEARING = 3.1e10 * 0.8**3 / 12 / (1 - 0.22**2), 5 / 6 * 0.8 * 3.1e10 / 2.44


def assert_covered(side, case, *exact):
    solution = side.solve(case, 1e-4, fields=False)
    assert solution.converged
    for got, wanted in zip(solution.probes.values(), exact, strict=True):
        assert abs(got.value - wanted) <= got.error + 1e-12 * abs(wanted)


def probes(*asked):
    return [cases.Probe(name=str(number), quantity=quantity, **keys) for number, (quantity, keys) in enumerate(asked)]


@pytest.mark.parametrize(("side", "tolerance"), [(semi_analytic, 1e-5), (fem, 5e-4)], ids=["series", "fem"])
@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_the_outside_value_lies_within_the_estimate(side, tolerance, path):
    """Each probe names its source."""
    case = cases.load(path)
    solution = side.solve(case, tolerance, fields=False)
    assert_expected(case, solution)


@SIDES
def test_a_thick_clamped_disc(side):
    """Reissner's closed form: Kirchhoff's deflection, and q a^2 / 4 over the shear stiffness."""
    a, q = 2.3, 4e5
    case = cases.Case(
        structure=cases.CircularPlate(radius=a, edge="clamped", theory="thick", **SECTION),
        loads=[cases.Uniform(pressure=q)],
        probes=probes(("settlement", {}), ("rotation_x", {"x": 1.0}), ("slope_x", {"x": 1.0})),
    )
    rotation = -q * (a * a - 1) / (16 * RIGIDITY)
    settlement = q * a**4 / (64 * RIGIDITY) + q * a * a / (4 * SHEARING)
    assert_covered(side, case, settlement, rotation, rotation - q / (2 * SHEARING))


@SIDES
def test_a_prop_under_a_thick_cantilever(side):
    """By the unit-load method, with Timoshenko's shear term."""
    span, q = 3.4, 9e4
    case = cases.Case(
        plane_strain=True,
        structure=cases.Beam(length=span, edge=cases.Edges(x_min="clamped"), theory="thick", **SECTION),
        supports=[cases.Support(x=span / 2)],
        loads=[cases.Uniform(pressure=q)],
        probes=probes(("support_force", {"x": span / 2})),
    )
    sag = q * span**4 / (8 * RIGIDITY) + q * span**2 / (2 * SHEARING)
    assert_covered(side, case, sag / (span**3 / (3 * RIGIDITY) + span / SHEARING))


@SIDES
def test_a_clamped_slab_that_would_curl_stays_flat(side):
    """Its moments are those that take the curvature out again."""
    case = cases.Case(
        structure=cases.RectangularPlate(length=5.0, width=3.0, edge="clamped", **SECTION),
        loads=[cases.Curvature(curvature=3e-4)],
        probes=probes(("moment_x", {"x": 0.7, "y": 0.4})),
    )
    assert_covered(side, case, -RIGIDITY * 1.22 * 3e-4)


@SIDES
def test_twin_modes_of_a_simply_supported_square_are_both_counted(side):
    """Navier's frequencies. The modes (1, 3) and (3, 1) lie in one class of symmetry."""
    case = cases.Case(
        structure=cases.RectangularPlate(length=6.0, width=6.0, edge="simply_supported", mass_per_area=2e3, **SECTION),
        analysis=cases.Modes(),
        probes=probes(*(("frequency", {"mode": mode}) for mode in range(1, 8))),
    )
    unit = (math.pi / 6) ** 2 * math.sqrt(RIGIDITY / 2e3)
    assert_covered(side, case, *(unit * squares for squares in (2, 5, 5, 8, 10, 10, 13)))


@SIDES
@pytest.mark.parametrize(("theory", "width"), [("thin", None), ("thick", None), ("thin", 1.2)])
def test_a_beams_forces_right_on_a_step_are_those_beside_it(side, theory, width):
    """Statics makes them continuous. On this ground they are read from the strains."""
    case = cases.Case(
        plane_strain=not width,
        structure=cases.Beam(
            length=8.0, width=width, theory=theory, zones=[cases.Zone(x=(-0.6, 1.6), thickness=1.2)], **SECTION
        ),
        ground=cases.Pasternak(modulus=4e7, shear=6e7),
        loads=[cases.Patch(pressure=2e6, x=(0.1, 0.9))],
    )
    solution = side.solve(case)
    for quantity in ("moment_x", "shear_x"):
        for step in (-0.6, 1.6):
            *on, beside = solution.field(quantity, [step - 1e-15, step, step + 1e-15, step + 1e-5])
            assert on == pytest.approx([beside] * 3, rel=1e-2)


@SIDES
def test_a_rigid_beam_on_springs_buckles_by_tilting(side):
    """The springs' moment against the force's: k L^2 / 12. Its even motion does no work with that force."""
    case = cases.Case(
        plane_strain=True,
        structure=cases.Beam(length=3.4, rigid=True),
        ground=cases.Winkler(modulus=2.6e7),
        analysis=cases.Buckling(),
    )
    assert_covered(side, case, 2.6e7 * 3.4**2 / 12)

"""Plates of any outline, against closed forms and the solvers for discs and rectangles."""

import math

import meshio
import numpy as np
import pytest
from scipy.sparse.linalg import spsolve

import cases
import fem
from cases import (
    Case,
    CircularPlate,
    Couple,
    Disc,
    HalfSpace,
    Layer,
    Line,
    MeshedPlate,
    Patch,
    Point,
    Probe,
    RectangularPlate,
    Static,
    Uniform,
    Winkler,
)
from cases.checks.resultants import total_load
from cases.quantities.query import Query
from fem.plans.polygon.argyris import Argyris
from fem.plans.polygon.triangles import Sizes, Triangulation
from tests.levels import fem_level

SITE = 431_250.0 + 5_012_700.0j
GROUND = HalfSpace(E=3.4e7, nu=0.4)
RECTANGLE = np.array([-2.1 - 1.3j, 2.1 - 1.3j, 2.1 + 1.3j, -2.1 + 1.3j])
DISC = 2.0 * np.exp(2j * math.pi * np.arange(72) / 72) / math.sqrt(np.sinc(2 / 72))
"""A polygon with the area of the circle of radius 2."""


@pytest.fixture
def plate(tmp_path):
    """A plate meshed as a fan of triangles from the mean of its corners."""

    def build(corners, **keys):
        points, n = np.append(corners, corners.mean()), np.arange(len(corners))
        cells = {"triangle": np.column_stack([n, np.roll(n, 1), np.full_like(n, len(n))])}
        meshio.write(
            tmp_path / "plan.vtu", meshio.Mesh(np.column_stack([points.real, points.imag, 0 * points.real]), cells)
        )
        return MeshedPlate(mesh=str(tmp_path / "plan.vtu"), **keys)

    return build


def probes(*places):
    return [Probe(name=str(place), quantity=place[0], **dict(zip("xyz", place[1:]))) for place in places]


def assert_alike(meshed, dedicated):
    ours, theirs = fem.solve(meshed, 1e-2, fields=False), fem.solve(dedicated, 2e-3, fields=False)
    for name, got in ours.probes.items():
        wanted = theirs.probes[name]
        assert abs(got.value - wanted.value) <= got.error + wanted.error, name
    assert ours.converged


def test_triangles_cover_a_raft_with_a_hole_and_hold_quintics_exactly():
    outline = cases.load("l_shaped_raft").structure.outline
    corner = outline.sides[0][outline.turns.argmin()] - outline.centroid
    element = Argyris(Triangulation(outline, Sizes(4.0, np.array([corner]), np.array([0.02]))))
    points, weights = (part.ravel() for part in element.quadrature)
    assert weights.sum() == pytest.approx(outline.area, rel=1e-9)
    values = element.at(points).multiply(np.sqrt(weights)[:, None]).tocsr()
    scale = (values.T @ values).diagonal() ** -0.5
    values = values.multiply(scale).tocsr()
    fitted = scale * spsolve(values.T @ values, values.T @ (np.sqrt(weights) * points.real**3 * points.imag**2))
    near = np.array([corner * (1 + 1e-3), corner * (1 - 1e-3), -5.0 - 4.0j])
    near = near[outline.inset(near + outline.centroid) > 0]
    assert element.at(near, (1, 1)) @ fitted == pytest.approx(6 * near.real**2 * near.imag, abs=1e-3)


def test_rigid_disc_at_site_coordinates_settles_and_tilts_as_boussinesq_and_abramov_found(plate):
    force, modulus, at_centre = 8e5, GROUND.E / (1 - GROUND.nu**2), (SITE.real, SITE.imag)
    case = Case(
        structure=plate(DISC + SITE, rigid=True),
        ground=GROUND,
        loads=[Point(force=force, x=SITE.real, y=SITE.imag + 0.5)],
        probes=probes(("settlement", *at_centre), ("slope_y", *at_centre)),
    )
    found = fem.solve(case, 1e-2).probes.values()
    for got, expected in zip(found, (force / (4 * modulus), 3 * force * 0.5 / (32 * modulus))):
        assert abs(got.value - expected) <= got.error <= got.allowance


def test_meshed_disc_matches_the_round_solver(plate):
    disc = Case(
        structure=CircularPlate(radius=2.0, rigidity=5e6, nu=0.2),
        ground=GROUND,
        loads=[Uniform(pressure=2e4), Disc(pressure=4e5, radius=0.5)],
        probes=probes(
            ("settlement", 0.3, 0.2),
            ("settlement", 3.0, 1.0),
            ("pressure", -0.9, 0.4),
            ("moment_x", 0.1, 0.2),
            ("moment_xy", -0.7, -0.6),
            ("stress_xz", 0.8, 0.5, 1.1),
        ),
    )
    assert_alike(disc.replace(structure=plate(DISC, rigidity=5e6, nu=0.2)), disc)


def test_meshed_rectangle_lifts_off_springs_as_the_tensor_one_does(plate):
    rectangle = Case(
        structure=RectangularPlate(length=4.2, width=2.6, rigidity=2e6, nu=0.25),
        ground=Winkler(modulus=3e7),
        analysis=Static(contact="tensionless"),
        loads=[Uniform(pressure=2e3), Patch(pressure=4e5, x=(0.5, 1.1), y=(-0.5, 0.5))],
        probes=probes(("settlement", -2.1, 0.0), ("pressure", 0.2, 0.3), ("moment_y", 0.8, 0.0), ("contact_fraction",)),
    )
    assert_alike(rectangle.replace(structure=plate(RECTANGLE, rigidity=2e6, nu=0.25)), rectangle)


def test_rigid_disc_on_a_half_space_lifts_off_as_the_round_one_does(plate):
    disc = Case(
        structure=CircularPlate(radius=2.0, rigid=True, nu=0.2),
        ground=GROUND,
        analysis=Static(contact="tensionless"),
        loads=[Point(force=1e5, x=1.1)],
    )
    ours, theirs = fem_level(disc.replace(structure=plate(DISC, rigid=True, nu=0.2)), 4), fem_level(disc, 3)
    for name, share in (("settlement", 3e-3), ("slope_x", 5e-3), ("moment_y", 1e-2), ("contact_fraction", 2e-2)):
        query = Query(name, *np.zeros((3, 1)))
        assert ours.evaluate(query) == pytest.approx(theirs.evaluate(query), rel=share), name


def test_turning_a_narrow_footing_turns_its_fields(plate):
    ground, narrow = Layer(E=3e7, nu=0.5, thickness=2.0, base="bonded"), RECTANGLE.real * 2 + 0.5j * RECTANGLE.imag
    found = []
    for turn in (1, np.exp(0.6j)):
        force, point = 1.5 * turn, (2.5 + 1.5j) * turn
        loads = [Point(force=3e5, x=force.real, y=force.imag)]
        level = fem_level(Case(structure=plate(narrow * turn, rigidity=4e7, nu=0.2), ground=ground, loads=loads), 3)
        where = np.array([[point.real], [point.imag], [1.0]])
        x, y, stress = (level.evaluate(Query(name, *where))[0] for name in ("slope_x", "slope_y", "stress_z"))
        found.append([complex(x, y) / turn, stress])
    assert found[1] == pytest.approx(found[0], rel=3e-2)


def test_the_ground_carries_each_kind_of_load(plate):
    loads = [
        Couple(moment=4e4, x=0.3, y=-0.4, direction=70.0),
        Line(intensity=(3e4, 1e4), start=(-1.5, 1.0), end=(1.8, -0.2)),
        Disc(pressure=1e5, radius=0.4, x=-1.0, y=-0.5),
        Patch(pressure=5e4, x=(0.9, 2.1), y=(0.2, 1.3)),
        cases.Ring(intensity=2e4, radius=1.1),
    ]
    case = Case(structure=plate(RECTANGLE, rigidity=3e6, nu=0.2), ground=GROUND, loads=loads)
    assert vars(fem_level(case, 3).reaction()) == pytest.approx(vars(total_load(case)), rel=1e-5)

"""Plates of any outline, against the solvers for discs and rectangles."""

import math
from itertools import islice

import meshio
import numpy as np
import pytest

import cases
import semi_analytic
from cases.quantities.query import Query
from semi_analytic.plans.polar.cell_flexibility import areas
from semi_analytic.plans.polygon.plate import FreePlate
from semi_analytic.plans.polygon.triangles import triangulate
from semi_analytic.solver import approximations
from tests.levels import series_problem

SITE = 512_000 + 4_180_000j
BENDING = {"rigidity": 4e7, "nu": 0.22}
HALF_SPACE, SPRINGS = cases.HalfSpace(E=3e7, nu=0.35), cases.Winkler(modulus=8e6)
LAYER = cases.Layer(E=3e7, nu=0.45, thickness=3.0, base="bonded")
BOX = np.array([-4 - 2.5j, 4 - 2.5j, 4 + 2.5j, -4 + 2.5j])
CIRCLE = 4 * np.exp(2j * math.pi * np.arange(300) / 300)


def meshed(folder, rim, **keys):
    z, count = np.append(rim, 0) + SITE, len(rim)
    fan = [(i, (i + 1) % count, count) for i in range(count)]
    meshio.write(folder / "plate.vtu", meshio.Mesh(np.column_stack([z.real, z.imag, 0 * z.real]), [("triangle", fan)]))
    return cases.MeshedPlate(mesh=str(folder / "plate.vtu"), **keys)


def loads(at):
    x, y = at.real, at.imag
    return [
        cases.Uniform(pressure=1e4),
        cases.Point(force=4e5, x=x + 1.5, y=y - 0.8),
        cases.Couple(moment=1e5, x=x - 2, y=y + 1, direction=60),
        cases.Patch(pressure=3e5, x=(x - 2.4, x - 1.6), y=(y - 1.5, y - 0.7)),
        cases.Disc(pressure=1e5, radius=0.6, x=x + 0.4, y=y + 1.2),
        cases.Line(intensity=(1e4, 6e4), start=(x + 2.5, y - 2), end=(x + 3, y + 1.5)),
    ]


def third_level(case):
    return next(islice(approximations(series_problem(case), case.analysis), 2, None))


def at(approximation, quantity, z, depth=0.0):
    return approximation.evaluate(Query(quantity, z.real, z.imag, np.full(len(z), depth)))


@pytest.mark.parametrize(("shape", "ground"), [("disc", HALF_SPACE), ("disc", SPRINGS), ("box", LAYER)])
def test_it_matches_the_dedicated_solvers_far_from_the_origin(tmp_path, shape, ground):
    rim = CIRCLE if shape == "disc" else BOX
    plate = (
        cases.CircularPlate(radius=4, **BENDING)
        if shape == "disc"
        else cases.RectangularPlate(length=8, width=5, **BENDING)
    )
    exact = semi_analytic.solve(cases.Case(structure=plate, ground=ground, loads=loads(0j)), 3e-3, fields=False)
    got = third_level(cases.Case(structure=meshed(tmp_path, rim, **BENDING), ground=ground, loads=loads(SITE)))
    z = np.array([0, -2 - 1.1j, 1.1 - 0.5j, 0.4 + 1.2j])
    shares = {
        "settlement": 3e-3,
        "slope_y": 1e-2,
        "moment_x": 1e-2,
        "moment_xy": 1e-2,
        "shear_x": 3e-2,
        "pressure": 5e-2,
    }
    for quantity, share in shares.items():
        expected = exact.field(quantity, z.real, z.imag)
        assert at(got, quantity, z + SITE) == pytest.approx(expected, abs=share * np.abs(expected).max()), quantity
    if ground != SPRINGS:
        assert at(got, "stress_z", z[:1] + SITE, 1.5)[0] == pytest.approx(exact.field("stress_z", z=1.5), rel=1e-2)


def test_a_footing_on_springs_lifts_off_beyond_the_middle_third(tmp_path):
    """The pressure is a triangle three times as long as the force is far from the end."""
    force = cases.Point(force=6e5, x=SITE.real + 2.2, y=SITE.imag)
    plate, lifting = meshed(tmp_path, BOX, rigid=True), cases.Static(contact="tensionless")
    got = third_level(cases.Case(structure=plate, ground=SPRINGS, loads=[force], analysis=lifting))
    assert at(got, "pressure", SITE + np.array([4, -3])) == pytest.approx([2 * 6e5 / (5.4 * 5), 0], rel=5e-3)
    assert at(got, "contact_fraction", np.array([SITE])) == pytest.approx(5.4 / 8, rel=2e-2)


ELL = np.array([0, 9, 9 + 3j, 4 + 3j, 4 + 7j, 7j])
SHAPES = {
    "hole": [ELL, 2 + 2j + 0.7 * np.exp(-2j * math.pi * np.arange(40) / 40)],
    "slot": [np.array([0, 9, 9 + 5j, 4.52 + 5j, 4.52 + 1j, 4.48 + 1j, 4.48 + 5j, 5j])],
    "spike": [np.array([0, 12, 12 + 0.9j]) * np.exp(0.4j)],
    "frame": [np.array([0, 9, 9 + 9j, 9j]), np.array([0.1 + 0.1j, 0.1 + 8.9j, 8.9 + 8.9j, 8.9 + 0.1j])],
}


@pytest.mark.parametrize("shape", SHAPES)
def test_triangles_fill_awkward_outlines_and_the_plate_twists_exactly(shape):
    """The trial functions contain a uniform twist."""
    mesh = triangulate(SHAPES[shape], lambda z: np.full(len(z), 0.8))
    assert areas(mesh.corners).min() > 0
    assert areas(mesh.corners).sum() == pytest.approx(sum(areas(loop) for loop in SHAPES[shape]), rel=1e-12)
    plate = FreePlate(mesh, series_problem(cases.load("l_shaped_raft")).body.bending)
    twisted = plate.solve(plate.work_of(np.broadcast_to([0.0, 0.0, -2.0], (*plate.points.shape, 3))))
    assert plate.at(mesh.corners.mean(axis=1), (1, 1)) @ twisted == pytest.approx(1, abs=1e-4)


def test_the_l_shaped_raft_balances_and_echoes_its_mesh():
    case = cases.load("l_shaped_raft")
    got = semi_analytic.solve(case, 3e-2, fields=False)
    assert got.converged and max(got.balance.force, got.balance.moment) < 1e-9
    assert got.details["mesh_cells"] == case.structure.outline.cells


def test_a_uniform_load_does_not_bend_a_flexible_plate_on_springs(tmp_path):
    plate = meshed(tmp_path, BOX, rigidity=1e6, nu=0.2)
    got = third_level(cases.Case(structure=plate, ground=SPRINGS, loads=[cases.Uniform(pressure=4e4)]))
    assert at(got, "settlement", BOX + SITE) == pytest.approx(4e4 / SPRINGS.modulus, rel=1e-9)
    assert at(got, "moment_x", BOX / 3 + SITE) == pytest.approx(0, abs=1e-3)

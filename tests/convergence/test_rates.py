"""Each plan's true error falls at its rate. A lost grading or a lost singular term would leave the answers right
at a loose tolerance, and show only here.
"""

import math
from itertools import islice

import meshio
import numpy as np
import pytest

import cases
from cases.quantities.query import Query, query_of
from semi_analytic.solver import approximations
from tests.levels import fem_level, series_problem

SOIL = cases.HalfSpace(E=3.4e7, nu=0.35)
MODULUS, FORCE, HALF = 3.4e7 / (1 - 0.35**2), 7e5, 1.7
SQUARE = FORCE / (math.pi * 0.3667874 * 2 * HALF * MODULUS)
"""From the capacitance of the unit square, 0.3667874 (Read 1997)."""


def stamp(structure, **probe):
    probes = [cases.Probe(name="it", quantity="settlement", **probe)]
    plane = isinstance(structure, cases.Beam)
    return cases.Case(
        plane_strain=plane, structure=structure, ground=SOIL, loads=[cases.Point(force=FORCE)], probes=probes
    )


def settlement(level, case):
    query = query_of(case.probes[0])
    beside = level.evaluate(Query("settlement", *np.zeros((3, 1)))) if case.plane_strain else 0.0
    return float(np.ravel(level.evaluate(query) - beside)[0])


def fem_errors(case, exact, count):
    return np.array([abs(settlement(fem_level(case, 3 + n), case) / exact - 1) for n in range(count)])


def series_errors(case, exact, count):
    levels = islice(approximations(series_problem(case), case.analysis), count)
    return np.array([abs(settlement(level, case) / exact - 1) for level in levels])


def rate(errors):
    """The mean ratio of one level's error to the last one's."""
    return math.exp(np.polyfit(np.arange(len(errors)), np.log(errors), 1)[0])


@pytest.fixture
def square(tmp_path):
    points = HALF * np.array([[-1.0, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]])
    meshio.write(tmp_path / "square.vtu", meshio.Mesh(points, {"quad": [[0, 1, 2, 3]]}))
    return str(tmp_path / "square.vtu")


def test_the_tensor_mesh_converges_exponentially_in_plane_strain():
    """Sadowsky's stamp: the ground beside it, relative to it."""
    case = stamp(cases.Beam(length=2 * HALF, rigid=True), x=4.0, relative_to=(0.0, 0.0))
    assert rate(fem_errors(case, -2 * FORCE / (math.pi * MODULUS) * math.acosh(4.0 / HALF), 5)) < 0.25


def test_the_tensor_mesh_converges_exponentially_under_a_square():
    case = stamp(cases.RectangularPlate(length=2 * HALF, width=2 * HALF, rigid=True))
    assert rate(fem_errors(case, SQUARE, 4)) < 0.25


def test_the_polar_mesh_converges_exponentially():
    """Boussinesq's rigid disc."""
    assert rate(fem_errors(stamp(cases.CircularPlate(radius=HALF, rigid=True)), FORCE / (2 * HALF * MODULUS), 5)) < 0.25


def test_the_tensor_series_converges_as_the_cube_of_its_terms():
    """The corners set that rate, and each level has half as many terms again."""
    case = stamp(cases.RectangularPlate(length=2 * HALF, width=2 * HALF, rigid=True))
    assert rate(series_errors(case, SQUARE, 3)) < 1.5**-2.5


@pytest.mark.parametrize(
    "structure",
    [cases.Beam(length=7.0, rigidity=4e6), cases.CircularPlate(radius=3.5, rigidity=4e6, nu=0.2)],
    ids=["beam", "disc"],
)
def test_the_series_of_a_beam_and_a_disc_converge_fast_under_a_force(structure):
    """The truth is the mesh of degree 10, which shares nothing with them."""
    case = stamp(structure, **({"x": 3.0, "relative_to": (0.0, 0.0)} if structure.kind == "beam" else {}))
    assert rate(series_errors(case, settlement(fem_level(case, 10), case), 3)) < 1.5**-4


@pytest.mark.parametrize("errors", [fem_errors, series_errors])
def test_a_square_given_as_a_polygon_tends_to_the_tensor_plans_answer(square, errors):
    """Under a force on springs. The truth is the tensor mesh of degree 9."""
    section, ground = {"rigidity": 4e6, "nu": 0.2}, cases.Winkler(modulus=2.6e7)
    tensor = stamp(cases.RectangularPlate(length=2 * HALF, width=2 * HALF, **section)).replace(ground=ground)
    found = errors(
        tensor.replace(structure=cases.MeshedPlate(mesh=square, **section)), settlement(fem_level(tensor, 9), tensor), 3
    )
    assert rate(found) < 0.6 and found[-1] < 1e-3


@pytest.mark.parametrize("errors", [fem_errors, series_errors])
def test_a_rigid_polygon_tends_to_the_capacitance_of_the_square(square, errors):
    found = errors(stamp(cases.MeshedPlate(mesh=square, rigid=True)), SQUARE, 3)
    assert found[-1] < min(found[0], 2e-3)

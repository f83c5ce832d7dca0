import meshio
import numpy as np
import pytest
from pydantic import ValidationError
from pytest import approx

import cases

EAST, NORTH = 412_000.5, 5_730_000.25


def squares(*missing, rows=4, columns=5):
    """Cells 2 by 1.5 at site coordinates, with a stray node at the end."""
    x, y = np.meshgrid(EAST + 2.0 * np.arange(columns + 1), NORTH + 1.5 * np.arange(rows + 1))
    points = np.vstack([np.column_stack([x.ravel(), y.ravel(), np.full(x.size, 31.4)]), [0, 0, 0]])
    firsts = [j * (columns + 1) + i for j in range(rows) for i in range(columns) if (i, j) not in missing]
    return points, np.array(firsts)[:, None] + [0, 1, columns + 2, columns + 1]


NOTCH_AND_HOLE = (4, 3), (3, 3), (1, 1)


@pytest.fixture
def plate(tmp_path):
    def make(points, *cells, name="plate.vtu", **options):
        meshio.write(tmp_path / name, meshio.Mesh(points, list(cells)), **options)
        return cases.MeshedPlate(mesh=str(tmp_path / name), rigid=True)

    return make


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.vtu", {}),
        ("a.inp", {}),
        ("a.bdf", {}),
        ("a.msh", {"file_format": "gmsh22", "binary": False}),
        ("a.msh", {"file_format": "gmsh", "binary": True}),
    ],
)
def test_the_outline_is_found_in_every_format(plate, name, options):
    points, quads = squares(*NOTCH_AND_HOLE)
    quads[::2] = quads[::2, ::-1]
    found = plate(points, ("quad", quads), name=name, **options)
    # 17 cells of area 3; the centroid is the rectangle's less that of the three missing cells.
    assert (found.outline.cells, found.area) == (17, approx(51.0))
    assert found.centroid == approx((EAST + (20 * 5 - 19) / 17, NORTH + (20 * 3 - 12.75) / 17), abs=1e-6)
    assert [len(loop) for loop in found.outline.loops] == [6, 4]
    assert found.inset(EAST + np.array([3.0, 0.4, 9.0]), NORTH + np.array([2.25, 3.0, 5.5])) == approx([-0.75, 0.4, -1])


def test_middle_nodes_shape_the_outline_and_lines_are_ignored(plate):
    points = np.array([[0, 0, 0], [4, 0, 0], [0, 4, 0], [2, 0, 0], [2.5, 2.5, 0], [0, 2, 0]], dtype=float)
    assert plate(points, ("triangle6", [range(6)]), ("line", [[0, 1]])).area == approx(10.0)


def test_faulty_meshes_say_what_is_wrong(plate):
    points, quads = squares()
    warped = points + np.outer(np.arange(len(points)) % 2, [0, 0, 0.1])
    faults = {
        "is not flat": (warped, ("quad", quads)),
        "is in 2 pieces": (points, ("quad", quads[[0, 3]])),
        "touch only at the node": (points, ("quad", quads[[0, 6]])),
        "zero-area": (points, ("quad", quads), ("triangle", [[0, 1, 2]])),
        "holds solids": (warped, ("tetra", [[0, 1, 6, 7]])),
    }
    for words, mesh in faults.items():
        with pytest.raises(ValidationError, match=words):
            plate(*mesh)


@pytest.mark.parametrize(
    ("load", "fits"),
    [
        (cases.Patch(pressure=1e5, x=(EAST + 4, EAST + 10), y=(NORTH, NORTH + 4.5)), True),
        (cases.Patch(pressure=1e5, x=(EAST + 1, EAST + 9), y=(NORTH + 1, NORTH + 4)), False),
        (cases.Line(intensity=1e4, start=(EAST, NORTH), end=(EAST + 10, NORTH)), True),
        (cases.Line(intensity=1e4, start=(EAST + 1, NORTH + 2), end=(EAST + 9, NORTH + 2)), False),
        (cases.Disc(pressure=1e5, radius=0.9, x=EAST + 5, y=NORTH + 2), True),
        (cases.Disc(pressure=1e5, radius=1.1, x=EAST + 5, y=NORTH + 2), False),
        (cases.Point(force=1e5), False),
    ],
)
def test_a_load_must_keep_clear_of_holes(plate, load, fits):
    points, quads = squares(*NOTCH_AND_HOLE)
    parts = {"structure": plate(points, ("quad", quads)), "ground": cases.Winkler(modulus=2e7), "loads": [load]}
    if fits:
        assert cases.Case(**parts).loads == (load,)
    else:
        with pytest.raises(ValidationError, match="lies off the plate or over a hole"):
            cases.Case(**parts)


@pytest.mark.parametrize(
    ("loads", "words"),
    [
        ([cases.Point(force=-1e5, x=0.4)], "net force, -100000, is not downward"),
        ([cases.Point(force=1e5, x=0.4), cases.Couple(moment=3e5)], r"resultant at \(3.4, 0\) is not inside"),
    ],
)
def test_a_load_that_cannot_rest_without_tension_is_refused(loads, words):
    ring, ground = cases.AnnularPlate(radius=3.0, inner_radius=0.2, rigid=True), cases.Winkler(modulus=2e7)
    loads = [load.model_copy(update={"x": 0.4}) for load in loads]
    with pytest.raises(ValidationError, match=words):
        cases.Case(structure=ring, ground=ground, loads=loads, analysis=cases.Static(contact="tensionless"))

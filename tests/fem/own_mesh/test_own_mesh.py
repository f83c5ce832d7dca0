"""The finite-element side on a user's mesh, and the reader of that mesh."""

import math
from pathlib import Path

import meshio
import numpy as np
import pytest

import cases
import compare
import fem
from cases import CaseError
from cases.quantities.query import Query
from tests.levels import own_mesh_level

MESHES = Path(__file__).parents[3] / "meshes"
E, NU, H, Q = 2.4e7, 0.35, 3.0, 8e4
LAYER = f'[ground]\nkind = "layer"\nE = {E}\nnu = {NU}\nthickness = {H}\nbase = "smooth"\n'
DISC = f'[[loads]]\nkind = "disc"\npressure = {Q}\nradius = 1.0\n'
STRIP = f'[[loads]]\nkind = "patch"\npressure = {Q}\nx = [-1.0, 1.0]\n'
STAMP = '[structure]\nkind = "circular_plate"\nradius = 1.0\nrigid = true\n'
X, Z = np.r_[np.linspace(0, 2, 17), 2 * 1.25 ** np.arange(1, 12)], H * np.linspace(0, 1, 17) ** 1.5


def grid(x=X, z=Z, mixed=False, triangles=False):
    """Points drawn below the surface, and first-order cells."""
    points = np.array([(a, -b, 0.0) for a in x for b in z])
    first = np.arange(len(points)).reshape(len(x), len(z))[:-1, :-1].ravel()
    quads = np.column_stack([first, first + 1, first + len(z) + 1, first + len(z)])
    split = (np.arange(len(quads)) % 3 == 0) if mixed else np.full(len(quads), triangles)
    cells = {"quad": quads[~split], "triangle": np.vstack([quads[split][:, :3], quads[split][:, [0, 3, 2]]])}
    return points, {kind: nodes for kind, nodes in cells.items() if len(nodes)}


def case_on(folder, mesh, text, options="", name="ground.vtu"):
    if mesh:
        meshio.write(folder / name, meshio.Mesh(*mesh))
    (folder / "case.toml").write_text(f'{text}\n[fem]\nmesh = "{name}"\n{options}')
    return cases.load(folder / "case.toml")


def at(level, quantity, x, y, z):
    return level.evaluate(Query(quantity, *np.array([[x], [y], [z]])))[0]


@pytest.mark.parametrize("cells", [{}, {"triangles": True}, {"mixed": True}], ids=["quads", "triangles", "mixed"])
@pytest.mark.parametrize("text", [LAYER + DISC, "plane_strain = true\n" + LAYER + STRIP], ids=["round", "plane"])
def test_each_kind_of_cell_approaches_the_converged_fields(tmp_path, cells, text):
    """The converged values are those of the tensor mesh, which shares no assembly with the user's."""
    first, second = (case_on(tmp_path, grid(**cells), text, options) for options in ("", "degree = 2"))
    converged = fem.solve(first.replace(fem=cases.FemOptions()), 1e-3, fields=False)
    coarse, fine = own_mesh_level(first), own_mesh_level(second)
    assert at(coarse, "settlement", 0.5, 0, 0) == pytest.approx(converged.field("settlement", 0.5), rel=2e-2)
    assert at(fine, "settlement", 0.5, 0, 0) == pytest.approx(converged.field("settlement", 0.5), rel=5e-4)
    point = (-0.7, 0.0 if first.plane_strain else 0.4, 0.8)
    for quantity in ("stress_x", "stress_z", "stress_xz"):
        assert at(fine, quantity, *point) == pytest.approx(converged.field(quantity, *point), abs=5e-3 * Q)
    assert at(fine, "slope_x", *point) == pytest.approx(converged.field("slope_x", *point), rel=2e-2)


def test_an_incompressible_ground_does_not_lock(tmp_path):
    case = case_on(tmp_path, grid(), LAYER.replace(str(NU), "0.5").replace("smooth", "bonded") + DISC)
    converged = fem.solve(case.replace(fem=cases.FemOptions()), 1e-3, fields=False).field("settlement", 0.5)
    assert at(own_mesh_level(case), "settlement", 0.5, 0, 0) == pytest.approx(converged, rel=2e-2)


def test_drawing_the_depth_upward_changes_nothing(tmp_path):
    points, cells = grid(mixed=True)
    meshes = (points, cells), (points * [1, -1, 1], cells), (points[:, [0, 2, 1]], cells)
    found = [
        at(own_mesh_level(case_on(tmp_path, mesh, LAYER + STAMP + DISC)), "settlement", 0, 0, 0) for mesh in meshes
    ]
    assert found == pytest.approx([found[0]] * 3, rel=1e-10)


def test_a_meshed_quarter_plane_has_a_free_face(tmp_path):
    """The stamp of Bosakov (2006), example 2.1, whose exact tilt the catalogue holds."""
    near = 0.01 * 1.6 ** np.arange(10)
    x = np.unique(np.r_[-2, -1 - near, -1, -1 + near, 0, 1 - near, 1, 1 + near, 2 * 1.6 ** np.arange(19)])
    example = cases.load("wedge_bosakov_example_2_1")
    case = case_on(tmp_path, grid(x, np.r_[0, 0.01 * 1.6 ** np.arange(31)]), cases.dumps(example), "degree = 2")
    assert at(own_mesh_level(case), "slope_x", 0, 0, 0) == pytest.approx(example.probes[0].expected, rel=5e-3)


@pytest.mark.parametrize("name", ["footing_on_own_mesh", "strip_on_own_mesh"])
def test_a_good_mesh_agrees(name):
    assert compare.run(cases.load(name)).verdict == "agree"


def test_a_poor_mesh_disagrees_and_its_stated_error_is_its_true_one():
    case = cases.load(MESHES / "footing_coarse.toml")
    comparison = compare.run(case)
    got = comparison.fem.probes["settlement_centre"]
    boussinesq = 1.2e6 * (1 - 0.3**2) / (2 * 1.5 * 45e6)
    assert comparison.verdict == "disagree"
    assert math.isclose(got.error, boussinesq - got.value, rel_tol=1e-2)


def test_the_catalogue_ships_the_meshes_as_they_are_made():
    shipped = list(cases.catalogue()["footing_on_own_mesh"].parent.glob("*.msh"))
    assert shipped
    assert all(path.read_bytes() == (MESHES / path.name).read_bytes() for path in shipped)


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.rstrip().replace("ground", "Baugrund ü").encode("cp1252"),
    ],
    ids=["windows", "mark", "utf-16", "code page"],
)
def test_a_file_saved_by_an_editor_reads_the_same(tmp_path, saved):
    (tmp_path / "a.msh").write_bytes(saved((MESHES / "footing_coarse.msh").read_text()))
    text = (MESHES / "footing_coarse.toml").read_text()
    (tmp_path / "a.toml").write_text(text.replace("footing_coarse.msh", "a.msh"))
    ours, theirs = (cases.load(path).fem.section for path in (MESHES / "footing_coarse.toml", tmp_path / "a.toml"))
    assert np.array_equal(ours.points[ours.cells["quad"]], theirs.points[theirs.cells["quad"]])


def test_nastran_bulk_data_needs_no_header(tmp_path):
    nodes = [f"GRID,{n},0,{x},{y},0." for n, (x, y) in enumerate([(0.0, 0.0), (4.0, 0.0), (4.0, -H), (0.0, -H)], 1)]
    (tmp_path / "a.bdf").write_text("\n".join([*nodes, "CQUAD4,1,1,1,2,3,4", "ENDDATA"]))
    assert case_on(tmp_path, None, LAYER + DISC, name="a.bdf").fem.section.points[2].tolist() == [4.0, H]


def _without_a_cell():
    points, cells = grid()
    return points, {"quad": np.delete(cells["quad"], 40, axis=0)}


def _folded():
    points, cells = grid()
    points[40, 0] += 1.0
    return points, cells


@pytest.mark.parametrize(
    ("mesh", "text", "message"),
    [
        (None, LAYER + DISC, "no such file"),
        (_without_a_cell(), LAYER + DISC, "has a hole"),
        (_folded(), LAYER + DISC, "folded cell"),
        (grid(z=Z + 1), LAYER + DISC, "surface at 0"),
        (grid(z=0.9 * Z), LAYER + DISC, "no side on the rigid base"),
        (grid(x=X / 1000), LAYER + DISC, "check its size and units"),
        (grid(x=1.01 * X), LAYER + STAMP + DISC, "no corner node on the surface"),
        (grid(x=X - 2), LAYER + DISC, "starts at the axis"),
        (grid(), LAYER + DISC + "x = 0.5\n", "centred on the axis"),
        (grid(), "plane_strain = true\n" + LAYER + STRIP.replace("-1.0", "0.0"), "mesh both sides"),
        (grid(), LAYER + DISC + '[[probes]]\nname = "far"\nquantity = "settlement"\nx = 90.0\n', "far lies outside"),
        ((grid()[0], {"line": np.array([[0, 1]])}), LAYER + DISC, "no triangles or quadrilaterals"),
    ],
)
def test_a_mesh_that_does_not_fit_is_refused_with_the_cause(tmp_path, mesh, text, message):
    with pytest.raises(CaseError, match=message):
        case_on(tmp_path, mesh, text)


def test_a_cut_off_file_is_refused(tmp_path):
    (tmp_path / "a.msh").write_text((MESHES / "footing_coarse.msh").read_text()[:9000])
    with pytest.raises(CaseError, match="cut off"):
        case_on(tmp_path, None, LAYER + DISC, name="a.msh")

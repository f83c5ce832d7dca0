"""A mesh gives the same plate however it is laid out, or is refused by keyword and line.

Each deck is made by undoing a placement, with the rotations written out here, so the right answer is the 6 by 4
rectangle of `tests.exports`, with its own numbers at its own places.
"""

from pathlib import Path

import meshio
import numpy as np
import pytest
import pyvista

import cases
from cases.geometry import meshes
from cases.geometry.outlines import outline_of
from tests import exports
from tests.exports import NUMBERS, POINTS, QUADS, bdf, inp, save

SHIFT = np.array([11.0, -4.5, 0.0])
TURN = np.array([[0.6, 0.8, 0], [-0.8, 0.6, 0], [0, 0, 1]])
"""Rows of the local axes, turned by atan(4 / 3) about z."""
DEGREES = np.degrees(np.arctan2(4, 3))
LOCAL = (POINTS - SHIFT) @ TURN.T
POLAR = np.column_stack([np.hypot(*LOCAL.T[:2]), np.degrees(np.arctan2(LOCAL[:, 1], LOCAL[:, 0])), LOCAL[:, 2]])
SYSTEM = "*System\n11, -4.5, 0, 11.6, -3.7, 0\n"
CORD = "{},5,{},11.,-4.5,0.,11.,-4.5,1.,+A\n+A,11.6,-3.7,0.\n"
WEST = QUADS[[0, 1, 4, 5]]


def assembly(part, *placements, rest=""):
    instances = "".join(f"*Instance, name=I{i}, part=P\n{data}*End Instance\n" for i, data in enumerate(placements))
    return f"*Part, name=p\n{part}*End Part\n*Assembly, name=A\n{instances}{rest}*End Assembly\n"


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(name, content):
    return meshes.read(Path(save(name, content)))


def is_the_raft(mesh):
    outline = outline_of(mesh)
    return (outline.area, *outline.bounds) == pytest.approx((24, -3, 3, -2, 2), abs=1e-9)


NUMBERED = {
    "plain.inp": inp(),
    "turned.inp": assembly(inp(LOCAL - [2, 1, 0]), f"13, -3.5, 0\n11, -4.5, 0, 11, -4.5, 2, {DEGREES:.14g}\n"),
    "tipped.inp": assembly(inp(POINTS[:, [0, 2, 1]]), "0, 0, 0\n0, 0, 0, 1, 0, 0, -90.\n"),
    "independent.inp": assembly("", "11., -4.5\n" + inp(POINTS - SHIFT)),
    "system.inp": SYSTEM + "10.2, -3.9, 0\n" + inp(LOCAL),
    "two_points.inp": SYSTEM + inp(LOCAL),
    "shifted.inp": "*SYSTEM\n11, -4.5, 0\n" + inp(POINTS - SHIFT),
    "reset.inp": SYSTEM + "*System\n" + inp(),
    "cylindrical.inp": SYSTEM + inp(POLAR).replace("*Node", "*NODE,\n SYSTEM=C"),
    "comments.inp": inp().replace("\n872,", "\n** note\n\n*node, nset=more\n872,").replace("\n3, ", "\n**\n3,\n"),
    "others.inp": inp(kind="R3D4") + "*Node\n1, 0, 0, 9\n*Element, type=SpringA\n70, 1, 900\n*Node Output\nU\n",
    "plain.bdf": bdf(),
    "deck.dat": "SOL 101\nCEND\n  SET 1 = 1,2\nBEGIN BULK\n" + bdf().lower() + "CONM2,90,900,,5.\nENDDATA\nGRID,900",
    "rectangular.bdf": bdf(LOCAL, 5) + CORD.format("CORD2R", 0),
    "cylindrical.bdf": bdf(POLAR, 5) + CORD.format("CORD2C", ""),
    "spherical.bdf": bdf(np.c_[POLAR[:, 0], np.full(15, 90), POLAR[:, 1]], 5) + CORD.format("CORD2S", 0),
    "defaults.bdf": bdf(LOCAL) + "GRDSET\t\t5\n" + CORD.format("CORD2R", 0),
    "nested.bdf": bdf(LOCAL - [1, 2, 0], 6) + CORD.format("CORD2R", 0) + "CORD2R,6,5,1.,2.,0.,1.,2.,1.\n,2.,2.,0.\n",
    "by_grids.bdf": bdf(LOCAL, 5) + "CORD1R,5,1,2,3\nGRID,1,,11.,-4.5\nGRID,2,,11.,-4.5,1.\nGRID,3,,1.16+1,-37.-1\n",
    "a.cdb": exports.cdb(),
    "a.unv": exports.unv(),
    "a.msh": exports.msh(),
    "a.med": exports.med(),
    "a.frd": exports.frd(),
}


@pytest.mark.parametrize("name", [*NUMBERED, "a.exo"])
def test_each_node_keeps_its_number_and_gets_its_place(name):
    mesh = read(name, NUMBERED.get(name) or exports.exodus(1.0))
    assert is_the_raft(mesh)
    assert mesh.points[np.argsort(-mesh.source.numbers)] == pytest.approx(POINTS[:, :2], abs=1e-9)
    assert sorted(mesh.source.numbers) == sorted(NUMBERS)


def test_pieces_are_welded_where_their_nodes_coincide():
    twice = read("a.inp", assembly(inp(quads=WEST), "", "3.\n"))
    assert is_the_raft(twice) and "joined at the 3 nodes" in " ".join(twice.source.notes)
    assert is_the_raft(read("a.vtu", exports.vtu(QUADS[:3], QUADS[2:], version="0.1")))
    assert is_the_raft(read("a.pvd", exports.pvd(1.0)))


def test_lagrange_cells_and_a_grid_of_pixels_are_quadrilaterals():
    assert is_the_raft(read("a.vtu", exports.vtu(QUADS, kind=70)))
    pyvista.ImageData(dimensions=(4, 3, 1), spacing=(2, 2, 1), origin=(-3, -2, 0)).save("a.vti")
    assert is_the_raft(meshes.read(Path("a.vti")))


@pytest.mark.parametrize("name", ["a.stl", "binary.stl", "a.obj", "a.ply", "a.off", "a.mesh", "a.xdmf", "a.xml"])
def test_more_formats(name):
    triangles = np.vstack([QUADS[:, :3], QUADS[:, [0, 2, 3]]]).astype(np.int32)
    meshio.Mesh(POINTS, [("triangle", triangles)]).write(name, **({"binary": True} if "binary" in name else {}))
    assert is_the_raft(meshes.read(Path(name)))


def test_included_files_are_found_from_the_deck_in_any_spelling():
    nodes, cells = inp().removeprefix("*Node\n").split("*Element, type=S4R, elset=Slab\n")
    save("job/Parts/nodes, all.inc", nodes)
    save("job/Parts/cells.inc", cells)
    save("job/Parts/slab.inp", '*NODE\n*INCLUDE, INPUT="nodes, all.inc"\n*Element, type=S4, input=Parts/cells.inc\n')
    mesh = read("job/a.inp", "*Include, input=parts\\SLAB.inp\n")
    assert (is_the_raft(mesh), mesh.source.files) == (True, 4)
    save("job/Parts/bulk.dat", bdf())
    assert is_the_raft(read("job/a.bdf", "BEGIN BULK\ninclude 'Parts/\n   bulk.dat'\nENDDATA\n"))


def test_what_is_left_out_is_told_with_the_solution(ritzfem):
    save("a.inp", NUMBERED["others.inp"])
    case = 'structure = {kind = "meshed_plate", mesh = "a.inp", rigid = true}\n'
    case += 'ground = {kind = "winkler", modulus = 2e7}\n'
    done = ritzfem("solve", save("a.toml", case + 'loads = [{kind = "uniform", pressure = 1e5}]'))
    assert (done.status, "1 SPRINGA elements" in done.out, "reference point" in done.out) == (0, True, True)


MOVED = "    -1\n  2420\n 1\nPart\n 1 0 8\nCS1\n 1. 0. 0.\n 0. 1. 0.\n 0. 0. 1.\n 5. 0. 0.\n    -1\n"
REFUSED = [
    *(
        ("a.inp", inp() + f"*{word}, nset=a\n1, 2\n", rf"line 26: \*{word}")
        for word in ("NGEN", "NMAP", "NCOPY", "ELGEN")
    ),
    ("a.inp", inp() + "*Model Change, remove\nSlab\n", r"line 26: \*MODEL CHANGE"),
    ("a.inp", inp() + "*Element, type=U7\n9, 900, 893, 858\n", "line 26: .* type U7"),
    ("a.inp", inp() + "*Element, type=C3D8R\n9, 1, 2, 3, 4, 5, 6, 7, 8\n", "line 26: holds solids"),
    ("a.inp", inp().replace("-1.5,", "<bay>,"), 'line 3: "<bay>" is not a number'),
    ("a.inp", inp()[:-6], "line 25: .* needs 4 nodes"),
    ("a.inp", inp().replace("900, -3", "901, -3"), "node 900, which it does not list"),
    ("a.inp", assembly(inp(), "").replace("part=P", "part=Q"), "a part that the deck does not define"),
    ("a.inp", "*Part, name=P\n" + inp(), r"line 1: \*PART is never ended"),
    ("a.inp", inp() + "*Include, input=gone.inp\n", r'line 26: \*INCLUDE names "gone.inp", which is missing'),
    ("a.inp", inp() + "*Include, input=./a.inp\n", "circular"),
    ("a.bdf", bdf() + "INCLUDE 'a.bdf'\n", "line 24: INCLUDE.*circular"),
    ("a.bdf", bdf(system=5), "line 1: GRID is in coordinate system 5"),
    ("a.bdf", bdf(system=5) + CORD.format("CORD2R", 5), "in terms of itself"),
    ("a.bdf", bdf() + "=,*1,=\n", 'line 24: .*repeated by "="'),
    ("a.bdf", bdf() + "CQUAD1,9,1,900,893,858,865\n", "line 24: CQUAD1 is not read"),
    ("a.bdf", bdf() + "CQUAD4 9 1 900 893 858 865\n", "line 24: .*not in their columns"),
    ("a.bdf", bdf() + "BEGIN SUPER=2\n", "line 24: BEGIN SUPER"),
    ("a.bdf", "BEGIN BULK\n" + bdf(), "no ENDDATA"),
    ("a.cdb", exports.cdb().replace("181", "185"), "type 185"),
    ("a.unv", exports.unv(MOVED), "system 1 of dataset 2420"),
    ("a.unv", exports.unv()[:-9], "cut off"),
    ("a.pvtu", '<VTKFile><Piece Source="gone.vtu"/></VTKFile>', '"gone.vtu", which is missing'),
    ("a.pvtu", '<VTKFile><Piece Source="a.pvtu"/></VTKFile>', "in a circle"),
    ("a.msh", '(0 "Fluent")', "Fluent"),
    ("a.dxf", "0\nSECTION", "a drawing, not a mesh"),
]


@pytest.mark.parametrize(("name", "content", "words"), REFUSED, ids=[words for *_, words in REFUSED])
def test_what_could_move_or_drop_geometry_is_refused(name, content, words):
    with pytest.raises(cases.CaseError, match=words):
        read(name, content)

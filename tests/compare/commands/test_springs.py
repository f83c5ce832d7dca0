import re
from pathlib import Path

import meshio
import numpy as np
import pytest
import skfem
from scipy import sparse
from skfem.helpers import dd, ddot, trace

import cases
import semi_analytic
from cases.checks.resultants import total_load
from compare.springs.quadrature import over_base
from tests import exports

SOIL = cases.HalfSpace(E=3.5e7, nu=0.3)
WEIGHT = cases.Uniform(pressure=4e4)
CONCRETE = {"E": 3e10, "nu": 0.2, "thickness": 0.4}


@pytest.fixture
def springs(ritzfem):
    def export(case, *options):
        Path("case.toml").write_text(cases.dumps(case), encoding="utf-8")
        done = ritzfem("springs", "case.toml", *options, "--json", "-")
        assert done.status == 0, done.err
        assert done.json["restored"] < 1e-4, "the integral of the pressure alone should carry the load"
        return np.genfromtxt("case_springs/springs.csv", delimiter=",", names=True)

    return export


def on_springs(mesh, plate, stiffness, pressure, force, at):
    """The settlement of a plate of Morley triangles on nodal springs, as a structural program would find it."""

    @skfem.BilinearForm
    def bending(u, v, _):
        return plate.stiffness * ((1 - plate.nu) * ddot(dd(u), dd(v)) + plate.nu * trace(dd(u)) * trace(dd(v)))

    basis = skfem.Basis(mesh, skfem.ElementTriMorley())
    nodes, bed, load = basis.nodal_dofs[0], basis.zeros(), basis.zeros()
    bed[nodes] = stiffness
    load[nodes] = skfem.LinearForm(lambda v, _: pressure * v).assemble(skfem.Basis(mesh, skfem.ElementTriP1()))
    load[nodes[np.argmin(np.hypot(*(mesh.p.T - at).T))]] += force
    return skfem.solve((bending.assemble(basis) + sparse.diags(bed)).tocsr(), load)[nodes]


@pytest.mark.parametrize(
    ("plate", "mesh", "at"),
    [
        (
            cases.RectangularPlate(length=9.0, width=6.0, **CONCRETE),
            skfem.MeshTri.init_tensor(np.linspace(-4.5, 4.5, 37), np.linspace(-3, 3, 25)),
            (1.5, -0.5),
        ),
        (cases.CircularPlate(radius=4.0, **CONCRETE), skfem.MeshTri.init_circle(5).scaled(4.0), (0.0, 0.0)),
    ],
)
def test_a_plate_on_the_springs_settles_as_on_the_continuum(springs, plate, mesh, at):
    case = cases.Case(structure=plate, ground=SOIL, loads=(WEIGHT, cases.Point(force=1.2e6, x=at[0], y=at[1])))
    meshio.Mesh(np.c_[mesh.p.T, 0 * mesh.p[0]], [("triangle", mesh.t.T)]).write("mine.vtu")
    table = springs(case, "--mesh", "mine.vtu")
    continuum = semi_analytic.solve(case).field("settlement", *mesh.p)
    assert table["stiffness"] @ continuum == pytest.approx(4e4 * plate.area + 1.2e6, rel=1e-5)
    assert on_springs(mesh, plate, table["stiffness"], 4e4, 1.2e6, at) == pytest.approx(continuum, rel=0.01)
    one_modulus = table["stiffness"].sum() * table["area"] / plate.area
    assert on_springs(mesh, plate, one_modulus, 4e4, 1.2e6, at) != pytest.approx(continuum, rel=0.05)


def test_a_rigid_disc_gets_the_springs_and_the_map_of_the_closed_form(springs):
    # Boussinesq: the stiffness is K = 2 E a / (1 - nu^2), spread as K / (2 pi a sqrt(a^2 - r^2)).
    case = cases.Case(structure=cases.CircularPlate(radius=2.5, rigid=True), ground=SOIL, loads=(WEIGHT,))
    table, whole = springs(case, "--grid", "2", "96"), 2 * 3.5e7 * 2.5 / (1 - 0.3**2)
    assert table["stiffness"].sum() == pytest.approx(whole, rel=1e-6)
    # That times the rim nodes' shape function, 2 r / a - 1 from r = a / 2 outward, integrates to pi / 3 - sqrt(3) / 4.
    rim = np.hypot(table["x"], table["y"]) > 2
    assert table["stiffness"][rim].sum() == pytest.approx(whole * (np.pi / 3 - np.sqrt(3) / 4), rel=2e-3)
    cells = np.genfromtxt("case_springs/modulus.csv", delimiter=",", names=True)
    assert cells["modulus"] == pytest.approx(whole / (5 * np.pi * np.sqrt(2.5**2 - cells["x"] ** 2 - cells["y"] ** 2)))
    mesh = meshio.read("case_springs/springs.vtu")
    assert mesh.point_data["stiffness"].tolist() == table["stiffness"].tolist()
    assert np.concatenate(mesh.cell_data["modulus"]).tolist() == cells["modulus"].tolist()


@pytest.mark.parametrize("method", ["semi_analytic", "fem"])
def test_listed_nodes_keep_their_order_and_carry_force_and_moment(springs, method):
    ground = cases.Layer(E=3.5e7, nu=0.3, thickness=6.0, base="bonded")
    beam, force = cases.Beam(length=8.0, **CONCRETE), cases.Point(force=2e5, x=1.3)
    Path("nodes.csv").write_text("node;x\n1;4\n2;-4\n3;0,5\n4;-1,25\n")
    case = cases.Case(plane_strain=True, structure=beam, ground=ground, loads=(WEIGHT, force))
    table = springs(case, "--mesh", "nodes.csv", "--method", method)
    assert table["x"].tolist() == [4, -4, 0.5, -1.25]
    assert [table["force"].sum(), table["force"] @ table["x"]] == pytest.approx([5.2e5, 2.6e5], rel=1e-4)


@pytest.mark.parametrize("kind", ["quad", "quad8", "quad9", "triangle6", "table"])
def test_on_a_winkler_bed_every_kind_of_cell_gives_the_modulus_back(springs, kind):
    points = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1], [0, -1], [1, 0], [0, 1], [-1, 0], [0, 0]]) * [3.0, 1.0]
    cells = {"quad": [range(4)], "quad8": [range(8)], "quad9": [range(9)]}
    cells["triangle6"] = [[0, 1, 2, 4, 5, 8], [0, 2, 3, 8, 6, 7]]
    if kind == "table":
        np.savetxt(name := "mine.txt", points, header="x y")
    else:
        meshio.Mesh(np.c_[points, np.zeros(9)], [(kind, np.array(cells[kind]))]).write(name := "mine.vtu")
    raft = cases.RectangularPlate(length=6.0, width=2.0, rigid=True)
    table = springs(cases.Case(structure=raft, ground=cases.Winkler(modulus=2e7), loads=(WEIGHT,)), "--mesh", name)
    assert table["modulus"] == pytest.approx(2e7) and table["area"].sum() == pytest.approx(12.0)
    assert table["area"] @ table["x"] == pytest.approx(0, abs=1e-9)


def test_on_any_outline_the_springs_are_in_equilibrium_with_the_loads(ritzfem):
    load = total_load(cases.load("l_shaped_raft"))
    done = ritzfem("springs", "l_shaped_raft", "--out", "made", "--json", "-")
    table = np.genfromtxt("made/springs.csv", delimiter=",", names=True)
    force = table["stiffness"] * table["settlement"]
    assert force.sum() == pytest.approx(load.force, rel=1e-9)
    assert done.json["restored"] < 10 * 1e-2, "the allowance of a pressure at this case's accuracy"
    centre = force @ table["x"] / load.force, force @ table["y"] / load.force
    assert centre == pytest.approx((load.moment_x / load.force, load.moment_y / load.force), rel=0, abs=1e-5)


def test_the_points_over_any_outline_integrate_an_inverse_square_root():
    raft = cases.load("l_shaped_raft").structure
    x, y, area = over_base(raft, raft.outline.mesh.points)
    assert (area.sum(), area @ x / raft.area, area @ y / raft.area) == pytest.approx((raft.area, *raft.centroid))
    # Over a regular polygon of inradius r, 1 / sqrt(distance from the rim) integrates to 8 A / (3 sqrt(r)).
    base = cases.load("octagonal_base").structure
    x, y, area = over_base(base, base.outline.mesh.points)
    inradius = base.inset(*np.array(base.centroid))
    assert area @ base.inset(x, y) ** -0.5 == pytest.approx(8 * base.area / (3 * np.sqrt(inradius)), rel=1e-3)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("half_plane_rigid_eccentric", "settles without limit"),
        ("disc_on_half_space", "static case with both"),
        ("slab.toml --grid 0", "--grid"),
        ("slab.toml --grid 9999999", "more than"),
        ("slab.toml --mesh far.csv", "off the structure"),
        ("slab.toml --mesh half.csv", "cover only 50%"),
        ("slab.toml --mesh absent.csv", "no such file"),
    ],
)
def test_what_has_no_springs_is_refused(ritzfem, slab, arguments, words):
    slab()
    Path("far.csv").write_text("node,x\n1,0\n2,7\n")
    Path("half.csv").write_text("node,x\n1,0\n2,3.5\n")
    assert ritzfem("springs", *arguments.split()).refused(words)


RAFT = cases.Case(
    units=cases.Units(),
    structure=cases.RectangularPlate(length=6.0, width=4.0, rigid=True),
    ground=cases.Winkler(modulus=2e7),
    loads=(WEIGHT,),
)
MINE = {
    "a.inp": exports.inp(),
    "upright.inp": exports.inp(exports.POINTS[:, [0, 2, 1]]),
    "a.bdf": exports.bdf(),
    "a.msh": exports.msh(),
    "rfem.csv": "Node;Reference;Coordinates;\nNo.;Node;X;Y\n"
    + exports.lines("{};0;{};{}", exports.NUMBERS, exports.X, exports.Y),
    "a.csv": "Joint,X [mm],Y [mm]\n" + exports.lines("{},{},{}", exports.NUMBERS, 1e3 * exports.X, 1e3 * exports.Y),
}


@pytest.mark.parametrize("name", MINE)
def test_the_users_numbers_reach_the_table_and_both_decks(ritzfem, name):
    assert (
        ritzfem("springs", exports.save("a.toml", cases.dumps(RAFT)), "--mesh", exports.save(name, MINE[name])).status
        == 0
    )
    numbers, x, y, stiffness = np.loadtxt("a_springs/springs.csv", delimiter=",", skiprows=1, usecols=range(4)).T
    assert np.c_[numbers, x, y] == pytest.approx(np.c_[exports.NUMBERS, exports.X, exports.Y])
    assert stiffness.sum() == pytest.approx(2e7 * 24)  # The modulus times the area.
    assert stiffness == pytest.approx(stiffness[::-1])  # The grid is regular, so opposite nodes are alike.
    wanted = np.c_[numbers, np.full(15, 2 if "upright" in name else 3), stiffness]
    abaqus = re.findall(r"(?m)^(\d+), (\d+)\n\*SPRING.*\n(\d)\n(.*)", Path("a_springs/springs.inp").read_text())
    cards = [line for line in Path("a_springs/springs.bdf").read_text().splitlines() if line.startswith("CELAS2*")]
    for rows in (abaqus, [(card[8:24], card[40:56], card[56:72], card[24:40]) for card in cards]):
        table = np.array(rows, dtype=float)
        assert table[:, 1:] == pytest.approx(wanted) and table[:, 0].min() > 8 and len(set(table[:, 0])) == 15


def test_instances_and_labels_that_a_deck_cannot_hold_are_told(ritzfem):
    exports.save("a.toml", cases.dumps(RAFT.replace(title="Raft\n*STEP\nGRID")))
    half = exports.inp(quads=exports.QUADS[[0, 1, 4, 5]])
    placed = "*Instance, name=W, part=P\n*End Instance\n*Instance, name=E, part=P\n3.\n*End Instance\n"
    done = ritzfem("springs", "a.toml", "--mesh", exports.save("a.inp", f"*Part, name=P\n{half}*End Part\n{placed}"))
    deck = Path("a_springs/springs.inp").read_text()
    assert (", W.900\n" in deck, ", E.893\n" in deck, "\n*STEP" in deck) == (True, True, False)
    assert "\nE.893," in Path("a_springs/springs.csv").read_text() and "springs.bdf: It holds no springs" in done.out
    assert ritzfem("springs", "a.toml", "--mesh", exports.save("a.csv", "node,x,y\n1,-3,-2\n1,3,2\n")).refused(
        "node 1 twice"
    )

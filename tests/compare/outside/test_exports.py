"""Results as other programs save them. The right settlements are those of statics, in `tests.exports`."""

import io
import os
import re
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from cases import CaseError, load
from cases.formats import apart
from compare.outside.results import Reading
from compare.outside.scales import split
from compare.springs import nodes
from tests import exports as ex
from tests.compare.outside.test_readers import damaged
from tests.exports import NUMBERS, POINTS, QUADS, U, W, X, Y, lines, save

MM = 1e3 * W
MODE = "E I G E N V A L U E    N U M B E R     1"


def table(head, *columns, end=""):
    delimiter = next((mark for mark in "\t;," if mark in head.splitlines()[-1]), "  ")
    return f"{head}\n" + lines(delimiter.join(["{}"] * len(columns)), *columns) + end


def by_case(head, **factors):
    return head + "\n" + "".join(lines(f"{name},{{}},{{}},{{}}", X, Y, -f * W) for name, f in factors.items())


def sections(**factors):
    return "".join(f"Load case: {name}\n" + table("x,y,w", X, Y, f * W) for name, f in factors.items())


def sap(f):
    return ex.workbook(
        Reactions=[["Joint", "OutputCase", "F3"], *([str(n), "DEAD", 5.0] for n in NUMBERS)],
        Joints=[["TABLE:  Joint Coordinates"], ["Joint", "XorR", "Y", "Z"], ["Text", "mm", "mm", "mm"]]
        + [[str(n), *(1e3 * p)] for n, p in zip(NUMBERS[::-1], POINTS[::-1])],
        Moves=[["Joint", "OutputCase", "U3"], ["Text", "Text", "cm"]]
        + [[int(n), "DEAD", -100 * f * w] for n, w in zip(NUMBERS, W)],
    )


def three_digits(number):
    return re.sub(r"E(.)", r"E\g<1>0", f"{number:.5E}")


FILES = {
    "paraview.csv": lambda f: table('"U:0","U:1","U:2","Points:0","Points:1","Points:2"', *(f * U.T), *POINTS.T),
    "paraview_5.csv": lambda f: table("Points_0,Points_1,disp_2", X, Y, -f * W),
    "paraview_named.csv --field moved": lambda f: table("x,y,moved:0,moved:1,moved:2", X, Y, *(f * U.T)),
    "paraview_one.csv --field U:2": lambda f: table("x,y,U:0,U:1,U:2", X, Y, *(f * U.T)),
    "sampled.csv": lambda f: table(
        "U:2,vtkValidPointMask,Points:0,Points:1", -f * W, [1] * 15, X, Y, end="0,0,0.3,0.1\n0,0,9,9\n"
    ),
    "from_one.csv": lambda f: table("Points:0,Points:1,U:1,U:2,U:3", X, Y, *(f * U.T)),
    "warped.csv": lambda f: table("x,y,z,uz", X, Y, -f * W, -f * W),
    "comsol.txt": lambda f: ex.comsol("Displacement field, Z component", "w (mm)", -f * MM, unit="cm", scale=100),
    "comsol_minus.txt": lambda f: ex.comsol("", "-w (m)", f * W),
    "comsol_mended.txt --field settlement=-w": lambda f: ex.comsol("Displacement field", "w (m)", -f * W),
    "comsol_factor.txt --factor=-1": lambda f: ex.comsol("Displacement field", "w (m)", -f * W),
    "comsol_settlement.txt": lambda f: ex.comsol("Settlement", "w", f * MM, unit="mm", scale=1e3),
    "comsol_times.txt": lambda f: ex.comsol("", "w (m) @ t=0.5 w (m) @ t=2", -W / 2, -f * W),
    "comsol_first.txt --step 1": lambda f: ex.comsol("", "w (m) @ t=0.5 w (m) @ t=2", -f * W, -W / 2),
    "comsol_sweep.txt --case F=3": lambda f: ex.comsol("", "w (m) @ 1: F=3, E=1 w (m) @ 2: F=30, E=1", -f * W, -W),
    "bare_w.csv": lambda f: table("x,y,u,v,w", X, Y, 0 * W, 0 * W, f * W),
    "sign_in_heading.csv": lambda f: table("x;y;w (mm, positive up)", X, Y, -f * MM),
    "sign_in_comment.csv": lambda f: table("# loads positive down; w is positive upward\nx,y,w", X, Y, -f * W),
    "units.csv": lambda f: table("# Units: kN, mm\nx,y,w", 1e3 * X, 1e3 * Y, f * MM),
    "units_each.txt": lambda f: table("Coordinates in cm, displacements in mm\nx y w", 100 * X, 100 * Y, f * MM),
    "units_after.csv": lambda f: table("x,y,w", X, Y, f * MM, end="\nSettlements are given in mm\n"),
    "sizes_in_title.csv": lambda f: table("Raft 6000 mm by 4000 (mm), unit weight 25 kN/m3\nx,y,w", X, Y, f * W),
    "unit_row.csv": lambda f: table("[m],[m],[mm]\nx,y,w", X, Y, f * MM),
    "groups.csv": lambda f: table(
        "Node;Coordinates [m];;Displacements [mm];\nNo.;X;Y;|u|;uZ", NUMBERS, X, Y, MM, -f * MM
    ),
    "groups_mended.csv --factor 0.001": lambda f: table(";;Displacements [mm]\nX;Y;uZ", X, Y, -f * MM),
    "centred.csv": lambda f: table(";Coordinates [m];;Displacements [mm]\nX;Y;uZ;|u|", X, Y, -f * MM, MM),
    "capitals.csv": lambda f: table("X (M),Y (M),W (MM)", X, Y, f * MM, end="```\n"),
    "multiplier.txt": lambda f: table("X [m]\tY [m]\tu_z [*10-3 m]", X, Y, -f * MM),
    "totals.csv": lambda f: table("node,x,y,w", NUMBERS, X, Y, f * W, end="Max,3,2,0.5\nMin,-3,-2,0\n"),
    "spaced.txt": lambda f: table(
        "Node Label  X Location (mm)  Y Location (mm)  Z Displacement", NUMBERS, 1e3 * X, 1e3 * Y, -f * W
    ),
    "names.csv": lambda f: table("Grid,Global X,Global Y,T3 Translation", NUMBERS, X, Y, -f * W),
    "named.csv --field U-U3": lambda f: table("COORD-COOR1,COORD-COOR2,U-U3", X, Y, -f * W),
    "named_minus.csv --field settlement=-U-U3": lambda f: table("x,y,U-U3", X, Y, -f * W),
    "text.xls --field settlement=-Sag(mm)": lambda f: table("X (m)\tY (m)\tSag (mm)", X, Y, -f * MM),
    "cases.csv --case sls": lambda f: by_case("Load Case,x,y,uz", ULS=1.4, SLS=f, SLS2=1.1),
    "other_column.csv --case b": lambda f: by_case("run,x,y,uz", a=1.4, b=f),
    "times.csv": lambda f: by_case("Time,x,y,uz", **{"10": f, "9": 0.5}),
    "along_a_path.csv": lambda f: table("step,x,y,w", range(15), X, Y, f * W),
    "sections.csv --case Live": lambda f: sections(Dead=0.6, Live=f, Wind=2),
    "sap.xlsx": sap,
    "sap.s2k --case SLS": lambda f: ex.s2k(SLS=f, ULS=1.4),
    "ansys.lis": lambda f: ex.ansys(0.5, f),
    "ansys_first.txt --step 1": lambda f: ex.ansys(f, 0.5),
    "abaqus.rpt --coordinates a.inp": lambda f: (
        ex.report(0.4) + ex.report(f, "Step-2") + ex.report(9, "Step-3", "Mode  1: Value")
    ),
    "abaqus_named.rpt --coordinates a.inp --step 1": lambda f: ex.report(f, "Load") + ex.report(2, "Creep"),
    "abaqus_parts.rpt --coordinates parts.inp": lambda f: (
        ex.report(f, part="B", rows=slice(9)) + ex.report(f, part="A", rows=slice(9, 15))
    ),
    "job.dat --coordinates a.bdf": lambda f: ex.dat(
        (1, 0.5), (2, f), MODE, (3, 7), (2, 8), "B U C K L I N G", MODE, (2, 9)
    ),
    "job.f06 --coordinates a.bdf --case 2": lambda f: ex.f06(3, f, 2),
    "aster.resu --coordinates a.med": lambda f: table("NOEUD  DZ", [f"N{n}" for n in NUMBERS], -f * W),
    "nodes.csv --coordinates places.csv": lambda f: table("Node,UZ [mm]", NUMBERS, -f * MM),
    "static.frd": lambda f: ex.frd((1, 0, 0.5), (2, 0, 0.7), (2, 0, f), (3, 2, 9), (1, 4, 8)),
    "chosen.frd --step 1": lambda f: ex.frd((1, 0, 0.5), (1, 0, f), (2, 0, 2)),
    "exponents.frd": lambda f: ex.frd((1, 0, f), number=three_digits),
    "commas.frd": lambda f: ex.frd((1, 0, f), number=lambda v: f"{v:12.5E}".replace(".", ",")),
    "expanded.frd": lambda f: ex.frd((1, 0, f), levels=(-0.2, 0.2)),
    "raised.frd": lambda f: ex.frd((1, 0, f), levels=(2.8, 3.2)),
    "a.msh": lambda f: ex.msh(0.5, f),
    "first.msh --step 1": lambda f: ex.msh(f, 0.5),
    "pieces.vtu": lambda f: ex.vtu(QUADS[:3], QUADS[3:], factor=f),
    "a.pvd": lambda f: ex.pvd(0.5, f),
    "a.xdmf": lambda f: ex.xdmf(0.5, f),
    "first.xdmf --step 1": lambda f: ex.xdmf(f, 0.5),
    "a.rmed": lambda f: ex.med(0.5, f),
    "first.rmed --step 1 --field STAT____DEPL": lambda f: ex.med(f, 0.5),
    "a.e": lambda f: ex.exodus(0, f),
    "second.e --step 2": lambda f: ex.exodus(0, f, 2),
}


@pytest.fixture
def check(ritzfem, raft):
    raft(extra='[units]\nlength = "m"\n')
    save("a.inp", ex.inp())
    save("a.bdf", ex.bdf())
    save("a.med", ex.med())
    save("places.csv", table("node,x [ft],y [ft]", NUMBERS[::-1], X[::-1] / 0.3048, Y[::-1] / 0.3048))
    instances = "*Instance, name=A, part=P\n*End Instance\n*Instance, name=B, part=Q\n*End Instance\n"
    parts = [POINTS + np.where(np.arange(15)[:, None] < 9, a, b) for a, b in ((50, 0), (0, 50))]
    deck = "".join(f"*Part, name={name}\n{ex.inp(points)}*End Part\n" for name, points in zip("PQ", parts))
    save("parts.inp", deck + instances)

    def run(command, content, *more):
        name, *options = command.split()
        return ritzfem("check", "raft.toml", save(name, content), *options, *more)

    return run


@pytest.mark.parametrize("command", FILES)
def test_a_right_file_agrees_on_all_its_points_and_a_wrong_one_disagrees(check, command):
    for factor, status in ((1.0, 0), (1.03, 1), (-1.0, 1))[: 2 if command == "bare_w.csv" else 3]:
        done = check(command, FILES[command](factor), "--json", "-")
        assert done.status == status, done.err
        (entry,) = done.json["cases"]
        assert (entry["coverage"]["settlement"]["places"], entry["coverage"]["settlement"]["area"]) == (15, 1)
        assert entry["probes"]["corner"]["outside"]["value"] == pytest.approx(factor * W[-1], rel=1e-5)


def test_every_function_of_an_xdmf_file_is_judged(check):
    (entry,) = check("a.xdmf", ex.xdmf(1.0, pressure=1.05), "--json", "-").json["cases"]
    assert {name: field["verdict"] for name, field in entry["fields"].items()} == {
        "settlement": "agree",
        "pressure": "disagree",
    }


def test_a_pressure_takes_the_files_system_of_units(check):
    assert check("a.csv", table("Units: kN, cm\nx,y,pressure", 100 * X, 100 * Y, 2.5 * W)).status == 0


@pytest.mark.parametrize(
    ("label", "factor"),
    [(text, 1e-3) for text in ("10^-3 m", "10⁻³ m", "1e-3 m", "x10^(-3) m", "E-3 m", "1/1000 m", "0.001m", "m × 10^-3")]
    + [("10³ m", 1e3), ("m", 1)],
)
def test_multipliers(label, factor):
    assert split(label) == (factor, "m")


def stored(formula):
    """openpyxl stores no value with a formula, as any program that does not calculate."""
    return ex.workbook(run=[["x", "y", "w"], [0, 0, 0.005], formula])


REFUSED = [
    ("a.csv", by_case("OutputCase,x,y,uz", DEAD=1, LIVE=1), '"DEAD", "LIVE"; choose one with --case'),
    ("a.csv", by_case("run,x,y,uz", a=1, b=2), "--case"),
    ("a.csv", sections(Dead=1, Live=2), "--case"),
    ("a.csv", 2 * "x,y,w\n0,0,0.005\n1,1,2\n" + "x,y,w\n0,0,0.004\n1,1,2\n", "3 load cases"),
    ("a.csv --case WIND", by_case("LC,x,y,uz", DEAD=1, LIVE=1), 'no load case "WIND"; it has DEAD, LIVE'),
    ("a.csv --case WIND", table("x,y,w", X, Y, W), "names no load cases"),
    ("a.csv --step 2", table("x,y,w", X, Y, W), "no steps"),
    ("a.csv --coordinates a.inp", table("x,y,w", X, Y, W), "coordinates of its own"),
    ("a.csv", table("node,uz", NUMBERS, W), "--coordinates FILE"),
    ("a.csv --coordinates a.inp", table("node,uz", NUMBERS + 1, W), "line 2: node 901 is not in a.inp"),
    ("a.csv --coordinates parts.inp", table("node,uz", NUMBERS, W), "two nodes numbered 900"),
    ("a.csv --coordinates gone.inp", table("node,uz", NUMBERS, W), "--coordinates gone.inp: no such file"),
    ("a.csv", table("Joint,CoordSys,XorR,Y,U3", NUMBERS, ["SITE"] * 15, X, Y, W), "not in the global"),
    ("a.csv", table("Units: m, mm\nx,y,w", X, Y, MM), "--units"),
    ("a.csv", table("Length unit: mm\nx,y,pressure", 1e3 * X, 1e3 * Y, W), "unit of pressure in doubt"),
    ("a.csv", table("x,y,u,v,w", X, Y, 0 * W, 0 * W, -W), "--field settlement=-w"),
    ("a.csv", "id,x,y,w\nJob,0,0,0.005\nJob,1", "line 3"),
    ("a.csv", "x,y,w\n0,0,0.005\nerror,1,2\n1,0,0.1\n", 'line 3: x = "error"'),
    ("a.txt", ex.comsol("Dependent variable w", "w (m)", W), "--field settlement=-w"),
    ("a.txt", ex.comsol("", "w (m) @ lambda=3.1", W), "mode shapes"),
    ("a.txt", ex.ansys(1).replace("DSYS=      0", "DSYS=      1"), "not in the global axes"),
    ("a.dat --coordinates a.inp", ex.dat(MODE, (1, 1)), "mode shapes"),
    ("a.xls", "<html><table>", "XML or HTML"),
    ("a.xlsx", stored(["=1+2", "=2", "=A2*2"]), "line 3: x is a formula with no stored value"),
    ("a.xlsx", stored([3, 2, "=C2*2"]), "line 3: w is a formula with no stored value"),
    ("a.frd", ex.frd((1, 2, 1)), "mode shapes of a frequency analysis"),
    ("a.frd --step 2", ex.frd((1, 0, 1), (1, 4, 1)), "mode shapes of a buckling analysis"),
    ("a.frd --step 3", ex.frd((1, 0, 1), (2, 0, 1)), "steps 1 (static), 2 (static)"),
    ("a.frd --case DEAD", ex.frd((1, 0, 1)), "--step"),
    ("a.vtu --step 2", ex.vtu(QUADS), "no steps"),
    ("a.vtu", ex.vtu(QUADS).replace('Points="15"', 'Points="19"'), "is damaged"),
    ("a.rmed", ex.med(1)[:4000], "is cut off"),
    ("a.csv", table("x,y,ux", X, Y, W), "no displacement along z"),
    ("a.xlsx", ex.workbook(run=[["x", "y", "w"]]), "no rows of numbers"),
    ("a.odb", "?", "write a field report"),
]


@pytest.mark.parametrize(("command", "content", "words"), REFUSED, ids=[words for *_, words in REFUSED])
def test_a_doubtful_file_is_refused_with_its_true_cause(check, command, content, words):
    assert check(command, content).refused(command.split()[0], words)


def test_a_formula_with_its_stored_value_is_a_number(check):
    source, copy = zipfile.ZipFile(io.BytesIO(stored([3, 2, "=C2*1.775"]))), io.BytesIO()
    with zipfile.ZipFile(copy, "w") as saved:
        for name in source.namelist():
            saved.writestr(name, re.sub(rb"</f><v ?(/>|></v>)", b"</f><v>0.008875</v>", source.read(name)))
    assert "2 of the 2 values" in (done := check("a.xlsx", copy.getvalue())).out and done.status == 0


def test_missing_parts_are_named(check):
    light, whole = ex.xdmf(1), ex.exodus(0, 1)
    Path("heavy.h5").unlink()
    assert check("a.xdmf", light).refused('"heavy.h5", which is missing')
    assert check("a.e", whole[:-100]).refused("cut off")


def test_a_reader_that_crashes_is_a_refusal(tmp_path):
    """The child is asked to run a command in its own place, which ends it without an answer."""
    with pytest.raises(CaseError, match="its reader crashed"):
        apart.run(os.execv, Path("/bin/true"), ["true"])


MESHES = {"a.inp": ex.inp(), "a.bdf": ex.bdf(), "a.cdb": ex.cdb(), "a.unv": ex.unv()}
MESHES["b.inp"] = f"*Part, name=P\n*System\n0,0,0,1,0,0\n{ex.inp()}*End Part\n"
MESHES["b.inp"] += "*Instance, part=P\n0,0,0\n0,0,0,0,0,1,180\n*End Instance\n"
MESHES["b.bdf"] = "CORD2R,5,,0.,0.,0.,0.,0.,1.\n,1.,0.,0.\n" + ex.bdf(system=5)
MESHES["a.stl"] = (
    "solid\n"
    + "".join(
        f"facet normal 0 0 1\nouter loop\n{lines('vertex {} {} {}', *POINTS[t].T)}endloop\nendfacet\n"
        for t in ([0, 4, 14], [0, 14, 10])
    )
    + "endsolid\n"
)
MESHES["a.obj"] = lines("v {} {} {}", *POINTS.T) + lines("f {} {} {} {}", *(QUADS + 1).T)
MESHES["a.off"] = "OFF\n15 2 0\n" + lines("{} {} {}", *POINTS.T) + "3 0 4 14\n3 0 14 10\n"
MESHES["a.ply"] = (
    "ply\nformat ascii 1.0\nelement vertex 15\n"
    + lines("property float {}", "xyz")
    + "element face 2\nproperty list uchar int vertex_indices\nend_header\n"
    + MESHES["a.off"].split("\n", 2)[2]
)
MESHES["a.mesh"] = "MeshVersionFormatted 2\nDimension 3\nVertices\n15\n" + lines("{} {} {} 0", *POINTS.T)
MESHES["a.mesh"] += "Triangles\n2\n1 5 15 0\n1 15 11 0\nEnd\n"
MESHES["a.csv"] = table("node,x [m],y [m]", NUMBERS, X, Y)
ONE_OF_EACH = r"paraview.csv|comsol_times|groups.csv|cases|sap|ansys.lis|abaqus.rpt|job|static|expanded|pieces|a\."
FUZZED = [command for command in FILES if re.match(ONE_OF_EACH, command)]
FUZZ = settings(
    derandomize=True,
    deadline=None,
    max_examples=int(os.environ.get("FUZZ_EXAMPLES", 15)),
    suppress_health_check=list(HealthCheck),
)


@pytest.mark.parametrize("command", FUZZED)
@FUZZ
@given(data=st.data())
def test_damaged_results_give_a_verdict_or_a_clean_refusal(check, command, data):
    content = FILES[command](1.0)
    done = check(command, data.draw(damaged(content if isinstance(content, bytes) else content.encode())))
    assert done.status in (0, 1, 3) or done.refused(command.split()[0])


@pytest.mark.parametrize("name", MESHES)
@FUZZ
@given(data=st.data())
def test_damaged_meshes_give_nodes_or_a_clean_refusal(name, raft, data):
    raft()
    case = load("raft.toml")
    assert len(nodes.read(Path(save(name, MESHES[name])), case, Reading()).points) in (4, 15)
    try:
        found = nodes.read(Path(save(name, data.draw(damaged(MESHES[name].encode())))), case, Reading())
    except CaseError:
        return
    assert case.structure.inset(*found.points.T).min() > -1e-4


def test_a_frame_programs_moments_are_not_mistaken(ritzfem, slab):
    slab()
    x = np.linspace(-1, 1, 5)
    both = ritzfem("check", "slab.toml", save("a.csv", table("x,Mx,My", x, 0 * x, 5 + x)))
    assert both.refused("--field moment_x=My")
    assert "moment_x=My" in ritzfem("check", "slab.toml", save("a.csv", table("x,w,My", x, 1 + x, 5 + x))).out

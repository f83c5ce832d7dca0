from pathlib import Path

import meshio
import numpy as np
import pytest

from compare.outside.grids import convergence


def test_right_results_agree_in_the_form_of_the_contract(ritzfem, raft):
    case = raft()
    x, y, w, _ = case.grid()
    done = ritzfem("check", "raft.toml", case.table(x=x, y=y, settlement=w, pressure=2.5e7 * w), "--json", "-")
    (entry,) = done.json["cases"]
    assert (done.status, done.json["verdict"], sorted(entry["fields"])) == (0, "agree", ["pressure", "settlement"])
    assert entry["probes"]["between"]["outside"] == {"value": pytest.approx(case.settlement(1.1, -0.3)), "error": 0}


def test_one_wrong_row_disagrees_and_is_located(ritzfem, raft, flat):
    x, y, w, _ = raft().grid()
    w[16] += 0.003 * w.max()
    done = ritzfem("check", "raft.toml", raft.table(x=x, y=y, settlement=w), "--junit", "a.xml", "--out", "made")
    assert (done.status, "differs most at x = -1.5, y = 1, z = 0, by 0.30%" in done.out) == (1, True)
    assert "<failure" in Path("a.xml").read_text() and "disagree" in Path("made/report.html").read_text("utf-8")
    assert ritzfem("check", "raft.toml", "results.csv", "--tolerance", "0.01").status == 0


@pytest.mark.parametrize(
    ("factor", "words", "mend"),
    [
        (-1, "flipped in sign", "--factor=-1"),
        (1e3, "power of ten", "--factor=0.001"),
        (-0.01, "flipped", "--factor=-100"),
    ],
)
def test_a_flip_or_a_power_of_ten_is_named_and_its_mend_works(ritzfem, raft, factor, words, mend):
    x, y, w, _ = raft().grid()
    done = ritzfem("check", "raft.toml", raft.table(x=x, y=y, settlement=factor * w))
    assert (done.status, words in done.out, mend in done.out) == (1, True, True)
    assert ritzfem("check", "raft.toml", "results.csv", mend).status == 0


def test_results_in_the_wrong_place_or_size_get_a_hint(ritzfem, raft):
    x, y, w, _ = raft().grid()
    for factor in (1e3, 1e-3):
        assert "give --scale" in ritzfem("check", "raft.toml", raft.table(x=factor * x, y=factor * y, w=factor * w)).out
    base_at_zero = raft.table(x=np.tile(x, 2), y=np.tile(y, 2), z=np.repeat([0, 8], len(x)), uz=np.r_[0 * w, -w])
    assert "reach 8 above the ground's surface" in ritzfem("check", "raft.toml", base_at_zero).out
    assert ritzfem("check", "raft.toml", base_at_zero, "--origin", 0, 0, 8).status == 0


@pytest.mark.parametrize("name", ["a.vtu", "a.vtk", "a.xdmf", "a.msh"])
def test_meshes_with_a_displacement_vector_and_a_cell_field(ritzfem, raft, name):
    x, y, w, quads = raft().grid()
    fields = {"Displacement": np.c_[0.01 * w, 0 * w, -w]}, {"pressure": [2.5e7 * w[quads].mean(axis=1)]}
    mesh = meshio.Mesh(np.c_[x, y, 0 * x + 0.3], [("quad", quads)], *fields)
    mesh.write(name, **({"file_format": "gmsh22"} if name == "a.msh" else {}))
    done = ritzfem("check", "raft.toml", name, "--json", "-")
    counted = {name: field["points"] for name, field in done.json["cases"][0]["fields"].items()}
    assert (done.status, counted) == (0, {"settlement": 25, "pressure": 16})
    data = Path(name).read_bytes()
    for share in (0.3, 0.6, 0.9):
        Path(name).write_bytes(data[: int(share * len(data))])
        assert ritzfem("check", "raft.toml", name).refused(name, "cut off")


def test_a_time_series_gives_its_last_step(ritzfem, raft):
    x, y, w, quads = raft().grid()
    with meshio.xdmf.TimeSeriesWriter("a.xdmf") as writer:
        writer.write_points_cells(np.c_[x, y], [("quad", quads)])
        for share in (0.5, 1.0):
            writer.write_data(share, point_data={"settlement": share * w})
    assert ritzfem("check", "raft.toml", "a.xdmf").status == 0


def test_a_solid_half_model_in_millimetres_on_a_site_with_y_downward(ritzfem, raft):
    case = raft(f=0.0, extra='[units]\nlength = "m"\n')
    x, y, _, _ = case.grid()
    x, y, depth = np.tile(x, 2), np.tile(np.abs(y), 2), np.repeat([0.0, 1.0], len(x))
    moved = np.c_[0 * x, 1e3 * case.settlement(x, y) * (1 - depth), 0 * x]
    points = 1e3 * np.c_[x, depth, y] + [5e5, -120.0, 7e5]
    meshio.Mesh(points, [("vertex", np.arange(len(x))[:, None])], {"result": moved}).write("a.vtu")
    command = ["check", "raft.toml", "a.vtu", "--field", "result", "--up=-y", "--origin", "5e5", "-120", "7e5"]
    for units in (["--units", "kN,mm"], ["--scale", "0.001"]):
        done = ritzfem(*command, *units, "--mirror", "y", "--json", "-")
        (entry,) = done.json["cases"]
        assert (done.status, entry["probes"]["between"]["unit"]) == (0, "m")
        assert all(words in " ".join(entry["understood"]) for words in ("y points down", "by 0.001", "mirrored in y"))
    assert "not checked: between" in ritzfem(*command, "--units", "mm").out
    assert ritzfem(*command, "--units", "mm", "--mirror", "x").refused("not symmetric in x")


def test_of_many_points_all_on_the_structure_count_and_a_sample_of_the_ground(ritzfem, raft):
    # Boussinesq's rigid disc, of radius 1.5, on a half-space.
    footing, r = Path(__file__).parents[3] / "examples/calculix/footing.toml", np.linspace(0, 4.5, 3001)
    w = 900e3 * (1 - 0.3**2) / (np.pi * 40e6 * 1.5) * np.arcsin(1.5 / np.maximum(r, 1.5))
    done = ritzfem("check", footing, raft.table(r=r, w=w))
    assert (done.status, "a sample of 400" in done.out) == (0, True)
    for wrong in (np.arange(3001) == 777, r > 4):
        assert ritzfem("check", footing, raft.table(r=r, w=w * (1 + 0.02 * wrong))).status == 1


def test_the_ground_just_beside_an_edge_is_not_taken_for_the_structure(ritzfem, raft):
    # As above. At 1e-5 of the radius beyond the rim the ground has settled 0.3% less than the disc.
    footing, r = Path(__file__).parents[3] / "examples/calculix/footing.toml", 1.5 * np.array([0, 1, 1 + 1e-5])
    w = 900e3 * (1 - 0.3**2) / (np.pi * 40e6 * 1.5) * np.arcsin(1.5 / np.maximum(r, 1.5))
    assert ritzfem("check", footing, raft.table(r=r, w=w)).status == 0


def test_a_floating_settlement_is_judged_by_its_differences(ritzfem):
    # Sadowsky's rigid stamp tilts by 4 (1 - nu^2) M / (pi E a^2) on the half-plane.
    Path("stamp.toml").write_text(
        'plane_strain = true\nstructure = {kind = "beam", length = 3.0, rigid = true}\n'
        'ground = {kind = "half_space", E = 2e7, nu = 0.25}\nloads = [{kind = "point", force = 4e5, x = 0.3}]\n'
    )
    x, tilt = np.linspace(-1.5, 1.5, 7), 4 * (1 - 0.25**2) * 4e5 * 0.3 / (np.pi * 2e7 * 1.5**2)
    for factor, status in ((1.0, 0), (1.01, 1)):
        np.savetxt("a.txt", np.c_[x, 0.37 + factor * tilt * x], header="x settlement")
        assert ritzfem("check", "stamp.toml", "a.txt").status == status


def test_frequencies_are_checked_by_probe(ritzfem, slab):
    # A rigid slab on springs heaves and rocks at the same frequency, sqrt(k / m).
    changes = ("E = 31e9\nnu = 0.2\nthickness = 0.45", "rigid = true\nmass_per_area = 1100.0")
    slab("slab.toml", changes, ('[[loads]]\nkind = "point"\nforce = 310e3\nx = 1.25', '[analysis]\nkind = "modes"'))
    for factor, status in ((1.0, 0), (1.01, 1)):
        Path("a.csv").write_text(f"Probe,Value\nfrequency_1,{factor * np.sqrt(2.6e7 / 1100)}\n")
        assert ritzfem("check", "slab.toml", "a.csv").status == status


def test_a_series_of_meshes_gives_its_order_and_limit(ritzfem, raft):
    case, names = raft(), []
    for cells in (16, 4, 8):
        x, y, w, _ = case.grid(cells)
        names.append(case.table(f"{cells}.csv", x=x, y=y, settlement=w * (1 - 0.1 / cells**2)))
    done = ritzfem("check", "raft.toml", *names, "--json", "-")
    (entry,) = done.json["cases"]
    series = entry["convergence"]["corner"]
    assert (done.status, [mesh["verdict"] for mesh in entry["meshes"]]) == (0, ["disagree", "disagree", "agree"])
    assert (series["order"], series["extrapolated"]) == pytest.approx((2, case.settlement(3, 2)), rel=1e-4)
    assert "1.00" in ritzfem("check", "raft.toml", *names, "--sizes", "1", "16", "4").out
    assert ritzfem("check", "raft.toml", "4.csv", "4.csv").refused("--sizes")


def test_the_grid_convergence_index_is_that_of_celik():
    # Celik et al. (2008), table 1, first column: r21 = 1.5, r32 = 1.333.
    series = convergence([2.0, 1.5, 1.0], [5.863, 5.972, 6.063])
    assert (round(series.order, 2), round(series.extrapolated, 4), round(series.index, 3)) == (1.53, 6.1685, 0.022)


@pytest.mark.parametrize("values", [(1.0, 1.2), (1.0, 1.2, 1.1), (1.0, 1.1, 1.3), (1.0, 1.1, 1.1)])
def test_values_that_do_not_converge_get_no_order(values):
    series = convergence([4.0, 2.0, 1.0][-len(values) :], values)
    assert series.order is None and series.note


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("x,y,T,rho\n0,0,1,2\n", "", "it has T, rho"),
        ("x,y,w\n0,0,1\n", "--field U", 'no field "U"; it has w'),
        ("x,y,w\n0,0,1\n", "--field momentx=w:2", "no component 2"),
        ("x,y,w\n0,0,1\n1,0,nan\n", "", "line 3"),
        ("x,y,w\n0,0,1\n1,0,\n", "", "blank"),
        ("x,y,w\n500,500,1\n", "", "no point lies on the structure"),
        ("x,y,w\n0,0,1\n", "--units mm", "names no units"),
        ("x,y,w\n0,0,1\n", "--scale 0", "--scale"),
        ("x [m],y [m],w [kg]\n0,0,1\n", "", "wrong dimension"),
        ("probe,value\ncornr,1\n", "", 'did you mean "corner"'),
        ("", "", "is empty"),
    ],
)
def test_bad_results_are_refused(ritzfem, raft, text, options, words):
    raft()
    Path("a.csv").write_text(text)
    assert ritzfem("check", "raft.toml", "a.csv", *options.split()).refused("a.csv", words)


def test_missing_foreign_and_unknown_files_are_refused(ritzfem, raft):
    x, y, w, quads = raft().grid(1)
    meshio.Mesh(np.c_[x, y, 0 * x], [("quad", quads)], {"w": w}).write("a.vtu", binary=False)
    Path("a.vtu").write_text(Path("a.vtu").read_text().replace("\n9\n", "\n99\n"))
    Path("a.odb").write_text("?")
    assert ritzfem("check", "raft.toml", "a.vtu").refused("a.vtu", "unknown element type")
    assert ritzfem("check", "raft.toml", "a.odb").refused("a.odb", ".frd")
    assert ritzfem("check", "raft.toml", "b.csv").refused("b.csv", "no such file")
    assert ritzfem("check", "raft.toml").refused("no results")


def test_a_misspelt_column_is_not_dropped_in_silence(ritzfem, slab):
    Path("mine.csv").write_text("x,settlement,presure\n0,0.002,5e4\n-2,0.001,2e4\n", encoding="utf-8")
    (entry,) = ritzfem("check", slab(), "mine.csv", "--json", "-").json["cases"]
    assert any('"presure" is not checked' in line for line in entry["understood"])

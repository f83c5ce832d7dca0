"""The keys of thick, supported and stepped structures, through the commands."""

import csv
from pathlib import Path

import pytest

ZONE = "\n[[structure.zones]]\nthickness = 0.8\nx = {}\n"
PASTERNAK = 'kind = "winkler"', 'kind = "pasternak"\nshear = 3e7'
NO_GROUND = '[ground]\nkind = "winkler"\nmodulus = 2.6e7\n', ""


def in_structure(line):
    return "nu = 0.2", f"nu = 0.2\n{line}"


@pytest.mark.parametrize(
    ("changes", "extra", "words"),
    [
        ([], ZONE.format([-1, 1]) + ZONE.format([0.5, 2]), ["structure.zones[2]", "overlaps structure.zones[1]"]),
        ([], ZONE.format([3, 4]), ["structure.zones[1]", "partly off"]),
        ([], ZONE.format([2, 1]), ["zones[1]", "from below to"]),
        ([], "[structure.zones]\nthickness = 1\n", ["[[structure.zones]]"]),
        ([("0.45", "[0.4, 0.6]")], "", ["structure.thickness", "a position and a value"]),
        ([], "[[supports]]\nx = 3.5\nradius = 0.2\n", ["supports[1]", "partly off"]),
        ([], "[[supports]]\nx = 3.6\n", ["supports[1]", "structure"]),
        ([], "[[supports]]\nx = 1\n[[supports]]\nx = 1\n", ["supports[2]", "make them one"]),
        ([], "[[supports]]\nx = 1\nstifness = 3e8\n", ["supports[1]", "stiffness"]),
        ([NO_GROUND], "[[supports]]\nx = 1\n", ["nothing holds"]),
        ([NO_GROUND, in_structure('edge = "guided"')], "", ["nothing holds"]),
        ([in_structure('edge = {y_min = "clamped"}')], "", ["edge.y_min", "x_min, x_max"]),
        ([in_structure('edge = {x_min = "pinned"}')], "", ["structure.edge.x_min", "simply_supported"]),
        ([in_structure("shear_factor = 0.8")], "", ["shear_factor", 'theory = "thick"']),
        ([("E = 31e9", 'theory = "thick"'), ("thickness = 0.45", "rigidity = 2e8")], "", ["needs E, nu and thickness"]),
        ([("0.45", "[[-3.5, 0.4], [3, 0.6]]")], "", ["structure.thickness", "from -3.5 to 3.5"]),
        ([], "[[ground.zones]]\nx = [-4, 4]\nmodulus = 0\n", ["ground.zones", "no springs"]),
        ([PASTERNAK], '[analysis]\ncontact = "tensionless"\n', ["tensionless", "pasternak"]),
        ([], '[[probes]]\nname = "p"\nquantity = "support_force"\n', ["probes[1]", "support"]),
    ],
)
def test_nonsense_is_refused_by_name(ritzfem, slab, changes, extra, words):
    assert ritzfem("solve", slab("slab.toml", *changes, extra=extra)).refused("slab.toml", *words)


IN_UNITS = """\
plane_strain = true
[structure]
kind = "beam"
length = "7000 mm"
E = "31 GPa"
nu = 0.2
thickness = "45 cm"
theory = "thick"
zones = [{x = ["-100 cm", "2 m"], thickness = "800 mm"}]
[ground]
kind = "pasternak"
shear = "30 MN/m"
modulus = "26 MN/m^3"
zones = [{x = ["-3 m", "-2000 mm"], modulus = "5 MPa/m"}]
[[supports]]
x = "300 cm"
stiffness = "90 MN/m/m"
[[loads]]
kind = "point"
force = "310 kN/m"
x = "1.25 m"
[[loads]]
kind = "patch"
pressure = [0, "40 kPa"]
x = ["-3 m", 0]
[[loads]]
kind = "curvature"
curvature = "{}"
"""
IN_NUMBERS = f"""{ZONE.format([-1, 2])}
[[ground.zones]]
x = [-3, -2]
modulus = 5e6
[[supports]]
x = 3
stiffness = 9e7
[[loads]]
kind = "patch"
pressure = [0, 4e4]
x = [-3, 0]
[[loads]]
kind = "curvature"
curvature = 2e-4
"""


@pytest.fixture
def every_key(slab):
    return slab("slab.toml", PASTERNAK, in_structure('theory = "thick"'), extra=IN_NUMBERS)


@pytest.mark.parametrize("curvature", ["2e-4 1/m", "0.2 /km", "2e-7 mm^-1", "2e-4/m"])
def test_each_key_takes_units(ritzfem, every_key, curvature):
    Path("units.toml").write_text(IN_UNITS.replace("{}", curvature))
    plain, labelled = (ritzfem("solve", path, "--json", "-").json["probes"] for path in (every_key, "units.toml"))
    assert any("support" in name for name in plain)
    for name, found in plain.items():
        assert labelled[name]["value"] == pytest.approx(found["value"], rel=1e-7, abs=found["error"])


def test_a_sweep_varies_them(ritzfem, every_key):
    keys = "supports[1].stiffness=1e7,1e9", "structure.zones[1].thickness=0.5,0.9", "ground.shear=1e6,1e8"
    points = ritzfem("sweep", every_key, *(word for key in keys for word in ("--vary", key)), "--json", "-").json[
        "points"
    ]
    assert len({round(point["probes"]["settlement_centre"]["value"], 9) for point in points}) == 8


def test_springs_carry_what_the_supports_do_not(ritzfem, every_key):
    """The springs include the line force that Pasternak's ground puts on the ends."""
    probes = ritzfem("solve", every_key, "--json", "-").json["probes"]
    (held,) = (found["value"] for name, found in probes.items() if "support" in name)
    assert ritzfem("springs", every_key, "--grid", 28, "--out", "out").status == 0
    with Path("out/springs.csv").open(encoding="utf-8") as file:
        carried = sum(float(row["force"]) for row in csv.DictReader(file))
    assert carried + held == pytest.approx(310e3 + 3 * 4e4 / 2, rel=1e-3)


def test_the_report_states_them(ritzfem, every_key):
    assert ritzfem("compare", every_key, "--out", "out").status == 0
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert [word for word in ("Timoshenko", "Pasternak", "zone", "support", "curvature") if word not in page] == []
    assert "Euler" not in page


def test_default_probes_follow_the_sides(ritzfem, slab):
    """A cantilever's tip and root: the force times its arm, and P a^2 (3 L - a) / (6 D)."""
    path = slab("slab.toml", NO_GROUND, in_structure('edge = {x_min = "clamped"}'))
    probes, rigidity = ritzfem("solve", path, "--json", "-").json["probes"], 31e9 * 0.45**3 / 12 / 0.96
    assert "settlement_left" not in probes
    assert probes["moment_x_left"]["value"] == pytest.approx(-310e3 * 4.75)
    assert probes["settlement_right"]["value"] == pytest.approx(310e3 * 4.75**2 * (21 - 4.75) / (6 * rigidity))


def test_a_shear_layer_spans_a_void_and_lift_off_is_not_advised_on_it(ritzfem, slab):
    extra = '[[ground.zones]]\nx = [0, 1]\nmodulus = 0\n[[probes]]\nname = "share"\nquantity = "contact_fraction"\n'
    found = ritzfem("compare", slab("slab.toml", PASTERNAK, ("1.25", "3.25"), extra=extra), "--json", "-").json[
        "cases"
    ][0]
    assert [found["probes"]["share"][side]["value"] for side in ("semi_analytic", "fem")] == [1, 1]
    assert "pulls on the ground" in str(found["notes"]) and "tensionless" not in str(found["notes"])


def test_a_supports_force_is_checked_by_probe_in_the_headings_unit(ritzfem):
    Path("units.toml").write_text(IN_UNITS.replace("{}", "2e-4/m"))
    force = ritzfem("solve", "units.toml", "--json", "-").json["probes"]["support_force_1"]["value"]
    for scale, status in ((1e-3, 0), (1.0, 1)):
        Path("mine.csv").write_text(f"probe,value [kN/m]\nsupport_force_1,{force * scale}\n")
        assert ritzfem("check", "units.toml", "mine.csv").status == status
    Path("mine.csv").write_text("x,support_force\n3,1\n")
    for flags in ([], ["--field", "support_force"]):
        assert ritzfem("check", "units.toml", "mine.csv", *flags).refused("no field", "probe, value")


def test_a_range_may_start_from_a_zero_with_no_unit(ritzfem):
    Path("units.toml").write_text(IN_UNITS.replace("{}", "2e-4/m"))
    points = ritzfem("sweep", "units.toml", "--vary", "ground.zones[1].modulus=0:8 MPa/m:2", "--json", "-").json[
        "points"
    ]
    assert [len(point["probes"]) > 3 for point in points] == [True, True]

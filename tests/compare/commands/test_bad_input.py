"""Each kind of bad input gets one line that names the file, the key and the mend, and status 2."""

from pathlib import Path

import pytest
import tomli_w

BEAM = {"kind": "beam", "length": 6.0, "rigidity": 4e7}
DISC = {"kind": "circular_plate", "radius": 3.0, "rigidity": 4e7, "nu": 0.2}
RING = DISC | {"kind": "annular_plate", "inner_radius": 1.0}
RAFT = {"kind": "rectangular_plate", "length": 6.0, "width": 4.0, "rigid": True}
SOIL = {"kind": "half_space", "E": 3e7, "nu": 0.3}
LAYER = SOIL | {"kind": "layer", "thickness": 5.0, "base": "bonded"}
WEDGE = SOIL | {"kind": "wedge", "angle": 120.0, "edge_distance": 3.0}
BLOCK = {"kind": "potential", "thickness": 2, "sliding_share": 1, "shear_compliance": 1, "volume_compliance": 1}
FORCE = {"kind": "point", "force": 5e5}
IMPACT = {"kind": "impact", "mass": 100.0, "gravity": 9.81}
LIFTING = {"contact": "tensionless"}


def plane(**parts):
    return {"plane_strain": True} | solid(**{"structure": BEAM} | parts)


def solid(**parts):
    return {k: v for k, v in ({"structure": DISC, "ground": SOIL, "loads": [FORCE]} | parts).items() if v is not None}


def probe(quantity, **keys):
    return [{"name": "here", "quantity": quantity, **keys}]


BAD = {
    "misspelt key": (plane(structure=BEAM | {"lenght": 6.0}), "structure.lenght", 'did you mean "length"'),
    "misspelt kind": (plane(ground=SOIL | {"kind": "halfspace"}), "ground", 'did you mean "half_space"'),
    "misspelt quantity": (plane(probes=probe("setlement")), "probes[1].quantity", '"settlement"'),
    "key below a table": (plane(ground=SOIL | {"plane_strain": True}), "ground.plane_strain", "top of the file"),
    "missing key": (plane(ground={"kind": "half_space", "nu": 0.3}), "ground.E", "missing"),
    "single brackets": (plane(loads=FORCE), "loads", "[[loads]]"),
    "negative size": (plane(structure=BEAM | {"length": -6.0}), "structure.length", "greater than 0"),
    "nu above a half": (plane(ground=SOIL | {"nu": 0.6}), "ground.nu", "at most 0.5"),
    "nan": (plane(ground=SOIL | {"E": float("nan")}), "ground.E", "finite"),
    "infinity": (plane(loads=[FORCE | {"force": float("inf")}]), "loads[1].force", "finite"),
    "two stiffnesses": (plane(structure=BEAM | {"rigid": True}), "structure", "more than one way"),
    "load off the beam": (plane(loads=[FORCE, FORCE | {"x": 3.1}]), "loads[2]", "off the structure"),
    "no load": (plane(loads=None), "loads", "needs a load"),
    "no ground": (plane(ground=None), "ground", "nothing to rest on"),
    "held stamp": (solid(structure=DISC | {"rigid": True, "edge": "clamped"}), "structure"),
    "held ends that float": (plane(structure=BEAM | {"edge": "clamped"}), "structure.edge", "rigid base"),
    "twisted beam": (solid(structure=BEAM | {"width": 1.0}, loads=[FORCE | {"y": 0.2}]), "loads[1]", "twist"),
    "no solver": (solid(ground=SOIL | {"kind": "quarter_space", "edge_distance": 9.0}), "does not go with", "nearest"),
    "hole too wide": (solid(structure=RING | {"inner_radius": 3.0}), "inner_radius", "below radius"),
    "load in the hole": (solid(structure=RING), "loads[1]", "in the hole"),
    "load off the disc": (solid(loads=[FORCE | {"x": 2.5, "y": 2.5}]), "loads[1]", "off the plate"),
    "overhang": (solid(structure=RAFT, ground=SOIL | {"kind": "quarter_space", "edge_distance": 2.9}), "overhangs"),
    "beam at the apex": (plane(ground=WEDGE), "ground.edge_distance", "apex"),
    "probe below the base": (plane(ground=LAYER, probes=probe("stress_z", z=5.5)), "probes[1]", "below the rigid"),
    "impact without mass": (solid(analysis=IMPACT, loads=None), "structure.mass_per_area", "missing"),
    "structure on the potential ground": (plane(ground=BLOCK), "structure", "potential"),
    "buckled": (plane(structure=BEAM | {"axial_force": 1e10}, ground=LAYER), "axial_force", "critical"),
    "uplift": (plane(analysis=LIFTING, loads=[FORCE | {"force": -1.0}]), "no equilibrium", "not downward"),
    "overturned": (plane(analysis=LIFTING, loads=[FORCE, {"kind": "couple", "moment": 2e6}]), "not inside the base"),
    "probe twice": (plane(probes=probe("pressure") * 2), "probes[2]", "rename"),
    "newer format": (plane(format=2), "format", "upgrade"),
}


@pytest.mark.parametrize("fault", BAD)
@pytest.mark.parametrize("command", ["solve", "solve --method fem", "compare"])
def test_a_bad_case_is_refused(ritzfem, command, fault):
    table, *words = BAD[fault]
    Path("bad.toml").write_text(tomli_w.dumps(table))
    assert ritzfem(*command.split(), "bad.toml").refused("bad.toml", *words)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (b"# only this\n", "is empty"),
        (b"[structure\n", "line 1"),
        (b"\x89PNG\r\n\0\0", "not a text"),
    ],
)
def test_a_file_that_holds_no_case_is_refused(ritzfem, content, words):
    Path("bad.toml").write_bytes(content)
    assert ritzfem("solve", "bad.toml").refused("bad.toml", words)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("solve absent.toml", "absent.toml: no such file"),
        ("solve strip_foting", 'did you mean "strip_footing"'),
        ("solve .", "cannot be read"),
        ("solve", "--help"),
        ("solve slab.toml --method fme", "semi_analytic"),
        ("solve slab.toml --tolerance 0", "out of range"),
        ("solve slab.toml --tolerance nan", "out of range"),
        ("solve slab.toml --json .", "is a folder"),
        ("solve slab.toml --json slab.toml/out.json", "cannot be written"),
        ("compare", "no case was given"),
        ("compare slab.toml --tolerance 2", "out of range"),
        ("compare slab.toml --jobs 0", "--jobs"),
        ("compare slab.toml --out slab.toml", "is a file"),
        ("compare slab.toml --update-baseline", "--baseline FILE"),
        ("compare empty", "holds no .toml"),
        ("compare slab.toml --tolerence 0.1", "--tolerance"),
        ("compre slab.toml", "compare"),
    ],
)
def test_a_bad_command_is_refused(ritzfem, slab, arguments, words):
    slab()
    Path("empty").mkdir()
    assert ritzfem(*arguments.split()).refused(words)


@pytest.mark.parametrize(
    ("table", "reason"),
    [
        (plane(probes=probe("settlement")), "relative_to"),
        (plane(probes=probe("pressure", x=3.0)), "edge_intensity"),
        (solid(probes=probe("moment_x")), "disc or patch"),
    ],
)
def test_an_infinite_value_is_null_with_its_reason(ritzfem, table, reason):
    Path("case.toml").write_text(tomli_w.dumps(table))
    done = ritzfem("solve", "case.toml", "--json", "-")
    assert (done.status, done.json["probes"]["here"]["value"]) == (0, None)
    assert reason in done.json["probes"]["here"]["reason"]
    assert reason in ritzfem("solve", "case.toml").out

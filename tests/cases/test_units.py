"""The factors come from the definitions: 1 ft = 0.3048 m, 1 lbf = 4.4482216152605 N."""

import math
import tomllib

import pytest

import cases
from cases.files.reading import from_table
from cases.quantities.units import unit_of, unit_of_key

FOOT, KIP = 0.3048, 4448.2216152605
TYPED = [
    ("7.0", '"7000 mm"'),
    ("31e9", '"31 GPa"'),
    ("0.45", '"45 cm"'),
    ("2.6e7", '"26 MN/m3"'),
    ("310e3", '"310 kN/m"'),
    ("1.25", '"1.25 m"'),
]


def beam(**changes):
    table = {
        "structure": {"kind": "beam", "length": "48 ft", "width": "120 in", "rigidity": "2e6 kip*ft^2"},
        "ground": {"kind": "half_space", "E": "600 ksf", "nu": 0.3},
        "loads": [{"kind": "point", "force": "400 kip", "x": 0}],
    }
    return from_table(table | changes)


def test_units_give_the_numbers_of_the_plain_case_and_label_its_results(ritzfem, slab):
    plain, typed = (ritzfem("solve", path, "--json", "-").json for path in (slab(), slab("typed.toml", *TYPED)))
    assert [p["value"] for p in typed["probes"].values()] == [p["value"] for p in plain["probes"].values()]
    labels = {name: typed["probes"][f"{name}_centre"]["unit"] for name in ("settlement", "pressure", "moment_x")}
    assert labels == {"settlement": "m", "pressure": "N/m²", "moment_x": "N·m/m"}
    assert "units" not in plain and "settlement_centre [m]" in ritzfem("compare", "typed.toml").out


def test_results_come_in_the_units_asked_for(ritzfem, slab):
    slab("us.toml", *TYPED, extra='[units]\nforce = "kip"\nlength = "ft"\n')
    si, us = (ritzfem("solve", name, "--json", "-").json["probes"] for name in (slab(), "us.toml"))
    for name, factor in (("settlement_centre", FOOT), ("pressure_centre", KIP / FOOT**2), ("moment_x_centre", KIP)):
        assert us[name]["value"] * factor == pytest.approx(si[name]["value"], rel=1e-8)


def test_a_beam_with_a_width_has_whole_forces():
    case = beam()
    found = case.structure.width, case.structure.rigidity, case.ground.E, case.loads[0].force
    assert found == pytest.approx((10 * FOOT, 2e6 * KIP * FOOT**2, 600 * KIP / FOOT**2, 400 * KIP), rel=1e-13)
    assert (unit_of(case, "moment_x"), unit_of_key(case, case.structure, "rigidity")) == ("N·m", "N·m²")
    assert from_table(tomllib.loads(cases.dumps(case))) == case


@pytest.mark.parametrize("text", ["2 kNm", "2 kN m", "2 kN·m", "2kN.m", "2 kN-m", "2e6 N*mm", "2 kN*m**2/m"])
def test_spellings_of_a_moment(text):
    assert beam(loads=[{"kind": "couple", "moment": text}]).loads[0].moment == 2000


def test_pairs_angles_masses_and_hertz():
    patch, couple = {"kind": "patch", "pressure": "1 kPa", "x": ["-12 in", 0]}, {"kind": "couple", "moment": "1 N*m"}
    loads = beam(loads=[patch, couple | {"direction": "0.5 turn"}]).loads
    assert (loads[0].x, loads[1].direction) == ((-FOOT, 0), 180)
    structure = {"kind": "beam", "length": "4 m", "width": "1 m", "rigid": True, "mass_per_area": "1.2 t/m²"}
    probe = {"name": "first", "quantity": "frequency", "expected": "10 Hz"}
    case = beam(structure=structure, loads=[], analysis={"kind": "modes"}, probes=[probe])
    assert (case.structure.mass_per_area, case.probes[0].expected) == pytest.approx((1200, 20 * math.pi))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (('"45 cm"', "0.45"), ("structure.thickness", "has no unit", "every dimensional number")),
        (("310 kN/m", "310 kN"), ("loads[1].force", "wrong dimension", "N/m")),
        (("310 kN/m", "310 lb/ft"), ("mass", "lbf")),
        (("31 GPa", "31 Gpa"), ("structure.E", "not a known unit")),
        (("31 GPa", "31,5 GPa"), ("structure.E", "comma")),
        (("31 GPa", "9**9**9 GPa"), ("structure.E", "not a known unit")),
        (("45 cm", "-45 cm"), ("structure.thickness", "greater than 0")),
        (("nu = 0.2", 'nu = "0.2 m"'), ("structure.nu", "number")),
        (
            ("plane_strain = true", 'plane_strain = true\nunits = {force = "kg"}'),
            ("units.force", "not a unit of force"),
        ),
        (("plane_strain = true", 'plane_strain = true\nfem = {mesh = "a.msh"}'), ("units.length", "mesh")),
    ],
)
def test_bad_units_are_refused(ritzfem, slab, change, words):
    assert ritzfem("solve", slab("slab.toml", *TYPED, change)).refused("slab.toml", *words)

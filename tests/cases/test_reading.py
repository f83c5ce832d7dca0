import json
import tomllib
from importlib.resources import files

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import cases
from cases.files.reading import from_table
from cases.files.schema import schema

FUZZ = settings(derandomize=True, deadline=None, max_examples=300, suppress_health_check=list(HealthCheck))


@pytest.mark.parametrize("name", cases.catalogue())
def test_a_shipped_case_is_written_and_read_back_unchanged(name):
    case, folder = cases.load(name), cases.catalogue()[name].parent
    for comments in (True, False):
        assert from_table(tomllib.loads(cases.dumps(case, comments=comments)), folder) == case


def test_awkward_text_survives_writing(slab):
    case = cases.load(slab()).replace(title='a "b"\n# c \\ \x1b é')
    assert from_table(tomllib.loads(cases.dumps(case))).title == case.title


@pytest.mark.parametrize(
    ("encoding", "title"),
    [
        ("utf-8-sig", "Plaque é"),
        ("utf-16", "Плита"),
        ("utf-16-be", "Плита"),
        ("utf-32", "Плита"),
        ("cp1252", "Gründung à l'été, Größe"),
        ("cp1251", "Плита на слое"),
        ("cp932", "地表の上のべた基礎です"),
    ],
)
def test_encodings_and_windows_line_ends_give_the_same_case(slab, encoding, title):
    path = slab("slab.toml", ("Slab", title))
    clean = cases.load(path)
    path.write_bytes(path.read_text(encoding="utf-8").replace("\n", "\r\n").encode(encoding))
    assert cases.load(path) == clean


def test_letter_case_does_not_matter_in_keys_and_choices(slab):
    extra = '[[probes]]\nname = "Mid"\nquantity = "moment_x"\n'
    changes = [("[structure]", "[Structure]"), ("E =", "e ="), ("nu", "NU"), ('"winkler"', '"Winkler"')]
    shouted = slab("b.toml", *changes, extra=extra.replace("moment_x", "Moment X").replace("probes", "PROBES"))
    assert cases.load(shouted) == cases.load(slab(extra=extra))
    assert cases.load(shouted).probes[0].name == "Mid"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("nu = 0.2", "nu = 0,2  # concrete", "line 8: .*decimal comma; write `nu = 0.2`"),
        ("310e3", "1,310,000", "write `force = 1_310_000`"),
        ("true", "True", "write `plane_strain = true`"),
        ("0.45", ".45", "write `thickness = 0.45`"),
        ("7.0", "7.", "write `length = 7.0`"),
        ("7.0", "7 m", 'write `length = "7 m"`'),
        ('"beam"', "beam", 'write `kind = "beam"`'),
        ('"beam"', "\u201cbeam\u201d", 'write `kind = "beam"`'),
        ("nu = 0.2", "nu = 0.2\nNu = 0.3", "structure.nu: is given twice"),
        ("7.0", '"7.0"', "structure.length.*without quotes"),
    ],
)
def test_a_slip_of_the_pen_gets_its_line_and_its_mend(slab, old, new, words):
    with pytest.raises(cases.CaseError, match=words):
        cases.load(slab("slab.toml", (old, new)))


def test_a_case_with_no_title_takes_its_file_s_name(slab):
    assert cases.load(slab("north wall.toml", ('title = "Slab"', ""))).title == "north wall"


def test_no_solver_is_handed_an_outside_value():
    case = cases.load("half_plane_rigid_eccentric")
    assert any(probe.expected for probe in case.probes)
    assert not any(probe.expected or probe.source for probe in case.for_solver("fem").probes)


def test_a_case_built_in_python_obeys_the_same_rules():
    beam, bed = cases.Beam(length=4.0, rigid=True), cases.Winkler(modulus=1e7)
    case = cases.Case(plane_strain=True, structure=beam, ground=bed, loads=(cases.Point(force=1.0, x=2.0),))
    with pytest.raises(ValueError, match="off the structure"):
        case.replace(loads=(cases.Point(force=1.0, x=2.001),))
    with pytest.raises(ValueError, match="frozen"):
        case.title = "changed"


def test_the_published_schema_is_current():
    published = json.loads((files("cases") / "case.schema.json").read_text(encoding="utf-8"))
    assert published == schema(), "renew it with `ritzfem schema --out cases/case.schema.json`"


def test_the_schema_takes_the_shipped_cases_and_units_but_not_slips(slab):
    validator = pytest.importorskip("jsonschema").Draft202012Validator(schema())
    for path in [*cases.catalogue().values(), slab("a.toml", ("31e9", '"31 GPa"'))]:
        validator.validate(tomllib.loads(path.read_text(encoding="utf-8")))
    for slip in [("length", "lenght"), ("0.2", "0.7"), ("7.0", "-7.0"), ("31e9", '"stiff"'), ('kind = "point"', "")]:
        assert not validator.is_valid(tomllib.loads(slab("b.toml", slip).read_text()))


@FUZZ
@given(data=st.data())
def test_any_bytes_give_a_case_or_a_clean_refusal(slab, data):
    text = (path := slab()).read_bytes()
    start = data.draw(st.integers(0, len(text)))
    path.write_bytes(text[:start] + data.draw(st.binary(max_size=12)) + text[start + data.draw(st.integers(0, 30)) :])
    try:
        assert isinstance(cases.load(path), cases.Case)
    except cases.CaseError as failure:
        assert str(failure).startswith(str(path))


WORDS = st.sampled_from(
    ["kind", "x", "layers", "units", "length", "mesh", "beam", "point", "2 m", "3 kN", "1e999 m", ""]
)
VALUES = st.recursive(
    st.floats() | st.integers() | st.booleans() | st.dates() | st.text(max_size=6) | WORDS,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(WORDS, inner, max_size=3),
    max_leaves=5,
)


@FUZZ
@given(st.sampled_from(["layered_crust", "disc_cross_load", "falling_weight_on_slab", "strip_footing"]), st.data())
def test_any_value_under_any_key_gives_a_case_or_a_clean_refusal(name, data):
    holder = table = tomllib.loads(cases.catalogue()[name].read_text(encoding="utf-8"))
    while True:
        key = data.draw(st.sampled_from(list(holder) if isinstance(holder, dict) else range(len(holder))))
        if not isinstance(holder[key], dict | list) or data.draw(st.integers(0, 3)) == 3:
            break
        holder = holder[key]
    holder[key] = data.draw(VALUES)
    try:
        assert isinstance(from_table(table), cases.Case)
    except cases.CaseError as failure:
        assert str(failure)

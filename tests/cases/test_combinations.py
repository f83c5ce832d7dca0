"""The table of what goes with what: each row is solved, and each refusal names the clash and the way out."""

import math
from pathlib import Path

import meshio
import pytest

import cases
import fem
import semi_analytic
from cases.checks.combinations import TABLE, markdown
from cases.files.reading import from_table

SOIL = {"E": 4e7, "nu": 0.3}
GROUNDS = {
    "winkler": {"modulus": 2.6e7},
    "pasternak": {"modulus": 2.6e7, "shear": 1.5e7},
    "half_space": SOIL,
    "layer": SOIL | {"thickness": 3.0, "base": "bonded"},
    "layered": {"layers": [SOIL | {"thickness": 1.5}, {"E": 9e7, "nu": 0.2, "thickness": 3.0}], "base": "smooth"},
    "wedge": SOIL | {"angle": 130.0, "edge_distance": 4.0},
    "quarter_space": SOIL | {"edge_distance": 4.0},
    "potential": {"thickness": 4.0, "sliding_share": 1.0, "shear_compliance": 2e-8, "volume_compliance": 1e-8},
}
SIZES = {
    "beam": {"length": 5.0, "width": 0.9},
    "circular_plate": {"radius": 2.5},
    "annular_plate": {"radius": 2.5, "inner_radius": 0.2},
    "rectangular_plate": {"length": 5.0, "width": 3.5},
    "meshed_plate": {"mesh": "plan.vtu"},
}
ANALYSES = {"impact": {"mass": 400.0, "velocity": 2.0, "gravity": 9.81}}


def table(space, structure, theory, ground, analysis, contact):
    """A small case, as a file would give it."""
    plane = space == "plane"
    case = {"plane_strain": plane, "analysis": {"kind": analysis, **ANALYSES.get(analysis, {})}}
    if ground != "none":
        case["ground"] = {"kind": ground, **GROUNDS[ground]}
    if structure != "none":
        section = {"rigid": True} if theory == "rigid" else {"E": 3e10, "thickness": 0.6, "theory": theory}
        case["structure"] = {"kind": structure, "nu": 0.2, **SIZES[structure], **section}
        case["structure"] |= {"edge": "clamped"} if ground == "none" else {}
        case["structure"] |= {"mass_per_area": 1500.0} if analysis in ("modes", "impact") else {}
        if plane:
            del case["structure"]["width"]
    if analysis == "static":
        case["analysis"]["contact"] = contact
        case["loads"] = [{"kind": "patch", "pressure": 2e5, "x": [0.5, 1.5]} | ({} if plane else {"y": [-0.4, 0.4]})]
        quantity = "mean_pressure" if ground == "potential" else "slope_x"
        case["probes"] = [{"name": "it", "quantity": quantity, "x": 1.9, "z": float(ground == "potential")}]
    return case


def samples():
    """Each row with the first word of each column, and with the last."""
    for row in TABLE:
        for end in (0, -1):
            words = [(cell.split() or [""])[end] for cell in row[:6]]
            yield (*words[:2], "thin" if words[2:4] == ["rigid", "none"] else words[2], *words[3:])


@pytest.mark.parametrize("words", list(dict.fromkeys(samples())), ids=" ".join)
def test_each_row_is_solved_alike_by_both_sides(tmp_path, words):
    points = [[-2.0, -1.5, 0], [2.5, -1.5, 0], [2.5, 1.8, 0], [-2, 1.2, 0]]
    meshio.write(tmp_path / "plan.vtu", meshio.Mesh(points, {"quad": [[0, 1, 2, 3]]}))
    case = from_table(table(*words), tmp_path)
    ours, theirs = (side.solve(case, 2e-2, fields=False) for side in (semi_analytic, fem))
    assert ours.probes
    for name, first in ours.probes.items():
        second = theirs.probes[name]
        assert math.isfinite(first.value) and abs(first.value - second.value) <= 2 * first.allowance, name


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("3D rectangular_plate thin pasternak static tensionless", ["tensionless", "pasternak", '"bilateral"']),
        ("3D circular_plate thin quarter_space static bilateral", ["quarter_space", "circular_plate", '"half_space"']),
        ("3D circular_plate thick winkler impact -", ["impact", "thick", "a thin structure"]),
        ("3D rectangular_plate thin winkler buckling -", ["buckling", "rectangular_plate", '"beam"']),
        ("3D beam thin wedge static bilateral", ["wedge", "plane_strain = false", "plane_strain = true"]),
    ],
)
def test_a_refusal_names_the_pair_and_the_nearest_that_goes(words, said):
    with pytest.raises(cases.CaseError) as refusal:
        from_table(table(*words.split()))
    clash, nearest = str(refusal.value).split("; the nearest that does is ")
    assert said[0] in clash and said[1] in clash and said[2] in nearest


def test_the_case_reference_shows_the_table():
    assert markdown() in (Path(__file__).parents[2] / "docs/cases.md").read_text(encoding="utf-8")

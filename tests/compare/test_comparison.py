"""Every verdict can be reached."""

import pytest

import cases
import compare
import fem
import semi_analytic
from compare.verdicts.verdict import exit_status, judge, worst

BEAM = cases.Case(
    plane_strain=True,
    structure=cases.Beam(length=9.0, E=31e9, nu=0.2, thickness=0.5),
    ground=cases.Layer(E=42e6, nu=0.35, thickness=6.0, base="bonded"),
    loads=[cases.Uniform(pressure=6e4), cases.Point(force=2.4e5, x=1.7)],
)


@pytest.mark.parametrize(
    ("difference", "error", "verdict"),
    [(1, 2, "agree"), (2, 1, "agree"), (3, 2.5, "disagree"), (3, 4, "inconclusive"), (1, 3, "inconclusive")],
)
def test_the_rule_at_an_allowance_of_two(difference, error, verdict):
    assert judge(difference, error, 2) == verdict


def test_the_worst_of_many():
    assert [worst(["agree", "inconclusive"]), worst(["inconclusive", "disagree"])] == ["inconclusive", "disagree"]
    assert worst([]) == "inconclusive"
    assert [exit_status([0, 3]), exit_status([3, 1]), exit_status([1, 2])] == [3, 1, 2]


def test_two_sound_solutions_agree():
    result = compare.run(BEAM)
    assert result.verdict == "agree"
    assert set(result.fields) == {"settlement", "pressure", "moment_x", "shear_x"}


def test_a_modulus_off_by_one_per_cent_disagrees():
    wrong = BEAM.replace(ground=BEAM.ground.model_copy(update={"E": 1.01 * 42e6}))
    result = compare.Comparison(BEAM, 1e-3, semi_analytic.solve(BEAM, 5e-4), fem.solve(wrong, 5e-4))
    assert (result.verdict, result.fields["settlement"].verdict) == ("disagree", "disagree")
    assert "a model or an estimate is wrong" in result.probes["settlement_centre"].note


@pytest.mark.parametrize(
    ("coarse", "side"),
    [
        ({"fem": cases.FemOptions(degree=2)}, "finite-element"),
        ({"semi_analytic": cases.SemiAnalyticOptions(terms=1)}, "semi-analytic"),
    ],
)
def test_too_coarse_a_solution_is_inconclusive_and_is_named(coarse, side):
    result = compare.run(BEAM.replace(**coarse), 1e-4)
    assert result.verdict == "inconclusive"
    assert f"the {side} side fell short" in result.fields["pressure"].note


def test_the_image_kernel_of_the_quarter_space_disagrees():
    # Bosakov's kernel (4.42) settles 0.57160 where the exact one settles 0.65541: 13% less.
    case = cases.Case(
        structure=cases.RectangularPlate(length=3.0, width=3.0, rigid=True),
        ground=cases.QuarterSpace(E=42e6, nu=0.5, edge_distance=3.0),
        loads=[cases.Point(force=2e6)],
        semi_analytic=cases.SemiAnalyticOptions(kernel="image"),
    )
    result = compare.run(case, 1e-2)
    centre = result.probes["settlement_centre"]
    assert result.verdict == "disagree"
    assert centre.semi_analytic.value / centre.fem.value == pytest.approx(0.57160 / 0.65541, 2e-3)


def test_what_is_null_on_both_sides_is_skipped_with_its_reason():
    probes = [
        cases.Probe(name="absolute", quantity="settlement"),
        cases.Probe(name="edge", quantity="pressure", x=4.5),
        cases.Probe(name="moment", quantity="moment_x", x=1.7),
    ]
    result = compare.run(BEAM.replace(ground=cases.HalfSpace(E=42e6, nu=0.35), probes=probes))
    assert [row.verdict for row in result.probes.values()] == [None, None, "agree"]
    assert "relative_to" in result.probes["absolute"].note
    assert "edge_intensity" in result.probes["edge"].note


def test_no_solver_is_handed_an_outside_value_or_the_other_sides_options():
    probe = cases.Probe(name="w", quantity="settlement", expected=1.0, tolerance=0.1, source="a guess")
    result = compare.run(BEAM.replace(probes=[probe], fem=cases.FemOptions(degree=6)))
    assert result.semi_analytic.case.probes[0].expected is result.fem.case.probes[0].expected is None
    assert result.semi_analytic.case.fem.degree is None
    assert result.to_json()["probes"]["w"]["expected"] == 1.0


@pytest.mark.parametrize("side", [semi_analytic, fem])
def test_a_level_that_does_not_fit_in_memory_is_not_attempted(side, monkeypatch):
    from benchmarks.speed import raft

    class Memory:
        available = 1e8

    monkeypatch.setattr("psutil.virtual_memory", Memory)
    solution = side.solve(raft(1, 2), 1e-9)
    assert not solution.converged
    assert "best level that fits" in solution.notes[0]


@pytest.mark.parametrize("ground", [None, BEAM.ground])
def test_loads_that_stand_on_the_supports_cause_nothing_on_both_sides(ground):
    beam = BEAM.structure.model_copy(update={"edge": "simply_supported"})
    result = compare.run(BEAM.replace(structure=beam, ground=ground, loads=[cases.Point(force=2e5, x=4.5)]))
    assert result.verdict == "agree"
    assert abs(result.probes["settlement_centre"].fem.value) < 1e-15


def test_a_modulus_in_the_wrong_units_is_pointed_out():
    solution = semi_analytic.solve(BEAM.replace(ground=BEAM.ground.model_copy(update={"E": 42.0})))
    assert any("Check the units" in note for note in solution.notes)
    assert not semi_analytic.solve(BEAM).notes

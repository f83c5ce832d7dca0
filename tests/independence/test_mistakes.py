"""One mistake at a time is patched in. None may pass as `agree` with a changed answer."""

from dataclasses import replace

import pytest

import cases
import compare
import fem.core.problem
import fem.loads
import fem.solver
import semi_analytic.core.problem
import semi_analytic.solver
from cases.checks import places, resultants, rules
from cases.model.structures import _Body

SECTION = {"E": 3.1e10, "nu": 0.2, "thickness": 0.45}
STRATA = [cases.Stratum(E=9e7, nu=0.3, thickness=1.2), cases.Stratum(E=2.5e7, nu=0.4, thickness=4.0)]


def build():
    """Each mistake changes this case's answer."""
    return cases.Case(
        plane_strain=True,
        structure=cases.Beam(length=7.0, edge="simply_supported", **SECTION),
        ground=cases.Layered(layers=STRATA, base="bonded"),
        loads=[cases.Point(force=3.1e5, x=1.25), cases.Couple(moment=9e4, x=-1.5)],
        probes=[cases.Probe(name=f"at {x}", quantity="settlement", x=x) for x in (-2.0, 1.25)],
    )


def after(module, name, change):
    def patch(monkeypatch):
        right = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *arguments: change(right(*arguments)))

    return patch


def instead(owner, name, wrong):
    return lambda monkeypatch: monkeypatch.setattr(owner, name, wrong)


def stiffer(body):
    return replace(
        body, rigidity=replace(body.rigidity, **{name: 1.04 * value for name, value in first(body.rigidity)})
    )


def first(record):
    return [*vars(record).items()][:1]


def upside_down(ground):
    return replace(ground, **{name: layers[::-1] for name, layers in first(ground)})


def turned(load):
    return replace(load, couple=-load.couple)


def heavier(load):
    return replace(load, force=1.01 * load.force)


IN_A_SIDE = {
    "fem rigidity": after(fem.solver, "_body", stiffer),
    "fem couple": after(fem.loads, "measures", lambda loads: map(turned, loads)),
    "fem load": after(fem.loads, "measures", lambda loads: map(heavier, loads)),
    "fem symmetry": instead(fem.core.problem.Problem, "_is_even", lambda *_: True),
    "fem layers": after(fem.solver, "_ground", upside_down),
    "fem edge": instead(fem.solver, "_HELD", {"simply_supported": fem.solver._HELD["clamped"]}),
    "series rigidity": after(semi_analytic.solver, "_body_of", stiffer),
    "series couple": after(semi_analytic.solver, "measure_of", turned),
    "series load": after(semi_analytic.solver, "measure_of", heavier),
    "series symmetry": instead(semi_analytic.core.problem.Problem, "is_mirrored", lambda *_: True),
    "series layers": after(semi_analytic.solver, "_ground_of", upside_down),
    "series edge": instead(semi_analytic.solver, "_HOLDS", {"simply_supported": ("settlement", "rotation")}),
}


def always_symmetric(monkeypatch):
    for module in (resultants, places, rules):
        monkeypatch.setattr(module, "is_symmetric", lambda *_: True)


IN_CASES = {
    "rigidity": instead(_Body, "stiffness", property(lambda _: 1e3)),
    "symmetry": always_symmetric,
    "layers": instead(cases.Layered, "profile", property(lambda own: own.model_copy(update={"layers": STRATA[::-1]}))),
}
IN_THE_BALANCE = {
    "couple": instead(cases.Couple, "components", property(lambda couple: (-couple.moment, 0.0))),
    "load": after(resultants, "resultant", lambda total: replace(total, force=1.01 * total.force)),
}


def plate():
    """Of the semi-analytic plans, a rectangle's is the one that uses symmetry in every step."""
    return cases.Case(
        structure=cases.RectangularPlate(length=6.0, width=4.0, **SECTION),
        ground=cases.Winkler(modulus=2.6e7),
        loads=[cases.Patch(pressure=2e5, x=(0.4, 1.9), y=(-1.0, 0.5))],
        probes=build().probes,
    )


@pytest.fixture(scope="module")
def right():
    found = compare.run(build())
    assert found.verdict == compare.run(plate()).verdict == "agree"
    return found


@pytest.mark.parametrize("name", IN_A_SIDE)
def test_a_mistake_in_one_side_spoils_the_verdict(right, monkeypatch, name):
    IN_A_SIDE[name](monkeypatch)
    assert compare.run(plate() if "symmetry" in name else build()).verdict == "disagree"


@pytest.mark.parametrize("name", IN_CASES)
def test_a_mistake_in_a_shared_formula_reaches_neither_answer(right, monkeypatch, name):
    IN_CASES[name](monkeypatch)
    for label, found in compare.run(build()).probes.items():
        for side in ("semi_analytic", "fem"):
            ours, true = getattr(found, side), getattr(right.probes[label], side)
            assert abs(ours.value - true.value) <= ours.error + true.error


@pytest.mark.parametrize("name", IN_THE_BALANCE)
def test_a_balance_that_is_off_forbids_agreement(right, monkeypatch, name):
    IN_THE_BALANCE[name](monkeypatch)
    found = compare.run(build())
    assert {probe.verdict for probe in found.probes.values()} == {"agree"}
    assert found.verdict == "inconclusive"


@pytest.mark.parametrize("stated", [fem.solver.stated, semi_analytic.solver.problem_of])
@pytest.mark.parametrize("key", ["ground", "loads"])
def test_a_kind_that_a_side_does_not_know_is_an_error(stated, key):
    class Strange(cases.values.Part):
        kind: str = "strange"

    case = build().model_copy(update={key: Strange() if key == "ground" else (Strange(),)})
    with pytest.raises(AssertionError, match="unreachable"):
        stated(case)

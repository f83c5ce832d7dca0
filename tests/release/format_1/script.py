"""A program that uses every public name of version 0.1.0. Never change it."""

import cases
import compare
import fem
import semi_analytic
from compare import view
from compare.cli import main
from compare.testing import assert_agrees

case = cases.Case(
    title="Footing",
    structure=cases.CircularPlate(radius=1.5, rigid=True),
    ground=cases.HalfSpace(E=40e6, nu=0.3),
    loads=[cases.Point(force=900e3)],
    probes=[cases.Probe(name="w", quantity="settlement"), cases.Probe(name="p", quantity="pressure", x=1.5)],
    analysis=cases.Static(contact="bilateral"),
    units=cases.Units(force="N", length="m"),
    semi_analytic=cases.SemiAnalyticOptions(),
    fem=cases.FemOptions(),
)
EXACT = 900e3 * (1 - 0.3**2) / (2 * 1.5 * 40e6)  # Boussinesq's rigid disc

for side in (semi_analytic, fem):
    heard = []
    solution = side.solve(case, 1e-3, fields=False, progress=heard.append)
    assert isinstance(solution, cases.Solution) and solution.converged and heard and solution.seconds > 0
    found = solution.probes["w"]
    assert isinstance(found, cases.Value) and abs(found.value - EXACT) <= found.allowance >= found.error
    assert solution.probes["p"].value is None and solution.probes["p"].reason
    assert solution.field("settlement", [0.0, 3.0], 0.0, 0.0, relative_to=(9.0, 0.0)).shape == (2,)
    assert solution.error("settlement", x=0.5) <= solution.allowance("settlement", x=0.5)
    assert solution.balance.force < 1e-3 > solution.balance.moment
    assert {"method", "unknowns"} <= set(solution.details) and solution.notes == []
    assert solution.to_json()["format"] == 1 and bool(solution.mesh_lines()) == (side is fem)

result = compare.run(case, tolerance=1e-3, progress=None)
assert isinstance(result, compare.Comparison) and result.verdict == "agree" == result.to_json()["verdict"]
probe = result.probes["w"]
assert probe.verdict == "agree" and abs(probe.discrepancy) <= probe.allowance
assert (probe.semi_analytic, probe.fem) == (result.semi_analytic.probes["w"], result.fem.probes["w"])
assert result.fields["settlement"].verdict == "agree" and result.notes == []
assert_agrees(case, {"w": EXACT}, tolerance=1e-4)
assert_agrees(case, lambda x, y: 900e3 / (9.42477796 * (2.25 + 1e-12 - x**2 - y**2) ** 0.5), quantity="pressure")

assert "settlement_fem" in view.dataset(result).array_names
view.write_vtu(result, "fields", "footing")
assert all(map(callable, (view.plotter, view.show, view.screenshot)))

with open("written.toml", "w", encoding="utf-8") as file:
    file.write(cases.dumps(case))
assert cases.load("written.toml") == case and "sleeper" in cases.catalogue()
assert main(["schema", "--out", "schema.json"]) == 0
try:
    cases.load("no_such_case")
except cases.CaseError as failure:
    assert isinstance(failure, ValueError)
else:
    raise AssertionError

plate = {"E": 3e10, "nu": 0.2, "thickness": 0.3, "mass_per_area": 750.0}
soil = {"E": 4e7, "nu": 0.3}
slab = cases.Case(structure=cases.RectangularPlate(length=6.0, width=4.0, **plate), ground=cases.Winkler(modulus=2e7),
                  loads=[cases.Uniform(pressure=1e4)])  # fmt: skip
strip = cases.Case(plane_strain=True, structure=cases.Beam(length=6.0, **plate), ground=cases.HalfSpace(**soil),
                   loads=[cases.Patch(pressure=1e4, x=(-1.0, 2.0)), cases.Couple(moment=1e3)])  # fmt: skip
changed = [
    slab.replace(ground=cases.Layer(thickness=5.0, base="smooth", **soil)),
    slab.replace(ground=cases.Layered(layers=[cases.Stratum(thickness=2.0, **soil), cases.Stratum(**soil)])),
    slab.replace(ground=cases.QuarterSpace(edge_distance=5.0, **soil)),
    slab.replace(loads=[cases.Disc(pressure=1e4, radius=1.0), cases.Line(intensity=1e3, start=(0, 0), end=(1, 1))]),
    cases.Case(structure=cases.AnnularPlate(radius=3.0, inner_radius=1.0, edge="clamped", **plate),
               loads=[cases.Ring(intensity=1e3, radius=2.0)]),
    cases.Case(structure=cases.CircularPlate(radius=3.0, **plate), analysis=cases.Modes()),
    cases.Case(structure=cases.CircularPlate(radius=3.0, **plate), ground=slab.ground,
               analysis=cases.Impact(mass=200.0, velocity=2.0, gravity=9.81)),
    cases.Case(plane_strain=True, structure=strip.structure, ground=slab.ground, analysis=cases.Buckling()),
    cases.Case(plane_strain=True, structure=strip.structure, loads=strip.loads,
               ground=cases.Wedge(angle=120.0, edge_distance=5.0, **soil)),
]  # fmt: skip
assert all(semi_analytic.solve(each, 0.1, fields=False).probes for each in changed)
assert isinstance(cases.load("octagonal_base").structure, cases.MeshedPlate)
assert isinstance(cases.load("badalakha_1_block_line").ground, cases.Potential)

"""The shipped cases against their outside values. Each probe names its source."""

import pytest

import cases
import semi_analytic

FAMILIES = ("plane", "rectangle", "ground")
NAMES = [name for name, path in cases.catalogue().items() if path.parent.name in FAMILIES]


@pytest.mark.parametrize("name", [name for name in NAMES if any(p.expected for p in cases.load(name).probes)])
def test_the_outside_value_lies_within_the_estimate(name):
    case = cases.load(name)
    solution = semi_analytic.solve(case, 1e-4, fields=False)
    assert solution.converged
    for probe in (probe for probe in case.probes if probe.expected is not None):
        got = solution.probes[probe.name]
        assert abs(got.value - probe.expected) <= got.error + probe.tolerance * abs(probe.expected), probe.name
    if solution.balance:
        assert max(solution.balance.force, solution.balance.moment) < 1e-5

"""Holds a solution to the outside values that its case carries."""


def assert_expected(case, solution):
    assert solution.converged
    for probe in case.probes:
        got = solution.probes[probe.name]
        gap = abs(got.value - probe.expected)
        assert gap <= got.error + probe.tolerance * abs(probe.expected), (probe.name, got, probe.expected)

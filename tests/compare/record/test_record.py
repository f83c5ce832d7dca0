"""The published record. Expected values are the publications' own, or come from an independent recomputation."""

import csv
from dataclasses import replace
from pathlib import Path

import pytest

import cases
from cases import Value
from compare import record
from compare.record.entries import Cause
from compare.record.recomputing import recompute, standing


def findings(name, tolerance=1e-2):
    return {finding.label: finding for finding in record.run(name, tolerance=tolerance).findings}


def test_all_five_publications_rest_on_shipped_cases():
    examples = record.examples().values()
    assert len({example.title.rsplit(". ", 1)[0] for example in examples}) == 5
    assert {example.base for example in examples} <= set(cases.catalogue())


def test_the_command_reproduces_table_1_3_and_writes_the_record(ritzfem):
    done = ritzfem("sources", "bosakov_2006_table_1_3", "--json", "-", "--out", "out")
    (example,) = done.json["examples"]
    assert done.status == 0
    assert [figure["standing"] for figure in example["figures"]] == (["truncation"] * 3 + ["correct"]) * 2
    with Path("out/sources.csv").open(encoding="utf-8") as file:
        modes = list(csv.DictReader(file))[6]
    # Bosakov (2006), table 1.3: the moment with three modes, and by the exact solution.
    assert [float(modes[key]) for key in ("source_terms", "converged", "fem")] == pytest.approx(
        [2.05388, 2.49723, 2.49723], abs=1e-5
    )
    assert "6 truncation, 2 correct" in Path("out/report.html").read_text("utf-8")


def test_a_misprint_is_named_and_is_no_failure(ritzfem):
    done = ritzfem("sources", "bosakov_2006_section_3_4_roots")
    (line,) = [line for line in done.out.splitlines() if "misprint (" in line]
    # The book's own table 1.1 has 3.000523 for this root.
    assert done.status == 0 and "3.0005285" in line and "3.0005228" in line


def test_amirbekyans_moments_are_reproduced_by_their_scheme_to_the_last_digit():
    found = findings("amirbekyan_2013_table_2").values()
    assert [(f.standing, f.verdict) for f in found] == [("truncation", "agree")] * 5
    assert [f.source_terms for f in found] == pytest.approx([float(f.printed) for f in found], abs=1e-5)


def test_filippovs_missing_mode_and_slips_are_shown():
    found = findings("filippov_1938_table_1")
    assert {finding.verdict for finding in found.values()} == {"agree"}
    missing = found["Free, Q/P = 18, mode 2"]
    # By ring finite elements and by the Bessel Green's function, both independent of this project.
    assert (missing.printed, missing.fem.value) == (None, pytest.approx(31.894, abs=1e-3))
    assert found["Clamped, Q/P = 10, mode 1"].standing == "misprint"


def test_a_cause_must_pass_its_own_test():
    entry = record.examples()["bosakov_2006_table_1_3"].entries[4]
    converged = Value(2.4972266, 1e-7)
    assert standing(entry, converged, 1.560108)[0] == "truncation"
    assert standing(entry, converged, 1.5604)[0] == "unexplained"
    assert standing(replace(entry, cause=Cause("approximation", "", 0.01)), converged, None)[0] == "unexplained"
    assert standing(replace(entry, printed="2.4972"), converged, None)[0] == "correct"


def test_a_gap_with_no_cause_is_inconclusive():
    example = record.examples()["bosakov_2006_table_1_3"]
    result = recompute(replace(example, entries=[replace(example.entries[3], printed="1.00260")]), 1e-3)
    assert (result.findings[0].standing, result.verdict) == ("unexplained", "inconclusive")


def test_an_unknown_name_is_refused(ritzfem):
    assert ritzfem("sources", "filipov_1938").refused('did you mean "filippov_1938"')

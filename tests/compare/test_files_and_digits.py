import csv
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from compare.output import digits, files


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "kept.txt"
    files.write_text(path, "old")
    with pytest.raises(KeyboardInterrupt), files.replacing(path) as scratch:
        scratch.write_text("ne")
        raise KeyboardInterrupt
    assert ([p.name for p in tmp_path.iterdir()], path.read_text()) == (["kept.txt"], "old")


def test_json_has_null_for_what_is_not_finite(tmp_path):
    files.write_json(tmp_path / "a.json", {"a": [float("nan"), float("inf"), 0.1]})
    assert json.loads((tmp_path / "a.json").read_text()) == {"a": [None, None, 0.1]}


def test_csv_text_is_never_a_formula_and_numbers_stay_numbers():
    (row,) = csv.reader([files.csv_text([["=1+1", " @a", "-x", "+x", "a,b", -1.5, None]])])
    assert row == ["'=1+1", "' @a", "'-x", "'+x", "a,b", "-1.5", ""]


@pytest.mark.parametrize(
    ("text", "taken", "name"),
    [("../a b/c", [], "a_b_c"), ("NUL", [], "NUL_"), ("?", [], "case"), ("Raft", ["raft", "RAFT-2"], "Raft-3")],
)
def test_names_are_safe_and_unique(text, taken, name):
    assert files.safe_name(text, taken) == name


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (0.012345678, 3e-6, "0.012346"),
        (185635.077, 240.0, "1.856e+05"),
        (-185635.077, 2.0, "-185635"),
        (0.99996, 2e-3, "1.000"),
        (-3e-9, 2e-6, "0"),
        (1.2345e-7, 1e-9, "1.23e-07"),
        (0.25, 0.0, "0.25"),
    ],
)
def test_digits_end_at_the_first_uncertain_one(value, error, text):
    assert digits.supported(value, error) == text


@settings(derandomize=True, deadline=None)
@given(st.floats(-1e30, 1e30), st.floats(1e-30, 1e30))
def test_rounding_stays_within_the_error_and_a_bound_stays_a_bound(value, error):
    assert abs(float(digits.supported(value, error)) - value) <= error + 1e-14 * abs(value)
    assert error * (1 - 1e-11) <= float(digits.bound(error)) <= 1.1001 * error

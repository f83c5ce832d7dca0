"""The verdict on a pair of values, and on many."""

from collections.abc import Iterable
from typing import Literal

Verdict = Literal["agree", "disagree", "inconclusive"]

BAD_INPUT = 2
STATUS: dict[Verdict, int] = {"agree": 0, "disagree": 1, "inconclusive": 3}


def judge(difference: float, error: float, allowance: float) -> Verdict:
    """`error` is the sum of the two estimates. Agreement needs both it and the difference within the allowance."""
    if difference <= allowance and error <= allowance:
        return "agree"
    if difference > allowance and difference > error:
        return "disagree"
    return "inconclusive"


def worst(verdicts: Iterable[Verdict | None], *, lost: bool = False) -> Verdict:
    """None is a comparison that was skipped. Where all were, or a case was `lost`, there is no agreement."""
    found = set(verdicts) - {None}
    return "disagree" if "disagree" in found else "agree" if found == {"agree"} and not lost else "inconclusive"


def exit_status(statuses: Iterable[int]) -> int:
    """Bad input outranks a disagreement, which outranks an inconclusive result."""
    return max(statuses, key=[0, 3, 1, BAD_INPUT].index, default=0)

"""Holds results to the outside values that probes carry. No solver sees those, and they enter no verdict."""

from collections.abc import Iterable, Mapping
from typing import Any

from cases import Probe

Result = Mapping[str, Any]


def held(probe: Probe, values: Iterable[float | None], allowance: float | None) -> dict[str, Any]:
    """A probe's keys in JSON. Each value must lie within the allowance, widened by the outside value's own doubt."""
    given = probe.model_dump(include={"expected", "tolerance", "source"}, exclude_none=True)
    if probe.expected is None:
        return given
    gap = max((abs(value - probe.expected) for value in values if value is not None), default=None)
    limit = (probe.tolerance or 0.0) * abs(probe.expected) + (allowance or 0.0)
    return given | {"expected_met": gap is not None and gap <= limit, "expected_gap": gap, "expected_limit": limit}


def misses(entry: Result) -> dict[str, str]:
    """By probe, how a case's result misses its outside values."""
    return {
        name: f"misses its expected value, {probe['expected']:.10g}, "
        + (
            "since it has no value"
            if probe["expected_gap"] is None
            else f"by {probe['expected_gap']:.2g} where {probe['expected_limit']:.2g} is allowed"
        )
        for name, probe in entry["probes"].items()
        if probe.get("expected_met") is False
    }

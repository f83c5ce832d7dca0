"""Puts the case's units into a JSON result."""

from typing import Any

from cases import Case
from cases.default_probes import probes_of
from cases.units import unit_of


def labelled(result: dict[str, Any], case: Case) -> dict[str, Any]:
    """The result, with `units` and with a `unit` in each probe and field. A case with no units gets neither."""
    if case.units is None:
        return result
    quantities = {probe.name: probe.quantity for probe in probes_of(case)}
    marked = {
        group: {
            name: item | {"unit": unit_of(case, quantities[name] if group == "probes" else name)}
            for name, item in result[group].items()
        }
        for group in ("probes", "fields")
        if group in result
    }
    return result | marked | {"units": case.units.model_dump()}

"""Adds to a JSON result what was understood of its case: the units, and the outline of a meshed plate."""

from collections.abc import Mapping
from typing import Any

from cases import Case, MeshedPlate
from cases.quantities.default_probes import probes_of
from cases.quantities.units import unit_of


def labelled(result: dict[str, Any], case: Case) -> dict[str, Any]:
    """The result, with `outline`, `units`, and a `unit` in each probe and field, where the case has them."""
    if isinstance(case.structure, MeshedPlate):
        outline = case.structure.outline
        result = result | {"outline": {"cells": outline.cells, "area": outline.area, "holes": len(outline.loops) - 1}}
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


def described(details: Mapping[str, Any]) -> dict[str, Any]:
    """A solver's details for a reader, whose `unknowns` are those of the largest system that was really solved."""
    shown = {key.replace("_", " "): item for key, item in details.items() if not key.endswith("unknowns")}
    return shown | {"unknowns": details["solved_unknowns"]}

"""The units of results."""

from pydantic import BaseModel

from cases.model.probes import Probe
from cases.model.statement import Statement
from cases.model.units import Powers, key_powers
from cases.quantities import query as q

_LENGTHS = {"length", "settlement", "peak_settlement"} | (q.POTENTIAL_FIELDS - {"mean_pressure"})


def quantity_powers(quantity: str, *, plane_strain: bool, wide_beam: bool) -> Powers:
    """The dimension of a result, or of "length" or "time"."""
    if quantity in _LENGTHS:
        return 0, 1, 0
    if quantity in q.MOMENTS | q.SHEARS:
        return 1, (quantity in q.MOMENTS) - (not wide_beam), 0
    others: dict[str, Powers] = {
        **dict.fromkeys(q.STRESSES | {"pressure", "mean_pressure"}, (1, -2, 0)),
        "line_reaction": (1, -1 - plane_strain, 0),
        "edge_intensity": (1, -1.5, 0),
        "critical_force": (1, -plane_strain, 0),
        "support_force": (1, -plane_strain, 0),
        "frequency": (0, 0, -1),
        "time": (0, 0, 1),
    }
    return others.get(quantity, (0, 0, 0))


def setting(case: Statement) -> dict[str, bool]:
    """What decides whether forces are per unit width."""
    beam = case.structure is not None and case.structure.kind == "beam"
    return {"plane_strain": case.plane_strain, "wide_beam": beam and not case.plane_strain}


def unit_of(case: Statement, quantity: str) -> str:
    """The unit of a result, or of "length" or "time"; empty where the case names no units."""
    if case.units is None:
        return ""
    powers = quantity_powers(quantity, **setting(case))
    if quantity in q.MOMENTS and not powers[1]:
        return f"{case.units.force}·{case.units.length}/{case.units.length}"
    return f"rad/{case.units.time}" if quantity == "frequency" else case.units.label(powers)


def unit_of_key(case: Statement, part: BaseModel, key: str) -> str:
    """The unit of one key of a part of the case; empty where the key or the case has none."""
    if isinstance(part, Probe) and key == "expected":
        return unit_of(case, part.quantity)
    powers = key_powers(type(part), key, **setting(case))
    return case.units.label(powers) if case.units and powers else ""

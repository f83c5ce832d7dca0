"""The probes that an engineer would pick, for a case that names none."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from cases import probes as q
from cases.analyses import Buckling, Impact, Modes
from cases.case import Case
from cases.grounds import Potential, Winkler
from cases.loads import Ring
from cases.probes import Probe, Query
from cases.rules import offered
from cases.sampling import datum, sample
from cases.singularities import clearance, reasons
from cases.structures import Beam, MeshedPlate, RoundPlate

_MOST_LOADS = 6
"""Loads beyond this many get no probes of their own."""


def probes_of(case: Case, repeats: bool = False) -> tuple[Probe, ...]:
    """The case's own probes, or else the usual ones that have a value; with `repeats`, also those that coincide."""
    if case.probes:
        return case.probes
    chosen: dict[object, Probe] = {}
    for name, keys in _candidates(case):
        probe = Probe(name=name, **keys)
        if probe.quantity in offered(case) and not reasons(case, query := query_of(probe))[0]:
            cusp = probe.quantity == "pressure" and not case.plane_strain and clearance(case, query)[0] == 0
            if not cusp:
                chosen.setdefault(probe if repeats else probe.model_copy(update={"name": ""}), probe)
    return tuple(chosen.values())


def query_of(probe: Probe) -> Query:
    x, y, z = np.array([[probe.x], [probe.y], [probe.z]])
    mode = probe.mode or (1 if probe.quantity in q.BY_MODE else None)
    return Query(probe.quantity, x, y, z, probe.relative_to, probe.time, mode, probe.harmonic)


def _candidates(case: Case) -> Iterator[tuple[str, dict[str, Any]]]:
    if isinstance(case.analysis, Modes | Impact | Buckling):
        quantity = "critical_force" if isinstance(case.analysis, Buckling) else "frequency"
        several = isinstance(case.structure, RoundPlate) and isinstance(case.analysis, Modes)
        for harmonic in range(3 if several else 1):
            for mode in (1, 2, 3):
                suffix = f"_harmonic_{harmonic}" if several else ""
                yield f"{quantity}_{mode}{suffix}", {"quantity": quantity, "mode": mode, "harmonic": harmonic}
        for quantity in ("peak_settlement", "dynamic_factor"):
            yield quantity, {"quantity": quantity}
        return
    if case.tensionless:
        yield "contact_fraction", {"quantity": "contact_fraction"}
    for quantity, places in (_on_structure(case) if case.structure else _in_ground(case)).items():
        for place, position in places.items():
            relative_to = datum(case) if quantity == "settlement" else None
            if position != relative_to:
                keys = dict(zip("xyz", position))
                yield f"{quantity}_{place}", {"quantity": quantity, "relative_to": relative_to, **keys}


_Places = dict[str, tuple[float, ...]]


def _at_loads(case: Case) -> _Places:
    places: _Places = {}
    for number, load in enumerate(case.loads, 1):
        if load.kind != "uniform" and len(places) < _MOST_LOADS:
            left, right, front, back = load.bounds
            places[f"load_{number}"] = (right if isinstance(load, Ring) else (left + right) / 2, (front + back) / 2)
    return places


def _on_structure(case: Case) -> dict[str, _Places]:
    structure = case.structure
    if isinstance(structure, MeshedPlate):
        return _on_outline(case, structure)
    left, right, _, back = case.bounds
    hole = structure.hole if isinstance(structure, RoundPlate) else 0.0
    centre: _Places = {"inner_edge": (hole, 0.0)} if hole else {"centre": (0.0, 0.0)}
    middle: _Places = {"midway": ((hole + right) / 2, 0.0)}
    ends: _Places = {"left": (left, 0.0), "right": (right, 0.0)}
    corner: _Places = {} if isinstance(structure, Beam | RoundPlate) else {"corner": (right, back)}
    held = structure is not None and structure.edge != "free"
    bending = centre | _at_loads(case) | middle
    return {
        "settlement": centre | ({} if held else ends) | corner | _at_loads(case),
        "slope_x": {"right": ends["right"]} if structure and structure.edge != "clamped" else {},
        "pressure": centre | middle,
        "edge_intensity": ends if case.plane_strain and not isinstance(case.ground, Winkler) else {},
        "moment_x": bending | ({"right": ends["right"]} if structure and structure.edge == "clamped" else {}),
        "moment_y": bending,
        "shear_x": middle if isinstance(structure, Beam) else {},
    }


def _on_outline(case: Case, plate: MeshedPlate) -> dict[str, _Places]:
    """The outermost corners, and a point near the centroid that is well inside the plate."""
    points = sample(case, "settlement")
    x, y = (np.round(c, 2 - math.floor(math.log10(case.span))) for c in (points.x, points.y))
    inset = plate.inset(x, y)
    best = np.argmax(inset - 0.3 * np.hypot(x - plate.centroid[0], y - plate.centroid[1]) - case.span * (inset <= 0))
    inside: _Places = {"inside": (float(x[best]), float(y[best]))}
    rim = plate.outline.loops[0]
    ways = {"left_front": -1 - 1j, "right_front": 1 - 1j, "right_back": 1 + 1j, "left_back": -1 + 1j}
    ends = {name: rim[np.argmax((rim / way).real)] for name, way in ways.items()}
    corners: _Places = {name: (float(end.real), float(end.imag)) for name, end in ends.items()}
    loaded = inside | _at_loads(case)
    return {"settlement": loaded | corners, "pressure": inside, "moment_x": loaded, "moment_y": loaded}


def _in_ground(case: Case) -> dict[str, _Places]:
    left, right, front, back = case.bounds
    x, y, depth = (left + right) / 2, (front + back) / 2, min(case.depth, case.span)
    surface: _Places = {"centre": (x, y), **_at_loads(case), "beside": (right + case.span / 2, y)}
    below: _Places = {"below": (x, y, depth / 2), "deep": (x, y, depth)}
    if isinstance(case.ground, Potential):
        return {"volume_settlement": surface, "mean_pressure": below, "stress_z": below, "stress_x": below}
    return {"settlement": surface, "stress_z": below, "stress_x": below}

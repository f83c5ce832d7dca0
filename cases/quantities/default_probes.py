"""The probes that an engineer would pick, for a case that names none."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from cases.geometry.outlines import Outline
from cases.model.analyses import Buckling, Impact, Modes
from cases.model.grounds import Potential, Springs
from cases.model.loads import Disc, LocalLoad, Ring
from cases.model.probes import Probe
from cases.model.statement import Statement
from cases.model.structures import Beam, MeshedPlate, RoundPlate
from cases.quantities.offered import offered
from cases.quantities.query import query_of
from cases.quantities.sampling import datum, sample
from cases.quantities.singularities import clearance, reasons
from cases.values import Array

_PINNED = {"clamped", "simply_supported"}
_MOST_LOADS = 6
"""Loads beyond this many get no probes of their own."""


def probes_of(case: Statement, repeats: bool = False) -> tuple[Probe, ...]:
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


def _candidates(case: Statement) -> Iterator[tuple[str, dict[str, Any]]]:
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


def _at_loads(case: Statement) -> _Places:
    places: _Places = {}
    for number, load in enumerate(case.loads, 1):
        if isinstance(load, LocalLoad) and len(places) < _MOST_LOADS:
            left, right, front, back = load.bounds
            x = right if isinstance(load, Ring) else (left + right) / 2
            if isinstance(load, Disc) and load.inner_radius:
                x += (load.inner_radius + load.radius) / 2
            places[f"load_{number}"] = x, (front + back) / 2
    return places


def _on_structure(case: Statement) -> dict[str, _Places]:
    structure = case.structure
    if isinstance(structure, MeshedPlate):
        return _on_outline(case, structure)
    left, right, _, back = case.bounds
    hole = structure.hole if isinstance(structure, RoundPlate) else 0.0
    centre: _Places = {"inner_edge": (hole, 0.0)} if hole else {"centre": (0.0, 0.0)}
    middle: _Places = {"midway": ((hole + right) / 2, 0.0)}
    ends: _Places = {"left": (left, 0.0), "right": (right, 0.0)}
    corner: _Places = {} if isinstance(structure, Beam | RoundPlate) else {"corner": (right, back)}
    assert structure
    first, edge = (structure.edges.get(side) or structure.edges["outer"] for side in ("x_min", "x_max"))
    sides = {"left": {first}, "right": {edge}, "corner": {edge, structure.edges.get("y_max", "free")}}
    settling = {name: place for name, place in (ends | corner).items() if not sides[name] & _PINNED}
    fixed = {name: ends[name] for name in ("left", "right")[first == edge :] if sides[name] & {"clamped", "guided"}}
    supports: _Places = {f"{number}": (each.x, each.y) for number, each in enumerate(case.supports[:_MOST_LOADS], 1)}
    bending = centre | _at_loads(case) | middle
    return {
        "settlement": centre | settling | _at_loads(case),
        "rotation_x" if structure.theory == "thick" else "slope_x": {"right": ends["right"]}
        if edge not in ("clamped", "guided")
        else {},
        "pressure": centre | middle,
        "edge_intensity": ends if case.plane_strain and not isinstance(case.ground, Springs) else {},
        "moment_x": bending | fixed,
        "moment_y": bending,
        "shear_x": middle if isinstance(structure, Beam) else {},
        "support_force": supports,
    }


def _on_outline(case: Statement, plate: MeshedPlate) -> dict[str, _Places]:
    """The outermost corners, and a point near the centroid that is well inside the plate."""
    points = sample(case, "settlement")
    x, y = (np.round(c, 2 - math.floor(math.log10(case.span))) for c in (points.x, points.y))
    best = np.argmax(_centrality(plate.outline, x + 1j * y) - case.span * (plate.inset(x, y) <= 0))
    inside: _Places = {"inside": (float(x[best]), float(y[best]))}
    rim = plate.outline.loops[0]
    ways = {"left_front": -1 - 1j, "right_front": 1 - 1j, "right_back": 1 + 1j, "left_back": -1 + 1j}
    ends = {name: rim[np.argmax((rim / way).real)] for name, way in ways.items()}
    corners: _Places = {name: (float(end.real), float(end.imag)) for name, end in ends.items()}
    loaded = inside | _at_loads(case)
    return {"settlement": loaded | corners, "pressure": inside, "moment_x": loaded, "moment_y": loaded}


def _centrality(outline: Outline, z: Array) -> Array:
    """On a symmetric plate the last bit picks the point, and baselines rely on it. So this arithmetic must stay."""
    (starts, ends), origin = outline.sides, outline.loops[0][0]
    area = sum(float(((p - p[0]).conj() * (np.roll(p, -1) - p[0])).imag.sum() / 2) for p in outline.loops)
    a, b, offsets = starts - origin, ends - origin, starts - z[:, None]
    centroid = complex(origin + (a.conj() * b).imag @ (a + b) / (6 * area))
    inset = np.abs(offsets + (ends - starts) * np.clip((-offsets / (ends - starts)).real, 0, 1)).min(axis=1)
    return np.asarray(inset - 0.3 * np.hypot(z.real - centroid.real, z.imag - centroid.imag))


def _in_ground(case: Statement) -> dict[str, _Places]:
    left, right, front, back = case.bounds
    x, y, depth = (left + right) / 2, (front + back) / 2, min(case.depth, case.span)
    surface: _Places = {"centre": (x, y), **_at_loads(case), "beside": (right + case.span / 2, y)}
    below: _Places = {"below": (x, y, depth / 2), "deep": (x, y, depth)}
    if isinstance(case.ground, Potential):
        return {"volume_settlement": surface, "mean_pressure": below, "stress_z": below, "stress_x": below}
    return {"settlement": surface, "stress_z": below, "stress_x": below}

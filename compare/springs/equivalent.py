"""The springs that give a solution's settlement under its loads."""

from dataclasses import dataclass

import numpy as np

from cases import Case, CaseError, Pasternak, Solution
from cases.checks.resultants import load_size, total_load
from cases.values import Array
from compare.outside.frame import onto
from compare.springs.nodes import Nodes
from compare.springs.quadrature import over_base
from compare.springs.rim import line_forces
from compare.springs.sharing import shares

LEAST_COVER = 0.85
"""The cells must cover this share of the base, which an octagon does in a circle."""


@dataclass(frozen=True)
class Springs:
    """Columns of numbers by name: those of the nodes, and the map at the centres of the cells.

    Attributes:
        carried: the sum of the springs' forces.
        load: the sum of the loads.
        restored: the share of the loads that the integrated pressure missed, and that the edge nodes were given.
    """

    nodes: Nodes
    at_nodes: dict[str, Array]
    at_cells: dict[str, Array]
    carried: float
    load: float
    restored: float
    notes: list[str]


def require_springs(case: Case) -> None:
    if not (case.structure and case.ground and case.analysis.kind == "static"):
        raise CaseError("springs stand for the ground under a structure; give a static case with both")
    if case.floating:
        raise CaseError(
            "in plane strain a ground with no rigid base settles without limit, and so has no modulus;"
            " give it a base, or give the beam a width"
        )


def springs(solution: Solution, nodes: Nodes) -> Springs:
    """A node's stiffness is its share of the contact pressure over its settlement."""
    case, structure = solution.case, solution.case.structure
    assert structure
    x, y, area = over_base(structure, nodes.points)
    matrix, inside = shares(nodes, x, y)
    if (cover := area[inside].sum() / area.sum()) < LEAST_COVER:
        raise CaseError(f"the nodes cover only {cover:.0%} of the structure; give all of it, in the case's units")
    # Pressure has no value right under a couple, and is odd about it.
    pushes = np.nan_to_num(solution.field("pressure", x, y)) * area
    force = matrix @ pushes
    if isinstance(case.ground, Pasternak):
        places, pulls = line_forces(solution, case.ground.shear)
        force += shares(nodes, places.real, places.imag)[0] @ pulls
    at_edges = matrix @ (np.abs(pushes) / (structure.inset(x, y) / structure.span + 0.01) ** 2)
    missing = _missing(case, nodes.points, force, at_edges)
    force, restored = force + missing, float(np.abs(missing).sum() / (load_size(case) or 1.0))
    settlement = solution.field("settlement", *onto(structure, *nodes.points.T))
    if case.tensionless:
        force = _off_lifted_nodes(case, nodes.points, force, settlement)
    stiffness = _ratio(force, settlement)
    at_nodes = {"x": nodes.points[:, 0], "y": nodes.points[:, 1], "stiffness": stiffness, "area": matrix @ area}
    at_nodes |= {"modulus": _ratio(stiffness, at_nodes["area"]), "force": force, "settlement": settlement}
    x, y = np.vstack([nodes.points[cells].mean(axis=1) for cells in nodes.cells.values()]).T
    pressure, sinking = solution.field("pressure", x, y), solution.field("settlement", x, y)
    at_cells = {"x": x, "y": y, "modulus": _ratio(pressure, sinking), "pressure": pressure, "settlement": sinking}
    notes = _notes(solution, stiffness, settlement, restored)
    return Springs(nodes, at_nodes, at_cells, float(force.sum()), total_load(case).force, restored, notes)


def _missing(case: Case, points: Array, force: Array, weights: Array) -> Array:
    """The least forces, by those weights, that put a free structure in equilibrium.

    What a solution's pressure leaves out, it leaves out of the peak at the edges.
    """
    assert case.structure
    if case.structure.is_held or case.supports:
        return np.zeros_like(force)
    load, centre = total_load(case), points.mean(axis=0)
    arms = np.column_stack([np.ones(len(points)), (points - centre) / case.span])
    wanted = np.r_[load.force, (np.array([load.moment_x, load.moment_y]) - load.force * centre) / case.span]
    if getattr(case.structure, "axial_force", 0.0):  # It has a moment of its own.
        arms, wanted = arms[:, :1], wanted[:1]
    spread = weights[:, None] * arms
    return np.asarray(spread @ np.linalg.lstsq(arms.T @ spread, wanted - force @ arms, rcond=1e-10)[0])


def _off_lifted_nodes(case: Case, points: Array, force: Array, settlement: Array) -> Array:
    """A node that has risen, or hardly sunk, can have no spring. Its share of the pressure goes to those that have."""
    sunk = settlement > 0.02 * np.nanmax(settlement)
    kept = force.clip(0) * sunk
    return np.asarray(kept + _missing(case, points, kept, kept)) if sunk.sum() > 3 else force


def _ratio(above: Array, below: Array) -> Array:
    """Nan where the divisor is round-off, as the settlement is on a held edge."""
    usable = np.abs(below) > 1e-9 * np.nanmax(np.abs(below), initial=0.0)
    return np.asarray(np.divide(above, below, out=np.full(len(above), np.nan), where=usable) + 0.0)


def _notes(solution: Solution, stiffness: Array, settlement: Array, restored: float) -> list[str]:
    case, notes = solution.case, ["These springs hold for this structure under these loads, or a multiple of them."]
    if negative := int((stiffness < 0).sum()):
        notes.append(f"{negative:,} springs are negative: pressure and settlement have opposite signs there.")
    if not case.tensionless and min(-settlement.min(), settlement.max()) > 1e-9 * np.ptp(settlement):
        notes.append("The settlement changes sign. Where it is near zero, a spring's stiffness can be very large.")
    if blank := int(np.isnan(stiffness).sum()):
        notes.append(f"{blank:,} nodes do not settle and have no stiffness; apply their `force` upward instead.")
    if case.supports or (case.structure and case.structure.is_held):
        notes.append("The springs stand for the ground alone; keep the held edges and supports in your model.")
    if isinstance(case.ground, Pasternak):
        notes.append("The springs at the edge include the shear layer's line force.")
        if case.structure and case.structure.theory == "thick" and case.structure.kind != "beam":
            notes.append("They leave out what it carries right under a force, a line load or a step in a thick plate.")
    if restored > solution.tolerance:
        notes.append(f"The pressure missed {restored:.2%} of the load, which was given to the nodes near the edges.")
    return notes + solution.notes

"""The points that stand for a whole field: they set its scale, and the two solutions are compared on them."""

import math
from dataclasses import replace

import numpy as np

from cases.model.analyses import Static
from cases.model.grounds import Potential
from cases.model.statement import Statement
from cases.model.structures import MeshedPlate, RoundPlate
from cases.quantities import query as q
from cases.quantities.offered import offered
from cases.quantities.query import Query
from cases.quantities.singularities import clearance, reasons
from cases.values import Array

MARGIN = 0.05
"""Points nearer than this share of the span to a singular point are left out."""

_COMPARED = ("settlement", "pressure", "moment_x", "moment_y", "moment_xy")


def compared_fields(case: Statement) -> list[Query]:
    """The whole fields that count toward a verdict."""
    if not isinstance(case.analysis, Static):
        return []
    if isinstance(case.ground, Potential):
        names: tuple[str, ...] = ("mean_pressure", "stress_z", "volume_settlement")
    elif case.structure is None:
        names = ("settlement", "stress_z")
    else:
        names = _COMPARED if "moment_y" in offered(case) else (*_COMPARED, "shear_x")
    samples = [sample(case, name, datum(case) if name == "settlement" else None) for name in names]
    return [points for points in samples if points.quantity in offered(case) and len(points.x)]


def datum(case: Statement) -> tuple[float, float] | None:
    """The point from which a settlement field is measured, where the ground has no absolute settlement."""
    if not case.floating:
        return None
    return (case.bounds[1] + (0.0 if case.structure else case.span), 0.0)


def sample(case: Statement, quantity: str, relative_to: tuple[float, float] | None = None) -> Query:
    """Points spread over a quantity's field, clear of its singular points."""
    if quantity == "edge_intensity":
        x, y = _along_edge(case)
        z = np.zeros_like(x)
    elif quantity == "support_force":
        x, y, z = np.reshape([(support.x, support.y, 0.0) for support in case.supports], (-1, 3)).T
    elif quantity in q.STRESSES | q.POTENTIAL_FIELDS:
        x, y, z = _below(case)
    else:
        x, y = _over(case)
        z = np.zeros_like(x)
    query = Query(quantity, x, y, z, relative_to)
    query = query.at(reasons(case, query) == "")
    distance = clearance(case, query)
    # Between close columns or on a narrow beam no point is that clear, so the clearer half stays in any case.
    margin = min(MARGIN * case.span, float(np.sort(distance)[len(distance) // 2])) if len(distance) else 0.0
    return query.at(distance >= margin * (1 - 1e-9))


def _over(case: Statement) -> tuple[Array, Array]:
    left, right, front, back = case.bounds
    structure = case.structure
    if isinstance(structure, RoundPlate):
        radii = np.linspace(structure.hole, structure.radius, 13)
        # The golden angle turns each circle, so that no symmetry of the load hides between the points.
        points = radii[:, None] * np.exp(1j * (2.39996 * np.arange(13)[:, None] + np.arange(12) * math.pi / 6))
        return points.real.ravel(), points.imag.ravel()
    if structure is None:
        x = (left + right) / 2 + case.span * np.linspace(-0.96, 0.96, 25 if case.plane_strain else 13)
        return x, np.full_like(x, (front + back) / 2)
    if case.plane_strain:
        return np.linspace(left, right, 81), np.zeros(81)
    if isinstance(structure, MeshedPlate):
        step = math.sqrt(structure.area / 170)
        x, y = np.meshgrid(
            *(np.linspace(a, b, math.ceil((b - a) / step) + 1) for a, b in ((left, right), (front, back)))
        )
        on_plate, corners = structure.covers(x, y), structure.outline.sides[0]
        corners = corners[:: len(corners) // 16 + 1]
        return np.append(x[on_plate], corners.real), np.append(y[on_plate], corners.imag)
    across = max(3, round(6 * math.sqrt((back - front) / (right - left))) * 2 + 1)
    grid = np.meshgrid(np.linspace(left, right, max(3, 84 // across * 2 + 1)), np.linspace(front, back, across))
    return grid[0].ravel(), grid[1].ravel()


def _along_edge(case: Statement) -> tuple[Array, Array]:
    _, a, _, b = case.bounds
    if case.plane_strain:
        return np.array([-a, a]), np.zeros(2)
    if isinstance(case.structure, RoundPlate):
        points = np.outer([a, case.structure.hole or a], np.exp(1j * (0.2 + np.arange(12) * math.pi / 6))).ravel()
        return points.real, points.imag
    t, ones = np.linspace(-0.6, 0.6, 5), np.ones(5)
    return a * np.r_[t, t, -ones, ones], b * np.r_[-ones, ones, t, t]


def _below(case: Statement) -> tuple[Array, Array, Array]:
    left, right, front, back = case.bounds
    reach = min(case.depth, case.span)
    x, z = np.meshgrid((left + right) / 2 + case.span * np.linspace(-0.8, 0.8, 9), reach * np.array([0.25, 0.8]))
    return x.ravel(), np.full(x.size, (front + back) / 2), z.ravel()


def field_of(case: Statement, query: Query) -> Query:
    """The sample of the field that a query belongs to. A quantity with no position is its own field."""
    if query.quantity in q.SCALARS:
        return query.at(slice(1))
    points = sample(
        case, query.quantity, query.relative_to or (datum(case) if query.quantity == "settlement" else None)
    )
    return replace(points, time=query.time, mode=query.mode, harmonic=query.harmonic)

"""Where a field has two values because a section or a modulus steps, and the corners that held edges make singular."""

from collections.abc import Iterator, Sequence

import numpy as np

from cases.geometry.shapes import Annulus, Box
from cases.model.grounds import Pasternak, Springs
from cases.model.loads import Curvature
from cases.model.statement import Statement
from cases.model.structures import Beam
from cases.model.zones import Region
from cases.quantities import query as q
from cases.quantities.query import Query
from cases.values import Array


def at_borders(case: Statement, query: Query) -> Iterator[tuple[Array, str]]:
    """Each point's distance from such a border, and the reason. A beam's moment and shear pass a step unchanged."""
    name, structure = query.quantity, case.structure
    assert structure
    thick, pressed = structure.theory == "thick", name in q.REACTIONS | q.STRESSES
    if case.ground_zones and name in q.REACTIONS:
        yield from_borders(case, case.ground_zones, query), f"{name} jumps at the border of a zone; probe beside it"
    passed_on = isinstance(case.ground, Pasternak) or (thick and not isinstance(case.ground, Springs))
    bent = name in q.MOMENTS | q.SHEARS and not isinstance(structure, Beam)
    if structure.zones and (bent or (pressed and passed_on) or (thick and name in q.SLOPES)):
        yield from_borders(case, structure.zones, query), f"{name} has no single value on a step; probe beside it"


def singular_corners(case: Statement) -> Array:
    """A rectangle's, where a clamped side meets a free one, or a held side resists a curvature."""
    assert case.structure
    edges, (_, a, _, b) = case.structure.edges, case.bounds
    curled = any(isinstance(load, Curvature) for load in case.loads)
    meetings = {
        complex(x, y): {edges[along], edges[across]}
        for along, x in (("x_min", -a), ("x_max", a))
        for across, y in (("y_min", -b), ("y_max", b))
    }
    resisting = ({"simply_supported"}, {"simply_supported", "free"}, {"simply_supported", "clamped"}) if curled else ()
    return np.array([corner for corner, pair in meetings.items() if pair in ({"clamped", "free"}, *resisting)])


def from_borders(case: Statement, zones: Sequence[Region], query: Query) -> Array:
    """The distance from those borders that lie within the base."""
    assert case.structure
    base, z, distances = case.structure.shape, query.x + 1j * query.y, [np.full(len(query.x), np.inf)]
    for zone in zones:
        pieces = zone.pieces(base)
        if zone.y or zone.corners:
            import shapely

            whole = shapely.union_all([shapely.box(*np.array(piece.bounds)[[0, 2, 1, 3]]) for piece in pieces])
            inner = whole.boundary - shapely.box(*np.array(base.bounds)[[0, 2, 1, 3]]).boundary
            distances += [] if inner.is_empty else [shapely.distance(inner, shapely.points(query.x, query.y))]
        elif isinstance(piece := pieces[0], Annulus):
            distances += [rim.distance(z) for rim, _ in piece.rims if base.inset(np.array(rim.radius + 0j)) > 0]
        elif isinstance(piece, Box):
            distances += [np.abs(query.x - end) for end in piece.bounds[:2] if abs(end) < base.bounds[1]]
    return np.asarray(np.hypot(np.min(distances, axis=0), query.z))

"""Whether edges, supports and ground hold a structure, and leave its reactions determined."""

from itertools import combinations

import numpy as np

from cases.checks.places import load_fault
from cases.checks.resultants import load_size, total_load
from cases.model.analyses import Modes
from cases.model.statement import Statement
from cases.model.structures import Beam, RoundPlate, Structure
from cases.values import Array, require


def check_holding(case: Statement, structure: Structure) -> None:
    if structure.is_held:
        require(not structure.rigid, "structure.edge: a rigid structure cannot be held; free it or let it bend")
    held = _edge_rows(structure)
    require(
        not (case.floating and (case.supports or held[:, 0].any())),
        f"{'supports: supports' if case.supports else 'structure.edge: held ends'} in plane strain need a ground with"
        f" a rigid base; {'remove them' if case.supports else 'free the ends'} or add a base",
    )
    for number in range(1, len(case.supports) + 1):
        fault = _support_fault(case, structure, number)
        require(not fault, f"supports[{number}]: {fault}")
    for (i, first), (j, second) in combinations(enumerate(case.supports, 1), 2):
        apart = abs(complex(first.x - second.x, first.y - second.y)) > 1e-5 * case.span
        require(
            apart, f"supports[{j}]: stands where supports[{i}] does; make them one, with the sum of their stiffness"
        )
    count, rows = 2 if isinstance(structure, Beam) else 3, _support_rows(case)
    if structure.rigid and len(props := rows[[support.stiffness is None for support in case.supports]]):
        require(
            _rank(props) == len(props),
            "supports: a rigid structure does not share its load among so many rigid props in any one way;"
            " give them a stiffness, or let the structure bend",
        )
        static = case.analysis.kind == "static"
        require(
            static or len(props) < count, "supports: the props leave a rigid structure no motion; give them a stiffness"
        )
    if not case.ground and (structure.rigid or not isinstance(case.analysis, Modes)):
        require(
            case.supports or structure.is_held,
            "ground: a free structure has nothing to rest on; add [ground] or [[supports]], or hold structure.edge",
        )
        require(
            _rank(np.vstack([held, rows])[:, :count]) == count,
            "ground: nothing holds the structure, which can still sink or turn as a whole;"
            " add [ground], or hold it at more edges or supports",
        )


def lifts_away(case: Statement, structure: Structure) -> bool:
    """Whether the loads can raise the whole base from its ground, by a rigid motion that edges and supports allow."""
    from scipy.optimize import linprog

    count, total, base = 2 if isinstance(structure, Beam) else 3, total_load(case), _bearing_points(case, structure)
    work = np.array([total.force, total.moment_x / case.span, total.moment_y / case.span]) / (load_size(case) or 1.0)
    rises = np.column_stack([np.ones(len(base)), base.real / case.span, base.imag / case.span])[:, :count]
    rows = np.vstack([_edge_rows(structure)[:, :count], _support_rows(case)[:, :count], rises.mean(axis=0)])
    found = linprog(-work[:count], rises, np.zeros(len(base)), rows, -np.eye(len(rows))[-1], bounds=(None, None))
    return bool(found.success and found.fun < 1e-9)


def _support_fault(case: Statement, structure: Structure, number: int) -> str | None:
    support = case.supports[number - 1]
    if fault := load_fault(case, support.footprint(case.plane_strain), isinstance(structure, Beam)):
        return fault.replace(" and direction", "")
    if structure.theory == "thick" and not (support.radius or isinstance(structure, Beam)):
        return "a thick plate sinks without limit onto a point, which then carries nothing; give it a radius"
    if isinstance(structure, RoundPlate):
        r = abs(complex(support.x, support.y))
        gaps = {"inner": r - structure.hole, "outer": structure.radius - r}
    else:
        left, right, front, back = structure.bounds
        gaps = {
            "x_min": support.x - left,
            "x_max": right - support.x,
            "y_min": support.y - front,
            "y_max": back - support.y,
        }
    for side, edge in structure.edges.items():
        if edge in ("clamped", "simply_supported") and gaps[side] < 1e-6 * case.span:
            return f"stands on the edge {side}, which is held already; remove it"
    return None


def _edge_rows(structure: Structure) -> Array:
    """The combinations of sinking and of the two tilts, over the span, that the edges forbid."""
    (_, a, _, b), rows = np.array(structure.bounds) / structure.span, [np.zeros((0, 3))]
    for side, edge in structure.edges.items():
        way, tilts = -1 if side.endswith("min") else 1, np.eye(3)[1:]
        line = {"x": [[1, way * a, b], [1, way * a, -b]], "y": [[1, a, way * b], [1, -a, way * b]]}.get(
            side[0], np.eye(3)
        )
        rows += [np.array(line)] * (edge in ("clamped", "simply_supported"))
        rows += [{"x": tilts[:1], "y": tilts[1:]}.get(side[0], tilts)] * (edge in ("clamped", "guided"))
    return np.vstack(rows)


def _support_rows(case: Statement) -> Array:
    return np.reshape([(1, support.x / case.span, support.y / case.span) for support in case.supports], (-1, 3))


def _rank(rows: Array) -> int:
    return int(np.linalg.matrix_rank(rows, 1e-7)) if len(rows) else 0


def _bearing_points(case: Statement, structure: Structure) -> Array:
    """Points whose convex hull is that of the base less its voids."""
    if isinstance(structure, RoundPlate):
        return np.asarray(structure.radius * np.exp(2j * np.pi * np.arange(720) / 720))
    voids = [piece for zone in case.ground_zones if not zone.modulus for piece in zone.pieces(structure.shape)]
    x, y = (np.unique([shape.bounds[i : i + 2] for shape in (structure.shape, *voids)]) for i in (0, 2))
    x, y = (np.column_stack([c[:-1], c[1:]]) if len(c) > 1 else np.zeros((1, 2)) for c in (x, y))
    corners = x[:, None, :, None] + 1j * y[None, :, None, :]
    middles = corners.mean(axis=(2, 3))
    return np.asarray(
        corners[np.all([np.isfinite(middles), *(void.inset(middles) < 0 for void in voids)], axis=0)].ravel()
    )

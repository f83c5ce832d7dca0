"""Where a quantity has no value, and why. Both solvers report null there, since refinement could not tell."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cases.geometry.outlines import SHARP
from cases.model.analyses import Impact, Modes, Static
from cases.model.grounds import Pasternak, Potential, QuarterSpace, Springs, Stratified, Winkler
from cases.model.loads import Couple, Disc, Line, LocalLoad, Patch, Point, Ring
from cases.model.statement import Statement
from cases.model.structures import Beam, MeshedPlate, RectangularPlate, RoundPlate
from cases.quantities import query as q
from cases.quantities.borders import at_borders, from_borders, singular_corners
from cases.quantities.query import Query
from cases.values import Array

Singularity = tuple[Array, str]
"""The distance of each point from a place where the quantity has no value, and the reason."""


def reasons(case: Statement, query: Query) -> Array:
    """For each point, why the quantity has no value there, or an empty string."""
    found = np.full(len(query.x), "", dtype=object)
    if reason := _undefined(case, query):
        found[:] = reason
    elif query.quantity not in q.SCALARS:
        for distance, reason in [*_outside(case, query), *_singular(case, query)][::-1]:
            found[distance <= 1e-9 * case.span] = reason
        if query.relative_to:
            x, y = np.array(query.relative_to)[:, None]
            datum = Query("settlement", x, y, np.zeros(1))
            for distance, reason in [*_outside(case, datum), *_singular(case, datum)]:
                if distance[0] <= 1e-9 * case.span:
                    found[:] = f"at relative_to: {reason}"
    return found


def clearance(case: Statement, query: Query) -> Array:
    """The distance of each point from the nearest place where the quantity is infinite, jumps or has a cusp.

    A beam's loads act on its whole cross-section, so its own fields are clear or not as its axis is. Its pressure also
    rises to the long edges, on the scale of the width, so distances from those are stretched.
    """
    name, structure, distances = query.quantity, case.structure, []
    if isinstance(structure, Beam) and name in q.ON_STRUCTURE - {"edge_intensity"}:
        if name == "pressure" and structure.width and not isinstance(case.ground, Springs):
            distances.append(
                np.abs(structure.width / 2 - np.abs(query.y)) * np.clip(case.span / structure.width, 1, 10)
            )
        query = replace(query, y=np.zeros_like(query.y))
    distances += [distance for distance, _ in _singular(case, query)]
    hidden = structure is not None and structure.rigid and name in q.REACTIONS | q.STRESSES
    if name in q.DERIVED | q.POTENTIAL_FIELDS and not hidden:
        distances += [
            load_distance(load, query)
            for load in case.actions
            if isinstance(load, Point | Couple)
            or (name == "pressure" and isinstance(load, Line | Ring) and not isinstance(case.ground, Springs))
            or name in (q.SHEARS | q.MOMENTS if isinstance(load, Line) else q.SHEARS)
            or not structure
            or (structure.theory == "thick" and name in q.REACTIONS and not isinstance(case.ground, Winkler))
        ]
    if structure and name in q.REACTIONS and not isinstance(case.ground, Springs):
        distances.append(from_borders(case, structure.zones, query))
    if structure and name in q.MOMENTS | q.SHEARS:
        distances += [_corner_distance(case, query)] if isinstance(structure, RectangularPlate | MeshedPlate) else []
    return np.asarray(np.min([np.full(len(query.x), np.inf), *distances], axis=0))


def _undefined(case: Statement, query: Query) -> str | None:
    name, structure = query.quantity, case.structure
    if name == "settlement" and case.floating and query.relative_to is None and query.mode is None:
        return "in plane strain a ground with no rigid base settles without limit; add relative_to = [x, y]"
    if isinstance(case.analysis, Impact) and name == "dynamic_factor" and not case.analysis.gravity:
        return "with no gravity there is no static settlement to divide by"
    if structure is None or not structure.rigid:
        return None
    if name in q.MOMENTS | q.SHEARS and structure.nu is None and not isinstance(structure, Beam):
        return "a rigid plate's moments and shears depend on its Poisson's ratio; give structure.nu"
    if isinstance(structure, RoundPlate):
        count = int(query.harmonic < 2)
    else:
        count = 1 + isinstance(case.analysis, Modes) + isinstance(structure, RectangularPlate)
    count -= sum(support.stiffness is None for support in case.supports) * (not query.harmonic)
    if query.mode and query.mode > count:
        return f"a rigid structure has only {max(count, 0)} such modes"
    return None


def _outside(case: Statement, query: Query) -> Iterator[Singularity]:
    low, high = case.ground_extent
    slack = 1e-9 * case.span
    beyond = (query.x < low - slack) | (query.x > high + slack) | (query.z > case.depth + slack) | (query.z < 0)
    yield np.where(beyond, 0.0, np.inf), "there is no ground here"
    if structure := case.structure:
        inset = structure.inset(query.x, query.y)
        if query.quantity in q.ON_STRUCTURE or not (case.ground and isinstance(case.analysis, Static)):
            off = ~structure.covers(query.x, query.y) | (query.z > 0)
            yield np.where(off, 0.0, np.inf), "this point is off the structure"
        if query.quantity == "edge_intensity":
            yield np.where(inset > 1e-5 * case.span, 0.0, np.inf), "this point is not on the edge"
    if query.quantity == "support_force":
        places = np.array([complex(support.x, support.y) for support in case.supports])
        yield np.where(_nearest(places, query) > 1e-6 * case.span, 0.0, np.inf), "there is no support here"
    if not isinstance(case.ground, Stratified | Potential):
        yield np.where(query.z > 0, 0.0, np.inf), "this ground has no fields at depth"


def _singular(case: Statement, query: Query) -> Iterator[Singularity]:
    if not isinstance(case.analysis, Static):
        return
    yield from _under_structure(case, query) if case.structure else _on_bare_ground(case, query)


def _under_structure(case: Statement, query: Query) -> Iterator[Singularity]:
    name, structure = query.quantity, case.structure
    assert structure
    elastic = case.ground is not None and not isinstance(case.ground, Springs)
    meshed, sheared = isinstance(structure, MeshedPlate), isinstance(case.ground, Pasternak) and case.ground.shear > 0
    sharp = f"pressure is infinite at a sharp edge; {'move inward' if meshed else 'ask for edge_intensity there'}"
    if elastic and (name == "pressure" or name in q.STRESSES):
        yield np.hypot(structure.inset(query.x, query.y), query.z), sharp
    if elastic and name == "line_reaction":
        yield structure.bounds[1] - np.abs(query.x), sharp
    if elastic and name == "edge_intensity" and not case.plane_strain and not isinstance(structure, RoundPlate):
        yield _corner_distance(case, query), "a corner has its own singularity; move along the edge"
    if isinstance(case.ground, QuarterSpace) and name == "edge_intensity":
        yield query.x + case.ground.edge_distance, "an edge flush with the free face has no inverse square root"
    yield from at_borders(case, query)
    if structure.theory == "thick":
        yield from _through_shear(case, query)
    if isinstance(structure, Beam):
        return
    if isinstance(structure, MeshedPlate) and name in q.MOMENTS:
        inner = structure.outline.sides[0][structure.outline.turns < -SHARP]
        yield _nearest(inner, query), "a plate's moments are infinite at a re-entrant corner; move away from it"
    if (meshed or isinstance(structure, RectangularPlate)) and name in q.SHEARS:
        yield _corner_distance(case, query), "a plate's shear is infinite at a free corner; move away from it"
    if isinstance(structure, RectangularPlate) and (name in q.MOMENTS or (name == "pressure" and sheared)):
        yield (
            _nearest(singular_corners(case), query),
            f"a plate's {name} has no limit at this corner; move away from it",
        )
    for load in case.actions:
        concentrated = isinstance(load, Point | Couple)
        if concentrated and (name in q.MOMENTS | q.SHEARS or (name == "pressure" and sheared and not structure.rigid)):
            hint = "spread it as a disc or patch load"
            yield load_distance(load, query), f"a plate's {name} is infinite under a concentrated load; {hint}"
        elif isinstance(load, Couple) and not structure.rigid:
            if name in q.SLOPES | q.ROTATIONS or (elastic and name in q.STRESSES | {"pressure"}):
                yield load_distance(load, query), f"{name} is infinite under a couple on a plate; use two patch loads"
        elif isinstance(load, Line | Ring) and name in q.SHEARS:
            if isinstance(load, Line):
                for x, y in (load.start, load.end):
                    yield np.hypot(query.x - x, query.y - y), "shear is infinite at the end of a line load"
            aligned = isinstance(load, Line) and any(a == b for a, b in zip(load.start, load.end))
            if not (isinstance(load, Ring) if isinstance(structure, RoundPlate) else aligned and not meshed):
                yield load_distance(load, query), "shear jumps across this line load; probe beside it"


def _through_shear(case: Statement, query: Query) -> Iterator[Singularity]:
    """A thick structure has a kink under a line of force, and a thick plate a funnel under a point."""
    name, beam = query.quantity, isinstance(case.structure, Beam)
    pressed = name in q.REACTIONS | q.STRESSES
    if isinstance(case.ground, Pasternak) and case.has_surface and not case.plane_strain:
        reason = f"a thick structure's {name} is infinite where the shear layer pulls on a corner; move away from it"
        if beam and pressed:
            yield case.bounds[1] - np.abs(query.x), reason
        elif isinstance(case.structure, RectangularPlate) and name in q.SLOPES:
            yield _corner_distance(case, query), reason
    for load in case.actions:
        reason = f"a thick structure's {name} has no single value under this load; spread it as a disc or patch"
        left, right, _, _ = load.bounds
        if beam and left == right and pressed and not isinstance(case.ground, Winkler) and not isinstance(load, Couple):
            yield np.hypot(query.x - left, query.z), reason
        elif not (beam or isinstance(load, Patch | Disc)):
            point, kink = isinstance(load, Point), pressed and not isinstance(case.ground, Winkler)
            if kink or name in q.SLOPES or (point and (pressed or name == "settlement")):
                yield load_distance(load, query), reason


def _on_bare_ground(case: Statement, query: Query) -> Iterator[Singularity]:
    name = query.quantity
    steep = name in q.SLOPES or name.startswith("shear_displacement")
    for load in case.actions:
        if isinstance(case.ground, Springs):  # A membrane has only a kink under a line.
            pointed = isinstance(load, Couple) or (isinstance(load, Point) and not case.plane_strain)
            if pointed or (steep and not isinstance(load, Patch | Disc)):
                yield (
                    load_distance(load, query),
                    f"{name} has no single value under a concentrated load; probe beside it",
                )
        elif not isinstance(load, Patch | Disc):
            yield (
                load_distance(load, query),
                f"{name} is infinite under a concentrated load; spread it as a patch or disc",
            )
        elif steep or name in q.STRESSES | {"mean_pressure"}:
            yield (
                load_distance(load, query),
                f"{name} has no single value at the edge of a load; probe beside or below it",
            )


def _corner_distance(case: Statement, query: Query) -> Array:
    if isinstance(case.structure, MeshedPlate):
        return _nearest(case.structure.outline.sides[0], query)
    _, a, _, b = case.bounds
    return np.asarray(np.hypot(np.abs(query.x) - a, np.abs(query.y) - b))


def _nearest(places: Array, query: Query) -> Array:
    return np.asarray(np.abs((query.x + 1j * query.y)[:, None] - places).min(axis=1, initial=np.inf))


def load_distance(load: LocalLoad, query: Query) -> Array:
    """From a concentrated or line load, or from the rim of a spread one."""
    return np.asarray(np.hypot(load.shape.distance(query.x + 1j * query.y), query.z))

"""A beam that may lift off its ground.

Forces on nodes find the zones of contact. Under a beam with a width on elastic ground they are the answer. Elsewhere a
zone is an interval with a series of its own, and its ends are moved until the pressure vanishes there.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import linalg

from cases.geometry.shapes import Bounds
from cases.model.grounds import Winkler
from cases.values import Array
from semi_analytic.beam.beds import SeriesReaction, Zone, plane_flexibility
from semi_analytic.beam.levels import Levels
from semi_analytic.beam.ritz import BeamSeries
from semi_analytic.beam.statics import BeamAtRest
from semi_analytic.rectangle.footprint import Footprint
from semi_analytic.series import nodal
from semi_analytic.series.chebyshev import Chebyshev
from semi_analytic.series.ritz import Ritz
from semi_analytic.series.trial import RIGID

_MOST_NODES = 800


def approximations(levels: Levels) -> Iterator[BeamAtRest]:
    return _on_nodes(levels) if levels.beam.width and levels.influence else _on_zones(levels)


def _on_zones(levels: Levels) -> Iterator[BeamAtRest]:
    zones: list[Zone] = []
    found: list[Zone] = []
    nodes = 0
    for terms in levels.terms():
        if nodes < _MOST_NODES:
            nodes = min(4 * terms, _MOST_NODES)
            found = _zones(levels, nodes)
        zones, beam = _settled(levels, terms, zones if len(zones) == len(found) else found, found, nodes)
        yield beam


def _on_nodes(levels: Levels) -> Iterator[BeamAtRest]:
    beam, influence = levels.beam, levels.influence
    assert influence

    def base(terms: int, window: Bounds) -> nodal.Axes:
        across = levels.across(terms // 2 + 4)
        assert across
        return Chebyshev(*window[:2], terms + terms // 2), across

    def lifted(terms: int, axes: nodal.Axes, last: nodal.NodalContact | None) -> tuple[nodal.NodalContact, BeamAtRest]:
        series = levels.series(terms)
        contact = nodal.solve(axes, Footprint(influence, *axes).factors(), _yielding(series, axes), last)
        load = series.load - axes[0].work(series.trial).T @ contact.coefficients[:, 0]
        coefficients, shares = Ritz(np.diag(_bending(series)), _fixed(series)).solve(load)
        if beam.edge == "free":
            coefficients[:RIGID], shares = contact.contact.rigid, np.zeros(0)
        pressure = contact.pressure.tapered()
        sizes = {"pressure_terms": contact.level.size, "unknowns": contact.level.size + series.trial.size}
        reaction, fraction = SeriesReaction(levels.case, influence, [pressure]), contact.area() / beam.area
        details, deflection = {**series.details, **sizes}, series.deflection(coefficients)
        return contact, BeamAtRest(levels.case, beam, details, deflection, reaction, fraction, shares)

    return nodal.refined(levels.terms(), base, lifted, beam.bounds)


def _fixed(series: BeamSeries) -> Array:
    """The supports, or else the rigid motions, which the contact then decides."""
    return series.held if series.beam.edge != "free" else np.eye(RIGID, series.trial.size)


def _bending(series: BeamSeries) -> Array:
    """With a stiffness for the rigid motions that is too small to count, and keeps the scaling defined."""
    return np.asarray(np.maximum(series.bending, 1e-30 * series.bending.max(initial=1e-200)))


def _yielding(series: BeamSeries, axes: tuple[Chebyshev, ...]) -> nodal.Yielding:
    """Only the first term across does work on a beam."""
    work, first = axes[0].work(series.trial), np.eye(len(axes[1].degrees) if len(axes) > 1 else 1, 1)
    load, free = series.load, linalg.null_space(_fixed(series))
    shapes, stiffness = work @ free, free.T * series.bending @ free
    sag = np.outer(shapes @ np.linalg.solve(stiffness, free.T @ load), first)
    moving = RIGID if series.beam.edge == "free" else 0
    bends = np.ones((len(stiffness), 1), bool)
    return nodal.Yielding((shapes, first), bends, stiffness, sag, work[:, None, :moving] * first, load[:moving])


def _zones(levels: Levels, count: int) -> list[Zone]:
    ground, half = levels.case.ground, levels.beam.length / 2
    axis = Chebyshev(-half, half, count)
    if levels.influence:
        factors = plane_flexibility(levels.influence, [axis])[None], np.ones((1, 1, 1))
    else:
        assert isinstance(ground, Winkler)
        factors = nodal.springs([axis], ground.modulus * (levels.beam.width or 1.0))
    touching = nodal.solve((axis,), factors, _yielding(levels.series(count // 2), (axis,))).contact.touching
    borders = np.flatnonzero(np.diff(touching, prepend=False, append=False))
    ends = axis.position(borders * math.pi / count)[::-1].tolist()
    return list(zip(ends[::2], ends[1::2]))


def _settled(
    levels: Levels, terms: int, zones: list[Zone], found: list[Zone], nodes: int
) -> tuple[list[Zone], BeamAtRest]:
    """Newton's method. An end where the pressure vanishes does no work as it moves, so each can be moved alone.

    It stays within three nodes of where they `found` it, since farther off there are false roots that hide tension.
    """
    half, best = levels.beam.length / 2, math.inf
    axis = Chebyshev(-half, half, nodes)
    anchors, leeway = axis.angle(np.ravel(found)), 3 * math.pi / nodes
    for _ in range(60):
        beam = levels.series(terms, zones).at_rest()
        if not zones:
            return zones, beam
        ends = np.array(zones)
        lengths, gaps = np.diff(ends), np.r_[np.inf, ends[1:, 0] - ends[:-1, 1], np.inf]
        room = np.minimum(lengths, np.column_stack([gaps[:-1], gaps[1:]]))
        angles = axis.angle(ends + [-1, 1] * np.clip(_advance(beam, ends), -0.45 * lengths, 0.4 * room))
        nearest = anchors[np.abs(angles[..., None] - anchors).argmin(axis=-1)]
        moved = axis.position(np.clip(angles, nearest - leeway, nearest + leeway))
        step = np.abs(moved - ends).max() / half
        if step < 1e-12 or (step < 1e-7 and step > best / 2):
            return zones, beam
        zones, best = _merged(moved, 1e-6 * half), step
    return zones, replace(beam, contact_fraction=math.nan) if best > 1e-6 else beam


def _advance(beam: BeamAtRest, ends: Array) -> Array:
    """How far each end should move outward.

    Where a series gives (K + B s) / sqrt(s) at distance s from an end, the true zone ends 2 K / B farther out.
    """
    if isinstance(beam.contact, SeriesReaction):
        rows = []
        for pressure in beam.contact.pressures:
            m = pressure.along.degrees
            terms = np.array([(-1.0) ** m, np.ones(len(m))]) * pressure.coefficients[:, 0]
            rows.append([2 * terms.sum(axis=1), terms @ m**2 / pressure.along.half])
        value, slope = np.transpose(rows, (1, 0, 2))
    else:
        value, slope = (beam.deflection(ends.ravel(), derivative).reshape(ends.shape) for derivative in (0, 1))
    return np.asarray(value / (np.abs(slope) + 1e-20 * np.abs(value) / beam.beam.length + np.finfo(float).tiny))


def _merged(ends: Array, least: float) -> list[Zone]:
    """Without the zones and the gaps that have closed."""
    zones: list[Zone] = []
    for low, high in ends.tolist():
        if high - low > least:
            joins = zones and low - zones[-1][1] < least
            zones.append((zones.pop()[0] if joins else low, high))
    return zones

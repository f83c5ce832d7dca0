"""The work that loads do on products of a trial function of x and one of y."""

import math

import numpy as np

from cases.case import Case
from cases.model.loads import Couple, Disc, Line, Load, Patch, Point, Ring
from cases.values import Array
from semi_analytic.quadrature import Rule, gauss
from semi_analytic.series.trial import Trial


def work(case: Case, along: Trial, across: Trial) -> Array:
    """One row for each function along x, and one column for each across."""
    rows, columns = zip(*(_factors(case, load, along, across) for load in case.loads))
    return np.asarray(np.vstack(rows).T @ np.vstack(columns))


def _factors(case: Case, load: Load, along: Trial, across: Trial) -> tuple[Array, Array]:
    """The load as a sum of products, one in each row of both factors."""
    match load:
        case Point():
            return load.force * along(np.array([load.x])), across(np.array([load.y]))
        case Couple():
            x, y = np.array([load.x]), np.array([load.y])
            rows = np.vstack([along(x, 1), along(x)]) * np.array(load.components)[:, None]
            return rows, np.vstack([across(y), across(y, 1)])
        case Line():
            start, step = np.array(load.start), np.subtract(load.end, load.start)
            crossings = [(trial.breaks - a) / d for trial, a, d in zip((along, across), start, step) if d]
            t, weights = _rule(np.concatenate(crossings), 1.0, along, across)
            forces = weights * load.length * np.interp(t, (0, 1), load.intensities)
            return forces[:, None] * along(start[0] + t * step[0]), across(start[1] + t * step[1])
        case Disc() | Ring():
            x0, y0 = (load.x, load.y) if isinstance(load, Disc) else (0.0, 0.0)
            by_x = np.arccos(np.clip((along.breaks - x0) / load.radius, -1, 1))
            by_y = np.arcsin(np.minimum(np.abs(across.breaks - y0) / load.radius, 1))
            angle, weights = _rule(np.concatenate([by_x, by_y, math.pi - by_y]), math.pi, along, across)
            rows, chord = weights[:, None] * along(x0 + load.radius * np.cos(angle)), load.radius * np.sin(angle)
            if isinstance(load, Ring):
                return load.intensity * load.radius * rows, across(chord) + across(-chord)
            return load.pressure * chord[:, None] * rows, across(y0 + chord, -1) - across(y0 - chord, -1)
    xs, ys = (load.x, load.y) if isinstance(load, Patch) else (case.bounds[:2], None)
    whole = (-0.5, 0.5) if case.plane_strain else case.bounds[2:]
    rows, columns = along(np.array(xs), -1), across(np.array(ys or whole), -1)
    return load.pressure * np.diff(rows, axis=0), np.diff(columns, axis=0)


def _rule(crossings: Array, end: float, along: Trial, across: Trial) -> Rule:
    """Along a curve, with a cell between each two breaks that it crosses."""
    edges = np.unique(np.clip(np.append(crossings, [0, end]), 0, end))
    degree = along.counts.max() + across.counts.max()
    return gauss(edges, np.ceil(6 + degree / 2 + (8 + degree) * np.diff(edges) / end))

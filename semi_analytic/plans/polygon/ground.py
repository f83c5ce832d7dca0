"""What the pressure on the cells does to the ground. A cell that is far from a point acts through its links' forces."""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial.polynomial import polyvander

from cases.values import Array
from semi_analytic.grounds.green import PointInfluence
from semi_analytic.numerics.quadrature import gauss
from semi_analytic.plans.polygon.cells import Cells

_TABLE = 2**15
_BLOCK = 100_000
"""Numbers in an array that stays in the processor's cache."""


def flexibility(cells: Cells, influence: PointInfluence) -> Array:
    """The settlement at each link under a unit force on each other one."""
    links, count = cells.links, len(cells.links)
    layers = _tabulated(influence, 2.001 * np.abs(cells.mesh.points).max())
    out, stiffness = np.empty((count, count)), math.pi * influence.modulus
    for rows in _blocks(count, count):
        r = np.abs(links[rows, None] - links[rows.start :])
        out[rows, rows.start :] = layers(r) + 1 / (stiffness * np.where(r > 0, r, np.inf))
        out[rows.stop :, rows] = out[rows, rows.stop :].T
    by_cell = out.reshape(count, len(cells.radii), -1)
    point, home = np.nonzero(np.abs(links[:, None] - cells.middles) < _near(cells.order) * cells.radii)
    for pairs in _blocks(len(point), 20 * cells.order**2):
        by_cell[point[pairs], home[pairs]] = _over_distance(cells, links[point[pairs]], home[pairs]) / stiffness
    if math.isfinite(influence.smoothness):
        orders = np.ceil(cells.order / 2 + 6 / np.arcsinh(influence.smoothness / cells.radii)).clip(0, 24).astype(int)
        for homes, places, _, parts in cells.rules(orders):
            for cell, at, part in zip(homes, places, parts):
                own = point[home == cell]
                by_cell[own, cell] += layers(np.abs(links[own, None] - at)) @ part
    return out


def field(cells: Cells, influence: PointInfluence, forces: Array, name: str, z: Array, depth: float) -> Array:
    """Settlement or a stress at points of one depth."""

    def kernel(at: Array, places: Array) -> Array:
        offset = places - at
        return influence(name, 0.0, 0.0, depth, offset.real, offset.imag)

    out, by_cell = np.empty(len(z)), forces.reshape(len(cells.radii), -1)
    near = np.hypot(np.abs(z[:, None] - cells.middles), depth) < _near(cells.order) * cells.radii
    for rows in _blocks(len(z), len(forces)):
        values = kernel(z[rows, None], cells.links).reshape(-1, *by_cell.shape)
        out[rows] = np.where(near[rows], 0.0, np.einsum("pcl,cl->pc", values, by_cell)).sum(axis=1)
    point, home = np.nonzero(near & by_cell.any(axis=1))
    nodes, weights = gauss(np.array([-1.0, 1.0]), cells.order + 2)
    # Boxes in `across` and t, as middles and half sides, are halved until they are small beside their distance.
    middles, halves = np.tile([0.0, 0.5], (len(point), 1)), np.tile([1.0, 0.5], (len(point), 1))
    for step in range(80):
        low, high = (cells.share(home, middles[:, 1] + sign * halves[:, 1]) for sign in (-1, 1))
        wide = np.abs(cells.half_bases[home]) * halves[:, 0] * high
        long = np.abs(cells.axes[home] + middles[:, 0] * cells.half_bases[home]) * (high - low) / 2
        distance = np.hypot(np.abs(cells.place(home, middles[:, 0], (low + high) / 2) - z[point]), depth)
        large = (_near(cells.order) * np.hypot(wide, long) > distance) & (step < 79)
        small = np.flatnonzero(~large)
        for boxes in (small[part] for part in _blocks(len(small), len(nodes) ** 2)):
            across, t = (middles[boxes, way, None] + halves[boxes, way, None] * nodes for way in (0, 1))
            share = cells.share(home[boxes, None], t)
            places = cells.place(home[boxes, None, None], across[:, :, None], share[:, None])
            values = kernel(z[point[boxes], None, None], places) * cells.density(forces, home[boxes], across, share)
            sums = (weights @ values * share) @ weights * halves[boxes].prod(axis=1)
            out += np.bincount(point[boxes], sums, len(z))
        if not large.any():
            break
        steps = halves[large] / 2 * np.column_stack([wide >= long, wide < long])[large]
        middles = np.vstack([middles[large] - steps, middles[large] + steps])
        halves, point, home = np.tile(halves[large] - steps, (2, 1)), np.tile(point[large], 2), np.tile(home[large], 2)
    return out


def _near(order: int) -> float:
    """In radii of a cell: the distance within which a Gauss rule of this order will not do."""
    return 1.5 + 3 / order


def _blocks(count: int, each: int) -> list[slice]:
    step = max(_BLOCK // each, 1)
    return [slice(start, min(start + step, count)) for start in range(0, count, step)]


def _tabulated(influence: PointInfluence, reach: float) -> Callable[[Array], Array | float]:
    """What the layers add to the settlement, from a table with even steps."""
    if not math.isfinite(influence.smoothness):
        return lambda r: 0.0
    values = influence.correction(np.linspace(0, reach, _TABLE + 1))
    slopes = np.diff(values)

    def at(r: Array) -> Array:
        place = r * (_TABLE / reach)
        index = place.astype(np.intp)
        return np.asarray(values.take(index) + (place - index) * slopes.take(index))

    return at


def _over_distance(cells: Cells, z: Array, home: Array) -> Array:
    """The integral of 1 / r under each link's unit force: exact across a cell, and graded along it toward the point."""
    corners = cells.mesh.corners[home]
    sides = np.roll(corners, -1, axis=1) - corners
    local = (z[:, None] - corners) / sides
    feet = corners + sides * local.real.clip(0, 1)
    nearest = feet[np.arange(len(z)), np.abs(feet - z[:, None]).argmin(axis=1)]
    share = cells.coordinates(home, np.where((local.imag > 0).all(axis=1), z, nearest))[1]
    focus = cells.parameter(home, share.clip(1e-9, 1 - 1e-9))[:, None]
    u, du = gauss(np.array([0.0, 1.0]), 2 * cells.order + 6)
    t = np.hstack([focus * (1 - u**3), focus + (1 - focus) * u**3])
    dt = np.hstack([focus * 3 * u**2 * du, (1 - focus) * 3 * u**2 * du])
    share, half = cells.share(home[:, None], t), cells.half_bases[home, None]
    offset = (((z - cells.apexes[home])[:, None] / share) - cells.axes[home, None]) / half
    sideways = _moments(offset, cells.nodes) @ cells.across * (dt / np.abs(half))[..., None]
    return np.asarray((sideways.mT @ cells.along(home, share)).reshape(len(z), -1))


def _moments(z: Array, nodes: Array) -> Array:
    """The integrals of s^k / |s - z| from -1 to 1, for k below the number of Gauss `nodes`, along a last axis."""
    a, b = z.real, np.abs(z.imag) + 1e-30
    square, right, left = a * a + b * b, np.hypot(1 - a, b), np.hypot(1 + a, b)
    found = [np.zeros_like(a), np.arcsinh((1 - a) / b) + np.arcsinh((1 + a) / b)]
    for k in range(1, len(nodes)):
        found.append((right + (-1) ** k * left + (2 * k - 1) * a * found[-1] - (k - 1) * square * found[-2]) / k)
    out = np.stack(found[1:], axis=-1)
    # Far off, the recurrence loses its digits, and the links' own rule has them.
    far, weights = square > 10 ** (14 / len(nodes)), gauss(np.array([-1.0, 1.0]), len(nodes))[1]
    out[far] = weights / np.abs(z[far, None] - nodes) @ polyvander(nodes, len(nodes) - 1)
    return out

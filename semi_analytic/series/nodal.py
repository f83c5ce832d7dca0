"""Lift-off as forces on the Chebyshev nodes of the base, none of which may pull.

The forces stand for the series that interpolates them, so that the ground's flexibility is that of the Ritz method.
"""

from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
from scipy.interpolate import make_interp_spline

from cases.structures import Bounds
from cases.values import Array
from semi_analytic.complementarity import Contact, tensionless
from semi_analytic.series.chebyshev import Chebyshev

_FINE = 600
"""Points along each axis on which the area in contact is counted."""
_FORCE_IN_LEVEL = 0.44
"""With this weight the level crosses zero at the true border on average, under a rigid stamp on the half-plane."""


@dataclass(frozen=True)
class NodalContact:
    """The forces on the nodes of `axes`: a series along x, and perhaps one across."""

    axes: tuple[Chebyshev, ...]
    contact: Contact
    level: Array
    """At each node, positive in contact and negative off it; a force less a gap, in units that match at the border."""

    @cached_property
    def coefficients(self) -> Array:
        forces = self.axes[0].from_nodes @ self.contact.forces.reshape(len(self.level), -1)
        return np.asarray(forces @ self.axes[1].from_nodes.T if len(self.axes) > 1 else forces)

    def touches(self, x: Array, y: Array) -> Array:
        along, across = self.axes
        return np.asarray(((_between(along, x) @ self.level) * _between(across, y)).sum(axis=1) > 0)

    def area(self) -> float:
        along, across = (_between(axis, even_points(axis)) for axis in self.axes)
        return 4 * self.axes[0].half * self.axes[1].half * positive_share(along @ self.level @ across.T)

    def window(self, whole: Bounds) -> Bounds:
        """Where a finer level needs nodes: round the contact, with a margin for it to grow into."""
        ends: list[float] = []
        for index, axis in enumerate(self.axes):
            used = np.flatnonzero((self.level > 0).any(axis=1 - index))
            if not len(used):
                return whole
            high, low = axis.position((used[[0, -1]] + 0.5) * np.pi / axis.count)
            low = low if axis.parity is None else -high
            margin = 2 * np.pi * axis.half / axis.count + 0.05 * (high - low)
            least, greatest = whole[2 * index : 2 * index + 2]
            # Contact that reaches the old window's rim may go on for any distance.
            high = greatest if used[0] == 0 else min(high + margin, greatest)
            low = least if used[-1] == axis.count - 1 else max(low - margin, least)
            ends += [float(low if axis.parity is None else -high), float(high)]
        return ends[0], ends[1], ends[2], ends[3]


def solve(axes: tuple[Chebyshev, ...], flexibility: Array, modulus: float, sag: Array, *rigid: Array) -> NodalContact:
    """`flexibility`, `sag` and the rigid motions are work on the series' terms. Winkler's `modulus` adds springs.

    `rigid` is the motions, in columns, and the loads' work on each.
    """
    shape = tuple(len(axis.degrees) for axis in axes)

    def on_nodes(work: Array) -> Array:
        values = work.reshape(*shape, work.size // len(work))
        for index, axis in enumerate(axes):
            values = np.moveaxis(np.tensordot(axis.from_nodes, values, (0, index)), 0, index)
        return values.reshape(work.shape)

    matrix = on_nodes(on_nodes(flexibility).T)
    if modulus:
        matrix[np.diag_indices_from(matrix)] += 1 / (modulus * reduce(np.kron, [axis.lengths for axis in axes]))
    contact = tensionless(matrix, on_nodes(sag), on_nodes(rigid[0]), rigid[1])
    return NodalContact(axes, contact, _level(contact, matrix, shape))


def _level(contact: Contact, matrix: Array, shape: tuple[int, ...]) -> Array:
    """A node's own flexibility is what is left of it when its neighbours along x carry the opposite force."""
    step = len(matrix) // shape[0]
    own, shared = matrix.diagonal(), matrix.diagonal(step)
    local = (own[step:] + own[:-step]) / 2 - shared
    local = np.maximum(np.append(local, local[-step:]), 1e-12 * own)
    return np.asarray((_FORCE_IN_LEVEL * contact.forces - contact.gaps / local).reshape(shape))


def even_points(axis: Chebyshev) -> Array:
    return np.linspace(axis.low, axis.high, _FINE + 1)


def positive_share(values: Array) -> float:
    """Of the area under an even grid, with the border placed between the points by the slope there."""
    steps = np.abs(np.gradient(values)).sum(axis=0) + np.finfo(float).tiny
    inside = 0.5 + np.clip(values, -steps, steps) / steps
    return float(np.trapezoid(np.trapezoid(np.clip(inside, 0, 1), dx=1 / _FINE), dx=1 / _FINE))


def _between(axis: Chebyshev, x: Array) -> Array:
    """Linear interpolation from the nodes, in the angle."""
    count = len(axis.degrees)
    nodes = (np.arange(count) + 0.5) * np.pi / axis.count
    theta = np.clip(axis.angle(x if axis.parity is None else np.abs(x)), nodes[0], nodes[-1])
    return np.asarray(make_interp_spline(nodes, np.eye(count), k=1)(theta)) if count > 1 else np.ones((len(x), 1))

"""Lift-off as forces on the Chebyshev nodes of the base, none of which may pull.

The forces stand for the series that interpolates them, so that the ground's flexibility is that of the Ritz method.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.ndimage import binary_dilation

from cases.geometry.shapes import Bounds
from cases.results.approximation import require_memory
from cases.values import Array
from semi_analytic.core.strains import Density
from semi_analytic.numerics.chebyshev import Chebyshev
from semi_analytic.numerics.complementarity import Contact, partly_known
from semi_analytic.plans.tensor.pressure import Pressure
from semi_analytic.plans.tensor.space import Coupling, Space
from semi_analytic.plans.tensor.structure import Structure

T = TypeVar("T")
Axes = tuple[Chebyshev, Chebyshev]

_MOST_NODES = 6500
"""In contact or near it."""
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

    @property
    def pressure(self) -> Pressure:
        along, across = self.axes
        return Pressure(along, across, self.coefficients, self._summed)

    def _summed(self, x: Array, y: Array) -> Array:
        """The series would ring beside the border, where it is the square of the pressure that is smooth."""
        squares = (self.contact.forces.reshape(self.level.shape) * self.level.size) ** 2
        level, square = (
            ((_between(self.axes[0], x, degree) @ values) * _between(self.axes[1], y, degree)).sum(axis=1)
            for values, degree in ((self.level, 1), (squares, 3))
        )
        return np.asarray(np.sqrt(np.maximum(square, 0)) * (level > 0))

    def guess(self, axes: Sequence[Chebyshev]) -> tuple[Array, Array]:
        """Which nodes of other axes lie in this contact, and which of them and of the others are near its border."""
        x, y = (_between(own, new.sampled(new.count)[0][: len(new.degrees)]) for own, new in zip(self.axes, axes))
        level = x @ self.level @ y.T
        doubtful = _around(level > 0) & _around(level <= 0)
        doubtful.flat[level.argmax()] = True
        return level.ravel() > 0, doubtful.ravel()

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


def refined(
    counts: Iterable[int],
    axes: Callable[[int, Bounds], Axes],
    solved: Callable[[int, Axes, NodalContact | None], tuple[NodalContact, T]],
    whole: Bounds,
) -> Iterator[T]:
    """Levels with these `counts` of terms, each on nodes round the last one's contact, while they are few enough.

    The first level is a trial, which finds that contact.
    """
    last, before, levels = None, 0, 0
    for terms in counts:
        if last is None:
            last = solved(terms, axes(terms, whole), None)[0]
        window = last.window(whole)
        excess = np.count_nonzero(np.logical_or(*last.guess(axes(terms, window)))) / _MOST_NODES
        if excess > 1 and levels >= 3 and (terms := int(terms / math.sqrt(excess))) < 1.3 * before:
            return
        last, found = solved(terms, axes(terms, window), last)
        before, levels = terms, levels + 1
        yield found


def springs(axes: Sequence[Chebyshev], modulus: Density, breadth: float) -> tuple[Array, Array]:
    """Winkler's flexibility, in the form of `BaseFlexibility.factors`. Each node has a spring of its own."""
    x, y = [axis.sampled(axis.count)[0][: len(axis.degrees)] for axis in axes] + [np.zeros(1)] * (2 - len(axes))
    moduli = breadth * np.maximum(modulus(x[:, None] + 1j * y), 1e-9 * modulus.range[1])
    columns, band = np.unique(moduli, axis=1, return_inverse=True)
    parts = [1 / columns.T, band == np.arange(columns.shape[1])[:, None]]
    along, *across = (
        (inverse := np.linalg.inv(axis.from_nodes)).T * (part / axis.lengths)[:, None] @ inverse
        for axis, part in zip(axes, parts)
    )
    return along, across[0] if across else np.ones((1, 1, 1))


class Lifted(NamedTuple):
    """The contact, the structure's amounts, its supports' forces, and the ground's work on its functions."""

    contact: NodalContact
    amounts: Array
    forces: Array
    carried: Array


def lifted(
    axes: tuple[Chebyshev, ...],
    ground: tuple[Array, Array],
    structure: Structure,
    smooth: Structure,
    load: Array,
    last: NodalContact | None = None,
) -> Lifted:
    """The pressure bends the structure as it does a `smooth` one, whose functions are few enough for a dense matrix."""
    across, afloat = axes[1] if len(axes) > 1 else None, structure.afloat(structure is smooth)
    coupling, motions = Coupling(structure.space, axes[0], across), structure.motions
    bending = (afloat if structure is smooth else smooth.afloat(dense=True)).flexibility_root()
    flexibility = _Flexibility(axes, ground, smooth.space, Coupling(smooth.space, axes[0], across), bending)
    sag, *moved = (flexibility.at_nodes(coupling(amounts)) for amounts in (afloat.solve(load)[0], *motions.T))
    contact = _solve(axes, flexibility, sag, np.reshape(moved, (len(moved), sag.size)).T, load @ motions, last)
    carried = coupling.work(contact.coefficients)
    amounts, forces = afloat.solve(load - carried)
    return Lifted(contact, amounts + motions @ contact.contact.rigid, forces[: len(structure.rows)], carried)


def _solve(
    axes: tuple[Chebyshev, ...],
    flexibility: "_Flexibility",
    sag: Array,
    motions: Array,
    resultants: Array,
    last: NodalContact | None,
) -> NodalContact:
    """Only the nodes near the border of the `last` contact are in doubt, and any others that turn out wrong."""
    shape, sag = sag.shape, sag.ravel()
    pressed, doubtful = last.guess(axes) if last else (np.ones(len(sag), bool),) * 2
    while True:
        known = np.flatnonzero(pressed & ~doubtful)
        used = np.r_[known, np.flatnonzero(doubtful)]
        part = partly_known(flexibility.among(used), sag[used], motions[used], resultants, len(known))
        forces, touching = np.zeros(len(sag)), np.zeros(len(sag), bool)
        forces[used], touching[used] = part.forces, part.touching
        gaps = flexibility(forces.reshape(shape)).ravel() - sag - motions @ part.rigid
        gaps[used] = part.gaps
        level = (_FORCE_IN_LEVEL * forces - gaps / flexibility.local.ravel()).reshape(shape)
        wrong = (np.where(touching, level.ravel(), -level.ravel()) < -1e-7 * np.abs(forces).max()) & ~doubtful
        if not wrong.any():
            return NodalContact(axes, Contact(forces, gaps, touching, part.rigid), level)
        doubtful = doubtful | _around(wrong.reshape(shape)).ravel()


class _Flexibility:
    """Of ground and structure together, between the nodes. `bending` is the root of the structure's."""

    def __init__(
        self, axes: Sequence[Chebyshev], ground: tuple[Array, Array], space: Space, coupling: Coupling, bending: Array
    ) -> None:
        self._to_nodes = along, across = [axis.from_nodes.T for axis in axes] + [np.ones((1, 1))] * (2 - len(axes))
        self._along, self._across = along @ ground[0] @ along.T, across @ ground[1] @ across.T
        self._shapes = [(along @ rows, across @ columns) for rows, columns in coupling.factors.values()]
        self._bending = np.hstack([bending[:, space.place(field)] for field in coupling.factors])

    def at_nodes(self, work: Array) -> Array:
        """A settlement, from the terms' work on it."""
        return np.asarray(self._to_nodes[0] @ work @ self._to_nodes[1].T)

    def __call__(self, forces: Array) -> Array:
        work = [rows.T @ forces @ columns for rows, columns in self._shapes]
        bent = np.split(
            self._bending.T @ (self._bending @ np.concatenate(work, axis=None)), np.cumsum([part.size for part in work])
        )
        parts = (
            rows @ own.reshape(part.shape) @ columns.T for (rows, columns), own, part in zip(self._shapes, bent, work)
        )
        return np.asarray(sum(parts, (self._along @ forces @ self._across).sum(axis=0)))

    def among(self, nodes: Array) -> Array:
        require_memory(4 * len(nodes) ** 2)
        i, j = np.divmod(nodes, self._across.shape[1])
        root = (
            self._bending
            @ np.hstack([(rows[i, :, None] * columns[j, None]).reshape(len(i), -1) for rows, columns in self._shapes]).T
        )
        matrix = root.T @ root
        for row in np.unique(i):
            own = np.flatnonzero(i == row)
            matrix[own] += np.tensordot(self._across[:, j[own]], self._along[:, row], (0, 0))[:, j, i]
        return np.asarray(matrix)

    @cached_property
    def local(self) -> Array:
        """The ground's under each node, when its neighbours along x carry the opposite force."""
        own, shared = (self._along.diagonal(k, 1, 2).T @ self._across.diagonal(0, 1, 2) for k in (0, 1))
        local = (own[1:] + own[:-1]) / 2 - shared
        return np.asarray(np.maximum(np.vstack([local, local[-1:]]), 1e-12 * own))


def _around(nodes: Array) -> Array:
    return np.asarray(binary_dilation(nodes, iterations=2))


def even_points(axis: Chebyshev) -> Array:
    return np.linspace(axis.low, axis.high, _FINE + 1)


def positive_share(values: Array, counted: Array | bool = True) -> float:
    """Of the area under an even grid, with the border placed between the points by the slope there."""
    steps = np.abs(np.gradient(values)).sum(axis=0) + np.finfo(float).tiny
    inside = 0.5 + np.clip(values, -steps, steps) / steps
    return float(np.trapezoid(np.trapezoid(np.clip(inside, 0, 1) * counted, dx=1 / _FINE), dx=1 / _FINE))


def _between(axis: Chebyshev, x: Array, degree: int = 1) -> Array:
    """Interpolation from the nodes in the angle, which has them mirrored at both ends."""
    count = len(axis.degrees)
    nodes = (np.arange(-4, count + 4) + 0.5) * np.pi / axis.count
    spline = make_interp_spline(nodes, np.eye(count)[np.pad(np.arange(count), 4, "symmetric")], k=degree)
    return np.asarray(spline(axis.angle(x if axis.parity is None else np.abs(x))))

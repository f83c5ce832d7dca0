"""The surface of Pasternak's ground beyond a beam or a rectangle, as a stiffness on the rim's settlement."""

import math
from typing import Protocol

import numpy as np

from cases.quantities.query import Query
from cases.values import Array
from semi_analytic.core.ground import Springs
from semi_analytic.core.measures import AtPoint
from semi_analytic.core.problem import Problem
from semi_analytic.numerics.modes import Modes
from semi_analytic.numerics.quadrature import gauss
from semi_analytic.numerics.trial import Piecewise, Trial
from semi_analytic.plans.tensor.space import Space

_AT_REST = 28.0
"""The surface is cut off where it has faded by this power of e."""


class Beyond(Protocol):
    def __call__(self, amounts: Array) -> Array:
        """The stiffness, applied to a vector."""

    def dense(self) -> Array: ...

    def field(self, amounts: Array, query: Query) -> Array:
        """Its settlement or a slope."""


def beyond(problem: Problem, space: Space, terms: int) -> Beyond | None:
    if not (problem.springs and problem.springs.beyond):
        return None
    return Ends(problem.springs, space) if problem.plane else Rim(problem.springs, space, terms)


class Ends:
    """In plane strain the surface fades exponentially, and is a spring at each end."""

    def __init__(self, springs: Springs, space: Space) -> None:
        self.places, self._rate = np.array(space.body.shape.bounds[:2]), springs.fading
        self._rows = np.array([space.load([AtPoint(complex(end), 1.0)]) for end in self.places])
        self._spring = springs.tension * springs.fading

    def forces(self, amounts: Array) -> Array:
        return np.asarray(self._spring * self._rows @ amounts)

    def __call__(self, amounts: Array) -> Array:
        return np.asarray(self._rows.T @ self.forces(amounts))

    def dense(self) -> Array:
        return np.asarray(self._spring * self._rows.T @ self._rows)

    def field(self, amounts: Array, query: Query) -> Array:
        end = (query.x > 0).astype(int)
        settlement = (self._rows @ amounts)[end] * np.exp(-self._rate * np.abs(query.x - self.places[end]))
        return np.asarray(settlement if query.quantity == "settlement" else -np.sign(query.x) * self._rate * settlement)


class Rim:
    """Round a rectangle: what the whole plane resists on the rim, less what the part within it does.

    Each of the two is a membrane on springs, which products of a string's modes make diagonal. Line forces on the four
    sides are expanded in the inner modes. The corners would be counted twice, so the sides along y lack the last two.
    """

    def __init__(self, springs: Springs, space: Space, terms: int) -> None:
        self._space, self._halves = space, space.body.shape.bounds[1::2]
        finest = min(*self._halves, 1 / springs.fading) / terms**3
        inner, self._outer = zip(*(_strings(half, finest, springs.fading, terms) for half in self._halves))
        self._inner, flexibilities = inner, []
        for modes in (inner, self._outer):
            self._compliance = 1 / (
                springs.modulus.usual + springs.tension * np.add.outer(modes[0].squares, modes[1].squares)
            )
            self._factors = self._sides(*modes)
            flexibilities.append(
                np.block([[_between(a, b, self._compliance) for b in self._factors] for a in self._factors])
            )
        within, self._whole = map(_inverse, flexibilities)
        self._stiffness = self._whole - within
        self._traces = {field: self._sides(*space.bases[field]) for field, _, _ in space.body.settlement()}

    def __call__(self, amounts: Array) -> Array:
        total, forces = np.zeros(len(amounts)), self._by_sides(self._stiffness @ self._on_rim(amounts))
        for field, sides in self._traces.items():
            total[self._space.place(field)] = np.ravel(sum(x.T @ own @ y for (x, y), own in zip(sides, forces)))
        return total

    def dense(self) -> Array:
        rows = np.zeros((len(self._stiffness), self._space.size))
        for field, sides in self._traces.items():
            rows[:, self._space.place(field)] = np.vstack([np.kron(*side) for side in sides])
        return np.asarray(rows.T @ (self._stiffness @ rows))

    def _on_rim(self, amounts: Array) -> Array:
        own = self._space.matrices(amounts)
        parts = ([x @ own[field] @ y.T for x, y in sides] for field, sides in self._traces.items())
        return np.asarray(sum(np.concatenate(part, axis=None) for part in parts))

    def _by_sides(self, forces: Array) -> list[Array]:
        parts = np.split(forces, np.cumsum([len(x) * len(y) for x, y in self._factors]))
        return [part.reshape(len(x), len(y)) for (x, y), part in zip(self._factors, parts)]

    def field(self, amounts: Array, query: Query) -> Array:
        forces = self._by_sides(self._whole @ self._on_rim(amounts))
        waves = self._compliance * sum(x.T @ own @ y for (x, y), own in zip(self._factors, forces))
        orders = int(query.quantity == "slope_x"), int(query.quantity == "slope_y")
        x, y = (
            modes(np.clip(at, *modes.breaks[[0, -1]]), order) * (np.abs(at) < modes.breaks[-1])[:, None]
            for modes, at, order in zip(self._outer, (query.x, query.y), orders)
        )
        return np.asarray((x @ waves * y).sum(axis=1))

    def _sides(self, along: Trial, across: Trial) -> list[tuple[Array, Array]]:
        """The line forces' work on products of some functions, as a Kronecker product for each pair of sides."""
        (a, b), ends = self._halves, np.array([-1.0, 1.0])
        return [
            (_moments(self._inner[0], along), across(b * ends)),
            (along(a * ends), _moments(self._inner[1], across)[:-2]),
        ]


def _strings(half: float, finest: float, fading: float, terms: int) -> tuple[Modes, Modes]:
    """Over the side alone, and on to where the surface is at rest; both graded into the corners."""
    inward, outward = (
        finest * 4.0 ** np.arange(math.log(reach / finest, 4)) for reach in (half / 2, _AT_REST / fading)
    )
    inner = np.r_[-half, inward - half, (half - inward)[::-1], half]
    least, far = round(2.5 * math.log(terms / 2)), half + np.r_[outward, 4 * outward[-1]]
    counts = least + (terms * np.diff(inner) / (4 * half)).astype(int)
    outside = np.full(len(far), least + 2)
    return Modes(Piecewise(inner, counts, 1), None), Modes(
        Piecewise(np.r_[-far[::-1], inner, far], np.r_[outside, counts, outside], 1), None
    )


def _moments(modes: Modes, functions: Trial) -> Array:
    edges = np.union1d(modes.breaks, np.clip(functions.breaks, *modes.breaks[[0, -1]]))
    middles = (edges[1:] + edges[:-1]) / 2
    own, other = (
        each.counts[np.clip(np.searchsorted(each.breaks, middles) - 1, 0, len(each.counts) - 1)]
        for each in (modes, functions)
    )
    x, weights = gauss(edges, (own + other) // 2 + 3)
    return np.asarray(modes(x).T * weights @ functions(x))


def _between(first: tuple[Array, Array], second: tuple[Array, Array], compliance: Array) -> Array:
    """The flexibility between two such products. Each has a factor of two rows, which are taken in turn."""
    (a, b), (c, d) = first, second
    if len(b) == len(d) == 2:
        blocks = np.array([[a * (compliance @ (p * q)) @ c.T for q in d] for p in b]).transpose(2, 0, 3, 1)
    elif len(a) == len(c) == 2:
        blocks = np.array([[b * ((p * q) @ compliance) @ d.T for q in c] for p in a]).transpose(0, 2, 1, 3)
    elif len(b) == 2:
        blocks = np.array([[a * q @ compliance @ (d * p).T for q in c] for p in b]).transpose(2, 0, 1, 3)
    else:
        return _between(second, first, compliance).T
    return np.asarray(blocks.reshape(len(a) * len(b), -1))


def _inverse(matrix: Array) -> Array:
    scale = np.outer(*[matrix.diagonal() ** -0.5] * 2)
    return np.asarray(np.linalg.inv(matrix * scale) * scale)

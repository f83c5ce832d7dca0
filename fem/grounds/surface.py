"""The meshed ground as a structure sees it: the flexibility of its surface.

In plan the settlement is continuous, and each horizontal displacement lies in the space of the settlement's derivative
in that direction. The eigenfunctions of the two axes then uncouple the whole mesh exactly, into one column in depth for
each pair of them. The far boundary does not settle.
"""

import math
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import linalg

from cases.quantities.query import Query
from cases.results.approximation import TooLargeError, require_memory
from cases.values import Array
from fem.core.ground import Ground, Springs
from fem.grounds.column import Response
from fem.numerics.axis import Axis, Functions, on_points
from fem.numerics.elements import LineC0
from fem.numerics.spectrum import waves

ACROSS_SECTION = np.array([-0.5, 0.5])
"""A cross-section is a slice of unit width in which nothing varies with y."""

Waves = tuple[Array, Functions]
Direction = tuple[float, float]
"""A unit vector in plan."""

Series = Callable[[Array, Array, Array, Direction, int], Array]
"""From coefficients and points x, y, the derivative of some order along a direction."""

_MOST_WORK = 9e9
"""Roughly the multiplications in one step of a solution, of which it takes some hundreds."""


@dataclass(frozen=True)
class Grid:
    """The ground's tensor mesh, for loads that are even (1), odd (-1) or neither (0) in x and in y."""

    x: Axis
    y: Axis
    depths: Array
    parities: tuple[int, int]
    plane: bool

    def __post_init__(self) -> None:
        n, m = self.x.size / (1 + abs(self.parities[0])), self.y.size / (1 + abs(self.parities[1]))
        if n * m * (n + m) + (n**3 + m**3) / 2 > _MOST_WORK:
            raise TooLargeError("would take several minutes")

    def across(self) -> Waves:
        return _across_section() if self.plane else waves(self.y, self.parities[1], self.y.nodal[0, [0, -1]])

    def waves(self) -> tuple[Waves, Waves]:
        across = self.across()
        twins = self.parities[0] == self.parities[1] and np.array_equal(self.x.knots, self.y.knots) and not self.plane
        return across if twins else waves(self.x, self.parities[0], self.x.nodal[0, [0, -1]]), across


class Continuum(Ground):
    """An elastic solid."""

    @abstractmethod
    def material(self, depths: Array) -> Array:
        """The rows E and nu."""

    @abstractmethod
    def surface(self, grid: Grid) -> "Surface": ...


@dataclass(frozen=True)
class Sloped(Continuum):
    """A homogeneous solid whose surface ends at x = -`distance`."""

    E: float
    nu: float
    distance: float

    @property
    def face(self) -> float:
        return -self.distance

    def compliance(self, depth: float) -> float:
        return depth / self.E

    def material(self, depths: Array) -> Array:
        return np.outer((self.E, self.nu), np.ones(len(depths)))


class Below(Protocol):
    """What lies under a surface that is the same everywhere: its response to each wave of pressure."""

    unknowns: int

    def response(self, name: Response, z: float = 0.0) -> Array: ...


class Membrane:
    """Springs that go on beyond the base."""

    unknowns = 1

    def __init__(self, springs: Springs, waves: Array) -> None:
        self._compliance: Array = 1 / (springs.modulus.value + springs.shear * waves**2)

    def response(self, name: Response, z: float = 0.0) -> Array:
        return self._compliance


class Surface:
    """A load is given by its `work` on each product of an `x` and a `y` function; `settle` answers in the same terms.

    `unknowns` counts its whole mesh, and `solved` the largest system that stood for it.
    A footing of any outline is coupled by evaluating `x` and `y` at the points of a quadrature over it.
    """

    def __init__(self, x: Functions, y: Functions, compliance: Array, unknowns: int = 0, solved: int = 0) -> None:
        self.x, self.y, self.compliance, self.unknowns, self.solved = x, y, compliance, unknowns, solved

    @staticmethod
    def from_flexibility(axis: Axis, matrix: Array, unknowns: int) -> "Surface":
        """A cross-section that was meshed elsewhere, from its flexibility between the functions of an axis."""
        values, vectors = linalg.eigh(matrix)
        return Surface(Functions(axis, vectors), _across_section()[1], values[:, None], unknowns, unknowns)

    def settle(self, work: Array) -> Array:
        """The coefficients of the settlement."""
        return np.asarray(self.compliance * work)

    def flexibility(self, x_rows: Array, y_rows: Array) -> Array:
        """The dense matrix between loads whose work is the product of a row of each; y runs fastest."""
        m, n = len(x_rows), len(y_rows)
        require_memory(3 * (m * n) ** 2 + len(self.y) * (m * m + n * n))
        blocks = np.array([self._block(x_rows, j).ravel() for j in range(len(self.y))])
        pairs = (y_rows[:, None] * y_rows).reshape(n * n, -1)
        return np.asarray((blocks.T @ pairs.T).reshape(m, m, n, n).transpose(0, 2, 1, 3).reshape(m * n, m * n))

    def evaluate(self, work: Array, query: Query, along: Direction = (1.0, 0.0)) -> Array:
        """Settlement or slope. The query's points are in this mesh's axes, and its x direction is `along`."""
        _, direction, order = _terms(query.quantity, along)[0]
        return self._series(self.settle(work), query.x, query.y, direction, order)

    def _block(self, x_rows: Array, j: int) -> Array:
        return np.asarray(x_rows * self.compliance[:, j] @ x_rows.T)

    def _series(self, coefficients: Array, x: Array, y: Array, direction: Direction, order: int) -> Array:
        total = np.zeros(len(x))
        for i in range(order + 1):
            if factor := math.comb(order, i) * direction[0] ** i * direction[1] ** (order - i):
                total += factor * on_points(self._derivative(0, x, i), coefficients, self._derivative(1, y, order - i))
        return total

    def _derivative(self, direction: int, points: Array, order: int) -> Array:
        return (self.x, self.y)[direction].at(points, order)


class Separated(Surface):
    """Horizontally uniform ground, which also has fields at depth."""

    def __init__(self, x: Waves, y: Waves, column: Below) -> None:
        self._waves, self._column = (x[0], y[0]), column
        unknowns = len(x[0]) * len(y[0]) * column.unknowns * (3 if y[0].any() else 2) // 2
        super().__init__(
            x[1], y[1], column.response("settlement"), unknowns, max(column.unknowns, len(x[0]), len(y[0]))
        )

    def evaluate(self, work: Array, query: Query, along: Direction = (1.0, 0.0)) -> Array:
        return at_depth(self._column, self._series, work, query, along)

    def _derivative(self, direction: int, points: Array, order: int) -> Array:
        """The second derivative is the weak one, as in the strain."""
        if order == 2:
            return np.asarray(-(self._waves[direction] ** 2) * super()._derivative(direction, points, 0))
        return super()._derivative(direction, points, order)


def at_depth(column: Below, series: Series, work: Array, query: Query, along: Direction = (1.0, 0.0)) -> Array:
    """A field of stratified ground, from the work of its load on the eigenfunctions in plan."""
    values = np.zeros(len(query.x))
    for z in np.unique(query.z):
        here = query.z == z
        for name, direction, order in _terms(query.quantity, along):
            values[here] += series(work * column.response(name, z), query.x[here], query.y[here], direction, order)
    return -values if query.quantity.startswith("stress") else values


def _terms(quantity: str, along: Direction) -> list[tuple[Response, Direction, int]]:
    terms: dict[str, list[tuple[Response, Direction, int]]] = {
        "settlement": [("settlement", along, 0)],
        "slope_x": [("settlement", along, 1)],
        "slope_y": [("settlement", (-along[1], along[0]), 1)],
        "stress_z": [("vertical", along, 0)],
        "stress_xz": [("shear", along, 1)],
        "stress_x": [("mean", along, 0), ("lateral", along, 2)],
    }
    return terms[quantity]


def surface_of(ground: Ground, grid: Grid) -> Surface:
    if isinstance(ground, Continuum):
        return ground.surface(grid)
    assert isinstance(ground, Springs)
    x, y = grid.waves()
    return Separated(x, y, Membrane(ground, np.hypot(x[0][:, None], y[0])))


def _across_section() -> tuple[Array, Functions]:
    return np.zeros(1), Functions(Axis(ACROSS_SECTION, LineC0(1)), np.ones((2, 1)))

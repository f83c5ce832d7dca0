"""The meshed ground as a structure sees it: the flexibility of its surface.

In plan the settlement is continuous, and each horizontal displacement lies in the space of the settlement's derivative
in that direction. The eigenfunctions of the two axes then uncouple the whole mesh exactly, into one column in depth for
each pair of them. The far boundary does not settle.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import linalg

from cases import Case, Layered, QuarterSpace, Wedge, Winkler
from cases.model.grounds import Stratified
from cases.quantities.query import Query
from cases.results.approximation import TooLargeError, require_memory
from cases.values import Array
from fem.ground.column import Column, Response
from fem.line.axis import Axis, Shapes, on_points
from fem.line.elements import LineC0
from fem.line.spectrum import waves
from fem.rectangular.layout import ACROSS_SECTION, Layout

Direction = tuple[float, float]
"""A unit vector in plan."""

Series = Callable[[Array, Array, Array, Direction, int], Array]
"""From coefficients and points x, y, the derivative of some order along a direction."""

_MOST_WORK = 9e9
"""Roughly the multiplications in one step of a solution, of which it takes some hundreds."""


class Surface:
    """A load is given by its `work` on each product of an `x` and a `y` function; `settle` answers in the same terms.

    A footing of any outline is coupled by evaluating `x` and `y` at the points of a quadrature over it.
    """

    def __init__(self, x: Shapes, y: Shapes, compliance: Array, unknowns: int = 0) -> None:
        self.x, self.y, self.compliance, self.unknowns = x, y, compliance, unknowns

    @staticmethod
    def from_flexibility(axis: Axis, matrix: Array, unknowns: int = 0) -> "Surface":
        """A cross-section that was meshed elsewhere, from its flexibility between the functions of an axis."""
        values, vectors = linalg.eigh(matrix)
        return Surface(Shapes(axis, vectors), _across_section()[1], values[:, None], unknowns or axis.size)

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


class Strata(Surface):
    """Horizontally uniform ground, which also has fields at depth."""

    def __init__(
        self, profile: Layered, x: tuple[Array, Shapes], y: tuple[Array, Shapes], z: Array, degree: int
    ) -> None:
        self._waves = x[0], y[0]
        self._column = Column(profile, z, degree, np.hypot(x[0][:, None], y[0]))
        unknowns = len(x[0]) * len(y[0]) * self._column.axis.size * (3 if y[0].any() else 2)
        super().__init__(x[1], y[1], self._column.response("settlement"), unknowns)

    def evaluate(self, work: Array, query: Query, along: Direction = (1.0, 0.0)) -> Array:
        return at_depth(self._column, self._series, work, query, along)

    def _derivative(self, direction: int, points: Array, order: int) -> Array:
        """The second derivative is the weak one, as in the strain."""
        if order == 2:
            return np.asarray(-(self._waves[direction] ** 2) * super()._derivative(direction, points, 0))
        return super()._derivative(direction, points, order)


def at_depth(column: Column, series: Series, work: Array, query: Query, along: Direction = (1.0, 0.0)) -> Array:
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


def meshed(case: Case, layout: Layout, parities: tuple[int, int]) -> Surface | None:
    """The case's ground on a layout, for loads that are even (1), odd (-1) or neither (0) in x and in y."""
    ground, degree = case.ground, layout.degree
    if ground is None:
        return None
    x, y = (Axis(knots, LineC0(degree)) for knots in layout.ground)
    n, m = x.size / (1 + abs(parities[0])), y.size / (1 + abs(parities[1]))
    if n * m * (n + m) + (n**3 + m**3) / 2 > _MOST_WORK:
        raise TooLargeError("would take several minutes")
    if isinstance(ground, Wedge):
        from fem.ground import wedge

        return Surface.from_flexibility(x, wedge.flexibility(ground, x))
    spectrum = waves if isinstance(ground, Winkler) else _to_far_boundary
    across = _across_section() if case.plane_strain else spectrum(y, parities[1])
    if isinstance(ground, QuarterSpace):
        from fem.ground.quarter import Quarter

        return Quarter(ground, x, across, Axis(layout.depths, LineC0(degree)))
    twins = parities[0] == parities[1] and not case.plane_strain and np.array_equal(x.knots, y.knots)
    along = across if twins else spectrum(x, parities[0])
    if isinstance(ground, Winkler):
        return Surface(along[1], across[1], np.full((len(along[1]), len(across[1])), 1 / ground.modulus))
    assert isinstance(ground, Stratified)
    return Strata(ground.profile, along, across, layout.depths, degree + 1)


def _to_far_boundary(axis: Axis, parity: int) -> tuple[Array, Shapes]:
    return waves(axis, parity, axis.nodal[0, [0, -1]])


def _across_section() -> tuple[Array, Shapes]:
    return np.zeros(1), Shapes(Axis(ACROSS_SECTION, LineC0(1)), np.ones((2, 1)))

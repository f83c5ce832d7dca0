"""Tensionless contact of beams and rectangles. Each level refines the mesh where the last found the rim of contact."""

import numpy as np

from cases import Beam, Case, Winkler
from cases.quantities.query import Query
from cases.values import Array
from fem.contact import settle_contact
from fem.line.axis import Axis, on_points, quadrature
from fem.line.elements import LineC0
from fem.line.grading import RATIO, Feature
from fem.loading import work
from fem.rectangular.layout import Layout, bending_length, lay_out, parities, top_thickness
from fem.rectangular.nodal import NodalContact
from fem.rectangular.response import Response, couple, model

_FIRST_DEGREE = 3
_FORCE_IN_LEVEL = 0.4
"""Toward the rim the pressure vanishes far more steeply than the gap. This weight, found on rigid stamps, makes a
straight line from one to the other cross zero at the true rim on average."""


class Zone:
    """Where the base touches: a level that is positive there, and linear between the points of the contact."""

    def __init__(self, contact: NodalContact, level: Array, symmetry: tuple[int, int]) -> None:
        self._axes = []
        for direction, points in enumerate((contact.x, contact.y)):
            if len(points) == 1:
                points, level = np.array([-0.5, 0.5]), np.repeat(level, 2, direction)
            elif symmetry[direction]:
                order = np.abs(np.arange(1 - len(points), len(points)))
                points, level = np.r_[-points[:0:-1], points], level.take(order, direction)
            self._axes.append(Axis(points, LineC0(1)))
        self._level = level

    def holds(self, x: Array, y: Array) -> Array:
        return on_points(self._axes[0].at(x), self._level, self._axes[1].at(y).toarray()) > 0

    def holds_across(self, x: Array) -> Array:
        """Whether any of the width touches."""
        return np.asarray((self._axes[0].at(x) @ self._level).max(axis=1) > 0)

    def on_grid(self, x: Array, y: Array) -> Array:
        return np.asarray(self._axes[0].at(x) @ self._level @ self._axes[1].at(y).T > 0)

    def fraction(self) -> float:
        along, across = self._axes
        y, dy = quadrature(across.knots, 8)
        lines = across.at(y) @ self._level.T
        touching, whole = (part[:, 1:] + part[:, :-1] for part in (lines.clip(0), np.abs(lines)))
        return float(dy @ (touching / np.where(whole, whole, 1)) @ along.sizes / (dy.sum() * along.sizes.sum()))

    def extent(self, direction: int) -> float:
        """The total length along a direction over which any of the base touches."""
        touching = self._level.max(axis=1 - direction) > 0
        return float(self._axes[direction].sizes @ (touching[1:] | touching[:-1]))

    def rim(self, direction: int) -> Array:
        """The coordinates at which lines in that direction cross the rim."""
        level, axis = np.moveaxis(self._level, direction, 0), self._axes[direction]
        cells, lines = np.nonzero((level[1:] > 0) != (level[:-1] > 0))
        before, after = level[cells, lines], level[cells + 1, lines]
        return np.asarray(axis.knots[cells] + axis.sizes[cells] * before / (before - after))


class Lifted(Response):
    """One level. Its pressure is cut off at the rim of contact."""

    def __init__(self, case: Case, layout: Layout, guess: Zone | None) -> None:
        symmetry = parities(case)
        coupling = couple(case, layout, symmetry)
        contact, load = NodalContact(coupling, symmetry), work(case.loads, coupling.bending.x, coupling.bending.y)
        states: list[tuple[Array, Array]] = []

        def solve(active: Array) -> tuple[Array, Array]:
            states[:] = [contact.solve(load, active, *states)]
            return states[0][1] * contact.root, contact.gaps(*states[0]) * ~active / contact.root

        start = guess.on_grid(contact.x, contact.y) if guess else np.ones(contact.root.shape, dtype=bool)
        active = settle_contact(solve, start)
        deflection, forces = states[0]
        level = np.where(active, _FORCE_IN_LEVEL * contact.indentation(forces), -contact.gaps(deflection, forces))
        if isinstance(case.ground, Winkler):
            level = contact.at_points(deflection)
        self.zone = Zone(contact, level, symmetry)
        super().__init__(case, layout, coupling, deflection, contact.reaction(forces))

    def evaluate(self, query: Query) -> Array:
        if query.quantity == "contact_fraction":
            return np.array([self.zone.fraction()])
        if query.quantity == "pressure" and isinstance(self.case.ground, Winkler):
            return np.asarray(self.case.ground.modulus * self.deflection(query.x, query.y).clip(0))
        values = super().evaluate(query)
        if query.quantity == "line_reaction":
            return np.asarray(values.clip(0) * self.zone.holds_across(query.x))
        if query.quantity in ("pressure", "edge_intensity"):
            return np.asarray(values.clip(0) * self.zone.holds(query.x, query.y))
        return values


class LiftOff:
    """The model at each degree."""

    def __init__(self, case: Case) -> None:
        self._case = case
        self._zones: dict[int, Zone | None] = {}

    def __call__(self, degree: int) -> Response:
        if degree > _FIRST_DEGREE and degree - 1 not in self._zones:
            self(degree - 1)
        zone = self._zones[degree] = self._zones.get(degree - 1)
        if zone is None and (bilateral := model(self._case, degree)).presses():
            return bilateral
        for _ in range(1 if zone else 3):
            lifted = Lifted(self._case, self._layout(degree, zone), zone)
            zone = self._zones[degree] = lifted.zone
        return lifted

    def _layout(self, degree: int, zone: Zone | None) -> Layout:
        return lay_out(self._case, degree, [self._along_rim(degree, zone, d) if zone else [] for d in range(2)])

    def _along_rim(self, degree: int, zone: Zone, direction: int) -> list[Feature]:
        """Cells shrink fast toward a rim that crosses this direction at a few places, and slowly along a curved one."""
        case, rim = self._case, zone.rim(direction)
        if zone.fraction() < 1e-9:  # A beam that has lifted off touches at its supports, by round-off.
            return []
        length = min(bending_length(case), zone.extent(direction) / 2)
        if case.plane_strain or (isinstance(case.structure, Beam) and isinstance(case.ground, Winkler)):
            places = np.unique(np.round(rim / case.span, 9)) * case.span
            return [(place, min(length, top_thickness(case)) * RATIO ** (1 - degree)) for place in places]
        size = length / 1.3 ** (degree - 1)
        steps = np.unique(np.r_[np.floor(rim / size), np.ceil(rim / size)])
        half = case.bounds[2 * direction + 1]
        return [(step * size, size) for step in steps if abs(step * size) < half - size / 2]

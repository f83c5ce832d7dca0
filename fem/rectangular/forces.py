"""Moments and shears. A beam's come from statics, which loses nothing at a load; a plate's from its curvature."""

from collections.abc import Callable
from functools import partial

import numpy as np

from cases import Beam, Case, Couple, Ring
from cases.quantities.query import Query, Resultant
from cases.values import Array
from fem.line.axis import Shapes
from fem.loading import strips, work
from fem.rectangular.bending import Bending, held_unknowns
from fem.rectangular.coupling import Coupling
from fem.rectangular.kinks import Kinks
from fem.rectangular.pressure import Pressure


class BeamForces:
    """Of the whole section, from everything that acts on the beam to the left of it."""

    def __init__(self, case: Case, coupling: Coupling, deflection: Array, reaction: Array, pressure: Pressure | None):
        assert isinstance(case.structure, Beam)
        self._case, self._bending, self._pressure = case, coupling.bending, pressure
        self._axial, axis = case.structure.axial_force, coupling.bending.x.axis
        line = deflection / np.sqrt(self._bending.width)
        self._line = Shapes(axis, self._bending.x.coefficients @ line)
        held = held_unknowns(axis, case.structure.edge)
        ends = Shapes(axis, np.eye(axis.size)[:, held.ravel()])
        level = Shapes(self._bending.y.axis, self._bending.y.axis.straight(1.0, 0.0)[:, None])
        # The supports carry whatever the equations of the held unknowns leave over.
        left_over = work(case.loads, ends, level) - coupling.x.products(ends).T @ reaction @ coupling.y.products(level)
        for order, stiffness in ((2, case.structure.stiffness), (1, -self._axial)) if held.size else ():
            left_over -= stiffness * ends.root(order).T @ self._line.root(order)
        self._supports = np.zeros((2, 2))
        self._supports[: len(held)] = left_over.reshape(held.shape)

    def carried(self) -> Resultant:
        """By the supports, and by the axial force through the difference in its ends' settlement."""
        ends = self._line.axis.knots[[0, -1]]
        forces, couples = self._supports
        tilt = float(np.diff(self._line.at(ends)[:, 0])[0])
        return Resultant(float(forces.sum()), float(forces @ ends + couples.sum() - self._axial * tilt), 0.0)

    def evaluate(self, query: Query) -> Array:
        low, high = self._line.axis.knots[[0, -1]]
        x, breaks = np.clip(query.x, low, high), np.unique(np.clip(np.r_[low, query.x, high], low, high))
        actions = [np.array([[low], *self._supports[:, :1] * [[1], [-1]]])]
        if self._pressure:
            points, forces, _ = self._pressure.strips(breaks)
            actions.append(np.array([points, forces, 0 * points]))
        spread = len(actions)
        for load in self._case.loads:
            if isinstance(load, Couple):
                actions.append(np.array([[load.x], [0.0], [load.components[0]]]))
            else:
                parts = strips(load, breaks, self._bending.y.axis.knots, 3)
                actions.append(np.array([parts.x, -parts.force, 0 * parts.x]))
        # A load at a section counts as left of it, except at the right end, where the limit is from within.
        slack = 1e-9 * (high - low)
        sums = _sums(np.hstack(actions[:spread]), x)
        sums += _sums(np.hstack(actions[spread:]), np.minimum(x + slack, high - slack))
        shear, first_moment, couple = sums
        if query.quantity == "shear_x":
            return np.asarray(shear + self._axial * self._line.at(x, 1)[:, 0])
        sag = self._line.at(x)[:, 0] - self._line.at(np.array([low]))[0, 0]
        return np.asarray(shear * x - first_moment + couple + self._axial * sag)


def _sums(actions: Array, x: Array) -> Array:
    """Of the upward forces, their first moments and the couples at places up to x."""
    places, forces, couples = actions[:, np.argsort(actions[0])]
    sums = np.pad(np.cumsum([forces, forces * places, couples], axis=1), ((0, 0), (1, 0)))
    return np.asarray(sums[:, np.searchsorted(places, x, side="right")])


class PlateForces:
    """Per unit width, from a plate's deflection."""

    def __init__(self, case: Case, bending: Bending, deflection: Array) -> None:
        rings = [load for load in case.loads if isinstance(load, Ring)]
        self._bending = bending
        self._parts: list[Callable[[Array, Array, int, int], Array]] = [partial(bending.at, deflection)]
        if rings:
            self._parts.append(Kinks(bending, rings))

    def evaluate(self, query: Query) -> Array:
        nu = self._bending.nu
        terms = {
            "moment_x": [(1.0, 2, 0), (nu, 0, 2)],
            "moment_y": [(1.0, 0, 2), (nu, 2, 0)],
            "moment_xy": [(1 - nu, 1, 1)],
            "shear_x": [(1.0, 3, 0), (1.0, 1, 2)],
            "shear_y": [(1.0, 0, 3), (1.0, 2, 1)],
        }[query.quantity]
        total = sum(factor * part(query.x, query.y, i, j) for factor, i, j in terms for part in self._parts)
        return np.asarray(-self._bending.rigidity * total)

"""Puts the loads, or the structure, on the surface of a user's mesh."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from cases import Case
from cases.quantities.query import Query, Resultant
from cases.results.approximation import Approximation, Details
from cases.values import Array
from fem import loading
from fem.ground.surface import Direction, Surface
from fem.line.axis import Axis, Shapes, quadrature
from fem.line.elements import LineC0
from fem.rectangular import response
from fem.rectangular.layout import ACROSS_SECTION, lay_out
from fem.round import loads
from fem.round.beds import Bed
from fem.round.footing import Footing
from fem.round.layout import Layout
from fem.round.plate import Plate
from fem.round.series import Summation
from fem.round.statics import Equilibrium, bilateral
from fem.section.solid import Solid

_LEVEL = 6
"""Of the structure's mesh: fine enough that the error is the ground's."""


class Trace:
    """The mesh's surface as an axis. Loads are given by their work on its functions, over the whole ground."""

    def __init__(self, solid: Solid) -> None:
        self.solid, self.axis = solid, Axis(solid.surface, LineC0(solid.mesh.order))
        x, dx = quadrature(self.axis.knots, 4)
        self._mixed = self.axis.at(x).T @ sparse.diags(dx) @ solid.shapes(x, 0 * x)
        self._mass = splu(self.axis.matrix().tocsc())

    def displacements(self, work: Array) -> Array:
        return self.solid.displacements(self._mixed.T @ self._mass.solve(work))

    @cached_property
    def flexibility(self) -> Array:
        blocks = np.array_split(np.eye(self.axis.size), self.axis.size // 16 + 1, axis=1)
        return np.hstack([self._mass.solve(self._mixed @ self.displacements(block)[1]) for block in blocks])

    def field(self, query: Query, work: Array) -> Array:
        """A quantity in the ground. A solid of revolution is turned through each point."""
        solid, name, u = self.solid, query.quantity, self.displacements(work)
        along, turn = query.x, np.ones(len(query.x), dtype=complex)
        if solid.round:
            along = np.hypot(query.x, query.y)
            turn = np.where(along > 0, np.exp(1j * np.arctan2(query.y, query.x)), 0.0)
        if name == "settlement":
            return np.asarray(solid.shapes(along, query.z) @ u[1])
        if name.startswith("slope"):
            return np.asarray(solid.shapes(along, query.z, 1) @ u[1] * (turn.real if name == "slope_x" else turn.imag))
        radial, vertical, shear, hoop = solid.stresses(u, along, query.z)
        stresses = {"stress_x": radial + (hoop - radial) * turn.imag**2, "stress_z": vertical}
        return np.asarray(stresses.get(name, shear * turn.real))


class _UnderDisc(Bed):
    """A round plate integrates over r dr, which lacks the 2 pi of the whole ground."""

    def __init__(self, trace: Trace) -> None:
        self._trace, self.axis = trace, trace.axis

    def compliance(self, n: int, work: Any) -> Array:
        return np.asarray(2 * math.pi * (work @ self._trace.flexibility @ work.T))

    def field(self, query: Query, summation: Summation, work: Array) -> Array:
        return self._trace.field(query, 2 * math.pi * work[:, 0].real)

    def unknowns(self) -> int:
        return len(self._trace.solid.free)


class _UnderBeam(Surface):
    def __init__(self, trace: Trace) -> None:
        plain = Surface.from_flexibility(trace.axis, trace.flexibility)
        super().__init__(plain.x, plain.y, plain.compliance)
        self._trace = trace

    def evaluate(self, work: Array, query: Query, along: Direction = (1.0, 0.0)) -> Array:
        return self._trace.field(query, self.x.coefficients @ work[:, 0])


class OnSection(Approximation):
    """The case as the user's mesh has it."""

    def __init__(self, solid: Solid, values: Callable[[Query], Array], reaction: Resultant | None = None) -> None:
        self._solid, self._values, self._reaction = solid, values, reaction

    @property
    def details(self) -> Details:
        mesh = self._solid.mesh
        cells = sum(map(len, mesh.cells.values()))
        return {"method": "your mesh", "degree": mesh.order, "cells": cells, "unknowns": len(self._solid.free)}

    def evaluate(self, query: Query) -> Array:
        return self._values(query)

    def reaction(self) -> Resultant | None:
        return self._reaction


def model(case: Case) -> Approximation:
    """The case on `case.fem.section`."""
    trace = Trace(Solid(case))
    if case.structure is None:
        work = _bare_work(case, trace.axis)
        return OnSection(trace.solid, lambda query: trace.field(query, work))
    solved: Approximation
    if case.plane_strain:
        solved = _beam(case, trace)
    else:
        layout = Layout(case, _LEVEL)
        footing = Footing(Plate(layout.plate, layout.knots(), layout.degree), _UnderDisc(trace))
        solved = Equilibrium(case, footing, bilateral(layout, footing))
    return OnSection(trace.solid, solved.evaluate, solved.reaction())


def _beam(case: Case, trace: Trace) -> Approximation:
    """The beam's knots are drawn from the ground's, in which the coupling needs them nested."""
    layout, knots, half = lay_out(case, _LEVEL), trace.axis.knots, case.bounds[1]
    wanted = np.r_[layout.structure[0], np.linspace(-half, half, 17)]
    nested = knots[np.unique(np.abs(knots - wanted[:, None]).argmin(axis=1))]
    layout = replace(layout, structure=(np.r_[-half, nested[1:-1], half], ACROSS_SECTION))
    coupling = response.couple(case, layout, (0, 1), _UnderBeam(trace))
    load = loading.work(case.loads, coupling.bending.x, coupling.bending.y)
    return response.Response(case, layout, coupling, *coupling.solve(load))


def _bare_work(case: Case, axis: Axis) -> Array:
    if case.plane_strain:
        across = Shapes(Axis(ACROSS_SECTION, LineC0(1)), np.ones((2, 1)))
        return np.asarray(loading.work(case.loads, Shapes(axis, np.eye(axis.size)), across)[:, 0])
    return np.asarray(2 * math.pi * loads.work(case.loads, axis.knots, axis.at, 0)[0].real)

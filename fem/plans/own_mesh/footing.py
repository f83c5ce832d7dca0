"""Puts the loads, or the structure, on the surface of a user's mesh."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from cases.quantities.query import Query
from cases.results.approximation import Approximation, Details, remembered
from cases.values import Array
from fem.core.measures import AtPoint
from fem.core.problem import Problem
from fem.core.system import State
from fem.grounds.surface import ACROSS_SECTION, Direction, Surface
from fem.numerics.axis import Axis, Functions, quadrature
from fem.numerics.elements import LineC0
from fem.plans import strips
from fem.plans.own_mesh.solid import Solid
from fem.plans.polar import ground
from fem.plans.polar.layout import Layout
from fem.plans.polar.series import Summation
from fem.plans.polar.space import Space
from fem.plans.polar.state import bilateral
from fem.plans.polar.system import Footing
from fem.plans.polar.work import circles
from fem.plans.tensor.layout import lay_out
from fem.plans.tensor.state import Response
from fem.plans.tensor.system import System

_LEVEL = 6
"""Of the structure's mesh: fine enough that the error is the ground's."""


class Trace:
    """The mesh's surface as an axis. Loads are given by their work on its functions, over the whole ground."""

    def __init__(self, solid: Solid) -> None:
        self.solid, self.axis = solid, Axis(solid.surface, LineC0(solid.mesh.order))
        x, dx = quadrature(self.axis.knots, 4)
        self._mixed = self.axis.at(x).T @ sparse.diags(dx) @ solid.shapes(x, 0 * x)

    @remembered
    def _mass(self) -> Any:
        return splu(self.axis.matrix().tocsc())

    @property
    def details(self) -> Details:
        mesh = self.solid.mesh
        cells = sum(map(len, mesh.cells.values()))
        return {"method": "your mesh", "degree": mesh.order, "cells": cells, "unknowns": len(self.solid.free)}

    def displacements(self, work: Array) -> Array:
        return self.solid.displacements(self._mixed.T @ self._mass().solve(work))

    @cached_property
    def flexibility(self) -> Array:
        blocks = np.array_split(np.eye(self.axis.size), self.axis.size // 16 + 1, axis=1)
        return np.hstack([self._mass().solve(self._mixed @ self.displacements(block)[1]) for block in blocks])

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


class _UnderDisc(ground.Solid):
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
        plain = Surface.from_flexibility(trace.axis, trace.flexibility, len(trace.solid.free))
        super().__init__(plain.x, plain.y, plain.compliance)
        self._trace = trace

    def evaluate(self, work: Array, query: Query, along: Direction = (1.0, 0.0)) -> Array:
        return self._trace.field(query, self.x.coefficients @ work[:, 0])


class Bare(Approximation):
    """Loads on the mesh's surface."""

    def __init__(self, problem: Problem, trace: Trace) -> None:
        self._trace, axis = trace, trace.axis
        if not problem.plane:
            parts = (part for load in problem.loads for part in circles(load, axis.knots, np.zeros((1, 1))))
            self._work = np.sum([weights[0].real @ axis.at(r) for r, weights in parts], axis=0)
            return
        along, across = Functions(axis, np.eye(axis.size)), Functions(Axis(ACROSS_SECTION, LineC0(1)), np.ones((2, 1)))
        self._work = strips.work(problem.loads, along, across)[:, 0]
        for load in (load for load in problem.loads if isinstance(load, AtPoint)):
            self._work += load.couple.real * strips.couple_work(load, along, across, 1, 0)[:, 0]

    @property
    def details(self) -> Details:
        return self._trace.details

    def evaluate(self, query: Query) -> Array:
        return self._trace.field(query, self._work)


def under_structure(problem: Problem, trace: Trace) -> State:
    """A beam's knots are drawn from the ground's, in which the coupling needs them nested."""
    if not problem.plane:
        polar = Layout(problem, _LEVEL)
        return bilateral(polar, Footing(polar, Space(problem, polar.knots(), polar.degree), (), _UnderDisc(trace)))
    layout, knots, half = lay_out(problem, _LEVEL), trace.axis.knots, problem.bounds[1]
    wanted = np.r_[layout.structure[0], np.linspace(-half, half, 17)]
    nested = knots[np.unique(np.abs(knots - wanted[:, None]).argmin(axis=1))]
    layout = replace(layout, structure=(np.r_[-half, nested[1:-1], half], ACROSS_SECTION))
    return Response.of(System(problem, layout, (0, 1), (), _UnderBeam(trace)))

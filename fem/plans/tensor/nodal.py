"""Contact through forces at points, of which any part may be in use.

On a continuum they are the Gauss-Lobatto points of the ground's trace: with all in use, this is the bilateral contact
in another basis. Springs act at the structure's Gauss points.
"""

import math

import numpy as np
from numpy.polynomial import Legendre
from scipy import linalg

from cases.values import Array
from fem.core.problem import Problem
from fem.numerics.axis import Axis
from fem.numerics.iteration import Operator
from fem.plans.tensor.contact import Contact
from fem.plans.tensor.layout import Layout
from fem.plans.tensor.space import Form, Rows
from fem.plans.tensor.state import Response
from fem.plans.tensor.system import REDUNDANT, System, Unknowns
from fem.plans.tensor.zone import Zone

_MOST_COARSE = 300
"""The structure's lowest modes feel which points touch, so the preconditioner couples up to this many of them."""
_STALE = 0.3
"""That coupling costs more than a solve, so it is kept until this share of the touching points has changed."""
_TETHER = 1e-12
"""Springs of this share of the ground's stiffness hold the rigid motions while a trial leaves too few points."""
_FORCE_IN_LEVEL = 0.4
"""Toward the rim the pressure vanishes far more steeply than the gap. This weight, found on rigid stamps, makes a
straight line from one to the other cross zero at the true rim on average."""


class NodalContact(Contact):
    """Forces are arrays over the `points`. On an axis of symmetry, only the positive half has points."""

    def __init__(self, problem: Problem, layout: Layout) -> None:
        self._system = system = System(problem, layout, problem.symmetry)
        self._trace, space, body = system.trace, system.space, problem.structure
        if trace := self._trace:
            self._lines = [_lobatto(each.axis, len(each), p) for each, p in zip((trace.x, trace.y), problem.symmetry)]
            self._values = trace.x.at(self._lines[0]), trace.y.at(self._lines[1])
            self._inverse = np.linalg.inv(self._values[0]), np.linalg.inv(self._values[1])
            self._ground = tuple(map(np.matmul, self._values, trace.to_ground))
            self.scale = np.sqrt(self._ground[0] ** 2 @ trace.surface.compliance @ self._ground[1].T ** 2)
            self.rows, self._diagonal = trace.rows.after(*self._values), trace.scale**-2
        else:
            rules = [_halved(*rule, parity) for rule, parity in zip(space.rules, problem.symmetry)]
            rules[1] = (np.zeros(1), np.array([body.width])) if body.is_beam else rules[1]
            self._lines = [points for points, _ in rules]
            self.rows = space.rows(body.settlement, lambda field, d, _: space.functions[field][d].at(self._lines[d]))
        self.points = self._lines[0][:, None] + 1j * self._lines[1]
        if problem.springs:
            moduli = problem.springs.modulus.at(self.points)
            self._diagonal = np.maximum(moduli, _TETHER * moduli.max()) * np.outer(rules[0][1], rules[1][1])
            self.scale = self._diagonal**-0.5
        self._form = Form(system.elastic, space)
        springs = (trace.rows if trace else self.rows).work(self._diagonal, power=2)
        self._softness = self._form.diagonal / np.maximum(springs, 1e-100)
        self._tether = _TETHER * springs * (self._softness < _TETHER)
        self._load = space.work(problem.loads) + space.prestress()
        self._touching = np.zeros(self.points.shape, dtype=bool)
        self._known: tuple[Array, Operator] | None = None
        self._last: Unknowns | None = None

    def gaps(self, amounts: Array, reaction: Array) -> Array:
        return np.asarray(self._gaps(amounts, reaction) * self._touching)

    def stiffness(self, settlement: Array) -> Array:
        if not self._trace:
            return np.asarray(self._touching * settlement * self._diagonal)
        ix, iy = self._inverse
        return np.asarray(self._touching * (ix.T @ (ix @ (self._touching * settlement) @ iy.T * self._diagonal) @ iy))

    def solve(self, touching: Array) -> tuple[Array, Array]:
        self._touching, last = touching, self._last
        if not self._known or np.count_nonzero(touching ^ self._known[0]) > _STALE * np.count_nonzero(touching):
            self._known = touching, self._structure_inverse()
        guess = last and last._replace(reaction=last.reaction * touching)
        residual = 1e-11 if self._system.space.body.is_beam else 1e-9  # A beam's elements can be exact.
        self._last = amounts, forces, _ = self._system.iterate(
            self._load, self._held, self, self._known[1], guess, residual
        )
        return forces * self.scale, self._gaps(amounts, forces) * ~touching / self.scale

    def result(self) -> tuple[Response, Zone]:
        assert self._last
        (amounts, forces, _), system, space = self._last, self._system, self._system.space
        problem = system.problem
        if self._trace:
            ix, iy = self._inverse
            indentation = forces / (ix.T**2 @ self._diagonal @ iy**2)
            level = np.where(self._touching, _FORCE_IN_LEVEL * indentation, -self._gaps(amounts, forces))
            solved = self._last._replace(reaction=self._values[0].T @ forces @ self._values[1])
            return Response(system, solved), Zone(problem, self._lines, level)
        lines = [
            _lobatto(each.axis, len(own), p) for each, own, p in zip((space.x, space.y), self._lines, problem.symmetry)
        ]
        level = space.rows(space.body.settlement, lambda field, d, _: space.functions[field][d].at(lines[d]))(amounts)
        return Response(system, self._last, self._lines), Zone(problem, lines, level)

    def _held(self, amounts: Array) -> Array:
        return np.asarray(self._form(amounts) + self._tether * amounts)

    def _gaps(self, amounts: Array, forces: Array) -> Array:
        if not self._trace:
            return np.asarray(forces / self._diagonal - self.rows(amounts))
        px, py = self._ground
        return np.asarray(px @ self._trace.surface.settle(px.T @ forces @ py) @ py.T - self.rows(amounts))

    def _structure_inverse(self) -> Operator:
        """Roughly the flexibility of the structure on the touching points."""
        touching, diagonal, space = self._touching, self._system.diagonal, self._system.space
        coarse = np.argsort(self._softness)[: min(_MOST_COARSE, max(3, np.count_nonzero(self._softness < 10)))]
        i, j = touching.any(axis=1), touching.any(axis=0)
        shapes = Rows(space, [(field, x[i], y[j]) for field, x, y in self.rows.terms]).columns(coarse)
        shapes *= touching[np.ix_(i, j)]
        if self._trace:
            shapes = self._inverse[0][:, i] @ shapes @ self._inverse[1][:, j].T * np.sqrt(self._diagonal)
        else:
            shapes *= np.sqrt(self._diagonal[np.ix_(i, j)])
        shapes = shapes.reshape(len(coarse), math.prod(shapes.shape[1:]))
        # Where several fields can make up one motion, their diagonal alone keeps the others from undoing it.
        slack = self._tether + REDUNDANT**0.25 * diagonal * (np.arange(space.size) >= len(space.x) * len(space.y))
        matrix, scale = self._form.matrix(coarse) + shapes @ shapes.T + np.diag(slack[coarse]), diagonal[coarse] ** -0.5
        factors = linalg.lu_factor(matrix * np.outer(scale, scale))

        def invert(force: Array) -> Array:
            amounts = force / diagonal
            amounts[coarse] = scale * linalg.lu_solve(factors, scale * force[coarse])
            return np.asarray(amounts)

        return invert


def _halved(points: Array, weights: Array, parity: int) -> tuple[Array, Array]:
    """A Gauss rule for even functions."""
    half = len(points) // 2
    doubled = weights * np.where(2 * np.arange(len(points)) + 1 == len(points), 1, 2)
    return (points[half:], doubled[half:]) if parity else (points, weights)


def _lobatto(axis: Axis, count: int, parity: int) -> Array:
    """One point is enough for a `count` of one function."""
    if count == 1:
        return np.zeros(1)
    inner = np.r_[0.0, (np.sort(Legendre.basis(axis.degree).deriv().roots().real) + 1) / 2]
    points = np.r_[(axis.knots[:-1, None] + axis.sizes[:, None] * inner).ravel(), axis.knots[-1]]
    return np.asarray(points[len(points) // 2 :] if parity else points)

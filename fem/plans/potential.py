"""The medium of Badalakha (2009), whose mean pressure s is harmonic and equals the load on the surface.

Laplace's equation is solved on a tensor mesh in the eigenfunctions along x, once with no flux through the base and
once with s = 0 there. The load is projected onto the surface's functions.
"""

from collections.abc import Mapping

import numpy as np
from numpy.polynomial import Legendre
from scipy.sparse.linalg import spsolve

from cases.quantities.query import IN_GROUND, Query
from cases.results.approximation import Approximation, Details
from cases.values import Array
from fem.core.measures import AtPoint, Measure, OnArea
from fem.core.problem import Problem
from fem.grounds.potential import Potential
from fem.grounds.surface import ACROSS_SECTION
from fem.numerics.axis import Axis, on_points, quadrature
from fem.numerics.elements import LineC0
from fem.numerics.grading import RATIO, divided, graded
from fem.numerics.spectrum import waves
from fem.plans.strips import strips

_MOST_UNKNOWNS = 1000
"""Along x. The grading toward the loads is thinned out to this many."""
_DECAY = 20
"""In an endless layer s falls as exp(-pi x / 2 h), to round-off within this many thicknesses."""


class MeanPressure(Approximation):
    """One level of refinement of s, and the fields that derive from it."""

    def __init__(self, problem: Problem, ground: Potential, degree: int) -> None:
        self._ground, self._patches = ground, [load for load in problem.loads if isinstance(load, OnArea)]
        self._x, self._z = (Axis(knots, LineC0(degree + 1)) for knots in _knots(problem, ground, degree))
        k, shapes = waves(self._x, fixed=self._x.nodal[0, [0, -1]])
        surface = sum(_work(load, self._x) for load in problem.loads) @ shapes.coefficients
        share = ground.sliding_share
        below = share * self._columns(k, sliding=True) + (1 - share) * self._columns(k, sliding=False)
        self._coefficients = shapes.coefficients * surface @ below

    @property
    def details(self) -> Details:
        return {
            "method": "tensor-product hp elements",
            "degree": self._x.degree,
            "unknowns": self._coefficients.size,
            "solved_unknowns": max(self._x.size, self._z.size),
        }

    def notes(self) -> list[str]:
        return ["This ground follows Badalakha's law, which is not Hooke's."]

    def mesh_lines(self) -> Mapping[str, Array]:
        return {"x": self._x.knots, "z": self._z.knots}

    def evaluate(self, query: Query) -> Array:
        """On the surface s is the load itself, and not its projection."""
        ground, x, z = self._ground, query.x, query.z

        def s(along: int, down: int) -> Array:
            return on_points(self._x.at(x, along), self._coefficients, self._z.at(z, down).toarray())

        if query.quantity == "volume_settlement":
            to_base = self._z.integrals(z, np.full_like(z, ground.thickness))
            return ground.volume_compliance * on_points(self._x.at(x), self._coefficients, to_base)
        given = sum(
            (load.density + load.slope * (x - load.shape.centroid.real)) * (load.shape.inset(x + 0j) >= 0)
            for load in self._patches
        )
        value, by_x, by_z = np.where(z > 0, s(0, 0), given), (z > 0) * s(1, 0), s(0, 1)
        fields: dict[str, Array] = {
            "mean_pressure": value,
            "stress_x": value + z * by_z,
            "stress_z": value - z * by_z,
            "stress_xz": -z * by_x,
            "shear_displacement_x": -ground.shear_compliance * by_x,
            "shear_displacement_z": -ground.shear_compliance * by_z,
        }
        return fields[query.quantity]

    def _columns(self, k: Array, sliding: bool) -> Array:
        """For each wave number along x, the coefficients in depth of an s that is 1 on the surface."""
        top, base = self._z.nodal[0, [0, -1]]
        free = np.setdiff1d(np.arange(self._z.size), [top] if sliding else [top, base])
        stiffness, mass = (self._z.matrix(d, d)[free].tocsc() for d in (1, 0))
        columns = np.tile(np.eye(self._z.size)[top], (len(k), 1))
        for column, number in zip(columns, k):
            matrix = stiffness + number**2 * mass
            column[free] = spsolve(matrix[:, free], -(matrix @ column))
        return columns


def _knots(problem: Problem, ground: Potential, degree: int) -> tuple[Array, Array]:
    left, right, _, _ = problem.bounds
    depth = ground.thickness
    length = min(depth, ground.half_width or depth, 0.2 * problem.span, problem.clearance)
    finest = length / RATIO ** (2 + degree / 2)
    ends = (
        (-ground.half_width, ground.half_width)
        if ground.half_width
        else (left - _DECAY * depth, right + _DECAY * depth)
    )
    spread = length / RATIO ** (degree / 2)
    features = [
        (place, finest if isinstance(load, OnArea) else spread)
        for load in problem.loads
        for place in load.shape.bounds[:2]
    ]
    features += [(end, depth if ground.half_width else np.inf) for end in ends]
    # Ripples from a concentrated load die out from cell to cell, whatever their size, so it gets more of them.
    parts = 1 if all(isinstance(load, OnArea) for load in problem.loads) else 3
    smallest = 0.1 * finest
    while len(x := graded(features, smallest=smallest)) * parts * (degree + 1) > _MOST_UNKNOWNS:
        smallest *= 1.5
    x = np.interp(np.arange(parts * (len(x) - 1) + 1) / parts, np.arange(len(x)), x)
    z = graded([(0.0, finest / degree), (depth, np.inf)])
    along, _, down = problem.places(IN_GROUND)
    return divided(x, along), divided(z, down[down > 0])


def _work(load: Measure, axis: Axis) -> Array:
    """A concentrated load becomes a pressure on the two cells beside it, with the same moments.

    Its projection would ripple along the whole surface, and spoil the gradient there.
    """
    if not isinstance(load, AtPoint):
        parts = strips(load, axis.knots, ACROSS_SECTION, axis.degree + 1)
        return np.asarray(parts.force @ axis.at(parts.x))
    place = load.shape.place.real
    node = int(np.clip(np.abs(axis.knots - place).argmin(), 1, len(axis.knots) - 2))
    x, dx = quadrature(axis.knots[node - 1 : node + 2], axis.degree + 1)
    values = axis.at(x)
    inner = np.setdiff1d(values.indices, axis.nodal[0, [node - 1, node + 1]])
    tests = [Legendre.basis(n, domain=x[[0, -1]]) for n in range(axis.degree + 1)]
    wanted = [load.force * f(place) + load.couple.real * f.deriv()(place) for f in tests]
    amounts = np.linalg.lstsq(np.array([f(x) for f in tests]) * dx @ values[:, inner], wanted)[0]
    return np.asarray(values.T @ (dx * (values[:, inner] @ amounts)))

"""A beam with an axial force on the half-plane, by the Gauss-Chebyshev collocation of Amirbekyan et al. (2013).

The pressure is N forces at the zeros of T_N, and the slopes of beam and ground are matched at the N - 1 points between
them (their 30). The constants of their (9) stay among the unknowns, so that the poles of their kernel (27) do not
arise. The axial force keeps its direction, which their (6b) does not give under an unsymmetric load.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.special import spherical_in, spherical_jn

from cases.geometry.shapes import Segment
from cases.results.approximation import Details
from cases.values import Array
from semi_analytic.core.measures import OnCurve
from semi_analytic.core.problem import Problem
from semi_analytic.core.strains import Strain
from semi_analytic.numerics.chebyshev import Chebyshev
from semi_analytic.numerics.trial import Constant, Piecewise
from semi_analytic.plans.tensor.beam import Beam
from semi_analytic.plans.tensor.beam.contact import Reaction, plane_flexibility
from semi_analytic.plans.tensor.beam.state import BeamAtRest
from semi_analytic.plans.tensor.pressure import Pressure
from semi_analytic.plans.tensor.work import work


@dataclass(frozen=True)
class BeamColumn:
    """Solutions of w'''' + k2 w'' = load. In strong tension they are written to decay, and so do not cancel."""

    k2: float
    half: float

    @property
    def _taut(self) -> float:
        return math.sqrt(-self.k2) if self.k2 * self.half**2 < -4 else 0.0

    def green(self, x: Array, derivative: int) -> Array:
        """Under a unit force at 0. Derivative -1 is the integral from there."""
        t, sign, k = np.abs(x), np.where(x < 0, -1.0, 1.0) ** derivative, self._taut
        if not k:
            return np.asarray(sign * self._power(t, 3 - derivative) / 2)
        line = {-1: t**2 / 2 + k**-2, 0: t, 1: 1.0}.get(derivative, 0.0)
        return np.asarray(-sign * (line + (-k) ** derivative * np.exp(-k * t) / k) / (2 * k**2))

    def free(self, x: Array, derivative: int) -> Array:
        """Three solutions without load, in columns; the constant is left out."""
        line = {0: x, 1: np.ones_like(x)}.get(derivative, np.zeros_like(x))
        if k := self._taut:
            return np.column_stack([line, *((s * k) ** derivative * np.exp(k * (s * x - self.half)) for s in (1, -1))])
        return np.column_stack([line, *(self._power(x, n - derivative) for n in (2, 3))])

    def _power(self, x: Array, n: int) -> Array:
        """cos(k x) integrated n times from 0, for n up to 4, in forms that keep their digits as k goes to 0."""
        bessel, z = spherical_jn if self.k2 > 0 else spherical_in, np.maximum(abs(self.k2) ** 0.5 * np.abs(x), 1e-30)
        sinc, half_sinc = bessel(0, z), bessel(0, z / 2)
        match n:
            case 0:
                return np.asarray(np.cos(z) if self.k2 > 0 else np.cosh(z))
            case 1:
                return np.asarray(x * sinc)
            case 2:
                return np.asarray((x * half_sinc) ** 2 / 2)
            case 3:
                return np.asarray(x**3 * (half_sinc**2 / 2 - bessel(1, z) / z))
        return np.asarray(x * self._power(x / 2, 3) * (1 + half_sinc))


@dataclass
class _Response:
    """For each of the `breaks`, one derivative of its deflection as a function of where a unit force stands."""

    breaks: Array
    counts: Array
    column: BeamColumn
    order: int

    def __call__(self, x: Array, derivative: int = 0) -> Array:
        return (-1.0) ** derivative * self.column.green(self.breaks - x[:, None], self.order + derivative)


class Collocation(Beam):
    """A level has so many nodes. With `fixed` ones, a uniform load and the moment are sums over them, (41) and (42)."""

    def levels(self) -> Iterable[int]:
        """The error is erratic as the nodes pass the loads, so that only long steps show its trend."""
        if self.fixed:
            return [max(self.fixed, 2)]
        counts = min(2 * next(iter(super().levels())), 400) * 2 ** np.arange(8)
        return [int(count) for count in counts[counts <= 2400]]

    def rest(self, terms: int) -> BeamAtRest:
        found = _Collocated(self.problem, terms, bool(self.fixed))
        contact = Reaction(self.problem, [found.pressure if self.fixed else found.pressure.tapered()])
        details: Details = {"method": "collocation", "unknowns": terms + 3, "pressure_terms": terms}
        printed = ("moment_x",) if self.fixed and not self.problem.body.rigid else ()
        return BeamAtRest(self.problem, details, found.read, contact, [self.problem.bounds[:2]], by_derivative=printed)


class _Collocated:
    def __init__(self, problem: Problem, count: int, as_printed: bool) -> None:
        influence, body, ends = problem.influence, problem.body, np.array(problem.bounds[:2])
        assert influence
        half, self._rigidity = problem.bounds[1], math.inf if body.rigid else body.rigidity.usual
        series, self._column = Chebyshev(-half, half, count), BeamColumn(body.thrust / self._rigidity, half)
        self._nodes = nodes = series.sampled(count)[0]
        between, whole = series.position(np.arange(1, count) * math.pi / count), Segment(complex(-half), complex(half))
        even = [load for load in problem.loads if isinstance(load, OnCurve) and load.first == load.last]
        lumped = sum(load.first for load in even if load.shape == whole and as_printed)
        self._on_nodes = lumped * math.pi / count * np.sqrt(half**2 - nodes**2)
        self._loads = [*problem.loads, OnCurve(whole, -lumped, -lumped)]
        force, moment = work(problem.loads, Piecewise(ends, np.zeros(1, dtype=int)), Constant())[:, 0] * (1, half)
        slopes = self._deflection(between, 1)
        slopes[:, :count] -= 2 / (math.pi * influence.modulus * (nodes - between[:, None]))
        balance = np.array([[*np.ones(count), 0, 0, 0, -force], [*nodes, 0, 0, 0, -moment]])
        balance[1] -= body.thrust * np.diff(self._deflection(ends, 0), axis=0)[0]
        # A couple on an end is inside the beam, so the moment vanishes just beyond it.
        rows = np.vstack([slopes, balance, self._deflection(ends * (1 + 1e-14), 2)])
        units = np.append(
            np.full(count, influence.modulus * half), half / np.abs(self._column.free(ends, 0)).max(axis=0)
        )
        matrix = rows[:, :-1] * units
        sizes = np.abs(matrix).max(axis=1)
        self._unknowns = np.append(units * np.linalg.solve(matrix / sizes[:, None], -rows[:, -1] / sizes), 1.0)
        self.pressure = Pressure(series, None, (series.from_nodes @ self._unknowns[:count])[:, None])
        # The free constant is that which gives beam and ground the same weighted mean settlement.
        self._level = plane_flexibility(influence, [series])[0] @ self.pressure.coefficients[:, 0]
        self._level -= np.mean(self._deflection(nodes, 0) @ self._unknowns)

    def read(self, strain: Strain, z: Array) -> Array:
        terms = ((i, size) for (_, i, j), size in strain.items() if not j)
        parts = (size * (self._deflection(z.real, i) @ self._unknowns + (0 if i else self._level)) for i, size in terms)
        return sum(parts, np.zeros(len(z)))

    def _deflection(self, x: Array, derivative: int) -> Array:
        """In columns: per force on each node, per free solution, and under the loads."""
        response = _Response(x, np.zeros(1, dtype=int), self._column, derivative)
        nodal, loaded = (
            response(self._nodes).T / self._rigidity,
            work(self._loads, response, Constant()) / self._rigidity,
        )
        return np.hstack([-nodal, self._column.free(x, derivative), loaded + nodal @ self._on_nodes[:, None]])

"""A beam with an axial force on the half-plane, by the Gauss-Chebyshev collocation of Amirbekyan et al. (2013).

The pressure is N forces at the zeros of T_N, and the slopes of beam and ground are matched at the N - 1 points between
them (their 30). The constants of their (9) stay among the unknowns, so that the poles of their kernel (27) do not
arise. The axial force keeps its direction, which their (6b) does not give under an unsymmetric load.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import spherical_in, spherical_jn

from cases.case import Case
from cases.checks.resultants import total_load
from cases.model.loads import Uniform
from cases.model.structures import Beam
from cases.values import Array
from semi_analytic.beam.beds import SeriesReaction, plane_flexibility
from semi_analytic.beam.statics import BeamAtRest
from semi_analytic.ground.influence import Influence
from semi_analytic.series.chebyshev import Chebyshev
from semi_analytic.series.contact import Pressure
from semi_analytic.series.loading import work
from semi_analytic.series.trial import Constant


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


def collocation(case: Case, beam: Beam, influence: Influence, count: int, as_printed: bool) -> BeamAtRest:
    """With `as_printed`, a uniform load and the moment are their sums over the nodes, (41) and (42)."""
    half, ends, total = beam.length / 2, np.array(beam.bounds[:2]), total_load(case)
    series, column = Chebyshev(-half, half, count), BeamColumn(beam.axial_force / beam.stiffness, half)
    nodes, between = series.sampled(count)[0], series.position(np.arange(1, count) * math.pi / count)
    lumped = sum(load.pressure for load in case.loads if isinstance(load, Uniform) and as_printed)
    on_nodes = lumped * math.pi / count * np.sqrt(half**2 - nodes**2)
    exact = case.model_copy(update={"loads": (*case.loads, Uniform(pressure=-lumped))})

    def deflection(x: Array, derivative: int) -> Array:
        """In columns: per force on each node, per free solution, and under the loads."""
        response = _Response(x, np.zeros(1, dtype=int), column, derivative)
        nodal, loaded = response(nodes).T / beam.stiffness, work(exact, response, Constant()) / beam.stiffness
        return np.hstack([-nodal, column.free(x, derivative), loaded + nodal @ on_nodes[:, None]])

    slopes = deflection(between, 1)
    slopes[:, :count] -= 2 / (math.pi * influence.modulus * (nodes - between[:, None]))
    balance = np.array([[*np.ones(count), 0, 0, 0, -total.force], [*nodes, 0, 0, 0, -total.moment_x]])
    balance[1] -= beam.axial_force * np.diff(deflection(ends, 0), axis=0)[0]
    # A couple on an end is inside the beam, so the moment vanishes just beyond it.
    rows = np.vstack([slopes, balance, deflection(ends * (1 + 1e-14), 2)])
    units = np.append(np.full(count, influence.modulus * half), 1 / np.abs(column.free(ends, 0)).max(axis=0) * half)
    matrix = rows[:, :-1] * units
    sizes = np.abs(matrix).max(axis=1)
    unknowns = np.append(units * np.linalg.solve(matrix / sizes[:, None], -rows[:, -1] / sizes), 1.0)
    pressure = Pressure(series, None, (series.from_nodes @ unknowns[:count])[:, None])
    contact = SeriesReaction(case, influence, [pressure if as_printed else pressure.tapered()])
    # The free constant is that which gives beam and ground the same weighted mean settlement.
    level = plane_flexibility(influence, [series])[0] @ pressure.coefficients[:, 0]
    level -= np.mean(deflection(nodes, 0) @ unknowns)
    return BeamAtRest(
        case,
        beam,
        {"method": "collocation", "unknowns": count + 3, "pressure_terms": count},
        lambda x, derivative: deflection(x, derivative) @ unknowns + (0 if derivative else level),
        contact,
        1.0,
        by_derivative=("moment_x",) if as_printed else (),
    )

"""A beam at rest. Moment and shear come from statics, so that no series is differentiated across a load."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from cases.quantities.query import Query, Resultant
from cases.results.approximation import Details
from cases.values import Array
from semi_analytic.core.measures import Measure
from semi_analytic.core.problem import Problem
from semi_analytic.core.strains import Reader, Strain, derived
from semi_analytic.core.system import State, Zone
from semi_analytic.numerics.trial import Constant
from semi_analytic.plans.tensor.beam.contact import Reaction
from semi_analytic.plans.tensor.work import work


@dataclass
class Ramps:
    """For each of the `breaks` x, the function (x - s)^power of s < x: its work is the moment or shear at x."""

    breaks: Array
    counts: Array
    power: int

    def __call__(self, x: Array, derivative: int = 0) -> Array:
        arm, power = self.breaks - x[:, None], self.power - derivative
        if power < 0:
            return np.zeros_like(arm)
        return np.asarray((-1.0) ** derivative * (arm >= 0) * arm**power / math.factorial(power))


@dataclass
class BeamAtRest(State):
    """What any method has found.

    Attributes:
        restraints: what the supports, the held ends and the surface beyond the ends put on the beam, as loads.
        bent: gives the strains from which moment and shear are taken after all, if `by_derivative` names them.
        outside: the surface beyond the base.
        balance: the reaction, where statics does not give it.
    """

    problem: Problem
    sizes: Details
    deflection: Reader
    contact: Reaction | None
    zones: Sequence[Zone]
    restraints: Sequence[Measure] = ()
    by_derivative: Sequence[str] = ()
    bent: Reader | None = None
    outside: Callable[[Query], Array] | None = None
    balance: Resultant | None = None

    @property
    def details(self) -> Details:
        return self.sizes

    def read(self, strain: Strain, z: Array) -> Array:
        return self.deflection(strain, z)

    def on_base(self, query: Query) -> Array:
        assert self.contact
        return self.contact.on_base(query)

    def in_ground(self, query: Query) -> Array:
        field = self.contact.in_ground if self.contact else self.outside
        assert field
        return field(query)

    def section_force(self, name: str, z: Array) -> Array:
        """The limit from +x, except at the right end."""
        body, (left, right, _, _) = self.problem.body, self.problem.bounds
        if name in self.by_derivative:
            # On a step, the rigidity and the curvature must both be those to its right.
            steps, past = np.array([x for x in body.rigidity.lines(0) if x < right]), 3e-9 * self.problem.span
            z = z + past * (np.abs(z.real[:, None] - steps) < past / 2).any(axis=1)
            return body.section_force(name, self.bent or self.deflection, z)
        x, slack = np.clip(z.real, left, right), 1e-14 * self.problem.span
        ramps = Ramps(np.minimum(x + slack, right - slack), np.zeros(1, dtype=int), int(name == "moment_x"))
        return np.asarray(
            self._resisted(x, ramps.power) - work([*self.problem.loads, *self.restraints], ramps, Constant())[:, 0]
        )

    def reaction(self) -> Resultant:
        """From the work on 1 and on the distance from a place beyond the right end."""
        if self.balance:
            return self.balance
        right, span = self.problem.bounds[1], self.problem.span
        far, none = np.array([right + span]), np.zeros(1, dtype=int)
        held = [float(np.sum(work(self.restraints, Ramps(far, none, power), Constant()))) for power in (0, 1)]
        force = float(self._carried(np.array([right]), 0)[0])
        about_far = float(self._resisted(np.array([right]), 1)[0]) + span * force - held[1]
        return Resultant(force - held[0], float(far[0] * (force - held[0]) - about_far), 0.0)

    def advances(self, ends: Array) -> Array:
        """Where a series gives (K + B s) / sqrt(s) at s from an end, the true zone ends 2 K / B farther out."""
        if self.contact:
            rows = []
            for pressure in self.contact.pressures:
                m = pressure.along.degrees
                terms = np.array([(-1.0) ** m, np.ones(len(m))]) * pressure.coefficients[:, 0]
                rows.append([2 * terms.sum(axis=1), terms @ m**2 / pressure.along.half])
            value, slope = np.transpose(rows, (1, 0, 2))
        else:
            value, slope = (self._settlement(ends.ravel(), order).reshape(ends.shape) for order in (0, 1))
        return np.asarray(value / (np.abs(slope) + 1e-20 * np.abs(value) / self.problem.span + np.finfo(float).tiny))

    def _settlement(self, x: Array, derivative: int) -> Array:
        return self.deflection(derived(self.problem.body.settlement(), derivative, 0), x + 0j)

    def _resisted(self, x: Array, power: int) -> Array:
        """The ground's and an axial force's part in the shear, or with `power` = 1 in the moment."""
        body, springs, total = self.problem.body, self.problem.springs, self._carried(x, power)
        if thrust := body.breadth * (body.thrust - (springs.tension if springs else 0.0)):
            left = self._settlement(np.array(self.problem.bounds[:1]), 0) if power else 0.0
            total = total + thrust * (self._settlement(x, 1 - power) - left)
        return total

    def _carried(self, x: Array, power: int) -> Array:
        """The integral of (x - s)^power times the line reaction over s < x, without a membrane's part."""
        if self.contact:
            return self.contact.carried(x, power)

        def primitive(s: Array) -> Array:
            force = self._settlement(s, -1)
            return np.asarray(self._settlement(s, -2) + (x - s) * force if power else force)

        parts = (
            k * (primitive(np.clip(x, *zone)) - primitive(np.array(zone[:1])))
            for zone, k in springs_on(self.problem, self.zones)
        )
        return np.asarray(self.problem.body.breadth * sum(parts, 0 * x))


def springs_on(problem: Problem, zones: Sequence[Zone]) -> list[tuple[Zone, float]]:
    """The stretches of some zones that have one modulus each."""
    if not problem.springs:
        return []
    modulus = problem.springs.modulus
    stretches = (
        pair for zone in zones for pair in pairwise(np.unique(np.clip([*zone, *modulus.lines(0)], *zone)).tolist())
    )
    return [(pair, k) for pair in stretches if (k := float(modulus(np.array(sum(pair) / 2 + 0j))))]

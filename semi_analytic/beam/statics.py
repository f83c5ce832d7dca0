"""A beam at rest. Moment and shear come from statics, so that no series is differentiated across a load."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from cases.case import Case
from cases.model.structures import Beam
from cases.quantities import query as q
from cases.quantities.query import Query, Resultant
from cases.results.approximation import Approximation, Details
from cases.values import Array
from semi_analytic.beam.beds import Reaction
from semi_analytic.series.loading import work
from semi_analytic.series.trial import Constant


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
class BeamAtRest(Approximation):
    """What any method has found.

    Attributes:
        deflection: a derivative of the settlement at points.
        shares: the forces, and then the couples, that supports take at the two ends.
        by_derivative: the quantities that are derivatives of the deflection after all, as in the sources' tables.
    """

    case: Case
    beam: Beam
    sizes: Details
    deflection: Callable[[Array, int], Array]
    contact: Reaction
    contact_fraction: float
    shares: Array = field(default_factory=lambda: np.zeros(0))
    by_derivative: tuple[str, ...] = ()

    @property
    def details(self) -> Details:
        return self.sizes

    def evaluate(self, query: Query) -> Array:
        name = query.quantity
        if name == "contact_fraction":
            return np.array(self.contact_fraction)
        if name in q.REACTIONS:
            return np.maximum(self.contact.on_base(query), 0 if self.case.tensionless else -np.inf)
        if name in self.by_derivative and not self.beam.rigid:
            return -self.beam.stiffness * self.deflection(query.x, 2 if name == "moment_x" else 3)
        if name in ("moment_x", "shear_x"):
            return self._internal(query.x, name == "moment_x")
        on_beam = self.beam.covers(query.x, query.y) & (query.z == 0) & (name not in q.STRESSES)
        values = np.zeros_like(query.x)
        if name != "slope_y" and on_beam.any():
            values[on_beam] = self.deflection(query.x[on_beam], int(name == "slope_x"))
        if not on_beam.all():
            values[~on_beam] = self.contact.in_ground(query.at(~on_beam))
        return values

    def reaction(self) -> Resultant:
        ends = np.array(self.beam.bounds[:2])
        force, about_end = (float(self.contact.carried(ends[1:], power)[0]) for power in (0, 1))
        supports = self.shares @ np.append(ends, [1, 1])[: len(self.shares)]
        moment = ends[1] * force - about_end + supports - self.beam.axial_force * np.diff(self.deflection(ends, 0))[0]
        return Resultant(force + float(self.shares[:2].sum()), float(moment), 0.0)

    def _internal(self, x: Array, moment: bool) -> Array:
        """The limit from +x, except at the right end."""
        ends, slack = np.array(self.beam.bounds[:2]), 1e-14 * self.beam.length
        x = np.clip(x, *ends)
        ramps = Ramps(np.minimum(x + slack, ends[1] - slack), np.zeros(1, dtype=int), int(moment))
        total = self.contact.carried(x, ramps.power) - work(self.case, ramps, Constant())[:, 0]
        for derivative, pair in enumerate(self.shares.reshape(-1, 2)):
            total += pair @ ramps(ends, derivative)
        if self.beam.axial_force:
            lever = self.deflection(x, 0) - self.deflection(ends[:1], 0) if moment else self.deflection(x, 1)
            total += self.beam.axial_force * lever
        return np.asarray(total)

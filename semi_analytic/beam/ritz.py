"""A beam by the Ritz method: its deflection under load, its vibration modes and its critical forces.

The energy is (EI w''^2 - T w'^2) / 2 plus the ground's, with T the axial force. Moment and shear come from statics, so
that no series is differentiated across a load.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cases import probes as q
from cases.analyses import Buckling, Static
from cases.case import Case
from cases.geometry import Resultant
from cases.probes import Query
from cases.solution import Approximation, Details
from cases.structures import Beam
from cases.values import Array
from semi_analytic.beam.beds import Bed, Reaction
from semi_analytic.loading import work
from semi_analytic.ritz import Ritz
from semi_analytic.trial import RIGID, Constant, Piecewise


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


class BeamSeries(Approximation):
    """With `by_curvature`, moment and shear are derivatives of the series, as in the sources' tables."""

    def __init__(self, case: Case, trial: Piecewise, bed: Bed, by_curvature: bool = False) -> None:
        assert isinstance(case.structure, Beam)
        self.case, self.beam, self.trial, self.bed = case, case.structure, trial, bed
        self._by_curvature = by_curvature and not self.beam.rigid
        self._ends = trial.breaks[[0, -1]]
        self._held = {"free": 0, "simply_supported": 1, "clamped": 2}[self.beam.edge]

    @property
    def details(self) -> Details:
        terms = {"deflection_terms": self.trial.size, "pressure_terms": self.bed.terms}
        return {"method": "Ritz", "unknowns": sum(terms.values()), "basis": self.case.semi_analytic.basis, **terms}

    @cached_property
    def solution(self) -> tuple[Array, Array]:
        """The coefficients of the deflection, and the forces and then the couples that the supports take."""
        return self.system(self.beam.axial_force).solve(work(self.case, self.trial, Constant())[:, 0])

    @cached_property
    def contact(self) -> Reaction:
        return self.bed.reaction(self.solution[0])

    def system(self, axial_force: float) -> Ritz:
        stiffness = self._unloaded - axial_force * self._gram(1) if axial_force else self._unloaded
        held = [self.trial(self._ends, derivative) for derivative in range(self._held)]
        return Ritz(stiffness, np.vstack(held) if held else None)

    def critical_forces(self, count: int) -> tuple[Array, Array]:
        return self.system(0.0).eigen(self._gram(1), count)

    def evaluate(self, query: Query) -> Array:
        name = query.quantity
        if not isinstance(self.case.analysis, Static):
            values, shapes = self._spectrum
            assert query.mode
            if query.mode > len(values):
                return np.full_like(query.x, np.nan)
            return self.trial(query.x) @ shapes[:, query.mode - 1] if name == "settlement" else values[query.mode - 1]
        if name == "contact_fraction":
            return np.array(sum(high - low for low, high in self.bed.zones) / self.beam.length)
        if name in q.REACTIONS:
            return self.contact.on_base(query)
        if name in ("moment_x", "shear_x"):
            return self._internal(query.x, name == "moment_x")
        on_beam = self.beam.covers(query.x, query.y) & (query.z == 0) & (name not in q.STRESSES)
        values = np.zeros_like(query.x)
        if name != "slope_y":
            values[on_beam] = self.trial(query.x[on_beam], int(name == "slope_x")) @ self.solution[0]
        if not on_beam.all():
            values[~on_beam] = self.contact.in_ground(query.at(~on_beam))
        return values

    def reaction(self) -> Resultant | None:
        if not isinstance(self.case.analysis, Static):
            return None
        (deflection, shares), end = self.solution, self._ends[1:]
        force, about_end = (float(self.contact.carried(end, power)[0]) for power in (0, 1))
        drop = np.diff(self.trial(self._ends) @ deflection)[0]
        supports = shares @ np.append(self._ends, [1, 1])[: len(shares)]
        moment = end[0] * force - about_end + supports - self.beam.axial_force * drop
        return Resultant(force + float(shares[:2].sum()), float(moment), 0.0)

    def _internal(self, x: Array, moment: bool) -> Array:
        """The limit from +x, except at the right end."""
        deflection, shares = self.solution
        if self._by_curvature:
            return np.asarray(-self.beam.stiffness * self.trial(x, 3 - moment) @ deflection)
        slack = 1e-14 * self.beam.length
        x = np.clip(x + slack, self._ends[0] + slack, self._ends[1] - slack)
        ramps = Ramps(x, np.zeros(1, dtype=int), int(moment))
        total = self.contact.carried(x, ramps.power) - work(self.case, ramps, Constant())[:, 0]
        for derivative, pair in enumerate(shares.reshape(-1, 2)):
            total += pair @ ramps(self._ends, derivative)
        if self.beam.axial_force:
            lever = self.trial(x) - self.trial(self._ends[:1]) if moment else self.trial(x, 1)
            total += self.beam.axial_force * lever @ deflection
        return np.asarray(total)

    @cached_property
    def _unloaded(self) -> Array:
        bending = np.full(self.trial.size, self.beam.stiffness / self.trial.half**3)
        bending[:RIGID] = 0
        return np.asarray(self.bed.stiffness + np.diag(bending))

    def _gram(self, derivative: int) -> Array:
        x, weights = self.trial.rule()
        values = self.trial(x, derivative)
        return np.asarray(values.T * weights @ values)

    @cached_property
    def _spectrum(self) -> tuple[Array, Array]:
        """Critical forces or frequencies, with their shapes. Zero frequencies are left out."""
        beam, most = self.beam, q.HIGHEST_MODE + RIGID
        if isinstance(self.case.analysis, Buckling):
            return self.critical_forces(most)
        mass = (beam.mass_per_area or 0.0) * (beam.width or 1.0)
        adrift = 0 if self.case.ground or self._held else RIGID - bool(beam.axial_force)
        shift = beam.stiffness / (mass * self.trial.half**4) if adrift else 0.0
        squares, shapes = self.system(beam.axial_force).eigen(mass * self._gram(0), most, shift)
        return np.sqrt(squares[adrift:]), shapes[:, adrift:]

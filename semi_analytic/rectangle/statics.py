"""A rectangular plate at rest under its loads."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from cases.case import Case
from cases.model.grounds import Winkler
from cases.model.structures import RectangularPlate
from cases.quantities import query as q
from cases.quantities.query import Query, Resultant
from cases.results.approximation import Approximation, Details
from cases.values import Array
from semi_analytic.ground.influence import Influence
from semi_analytic.ground.surroundings import ground_field
from semi_analytic.rectangle.footprint import Footprint
from semi_analytic.rectangle.plate import Plate, Support, conjugate_gradients
from semi_analytic.rectangle.sharpening import Sharpening, sharpened
from semi_analytic.rectangle.tail import Tail
from semi_analytic.series.contact import Pressure
from semi_analytic.series.loading import work


@dataclass(frozen=True)
class Equilibrium:
    """The coefficients of the deflection, and the ground's work on each trial function.

    Winkler's ground in full contact needs no `series`.
    """

    deflection: Array
    carried: Array
    series: Pressure | None
    contact_fraction: float = 1.0


def in_full_contact(case: Case, plate: Plate, footprint: Footprint | None) -> Equilibrium:
    assert case.structure
    support, rigidity = Support(case, plate, footprint), case.structure.stiffness
    load = work(case, plate.along, plate.across)
    if case.structure.rigid:
        deflection = conjugate_gradients(support, np.where(plate.rigid, support.diagonal, np.inf), load)
    else:
        diagonal = rigidity * plate.diagonal + support.diagonal
        deflection = conjugate_gradients(lambda w: rigidity * plate.bending(w) + support(w), diagonal, load)
    series = Pressure(footprint.along, footprint.across, support.pressure(deflection)) if footprint else None
    return Equilibrium(deflection, support(deflection), series)


@dataclass
class PlateAtRest(Approximation):
    """A rigid plate's moments are the limit of a stiff one's: those of `bendable` under its loads and pressure."""

    case: Case
    structure: RectangularPlate
    plate: Plate
    bendable: Callable[[], Plate]
    influence: Influence | None
    state: Equilibrium
    improved: bool
    """Whether the pressure is tapered and the loads' singular parts are restored, which the source does not do."""

    @property
    def details(self) -> Details:
        bending = int(self.plate.rigid.sum()) if self.structure.rigid else self.state.deflection.size
        series = self.state.series
        terms = {"deflection_terms": bending, "pressure_terms": series.coefficients.size if series else 0}
        return {"method": "Ritz", "unknowns": sum(terms.values()), **terms}

    def evaluate(self, query: Query) -> Array:
        name, ground = query.quantity, self.case.ground
        if name == "contact_fraction":
            return np.array(self.state.contact_fraction)
        if name in q.MOMENTS | q.SHEARS:
            plate, bent = self._bending
            return np.asarray(plate.field(query, bent) + self._missed(query))
        if name in q.REACTIONS:
            if isinstance(ground, Winkler):
                settlement = self._deflection(replace(query, quantity="settlement"))
                pressure = ground.modulus * (name == "pressure") * settlement
            else:
                pressure = (self._tail.pressure if self._tail else self._pressure).evaluate(query)
            return np.maximum(pressure, 0 if self.case.tensionless else -np.inf)
        on_plate = self.structure.covers(query.x, query.y) & (query.z == 0) & (name not in q.STRESSES)
        values = np.zeros_like(query.x)
        if on_plate.any():
            values[on_plate] = self._deflection(query.at(on_plate))
        if self.influence and not on_plate.all():
            order = round(4 * math.log(self._pressure.along.count + 4) - 4)
            integral = partial(self._pressure.effect, self.influence, order)
            values[~on_plate] = ground_field(self.case, query.at(~on_plate), integral, order)
        return values

    def reaction(self) -> Resultant:
        """From the ground's work on the rigid functions, each of which is a constant times 1, x or y."""
        along, across, origin = self.plate.along, self.plate.across, np.zeros(1)
        parts = {}
        for i, j in zip(*np.nonzero(self.plate.rigid)):
            m, n = along.degrees[i], across.degrees[j]
            parts[m, n] = float(self.state.carried[i, j] / (along(origin, m)[0, i] * across(origin, n)[0, j]))
        return Resultant(*(parts.get(key, 0.0) for key in ((0, 0), (1, 0), (0, 1))))

    def _deflection(self, query: Query) -> Array:
        series = self.plate.field(query, self.state.deflection)
        return series if self.structure.rigid else series + self._missed(query) / self.structure.stiffness

    def _missed(self, query: Query) -> Array | float:
        """What the series lacks of the loads' singular parts and of the pressure's tail, times the rigidity."""
        return sum((part(query) for part in (self._sharpening, self._tail) if part), 0.0)

    @cached_property
    def _sharpening(self) -> Sharpening | None:
        loads = [load for load in self.case.local_loads if self.improved and sharpened(self.case, load)]
        return Sharpening(self.case, self._bending[0], loads) if loads else None

    @cached_property
    def _tail(self) -> Tail | None:
        wanted = self.improved and self.case.local_loads and not (self.structure.rigid or self.case.tensionless)
        return Tail(self.case, self.plate, self.state.series) if wanted and self.state.series else None

    @cached_property
    def _pressure(self) -> Pressure:
        assert self.state.series
        return self.state.series.tapered() if self.improved else self.state.series

    @cached_property
    def _bending(self) -> tuple[Plate, Array]:
        """A plate, and its deflection times its rigidity."""
        if not self.structure.rigid:
            return self.plate, self.structure.stiffness * self.state.deflection
        plate = self.bendable()
        load = work(self.case, plate.along, plate.across)
        # Without a series the pressure is linear, and does no work on the functions that bend.
        if (series := self.state.series) and series.across:
            load -= series.along.work(plate.along).T @ series.coefficients @ series.across.work(plate.across)
        return plate, plate.bent_by(load)

"""A rectangular plate at rest under its loads, in full contact."""

import math
from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from cases import probes as q
from cases.case import Case
from cases.geometry import Resultant
from cases.probes import Query
from cases.solution import Approximation, Details
from cases.values import Array
from semi_analytic.contact import Pressure
from semi_analytic.influence import Influence
from semi_analytic.loading import work
from semi_analytic.rectangle.footprint import Footprint
from semi_analytic.rectangle.plate import Plate, Support, conjugate_gradients
from semi_analytic.surroundings import ground_field


class PlateSeries(Approximation):
    """A rigid plate's moments are the limit of a stiff one's: those of `bendable` under its loads and pressure."""

    def __init__(
        self, case: Case, plate: Plate, bendable: Callable[[], Plate], footprint: Footprint | None, taper: bool
    ) -> None:
        assert case.structure
        self._case, self._structure, self._plate, self._bendable = case, case.structure, plate, bendable
        support, rigidity = Support(case, plate, footprint), case.structure.stiffness
        load = work(case, plate.along, plate.across)
        if case.structure.rigid:
            self._deflection = conjugate_gradients(support, np.where(plate.rigid, support.diagonal, np.inf), load)
        else:
            diagonal = rigidity * plate.diagonal + support.diagonal
            self._deflection = conjugate_gradients(lambda w: rigidity * plate.bending(w) + support(w), diagonal, load)
        self._modulus, self._carried = support.modulus, support(self._deflection)
        self._influence: Influence | None = footprint.influence if footprint else None
        self._series = self._pressure = None
        if footprint:
            self._series = Pressure(footprint.along, footprint.across, support.pressure(self._deflection))
            self._pressure = self._series.tapered(under_beam=False) if taper else self._series

    @property
    def details(self) -> Details:
        bending = int(self._plate.rigid.sum()) if self._structure.rigid else self._deflection.size
        terms = {"deflection_terms": bending, "pressure_terms": self._series.coefficients.size if self._series else 0}
        return {"method": "Ritz", "unknowns": sum(terms.values()), **terms}

    def evaluate(self, query: Query) -> Array:
        name = query.quantity
        if name == "contact_fraction":
            return np.ones(1)
        if name in q.MOMENTS | q.SHEARS:
            plate, bent = self._bending
            return plate.field(query, bent)
        if name in q.REACTIONS:
            if self._pressure:
                return self._pressure.evaluate(query)
            settlement = self._plate.field(Query("settlement", query.x, query.y, query.z), self._deflection)
            return self._modulus * (name == "pressure") * settlement
        on_plate = self._structure.covers(query.x, query.y) & (query.z == 0) & (name not in q.STRESSES)
        values = np.zeros_like(query.x)
        if on_plate.any():
            values[on_plate] = self._plate.field(query.at(on_plate), self._deflection)
        if self._pressure and self._influence and not on_plate.all():
            order = round(4 * math.log(self._pressure.along.count + 4) - 4)
            integral = partial(self._pressure.effect, self._influence, order)
            values[~on_plate] = ground_field(self._case, query.at(~on_plate), integral, order)
        return values

    def reaction(self) -> Resultant:
        """From the ground's work on the rigid functions, each of which is a constant times 1, x or y."""
        along, across, origin = self._plate.along, self._plate.across, np.zeros(1)
        parts = {}
        for i, j in zip(*np.nonzero(self._plate.rigid)):
            m, n = along.degrees[i], across.degrees[j]
            parts[m, n] = float(self._carried[i, j] / (along(origin, m)[0, i] * across(origin, n)[0, j]))
        return Resultant(*(parts.get(key, 0.0) for key in ((0, 0), (1, 0), (0, 1))))

    @cached_property
    def _bending(self) -> tuple[Plate, Array]:
        """A plate, and its deflection times its rigidity."""
        if not self._structure.rigid:
            return self._plate, self._structure.stiffness * self._deflection
        plate = self._bendable()
        load = work(self._case, plate.along, plate.across)
        if (series := self._series) and series.across:
            load -= series.along.work(plate.along).T @ series.coefficients @ series.across.work(plate.across)
        # Winkler's pressure under a rigid plate is linear, and does no work on the functions that bend.
        return plate, plate.bent_by(load)

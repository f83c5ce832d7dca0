"""One level of a static beam or rectangle: every quantity that follows from its deflection and its reaction."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from cases import Beam, Case, Winkler
from cases.quantities import query as q
from cases.quantities.query import Query, Resultant
from cases.results.approximation import Approximation, Details
from cases.values import Array
from fem.ground.surface import Surface, meshed
from fem.loading import work
from fem.rectangular.bending import Bending
from fem.rectangular.coupling import Coupling
from fem.rectangular.forces import BeamForces, PlateForces
from fem.rectangular.layout import Layout, lay_out, parities
from fem.rectangular.pressure import Pressure, Profile


def model(case: Case, degree: int, surface: Surface | None = None) -> "Response":
    """With bilateral contact, on the case's own ground unless a surface is given."""
    layout = lay_out(case, degree)
    coupling = couple(case, layout, (0, 1) if surface else parities(case), surface)
    return Response(case, layout, coupling, *coupling.solve(work(case.loads, coupling.bending.x, coupling.bending.y)))


def couple(case: Case, layout: Layout, symmetry: tuple[int, int], surface: Surface | None = None) -> Coupling:
    assert case.structure
    bending = Bending(case, layout, symmetry, case.structure.rigid)
    return Coupling(bending, surface or meshed(case, layout, symmetry), symmetry)


class Meshed(Approximation):
    """What every model on a layout says of itself."""

    def __init__(self, case: Case, layout: Layout, unknowns: int) -> None:
        self.case, self.layout, self._unknowns = case, layout, unknowns

    @property
    def details(self) -> Details:
        return {"method": "tensor-product hp elements", "degree": self.layout.degree, "unknowns": self._unknowns}

    def mesh_lines(self) -> Mapping[str, Array]:
        layout, names = self.layout, "x" if self.case.plane_strain else "xy"
        lines = {f"structure_{name}": knots for name, knots in zip(names, layout.structure) if self.case.structure}
        return lines | (dict(zip(names, layout.ground), z=layout.depths) if len(layout.depths) else {})


class Response(Meshed):
    def __init__(self, case: Case, layout: Layout, coupling: Coupling, deflection: Array, reaction: Array) -> None:
        super().__init__(case, layout, deflection.size + (coupling.surface.unknowns if coupling.surface else 0))
        self.coupling, self._deflection, self._reaction = coupling, deflection, reaction
        self._springs = case.ground.modulus if isinstance(case.ground, Winkler) else None

    def evaluate(self, query: Query) -> Array:
        name = query.quantity
        if name == "contact_fraction":
            return np.ones(1)
        if name in q.MOMENTS | q.SHEARS:
            return (self._beam or self._plate).evaluate(query)
        if name in q.REACTIONS:
            return self._contact(query)
        assert self.case.structure
        own = self.case.structure.covers(query.x, query.y) & (query.z == 0) & (name not in q.STRESSES)
        values = np.zeros(len(own))
        values[own] = self.deflection(query.x[own], query.y[own], name)
        if self.coupling.surface and not self._springs and not own.all():
            values[~own] = self.coupling.surface.evaluate(self.coupling.on_ground(self._reaction), query.at(~own))
        return values

    def reaction(self) -> Resultant:
        carried = self._beam.carried() if self._beam else Resultant(0.0, 0.0, 0.0)
        if self._pressure is None:
            return carried
        x, force, moment = self._pressure.strips(np.zeros(0))
        return Resultant(carried.force + float(force.sum()), carried.moment_x + float(force @ x), float(moment.sum()))

    def presses(self) -> bool:
        """Whether no part of the base pulls on the ground."""
        return self._pressure is None or self._pressure.is_compressive()

    def deflection(self, x: Array, y: Array, name: str = "settlement") -> Array:
        return self.coupling.bending.at(self._deflection, x, y, int(name == "slope_x"), int(name == "slope_y"))

    def _contact(self, query: Query) -> Array:
        assert self._pressure
        if query.quantity == "pressure":
            return self._pressure.at(query.x, query.y)
        if query.quantity == "line_reaction":
            return self._pressure.across(query.x)
        return self._pressure.intensity(query.x, query.y)

    @cached_property
    def _pressure(self) -> Pressure | None:
        if self.coupling.surface is None:
            return None
        (x, y), plane, sharp = self.layout.structure, self.case.plane_strain, not self._springs
        flush = self.layout.ground[0][0] == x[0]
        along = Profile(x, self.coupling.x, (sharp and not flush, sharp))
        return Pressure(along, Profile(y, self.coupling.y, (sharp and not plane,) * 2), self._reaction, plane)

    @cached_property
    def _beam(self) -> BeamForces | None:
        if not isinstance(self.case.structure, Beam):
            return None
        return BeamForces(self.case, self.coupling, self._deflection, self._reaction, self._pressure)

    @cached_property
    def _plate(self) -> PlateForces:
        """A rigid plate has the moments of any other plate under the same load and the same pressure."""
        assert self.case.structure
        coupling = self.coupling
        if not self.case.structure.rigid:
            return PlateForces(self.case, coupling.bending, self._deflection)
        bending = Bending(self.case, self.layout, parities(self.case), rigid=False)
        carried = coupling.x.products(bending.x).T @ self._reaction @ coupling.y.products(bending.y)
        return PlateForces(self.case, bending, bending.balanced(work(self.case.loads, bending.x, bending.y) - carried))

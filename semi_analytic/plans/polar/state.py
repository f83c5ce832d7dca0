"""A round plate in equilibrium, from its deflection and its contact pressure."""

import math
from dataclasses import dataclass

import numpy as np

from cases.quantities.query import Query, Resultant
from cases.results.approximation import Details
from cases.values import Array
from semi_analytic.core.measures import AtPoint, Measure, OnCurve, centre
from semi_analytic.core.strains import Field, Reader, Strain
from semi_analytic.core.system import State
from semi_analytic.plans.polar.contact import Contact
from semi_analytic.plans.polar.flexure import Bent
from semi_analytic.plans.polar.green import edge_functions


@dataclass
class RoundAtRest(State):
    """`motion` holds the rigid part of the settlement, Re(motion[0] + motion[1] z / radius).

    Moments and shears come from `smooth`, if that is given.
    """

    contact: Contact
    bent: Bent
    motion: Array
    size: Details
    smooth: Reader | None = None

    @property
    def details(self) -> Details:
        return self.size

    def read(self, strain: Strain, z: Array) -> Array:
        plate, (shift, tilt) = self.contact.plate, self.motion + self.bent.motion
        rigid = {(0, 0): shift + tilt * z / plate.radius, (1, 0): tilt / plate.radius, (0, 1): 1j * tilt / plate.radius}
        total = sum((strain.get((Field.BENDING, *order), 0.0) * value for order, value in rigid.items()), 0 * z).real
        return np.asarray(total + self.bent(strain, z) if plate.softness else total)

    def section_force(self, name: str, z: Array) -> Array:
        return self.contact.plate.problem.body.section_force(name, self.smooth or self.bent, z)

    def on_base(self, query: Query) -> Array:
        a, z = self.contact.plate.radius, query.x + 1j * query.y
        edge = query.quantity == "edge_intensity"
        return np.asarray(self.contact.edge_intensity(z / a) / a**1.5 if edge else self.contact.pressure(z / a) / a**2)

    def in_ground(self, query: Query) -> Array:
        """On the surface `stress_x` is a singular integral, so it is taken just below."""
        plate, least = self.contact.plate, 1e-5 / len(self.contact.grid.t) ** 1.5 * (query.quantity == "stress_x")
        if not plate.influence:
            return self.bent.outside(query)
        return self.contact.in_ground(
            query.quantity, (query.x + 1j * query.y) / plate.radius, np.maximum(query.z / plate.radius, least)
        )

    def reaction(self) -> Resultant:
        plate, grid = self.contact.plate, self.contact.grid
        n = np.arange(min(self.contact.regular.shape[1], 2))
        moments = np.einsum("fnr,rn,r->nf", edge_functions(plate, n, grid.r), self.contact.density[:, n], grid.weights)
        total = resultant(moments[:, 0], plate.radius) + resultant(self.bent.held(moments), plate.radius)
        total += sum(map(_resultant_of, plate.on_rim), np.zeros(3))
        for (unit, _), force in zip(plate.problem.supports, self.support_forces):
            total += force * np.array([1, centre(unit).real, centre(unit).imag])
        return Resultant(*total.tolist())

    def advances(self, ends: Array) -> Array:
        """A pressure (K + B s) / sqrt(s) at distance s from an end vanishes 2 K / B farther out."""
        plate, steps = self.contact.plate, 1e-6 * np.diff(ends) * [1, -1]
        places = (ends + steps * np.array([1, 2])[:, None, None]).ravel() + 0j
        if plate.influence:
            near, far = self.contact.pressure(places / plate.radius).reshape(2, -1, 2) * np.sqrt([1, 2])[:, None, None]
        else:
            near, far = self.read(plate.problem.body.settlement(), places).reshape(2, -1, 2)
        value, slope = (2 * near - far) * (2 if plate.influence else 1), (far - near) / np.abs(steps)
        return np.asarray(
            (ends > 0) * value / (np.abs(slope) + 1e-20 * np.abs(value) / plate.radius + np.finfo(float).tiny)
        )


def resultant(work: Array, radius: float) -> Array:
    """A force and its first moments, from the work per radian of its first one or two harmonics on (r / radius)^n."""
    moment = math.pi * radius * complex(work[1:2].sum())
    return np.array([2 * math.pi * work[0].real, moment.real, -moment.imag])


def _resultant_of(load: Measure) -> Array:
    """Of one at a point or on a circle about the centre."""
    if isinstance(load, OnCurve):
        return np.array([load.first * load.shape.length, 0.0, 0.0])
    assert isinstance(load, AtPoint)
    moment = load.force * load.place + load.couple
    return np.array([load.force, moment.real, moment.imag])

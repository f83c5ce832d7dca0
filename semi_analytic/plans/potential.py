"""The medium of Badalakha (2009), whose mean pressure s is harmonic, in closed form.

Under a unit line load on an endless layer, s = Re (m + (1 - m) cos v) / (2 h sin v), with v = pi (z + i x) / 2h and m
the sliding share. That is a sum of polylogarithms of exp(i v), whose order each derivative lowers by one. A block is
the endless layer with mirror images of the opposite sign in its sides.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import spence

from cases.quantities.query import Query
from cases.results.approximation import Approximation, Details
from cases.values import Array
from semi_analytic.core.measures import AtPoint, centre
from semi_analytic.core.problem import Problem
from semi_analytic.grounds.layers import Stratum
from semi_analytic.grounds.potential import Potential
from semi_analytic.grounds.strata import Strata
from semi_analytic.plans.bare import BareGround


def approximations(problem: Problem) -> Iterator[Approximation]:
    return (PotentialGround(problem, reach) for reach in (12, 24, 36, 48))


class PotentialGround(Approximation):
    """Images are summed until they have faded by exp(-reach)."""

    def __init__(self, problem: Problem, reach: float) -> None:
        assert isinstance(problem.ground, Potential)
        self._problem, self._ground = problem, problem.ground
        self._rate = math.pi / (2 * problem.ground.depth)
        self._images = math.ceil(reach / (4 * self._rate * problem.ground.half))

    @property
    def details(self) -> Details:
        return {"method": "closed form", "unknowns": 0, "images": 4 * self._images + bool(self._images)}

    def evaluate(self, query: Query) -> Array:
        ground, x, z = self._ground, query.x, query.z
        match query.quantity:
            case "mean_pressure":
                return self._field(x, z, 0, 0)
            case "stress_x" | "stress_z":
                sign = 1 if query.quantity == "stress_x" else -1
                return np.asarray(self._field(x, z, 0, 0) + sign * z * self._field(x, z, 0, 1))
            case "stress_xz":
                return -z * self._field(x, z, 1, 0)
            case "shear_displacement_x":
                return -ground.by_shear * self._field(x, z, 1, 0)
            case "shear_displacement_z":
                return -ground.by_shear * self._field(x, z, 0, 1)
        base = np.full_like(z, ground.depth)
        return np.asarray(ground.by_volume * (self._field(x, base, 0, -1) - self._field(x, z, 0, -1)))

    def notes(self) -> list[str]:
        """Hooke's figure needs no elastic constants, since a layer's stresses on a smooth base depend on none."""
        depth = self._ground.depth
        x = centre(self._problem.loads[0]).real
        hooke = replace(self._problem, ground=Strata((Stratum(1.0, 0.3, depth),), "smooth"))
        assert hooke.influence
        base = Query("stress_z", np.array([x]), np.zeros(1), np.array([depth]))
        own, other = self.evaluate(base)[0], BareGround(hooke, hooke.influence, 10).evaluate(base)[0]
        return [
            "This ground follows Badalakha's law, which is not Hooke's.",
            f"On the base at x = {x:g}, stress_z is {own:.4g}; Hooke's endless layer on a smooth base has {other:.4g}.",
        ]

    def _field(self, x: Array, z: Array, by_x: int, by_z: int) -> Array:
        """A derivative of s. A negative one is an integral."""
        if math.isinf(half := self._ground.half):
            return self._endless(x, z, by_x, by_z)
        shifted, z = x[:, None] + 4 * half * np.arange(-self._images, self._images + 1), z[:, None]
        direct, mirrored = (self._endless(place, z, by_x, by_z) for place in (shifted, 2 * half - shifted))
        return np.asarray((direct - (-1) ** by_x * mirrored).sum(axis=1))

    def _endless(self, x: Array, z: Array, by_x: int, by_z: int) -> Array:
        total = np.zeros_like(x)
        for load in self._problem.loads:
            if isinstance(load, AtPoint):
                for extra, size in enumerate((load.force, -load.couple.real)):
                    total += size * self._unit(x - load.place.real, z, by_x + extra, by_z) if size else 0.0
            else:
                rising, falling = (self._unit(x - end, z, by_x - 1, by_z) for end in load.shape.bounds[:2])
                total += load.first * (rising - falling)
        return total

    def _unit(self, x: Array, z: Array, by_x: int, by_z: int) -> Array:
        """Under a unit line load. The integral along x starts at the load, and that along z at the base."""
        m, h, order = self._ground.sliding, self._ground.depth, -by_x - by_z
        exponent = self._rate * (1j * z - np.abs(x))
        plus, minus = (_polylogarithm(order, exponent, sign) for sign in (1, -1))
        factor = -0.5j / h * (-self._rate) ** by_x * (1j * self._rate) ** by_z
        value = (factor * (plus + (1 - 2 * m) * minus)).real
        if by_x < 0:
            rest = 1 - z / h
            whole = [-h * rest * (m + (1 - m) * rest / 2), m + (1 - m) * rest, np.full_like(rest, (m - 1) / h)]
            value = value + whole[by_z + 1] / 2
        return np.asarray(value * np.sign(x) if by_x % 2 else value)


def _polylogarithm(order: int, exponent: Array, sign: int) -> Array:
    """Of sign exp(exponent), for an order from -2 to 2."""
    q = sign * np.exp(exponent)
    rest = -np.expm1(exponent) if sign > 0 else 1 - q
    if order > 0:
        return np.asarray(spence(rest) if order == 2 else -np.log(rest))
    return np.asarray(q * (1 + q if order == -2 else 1) / rest ** (1 - order))

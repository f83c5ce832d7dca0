"""Settlement and stresses of a layered ground under a unit force.

Each is the closed form for a half-space of the top layer (Flamant's or Boussinesq's), plus a smooth correction for
what lies below, which is tabulated once for each depth.
"""

import math
from collections.abc import Callable

import numpy as np

from cases.results.approximation import remembered
from cases.values import Array
from semi_analytic.core.ground import Influence
from semi_analytic.grounds.layers import Profile, Response, Stratum, plane_modulus, response
from semi_analytic.numerics.transforms import transform, wave_numbers

_Radial = Callable[[Array], Array]


class _Stratified(Influence):
    def __init__(self, profile: Profile) -> None:
        top = profile.layers[0]
        self.profile, self.nu, self.modulus = profile, top.nu, plane_modulus(top.E, top.nu)
        self.smoothness = 2 * (top.thickness or math.inf)

    def correction(self, r: Array, name: str = "settlement", z: float = 0.0) -> Array:
        """What the layers add to the half-space's value at distance r."""
        return self._correction(name, z)(r) if math.isfinite(self.smoothness) else np.zeros_like(r)

    def degree(self, low: float, high: float) -> float:
        return 16 * (high - low) / self.smoothness

    def regular(self, x: Array, xi: Array, gap: Array | float = 0.0) -> Array:
        return self.correction(np.hypot(x - xi, gap))

    @remembered
    def _correction(self, name: str, z: float) -> _Radial:
        length = max(self.smoothness - z, z)
        k, top = wave_numbers(length), self.profile.layers[0]
        half_space = Profile((Stratum(top.E, top.nu),))
        excess = Response(*np.subtract(response(self.profile, k, z), response(half_space, k, z)))
        return self._transformed(name, excess, k, length)

    def _transformed(self, name: str, excess: Response, k: Array, length: float) -> _Radial:
        raise NotImplementedError


class LineInfluence(_Stratified):
    """In plane strain. With no rigid base, settlement is measured from the surface about `datum` away."""

    def __init__(self, profile: Profile, datum: float) -> None:
        super().__init__(profile)
        self.datum = datum

    def __call__(self, quantity: str, x: float, y: float, z: float, xi: Array, eta: Array) -> Array:
        offset = x - xi
        square, correction = offset**2 + z**2, self.correction(np.abs(offset), quantity, z)
        if quantity == "settlement":
            flamant = z**2 / ((1 - self.nu) * square) - np.log(square / self.datum**2)
            return np.asarray(flamant / (math.pi * self.modulus) + correction)
        if quantity == "stress_xz":
            return np.asarray(2 * offset * z**2 / (math.pi * square**2) + np.sign(offset) * correction)
        return np.asarray(2 * z * (z if quantity == "stress_z" else offset) ** 2 / (math.pi * square**2) + correction)

    def _transformed(self, name: str, excess: Response, k: Array, length: float) -> _Radial:
        if name == "stress_xz":
            return transform(excess.shear / math.pi, "sin", length)
        if name != "settlement":
            return transform((excess.vertical if name == "stress_z" else excess.along) / math.pi, "cos", length)
        at_zero = excess.settlement[0].real
        rest = transform((excess.settlement - at_zero * np.exp(-k * length)) / (math.pi * k), "cos", length)
        return lambda r: rest(r) - at_zero / math.pi * np.log(np.hypot(r, length) / self.datum)


class PointInfluence(_Stratified):
    """In three dimensions."""

    def __call__(self, quantity: str, x: float, y: float, z: float, xi: Array, eta: Array) -> Array:
        r = np.hypot(x - xi, y - eta)
        if quantity in ("settlement", "stress_z"):
            return self.radial(quantity, r, z)
        cos = (x - xi) / np.where(r > 0, r, 1.0)
        if quantity == "stress_xz":
            return np.asarray(cos * self.radial("stress_rz", r, z))
        return np.asarray(cos**2 * self.radial("stress_r", r, z) + (1 - cos**2) * self.radial("stress_hoop", r, z))

    def radial(self, name: str, r: Array, z: float = 0.0) -> Array:
        """settlement, stress_z, stress_rz, stress_r or stress_hoop at distance r from the force."""
        R = np.hypot(r, z) if z else r
        match name:
            case "settlement":
                boussinesq = (2 + (z / R) ** 2 / (1 - self.nu) if z else 2) / (self.modulus * R)
            case "stress_z":
                boussinesq = 3 * z**3 / R**5
            case "stress_rz":
                boussinesq = 3 * r * z**2 / R**5
            case "stress_r":
                boussinesq = 3 * r**2 * z / R**5 - (1 - 2 * self.nu) / (R * (R + z))
            case _:
                boussinesq = (1 - 2 * self.nu) * (1 / (R * (R + z)) - z / R**3)
        return np.asarray(boussinesq / (2 * math.pi) + self.correction(r, name, z))

    def _transformed(self, name: str, excess: Response, k: Array, length: float) -> _Radial:
        weight = k / (2 * math.pi)
        if name == "stress_rz":
            return transform(weight * excess.shear, "J1", length)
        if name in ("settlement", "stress_z"):
            return transform(weight * (excess.vertical if name == "stress_z" else excess.settlement / k), "J0", length)
        plain, sign = (excess.along, -1) if name == "stress_r" else (excess.across, 1)
        deviator = (excess.along - excess.across) / (2 * math.pi)
        # The outgoing wave has a pole at k = 0, so the value there is transformed in closed form.
        at_zero = deviator[0].real
        first = transform(weight * plain, "J0", length)
        second = transform(deviator - at_zero * np.exp(-k * length), "J1", length)

        def total(r: Array) -> Array:
            r, R = np.maximum(r, 1e-8 * length), np.hypot(r, length)
            return np.asarray(first(r) + sign * (second(r) / r + at_zero / (R * (R + length))))

        return total

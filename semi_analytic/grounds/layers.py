"""A layered ground in transform space: its response to a surface pressure cos(k x).

With u_x = U sin(kx) / k, u_z = W cos(kx) / k and the tractions T sin(kx), S cos(kx), the state (U, W, T, S) obeys
y' = A y in the depth k z. The solutions that meet the base's conditions are carried upward layer by layer, which is
the stable direction. Nothing is divided by 1 - 2 nu.
"""

import math
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from cases.values import Array

_DEEP = 40.0
"""A layer with k h beyond this is a half-space to round-off."""


class Stratum(NamedTuple):
    E: float
    nu: float
    thickness: float | None = None


@dataclass(frozen=True)
class Profile:
    """Layers from the top. The last is a half-space, or rests on a rigid `base` that is `bonded` or `smooth`."""

    layers: tuple[Stratum, ...]
    base: str | None = None

    @property
    def interfaces(self) -> list[float]:
        return list(accumulate(layer.thickness for layer in self.layers if layer.thickness))


class Response(NamedTuple):
    """Amplitudes under a unit pressure: k times the settlement, and the stresses, positive in compression."""

    settlement: Array
    along: Array
    across: Array
    vertical: Array
    shear: Array


def plane_modulus(E: float, nu: float) -> float:
    return E / (1 - nu**2)


def compliance(profile: Profile, k: Array) -> Array:
    """k times the surface's settlement under cos(k x). On a half-space it is 2 (1 - nu^2) / E."""
    return response(profile, k).settlement


def response(profile: Profile, k: Array, z: float = 0.0) -> Response:
    """The response at depth z, for real or complex wave numbers. On an interface it is the limit from below."""
    above, below, material = _split(profile, z)
    unit = profile.layers[0].E
    solutions = np.zeros((len(k), 4, 2), dtype=k.dtype)
    solutions[:, 0 if profile.base == "smooth" else 2, 0] = solutions[:, 3, 1] = 1
    for layer, thickness in reversed(below):
        solutions, _ = _climb(solutions, layer, unit, k, thickness)
    state = solutions
    for layer, thickness in reversed(above):
        solutions, passed = _climb(solutions, layer, unit, k, thickness)
        state = state @ passed
    U, W, T, S = -state[:, :, 1].T
    along = plane_modulus(material.E / unit, material.nu) * U + material.nu / (1 - material.nu) * S
    return Response(W / unit, -along, -material.nu * (along + S), -S, -T)


_Slices = list[tuple[Stratum, float]]


def _split(profile: Profile, z: float) -> tuple[_Slices, _Slices, Stratum]:
    """The slices above and below depth z, and the material there."""
    above: _Slices = []
    below: _Slices = []
    for layer, top in zip(profile.layers, [0.0, *profile.interfaces]):
        thickness = layer.thickness or math.inf
        upper = thickness if z >= (top + thickness) * (1 - 1e-12) else max(z - top, 0.0)
        above += [(layer, upper)] if upper else []
        below += [(layer, thickness - upper)] if upper < thickness else []
    return above, below, below[0][0] if below else profile.layers[-1]


def _climb(solutions: Array, layer: Stratum, unit: float, k: Array, thickness: float) -> tuple[Array, Array]:
    """Carry two solutions to the top of a slice, and combine them so that each has one unit traction there.

    Also returns the matrix that takes tractions at the top to the weights of the solutions at the bottom.
    """
    nu, shear = layer.nu, layer.E / unit / (2 + 2 * layer.nu)
    ratio = nu / (1 - nu)
    A = np.array(
        [
            [0, 1, 1 / shear, 0],
            [-ratio, 0, 0, (1 - ratio) / (2 * shear)],
            [plane_modulus(layer.E / unit, nu), 0, 0, ratio],
            [0, 0, -1, 0],
        ]
    )
    depth = k * thickness if math.isfinite(thickness) else np.full_like(k, _DEEP)
    depth = np.where(depth.real > _DEEP, _DEEP, depth)[:, None, None]
    # (A^2 - I)^2 = 0, so exp(-A kh) has four terms. All are scaled by exp(-kh).
    sinh = -np.expm1(-2 * depth) / 2
    cosh, N = 1 - sinh, A @ A - np.eye(4)
    top = (cosh * np.eye(4) - sinh * A + depth * sinh / 2 * N - (depth * cosh - sinh) / 2 * (A @ N)) @ solutions
    (a, b), (c, d) = top[:, 2:].transpose(1, 2, 0)
    inverse = (np.array([[d, -b], [-c, a]]) / (a * d - b * c)).transpose(2, 0, 1)
    return top @ inverse, np.exp(-depth) * inverse

"""How many terms a structure starts with, and how its trial functions are spread over its length."""

import math
from collections.abc import Sequence

import numpy as np

from cases.case import Case
from cases.model.analyses import Static
from cases.model.grounds import Ground, Potential, Stratified, Winkler
from cases.values import Array
from semi_analytic.ground.layers import compliance, plane_modulus
from semi_analytic.series.trial import Piecewise, distinct


def ground_stiffness(ground: Ground | None, k: Array) -> Array:
    """Pressure per settlement under the wave cos(k x). Free faces are left out."""
    if ground is None or isinstance(ground, Potential):
        return np.zeros_like(k)
    if isinstance(ground, Winkler):
        return np.full_like(k, ground.modulus)
    if isinstance(ground, Stratified) and ground.profile.interfaces:
        return np.asarray(k / np.maximum(compliance(ground.profile, k), np.finfo(float).tiny ** 0.5))
    top = ground.profile.layers[0] if isinstance(ground, Stratified) else ground
    return np.asarray(k * plane_modulus(top.E, top.nu) / 2)


def first_terms(case: Case, half: float, rigidity: float, width: float = math.inf) -> float:
    """The terms on a half-length, beyond a few, that just resolve the bending waves and a thin layer's edge zone.

    `rigidity` is per unit width. A beam of finite `width` feels the ground at no longer a wave than that.
    """
    k = np.geomspace(0.5, 2000, 48) / half
    waves = k[rigidity * k**4 < ground_stiffness(case.ground, np.hypot(k, 1 / width))].max(initial=0.0)
    layers = case.ground.profile.interfaces if isinstance(case.ground, Stratified) else []
    return float(waves * half + (1.5 * math.sqrt(half / layers[0]) if layers else 0))


def highest_mode(case: Case) -> int:
    return 0 if isinstance(case.analysis, Static) else max(probe.mode or 1 for probe in case.probes)


def trial_functions(
    low: float, high: float, places: Array, terms: int, share: float = 0.25, window: Sequence[float] | None = None
) -> Piecewise:
    """Functions that break at the `places`, and are as dense as `terms` Chebyshev polynomials on the whole structure.

    The structure is centred on the origin and ends at `high`. Each segment gains a function at every level. In a
    `window` the functions are as dense as if it were the whole structure.
    """
    pieces = 2 * (terms // 96)
    splits = high * np.cos(np.linspace(0, math.pi, pieces + 1))
    breaks = distinct(np.clip(np.concatenate([[low, high], places, window or []]), low, high), 1e-9 * high)
    apart = np.abs(splits[:, None] - breaks).min(axis=1) > 0.1 * high / (pieces + 1) ** 2
    breaks = np.union1d(breaks, splits[apart & (splits > low)])
    least = min(round(2.5 * math.log(max(terms / 4, 1.5))), max(3, 2000 // len(breaks)))
    angles = -np.diff(np.arccos(breaks / high))
    if window:
        angles = np.maximum(angles, -np.diff(np.arccos(np.interp(breaks, window, (-1, 1)))))
    return Piecewise(breaks, least + np.ceil(np.round(share * terms * angles, 6)).astype(int))

"""The pressure's high terms under a flexible rectangle, and the bending that they cause.

Waves that are too short for the series do not feel the plate's edges. So each of them is what an infinite plate passes
on to its ground of the same wave in the load, which is taken apart in a far longer series of cosines.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.special import erf

from cases.values import Array
from semi_analytic.core.measures import Measure
from semi_analytic.core.problem import Problem
from semi_analytic.core.strains import Strain, substituted
from semi_analytic.numerics.chebyshev import Chebyshev
from semi_analytic.plans.tensor.pressure import Pressure, taper
from semi_analytic.plans.tensor.work import of_forces, work

_LONGER = 6
"""The continued series has this many times the terms."""


class Cosines:
    """Orthonormal waves on the interval of a series, down to the shortest that its continuation resolves.

    Attributes:
        longer: that continuation.
        to_series: its coefficients for each wave, which fades out just short of the edges.
        work: the integral of each of its functions, in rows, times each wave.
    """

    def __init__(self, series: Chebyshev) -> None:
        self.longer = longer = replace(series, count=_LONGER * series.count)
        count = math.ceil(2 * longer.count / math.pi)
        numbers = np.arange(0, count, 1 if series.parity is None else 2)
        self.breaks, self.counts = np.array([series.low, series.high]), np.array([2 * count // 3])
        self.k, self.taper = numbers * math.pi / (2 * series.half), taper(numbers / count)
        self._sizes = np.sqrt(np.where(numbers, 1.0, 0.5) / series.half)
        x, forces = longer.sampled(longer.count + 16)
        waves, sine = self(x), np.sin(longer.angle(x))
        lengths = math.pi * series.half * sine * erf(series.count * sine / 12)
        self.to_series = np.where(longer.degrees, 2, 1)[:, None] * (forces.T * lengths @ waves)
        self.work = forces.T @ waves

    def __call__(self, x: Array, derivative: int = 0) -> Array:
        x = x[:, None] - self.breaks[0]
        if derivative < 0:
            return np.asarray(self._sizes * x * np.sinc(self.k * x / math.pi))
        return np.asarray(self._sizes * self.k**derivative * np.cos(self.k * x + derivative * math.pi / 2))


class ShortWaves:
    """What a `series` lacks. `pressure` is the series with it."""

    def __init__(self, problem: Problem, loads: Sequence[Measure], series: Pressure) -> None:
        assert series.across
        self._body, self._waves = problem.body, (along := Cosines(series.along), across := Cosines(series.across))
        k = np.hypot(along.k[:, None], across.k)
        k[0, 0] = k[0, 1]
        resolved = min(axis.count / axis.half for axis in (series.along, series.across))
        short = np.outer(along.taper, across.taper) * np.expm1(-((k / (0.15 * resolved)) ** 2)) ** 2
        short[0, 0] = 0.0
        table = np.geomspace(k.min(), k.max(), 60)
        ground = problem.ground_stiffness(table)
        share = ground / (ground + self._body.wave_stiffness(table, 0j))
        rigidity, pressed = self._body.rigidity.usual, work(loads, along, across)
        if self._body.far_from_edges(0j):  # A couple works on the section's rotation, which is a share of the slope.
            couples = pressed - of_forces(loads, along, across)
            pressed -= couples * (1 - self._body.wave_stiffness(k, 0j) / (rigidity * k**4))
        passed = short * np.exp(make_interp_spline(np.log(table), np.log(share))(np.log(k))) * pressed
        infinite = Pressure(along.longer, across.longer, along.to_series @ passed @ across.to_series.T)
        self.pressure = series.continued(infinite).tapered()
        added = self.pressure.coefficients.copy()
        added[: len(series.coefficients), : series.coefficients.shape[1]] -= series.coefficients
        self._bent = -short / (rigidity * k**4) * (along.work.T @ added @ across.work)

    def __call__(self, strain: Strain, z: Array) -> Array:
        """The correction to a strain of the plate."""
        (along, across), total = self._waves, np.zeros(len(z))
        for (_, i, j), size in substituted(strain, self._body.far_from_edges(0j)).items():
            total += size * ((along(z.real, i) @ self._bent) * across(z.imag, j)).sum(axis=1)
        return total

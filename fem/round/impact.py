"""A body lands on the centre of a disc and stays on it: the problem of Filippov (1938).

The body's momentum and weight go to the centre's node, and all the modes of the mesh are summed exactly in time.
"""

import math
from functools import cached_property

import numpy as np
from scipy.optimize import minimize_scalar

from cases import Case, Impact
from cases.quantities.query import Query
from cases.values import Array
from fem.round.footing import Footing
from fem.round.vibration import Vibration

_SAMPLES = 4000
"""Times in the lowest period at which the history is searched."""
_CANDIDATES = 8
"""The history has many local maxima, so the highest few are each refined."""
_WINDOW = _SAMPLES // 20


class Collision(Vibration):
    """The history of the settlement, and its peak."""

    def __init__(self, case: Case, footing: Footing, impact: Impact) -> None:
        super().__init__(case, footing, impact.mass)
        self._impact, modes = impact, self.spectrum(0)
        self._frequencies, self._shapes = modes.frequencies, modes.shapes
        self._centre = modes.shapes[footing.plate.axis.nodal[0, 0]]
        self._shares = impact.mass * self._centre / (2 * math.pi)
        self._compliances = self._centre * self._shares / self._frequencies**2
        self._times = np.linspace(0, 2 * math.pi / self._frequencies[0], _SAMPLES + 1)

    def evaluate(self, query: Query) -> Array:
        mode = (query.mode or 1) - 1
        match query.quantity:
            case "peak_settlement":
                return np.array(self._peak[0])
            case "dynamic_factor":
                return np.array(self._peak[0] / (self._impact.gravity * self._compliances.sum()))
            case "modal_weight":
                return np.array(
                    self._compliances[mode] / self._compliances.sum() if mode < len(self._shares) else np.nan
                )
            case "settlement" if query.time is not None and not query.mode:
                return self.deflection(self._shapes @ self._amplitudes(np.array(query.time)), query)
        return super().evaluate(query)

    def notes(self) -> list[str]:
        """The force's own series converges too slowly to tell, so it is averaged over a twentieth of the period."""
        impact, times, omega = self._impact, self._times, self._frequencies
        phase = np.outer(times, omega)
        speed = (impact.gravity * np.sin(phase) / omega + impact.velocity * np.cos(phase)) @ (
            self._centre * self._shares
        )
        force = impact.gravity - (speed[_WINDOW:] - speed[:-_WINDOW]) / times[_WINDOW]
        ends = times[_WINDOW:][force < -1e-6 * np.abs(force).max()]
        if not len(ends) or ends[0] > self._peak[1]:
            return []
        return [
            "The contact force turns tensile before the peak settlement, so a loose body would leave the plate;"
            " these results assume that it stays on."
        ]

    def _amplitudes(self, time: Array) -> Array:
        """Of each mode, along a last axis."""
        omega, phase = self._frequencies, time[..., None] * self._frequencies
        weight, momentum = 2 * self._impact.gravity * np.sin(phase / 2) ** 2, self._impact.velocity * np.sin(phase)
        return np.asarray(self._shares * (weight / omega + momentum) / omega)

    @cached_property
    def _peak(self) -> tuple[float, float]:
        """The largest settlement under the body in the first period, and its time."""
        times, history = self._times, np.r_[-np.inf, self._amplitudes(self._times) @ self._centre, -np.inf]
        maxima = np.flatnonzero((history[1:-1] >= history[:-2]) & (history[1:-1] >= history[2:]))
        found = [
            minimize_scalar(
                lambda time: -self._amplitudes(np.array(time)) @ self._centre,
                bounds=(times[max(i - 1, 0)], times[min(i + 1, _SAMPLES)]),
                options={"xatol": 1e-9 * times[-1]},
            )
            for i in maxima[np.argsort(history[maxima + 1])[-_CANDIDATES:]]
        ]
        return max((-float(each.fun), float(each.x)) for each in found)

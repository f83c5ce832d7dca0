"""A body lands on the centre of a disc and stays on it: the problem of Filippov (1938).

The body's momentum and weight go to the centre's node, and all the modes of the mesh are summed exactly in time.
"""

import math
from functools import cached_property

import numpy as np
from scipy.optimize import minimize_scalar

from cases.geometry.shapes import Spot
from cases.quantities.query import Query
from cases.values import Array
from fem.analyses.modes import Eigenmodes
from fem.analyses.spectrum import lowest
from fem.core.measures import AtPoint
from fem.core.problem import Problem
from fem.core.system import Plan

_SAMPLES = 4000
"""Times in the lowest period at which the history is searched."""
_CANDIDATES = 8
"""The history has many local maxima, so the highest few are each refined."""
_WINDOW = _SAMPLES // 20


class Collision(Eigenmodes):
    """The history of the settlement, and its peak."""

    def __init__(self, problem: Problem, plan: Plan, level: int) -> None:
        assert problem.impact
        super().__init__(problem, plan, level, problem.structure.inertia)
        self._impact, (self._system,) = problem.impact, self.systems(0)
        centre = self._system.work(AtPoint(Spot(0j), 1.0))
        roots = [*map(self._system.root, self._weights), math.sqrt(self._impact.mass) * centre[None]]
        squares, self._shapes = lowest(self._system, roots)
        self._frequencies, self._centre = np.sqrt(squares), centre @ self._shapes
        self._shares = self._impact.mass * self._centre
        self._compliances = self._centre * self._shares / self._frequencies**2
        self._times = np.linspace(0, 2 * math.pi / self._frequencies[0], _SAMPLES + 1)

    def evaluate(self, query: Query) -> Array:
        mode, z = (query.mode or 1) - 1, query.x + 1j * query.y
        match query.quantity:
            case "peak_settlement":
                return np.array(self._peak[0])
            case "dynamic_factor":
                return np.array(self._peak[0] / (self._impact.gravity * self._compliances.sum()))
            case "settlement" if query.time is not None and not query.mode:
                return self._system.settlement(self._shapes @ self._amplitudes(np.array(query.time)), z)
            case _ if mode >= len(self._shares):
                return np.array(np.nan)
            case "modal_weight":
                return np.array(self._compliances[mode] / self._compliances.sum())
            case "frequency":
                return np.array(self._frequencies[mode])
        return self._system.settlement(self._shapes[:, mode], z)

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

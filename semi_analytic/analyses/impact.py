"""A body lands on the centre of a disc and stays on it (Filippov 1938).

G(s) is the centre's settlement under a unit force that vibrates at omega^2 = s. With a body of mass M the frequencies
are the roots of M s G(s) = 1, his (7'). Exactly one lies between each two poles of G, so none is missed. G is summed
over the modes of the plate without the body, which serves every ground.
"""

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cases.quantities.query import Query
from cases.results.approximation import Approximation, Details
from cases.values import Array
from semi_analytic.core.system import Plan
from semi_analytic.numerics.growth import term_counts

_WINDOW = 1 / 20
"""Of the lowest period. The contact force's series converges only as an average over some time."""
_CANDIDATES, _ZOOM = 24, 8


class Blow(NamedTuple):
    mass: float
    velocity: float
    gravity: float


def approximations(plan: Plan, blow: Blow) -> Iterator["Struck"]:
    """A light body moves with modes so high that it outweighs a wavelength of the plate."""
    problem = plan.problem
    lightness = problem.span / 2 * math.sqrt(problem.body.mass.usual / blow.mass)
    first = max(12 + plan.waves / 2 + 2 * lightness, problem.highest_mode)
    if plan.fixed:
        return iter([Struck(plan, blow, plan.fixed, max(plan.fixed, 3 * math.ceil(first)))])
    return (Struck(plan, blow, terms, terms) for terms in term_counts(first, 700))


class Struck(Approximation):
    """The motion as a sum of `terms` modes of plate and body, from a Green's function that resolves `resolved`."""

    def __init__(self, plan: Plan, impact: Blow, terms: int, resolved: int) -> None:
        self._impact = impact
        self._green = green = plan.receptance(3 * resolved, min(resolved, round(7 * math.sqrt(resolved))))
        low, high = np.append(0.0, green.poles[: terms - 1]), green.poles[:terms]
        low, high = low * (1 + 1e-15), high * (1 - 1e-15)
        for _ in range(100):
            middle = (low + high) / 2
            past = impact.mass * middle * green(middle) > 1
            low, high = np.where(past, low, middle), np.where(past, middle, high)
        self._squares, self._omega = high, np.sqrt(high)
        self._shares = 1 / (1 + impact.mass * high**2 * green.derivative(high))
        self._flexibility = float(green(np.zeros(1))[0])
        self._period = 2 * math.pi / self._omega[0]

    @property
    def details(self) -> Details:
        return {"method": "green's function", "terms": len(self._omega), "unknowns": len(self._green.poles)}

    def evaluate(self, query: Query) -> Array:
        name, mass, index = query.quantity, self._impact.mass, (query.mode or 1) - 1
        if index >= len(self._omega):
            return np.full(len(query.x), np.nan)
        if name == "frequency":
            return np.array(self._omega[index])
        if name == "modal_weight":
            return np.array(self._shares[index] / (mass * self._squares[index] * self._flexibility))
        if name != "settlement":
            static = mass * self._impact.gravity * self._flexibility
            return np.array(self._peak[1] / (static if name == "dynamic_factor" else 1))
        motions = np.eye(len(self._omega))[index] if query.mode else self._motions(np.array([query.time]))[0]
        radii, which = np.unique(np.hypot(query.x, query.y), return_inverse=True)
        return np.asarray(self._green.spread(radii, mass * self._squares * motions, self._squares)[which])

    def notes(self) -> list[str]:
        if (time := self.first_tension()) is None or time >= self._peak[0]:
            return []
        return [
            f"The contact force, averaged over a twentieth of the lowest period, turns tensile at about {time:.2g},"
            f" before the peak at {self._peak[0]:.2g}. The body is assumed to stay on, but a loose one would leave."
        ]

    def first_tension(self) -> float | None:
        """The middle of the first window, within the lowest period, in which the body pulls on the plate."""
        gravity, window = self._impact.gravity, _WINDOW * self._period
        times = np.linspace(window / 2, self._period, 1000)
        phases = np.outer(times, self._omega)
        accelerations = gravity * np.cos(phases) - self._impact.velocity * self._omega * np.sin(phases)
        pulls = accelerations @ (self._shares * np.sinc(self._omega * window / (2 * math.pi))) > gravity
        return float(times[np.argmax(pulls)]) if pulls.any() else None

    def _motions(self, times: Array) -> Array:
        """Each mode's part in the settlement under the body, (18'): axes (time, mode)."""
        phases, impact = np.outer(times, self._omega), self._impact
        falling = 2 * impact.gravity / self._squares * np.sin(phases / 2) ** 2
        return np.asarray(self._shares * (falling + impact.velocity / self._omega * np.sin(phases)))

    @cached_property
    def _peak(self) -> tuple[float, float]:
        samples = 1000 + 20 * len(self._omega)
        return _highest(lambda times: np.asarray(self._motions(times).sum(axis=1)), self._period, samples)


def _highest(history: Callable[[Array], Array], end: float, samples: int) -> tuple[float, float]:
    """The time and size of the greatest value. There are many local maxima, so the best few are all followed."""
    times, step = np.linspace(0, end, samples + 1), end / samples
    while step > 1e-9 * end:
        values = np.concatenate([history(part) for part in np.array_split(times, 1 + len(times) // 2000)])
        step /= _ZOOM
        around = times[np.argsort(values)[-_CANDIDATES:], None] + step * np.arange(-_ZOOM // 2, _ZOOM // 2)
        times = np.clip(around, 0, end).ravel()
    values = history(times)
    return float(times[np.argmax(values)]), float(values.max())

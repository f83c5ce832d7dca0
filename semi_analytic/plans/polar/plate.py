"""A round plate under one set of loads, with lengths in units of the outer radius. Forces keep their units."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from cases.geometry.outlines import Outline
from cases.geometry.shapes import Annulus, Circle
from semi_analytic.core.measures import AtPoint, Measure, OnArea, OnCurve, is_round, scaled
from semi_analytic.core.problem import Problem
from semi_analytic.grounds.green import PointInfluence


class Plate:
    """
    Attributes:
        exact: whether Clebsch's functions solve it: it is thin and of one piece, on a ground of one modulus.
        held: what its outer rim keeps at zero, if it is exact.
        softness: radius^2 / D, which turns the bending of a plate of unit size and rigidity into settlement.
        modulus: of springs that need a pressure series. Any others are part of the plate's stiffness.
        on_rim: loads that stand on a held rim, and so bend nothing.
    """

    def __init__(self, problem: Problem, loads: Sequence[Measure] | None = None, curled: bool = True) -> None:
        body, springs = problem.body, problem.springs
        assert isinstance(body.shape, Annulus)
        self.problem, self.nu, self.curled = problem, body.nu, curled
        self.radius, self.hole = a, hole = body.shape.outer, body.shape.inner / body.shape.outer
        held = body.holds.get((0, 1), ())
        varied = any(density.varies for density in problem.densities) or (springs and springs.tension)
        self.exact = not (varied or body.curl or len(body.fields) > 1 or (0, -1) in body.holds or held == ("rotation",))
        self.held, self.softness = held if self.exact else (), 0.0 if body.rigid else a**2 / body.rigidity.range[0]
        self.modulus = springs.modulus.usual if springs and (self.exact or problem.lifts) else 0.0
        self.influence = problem.influence if isinstance(problem.influence, PointInfluence) else None
        given = problem.loads if loads is None else loads
        self.on_rim = [load for load in given if self._stands_on_rim(load)]
        bending = [_within(scaled(load, 1.0, 1 / a), hole) for load in given if load not in self.on_rim]
        self.loads = bending or [OnArea(Annulus(0j, hole, 1.0), 0.0, 0.0)]
        self.axisymmetric = all(map(is_round, self.loads))

    @property
    def has_series(self) -> bool:
        return bool(self.modulus or self.influence)

    @cached_property
    def wave_number(self) -> float:
        """Where bending and ground are equally stiff: one over the length on which a load spreads."""
        k = np.geomspace(0.1, 1e4, 101)
        return float(
            k[k**4 < self.problem.ground_stiffness(k / self.radius) * self.softness * self.radius**2].max(initial=0.0)
        )

    @cached_property
    def reach(self) -> tuple[float, float]:
        """The least and greatest radius of the loads that have harmonics."""
        found = [r for load in self.loads if not is_round(load) for r in radii(load)]
        return min(found), max(found)

    def moves(self, harmonic: int) -> bool:
        """Whether its edges let it move as a rigid body in this harmonic, as r^harmonic."""
        holds = {hold for side in self.problem.body.holds.values() for hold in side}
        return harmonic < 2 and "settlement" not in holds and not (harmonic and holds)

    def floats(self, harmonic: int) -> bool:
        """Whether nothing but a pressure series, or supports, can resist that motion."""
        return self.moves(harmonic) and not (self.problem.springs and not self.modulus)

    def _stands_on_rim(self, load: Measure) -> bool:
        needed = 1 + (isinstance(load, AtPoint) and bool(load.couple))
        thin = isinstance(load, AtPoint) or isinstance(load.shape, Circle)
        return thin and len(self.held) >= needed and radii(load)[0] > self.radius * (1 - 1e-9)


def radii(load: Measure) -> tuple[float, ...]:
    assert not isinstance(load.shape, Outline)
    return load.shape.radii


def _within(load: Measure, hole: float) -> Measure:
    """A circle that round-off has put beyond a rim is put on it."""
    if isinstance(load, OnCurve) and isinstance(load.shape, Circle):
        return OnCurve(Circle(0j, min(max(load.shape.radius, hole), 1.0)), load.first, load.last)
    if isinstance(load, OnArea) and isinstance(load.shape, Annulus) and is_round(load):
        inner, outer = (
            next((rim for rim in (hole, 1.0) if math.isclose(r, rim)), r) for r in (load.shape.inner, load.shape.outer)
        )
        return OnArea(Annulus(0j, inner, outer), load.first, load.last)
    return load

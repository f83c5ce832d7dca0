"""Everything that this side knows of a case."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cases.geometry.shapes import Bounds
from cases.quantities.query import Query
from cases.values import Array
from semi_analytic.core.body import Body
from semi_analytic.core.ground import Ground, Influence, Springs
from semi_analytic.core.measures import Measure, Support, reflected, scaled
from semi_analytic.core.strains import Density, Energy


class Options(NamedTuple):
    """The choices that reproduce the sources."""

    method: str = "ritz"
    basis: str = "piecewise"
    cross_shape: str = "series"
    terms: int | None = None


@dataclass(frozen=True, eq=False)
class Problem:
    """`static` and `lifts` tell what is asked, since a plan picks its terms to suit."""

    structure: Body | None
    ground: Ground | None
    loads: tuple[Measure, ...]
    supports: tuple[Support, ...]
    probes: tuple[Query, ...]
    plane: bool
    bounds: Bounds
    span: float
    static: bool
    lifts: bool
    options: Options

    @property
    def body(self) -> Body:
        assert self.structure
        return self.structure

    @property
    def springs(self) -> Springs | None:
        return self.ground if isinstance(self.ground, Springs) else None

    @cached_property
    def influence(self) -> Influence | None:
        """The Green's function of a ground that is not local."""
        return self.ground.green(self.plane, self.bounds, self.span) if self.ground and not self.springs else None

    def ground_stiffness(self, k: Array) -> Array:
        return self.ground.stiffness(k) if self.ground else np.zeros_like(k)

    def local_energies(self) -> list[Energy]:
        """Those of springs and of an axial force."""
        axial = [self.body.stretched(-self.body.thrust)] if self.body.thrust else []
        return axial + (self.springs.energies(self.body.settlement()) if self.springs else [])

    @property
    def highest_mode(self) -> int:
        return 0 if self.static else max(probe.mode or 1 for probe in self.probes)

    @cached_property
    def marks(self) -> list[Measure]:
        """The loads that do not cover the whole structure, and the supports: where the fields are not smooth."""
        own = self.structure.shape if self.structure else None
        return [load for load in self.loads if load.shape != own] + [unit for unit, _ in self.supports]

    def with_forces(self, forces: Array) -> list[Measure]:
        """The loads, and the supports as loads."""
        return [*self.loads, *(scaled(unit, -float(force)) for (unit, _), force in zip(self.supports, forces))]

    @property
    def densities(self) -> list[Density]:
        return [self.body.rigidity, self.body.mass] + ([self.springs.modulus] if self.springs else [])

    def lines(self, axis: int) -> list[float]:
        return sorted({line for density in self.densities for line in density.lines(axis)})

    def is_mirrored(self, axis: int) -> bool:
        """Whether a beam's or a rectangle's problem is its own image when that coordinate changes sign."""
        holds, signs = self.body.holds, (1, -1) if axis else (-1, 1)
        if holds.get((axis, -1), ()) != holds.get((axis, 1), ()):
            return False
        if not axis and self.ground and np.isfinite(self.ground.edge):
            return False
        actions = [*((load, None) for load in self.loads), *self.supports]
        own, image = (Counter((reflected(each, *pair), give) for each, give in actions) for pair in ((1, 1), signs))
        x, y = (np.union1d(np.abs(self.lines(i)), (0, self.bounds[2 * i + 1])) for i in (0, 1))
        x, y = (np.outer(np.convolve(c, (0.4, 0.6), "valid") if len(c) > 1 else c, (1, -1)).ravel() for c in (x, y))
        here, there = x[:, None] + 1j * y, signs[0] * x[:, None] + 1j * signs[1] * y
        even = all(np.allclose(density(here), density(there), 1e-13, 0) for density in self.densities)
        return own == image and even and bool(axis or not self.body.rigidity.stations)

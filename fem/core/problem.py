"""A case in this side's own terms. Plans and analyses see nothing else of it."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cases.geometry.shapes import Annulus, Bounds
from cases.quantities.query import Query
from cases.values import Array
from fem.core.body import Body
from fem.core.ground import Ground, Springs
from fem.core.measures import Measure, OnArea, Support

LEVELS = range(3, 13)
"""Of refinement. On a tensor mesh a level is the degree of the elements."""


@dataclass(frozen=True)
class Impact:
    mass: float
    velocity: float
    gravity: float


@dataclass(frozen=True, eq=False)
class Problem:
    """
    Attributes:
        analysis: `static`, `modes`, `buckling` or `impact`.
        lifts: whether the base may lift off.
        bounds: of the body, or else of the loads.
        clearance: the least distance from a probe to a singular point that it does not lie on.
        pinned: a level that the user asked for, which is solved however long it takes.
    """

    body: Body | None
    ground: Ground | None
    loads: tuple[Measure, ...]
    supports: tuple[Support, ...]
    probes: tuple[Query, ...]
    plane: bool
    bounds: Bounds
    span: float
    clearance: float
    analysis: str = "static"
    lifts: bool = False
    impact: Impact | None = None
    pinned: int | None = None

    @property
    def structure(self) -> Body:
        assert self.body
        return self.body

    @property
    def springs(self) -> Springs | None:
        return self.ground if isinstance(self.ground, Springs) else None

    @cached_property
    def local_loads(self) -> list[Measure]:
        """The loads and supports that have a place of their own, to which a mesh is graded."""
        whole = self.body and self.body.shape
        local = [load for load in self.loads if not (isinstance(load, OnArea) and load.shape == whole)]
        return local + [support.measure for support in self.supports]

    @cached_property
    def symmetry(self) -> tuple[int, int]:
        """For x and y, 1 where only even functions are needed, and else 0."""
        return int(self._is_even(0)), int(self._is_even(1))

    def _is_even(self, direction: int) -> bool:
        def images(sx: int, sy: int) -> Counter[object]:
            supports = ((support.measure.image(sx, sy), support.flexibility) for support in self.supports)
            return Counter([*(load.image(sx, sy) for load in self.loads), *supports])

        body, springs = self.body, self.springs
        moduli = ([body.rigidity, body.mass] if body else []) + ([springs.modulus] if springs else [])
        return (
            images(1, 1) == images(*((1, -1) if direction else (-1, 1)))
            and not (self.ground and math.isfinite(self.ground.face) and not direction)
            and not (body and body.edges[direction][0] != body.edges[direction][1])
            and all(modulus.is_even(direction) for modulus in moduli)
        )

    def breaks(self, direction: int) -> list[float]:
        """Where a modulus steps or kinks within the body, along x or the radius (0), or along y (1)."""
        body = self.structure
        moduli = [body.rigidity, body.mass] + ([self.springs.modulus] if self.springs else [])
        low, high = self.bounds[2 * direction :][:2]
        low = body.shape.inner if isinstance(body.shape, Annulus) else low
        return sorted({place for modulus in moduli for place in modulus.breaks(direction) if low < place < high})

    def places(self, quantities: frozenset[str]) -> Array:
        """The rows x, y and z of the probes of some quantities."""
        return np.reshape([(p.x, p.y, p.z) for p in self.probes if p.quantity in quantities], (-1, 3)).T

    def free_motions(self, harmonic: int = 0) -> int:
        """How many rigid motions nothing resists; of a round plate, those in one harmonic."""
        if self.ground:
            return 0
        body, (a, b) = self.structure, np.array(self.bounds[1::2]) / self.span
        round_ = isinstance(body.shape, Annulus)
        rows = [(1, s.place.real / self.span, s.place.imag / self.span) for s in self.supports]
        rows += [(0, 0, 0), (0, bool(body.compression), 0)]
        for direction, pair in enumerate(body.edges):
            for way, edge in zip((-1, 1), pair):
                ends = [(1, t * a, way * b) if direction else (1, way * a, t * b) for t in (-1, 1)]
                rows += [*ends, *[(1, 0, 0)] * round_] * edge.settling + [(0, 1 - direction, direction)] * edge.turning
        motions = [harmonic][: harmonic < 2] if round_ else [0, 1, 2][: 3 - body.is_beam]
        return len(motions) - int(
            np.linalg.matrix_rank(np.array(rows, dtype=float)[:, motions], 1e-9) if motions else 0
        )

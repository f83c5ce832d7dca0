"""Where the cells and the plate's triangles go: small near the loads of a flexible plate, and alike at every level."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from cases.case import Case
from cases.grounds import Stratified
from cases.loads import Couple, Point
from cases.structures import MeshedPlate
from cases.values import Array
from semi_analytic.outline import loading
from semi_analytic.outline.cells import Cells
from semi_analytic.outline.triangles import Triangles, pairs, simplified, triangulate
from semi_analytic.series.spacing import ground_stiffness

_PLATE_SIZE = 2.0
"""The plate's triangles are this many times as large as the cells."""
_FEWEST_SQUARES = 40
"""The first level's cells are so small that this many squares of their size would cover the plate."""
_UNDER_LOADS, _GRADING = 0.5, 0.2
"""Their size under a load, per length on which it spreads, and its growth with the distance from the load."""
_MOST_FOCI = 20


@dataclass(frozen=True)
class Layout:
    """Cells of at most this `size`, about the plate's centroid. A curve keeps more corners the smaller they are."""

    case: Case
    size: float

    @staticmethod
    def coarsest(case: Case) -> "Layout":
        assert isinstance(case.structure, MeshedPlate)
        (starts, ends), area = case.structure.outline.sides, case.structure.area
        return Layout(case, min(math.sqrt(area / _FEWEST_SQUARES), float(area / np.abs(ends - starts).sum())))

    @property
    def structure(self) -> MeshedPlate:
        assert isinstance(self.case.structure, MeshedPlate)
        return self.case.structure

    @property
    def origin(self) -> complex:
        return self.structure.outline.centroid

    @cached_property
    def cells(self) -> Cells:
        mesh = triangulate(self._loops, self.size, self.size, share=self._share)
        return Cells(mesh, sharp=isinstance(self.case.ground, Stratified))

    def plate_triangles(self) -> Triangles:
        """They shrink further toward re-entrant corners and concentrated loads, where the moments have no limit."""
        size = _PLATE_SIZE * self.size
        foci = [complex(load.x, load.y) - self.origin for load in self.case.loads if isinstance(load, Point | Couple)]
        return triangulate(self._loops, size, size * min(size / self.case.span, 0.25), foci[:_MOST_FOCI], self._share)

    @property
    def under_loads(self) -> float:
        """The size of the cells there."""
        return self.size * min(_UNDER_LOADS * self.spread / Layout.coarsest(self.case).size, 1.0)

    def edge_root(self, z: Array) -> Array:
        """Smooth, and one over the root of the distance near an edge. On a disc it is a stamp's pressure."""
        total = np.zeros(z.shape)
        for loop in self._loops:
            for start, end in zip(loop, np.roll(loop, -1)):
                product = (start - z).conj() * (end - z)
                area = np.abs(product.imag) + 1e-14 * self.size**2
                total += abs(end - start) * np.arctan2(area, product.real) / area
        return np.sqrt(total)

    @cached_property
    def _loops(self) -> list[Array]:
        tolerance = 0.1 * self.size**2 / self.case.span
        return [simplified(loop - self.origin, tolerance) for loop in self.structure.outline.loops]

    def _share(self, z: Array) -> Array:
        """Of the full size: the cells resolve the length on which a load spreads, as far out as it spreads."""
        if not self.case.local_loads:
            return np.ones(len(z))
        wanted = _UNDER_LOADS * self.spread + _GRADING * self._loaded.query(pairs(z))[0]
        return np.asarray(np.minimum(wanted / Layout.coarsest(self.case).size, 1.0))

    @cached_property
    def spread(self) -> float:
        """The length on which bending and ground are equally stiff."""
        k = np.geomspace(0.1, 300, 120) / self.case.span
        return float(1 / k[self.structure.stiffness * k**4 < ground_stiffness(self.case.ground, k)].max(initial=k[0]))

    @cached_property
    def _loaded(self) -> KDTree:
        places = [loading.forces(load, 4 * self.spread)[0].ravel() for load in self.case.local_loads]
        return KDTree(pairs(np.concatenate(places) - self.origin))

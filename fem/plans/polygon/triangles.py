"""Triangles over an outline, sized for the loads and corners. The user's cells give the outline alone."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial import Delaunay, KDTree

from cases import CaseError
from cases.geometry.outlines import Outline
from cases.values import Array

_GROWTH = 0.7
"""A cell may be larger than a feature's by this share of its distance from it."""
_CLEARANCE = 0.55
"""Inner nodes keep this share of a cell from the rim, which leaves the rim's sides to Delaunay's rule."""
_MOST_SPLITS = 20


@dataclass(frozen=True)
class Sizes:
    """The largest cell, and places that want smaller ones. Points are complex numbers about the centroid."""

    largest: float
    places: Array
    sizes: Array

    def __call__(self, points: Array) -> Array:
        chunks = np.array_split(points, len(points) * len(self.places) // 1_000_000 + 1)
        wanted = (self.sizes + _GROWTH * np.abs(chunk[:, None] - self.places) for chunk in chunks)
        return np.concatenate([sizes.min(axis=1, initial=self.largest) for sizes in wanted])


class Triangulation:
    """A conforming Delaunay mesh, in coordinates about the outline's centroid.

    Attributes:
        nodes: complex numbers.
        cells: rows of three nodes, in rising order.
    """

    def __init__(self, outline: Outline, sizes: Sizes) -> None:
        def inset(points: Array) -> Array:
            return outline.inset(points + outline.centroid)

        loops = [loop - outline.centroid for loop in outline.loops]
        reach = max(np.abs(loop).max() for loop in loops)
        inner, size = _quadtree(sizes, reach, inset)
        inner = inner[inset(inner) > _CLEARANCE * np.maximum(size, sizes(inner))]
        loops = [_divided(loop, sizes) for loop in loops]
        for _ in range(_MOST_SPLITS):
            points = np.concatenate([*loops, inner, 4 * reach * 1j ** np.arange(4)])
            self._delaunay = Delaunay(np.column_stack([points.real, points.imag]))
            missing = _missing_sides(loops, self._delaunay.simplices)
            if not any(sides.any() for sides in missing):
                break
            loops = list(map(_halved, loops, missing))
        else:
            raise CaseError("structure.mesh: its outline has a spike or a slit too narrow to mesh; blunt it")
        kept = inset(points[self._delaunay.simplices].mean(axis=1)) > 0
        self._cell_of = np.append(np.where(kept, np.cumsum(kept) - 1, -1), -1)
        self.nodes, self.cells = points[:-4], np.sort(self._delaunay.simplices[kept], axis=1)

    def holds(self, points: Array) -> Array:
        return np.asarray(self._cell_at(points) >= 0)

    def _cell_at(self, points: Array) -> Array:
        return np.asarray(self._cell_of[self._delaunay.find_simplex(np.column_stack([points.real, points.imag]))])

    def locate(self, points: Array) -> tuple[Array, Array]:
        """The cell of each point, and the point itself. One that is off the mesh gives way to the nearest on it."""
        cells, found = self._cell_at(points), points.copy()
        if (off := cells < 0).any():
            centres = self.nodes[self.cells].mean(axis=1)
            tree = KDTree(np.column_stack([centres.real, centres.imag]))
            near = tree.query(np.column_stack([points.real, points.imag])[off], range(1, min(len(centres), 16) + 1))[1]
            start = self.nodes[self.cells[near]].reshape(len(near), -1)
            step = np.roll(self.nodes[self.cells[near]], 1, axis=2).reshape(start.shape) - start
            feet = start + step * np.clip(((points[off, None] - start) / step).real, 0, 1)
            rows, best = np.arange(len(near)), np.abs(feet - points[off, None]).argmin(axis=1)
            cells[off], found[off] = near[rows, best // 3], feet[rows, best]
        return cells, found


def _quadtree(sizes: Sizes, reach: float, inset: Callable[[Array], Array]) -> tuple[Array, Array]:
    """The centres and sides of squares that are halved until they are as small as is wanted."""
    side = sizes.largest * 2.0 ** math.ceil(math.log2(2 * reach / sizes.largest))
    centres, leaves, sides = np.zeros(1, dtype=complex), [], []
    while len(centres := centres[inset(centres) > -side]):
        small = side <= 1.3 * sizes(centres)
        leaves.append(centres[small])
        sides.append(np.full(small.sum(), side))
        centres, side = (centres[~small, None] + side / 4 * (1 + 1j) * 1j ** np.arange(4)).ravel(), side / 2
    return np.concatenate(leaves), np.concatenate(sides)


def _divided(loop: Array, sizes: Sizes) -> Array:
    while (long := np.abs(np.roll(loop, -1) - loop) > sizes((np.roll(loop, -1) + loop) / 2)).any():
        loop = _halved(loop, long)
    return loop


def _halved(loop: Array, sides: Array) -> Array:
    return np.insert(loop, np.flatnonzero(sides) + 1, (np.roll(loop, -1) + loop)[sides] / 2)


def _missing_sides(loops: list[Array], cells: Array) -> list[Array]:
    """For each loop, which of its sides no cell has. The loops' nodes are numbered first."""
    count = int(cells.max()) + 1
    present = (cells.astype(np.int64) * count + np.roll(cells, 1, axis=1)).ravel()
    numbers = np.split(np.arange(sum(map(len, loops))), np.cumsum([len(loop) for loop in loops])[:-1])
    return [~np.isin(nodes * count + np.roll(nodes, -1), present) for nodes in numbers]

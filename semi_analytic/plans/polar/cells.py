"""Zhemochkin's polar cells: rings that narrow toward each edge, cut into equal sectors."""

import math

import numpy as np
from scipy.interpolate import RectBivariateSpline

from cases.values import Array
from semi_analytic.plans.polar.grid import Grid, Zone

_CHORDS = 4
"""To each arc of a sector."""


class PolarCells:
    """Values on the cells have the axes (ring, sector). Sector 0 straddles the x axis.

    Attributes:
        circles: the radii between the rings.
        t, r: each ring's link, which stands at its middle in the zone's angle.
        areas: of one cell of each ring.
        grid: with a panel for each ring, and more in the innermost of a disc.
    """

    def __init__(self, zone: Zone, rings: int, sectors: int) -> None:
        self.zone, self.rings, self.sectors = zone, rings, sectors
        self.grid = Grid([zone], [zone.cuts(rings)])
        self.circles = zone.radius(np.linspace(0, 1, rings + 1))
        self.t = (np.arange(rings) + 0.5) / rings
        self.r, self.angles = zone.radius(self.t), 2 * math.pi * np.arange(sectors) / sectors
        self.areas = math.pi * np.diff(self.circles**2) / sectors

    @property
    def links(self) -> Array:
        return np.outer(self.r, np.exp(1j * self.angles))

    def outlines(self) -> tuple[Array, Array]:
        """Polygons with the areas of the cells: axes (ring, sector, corner); and the links of the first sector.

        Corners bulge past the circles by as much as the last ring is wide, so the links move out with them.
        """
        if self.sectors > 1:
            angles = np.linspace(-math.pi, math.pi, _CHORDS + 1) / self.sectors
        else:
            share = np.linspace(-1, 1, 2 * (24 + self.rings // 2) + 1)
            angles = math.pi * share * np.abs(share)
        steps = np.gradient(angles)
        arc = np.sqrt(steps / np.sin(steps)) * np.exp(1j * angles)
        first = np.hstack([np.outer(self.circles[1:], arc), np.outer(self.circles[:-1], arc[::-1])])
        return first[:, None] * np.exp(1j * self.angles)[:, None], self.r * arc[len(arc) // 2]

    def edge_bias(self) -> Array:
        """Each ring's force over the true one. Uniform cells miss the edge's root by a share that never shrinks.

        The last cell takes 10% too much. The shares are those of a plane stamp, whose cells should carry equal forces.
        """
        count = self.rings * (1 if self.zone.low else 2)
        places = np.cos(math.pi * np.arange(2 * count + 1) / (2 * count))
        offsets = places[::2] - places[1::2, None]
        forces = np.linalg.solve(np.diff(offsets * np.log(np.abs(offsets))) / np.diff(offsets) - 1, np.ones(count))
        return np.asarray(forces[-self.rings :] / forces.mean())

    def link_density(self) -> Array:
        """A unit force at one link of each ring, as a density on the grid: axes (node, ring)."""
        return np.asarray(self.grid.interpolation(self.t).toarray().T / self.grid.weights[:, None])

    def cell_density(self, n: int) -> Array:
        """Likewise in harmonic n, with each force spread over its cell but keeping its size and its moment."""
        grid = self.grid
        spread = ((grid.t * self.rings).astype(int)[:, None] == np.arange(self.rings)) * grid.jacobian(grid.t)[:, None]
        if n == 1:
            return np.asarray(spread * self.r / (grid.weights * grid.r @ spread))
        return np.asarray(spread * np.sinc(n / self.sectors) / (grid.weights @ spread))

    def harmonics(self, forces: Array) -> Array:
        """Those of the forces at the links, up to half the number of sectors: axes (ring, n)."""
        return np.asarray(np.fft.rfft(forces) * np.where(np.arange(self.sectors // 2 + 1) > 0, 2, 1) / (2 * math.pi))

    def interpolated(self, values: Array, t: Array, angles: Array, *, order: int = 3) -> Array:
        """Between the links. Past an edge the values are mirrored, as those of a smooth field are in this angle."""
        count = min(self.rings, 4)
        inner = (
            values[count - 1 :: -1] if self.zone.low else np.roll(values[count - 1 :: -1], self.sectors // 2, axis=1)
        )
        rows, columns = np.arange(-count, self.rings + count), np.arange(-4, self.sectors + 5)
        padded = np.vstack([inner, values, values[: -count - 1 : -1]])[:, columns % self.sectors]
        spline = RectBivariateSpline(rows, columns, padded, kx=order, ky=order)
        return np.asarray(spline.ev(t * self.rings - 0.5, angles / (2 * math.pi) % 1 * self.sectors))

"""Zhemochkin's cells on any outline: triangles, each with a polynomial pressure and the edge's inverse square root.

A point of a cell is `apex + share * (axis + across * half_base)`, with `share` from 0 to 1 and `across` from -1 to 1.
Where the apex or the base lies on a sharp edge, `share` is quadratic in a parameter t, and the force per unit t is
smooth. The links are the Gauss points of that weight, and the unknowns are their forces.
"""

from collections.abc import Iterator

import numpy as np
from numpy.polynomial.polynomial import polyvander
from scipy.special import roots_jacobi

from cases.values import Array
from semi_analytic.numerics.quadrature import gauss
from semi_analytic.plans.polygon.triangles import Triangles

_EXPONENTS = ((0.0, 1.0), (0.0, 0.5), (-0.5, 1.0))
"""Of 1 - share and of share in the weight of a cell with none, one or two of its corners on the edge."""
_BENDS = np.array([0.0, -1.0, 1.0])


class Cells:
    """With `order` links each way in every cell. A `home` is the number of a cell, and broadcasts against points.

    Attributes:
        links: where ground and plate meet, cell by cell, with `across` running slower than `share`.
        areas: of the base, that each link stands for.
        across: the coefficients (power, link) of each link's force per unit `across`.
    """

    def __init__(self, mesh: Triangles, order: int, *, sharp: bool) -> None:
        self.mesh, self.order = mesh, order
        on_edge = (mesh.rows < mesh.on_edge) & sharp
        self._kinds = on_edge.sum(axis=1) % 3
        first = np.argmax(on_edge ^ (self._kinds == 2)[:, None], axis=1)
        self.apexes, b, c = np.take_along_axis(mesh.corners, (first[:, None] + np.arange(3)) % 3, axis=1).T
        self.axes, self.half_bases = (b + c) / 2 - self.apexes, (c - b) / 2
        self.sizes = (self.axes.conj() * self.half_bases).imag
        self.middles = self.apexes + 2 / 3 * self.axes
        self.radii = np.abs(mesh.corners - self.middles[:, None]).max(axis=1)
        everywhere = np.arange(len(b))[:, None]

        self.nodes, weights = gauss(np.array([-1.0, 1.0]), order)
        self.across = np.linalg.inv(polyvander(self.nodes, order - 1)) / weights
        rules = [roots_jacobi(order, *exponents) for exponents in _EXPONENTS]
        masses = np.array([w / w.sum() * total for (_, w), total in zip(rules, (1 / 2, 1 / 3, 2 / 3))])
        self._along = np.array([np.linalg.inv(polyvander(x, order - 1)) for x, _ in rules]) / masses[:, None]
        shares = (1 + np.array([x for x, _ in rules]))[self._kinds] / 2
        along = masses[self._kinds] * self._stretch(everywhere, shares)
        areas = weights[:, None] * along[:, None]
        self.areas = (areas * (self.sizes / areas.sum(axis=(1, 2)))[:, None, None]).ravel()
        self.links = self.place(everywhere[..., None], self.nodes[:, None], shares[:, None]).ravel()

    def place(self, home: Array, across: Array, share: Array) -> Array:
        return np.asarray(self.apexes[home] + share * (self.axes[home] + across * self.half_bases[home]))

    def coordinates(self, home: Array, z: Array) -> tuple[Array, Array]:
        """`across` and `share`, which are out of their range beyond the cell."""
        offset = z - self.apexes[home]
        share = (offset.conj() * self.half_bases[home]).imag / self.sizes[home]
        return (self.axes[home].conj() * offset).imag / self.sizes[home] / np.maximum(share, 1e-12), share

    def share(self, home: Array, t: Array) -> Array:
        return np.asarray(t + _BENDS[self._kinds[home]] * t * (1 - t))

    def parameter(self, home: Array, share: Array) -> Array:
        return np.asarray(np.choose(self._kinds[home], [share, np.sqrt(share), 1 - np.sqrt(1 - share)]))

    def along(self, home: Array, share: Array) -> Array:
        """Each link's force per unit t, over `share`: axes (home, point, link) from (home) and (home, point)."""
        return np.asarray(polyvander(2 * share - 1, self.order - 1) @ self._along[self._kinds[home]])

    def _rule(self, home: Array, order: int) -> tuple[Array, Array, Array]:
        """Points and their areas (home, point), and the part of each link's force on each (home, point, link)."""
        (across, d_across), (t, dt) = (gauss(np.array([low, 1.0]), order) for low in (-1.0, 0.0))
        share = self.share(home[:, None], t)
        sideways = polyvander(across, self.order - 1) @ self.across * d_across[:, None]
        along = self.along(home, share) * (share * dt)[..., None]
        parts = sideways[:, None, :, None] * along[:, None, :, None, :]
        areas = d_across[:, None] * (self.sizes[home, None] * share * self._stretch(home[:, None], share) * dt)[:, None]
        points = self.place(home[:, None, None], across[:, None], share[:, None])
        return points.reshape(len(home), -1), areas.reshape(len(home), -1), parts.reshape(len(home), order**2, -1)

    def rules(self, orders: Array) -> Iterator[tuple[Array, Array, Array, Array]]:
        """With an order for each cell: a few homes at a time, and their `_rule`."""
        for order in np.unique(orders):
            alike = np.flatnonzero(orders == order)
            for home in np.array_split(alike, min(len(alike), 1 + len(alike) * order**2 // 10_000)):
                yield home, *self._rule(home, int(order))

    def density(self, forces: Array, home: Array, across: Array, share: Array) -> Array:
        """Force per unit `across` and t, over `share`, on a grid in each home: axes (home, across, share)."""
        own = forces.reshape(-1, self.order, self.order)[home]
        return np.asarray(polyvander(across, self.order - 1) @ self.across @ own @ self.along(home, share).mT)

    def pressure(self, forces: Array, z: Array) -> Array:
        home = self.mesh.locate(z)
        across, share = self.coordinates(home, z)
        share = share.clip(1e-9, 1 - 1e-9)
        density = self.density(forces, home, across.clip(-1, 1)[:, None], share[:, None])[:, 0, 0]
        return np.asarray(density / (self.sizes[home] * self._stretch(home, share)))

    def _stretch(self, home: Array, share: Array) -> Array:
        """The derivative of `share` by t."""
        return np.asarray(1 + _BENDS[self._kinds[home]] * (1 - 2 * self.parameter(home, share)))

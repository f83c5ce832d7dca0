"""A free plate of unit rigidity by the Ritz method, with Argyris's quintics on triangles.

Each triangle's polynomials are in its own scaled coordinates, so that neither its size nor its place costs digits.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial.polynomial import polyder, polyvander
from scipy import sparse
from scipy.sparse.linalg import splu

from cases.results.approximation import remembered
from cases.values import Array
from semi_analytic.core.strains import Energy
from semi_analytic.plans.polygon.triangles import Triangles, triangle_rule

Derivative = tuple[int, int]
"""The order in x and in y."""

_CURVATURES = ((2, 0), (1, 1), (0, 2))
_AT_CORNER = ((0, 0), (1, 0), (0, 1), *_CURVATURES)
_POWERS = np.array([(i, j) for i in range(6) for j in range(6 - i)]).T
_BLOCK = 10_000
_SAMPLES, _REACH = 120, 1.5
"""Of the fit that gives the shears: its points, and its radius per triangle's size."""


class FreePlate:
    """Three far-apart props are its datum; balanced loads do not feel them.

    Attributes:
        points, weights: a rule for integrals: axes (triangle, point).
        stiffness: between the unknowns that the props leave `free`.
    """

    def __init__(self, mesh: Triangles, bending: Energy) -> None:
        self.mesh, corners = mesh, mesh.corners
        self._middles = corners.mean(axis=1)
        self._sizes = np.abs(corners - self._middles[:, None]).max(axis=1)
        ends = np.sort(np.stack([mesh.rows, np.roll(mesh.rows, -1, axis=1)], axis=-1), axis=-1)
        sides, numbers = np.unique(ends.reshape(-1, 2), axis=0, return_inverse=True)
        at_corners = (6 * mesh.rows[:, :, None] + np.arange(6)).reshape(-1, 18)
        self._unknowns = np.hstack([at_corners, 6 * len(mesh.points) + numbers.reshape(-1, 3)])
        self.size = 6 * len(mesh.points) + len(sides)
        self._polynomials = self._dual_basis(mesh.points[ends])
        self._law = bending.law
        self.points, self.weights = triangle_rule(corners, 5)
        everywhere = np.arange(len(corners))[:, None]
        tables = {d: self._monomials(self.points, everywhere, d) for d in _CURVATURES}
        strains = [sum(size * tables[i, j] for (_, i, j), size in strain.items()) for strain in bending.strains]
        self._curvatures = np.stack(strains, axis=2)
        self._curvatures = self._curvatures @ self._polynomials[:, None]
        moments = (self._law @ self._curvatures * self.weights[:, :, None, None]).reshape(len(corners), -1, 21)
        places = np.repeat(self._unknowns, 21, axis=1).ravel(), np.tile(self._unknowns, 21).ravel()
        blocks = moments.transpose(0, 2, 1) @ self._curvatures.reshape(moments.shape)
        self.free = np.setdiff1d(np.arange(self.size), 6 * _far_apart(mesh.points))
        self.stiffness = sparse.csc_array((blocks.ravel(), places))[self.free][:, self.free]

    def solve(self, work: Array) -> Array:
        """The unknowns, from the loads' work on each trial function."""
        found = np.zeros(work.shape)
        found[self.free] = self._factor()(work[self.free])
        return found

    @remembered
    def _factor(self) -> Callable[[Array], Array]:
        return factorised(self.stiffness)

    def at(self, z: Array, derivative: Derivative = (0, 0)) -> sparse.csr_array:
        """The trial functions at points: axes (point, unknown)."""
        home, rows = self.mesh.locate(z), []
        for part in np.array_split(np.arange(len(z)), 1 + len(z) // _BLOCK):
            monomials = self._monomials(z[part], home[part], derivative)
            rows.append((monomials[:, None] @ self._polynomials[home[part]]).ravel())
        layout = np.concatenate(rows), self._unknowns[home].ravel(), 21 * np.arange(len(z) + 1)
        return sparse.csr_array(layout, shape=(len(z), self.size))

    def laplacian_slope(self, z: Array, axis: int, deflections: Array, holds: Callable[[Array], Array]) -> Array:
        """Third derivatives jump between triangles, so a cubic is fitted to the Laplacian round each point.

        Args:
            deflections: the unknowns of each, in columns; the result has the same columns.
            holds: whether points lie on the plate.
        """
        steps = np.arange(_SAMPLES) + 0.5
        disc = np.sqrt(steps / _SAMPLES) * np.exp(1j * math.pi * (3 - math.sqrt(5)) * steps)
        radii = _REACH * self._sizes[self.mesh.locate(z), None]
        around = z[:, None] + radii * disc
        inside = holds(around.ravel()).reshape(around.shape)
        powers = _POWERS[:, _POWERS.sum(axis=0) <= 3]
        terms = disc.real[:, None] ** powers[0] * disc.imag[:, None] ** powers[1]
        (slope,) = np.flatnonzero((powers.sum(axis=0) == 1) & (powers[axis] == 1))
        patterns, pattern = np.unique(inside, axis=0, return_inverse=True)
        weights = patterns * (1 - np.abs(disc) ** 2)
        shares = (np.linalg.pinv(weights[..., None] * terms)[:, slope] * weights)[pattern] / radii
        sampled = np.zeros((*around.shape, deflections.shape[1]))
        sampled[inside] = self._laplacian(around[inside], deflections)
        return np.asarray((shares[:, None] @ sampled)[:, 0])

    def _laplacian(self, z: Array, deflections: Array) -> Array:
        grids = np.zeros((6, 6, len(self._sizes), deflections.shape[1]))
        grids[*_POWERS] = (self._polynomials @ deflections[self._unknowns]).transpose(1, 0, 2)
        cubics = polyder(grids, 2, axis=0)[:4, :4] + polyder(grids, 2, axis=1)[:4, :4]
        home = self.mesh.locate(z)
        sizes = self._sizes[home, None]
        local = (z - self._middles[home])[:, None] / sizes
        parts = (cubics[i, j, home] * local.real**i * local.imag**j for i in range(4) for j in range(4 - i))
        return np.asarray(sum(parts) / sizes**2)

    def work_of(self, curvatures: Array) -> Array:
        """Of the moments that go with these strains of bending at the `points`."""
        work = np.einsum("tpc,tpcf->tf", curvatures @ self._law * self.weights[:, :, None], self._curvatures)
        return np.bincount(self._unknowns.ravel(), work.ravel(), self.size)

    def _monomials(self, z: Array, home: Array, derivative: Derivative) -> Array:
        local = (z - self._middles[home]) / self._sizes[home]
        out = self._sizes[home][..., None] ** -float(sum(derivative))
        for coordinate, powers, order in zip((local.real, local.imag), _POWERS, derivative):
            table = polyvander(coordinate, 5)
            out = out * table[..., np.maximum(powers - order, 0)] * [math.perm(power, order) for power in powers]
        return np.asarray(out)

    def _dual_basis(self, ends: Array) -> Array:
        """Each polynomial has one unit value: of a derivative at a corner, or of the slope across a side's middle."""
        home, sizes = np.arange(len(ends))[:, None], self._sizes[:, None]
        at_corners = np.stack([self._monomials(self.mesh.corners, home, d) for d in _AT_CORNER], axis=2)
        normal = 1j * np.exp(1j * np.angle(ends[..., 1] - ends[..., 0]))[..., None]
        x, y = (self._monomials(ends.mean(axis=-1), home, d) for d in ((1, 0), (0, 1)))
        values = np.hstack([at_corners.reshape(-1, 18, 21), normal.real * x + normal.imag * y])
        scale = sizes ** np.array([sum(d) for d in _AT_CORNER] * 3 + [1] * 3)
        return np.asarray(np.linalg.inv(values * scale[:, :, None]) * scale[:, None])


def factorised(stiffness: sparse.csc_array) -> Callable[[Array], Array]:
    """The inverse of a positive definite matrix."""
    scale = sparse.diags_array(stiffness.diagonal() ** -0.5)
    matrix = scale @ stiffness @ scale
    factor = splu(matrix.tocsc(), "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
    return lambda work: np.asarray(scale @ factor.solve(np.asfortranarray(scale @ work)))


def _far_apart(z: Array) -> Array:
    first = np.argmax(np.abs(z - z.mean()))
    second = np.argmax(np.abs(z - z[first]))
    return np.array([first, second, np.argmax(np.abs(((z - z[first]) / (z[second] - z[first])).imag))])

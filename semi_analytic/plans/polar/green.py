"""The Green's function of a disc or ring of unit radius and rigidity, harmonic by harmonic.

A field is Re sum f_n(r) exp(i n theta). A derivative (a, b) is d^a/dz^a d^b/dz*^b with z = x + i y, which turns
harmonic n into n - a + b and has no cancellation at the centre.

Clebsch's four biharmonic functions are r^n (s0, s1) and r^-n (s2, s3), with the `shapes` s. The infinite plate has

    g_n(r, s) = (r< / r>)^n [s0(r<) s2(r>) + s1(r<) s3(r>)],

and the edges add a combination of the four. For a free disc this is the function of Bosakov, Genfoud and Shutov (2002),
(6) to (11), with 2 for the 4 in their (8). Harmonics 0 and 1 of a free plate need a datum, which balanced loads do not
feel. Theirs is a clamp at the centre, which a ring lacks and a couple turns without limit; ours is a prop at the rim.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from cases.values import Array
from semi_analytic.plans.infinite_plate import Derivative
from semi_analytic.plans.polar.grid import NODES, ORDER, WEIGHTS, Grid, lagrange
from semi_analytic.plans.polar.plate import Plate

CENTRE = 1e-14
"""The radius that stands for zero."""


def shapes(n: Array, r: Array, derivative: Derivative = (0, 0)) -> Array:
    """A derivative of each of the four functions, without its factor r^n or r^-n: axes (function, n, r)."""
    plain, logarithmic = _coefficients(tuple(n.tolist()), derivative)
    scale = (1 / r) ** sum(derivative)
    scale = np.array([scale, scale * r * r])[[0, 1, 1, 0], None]
    out, low = plain * scale, np.count_nonzero(n < 2)
    if low:
        out[:, :low] += logarithmic[:, :low] * np.log(r) * scale
    return np.asarray(out)


@lru_cache(maxsize=2048)
def _coefficients(harmonics: tuple[int, ...], derivative: Derivative) -> tuple[Array, Array]:
    """Each shape is a power of r times (plain + logarithmic ln r)."""
    n = np.array(harmonics, dtype=float)[:, None]
    zero, one, many = np.zeros_like(n), np.ones_like(n), np.maximum(n, 2)
    third = np.where(n > 1, 1 / (8 * many * (many - 1)), -n / 8)
    fourth = np.where(n > 0, -1 / (8 * np.maximum(n, 1) * (n + 1)), 0.25)
    plain = np.array([one, one, third, fourth])
    logarithmic = np.array([zero, zero, (n == 0) / 4 - (n == 1) / 4, (n == 0) / 4])
    power, harmonic = np.array([n, n + 2, 2 - n, -n]), n
    for sign in [1] * derivative[0] + [-1] * derivative[1]:
        factor = (power + sign * harmonic) / 2
        plain, logarithmic = factor * plain + logarithmic / 2, factor * logarithmic
        power, harmonic = power - 1, harmonic - sign
    return plain, logarithmic


def powers(base: Array, n: Array) -> Array:
    """Of ratios below 1 or of turns exp(i theta), for evenly spaced n: axes (n, base)."""
    if np.isrealobj(base):  # The floor keeps clear of subnormal numbers, which are slow.
        return np.asarray(np.exp(np.maximum(np.outer(n, np.log(base)), -300)))
    steps = np.tile(base ** (n[1] - n[0]) if len(n) > 1 else base, (len(n), 1))
    steps[:1] = base ** n[:1, None]
    return np.asarray(np.cumprod(steps, axis=0, out=steps))


def decay(plate: Plate, n: Array, r: Array) -> Array:
    """The factors that `shapes` leaves out, each scaled to 1 at the edge where it is largest."""
    outer = powers(r, n)
    inner = powers(plate.hole / r, n) if plate.hole else np.zeros_like(outer)
    return np.array([outer, outer, inner, inner])


def edge_functions(plate: Plate, n: Array, r: Array, derivative: Derivative = (0, 0)) -> Array:
    """The functions that the edges add: axes (function, n, r). A load's work on them is its *moments*."""
    r = np.clip(r, plate.hole or CENTRE, 1.0)
    return np.asarray(shapes(n, r, derivative) * decay(plate, n, r))


def edge_response(plate: Plate, n: Array) -> Array:
    """The matrices that take a load's moments to the weights of the edge functions: axes (n, function, moment)."""
    w, slope, moment, shear = _edge_values(plate.nu, n, 1.0)
    held = (n[:, None] < 2) | bool(plate.held)
    outer = np.stack([np.where(held, w, shear), slope if "rotation" in plate.held else moment], axis=1)
    response = np.zeros((len(n), 4, 4))
    if not plate.hole:
        response[:, :2, :2] = -np.linalg.solve(outer[:, :, :2], outer[:, :, 2:])
        return response
    inner = np.stack(_edge_values(plate.nu, n, plate.hole)[2:], axis=1)
    across = plate.hole ** n[:, None, None]
    own = np.block([[outer[:, :, :2], across * outer[:, :, 2:]], [across * inner[:, :, :2], inner[:, :, 2:]]])
    response[:, :2, :2], response[:, 2:, 2:] = outer[:, :, 2:], inner[:, :, :2]
    return np.asarray(-np.linalg.solve(own, response))


def support_work(plate: Plate, moments: Array) -> Array:
    """The work on r^n of what a held rim carries, in harmonics 0 and 1, from the net load's moments (n, moment)."""
    n = np.arange(len(moments))
    weights = np.einsum("nfm,nm->nf", edge_response(plate, n), moments) * decay(plate, n, np.ones(1))[:, :, 0].T
    weights[:, 2:] += moments[:, :2]
    _, _, moment, shear = _edge_values(plate.nu, n, 1.0)
    return np.asarray(((n[:, None] * moment - shear) * weights).sum(axis=1))


def _edge_values(nu: float, n: Array, r: float) -> tuple[Array, Array, Array, Array]:
    def derivative(a: int, b: int) -> Array:
        return shapes(n, np.array([r]), (a, b))[:, :, 0].T

    return edge_values(derivative, nu, n[:, None], r)


def edge_values(
    f: Callable[[int, int], Array], nu: float, n: Array | int, r: float
) -> tuple[Array, Array, Array, Array]:
    """Deflection, r times the slope, r^2 the radial moment and r^3 Kirchhoff's shear, from the derivatives f(a, b)."""
    moment = -2 * (1 + nu) * f(1, 1) - (1 - nu) * (f(2, 0) + f(0, 2))
    shear = -4 * (f(2, 1) + f(1, 2)) + (1 - nu) * n / r * (f(2, 0) - f(0, 2))
    return f(0, 0), r * (f(1, 0) + f(0, 1)), r**2 * moment, r**3 * shear


class Bending:
    """Integrates the Green's function against pressures that are given by their density at a grid's nodes.

    The result is the *amplitude* of each of the four shapes at each node, by variation of parameters. So a derivative
    up to the third acts on the shapes alone. Only ratios below 1 are raised to the power n.
    """

    def __init__(self, plate: Plate, grid: Grid, harmonics: int) -> None:
        self.plate, self.grid = plate, grid
        self._response = edge_response(plate, np.arange(harmonics))
        self._sides = [_Side(grid, outward=True), _Side(grid, outward=False)]

    def amplitudes(self, n: int, density: Array) -> Array:
        """Axes (function, node, column), for pressures in the columns of `density`."""
        r, harmonic = self.grid.r, np.array([n])
        forces, factors = density * self.grid.weights[:, None], decay(self.plate, harmonic, r)[:, 0]
        out = np.concatenate([side.integrals(n, density, forces) for side in self._sides])
        weights = self._response[n] @ (shapes(harmonic, r)[:, 0] * factors) @ forces
        out += factors[:, :, None] * weights[:, None]
        return out

    def values(self, n: int, amplitudes: Array, derivative: Derivative = (0, 0)) -> Array:
        """A derivative of the deflection: axes (node, column)."""
        return np.asarray(np.einsum("fr,frc->rc", shapes(np.array([n]), self.grid.r, derivative)[:, 0], amplitudes))


class _Side:
    """The pressure outward or inward of each node. The kernel's kink at the node splits the node's own panel."""

    def __init__(self, grid: Grid, *, outward: bool) -> None:
        self._grid, self._sources = grid, slice(2, 4) if outward else slice(0, 2)
        lengths, starts = (1 - NODES, NODES) if outward else (NODES, 0 * NODES)
        split = starts[:, None] + lengths[:, None] * NODES
        widths, own = np.diff(grid.edges)[:, None, None], grid.r.reshape(-1, ORDER, 1)
        self._lagrange, self._weights = lagrange(split), widths * lengths[:, None] * WEIGHTS
        self._radii = grid.radius(grid.edges[:-1, None, None] + widths * split)
        edges = np.maximum(grid.radius(grid.edges[1:] if outward else grid.edges[:-1]), CENTRE)[:, None]
        self._beyond = grid.r > edges if outward else grid.r < edges
        self._gaps = [-np.abs(np.log(ratio)) for ratio in (self._radii / own, grid.r / edges, own / edges[:, None])]

    def integrals(self, n: int, density: Array, forces: Array) -> Array:
        """The amplitudes of the two shapes that decay away from that pressure."""
        harmonic, s = np.array([n]), self._radii
        within, to_edge, from_edge = (np.exp(np.maximum(n * gap, -200)) for gap in self._gaps)
        near = shapes(harmonic, s.ravel())[self._sources].reshape(2, *s.shape) * (within * self._weights)
        near = (near.transpose(2, 0, 1, 3) @ self._lagrange[:, None]).transpose(1, 2, 0, 3)
        far = (self._beyond * to_edge * shapes(harmonic, self._grid.r)[self._sources]) @ forces
        out = near @ density.reshape(len(s), ORDER, -1)
        out += from_edge * far[:, :, None]
        return np.asarray(out.reshape(2, *density.shape))

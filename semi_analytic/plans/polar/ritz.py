"""How a round plate of any theory, section and edge bends: by the Ritz method, bilateral springs included."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from cases.quantities.query import Query
from cases.values import Array
from semi_analytic.core.measures import AtPoint
from semi_analytic.core.strains import Field, Strain, mixed
from semi_analytic.numerics.filters import taper
from semi_analytic.numerics.ritz import Ritz
from semi_analytic.plans.polar.beyond import fading, rim_stiffness
from semi_analytic.plans.polar.flexure import Bent, Flexure, Responses
from semi_analytic.plans.polar.grid import Grid, Zone
from semi_analytic.plans.polar.loading import Loading
from semi_analytic.plans.polar.plate import Plate
from semi_analytic.plans.polar.radial import Radial

_RIGID = 1e120
"""The rigidity of a rigid plate."""


class Stiffness:
    """Of the plate, and of any springs that need no pressure series."""

    def __init__(self, radial: Radial) -> None:
        self.radial, self._plate, body = radial, radial.plate, radial.body
        springs = None if radial.plate.modulus else radial.plate.problem.springs
        self._energies = body.energies(), springs.energies(body.settlement()) if springs else []
        rims = [(radial.pieces.breaks[-1], True), (radial.pieces.breaks[0], False)]
        self.rims = rims[: 1 + bool(radial.plate.hole)] if springs and springs.beyond else []

    def parts(self, n: int) -> tuple[Array, Array]:
        radial, springs = self.radial, self._plate.problem.springs
        own, ground = (
            (radial.matrix(each, n) for each in self._energies)
            if n < 3
            else (np.tensordot(float(n) ** np.arange(5), each, 1) for each in self._powers)
        )
        if n < 2:  # The rigid motion is the function of that number.
            own[n], own[:, n] = 0.0, 0.0
        for rim, outward in self.rims:
            assert springs
            row = radial.rows(radial.body.settlement(), n, np.array([rim]))
            ground += rim_stiffness(springs, rim, outward, n) * row.T @ row
        return own * (_RIGID if radial.body.rigid else 1.0), ground

    def system(
        self, matrix: Array, n: int, datum: bool, rows: Sequence[Array] = (), gives: Sequence[float] = ()
    ) -> Ritz:
        """With a `datum` the rigid motion is left out. Further `rows` are supports."""
        idle, held = self.radial.idle(n) | (datum & (np.arange(len(matrix)) == n)), self.radial.held(n)
        return Ritz(
            matrix,
            np.where(idle, np.inf, matrix.diagonal()),
            np.vstack([held, *rows]),
            np.r_[np.zeros(len(held)), gives],
        )

    @cached_property
    def _powers(self) -> list[Array]:
        return [self.radial.in_powers(each) for each in self._energies]


class ByRitz(Flexure):
    """The deflection has twice the harmonics of a pressure of that `degree`."""

    def __init__(self, radial: Radial, degree: int, grid: Grid) -> None:
        plate, self.grid, self._radial, self._stiffness = radial.plate, grid, radial, Stiffness(radial)
        self.size = radial.size
        self.loading = Loading(plate, 2 * degree, tuple(radial.pieces.breaks[1:-1] / plate.radius))
        self._count, whole, body = 1 if plate.axisymmetric else 2 * degree + 1, Zone(plate.hole, 1.0), radial.body
        own, n = Grid([whole], [np.unique(radial.cuts(whole))]), np.arange(self._count)
        self._work = self.loading.on(own, self._count)[0, 0] @ radial.rows(body.settlement(), 0, plate.radius * own.r)
        for load in plate.loads:
            if isinstance(load, AtPoint) and load.couple:
                turning = mixed((load.couple.real, load.couple.imag), map(body.rotation, (0, 1)))
                rows = radial.series(turning, None, n, np.array([load.place * plate.radius]))[0]
                self._work += plate.radius * (rows.conj() * np.where(n, 1, 0.5)).T / math.pi
        self._work[0] += radial.preload() * plate.curled
        self._at_nodes, self._loaded = radial.rows(body.settlement(), 0, plate.radius * grid.r), dict[int, Array]()

    def excited(self, harmonics: int) -> list[int]:
        return [n for n in self.loading.excited({(0, 0): self._work}) if n < harmonics]

    def responses(self, n: int, densities: Array) -> Responses:
        amounts = self._solved(n, self._at_nodes.T @ (densities * self.grid.weights[:, None]))
        return Responses(self._at_nodes @ amounts, self._work[n] @ amounts, amounts)

    def bent(self, amounts: Mapping[int, Array]) -> "Series":
        plate, n = self._radial.plate, np.array(sorted({0, *self.excited(self._count), *amounts}))
        for order in set(n.tolist()) - self._loaded.keys():
            self._solved(order, np.zeros((self._radial.size, 0)))
        total = np.transpose([self._loaded[order] - amounts.get(order, 0) for order in n.tolist()])
        return Series(self._stiffness, n, total, self._count if self._count > 1 else math.inf, self._work[:2], plate)

    def _solved(self, n: int, work: Array) -> Array:
        """Under some columns of work, and on the way under the loads."""
        loads = self._work[n] if n < self._count else np.zeros(len(work))
        system = self._stiffness.system(np.add(*self._stiffness.parts(n)), n, self._radial.plate.floats(n))
        found = system.flexibility(
            np.column_stack([loads.real, loads.imag, work.real, *[work.imag][: np.iscomplexobj(work)]])
        )
        self._loaded[n], rest = found[:, 0] + 1j * found[:, 1], found[:, 2:]
        return np.asarray(rest[:, : work.shape[1]] + 1j * rest[:, work.shape[1] :]) if np.iscomplexobj(work) else rest


class Series(Bent):
    """The harmonics `n` of a deflection, which are filtered as a series that ends at `cut`."""

    def __init__(self, stiffness: Stiffness, n: Array, amounts: Array, cut: float, work: Array, plate: Plate) -> None:
        self._stiffness, self._radial, self._plate, self._n, self._whole = (
            stiffness,
            stiffness.radial,
            plate,
            n,
            amounts,
        )
        self._share, self._work, self.motion = n / cut, work, np.zeros(2, dtype=complex)
        self._amounts = amounts * (_RIGID if plate.problem.body.rigid else 1.0)
        for column, order in enumerate(n[n < 2].tolist()):
            size = self._radial.values(Field.BENDING, np.array([plate.radius]), 0)[0, order]
            self.motion[order], self._amounts[order, column] = amounts[order, column] * size, 0.0

    def __call__(self, strain: Strain, z: Array) -> Array:
        """Under a force the settlement's series misses 1 / terms^2, which is extrapolated."""
        forces = np.array([load.shape.place for load in self._plate.problem.marks if isinstance(load, AtPoint)])
        under = (np.abs(z[:, None] - forces) < 1e-9 * self._plate.radius).any(axis=1)
        factors = taper(self._share) + under[:, None] * (taper(self._share) - taper(2 * self._share)) / 3
        return np.asarray((self._radial.series(strain, self._amounts, self._n, z).real * factors).sum(axis=1))

    def held(self, pressed: Array) -> Array:
        """Held rims take what plate, springs and pressure leave of the loads' work on a rigid motion."""
        found = np.zeros(len(self._work), dtype=complex)
        for column, n in enumerate(self._n[self._n < 2].tolist()):
            size = self._radial.values(Field.BENDING, np.array([self._plate.radius]), 0)[0, n]
            if self._plate.moves(n):
                found[n] = self._stiffness.parts(n)[1][n] @ self._whole[:, column] / size
            else:
                found[n] = self._work[n, n] / size - (pressed[n, 0] if n < len(pressed) else 0.0)
        return found

    def outside(self, query: Query) -> Array:
        z, out, springs = query.x + 1j * query.y, np.zeros(len(query.x)), self._plate.problem.springs
        assert springs
        for rim, outward in self._stiffness.rims:
            own = np.abs(z) > rim if outward else np.abs(z) < rim
            r, turn = np.maximum(np.abs(z[own]), 1e-12 * rim), np.exp(1j * np.angle(z[own]))
            sizes, rates = (part[:, self._n] for part in fading(springs, rim, outward, r, self._n[-1] + 1))
            terms = (
                sizes
                * taper(self._share)
                * self._radial.series(self._radial.body.settlement(), self._whole, self._n, rim * turn)
            )
            gradient = turn * ((terms * rates).real.sum(axis=1) + 1j * (1j * terms @ self._n).real / r)
            out[own] = {"settlement": terms.real.sum(axis=1), "slope_x": gradient.real, "slope_y": gradient.imag}[
                query.quantity
            ]
        return out

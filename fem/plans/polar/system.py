"""A round plate joined to its ground, and its equations in one harmonic.

On a solid the contact pressure p is the constraint's multiplier, and g the work of each pressure on any gap:

    K w + T' p = f,    C p - T w = g.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np
from scipy import linalg, sparse

from cases.results.approximation import Details
from cases.values import Array
from fem.core.energy import Energy
from fem.core.measures import Measure
from fem.core.system import Propped
from fem.grounds.strata import Strata
from fem.numerics.axis import Axis, quadrature
from fem.numerics.elements import LineC0
from fem.plans.polar.beyond import Beyond
from fem.plans.polar.ground import Revolved, Solid
from fem.plans.polar.layout import Layout
from fem.plans.polar.series import Summation, real_by_complex
from fem.plans.polar.space import TESTS, Space

_REDUNDANT = 1e-8
"""Several fields can make up the same motion. This share of each function's own strain picks one way."""


class Pressures(Protocol):
    """Functions of the radius that span the contact pressure, and are polynomials between the knots."""

    knots: Array

    def at(self, r: Array) -> Any: ...


class Footing:
    """Springs are `energies`, unless they are given `pressures`, which must then be nodal.

    Attributes:
        on_plate: T, the work [pressure, coefficient] of each pressure on the plate's functions.
        on_ground: the same on the solid's.
    """

    def __init__(
        self,
        layout: Layout,
        space: Space,
        added: Sequence[Energy] = (),
        solid: Solid | None = None,
        pressures: Pressures | None = None,
    ) -> None:
        problem, knots = space.problem, space.axis.knots
        self.space, self.energies, self.beyond, self._on_axis = space, list(added), list[Beyond](), 0
        self.solid = solid or solid_under(layout, space)
        if problem.springs and not pressures:
            self.energies += problem.springs.energies(space.body.settlement)
        if problem.springs and problem.springs.beyond:
            for rim, way in [(space.radius, 1), (space.hole, -1)][: 1 + bool(space.hole)]:
                highest = max([layout.highest, *(probe.harmonic for probe in problem.probes), 2])
                self.beyond.append(Beyond(problem.springs, rim, way, rim / highest, layout.degree))
        if self.solid and not pressures:  # The solid's own functions make the two surfaces meet at every point.
            pressures, self._on_axis = (
                Axis(trace_knots(self.solid, knots), LineC0(self.solid.axis.degree)),
                not space.hole,
            )
        self.pressures, self.on_plate = pressures, sparse.csr_matrix((0, space.size))
        if pressures:
            r, dr = quadrature(np.union1d(pressures.knots, knots), space.axis.degree + 1)
            weighted = pressures.at(r).T @ sparse.diags(r * dr)
            self.on_plate, self.areas = sparse.csr_matrix(weighted @ space.settlement_at(r)), weighted @ np.ones(len(r))
            if self.solid:
                self.on_ground = sparse.csr_matrix(weighted @ self.solid.axis.at(r))
            elif problem.springs:
                moduli = weighted @ problem.springs.modulus.at(r + 0j) / self.areas
                self._flexibilities = self.areas / np.maximum(moduli, 1e-9 * moduli.max())

    def compliance(self, n: int) -> tuple[Array, Array]:
        """The pressures that serve a harmonic, and C between them."""
        used = np.arange(self._on_axis if n else 0, self.on_plate.shape[0])
        if self.solid:
            return used, self.solid.compliance(n, self.on_ground[used])
        return used, np.diag(self._flexibilities) if len(used) else np.zeros((0, 0))

    def details(self, harmonics: int = 1) -> Details:
        ground = self.solid.unknowns() if self.solid else sum(each.axis.size for each in self.beyond)
        return {
            "method": "hp ring elements, harmonic by harmonic",
            "degree": self.space.axis.degree,
            "harmonics": harmonics,
            "unknowns": harmonics * (self.space.size + ground),
            "solved_unknowns": self.space.size + self.on_plate.shape[0],
        }

    def mesh_lines(self) -> Mapping[str, Array]:
        return {**(self.solid.mesh_lines() if self.solid else {}), "structure_r": self.space.axis.knots}


def solid_under(layout: Layout, space: Space) -> Solid | None:
    if (ground := space.problem.ground) is None or space.problem.springs:
        return None
    assert isinstance(ground, Strata)
    return Revolved(layout, ground, space.axis.knots)


def trace_knots(solid: Solid, knots: Array) -> Array:
    first, last = (np.abs(solid.axis.knots - rim).argmin() for rim in knots[[0, -1]])
    return solid.axis.knots[first : last + 1]


class Solved(NamedTuple):
    """Each has a column for each load.

    Attributes:
        bent: the deflection less its rigid motion. A rigid plate's is that of unit rigidity.
        resisted: the work of the plate and its ground on the `TESTS`.
    """

    deflection: Array
    bent: Array
    pressure: Array
    resisted: Array


class Harmonic:
    """The factorised equations. With C = L L', the solid's energy is half the square of L^-1 (T w + g).

    A rigid motion that no ground resists is left out, and `floats` says so.
    """

    def __init__(self, footing: Footing, n: int, moves: bool = True) -> None:
        space, body = footing.space, footing.space.body
        self._footing, self.n, self._rigid = footing, n, int(space.moves_rigidly(n))
        self.columns = space.columns(min(n, 2))
        self._used: Array
        self._used, compliance = footing.compliance(n) if moves else (np.zeros(0, dtype=int), np.zeros((0, 0)))
        self.diagonal, self._lower = compliance.diagonal().copy(), linalg.cholesky(compliance, lower=True)
        grounded = [self._strain((footing.on_plate @ self.columns).toarray())]
        grounded += [space.root(energy, n) for energy in footing.energies]
        for each in footing.beyond:
            grounded.append(
                math.sqrt(each.condensed(n)[0]) * (space.settlement_at(np.array([each.rim])) @ self.columns).toarray()
            )
        self._ground, self._bending = np.vstack(grounded), np.vstack([space.root(energy, n) for energy in body.elastic])
        self._bending[:, : self._rigid] = self._bending[:, -1] = 0
        self.floats, count = bool(self._rigid and not len(self._ground)), self.columns.shape[1] - TESTS
        self._own, self._flexible = slice(self.floats, self._rigid if body.rigid else count), slice(self._rigid, count)
        self._factor = self._joined(self._own, self._ground, *[self._bending] * (not body.rigid))
        self._initial = np.concatenate([space.initial(energy) for energy in body.elastic]) * (n == 0)

    def solve(self, loads: Array, gap: Array | None = None, strained: int = 1) -> Solved:
        """The first `strained` columns of work come with the initial strains."""
        work, ground, bending = self.columns.T @ loads, self._ground, self._bending
        initial = np.outer(self._initial, np.arange(loads.shape[1]) < strained)
        strain, amounts = np.zeros((len(ground), loads.shape[1]), dtype=loads.dtype), np.zeros_like(work)
        if gap is not None:
            strain[: len(self._used)] = self._strain(gap)
        work = work + bending.T @ initial if initial.any() else work
        amounts[self._own] = self.inverse((work - real_by_complex(ground.T, strain))[self._own])
        strain += real_by_complex(ground, amounts)
        bent = np.zeros_like(work)
        bent[self._flexible] = amounts[self._flexible]
        if self._footing.space.body.rigid:
            factor = self._joined(self._flexible, bending)
            bent[self._flexible] = linalg.cho_solve((factor, False), (work - ground.T @ strain)[self._flexible])
        resisted = ground[:, -TESTS:].T @ strain + bending[:, -TESTS:].T @ (real_by_complex(bending, bent) - initial)
        return Solved(self.columns @ amounts, self.columns @ bent, self._pressure(strain[: len(self._used)]), resisted)

    def inverse(self, work: Array) -> Array:
        return np.asarray(linalg.cho_solve((self._factor, False), work, check_finite=False)) if len(work) else work

    def closing(self) -> Array:
        """The matrix from a gap to the pressure that it adds."""
        opened, ground = self._strain(np.eye(self._footing.on_plate.shape[0])), self._ground[:, self._own]
        return self._pressure(opened - ground @ self.inverse(ground.T @ opened))

    def own_columns(self, matrix: Any) -> Any:
        return matrix[:, self._own]

    def _joined(self, own: slice, *roots: Array) -> Array:
        """The triangular factor of a sum of energies."""
        stacked, space = np.vstack([root[:, own] for root in roots]), self._footing.space
        if space.size > space.axis.size:
            extra = np.flatnonzero(self.columns[: space.axis.size, own].getnnz(axis=0) == 0)
            stacked = np.vstack([stacked, np.diag(_REDUNDANT * np.linalg.norm(stacked, axis=0))[extra]])
        if not stacked.size:
            return np.zeros((0, 0))
        return np.asarray(linalg.qr(stacked, mode="r", overwrite_a=True, check_finite=False)[0][: stacked.shape[1]])

    def _strain(self, work: Array) -> Array:
        return np.asarray(linalg.solve_triangular(self._lower, work[self._used], lower=True))

    def _pressure(self, strain: Array) -> Array:
        found = np.zeros((self._footing.on_plate.shape[0], *strain.shape[1:]), dtype=strain.dtype)
        found[self._used] = linalg.solve_triangular(self._lower, strain, trans="T", lower=True)
        return found


class System:
    """One harmonic as an analysis sees it, with integrals over the whole plate. Supports must be on the axis."""

    is_factorised = True

    def __init__(self, footing: Footing, n: int) -> None:
        self._footing, self._space, self._harmonic = footing, footing.space, Harmonic(footing, n)
        self._columns = self._harmonic.own_columns(self._harmonic.columns)
        supports = () if n else self._space.problem.supports
        rows = np.reshape([self.work(support.measure) for support in supports], (len(supports), self._columns.shape[1]))
        sags = self._harmonic.inverse(rows.T) / (2 * math.pi)
        self._propped = Propped(rows, sags, np.array([support.flexibility for support in supports]))

    @property
    def details(self) -> Details:
        return self._footing.details()

    def mesh_lines(self) -> Mapping[str, Array]:
        return self._footing.mesh_lines()

    def deflections(self, loads: Array) -> Array:
        return self._propped(self._harmonic.inverse(loads) / (2 * math.pi))[0]

    def work(self, measure: Measure) -> Array:
        return np.asarray(self._space.work([measure], self._harmonic.n)[-1].real @ self._columns)

    def root(self, energy: Energy) -> Array:
        return np.asarray(
            math.sqrt(2 * math.pi) * self._harmonic.own_columns(self._space.root(energy, self._harmonic.n))
        )

    def settlement(self, amounts: Array, z: Array) -> Array:
        phases = Summation(self._space.problem, np.array([self._harmonic.n])).phases(z)[:, 0]
        return np.asarray(self._space.settlement_at(np.abs(z)) @ (self._columns @ amounts) * phases.real)

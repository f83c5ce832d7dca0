"""A round plate at rest under its loads."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property, partial

import numpy as np

from cases.geometry.shapes import Circle
from cases.quantities.query import Query, Resultant
from cases.results.approximation import Details
from cases.values import Array
from fem.core.energy import Field, Strain
from fem.core.measures import OnCurve
from fem.core.system import State
from fem.numerics.axis import quadrature
from fem.plans.polar.layout import Layout
from fem.plans.polar.pressure import Profile
from fem.plans.polar.series import Summation, real_by_complex
from fem.plans.polar.space import TESTS
from fem.plans.polar.system import Footing, Harmonic, Solved

_MOST_WORK = 3e11
"""The number of harmonics times the cube of their radial unknowns, with a hundred added for overheads."""
_PER_SPECTRUM = 8
"""The ground's eigenfunctions cost as much as this many harmonics, and are found for a sample of them."""


def per_radian(work: Array) -> Array:
    """From the integrals over the plate of all the harmonics, to the integrals of their amplitudes over r dr."""
    return np.asarray(work * np.where(np.arange(len(work)), 1, 0.5).reshape(-1, *[1] * (work.ndim - 1)) / math.pi)


def bilateral(layout: Layout, footing: Footing) -> "Response":
    """Solves each harmonic that the loads excite, and the first always; also under a unit force at each support."""
    space, highest = footing.space, layout.highest
    problem, body = space.problem, space.body
    highest = min(highest, 1) if body.rigid and body.nu is None else highest
    groups = [problem.loads, *([support.measure] for support in problem.supports)]
    work = np.stack([space.work(group, highest) for group in groups], axis=-1)
    n, loads = np.union1d(0, np.flatnonzero(work.any(axis=(1, 2)))), per_radian(work)
    size = footing.solid.axis.size + space.size - space.axis.size if footing.solid and not body.rigid else space.size
    spectra = min(len(n), 3 * layout.degree + 17) * bool(footing.solid)
    layout.require_time((len(n) * (size + 100) ** 3 + _PER_SPECTRUM * spectra * size**3) / _MOST_WORK)
    parts, floating = [], []
    for order in n.tolist():  # Beyond the first two harmonics a rigid plate does not move.
        harmonic = Harmonic(footing, order, moves=order < 2 or not body.rigid)
        parts.append(harmonic.solve(loads[order]))
        floating += [(order, turn) for turn in (1, 1j)[: 1 + order]] if harmonic.floats else []
    solved, summation = Solved(*map(np.array, zip(*parts))), Summation(problem, n, highest)
    forces, moved = _propped(footing, summation, work[n], solved.deflection, floating)
    solved = Solved(*((part @ np.r_[1.0, -forces]).T for part in solved))
    return Response(
        footing,
        summation,
        (loads[n] @ np.r_[1.0, -forces]).T,
        solved._replace(deflection=solved.deflection + moved),
        forces,
    )


def _propped(
    footing: Footing, summation: Summation, work: Array, deflection: Array, floating: Sequence[tuple[int, complex]]
) -> tuple[Array, Array]:
    """The supports' forces, and the rigid motion that only they resist. Arrays are [harmonic, coefficient, load]."""
    supports, space = footing.space.problem.supports, footing.space
    motions = np.reshape(
        [np.outer(turn * (summation.n == n), space.straight(n)) for n, turn in floating],
        (len(floating), *work.shape[:2]),
    )
    weights = summation.weights(np.array([support.place for support in supports], dtype=complex))
    sags = np.einsum("sn,nsl->sl", weights, work[..., 1:].conj().mT @ deflection).real
    rigid = np.einsum("mnc,ncl->ml", motions, work.conj()).real
    flexibility = sags[:, 1:] + np.diag([support.flexibility for support in supports])
    matrix = np.block([[flexibility, -rigid[:, 1:].T], [rigid[:, 1:], np.zeros((len(rigid),) * 2)]])
    forces, amounts = np.split(np.linalg.solve(matrix, np.r_[sags[:, 0], rigid[:, 0]]), [len(supports)])
    return forces, np.tensordot(amounts, motions, 1).T


class Response(State):
    """`load` and the parts of `solved` have a column for each harmonic. The load includes the supports' forces."""

    def __init__(self, footing: Footing, summation: Summation, load: Array, solved: Solved, forces: Array) -> None:
        self._footing, self._summation, self._solved, self.support_forces = footing, summation, solved, forces
        self._space, self._problem, self._body = footing.space, footing.space.problem, footing.space.body
        tests = np.array([self._space.columns(min(n, 2))[:, -TESTS:].T @ own for n, own in zip(summation.n, load.T)])
        self._left_over = (solved.resisted - tests.T)[:-1].reshape(2, 2, -1) * np.array(self._body.edges[0])[..., None]
        """What holds the edges, as [rim, value or slope, harmonic]."""

    @property
    def details(self) -> Details:
        return self._footing.details(len(self._summation.n))

    def mesh_lines(self) -> Mapping[str, Array]:
        return self._footing.mesh_lines()

    def read(self, strain: Strain, z: Array) -> Array:
        return self._summation(partial(self._radial, self._solved.deflection), strain, z)

    def force(self, name: str, z: Array) -> Array:
        """Next to a rim a thin plate's shear varies as a square root, so on it the edge's own force is used."""
        body, bent, springs = self._body, partial(self._radial, self._solved.bent), self._problem.springs
        if name.startswith("moment"):
            return body.force(name, partial(self._summation, bent), z)
        on_knot = np.isclose(np.abs(z)[:, None], self._space.axis.knots[1:-1], rtol=1e-9, atol=0).any(axis=1)
        z = z + 1e-8 * np.abs(z.real) * on_knot
        values = body.force(name, partial(self._summation, bent), z)
        on_rim = body.shape.inset(z) <= 1e-9 * self._problem.span
        if on_rim.any() and math.isinf(body.edge_layer) and not (springs and springs.shear):
            rim, (hole, radius) = z[on_rim], self._space.axis.knots[[0, -1]]
            outer, turn = 2 * np.abs(rim) > hole + radius, rim / np.abs(rim)
            held = np.sum(self._summation.phases(rim) * self._left_over[outer.astype(int), 0], axis=1).real / np.abs(
                rim
            )
            edge = np.where(outer, held + self._ring_on(radius), -held - self._ring_on(hole))
            twisting = self._summation.terms(bent, body.bending.stress(2)[0], rim, local=True) @ (
                1j * self._summation.n
            )
            shears = [body.force(each, partial(self._summation, bent), rim) for each in ("shear_x", "shear_y")]
            missed = (
                edge - body.rigidity.at(rim) * twisting.real / np.abs(rim) - ((shears[0] + 1j * shears[1]) / turn).real
            )
            values[on_rim] += missed * (turn.imag if name == "shear_y" else turn.real)
        return values

    def contact(self, query: Query) -> Array:
        z = query.x + 1j * query.y
        return self._profile.pressure(z) if query.quantity == "pressure" else self._profile.intensity(z)

    def in_ground(self, query: Query) -> Array:
        footing, summation, pressure = self._footing, self._summation, self._solved.pressure
        if footing.solid:
            pressed = pressure.any(axis=0) | (summation.n == 0)
            return footing.solid.field(query, summation.of(pressed), footing.on_ground.T @ pressure[:, pressed])

        def radial(_: Field, r: Array, k: int) -> Array:
            rims = (
                self._space.settlement_at(np.array([each.rim])) @ self._solved.deflection for each in footing.beyond
            )
            return np.asarray(sum(each.at(r, k, summation.n) * rim for each, rim in zip(footing.beyond, rims)))

        orders = int(query.quantity == "slope_x"), int(query.quantity == "slope_y")
        return summation(radial, Strain.of(self._body.fields[0]).d(*orders), query.x + 1j * query.y)

    def contact_samples(self) -> Array:
        r = quadrature(self._space.axis.knots, self._space.axis.degree)[0]
        amplitudes = (
            self._profile.smooth(r) if self._footing.solid else self._space.settlement_at(r) @ self._solved.deflection
        )
        rays = np.exp(2j * math.pi * np.linspace(0, 1, 2 * self._summation.highest + 360, endpoint=False))
        return np.asarray((amplitudes @ self._summation.phases(self._space.radius * rays).T).real)

    def carried(self) -> Resultant:
        found, rims = [], self._space.axis.knots[[0, -1]]
        for n in (0, 1):
            motion = np.column_stack([rims**n, [n, n]])
            found.append((self._solved.resisted[-1] - np.tensordot(motion, self._left_over)) @ (self._summation.n == n))
        places = np.array([support.place for support in self._problem.supports])
        force, moment = 2 * math.pi * found[0].real, math.pi * found[1].conjugate() + self.support_forces @ places
        return Resultant(float(force + self.support_forces.sum()), float(moment.real), float(moment.imag))

    def _radial(self, coefficients: Array, field: Field, r: Array, k: int) -> Array:
        return real_by_complex(self._space.at(field, r, k), coefficients)

    @cached_property
    def _profile(self) -> Profile:
        return Profile(self._footing, self._summation, self._solved.pressure)

    def _ring_on(self, rim: float) -> float:
        rings = (load for load in self._problem.loads if isinstance(load, OnCurve) and isinstance(load.shape, Circle))
        return sum(ring.densities[0] for ring in rings if abs(ring.shape.bounds[1] - rim) <= 1e-9 * self._problem.span)

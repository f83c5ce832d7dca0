"""The Ritz method on a beam or a rectangle (Bosakov 2006, 4.2), in products of a function along x and one across.

An energy's matrix is a sum of Kronecker products, and can be applied without being formed.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from cases.results.approximation import remembered, require_memory
from cases.values import Array
from semi_analytic.core.body import Body
from semi_analytic.core.measures import Measure
from semi_analytic.core.strains import Density, Energy, Field, Strain, mixed
from semi_analytic.numerics.chebyshev import Chebyshev
from semi_analytic.numerics.trial import Basis
from semi_analytic.plans.tensor import work


class Space:
    """Amounts are one vector of all the fields' coefficients. Each field's are a matrix, with a row for each along."""

    def __init__(self, body: Body, bases: Mapping[Field, tuple[Basis, Basis]]) -> None:
        self.body, self.bases = body, bases
        self.along, self.across = bases[Field.BENDING]
        self._starts = dict(zip(bases, np.cumsum([0, *(x.size * y.size for x, y in bases.values())]).tolist()))
        self.size, self.primary = sum(x.size * y.size for x, y in bases.values()), self.along.size * self.across.size
        self.redundant = len(bases) > 2

    def place(self, field: Field) -> slice:
        return slice(self._starts[field], self._starts[field] + self.bases[field][0].size * self.bases[field][1].size)

    def matrices(self, amounts: Array) -> dict[Field, Array]:
        """Views, which may be written to."""
        return {field: amounts[self.place(field)].reshape(x.size, y.size) for field, (x, y) in self.bases.items()}

    def read(self, amounts: Array, strain: Strain, z: Array) -> Array:
        own, total = self.matrices(amounts), np.zeros(len(z))
        for (field, i, j), size in strain.items():
            if field in own and not (j and self.body.beam):
                along, across = self.bases[field]
                total += size * ((along(z.real, i) @ own[field]) * across(z.imag, j)).sum(axis=1)
        return total

    def settlement(self, amounts: Array, z: Array) -> Array:
        return self.read(amounts, self.body.settlement(), z)

    def load(self, loads: Sequence[Measure], preloaded: bool = False) -> Array:
        """The work of some loads, and if `preloaded` also that of the curvature which the body would rather have."""
        total = np.zeros(self.size)
        own = self.matrices(total)
        for field, _, _ in self.body.settlement():
            own[field] += work.of_forces(loads, *self.bases[field])
        for axis in range(1 if self.body.beam else 2):
            for (field, i, j), size in self.body.rotation(axis).items():
                own[field] += size * work.of_couples(loads, axis, *self.bases[field], i, j)
        bending = self.body.bending
        for (field, i, j), size in mixed(bending.preload, bending.strains).items() if preloaded else ():
            for dx, dy in self.bands(bending.density):
                own[field] += size * np.outer(dx @ self.table(field, 0, i), dy @ self.table(field, 1, j))
        return total

    @remembered
    def table(self, field: Field, axis: int, derivative: int) -> Array:
        """At the points of the rule."""
        return self.bases[field][axis](self._rules[axis][0], derivative)

    def bands(self, density: Density) -> list[tuple[Array, Array]]:
        """The rule's weights times a density, as a sum of products over bands in which it does not vary with y."""
        (x, dx), (y, dy) = self._rules
        limits = np.unique([-np.inf, *density.lines(1), np.inf])
        inside = [band for low, high in pairwise(limits) if (band := (low < y) & (y <= high)).any()]
        profiles, which = np.unique([density(x + 1j * y[band][0]) for band in inside], axis=0, return_inverse=True)
        return [(dx * own, dy * np.any(inside, axis=0, where=which[:, None] == n)) for n, own in enumerate(profiles)]

    @cached_property
    def _rules(self) -> tuple[tuple[Array, Array], tuple[Array, Array]]:
        return self.along.rule(), self.across.rule()


class Form:
    """The matrix of a sum of energies."""

    def __init__(self, space: Space, energies: Iterable[Energy]) -> None:
        self._space, beam = space, space.body.beam
        along = defaultdict[tuple[Field, Field, int, int, bytes], Array | float](float)
        for energy in energies:
            bands = space.bands(energy.density)
            for index, strain in enumerate(energy.strains):
                for (f, i, j), left in strain.items():
                    for (g, m, n), right in energy.conjugate(index).items():
                        for dx, dy in () if beam and j + n else bands:
                            along[f, g, j, n, dy.tobytes()] += (
                                space.table(f, 0, i).T * (left * right * dx) @ space.table(g, 0, m)
                            )
        self._products = [
            (f, g, np.asarray(matrix), space.table(f, 1, j).T * np.frombuffer(dy) @ space.table(g, 1, n))
            for (f, g, j, n, dy), matrix in along.items()
        ]

    def __call__(self, amounts: Array) -> Array:
        total = np.zeros(len(amounts))
        given, out = self._space.matrices(amounts), self._space.matrices(total)
        for f, g, along, across in self._products:
            out[f] += along @ given[g] @ across.T
        return total

    @cached_property
    def diagonal(self) -> Array:
        total = np.zeros(self._space.size)
        for f, g, along, across in self._products:
            total[self._space.place(f)] += np.kron(along.diagonal(), across.diagonal()) if f == g else 0.0
        return total

    def dense(self) -> Array:
        require_memory(7 * self._space.size**2)
        total = np.zeros((self._space.size,) * 2)
        for f, g, along, across in self._products:
            total[self._space.place(f), self._space.place(g)] += (
                along * across if across.size == 1 else np.kron(along, across)
            )
        return total


class Coupling:
    """F: the work of a pressure's terms, along and across, on the settlement. Only the first across acts on a beam."""

    def __init__(self, space: Space, along: Chebyshev, across: Chebyshev | None) -> None:
        self._space, terms = space, len(across.degrees) if across else 1
        self.factors = {
            field: (along.work(x), across.work(y) if across and not space.body.beam else np.eye(terms, 1))
            for field, _, _ in space.body.settlement()
            for x, y in [space.bases[field]]
        }

    def __call__(self, amounts: Array) -> Array:
        own = self._space.matrices(amounts)
        return np.asarray(sum(rows @ own[field] @ columns.T for field, (rows, columns) in self.factors.items()))

    def work(self, pressure: Array) -> Array:
        total = np.zeros(self._space.size)
        for field, (rows, columns) in self.factors.items():
            total[self._space.place(field)] = (rows.T @ pressure @ columns).ravel()
        return total

    def dense(self) -> Array:
        """By term along, term across and amount."""
        rows, columns = self.factors[Field.BENDING]
        total = np.zeros((len(rows), len(columns), self._space.size))
        for field, pair in self.factors.items():
            total[..., self._space.place(field)] = np.kron(*pair).reshape(len(rows), len(columns), -1)
        return total

"""A beam's or a rectangle's fields, as sums of products of a function of x and a function of y.

Each direction's functions are its discrete modes: a beam's for the deflection, and a string's for any other field.
Rigid motions then cost exactly no energy, however small the cells, and an energy's diagonal is a good preconditioner.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise, product

import numpy as np
from scipy import linalg
from scipy.sparse.linalg import LinearOperator, cg

from cases.results.approximation import remembered, require_memory
from cases.values import Array
from fem.core.body import Body
from fem.core.energy import Energy, Field, Modulus, Strain
from fem.core.measures import AtPoint, Measure
from fem.numerics.axis import Axis, Functions, on_points, quadrature
from fem.numerics.elements import LineC0, LineC1
from fem.numerics.spectrum import waves
from fem.plans import strips

Pair = tuple[Functions, Functions]


class Space:
    """A vector of `amounts` holds each field's coefficients in turn, with y running fastest."""

    def __init__(self, body: Body, functions: Mapping[Field, Pair]) -> None:
        self.body, self.functions = body, functions
        self.x, self.y = next(iter(functions.values()))
        ends = np.cumsum([0] + [len(x) * len(y) for x, y in functions.values()])
        self.size = int(ends[-1])
        self.slices = {field: slice(*pair) for field, pair in zip(functions, pairwise(ends))}

    @classmethod
    def on(cls, body: Body, knots: Sequence[Array], degree: int, parities: Sequence[int], rigid: bool) -> "Space":
        """With `rigid` the functions are straight."""
        known: dict[object, Functions] = {}

        def along(field: Field, d: int) -> Functions:
            unbent, held = rigid or (body.is_beam and d == 1), body.held(field, d)
            parity = 1 if body.is_beam and d else parities[d] * (-1 if field.direction == d else 1)
            if (key := (d, field.order, parity, tuple(held))) not in known:
                axis = Axis(knots[d], (LineC0, LineC1)[field.order - 1](max(degree, 3)))
                straight = _straight(axis, field.order, parity, held)
                known[key] = straight if unbent else _modes(straight, field.order, parity, held)
            return known[key]

        return cls(body, {field: (along(field, 0), along(field, 1)) for field in body.fields})

    def block(self, amounts: Array, field: Field) -> Array:
        """A view of one field's coefficients, as [x function, y function]."""
        return amounts[self.slices[field]].reshape(len(self.functions[field][0]), len(self.functions[field][1]))

    def terms(self, strain: Strain) -> Iterator[tuple[Field, int, int, float]]:
        """Those that do not vanish."""
        for (field, i, j), factor in strain.items():
            if field in self.functions and not (j and self.body.is_beam):
                yield field, i, j, factor

    def read(self, amounts: Array, strain: Strain, z: Array) -> Array:
        values = np.zeros(len(z))
        for field, i, j, factor in self.terms(strain):
            x, y = self.functions[field]
            values += factor * on_points(x.at(z.real, i), self.block(amounts, field), y.at(z.imag, j))
        return values

    def work(self, loads: Sequence[Measure]) -> Array:
        total = np.zeros(self.size)
        for field, _, _, factor in self.terms(self.body.settlement):
            self.block(total, field)[:] += factor * strips.work(loads, *self.functions[field])
        for load in (load for load in loads if isinstance(load, AtPoint) and load.couple):
            along, across = self.body.rotations
            for field, i, j, factor in self.terms(load.couple.real * along + load.couple.imag * across):
                self.block(total, field)[:] += factor * strips.couple_work(load, *self.functions[field], i, j)
        return total

    def prestress(self) -> Array:
        """The work of the initial strains."""
        total, (_, dx), (_, dy) = np.zeros(self.size), *self.rules
        for energy in self.body.elastic:
            for (strain, initial), (weights, rows) in product(energy.squares(), self.strips(energy.modulus)):
                for field, i, j, factor in self.terms(initial * strain):
                    along, across = (
                        (weights * dx**0.5) @ self.root(field, 0, i),
                        (rows * dy**0.5) @ self.root(field, 1, j),
                    )
                    self.block(total, field)[:] += factor * np.outer(along, across)
        return total

    @cached_property
    def rules(self) -> tuple[tuple[Array, Array], tuple[Array, Array]]:
        """The Gauss points and weights of each direction, at which `root` has its rows."""
        x, y = (quadrature(each.axis.knots, each.axis.degree + 1) for each in (self.x, self.y))
        return x, y

    @remembered
    def root(self, field: Field, direction: int, order: int) -> Array:
        return self.functions[field][direction].root(order)

    def strips(self, modulus: Modulus) -> list[tuple[Array, Array]]:
        """A modulus as a sum of products: its values along x, and the Gauss points in y at which it has those."""
        (x, _), (y, _) = self.rules
        _, first, strip = np.unique(np.searchsorted(modulus.breaks(1), y), return_index=True, return_inverse=True)
        lines, line = np.unique(modulus.at(x + 1j * y[first, None]), axis=0, return_inverse=True)
        return [(values, line[strip] == number) for number, values in enumerate(lines) if values.any()]

    def rows(self, strain: Strain, sample: Callable[[Field, int, int], Array]) -> "Rows":
        """`sample` gives rows on a field's functions, from a direction and the order of a derivative."""
        terms = [
            (field, factor * sample(field, 0, i), sample(field, 1, j)) for field, i, j, factor in self.terms(strain)
        ]
        return Rows(self, terms)

    def energy_root(self, energy: Energy) -> LinearOperator:
        """Each strip's and each strain's rows, cut down to as few as their functions."""
        blocks = []
        for (strain, _), (weights, chosen) in product(energy.squares(), self.strips(energy.modulus)):
            if not (terms := list(self.terms(strain))):
                continue
            x = _reduced([weights[:, None] ** 0.5 * self.root(field, 0, i) for field, i, _, _ in terms])
            y = _reduced([self.root(field, 1, j)[chosen] for field, _, j, _ in terms])
            blocks.append(Rows(self, [(field, factor * a, b) for (field, _, _, factor), a, b in zip(terms, x, y)]))
        ends = np.cumsum([rows.shape[0] * rows.shape[1] for rows in blocks])

        def work(values: Array) -> Array:
            return np.asarray(
                sum(rows.work(part.reshape(rows.shape)) for rows, part in zip(blocks, np.split(values, ends)))
            )

        return LinearOperator(
            (ends[-1], self.size),
            lambda amounts: np.concatenate([rows(amounts).ravel() for rows in blocks]),
            work,
            dtype=float,
        )


class Rows:
    """A linear map from a space's amounts to an array over two sets of rows, along x and along y."""

    def __init__(self, space: Space, terms: Sequence[tuple[Field, Array, Array]]) -> None:
        self.space, self.terms, self.shape = space, terms, (len(terms[0][1]), len(terms[0][2]))

    def __call__(self, amounts: Array) -> Array:
        return np.asarray(sum(x @ self.space.block(amounts, field) @ y.T for field, x, y in self.terms))

    def work(self, values: Array, power: int = 1) -> Array:
        """The transpose. With `power` = 2 it gives the diagonal of the stiffness of springs on the rows."""
        total = np.zeros(self.space.size)
        for field, x, y in self.terms:
            self.space.block(total, field)[:] += x.T @ values @ y if power == 1 else x.T**2 @ values @ y**2
        return total

    def after(self, along: Array, across: Array) -> "Rows":
        return Rows(self.space, [(field, along @ x, across @ y) for field, x, y in self.terms])

    def columns(self, chosen: Array) -> Array:
        """The arrays of some unit amounts."""
        require_memory(3 * len(chosen) * self.shape[0] * self.shape[1])
        found = np.zeros((len(chosen), *self.shape))
        for field, x, y in self.terms:
            own, i, j = _among(self.space, field, chosen)
            found[own] += x.T[i, :, None] * y.T[j, None, :]
        return found


class Form:
    """The matrix of some energies between two spaces on one mesh, as a sum of Kronecker products."""

    def __init__(self, energies: Iterable[Energy], test: Space, trial: Space | None = None) -> None:
        self._test, self._trial = test, trial = test, trial or test
        weights: dict[tuple[Field, Field, int, int, bytes], dict[tuple[int, int], Array]] = {}
        for energy in energies:
            for (values, rows), (row, strain) in product(test.strips(energy.modulus), enumerate(energy.strains)):
                for (f, i, j, a), (g, m, n, b) in product(test.terms(strain), trial.terms(energy.stress(row)[0])):
                    along = weights.setdefault((f, g, j, n, rows.tobytes()), {})
                    along[i, m] = along.get((i, m), 0.0) + a * b * values
        self._terms = [
            (
                f,
                g,
                np.sum(
                    [test.root(f, 0, i).T * values @ trial.root(g, 0, m) for (i, m), values in along.items()], axis=0
                ),
                test.root(f, 1, j).T * np.frombuffer(rows, dtype=bool) @ trial.root(g, 1, n),
            )
            for (f, g, j, n, rows), along in weights.items()
        ]

    def __call__(self, amounts: Array) -> Array:
        total = np.zeros(self._test.size)
        for f, g, along, across in self._terms:
            self._test.block(total, f)[:] += along @ self._trial.block(amounts, g) @ across.T
        return total

    def matrix(self, chosen: Array) -> Array:
        """Between some of the amounts."""
        require_memory(4 * len(chosen) ** 2)
        found = np.zeros((len(chosen),) * 2)
        for f, g, along, across in self._terms:
            (rows, i, j), (columns, m, n) = _among(self._test, f, chosen), _among(self._trial, g, chosen)
            found[np.ix_(rows, columns)] += along[np.ix_(i, m)] * across[np.ix_(j, n)]
        return found

    @cached_property
    def diagonal(self) -> Array:
        total = np.zeros(self._test.size)
        for f, g, along, across in self._terms:
            if f == g:
                self._test.block(total, f)[:] += np.outer(along.diagonal(), across.diagonal())
        return total

    def solve(self, load: Array, residual: float = 1e-12) -> Array:
        """By conjugate gradients, leaving out what has no energy. The load must do no work on that."""
        scale = np.where(self.diagonal > 0, self.diagonal, np.inf) ** -0.5
        operator = LinearOperator((scale.size,) * 2, lambda vector: scale * self(scale * vector), dtype=float)
        vector, failed = cg(operator, scale * load, rtol=residual, maxiter=5000)
        if failed:
            raise np.linalg.LinAlgError("the iteration for the structure did not converge")
        return np.asarray(scale * vector)


def _among(space: Space, field: Field, chosen: Array) -> tuple[Array, Array, Array]:
    """Which of some amounts are a field's, and their functions of x and of y."""
    own = np.flatnonzero((space.slices[field].start <= chosen) & (chosen < space.slices[field].stop))
    i, j = np.divmod(chosen[own] - space.slices[field].start, len(space.functions[field][1]))
    return own, i, j


def _reduced(roots: list[Array]) -> list[Array]:
    """Independent rows with the same products. Any more would be round-off, which no motion answers to."""
    joined = np.hstack(roots)
    sizes = np.linalg.norm(joined, axis=0)
    upper, order = linalg.qr(joined / np.where(sizes > 0, sizes, 1.0), mode="r", pivoting=True)
    rank = max(np.count_nonzero(np.abs(upper.diagonal()) > 1e-9), 1)
    return np.hsplit(upper[:rank, order.argsort()] * sizes, np.cumsum([root.shape[1] for root in roots])[:-1])


def _straight(axis: Axis, order: int, parity: int, held: Sequence[tuple[int, int]]) -> Functions:
    """The orthonormal functions that have no derivative of that order."""
    length, pins = axis.knots[-1] - axis.knots[0], [axis.knots[end] for derivative, end in held if not derivative]
    lines = {}
    if not pins and parity >= 0:
        lines[0] = axis.straight(length**-0.5, 0.0)
    if order == 2 and len(pins) == len(held) < 2 and parity <= 0:
        lines[1] = axis.straight(-sum(pins), 1.0) * ((3 if pins else 12) / length**3) ** 0.5
    return Functions(axis, np.reshape([*lines.values()], (-1, axis.size)).T, tuple(lines))


def _modes(straight: Functions, order: int, parity: int, held: Sequence[tuple[int, int]]) -> Functions:
    axis = straight.axis
    modes = waves(axis, parity, [axis.nodal[pair] for pair in held], derivative=order)[1]
    bent = modes.coefficients - straight.coefficients @ straight.products(modes)
    return Functions(axis, np.hstack([straight.coefficients, bent[:, len(straight) :]]), straight.powers)

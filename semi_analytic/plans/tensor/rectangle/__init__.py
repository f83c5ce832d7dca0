"""Rectangular plates, on any ground."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice, product

import numpy as np
from numpy.polynomial.chebyshev import chebpts1

from cases.geometry.shapes import Bounds
from cases.quantities.query import Query
from cases.results.approximation import Details, TooLargeError
from cases.values import Array
from semi_analytic.core.measures import centre
from semi_analytic.core.strains import Energy
from semi_analytic.core.system import Pencil, Plan
from semi_analytic.numerics.chebyshev import Chebyshev
from semi_analytic.numerics.growth import term_counts
from semi_analytic.numerics.trial import Piecewise
from semi_analytic.plans.spacing import first_terms, trial_functions
from semi_analytic.plans.tensor import nodal
from semi_analytic.plans.tensor.flexibility import BaseFlexibility
from semi_analytic.plans.tensor.rectangle.ground import Grounded
from semi_analytic.plans.tensor.rectangle.spaces import (
    Parities,
    load_breaks,
    own_breaks,
    smooth_breaks,
    space_of,
    straight,
)
from semi_analytic.plans.tensor.rectangle.state import PlateAtRest
from semi_analytic.plans.tensor.space import Form
from semi_analytic.plans.tensor.structure import Structure

Counts = tuple[int, int]
_MOST_DENSE = 9000


def _dense_up_to(modes: int) -> int:
    """With fewer functions, a dense matrix gives so many modes sooner than iteration does."""
    return max(1200, 40 * modes)


class Rectangle(Plan):
    """A level is named by the geometric mean of its pressure terms along and across.

    `fixed` counts those of each parity in each direction.
    """

    def levels(self) -> Iterable[int]:
        """Up to where the largest dense matrix has some 6,000 rows."""
        problem, first = self.problem, math.sqrt(math.prod(self._first))
        if self.fixed:
            return [2 * self.fixed]
        if problem.lifts:
            saved = math.sqrt(2 ** self._symmetry.count(0))
            return term_counts(min(first + 8, 30 * saved), round(160 * min(saved, 1.5)))
        most = 80 if not problem.static else 160 if problem.influence else 330
        return term_counts(
            first, round(most / math.sqrt(2 if problem.ground and np.isfinite(problem.ground.edge) else 1))
        )

    def rest(self, terms: int) -> PlateAtRest:
        problem, counts = self.problem, self._counts(terms)
        pieces = self._pieces(counts, self._symmetry)
        structure = self._structure(pieces, self._symmetry)
        whole = Grounded(problem, structure.space, counts, self._symmetry)
        load = structure.space.load(problem.loads, preloaded=True)
        amounts, forces = structure.system(whole, whole.diagonal).solve(load)
        residual = load - whole(amounts) - forces @ structure.rows
        return PlateAtRest(
            problem,
            structure.space,
            pieces,
            self._symmetry,
            amounts,
            forces,
            residual,
            whole.pressure(amounts),
            whole.beyond,
            terms,
            not self.fixed,
        )

    def pencils(self, terms: int, weights: Sequence[Energy], harmonic: int, count: int) -> Iterator[Pencil]:
        counts = self._counts(terms)
        for parities in product(*([None] if parity is None else [0, 1] for parity in self._symmetry)):
            structure = self._structure(self._pieces(counts, (parities[0], parities[1])), (parities[0], parities[1]))
            space = structure.space
            size = int(np.count_nonzero(structure.elastic.diagonal == 0)) if space.body.rigid else space.size
            if size:
                whole, weight = Grounded(self.problem, space, counts, (parities[0], parities[1])), Form(space, weights)
                dense = space.body.rigid or size < _dense_up_to(count)
                system = structure.system(whole.dense() if dense else whole, whole.diagonal)
                details: Details = {"method": "Ritz", "unknowns": size, "deflection_terms": size}
                yield Pencil(
                    system, weight.dense() if dense else weight, system.adrift(space.primary), space.settlement, details
                )

    def in_full_contact(self) -> "Rectangle | None":
        """If the first levels press on twice as many Chebyshev nodes as they have terms."""
        plan = Rectangle(replace(self.problem, lifts=False))
        for terms in islice(plan.levels(), 3):
            nodes = (
                half * chebpts1(2 * count + 1) for half, count in zip(self.problem.bounds[1::2], plan._counts(terms))
            )
            (x, y), state = (part.ravel() for part in np.meshgrid(*nodes)), plan.rest(terms)
            settlement = self.problem.body.settlement()
            if (
                state.read(settlement, x + 1j * y)
                if self.problem.springs
                else state.on_base(Query("pressure", x, y, 0 * x))
            ).min() <= 0:
                return None
        return plan

    def on_nodes(self) -> Iterator[PlateAtRest]:
        def base(terms: int, window: Bounds) -> nodal.Axes:
            counts = self._counts(terms)
            return Chebyshev(*window[:2], counts[0], self._symmetry[0]), Chebyshev(
                *window[2:], counts[1], self._symmetry[1]
            )

        return nodal.refined(self.levels(), base, self._lifted, self.problem.bounds)

    def _lifted(
        self, terms: int, axes: nodal.Axes, last: nodal.NodalContact | None
    ) -> tuple[nodal.NodalContact, PlateAtRest]:
        problem, counts, symmetry = self.problem, self._counts(terms), self._symmetry
        window = axes[0].low, axes[0].high, axes[1].low, axes[1].high
        pieces = self._pieces(counts, symmetry, window)
        structure = smooth = self._structure(pieces, symmetry)
        if not problem.body.rigid:
            smooth = self._structure(self._pieces(counts, symmetry, window, smooth=True), symmetry)
        if smooth.space.size > _MOST_DENSE:
            raise TooLargeError("would take too long")
        if problem.springs:
            ground = nodal.springs(axes, problem.springs.modulus, 1.0)
        else:
            assert problem.influence
            ground = BaseFlexibility(problem.influence, *axes).factors()
        space, load = structure.space, structure.space.load(problem.loads, preloaded=True)
        contact, amounts, forces, carried = nodal.lifted(axes, ground, structure, smooth, load, last)
        residual = load - carried - structure.elastic(amounts) - forces @ structure.rows
        state = PlateAtRest(
            problem, space, pieces, symmetry, amounts, forces, residual, contact.pressure, None, terms, True
        )
        area = contact.area()
        if problem.springs:
            x, y = map(nodal.even_points, axes)
            own = space.matrices(amounts)
            level = sum(
                space.bases[field][0](x) @ own[field] @ space.bases[field][1](y).T
                for field, _, _ in space.body.settlement()
            )
            area = (
                np.ptp(x)
                * np.ptp(y)
                * nodal.positive_share(np.asarray(level), problem.springs.modulus(x[:, None] + 1j * y) > 0)
            )
        state.touching = area / problem.body.shape.area
        return contact, state

    @cached_property
    def _symmetry(self) -> Parities:
        return 0 if self.problem.is_mirrored(0) else None, 0 if self.problem.is_mirrored(1) else None

    @cached_property
    def _first(self) -> Array:
        """Terms along and across at the first level."""
        problem, halves = self.problem, np.array(self.problem.bounds[1::2])
        shares, waves = halves / math.sqrt(halves.prod()), [first_terms(problem, half) for half in halves]
        # A thick plate has four fields, and its edge layer adds breaks, so its dense matrices start lower.
        return np.asarray(
            (0.5 if len(problem.body.fields) > 1 and not problem.static else 1.0)
            * ((4 if problem.body.rigid else 6) * shares**0.5 + 2.5 * math.sqrt(problem.highest_mode) * shares + waves),
        )

    def _counts(self, terms: int) -> Counts:
        stretch = 1.0 if self.fixed else math.sqrt(self._first[0] / self._first[1])
        return 2 * math.ceil(terms * stretch / 2), 2 * math.ceil(terms / stretch / 2)

    def _pieces(
        self, counts: Counts, parities: Parities, window: Bounds | None = None, smooth: bool = False
    ) -> list[Piecewise]:
        """Dense in a `window`. What the pressure does is `smooth`, and needs no breaks at the loads."""
        problem, pieces = self.problem, []
        # The short waves are added on the understanding that the plate follows all the pressure's other terms.
        share = 0.5 if problem.influence and problem.static and not problem.body.rigid else 0.3
        for axis, (half, count, parity) in enumerate(zip(problem.bounds[1::2], counts, parities)):
            if smooth:
                places, own = smooth_breaks(problem, axis), min(0.08 + first_terms(problem, half) / count, 0.15)
                # A dense matrix cannot afford many functions on each of many short pieces.
                fewer = min(1 + len(places) * len(problem.body.fields) // 8, 3)
            else:
                places, own, fewer = own_breaks(problem, axis, count) + load_breaks(problem, axis, count), share, 1
            ends = window and window[2 * axis : 2 * axis + 2]
            low = -half if parity is None else 0.0
            pieces.append(trial_functions(low, half, np.array(places), count // fewer, own * fewer, ends))
        return pieces

    def _structure(self, pieces: Sequence[Piecewise], parities: Parities) -> Structure:
        """A support on an axis does not feel the functions that are odd about it."""
        body = self.problem.body
        felt = [
            support
            for support in self.problem.supports
            if not any(
                parity and not at
                for parity, at in zip(parities, (centre(support.unit).real, centre(support.unit).imag))
            )
        ]
        plain = body.rigid and not self.problem.lines(0)
        return Structure(
            straight(body, parities)
            if plain
            else space_of(body, [Piecewise(each.breaks, each.counts * (not body.rigid)) for each in pieces], parities),
            felt,
        )

"""A beam or a rectangle on its supports, to which a ground's stiffness may be added."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from cases.quantities.query import Resultant
from cases.values import Array
from semi_analytic.core.measures import AtPoint, Measure, Support
from semi_analytic.core.strains import Density, Energy, Field
from semi_analytic.numerics.ritz import Ritz
from semi_analytic.numerics.trial import Piecewise
from semi_analytic.plans.tensor.space import Form, Space
from semi_analytic.plans.tensor.work import work


class Structure:
    """A rectangle's functions meet the conditions of its edges. A beam's ends are held by further `supports`."""

    def __init__(self, space: Space, supports: Sequence[Support]) -> None:
        self.space, body = space, space.body
        self.supports = list(supports)
        for (_, way), holds in body.holds.items() if body.beam else ():
            end = complex(way * body.shape.bounds[1])
            self.supports += [
                Support(AtPoint(end, float(hold == "settlement"), complex(hold == "rotation")), 0.0) for hold in holds
            ]
        self.rows = np.array([space.load([unit]) for unit, _ in self.supports]).reshape(-1, space.size)
        self._gives = np.array([give for _, give in self.supports])

    @cached_property
    def elastic(self) -> Form:
        return Form(self.space, self.space.body.energies())

    def system(self, stiffness: Array | Callable[[Array], Array], diagonal: Array, datum: Array | None = None) -> Ritz:
        """With that whole stiffness. Each row of a `datum` is held too. What would bend a rigid body stays zero."""
        if self.space.body.rigid and not self.space.body.beam:
            diagonal = np.where(self.elastic.diagonal > 0, np.inf, diagonal)
        rows = self.rows if datum is None else np.vstack([self.rows, datum])
        return Ritz(
            stiffness, diagonal, rows, np.pad(self._gives, (0, len(rows) - len(self.rows))), self.space.redundant
        )

    @cached_property
    def motions(self) -> Array:
        """The rigid motions that its edges and supports leave free, in columns."""
        return self.system(self.elastic, self.elastic.diagonal).motions(self.space.primary)

    def afloat(self, dense: bool = False) -> Ritz:
        """With no ground. The settlement's mean part in each of those motions is held, unfelt by balanced loads."""
        mean = Form(self.space, [Energy.of_squares(Density(1.0), self.space.body.settlement())])
        datum = np.array([mean(motion) for motion in self.motions.T]).reshape(-1, self.space.size)
        return self.system(self.elastic.dense() if dense else self.elastic, self.elastic.diagonal, datum)


def reaction_by_work(
    space: Space, loads: Sequence[Measure], residual: Array, parities: Sequence[int | None]
) -> Resultant:
    """All that resists a rigid motion does the loads' work on it, less the `residual`'s on what the edges allow of it.

    That part is taken from the lowest functions, which are orthogonal. A motion outside the class meets no resistance.
    """
    halves = space.body.shape.bounds[1::2]
    straight = [Piecewise(np.array([-half, half]), np.zeros(1, dtype=int)) for half in halves]
    applied, left = (
        work(loads, *straight) * np.outer((1, halves[0]), (1, halves[1])),
        space.matrices(residual)[Field.BENDING],
    )
    parts = []
    for basis in (space.along, space.across):
        x, dx = basis.rule()
        lowest = basis(x)[:, : 2 if space.body.beam else 3]
        parts.append(np.array([dx, dx * x]) @ lowest / (dx @ lowest**2))
    allowed = parts[0] @ left[: parts[0].shape[1], : parts[1].shape[1]] @ parts[1].T
    force, by_x, by_y = ((applied - allowed)[key].item() for key in ((0, 0), (1, 0), (0, 1)))
    return Resultant(force, by_x * (parities[0] is None), by_y * (parities[1] is None))

"""Takes the singular part of loads out of a rectangle's series.

Products of polynomials follow a patch well, but not a force, a couple, a circle or an oblique line. An endless plate's
deflection under such loads is known. What the series misses of that deflection, given its exact edge forces, is what
it misses of the true one, and is added back.
"""

import math

import numpy as np

from cases.case import Case
from cases.model.loads import Line, LocalLoad, Patch
from cases.quantities.query import Query
from cases.values import Array
from semi_analytic import endless
from semi_analytic.quadrature import Rule, gauss
from semi_analytic.rectangle.modes import BeamModes
from semi_analytic.rectangle.plate import Plate
from semi_analytic.series.loading import work


def sharpened(case: Case, load: LocalLoad) -> bool:
    """Whether a load's singular part is taken out. One that lies on an edge has another singularity."""
    assert case.structure
    left, right, front, back = load.bounds
    if isinstance(load, Patch) or (isinstance(load, Line) and (left == right or front == back)):
        return False
    return bool(case.structure.inset(np.array(left + right) / 2, np.array(front + back) / 2) > 1e-6 * case.span)


class Sharpening:
    """The correction to each field of a plate of unit rigidity."""

    def __init__(self, case: Case, plate: Plate, loads: list[LocalLoad]) -> None:
        self._plate, self._loads = plate, loads
        load = work(case.model_copy(update={"loads": tuple(loads)}), plate.along, plate.across)
        rim: list[tuple[Array, Array, Array]] = []
        for axis, sign in ((0, -1), (0, 1), (1, -1), (1, 1)):
            normal, tangent = (plate.along, plate.across)[:: 1 - 2 * axis]
            edge = sign * normal.breaks[-1:]
            s, weights = self._rule(tangent, axis, edge[0])
            x, y = np.broadcast_arrays(*(edge, s)[:: 1 - 2 * axis])
            bending, twisting, shear = (
                sign * weights * self._exact(Query(name, x, y, 0 * s))
                for name in (f"moment_{'xy'[axis]}", "moment_xy", f"shear_{'xy'[axis]}")
            )
            on_edge = np.outer(normal(edge), shear @ tangent(s) - twisting @ tangent(s, 1))
            on_edge -= np.outer(normal(edge, 1), bending @ tangent(s))
            load += on_edge.T if axis else on_edge
            rim.append((x, y, weights))
        self._series = plate.bent_by(load)
        # Edge forces leave the rigid motion open. It is fitted on the rim, where the series misses least.
        x, y, weights = np.hstack(rim)
        rows, columns = np.nonzero(plate.rigid)
        motions = np.sqrt(weights)[:, None] * plate.along(x)[:, rows] * plate.across(y)[:, columns]
        misfit = np.sqrt(weights) * self(Query("settlement", x, y, 0 * x))
        self._series[rows, columns] = np.linalg.lstsq(motions, misfit)[0]

    def __call__(self, query: Query) -> Array:
        return np.asarray(self._exact(query) - self._plate.field(query, self._series))

    def _exact(self, query: Query) -> Array:
        """From d/dx = d/dz + d/dz* and d/dy = i (d/dz - d/dz*)."""
        factors: dict[tuple[int, int], complex] = {}
        for (i, j), factor in self._plate.derivatives(query.quantity).items():
            binomials = np.convolve(np.poly(-np.ones(i)), np.poly(np.ones(j)))
            for b, binomial in enumerate(binomials):
                factors[i + j - b, b] = factors.get((i + j - b, b), 0) + factor * 1j**j * binomial
        z, total = query.x + 1j * query.y, np.zeros_like(query.x)
        for derivative, share in factors.items():
            total += sum((share * endless.deflection(load, 0.0, z, derivative)).real for load in self._loads if share)
        return total

    def _rule(self, tangent: BeamModes, axis: int, edge: float) -> Rule:
        """Along an edge, graded toward the foot of each point at which a load's deflection is singular."""
        half, edges = tangent.breaks[-1], [tangent.breaks]
        for load in self._loads:
            left, right, front, back = load.bounds
            for point in (
                (load.start, load.end) if isinstance(load, Line) else [((left + right) / 2, (front + back) / 2)]
            ):
                gap = max(abs(point[axis] - edge), 1e-10 * half)
                steps = gap * 2.0 ** np.arange(-1, math.log2(2 * half / gap))
                edges += [point[1 - axis] - steps, point[1 - axis] + steps]
        cuts = np.unique(np.clip(np.concatenate(edges), -half, half))
        segments = np.minimum(np.searchsorted(tangent.breaks, (cuts[1:] + cuts[:-1]) / 2), len(tangent.counts)) - 1
        return gauss(cuts, tangent.counts[segments] // 2 + 12)

"""Free vibration of a round plate on a ground with no mass."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import linalg

from cases import Case
from cases.quantities.query import Query
from cases.results.approximation import Approximation, Details
from cases.values import Array
from fem.round.footing import Footing, Support
from fem.round.plate import joined
from fem.round.series import Series, Summation


@dataclass(frozen=True)
class Spectrum:
    """Rising frequencies, and the shapes [function, mode] of unit mass in integrals over r dr."""

    frequencies: Array
    shapes: Array


def spectrum(footing: Footing, n: int, body: float = 0.0) -> Spectrum:
    """The modes of one harmonic, with a body of that mass on the centre. Zero frequencies are left out.

    They are found as singular values of the flexibility, so the lowest have the most digits.
    """
    plate, structure = footing.plate, footing.plate.structure
    shapes, rigid = plate.shapes(n), int(plate.moves_rigidly(n))
    inertia = math.sqrt(structure.mass_per_area or 0.0) * plate.mass_root.toarray()
    if body:
        inertia = np.vstack([inertia, math.sqrt(body / (2 * math.pi)) * plate.axis.at(np.zeros(1)).toarray()])
    if structure.rigid:
        basis, roots = shapes[:, :rigid].toarray(), []
    else:
        basis, roots = shapes.toarray(), [math.sqrt(structure.stiffness) * plate.bending_root(n)]
    if footing.bed:
        roots.insert(0, Support(footing, n).strain(footing.on_plate @ basis))
    elif rigid:
        moved = inertia @ basis
        basis = basis[:, 1:] - np.outer(basis[:, 0], moved[:, 0] @ moved[:, 1:] / (moved[:, 0] @ moved[:, 0]))
        roots = [roots[0][:, 1:]]
    scaled = linalg.solve_triangular(joined(*roots), basis.T, trans="T").T
    _, periods, vectors = linalg.svd(inertia @ scaled, full_matrices=False)
    known = periods > 1e-10 * periods[0]
    return Spectrum(1 / periods[known], scaled @ vectors[known].T / periods[known])


class Vibration(Approximation):
    """Frequencies and mode shapes. A harmonic is solved when it is first asked for."""

    def __init__(self, case: Case, footing: Footing, body: float = 0.0) -> None:
        self.case, self.footing = case, footing
        self.spectrum = cache(lambda n: spectrum(footing, n, body))

    @property
    def details(self) -> Details:
        return self.footing.details()

    def mesh_lines(self) -> Mapping[str, Array]:
        return self.footing.mesh_lines()

    def evaluate(self, query: Query) -> Array:
        found, mode = self.spectrum(query.harmonic), (query.mode or 1) - 1
        if mode >= len(found.frequencies):
            return np.array(np.nan)
        if query.quantity == "frequency":
            return np.array(found.frequencies[mode])
        return self.deflection(found.shapes[:, mode], query)

    def deflection(self, coefficients: Array, query: Query) -> Array:
        axis, summation = self.footing.plate.axis, Summation(self.case, np.array([query.harmonic]))
        return Series(lambda r, d: axis.at(r, d) @ coefficients[:, None], summation, query.x, query.y).value()

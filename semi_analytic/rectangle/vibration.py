"""The natural frequencies and modes of a rectangular plate, found in each class of symmetry apart."""

from collections.abc import Iterable

import numpy as np

from cases.case import Case
from cases.model.probes import HIGHEST_MODE
from cases.quantities.query import Query
from cases.results.approximation import Approximation, Details
from cases.values import Array
from semi_analytic.rectangle.footprint import Footprint
from semi_analytic.rectangle.plate import Plate, Support
from semi_analytic.series.ritz import Ritz


class PlateModes(Approximation):
    def __init__(self, case: Case, classes: Iterable[tuple[Plate, Footprint | None]]) -> None:
        structure = case.structure
        assert structure and structure.mass_per_area
        self._modes: list[tuple[float, Plate, Array]] = []
        self._unknowns = 0
        for plate, footprint in classes:
            moving = (plate.rigid | (not structure.rigid)).ravel()
            if not moving.any():
                continue
            stiffness, kept = Support(case, plate, footprint).matrix(), np.ix_(moving, moving)
            if not structure.rigid:
                stiffness += structure.stiffness * plate.matrix()
            mass = structure.mass_per_area * np.kron(plate.along.mass, plate.across.mass)
            adrift = 0 if case.ground else int(plate.rigid.sum())
            shift = 100 * structure.stiffness / (structure.mass_per_area * case.span**4) if adrift else 0.0
            squares, vectors = Ritz(stiffness[kept]).eigen(mass[kept], HIGHEST_MODE + adrift, shift)
            shapes = np.zeros((len(squares), len(moving)))
            shapes[:, moving] = vectors.T
            self._modes += [(value**0.5, plate, shape) for value, shape in zip(squares[adrift:], shapes[adrift:])]
            self._unknowns += int(moving.sum())
        # Equal frequencies keep the order of their classes from level to level.
        self._modes.sort(key=lambda mode: float(f"{mode[0]:.11e}"))

    @property
    def details(self) -> Details:
        return {"method": "Ritz", "unknowns": self._unknowns, "deflection_terms": self._unknowns}

    def evaluate(self, query: Query) -> Array:
        assert query.mode
        if query.mode > len(self._modes):
            return np.full_like(query.x, np.nan)
        frequency, plate, shape = self._modes[query.mode - 1]
        if query.quantity == "frequency":
            return np.array(frequency)
        return plate.field(query, shape.reshape(plate.rigid.shape))

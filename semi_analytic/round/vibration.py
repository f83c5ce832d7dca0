"""Natural frequencies and mode shapes of a round plate on a ground with no mass."""

import math
from functools import cache

import numpy as np

from cases.model.grounds import Winkler
from cases.quantities.query import Query
from cases.results.approximation import Approximation, Details
from cases.values import Array
from semi_analytic.round import modal
from semi_analytic.round.bessel import BesselModes
from semi_analytic.round.grid import Grid, Zone
from semi_analytic.round.plate import Plate
from semi_analytic.round.pressure import Series
from semi_analytic.series.ritz import Ritz


def grounded_stiffness(modes: BesselModes, margin: int) -> Array:
    """Of plate and ground, with a pressure series that goes `margin` degrees beyond the highest mode."""
    plate, zone = modes.plate, Zone(modes.plate.hole, 1.0)
    if plate.influence is None:
        springs = plate.ground.modulus * plate.radius**2 if isinstance(plate.ground, Winkler) else 0.0
        return np.diag(springs + modes.roots**4 / (plate.softness or 1.0))
    series = Series.on(plate, zone, math.ceil(max(modes.roots[-1], modes.n)) + margin, modes.n + 1)
    return modal.stiffness(modes, series, Grid([zone], [zone.cuts(max(series.panels, modes.panels))]))[0]


class Vibration(Approximation):
    """Each harmonic is solved when it is asked for, with `terms` more trial modes than are wanted, or just `terms`.

    Springs do not change the modes, so on them, and with no ground, the answer is exact.
    """

    def __init__(self, plate: Plate, terms: int, *, fixed: bool = False) -> None:
        self._plate, self._terms, self._fixed = plate, terms, fixed
        self._harmonic = cache(self._assembled)

    @property
    def details(self) -> Details:
        return {"method": "ritz", "basis": "modes", "terms": self._terms, "unknowns": self._terms}

    def evaluate(self, query: Query) -> Array:
        plate, n = self._plate, query.harmonic
        index = (query.mode or 1) - 1 + (plate.floats(n) and plate.ground is None)
        count = self._terms + (0 if self._fixed else 8 * math.ceil((index + 1) / 7))
        modes, stiffness = self._harmonic(n, count if plate.softness else 1)
        if index >= len(stiffness):
            return np.full(len(query.x), np.nan)
        # A shift to the mode that is wanted keeps its digits, however far it lies from the lowest.
        values, vectors = Ritz(stiffness).eigen(np.eye(len(stiffness)), index + 1, np.sort(stiffness.diagonal())[index])
        if query.quantity == "frequency":
            return np.asarray(np.sqrt(values[index] / plate.mass_per_area) / plate.radius)
        z = (query.x + 1j * query.y) / plate.radius
        radii, which = np.unique(np.abs(z).round(14), return_inverse=True)
        return np.asarray((modes(radii) @ vectors[:, index])[which] * np.cos(n * np.angle(z)))

    def _assembled(self, n: int, count: int) -> tuple[BesselModes, Array]:
        modes = BesselModes(self._plate, n, count)
        return modes, grounded_stiffness(modes, self._terms)

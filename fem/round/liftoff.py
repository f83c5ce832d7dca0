"""Tensionless contact of a round plate.

The pressure is a polynomial in each cell, and is known by its values at Gauss points on evenly spaced rays. At each
point either it or the gap is zero. Harmonics stay uncoupled in the matrices, which are applied through the FFT.
"""

import math

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy import fft, linalg, sparse
from scipy.interpolate import RegularGridInterpolator
from scipy.sparse.linalg import LinearOperator, cg

from cases import Case, Winkler
from cases.quantities.query import Query
from cases.results.approximation import require_memory
from cases.values import Array
from fem.accuracy import DEGREES
from fem.contact import settle_contact
from fem.line.axis import gauss, quadrature
from fem.line.grading import RATIO, Feature
from fem.rectangular.layout import top_thickness
from fem.round.beds import bed_of
from fem.round.footing import Footing, Harmonic, Pressures, trace_of
from fem.round.layout import Layout
from fem.round.loads import work
from fem.round.plate import Plate
from fem.round.series import Summation
from fem.round.statics import Equilibrium, Harmonics

_MOST_ENTRIES = 8e6
"""In the matrices of all the harmonics, which each step of the iteration runs through."""
_GAP_WEIGHT = 4.0
"""On elastic ground the pressure rises from the rim as d^(1/2) and the gap as d^(3/2). With this weight on the gap,
found by trial, a straight line between the two puts the rim in its place on average."""


class Zone:
    """Where the base touches: a level [radius, ray] that is positive there, and linear between the points."""

    def __init__(self, radii: Array, level: Array) -> None:
        self._radii, self._level = radii, level
        angles = np.linspace(0, 2 * math.pi, level.shape[1] + 1)
        self._between = RegularGridInterpolator((radii, angles), np.hstack([level, level[:, :1]]))

    def holds(self, r: Array, angle: Array) -> Array:
        return np.asarray(self._between((np.clip(r, *self._radii[[0, -1]]), angle % (2 * math.pi))) > 0)

    def rim(self) -> Array:
        """The radii at which the rays cross the rim of contact."""
        cells, rays = np.nonzero(np.diff(self._level > 0, axis=0))
        before, after = self._level[cells, rays], self._level[cells + 1, rays]
        return np.asarray(self._radii[cells] + np.diff(self._radii)[cells] * before / (before - after))

    def fraction(self, hole: float, radius: float) -> float:
        areas = np.diff(np.r_[hole, self._radii, radius] ** 2)
        angles = np.linspace(0, 2 * math.pi, 4 * self._level.shape[1], endpoint=False)
        level = np.pad(self._between((self._radii[:, None], angles)), ((1, 1), (0, 0)), mode="edge")
        touching, whole = (part[1:] + part[:-1] for part in (level.clip(0), np.abs(level)))
        return float(np.average(np.mean(touching / np.where(whole, whole, 1), axis=1), weights=areas))


class Lifted(Equilibrium):
    """One level. Its pressure is cut off at the rim of contact."""

    def __init__(self, case: Case, footing: Footing, harmonics: Harmonics, zone: Zone) -> None:
        super().__init__(case, footing, harmonics)
        self.zone = zone

    def evaluate(self, query: Query) -> Array:
        if query.quantity == "contact_fraction":
            return np.array(self.zone.fraction(self.structure.hole, self.structure.radius))
        if query.quantity == "pressure" and isinstance(self.case.ground, Winkler):
            return np.asarray(
                self.case.ground.modulus * self.on_plate(self.harmonics.deflection, query).value().clip(0)
            )
        values = super().evaluate(query)
        if query.quantity in ("pressure", "edge_intensity"):
            return np.asarray(
                values.clip(0) * self.zone.holds(np.hypot(query.x, query.y), np.arctan2(query.y, query.x))
            )
        return values


class LiftOff:
    """The model at each level, whose mesh is refined where the level before found the rim of contact."""

    def __init__(self, case: Case) -> None:
        self._case = case
        self._zones: dict[int, Zone] = {}

    def __call__(self, level: int) -> Lifted:
        if level > DEGREES[0] and level - 1 not in self._zones:
            self(level - 1)
        layout, zone = Layout(self._case, level), self._zones.get(level - 1)
        for _ in range(1 if zone else 3):
            lifted = _lift(layout, zone)
            zone = self._zones[level] = lifted.zone
        return lifted


def _along_rim(layout: Layout, zone: Zone | None) -> list[Feature]:
    """Cells shrink fast toward a rim that is a circle. Along any other they match the spacing of the rays."""
    if zone is None or not len(rim := zone.rim()):
        return []
    if not layout.highest:
        length = min(layout.reach, top_thickness(layout.case))
        return [(r, min(length, r) * RATIO ** (1 - layout.level)) for r in rim]
    size = rim.max() * 2 * layout.degree / layout.highest
    steps = np.unique(np.r_[np.floor(rim / size), np.ceil(rim / size)]) * size
    return [(r, size) for r in steps if layout.plate.hole + size / 2 < r < layout.plate.radius - size / 2]


def _lift(layout: Layout, guess: Zone | None) -> Lifted:
    case, knots = layout.case, layout.knots(_along_rim(layout, guess))
    plate, bed = Plate(layout.plate, knots, layout.degree), bed_of(layout, knots)
    assert bed
    radii, pressures = _at_gauss_points(trace_of(bed, plate).knots, layout.degree - 1)
    footing, highest = Footing(plate, bed, pressures), layout.highest
    layout.require_time((highest + 1) * len(radii) ** 2 / _MOST_ENTRIES)
    require_memory(6 * (highest + 1) * len(radii) ** 2)
    load = work(case.loads, knots, plate.axis.at, highest)
    harmonics = [Harmonic(footing, n) for n in range(highest + 1)]
    contact = _Contact(harmonics, load)
    angles = np.linspace(0, 2 * math.pi, contact.shape[1], endpoint=False)
    start = guess.holds(radii[:, None], angles) if guess else np.ones(contact.shape, dtype=bool)
    active = settle_contact(contact.solve, start)
    gaps = contact.gaps * (1 if isinstance(case.ground, Winkler) else _GAP_WEIGHT)
    zone = Zone(radii, np.where(active, contact.pressures, -gaps) / contact.scale[:, None])
    columns = [each.solve(*given) for each, *given in zip(harmonics, load, contact.gap_harmonics())]
    summation = Summation(case, np.arange(highest + 1), highest)
    return Lifted(case, footing, Harmonics(summation, load.T, *map(np.transpose, zip(*columns))), zone)


def _at_gauss_points(knots: Array, count: int) -> tuple[Array, Pressures]:
    """The points, and the Lagrange polynomials through those of each cell."""
    lagrange = np.linalg.inv(legvander(2 * gauss(count)[0] - 1, count - 1))

    def at(r: Array) -> sparse.csr_matrix:
        cells = np.searchsorted(knots[1:-1], r)
        values = legvander(2 * (r - knots[cells]) / np.diff(knots)[cells] - 1, count - 1) @ lagrange
        places = np.repeat(np.arange(len(r)), count), (count * cells[:, None] + np.arange(count)).ravel()
        return sparse.csr_matrix((values.ravel(), places), shape=(len(r), count * (len(knots) - 1)))

    return quadrature(knots, count)[0], Pressures(knots, at)


class _Contact:
    """Pressure = that of bilateral contact + S gap, on arrays [radius, ray] scaled to a compliance of 1 at each point.

    S is singular in the rigid motions, so its inverse, which preconditions, is taken with a shift.
    """

    def __init__(self, harmonics: list[Harmonic], load: Array) -> None:
        self.scale = np.sqrt(harmonics[0].support.diagonal)
        self.shape = len(self.scale), 2 * len(harmonics) - 1
        self._weights = self.shape[1] / np.where(np.arange(len(harmonics)), 2, 1)
        bilateral = np.transpose([each.solve(own)[2] for each, own in zip(harmonics, load)])
        self._bilateral = self.scale[:, None] * fft.irfft(bilateral * self._weights, self.shape[1])
        self._closing = np.array([each.closing() * np.outer(self.scale, self.scale) for each in harmonics])
        if len(harmonics) > 1:
            shift = linalg.eigvalsh(self._closing[2], subset_by_index=(0, 0))[0]
            self._opening = np.linalg.inv(self._closing + max(shift, 1e-9) * np.eye(self.shape[0]))
        self.pressures, self.gaps = self._bilateral, np.zeros(self.shape)

    def solve(self, active: Array) -> tuple[Array, Array]:
        """The pressures and gaps with just the active points held together."""
        apart = ~active

        def spread(values: Array) -> Array:
            full = np.zeros(self.shape)
            full[apart] = values
            return full

        def restricted(matrices: Array) -> LinearOperator:
            return LinearOperator((apart.sum(),) * 2, lambda v: _circulant(matrices, spread(v))[apart], dtype=float)

        known = -self._bilateral[apart]
        if self.shape[1] == 1 or not apart.any():
            gaps = np.linalg.solve(self._closing[0][np.ix_(apart[:, 0], apart[:, 0])], known)
        else:
            closing, opening = restricted(self._closing), restricted(self._opening)
            gaps, failed = cg(closing, known, self.gaps[apart], rtol=1e-9, M=opening, maxiter=5000)
            if failed:
                raise linalg.LinAlgError("the iteration for the gap under a round plate did not converge")
        self.gaps = spread(gaps)
        self.pressures = active * (self._bilateral + _circulant(self._closing, self.gaps))
        return self.pressures, self.gaps

    def gap_harmonics(self) -> Array:
        return np.asarray((self.scale[:, None] * fft.rfft(self.gaps) / self._weights).T)


def _circulant(matrices: Array, values: Array) -> Array:
    """Applies one real matrix to each harmonic of values [radius, ray]."""
    parts = np.ascontiguousarray(fft.rfft(values).T)[..., None].view(float)
    return np.asarray(fft.irfft((matrices @ parts).view(complex)[..., 0].T, values.shape[1]))

"""Piecewise polynomials along the radius, and a round plate's energies in them, harmonic by harmonic.

This serves the plates that have no Green's function in closed form. Radii are in the case's own units.
"""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from cases.results.approximation import remembered, require_memory
from cases.values import Array
from semi_analytic.core.measures import AtPoint, is_round
from semi_analytic.core.strains import Energy, Field, Strain, in_complex_form, mixed, plain, substituted
from semi_analytic.numerics.trial import Piecewise, distinct
from semi_analytic.plans.polar.grid import Zone
from semi_analytic.plans.polar.plate import Plate, radii
from semi_analytic.plans.spacing import toward, trial_functions

_CURL = {Field.TURN_X: {(Field.STREAM, 0, 1): 1.0}, Field.TURN_Y: {(Field.STREAM, 1, 0): -1.0}}
_PER_PANEL = 6
"""Of a segment's polynomials that one panel of a grid integrates against a pressure."""


class Radial:
    """The amplitude of the stream function is i times its own, so that every matrix is real."""

    def __init__(self, plate: Plate, degree: int, turning: bool, ends: Sequence[float] = ()) -> None:
        self.plate, self.body = plate, plate.problem.body
        self.pieces = _pieces(plate, degree, turning, ends)
        fields = [each for each in self.body.fields if each not in _CURL] + [Field.STREAM] * (
            turning and len(self.body.fields) > 1
        )
        self._functions = {each: Piecewise(self.pieces.breaks, self.pieces.counts, each.order) for each in fields}
        limits = np.cumsum([0, *(own.size for own in self._functions.values())]).tolist()
        self._places, self.size = dict(zip(fields, map(slice, limits, limits[1:]))), int(limits[-1])
        require_memory(40 * self.size**2)

    def cuts(self, zone: Zone) -> Array:
        """Of a grid's panels, so that each integrates these functions."""
        pairs = zip(pairwise(self.pieces.breaks / self.plate.radius), self.pieces.counts)
        angles = ((ends, np.linspace(0, math.pi, 2 + count // _PER_PANEL)) for ends, count in pairs)
        return zone.locate(np.concatenate([np.interp(np.cos(own), (-1, 1), ends) for ends, own in angles]))

    def values(self, field: Field, r: Array, k: int) -> Array:
        """The second function of a field is r itself, which tilts the plate."""
        own = self._functions[field]
        out = own(r, k)
        out[:, 1] += (field.order - 1) * out[:, 0] * (own.breaks[0] + own.half) / own.half
        return out

    def rows(self, strain: Strain, n: int, r: Array) -> Array:
        """A strain of each function on the x axis. One that is odd in y is imaginary there, and is given over i."""
        out = np.zeros((len(r), self.size))
        for (field, k, order), factor in self._factors(strain, np.array(n), np.ones(1)).items():
            if factor.any():
                table = self._table(field, k) if r is self._rule[0] else self.values(field, r, k)
                out[:, self._places[field]] += ((factor.real + factor.imag) * r ** (k - order))[:, None] * table
        return out

    def series(self, strain: Strain, amounts: Array | None, n: Array, z: Array) -> Array:
        """Its terms (point, n), whose real parts add up, for `amounts` (function, n); or (point, function, n) for each.

        At the centre only the terms that do not turn are left, and f^(k) r^(k - m) tends to f^(m) / (m - k)!.
        """
        r, turn = np.abs(z), np.exp(1j * np.angle(z))
        centre = r < 1e-5 * self.pieces.breaks[1]
        r, shape = np.where(centre, 0.0, r), (len(z), len(n)) if amounts is not None else (len(z), self.size, len(n))
        out = np.zeros(shape, dtype=complex)
        for still, chosen in ((False, ~centre), (True, centre)):
            for (field, k, order), factor in (
                self._factors(strain, n, turn[chosen, None], still).items() if chosen.any() else ()
            ):
                size = 1 / math.factorial(order - k) if still else r[chosen, None] ** (k - order)
                table, own = size * self.values(field, r[chosen], order if still else k), self._places[field]
                if amounts is None:
                    out[chosen, own] += table[..., None] * (factor * turn[chosen, None] ** n)[:, None]
                else:
                    out[chosen] += (table @ amounts[own].real + 1j * (table @ amounts[own].imag)) * factor
        return out if amounts is None else np.asarray(out * np.exp(1j * np.outer(np.angle(z), n)))

    def matrix(self, energies: Iterable[Energy], n: int) -> Array:
        """Integrals are over r dr."""
        return sum(
            (
                self._product(energy, *[[self.rows(each, n, self._rule[0]) for each in energy.strains]] * 2)
                for energy in energies
            ),
            np.zeros((self.size,) * 2),
        )

    def in_powers(self, energies: Sequence[Energy]) -> Array:
        """The same as a polynomial in n, which is quicker for many harmonics. Strains are quadratic in n."""
        total = np.zeros((5, self.size, self.size))
        for energy in energies:
            samples = np.array([[self.rows(each, n, self._rule[0]) for each in energy.strains] for n in (0, 1, -1)])
            powers = samples[0], (samples[1] - samples[2]) / 2, (samples[1] + samples[2]) / 2 - samples[0]
            for i, j in zip(*np.triu_indices(3)):
                if powers[i].any() and powers[j].any():
                    part = self._product(energy, powers[i], powers[j])
                    total[i + j] += part if i == j else part + part.T
        return total

    def preload(self) -> Array:
        """The work, in the harmonic 0, of the curvature that the plate would rather have."""
        bending, (r, dr) = self.body.bending, self._rule
        return np.asarray(r * dr * bending.density(r + 0j) @ self.rows(mixed(bending.preload, bending.strains), 0, r))

    def idle(self, n: int) -> Array:
        """Which functions a harmonic lacks: at the centre those that are not smooth, and a stream without turning."""
        out = np.zeros(self.size, dtype=bool)
        for field, place in self._places.items():
            if not self.plate.hole:
                out[place][: field.order] = np.arange(field.order) != n
            out[place] |= field is Field.STREAM and not n
        return out

    def held(self, n: int) -> Array:
        """Rows that the edges keep at zero. So are the stream on a rim and a uniform shearing, as redundant."""
        body, rims, rows = self.body, self.pieces.breaks[[0, -1], None], [np.zeros((0, self.size))]
        for way, rim in [(1, rims[1]), (-1, rims[0])][: 1 + bool(self.plate.hole)]:
            holds = body.holds.get((0, way), ())
            strains = [body.settlement(), body.rotation(1)] * ("settlement" in holds) + [body.rotation(0)] * (
                "rotation" in holds
            )
            strains += [plain(Field.STREAM)] if n else [plain(Field.SHEARING)] * (way > 0)
            rows += [self.rows(strain, n, rim) for strain in strains]
        return np.vstack(rows)

    @cached_property
    def _rule(self) -> tuple[Array, Array]:
        return self.pieces.rule(10)

    @remembered
    def _table(self, field: Field, k: int) -> Array:
        return self.values(field, self._rule[0], k)

    def _product(self, energy: Energy, left: Sequence[Array], right: Sequence[Array]) -> Array:
        r, dr = self._rule
        weighted = np.tensordot(energy.law, np.array(right), 1) * (r * dr * energy.density(r + 0j))[:, None]
        return np.asarray(np.vstack(left).T @ np.vstack(list(weighted)))

    def _factors(
        self, strain: Strain, n: Array, turn: Array, still: bool = False
    ) -> dict[tuple[Field, int, int], Array]:
        """On each f^(k) r^(k - order). d/dz takes f to (f' + n f / r) / 2 in the harmonic below; d/dz* goes up."""
        found: dict[tuple[Field, int, int], Array] = {}
        for (field, a, b), size in in_complex_form(substituted(strain, _CURL)).items():
            harmonic = n
            factors: list[Any] = [size * (1j if field is Field.STREAM else 1) * np.ones(n.shape)]
            for order, way in enumerate([1] * a + [-1] * b):
                lower = [own * (k - order + way * harmonic) / 2 for k, own in enumerate(factors)]
                factors, harmonic = (
                    [low + high / 2 for low, high in zip([*lower, 0.0], [0.0, *factors])],
                    harmonic - way,
                )
            for k, factor in enumerate(factors if field in self._places else []):
                term = factor * turn ** (b - a) * (harmonic == 0 if still else 1)
                found[field, k, a + b] = found.get((field, k, a + b), 0) + term
        return found


def _pieces(plate: Plate, degree: int, turning: bool, ends: Sequence[float]) -> Piecewise:
    """Graded toward each singular radius. No segment is long beside its distance from the centre."""
    problem, high = plate.problem, plate.radius
    low, body = plate.hole * high, problem.body
    rims = [high, low][: 1 + bool(low)]
    singular = [abs(load.place) for load in problem.marks if isinstance(load, AtPoint)]
    singular += [*rims, *(high * end for end in ends)] if plate.influence and not turning else []
    places = [*problem.lines(0), *(high * end for end in ends), *toward(sorted(set(singular)), high - low, degree)]
    for load in problem.marks:
        places += radii(load) if is_round(load) else (radii(load)[0], radii(load)[-1])
    places += [
        rim + depth * (1 if rim == low else -1)
        for rim in rims
        for depth in body.edge_zone()
        if turning and depth < (high - low) / 2
    ]
    breaks = distinct(np.clip([low, high, *places], low, high), 1e-7 * high)
    between = [np.geomspace(a, b, 1 + math.ceil(math.log(b / a, 5.01)))[1:-1] for a, b in pairwise(breaks) if a]
    pieces = trial_functions(low, high, np.concatenate([breaks, *between]), degree, 0.6, (low, high) if low else None)
    spans = np.diff(np.log(np.where(pieces.breaks > 0, pieces.breaks, pieces.breaks[1])))
    return Piecewise(pieces.breaks, pieces.counts + np.round(spans * math.sqrt(degree) / 1.5).astype(int))

"""Discs and rings, harmonic by harmonic. A level is named by the wave number that it resolves, or by its cells."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from cases.values import CaseError
from semi_analytic.core.measures import is_round
from semi_analytic.core.strains import Energy
from semi_analytic.core.system import Estimate, Pencil, Plan
from semi_analytic.numerics.growth import term_counts
from semi_analytic.plans.polar import series, vibration
from semi_analytic.plans.polar.cells import PolarCells
from semi_analytic.plans.polar.grid import Zone
from semi_analytic.plans.polar.loading import Loading
from semi_analytic.plans.polar.plate import Plate
from semi_analytic.plans.polar.state import RoundAtRest
from semi_analytic.plans.polar.supports import on_supports
from semi_analytic.plans.polar.zhemochkin import CellContact, Links, polar_cells
from semi_analytic.plans.polar.zones import on_bands

HIGHEST_HARMONIC = 400
_MOST_RINGS = 120


class Polar(Plan):
    """`fixed` counts the terms in each harmonic, or Zhemochkin's rings. Their error is measured by the series."""

    @cached_property
    def plate(self) -> Plate:
        return Plate(self.problem)

    @property
    def waves(self) -> float:
        return self.plate.wave_number

    def levels(self) -> Iterable[int]:
        plate, problem = self.plate, self.problem
        if self.fixed:
            return [self.fixed if self._by_cells or not problem.static else min(2 * self.fixed, HIGHEST_HARMONIC)]
        if not problem.static:
            return term_counts(6 + self.waves * (1 - plate.hole) / 2 * bool(plate.influence or not plate.exact), 300)
        if self._by_cells:
            return term_counts(8 + self.waves / 2, 400 if plate.axisymmetric else 110)
        round_ = plate.axisymmetric and all(is_round(unit) for unit, _ in problem.supports)
        most = (1200 if round_ and not problem.lifts else HIGHEST_HARMONIC) if plate.exact else 600 if round_ else 130
        return term_counts(12 + self.waves, most)

    def rest(self, terms: int) -> RoundAtRest:
        if self._by_cells:
            return Links(self.plate, polar_cells(self.plate, terms)).bilateral()
        solve = partial(series.solve, degree=terms, terms=self.fixed)
        return on_supports(self.problem, solve) if self.problem.supports else solve(self.plate)

    def pencils(self, terms: int, weights: Sequence[Energy], harmonic: int, count: int) -> Iterator[Pencil]:
        if self.plate.exact and not self.problem.supports:
            yield vibration.in_own_modes(
                self.plate, harmonic, terms + (0 if self.fixed else 8 * math.ceil((count + 1) / 7)), terms
            )
        else:
            yield vibration.in_polynomials(self.plate, harmonic, 2 * terms + 4 * count + harmonic, weights)

    def receptance(self, count: int, coupled: int) -> vibration.Receptance:
        return vibration.Receptance(self.plate, count, coupled)

    @property
    def has_zones(self) -> bool:
        return self.plate.axisymmetric and not self._by_cells

    def estimate(self, terms: int, coarser: Estimate | None) -> Estimate:
        """Zhemochkin's rings find the zones. Their answer stands where a zone is so narrow that it vanishes."""
        rings, whole = min(2 * terms, _MOST_RINGS), Zone(self.plate.hole, 1.0)
        before = coarser.rough.contact if coarser and isinstance(coarser.rough, RoundAtRest) else None
        assert before is None or isinstance(before, CellContact)
        if coarser and before and before.cells.rings == rings:
            return coarser
        rough = Links(self.plate, PolarCells(whole, rings, 1)).tensionless(before)
        assert isinstance(rough.contact, CellContact)
        closure = np.pad(rough.contact.closure[:, 0], 1)
        changes = np.flatnonzero(np.diff(closure > 0))
        t = (changes - 0.5 + closure[changes] / (closure[changes] - closure[changes + 1])) / rings
        radii = self.plate.radius * whole.radius(np.clip(t[:, None] + np.array([0, -3, 3]) / rings, 0, 1))
        return Estimate(list(zip(radii[::2, 0].tolist(), radii[1::2, 0].tolist())), radii[:, 1:], rough)

    def on_zones(self, terms: int, zones: Sequence[tuple[float, float]]) -> RoundAtRest:
        return on_bands(self.plate, [(low / self.plate.radius, high / self.plate.radius) for low, high in zones], terms)

    def in_full_contact(self) -> "Polar | None":
        if self._by_cells:
            return None
        contact = series.solve(self.plate, list(self.levels())[2]).contact
        presses = np.fft.ifft(contact.regular, 8 * contact.regular.shape[1] + 256).real.min() > 0
        return Polar(replace(self.problem, lifts=False)) if presses else None

    def on_nodes(self) -> Iterator[RoundAtRest]:
        plate, contact = self.plate, None
        for fineness in term_counts(min(8 + self.waves / 2, 18), 400 if plate.axisymmetric else 150):
            if self._surrounded(cells := polar_cells(plate, fineness)):
                found = Links(plate, cells).tensionless(contact)
                assert isinstance(found.contact, CellContact)
                contact = found.contact
                yield found
        if not contact:
            raise CaseError(
                "loads: their resultant is so near the edge that the plate all but overturns, and the contact is too"
                " small to resolve; move it inward"
            )

    @property
    def _by_cells(self) -> bool:
        options = self.problem.options
        return options.method == "zhemochkin" and options.terms == self.fixed

    def _surrounded(self, cells: PolarCells) -> bool:
        """Whether the links can balance the loads without tension."""
        if self.plate.axisymmetric or not self.plate.floats(1):
            return True
        force, moment = Loading(self.plate, 4).moments[:2, 0]
        return bool(abs(moment) < 2 * force.real * cells.r[-1] * math.cos(math.pi / cells.sectors))

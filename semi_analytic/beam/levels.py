"""Builds a beam's series at each level of refinement."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cases.case import Case
from cases.model.analyses import Buckling, SemiAnalyticOptions
from cases.model.structures import Beam
from cases.results.approximation import require_memory
from cases.values import CaseError
from semi_analytic.accuracy import term_counts
from semi_analytic.beam.bases import SourceBasis
from semi_analytic.beam.beds import Bed, ElasticBed, SpringBed, Zone
from semi_analytic.beam.ritz import BeamSeries
from semi_analytic.ground.influence import Influence
from semi_analytic.ground.surroundings import elastic_influence
from semi_analytic.series.chebyshev import Chebyshev
from semi_analytic.series.spacing import first_terms, highest_mode, trial_functions
from semi_analytic.series.trial import Piecewise


@dataclass(frozen=True)
class Levels:
    case: Case
    beam: Beam

    @cached_property
    def influence(self) -> Influence | None:
        return elastic_influence(self.case)

    @property
    def places(self) -> list[float]:
        """Where the curvature is not smooth."""
        return [x for load in self.case.local_loads for x in load.bounds[:2]]

    def terms(self) -> Iterator[int]:
        beam, half = self.beam, self.beam.length / 2
        waves = first_terms(self.case, half, beam.stiffness / (beam.width or 1.0), beam.width or math.inf)
        waves += half * math.sqrt(abs(beam.axial_force) / beam.stiffness) + 2 * highest_mode(self.case)
        if beam.width and self.influence:
            first = 6 + 2 * math.sqrt(beam.length / beam.width) + waves
            return term_counts(min(first, 88), 310) if self.case.tensionless else term_counts(first, 540)
        return term_counts(14 + waves, 2400 if self.case.semi_analytic == SemiAnalyticOptions() else 900)

    def series(self, terms: int, zones: Sequence[Zone] | None = None, pinned: bool = False) -> BeamSeries:
        """With `terms` pressure functions on the whole length, in contact on the `zones` or everywhere."""
        half, basis = self.beam.length / 2, self.case.semi_analytic.basis
        zones = [(-half, half)] if zones is None else zones
        trial: Piecewise
        if self.beam.rigid:
            breaks = np.unique([-half, half, *np.ravel(zones)])
            trial = Piecewise(breaks, np.zeros(len(breaks) - 1, dtype=int))
        elif basis == "piecewise":
            # Beside the pressure terms of a beam with a width, further trial functions cost nothing.
            share = 0.5 if self.beam.width and self.influence else 0.25
            trial = trial_functions(-half, half, np.append(self.places, zones), terms, share)
        else:
            trial = SourceBasis(basis, half, terms // 2)
        require_memory(10 * trial.size**2)
        return BeamSeries(self.case, self.beam, trial, self._bed(trial, terms, zones, pinned))

    def across(self, terms: int, pinned: bool = False) -> Chebyshev | None:
        """Enough even terms across to match those along at the corners, within what can be factorised."""
        if not (width := self.beam.width):
            return None
        edge_zone = first_terms(self.case, width / 2, math.inf)
        matched = terms * min(math.sqrt(width / self.beam.length), 1.0) + edge_zone
        enough = min(matched, 9 * math.log(terms / 2) + 2 * edge_zone, 24_000 / terms)
        count = terms if pinned else 2 * math.ceil(enough / 2)
        return Chebyshev(-width / 2, width / 2, count if self.case.semi_analytic.cross_shape == "series" else 1, 0)

    def refuse_buckling(self) -> None:
        """Only a beam below its critical force has a static or vibrating state."""
        force = self.beam.axial_force
        if force <= 0 or isinstance(self.case.analysis, Buckling):
            return
        critical = 0.0
        if self.case.ground or self.beam.edge != "free":
            plain = self.case.model_copy(update={"semi_analytic": SemiAnalyticOptions(), "loads": ()})
            levels = Levels(plain, self.beam.model_copy(update={"axial_force": 0.0}))
            for terms in levels.terms():
                last, critical = critical, levels.series(terms).critical_forces(1)[0][0]
                change = abs(critical - last)
                if force < critical - 10 * change:
                    return
                if change < 1e-6 * critical:
                    break
        if force >= critical:
            raise CaseError(
                f"structure.axial_force: {force:g} is at or past the critical force, {critical:.6g}, so the beam"
                ' buckles; lower it, or set analysis.kind = "buckling"'
            )

    def _bed(self, trial: Piecewise, terms: int, zones: Sequence[Zone], pinned: bool) -> Bed:
        if self.influence is None:
            return SpringBed(self.case, trial, zones)
        length = self.beam.length
        series = [Chebyshev(low, high, math.ceil(terms * ((high - low) / length) ** 0.25)) for low, high in zones]
        return ElasticBed(self.case, self.influence, trial, series, self.across(terms, pinned), taper=not pinned)

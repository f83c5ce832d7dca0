"""Discs and rings: at rest, lifting off, vibrating, or struck by a body."""

import math
from collections.abc import Iterator

from cases.case import Case
from cases.model.analyses import Impact, Modes
from cases.results.approximation import Approximation
from semi_analytic.accuracy import term_counts
from semi_analytic.round import lift_off, modal, series
from semi_analytic.round.impact import Struck
from semi_analytic.round.links import Links, polar_cells
from semi_analytic.round.plate import Plate
from semi_analytic.round.vibration import Vibration

_HIGHEST_HARMONIC = 400


def approximations(case: Case) -> Iterator[Approximation]:
    """Ever finer approximations. Where the case fixes its terms, they are those that best measure its error."""
    plate, analysis, options = Plate.of(case), case.analysis, case.semi_analytic
    by_cells = options.method == "zhemochkin" and not options.terms
    if isinstance(analysis, Impact):
        for terms in term_counts(_impact_terms(case, plate, analysis), 700):
            yield Struck(plate, analysis, terms, terms)
    elif isinstance(analysis, Modes):
        for terms in term_counts(6 + plate.wave_number * (1 - plate.hole) / 2 * bool(plate.influence), 300):
            yield Vibration(plate, terms)
    elif case.tensionless:
        degrees = list(term_counts(12 + plate.wave_number, 400))
        yield from lift_off.by_cells(plate) if by_cells else lift_off.levels(plate, degrees)
    elif by_cells:
        for fineness in term_counts(8 + plate.wave_number / 2, 400 if plate.axisymmetric else 110):
            yield Links(plate, polar_cells(plate, fineness)).bilateral()
    elif options.basis == "modes" and plate.softness and not options.terms:
        for degree in term_counts(12 + plate.wave_number, 700 if plate.axisymmetric else 66):
            yield modal.solve(plate, degree)
    else:
        for degree in term_counts(12 + plate.wave_number, 1200 if plate.axisymmetric else _HIGHEST_HARMONIC):
            yield series.solve(plate, degree)


def pinned(case: Case) -> Approximation:
    """The approximation with the number of terms that the case fixes."""
    plate, analysis, options = Plate.of(case), case.analysis, case.semi_analytic
    terms = options.terms
    assert terms
    if isinstance(analysis, Impact):
        resolved = max(terms, 3 * math.ceil(_impact_terms(case, plate, analysis)))
        return Struck(plate, analysis, terms, resolved)
    if isinstance(analysis, Modes):
        return Vibration(plate, terms, fixed=True)
    if options.method == "zhemochkin":
        return Links(plate, polar_cells(plate, terms)).bilateral()
    solve = modal.solve if options.basis == "modes" and plate.softness else series.solve
    return solve(plate, min(2 * terms, _HIGHEST_HARMONIC), terms)


def _impact_terms(case: Case, plate: Plate, impact: Impact) -> float:
    """A light body moves with modes so high that it outweighs a wavelength of the plate."""
    lightness = math.sqrt(plate.mass_per_area * plate.radius**2 / impact.mass)
    return max(12 + plate.wave_number / 2 + 2 * lightness, *(probe.mode or 0 for probe in case.probes))

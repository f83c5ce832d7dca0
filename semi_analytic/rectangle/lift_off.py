"""A rectangular plate that may lift off its ground, by forces on the Chebyshev nodes of its base."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from cases.geometry.shapes import Bounds
from cases.model.grounds import Winkler
from semi_analytic.rectangle.footprint import Footprint
from semi_analytic.rectangle.levels import Levels, axes
from semi_analytic.rectangle.statics import Equilibrium, PlateAtRest
from semi_analytic.series import nodal
from semi_analytic.series.loading import work


def approximations(levels: Levels) -> Iterator[PlateAtRest]:
    def base(terms: int, window: Bounds) -> nodal.Axes:
        return axes(window, levels.counts(terms), levels.symmetry)

    return nodal.refined(levels.terms(), base, partial(_lifted, levels), levels.structure.bounds)


def _lifted(
    levels: Levels, terms: int, base: nodal.Axes, last: nodal.NodalContact | None
) -> tuple[nodal.NodalContact, PlateAtRest]:
    case, structure, counts = levels.case, levels.structure, levels.counts(terms)
    levels = replace(levels, window=(base[0].low, base[0].high, base[1].low, base[1].high))
    plate = smooth = levels.plate(counts, levels.symmetry, structure.rigid)
    load, along, across = work(case, plate.along, plate.across), base[0].work(plate.along), base[1].work(plate.across)
    sag, bends = np.zeros((len(along), len(across))), np.zeros_like(plate.rigid)
    if not structure.rigid:
        sag, smooth = along @ plate.bent_by(load) @ across.T / structure.stiffness, levels.under_pressure(counts)
        bends = ~smooth.rigid
    rows, columns = np.nonzero(plate.rigid)
    yielding = nodal.Yielding(
        (base[0].work(smooth.along), base[1].work(smooth.across)),
        bends,
        structure.stiffness * smooth.matrix()[np.ix_(bends.ravel(), bends.ravel())],
        sag,
        along[:, None, rows] * across[:, columns],
        load[plate.rigid],
    )
    modulus = case.ground.modulus if isinstance(case.ground, Winkler) else 0.0
    ground = Footprint(levels.influence, *base).factors() if levels.influence else nodal.springs(base, modulus)
    contact = nodal.solve(base, ground, yielding, last)
    carried = along.T @ contact.coefficients @ across
    deflection = np.zeros_like(load) if structure.rigid else plate.bent_by(load - carried) / structure.stiffness
    deflection[plate.rigid] = contact.contact.rigid
    area = contact.area()
    if modulus:
        x, y = (nodal.even_points(axis) for axis in base)
        area = np.ptp(x) * np.ptp(y) * nodal.positive_share(plate.along(x) @ deflection @ plate.across(y).T)
    state = Equilibrium(deflection, carried, contact.pressure, area / structure.area)
    return contact, levels.at_rest(counts, plate, state)

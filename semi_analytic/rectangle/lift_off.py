"""A rectangular plate that may lift off its ground, by forces on the Chebyshev nodes of its base."""

from collections.abc import Iterator

import numpy as np
from scipy import linalg

from cases.grounds import Winkler
from cases.refinement import require_memory
from cases.values import Array
from semi_analytic.rectangle.footprint import Footprint
from semi_analytic.rectangle.levels import Levels, axes
from semi_analytic.rectangle.plate import Plate
from semi_analytic.rectangle.statics import Equilibrium, PlateAtRest
from semi_analytic.series import nodal
from semi_analytic.series.chebyshev import Chebyshev
from semi_analytic.series.contact import Pressure
from semi_analytic.series.loading import work


def approximations(levels: Levels) -> Iterator[PlateAtRest]:
    window = levels.structure.bounds
    for counts in map(levels.counts, levels.terms()):
        plate = levels.plate(counts, levels.symmetry, levels.structure.rigid)
        state, contact = _lifted(levels, plate, axes(window, counts, levels.symmetry))
        yield levels.at_rest(counts, plate, state)
        window = contact.window(levels.structure.bounds)


def _lifted(levels: Levels, plate: Plate, base: tuple[Chebyshev, Chebyshev]) -> tuple[Equilibrium, nodal.NodalContact]:
    case, structure, size = levels.case, levels.structure, len(base[0].degrees) * len(base[1].degrees)
    require_memory(8 * size**2)
    load, along, across = work(case, plate.along, plate.across), base[0].work(plate.along), base[1].work(plate.across)
    flexibility = Footprint(levels.influence, *base).matrix() if levels.influence else np.zeros((size, size))
    sag = np.zeros(size)
    if not structure.rigid:
        # What the pressure does to the plate is smooth, and needs no breaks at the loads.
        unloaded = Levels(case.model_copy(update={"loads": ()}), structure)
        smooth = unloaded.plate((base[0].count, base[1].count), levels.symmetry, rigid=False)
        flexibility += _flexibility(smooth, base) / structure.stiffness
        sag = (along @ plate.bent_by(load) @ across.T).ravel() / structure.stiffness
    motions = np.transpose([np.kron(along[:, i], across[:, j]) for i, j in zip(*np.nonzero(plate.rigid))])
    modulus = case.ground.modulus if isinstance(case.ground, Winkler) else 0.0
    contact = nodal.solve(base, flexibility, modulus, sag, motions, load[plate.rigid])
    carried = along.T @ contact.coefficients @ across
    deflection = np.zeros_like(load) if structure.rigid else plate.bent_by(load - carried) / structure.stiffness
    deflection[plate.rigid] = contact.contact.rigid
    area = contact.area()
    if modulus:
        x, y = (nodal.even_points(axis) for axis in base)
        area = np.ptp(x) * np.ptp(y) * nodal.positive_share(plate.along(x) @ deflection @ plate.across(y).T)
    series = Pressure(*base, contact.coefficients, contact.touches)
    return Equilibrium(deflection, carried, series, area / structure.area), contact


def _flexibility(plate: Plate, base: tuple[Chebyshev, Chebyshev]) -> Array:
    """Between the pressure terms, at unit rigidity."""
    bends = ~plate.rigid.ravel()
    factor = linalg.cholesky(plate.matrix()[np.ix_(bends, bends)], lower=True, check_finite=False)
    work = np.kron(base[0].work(plate.along), base[1].work(plate.across))
    root = linalg.solve_triangular(factor, work.T[bends], lower=True, check_finite=False)
    return np.asarray(root.T @ root)

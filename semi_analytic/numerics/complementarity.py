"""Contact that cannot pull: forces on cells, none negative, with no gap where they act and no overlap elsewhere."""

from typing import NamedTuple

import numpy as np
from scipy import linalg

from cases.values import Array


class Contact(NamedTuple):
    """The force on each cell, the gap above it, whether it touches, and the structure's rigid displacements."""

    forces: Array
    gaps: Array
    touching: Array
    rigid: Array


def tensionless(flexibility: Array, sag: Array, motions: Array, resultants: Array) -> Contact:
    """Solve gaps = flexibility forces - sag - motions rigid >= 0, with motions' forces = resultants.

    Mehrotra's interior-point method takes some twenty factorisations, however many zones of contact there are.

    Args:
        flexibility: of ground and structure together; symmetric and positive definite on balanced forces.
        sag: the structure's deflection at each cell under the loads alone.
        motions: its rigid motions at each cell, in columns; a held structure has none.
        resultants: the work of the loads on each of those motions.
    """
    scale = flexibility.diagonal() ** -0.5
    matrix, lengths = flexibility * scale * scale[:, None], np.linalg.norm(motions * scale[:, None], axis=0)
    modes, target, sag = motions * scale[:, None] / lengths, resultants / lengths, sag * scale
    size = max(np.abs(sag).max(), np.abs(target).max(initial=0.0), np.finfo(float).tiny ** 0.5)
    forces, gaps, rigid = np.full(len(sag), size), np.full(len(sag), size), np.zeros(len(target))
    matrix, sag = matrix + modes @ modes.T, sag + modes @ target
    remaining = 1.0
    for _ in range(100):
        mean = forces @ gaps / len(sag)
        if remaining < 1e-13 and mean < (1e-7 * max(forces.max(), 1e-9 * size)) ** 2:
            break
        misfit, unbalanced = gaps - matrix @ forces + sag + modes @ rigid, target - modes.T @ forces
        system = matrix.copy()
        system[np.diag_indices_from(system)] += gaps / forces + 1e-14
        factor = linalg.cho_factor(system, overwrite_a=True, check_finite=False)
        moved, aim = linalg.cho_solve(factor, modes, check_finite=False), -gaps
        for corrector in (False, True):
            plain = linalg.cho_solve(factor, misfit + aim, check_finite=False)
            by_rigid = np.linalg.lstsq(modes.T @ moved, unbalanced - modes.T @ plain)[0]
            by_forces = plain + moved @ by_rigid
            by_gaps = aim - gaps / forces * by_forces
            step = 1 / max(1.0, (-by_forces / forces).max() / 0.995, (-by_gaps / gaps).max() / 0.995)
            if not corrector:
                centring = ((forces + step * by_forces) @ (gaps + step * by_gaps) / len(sag) / mean) ** 3
                aim = (centring * mean - by_forces * by_gaps) / forces - gaps
        forces, gaps, rigid = forces + step * by_forces, gaps + step * by_gaps, rigid + step * by_rigid
        remaining *= 1 - step
    touching = forces > gaps
    return Contact(forces * scale * touching, gaps / scale * ~touching, touching, rigid / lengths)


def partly_known(flexibility: Array, sag: Array, motions: Array, resultants: Array, known: int) -> Contact:
    """The same where the first `known` cells are taken to touch, even if they pull. One factorisation removes them."""
    if not known or np.linalg.matrix_rank(motions[:known] / np.linalg.norm(motions, axis=0), 1e-6) < len(resultants):
        return tensionless(flexibility, sag, motions, resultants)
    lower = linalg.cholesky(flexibility[:known, :known], lower=True, check_finite=False)
    coupling, bent, moved = (
        linalg.solve_triangular(lower, part[:known], lower=True, check_finite=False)
        for part in (flexibility[:, known:], sag, motions)
    )
    # The known cells now carry the structure, so that its rigid motions too are part of the others' flexibility.
    levers = motions[known:] - coupling.T @ moved
    yielding, settled = (np.linalg.solve(moved.T @ moved, part) for part in (levers.T, resultants - moved.T @ bent))
    rest = tensionless(
        flexibility[known:, known:] - coupling.T @ coupling + levers @ yielding,
        sag[known:] - coupling.T @ bent + levers @ settled,
        levers[:, :0],
        resultants[:0],
    )
    rigid = settled - yielding @ rest.forces
    forces = linalg.solve_triangular(lower, bent + moved @ rigid - coupling @ rest.forces, lower=True, trans="T")
    return Contact(
        np.r_[forces, rest.forces], np.r_[np.zeros(known), rest.gaps], np.r_[np.ones(known, bool), rest.touching], rigid
    )

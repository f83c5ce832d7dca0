"""Lift-off on more polar cells than a dense matrix can hold. The unknowns are the gaps under the lifted cells."""

import numpy as np
from scipy.sparse.linalg import LinearOperator, gmres

from cases.results.approximation import TooLargeError
from cases.values import Array

_MOST_PIVOTS, _MOST_STEPS = 30, 600
_RESIDUAL = 1e-10


def turned(spectra: Array, values: Array) -> Array:
    """Applies real matrices (harmonic, ring, ring) to the harmonics of values (ring, sector)."""
    waves = np.fft.rfft(values).T
    parts = spectra @ np.stack([waves.real, waves.imag], axis=-1)
    return np.fft.irfft((parts @ [1, 1j]).T, values.shape[1])


def opened(flexibility: Array, stiffness: Array, bonded: Array, touching: Array) -> Array:
    """The gaps with which no force pulls, by block pivoting from a good guess at the `touching` cells.

    Args:
        flexibility: the spectra of plate and ground together, which precondition.
        stiffness: the spectra of the forces per gap, with the plate free to find its balance.
        bonded: the forces with no gap.
    """
    gaps = np.zeros_like(bonded)
    for _ in range(_MOST_PIVOTS):
        gaps = _relieving(flexibility, stiffness, bonded, ~touching, gaps)
        if np.array_equal(touching, touching := np.where(touching, bonded + turned(stiffness, gaps) >= 0, gaps < 0)):
            return gaps
    raise TooLargeError("did not settle on a zone of contact")


def _relieving(flexibility: Array, stiffness: Array, bonded: Array, lifted: Array, guess: Array) -> Array:
    """The gaps under the `lifted` cells that cancel their forces."""

    def whole(part: Array) -> Array:
        values = np.zeros_like(bonded)
        values[lifted] = part
        return values

    def on_lifted(spectra: Array) -> LinearOperator:
        return LinearOperator((lifted.sum(),) * 2, lambda part: turned(spectra, whole(part))[lifted], dtype=float)

    if not lifted.any():
        return np.zeros_like(bonded)
    system, rough = on_lifted(stiffness), on_lifted(flexibility)
    left, small = -bonded[lifted] - system @ guess[lifted], _RESIDUAL * np.linalg.norm(bonded)
    step, failed = gmres(system @ rough, left, rtol=0, atol=small, restart=_MOST_STEPS, maxiter=2)
    if failed:
        raise TooLargeError("would take too long")
    return whole(guess[lifted] + rough @ step)

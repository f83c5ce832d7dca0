"""The mixed system of contact forces and rigid motion (Zhemochkin and Sinitsyn 1962), with or without lift-off."""

from dataclasses import dataclass

import numpy as np

from cases.values import Array, CaseError

_MOST_PIVOTS = 25
_MOST_STEPS = 100
_ROUND_OFF = 1e-11


@dataclass(frozen=True)
class MixedSystem:
    """The gap under each link is `flexibility @ forces - rigid @ motion - sag`, and `rigid.T @ forces = resultant`.

    Attributes:
        flexibility: of ground and structure together, with the structure held at any datum. It need not be symmetric.
        rigid: the settlement of each link in each rigid motion; it has no columns for a held structure.
        sag: the settlement of each link under the loads, with no ground.
        resultant: the loads' work on each rigid motion.
    """

    flexibility: Array
    rigid: Array
    sag: Array
    resultant: Array

    def gaps(self, forces: Array, motion: Array) -> Array:
        return np.asarray(self.flexibility @ forces - self.rigid @ motion - self.sag)

    def solve(self, touching: Array | None = None) -> tuple[Array, Array]:
        """The forces and the motion that close the gap under every link, or under those marked as `touching`."""
        if touching is None:
            return _bordered(self.flexibility, self.rigid, self.sag, self.resultant)
        forces, matrix = np.zeros(len(self.sag)), self.flexibility[np.ix_(touching, touching)]
        forces[touching], motion = _bordered(matrix, self.rigid[touching], self.sag[touching], self.resultant)
        return forces, motion

    def lift_off(self, guess: Array | None = None) -> tuple[Array, Array]:
        """The forces and the motion with no force and no gap negative, and one of the two zero at every link.

        Block pivoting from a `guess` at the touching links is quick, but may wander. An interior-point method, which
        always converges, then supplies a better guess.
        """
        if found := self._pivoted(np.ones(len(self.sag), dtype=bool) if guess is None else guess):
            return found
        if found := self._pivoted(self._interior()):
            return found
        raise CaseError("loads: no contact without tension balances them; move their resultant away from the edge")

    def _pivoted(self, touching: Array) -> tuple[Array, Array] | None:
        seen: set[bytes] = set()
        while len(seen) < _MOST_PIVOTS and touching.tobytes() not in seen:
            seen.add(touching.tobytes())
            if self.rigid.size and (
                not touching.any() or np.linalg.matrix_rank(self.rigid[touching]) < len(self.rigid.T)
            ):
                return None
            forces, motion = self.solve(touching)
            slack = _ROUND_OFF * (np.abs(self.sag).max() + np.abs(self.rigid @ motion).max())
            pulls, sinks = forces < -_ROUND_OFF * np.abs(forces).max(), self.gaps(forces, motion) < -slack
            if not (pulls | (sinks & ~touching)).any():
                return np.maximum(forces, 0), motion
            touching = np.where(touching, ~pulls, sinks)
        return None

    def _interior(self) -> Array:
        """The touching links, by following the central path (Wright 1997, chapter 8)."""
        own, count = np.abs(self.flexibility.diagonal()), len(self.sag)
        bilateral, motion = self.solve()
        forces = np.full(count, np.abs(bilateral).mean())
        gaps = np.full(count, (np.abs(self.flexibility) @ forces).max())
        start, centring = forces @ gaps, 0.3
        for _ in range(_MOST_STEPS):
            target = centring * (forces @ gaps) / count / forces
            matrix = self.flexibility + np.diag(gaps / forces)
            misfit = self.resultant - self.rigid.T @ forces
            step, shift = _bordered(matrix, self.rigid, target - self.gaps(forces, motion), misfit)
            opening = target - gaps - gaps / forces * step
            length = 1 / max(1.0, -np.r_[step / forces, opening / gaps].min() / 0.99)
            forces, gaps, motion = forces + length * step, gaps + length * opening, motion + length * shift
            centring = float(np.clip((1 - length) ** 2, 0.03, 0.5))
            if not 1e-18 < forces @ gaps / start < 1e18:
                break
        return np.asarray(forces * own > gaps)


def _bordered(matrix: Array, rigid: Array, sag: Array, resultant: Array) -> tuple[Array, Array]:
    """Solved with a unit diagonal, since flexibilities span many orders of magnitude."""
    scale = np.abs(matrix.diagonal()) ** -0.5
    border = rigid * scale[:, None]
    sizes = np.linalg.norm(border, axis=0)
    border = border / sizes
    whole = np.block([[matrix * scale * scale[:, None], -border], [border.T, np.zeros((len(sizes), len(sizes)))]])
    right = np.concatenate([scale * sag, resultant / sizes])
    if np.iscomplexobj(right):
        solution = np.linalg.solve(whole, np.column_stack([right.real, right.imag])) @ np.array([1, 1j])
    else:
        solution = np.linalg.solve(whole, right)
    return scale * solution[: len(sag)], solution[len(sag) :] / sizes

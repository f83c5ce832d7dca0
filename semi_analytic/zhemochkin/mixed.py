"""The mixed system of contact forces and rigid motion (Zhemochkin and Sinitsyn 1962), with or without lift-off."""

from dataclasses import dataclass

import numpy as np

from cases.values import Array, CaseError
from semi_analytic.complementarity import tensionless

_MOST_PIVOTS = 25
_ROUND_OFF = 1e-11


@dataclass(frozen=True)
class MixedSystem:
    """The gap under each link is `flexibility @ forces - rigid @ motion - sag`, and `rigid.T @ forces = resultant`.

    Attributes:
        flexibility: of ground and structure together, with the structure held at any datum. It need not be symmetric.
        rigid: the settlement of each link in each rigid motion; it has no columns for a held structure.
        sag: the settlement of each link under the loads, with no ground.
        resultant: the loads' work on each rigid motion.
        arms: stands for `rigid` in the balance, where a link is not at the centroid of its cell.
    """

    flexibility: Array
    rigid: Array
    sag: Array
    resultant: Array
    arms: Array | None = None

    def gaps(self, forces: Array, motion: Array) -> Array:
        return np.asarray(self.flexibility @ forces - self.rigid @ motion - self.sag)

    def solve(self, touching: Array | None = None) -> tuple[Array, Array]:
        """The forces and the motion that close the gap under every link, or under those marked as `touching`."""
        if touching is None:
            return _bordered(self.flexibility, self.rigid, self._arms, self.sag, self.resultant)
        forces, matrix = np.zeros(len(self.sag)), self.flexibility[np.ix_(touching, touching)]
        forces[touching], motion = _bordered(
            matrix, self.rigid[touching], self._arms[touching], self.sag[touching], self.resultant
        )
        return forces, motion

    def lift_off(self, guess: Array | None = None) -> tuple[Array, Array]:
        """The forces and the motion with no force and no gap negative, and one of the two zero at every link.

        Block pivoting from a `guess` at the touching links is quick, but may wander. The interior-point method, on
        the flexibility's symmetric part, then supplies a better guess.
        """
        if found := self._pivoted(np.ones(len(self.sag), dtype=bool) if guess is None else guess):
            return found
        symmetric = (self.flexibility + self.flexibility.T) / 2
        if found := self._pivoted(tensionless(symmetric, self.sag, self._arms, self.resultant).touching):
            return found
        raise CaseError("loads: no contact without tension balances them; move their resultant away from the edge")

    @property
    def _arms(self) -> Array:
        return self.rigid if self.arms is None else self.arms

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


def _bordered(matrix: Array, rigid: Array, arms: Array, sag: Array, resultant: Array) -> tuple[Array, Array]:
    """Solved with a unit diagonal, since flexibilities span many orders of magnitude."""
    scale = np.abs(matrix.diagonal()) ** -0.5
    border = rigid * scale[:, None]
    sizes = np.linalg.norm(border, axis=0)
    border, balance = border / sizes, (arms * scale[:, None] / sizes).T
    whole = np.block([[matrix * scale * scale[:, None], -border], [balance, np.zeros((len(sizes), len(sizes)))]])
    right = np.concatenate([scale * sag, resultant / sizes])
    if np.iscomplexobj(right):
        solution = np.linalg.solve(whole, np.column_stack([right.real, right.imag])) @ np.array([1, 1j])
    else:
        solution = np.linalg.solve(whole, right)
    return scale * solution[: len(sag)], solution[len(sag) :] / sizes

"""The mixed system of contact forces and rigid motion (Bosakov, Genfoud and Shutov 2002), with or without lift-off."""

from dataclasses import dataclass

import numpy as np

from cases.values import Array
from semi_analytic.numerics.complementarity import tensionless

_MOST_PIVOTS = 20
_ROUND_OFF = 1e-11


@dataclass(frozen=True)
class MixedSystem:
    """The gap under each link is `flexibility @ forces - rigid @ motion - sag`, and `rigid.T @ forces = resultant`.

    Attributes:
        flexibility: of ground and structure together, with the structure held at any datum. The ground's part, which
            is taken at the links, is only nearly symmetric.
        rigid: the settlement of each link in each rigid motion; it has no columns for a held structure.
        sag: the settlement of each link under the loads, with no ground.
        resultant: the loads' work on each rigid motion.
    """

    flexibility: Array
    rigid: Array
    sag: Array
    resultant: Array

    def solve(self) -> tuple[Array, Array]:
        """The forces and the motion that close every gap. The loads may be complex, as those of a harmonic are."""
        whole, scale, sizes = self._scaled()
        right = np.concatenate([scale * self.sag, self.resultant / sizes])
        if np.iscomplexobj(right):
            solution = np.linalg.solve(whole, np.column_stack([right.real, right.imag])) @ np.array([1, 1j])
        else:
            solution = np.linalg.solve(whole, right)
        return scale * solution[: len(scale)], solution[len(scale) :] / sizes

    def stiffness(self) -> Array:
        """The balanced forces that a unit gap under each link adds."""
        whole, scale, _ = self._scaled()
        return np.asarray(np.linalg.inv(whole)[: len(scale), : len(scale)] * scale * scale[:, None])

    def lift_off(self, guess: Array) -> tuple[Array, Array]:
        """The forces and the motion with no force and no gap negative, and one of the two zero at every link.

        Block pivoting from a `guess` at the touching links is quick, but may wander. The interior-point method, which
        cannot, then solves the system's symmetric part.
        """
        if found := self._pivoted(guess):
            return found
        contact = tensionless((self.flexibility + self.flexibility.T) / 2, self.sag, self.rigid, self.resultant)
        return self._pivoted(contact.touching) or (contact.forces, contact.rigid)

    def gaps(self, forces: Array, motion: Array) -> Array:
        return np.asarray(self.flexibility @ forces - self.rigid @ motion - self.sag)

    def _scaled(self) -> tuple[Array, Array, Array]:
        """The whole matrix with entries near 1, the scale of each force, and the size of each motion."""
        own = np.abs(self.flexibility.diagonal())
        largest = own.max(initial=0.0) or 1.0
        scale = np.where(own > 1e-40 * largest, own, largest) ** -0.5
        sizes = np.linalg.norm(self.rigid * scale[:, None], axis=0)
        border, corner = self.rigid * scale[:, None] / sizes, np.zeros((len(sizes), len(sizes)))
        return np.block([[self.flexibility * scale * scale[:, None], -border], [border.T, corner]]), scale, sizes

    def _pivoted(self, touching: Array) -> tuple[Array, Array] | None:
        seen: set[bytes] = set()
        while len(seen) < _MOST_PIVOTS and touching.tobytes() not in seen:
            seen.add(touching.tobytes())
            rigid = self.rigid[touching]
            if len(self.resultant) and (not len(rigid) or np.linalg.matrix_rank(rigid) < len(self.resultant)):
                return None
            part = MixedSystem(self.flexibility[np.ix_(touching, touching)], rigid, self.sag[touching], self.resultant)
            forces = np.zeros(len(self.sag))
            forces[touching], motion = part.solve()
            slack = _ROUND_OFF * (np.abs(self.sag).max() + np.abs(self.rigid @ motion).max())
            pulls, sinks = forces < -_ROUND_OFF * np.abs(forces).max(), self.gaps(forces, motion) < -slack
            if not (pulls | (sinks & ~touching)).any():
                return np.maximum(forces, 0), motion
            touching = np.where(touching, ~pulls, sinks)
        return None

"""A plate's trial functions along one axis: piecewise polynomials, combined into the modes of a free beam.

In their products the plate's stiffness is close to its diagonal, however unlike the segments are.
"""

import numpy as np

from cases.values import Array
from semi_analytic.series.trial import RIGID, Piecewise


class BeamModes:
    """Functions with unit mean square, the rigid ones first.

    With a `parity`, `pieces` covers the positive half of the axis, and is mirrored.

    Attributes:
        degrees: 0 for the constant, 1 for the tilt, and 2 for every function that bends.
        mass, twist, bending, mixed: the integrals of f g, f' g', f'' g'' and f'' g.
    """

    def __init__(self, pieces: Piecewise, parity: int | None) -> None:
        self._pieces, self._parity = pieces, parity
        self.breaks, self.counts = pieces.breaks, pieces.counts
        x, weights = pieces.rule()
        rigid = np.eye(pieces.size, RIGID)
        if parity is not None:
            self.breaks, self.counts = np.r_[-self.breaks[:0:-1], self.breaks], np.r_[self.counts[::-1], self.counts]
            weights, rigid = 2 * weights, rigid @ np.array([[1.0], [parity]])
        values = np.sqrt(weights)[:, None] * pieces(x)
        rigid /= np.linalg.norm(values @ rigid, axis=0)
        flexible = np.eye(pieces.size)[:, RIGID:] - rigid @ (values @ rigid).T @ values[:, RIGID:]
        # The bending stiffness is already the identity, so the modes are the singular vectors of the mass's root.
        _, sizes, directions = np.linalg.svd(values @ flexible, full_matrices=False)
        self._mixture = np.hstack([rigid, flexible @ directions.T / np.maximum(sizes, 1e-13 * sizes[:1])])
        self.degrees = np.append([0, 1] if parity is None else [parity], np.full(len(sizes), 2))
        value, slope, curvature = (np.sqrt(weights)[:, None] * self(x, derivative) for derivative in range(3))
        self.mass, self.twist = value.T @ value, slope.T @ slope
        self.bending, self.mixed = curvature.T @ curvature, curvature.T @ value

    def __call__(self, x: Array, derivative: int = 0) -> Array:
        if self._parity is None:
            return np.asarray(self._pieces(x, derivative) @ self._mixture)
        # The limit from the right is, on the mirrored half, the limit from the left.
        mirrored = x < -1e-12 * self._pieces.half
        folded = np.abs(x) - (derivative >= 2) * mirrored * 3e-12 * self._pieces.half
        signs = np.where(mirrored, (-1.0) ** (self._parity + derivative), 1.0)
        return np.asarray(signs[:, None] * self._pieces(folded, derivative) @ self._mixture)

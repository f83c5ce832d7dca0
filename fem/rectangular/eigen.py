"""Natural frequencies and critical axial forces of beams and rectangles, one class of symmetry at a time."""

import itertools
import math

import numpy as np
from scipy.sparse.linalg import LinearOperator, eigsh

from cases import Beam, Buckling, Case, Winkler
from cases.quantities.query import Query
from cases.values import Array
from fem.line.axis import on_points
from fem.rectangular.bending import Bending
from fem.rectangular.coupling import Coupling
from fem.rectangular.layout import lay_out, parities
from fem.rectangular.response import Meshed, couple

_MOST_DENSE = 25
"""Up to this many unknowns, it is quicker to solve for each of them than to iterate."""
_RESIDUAL = 1e-9


class Eigenmodes(Meshed):
    """The lowest modes are the largest of the flexibility, which round-off in the finest cells cannot disturb."""

    def __init__(self, case: Case, degree: int) -> None:
        structure, layout = case.structure, lay_out(case, degree)
        assert structure
        self._buckling, self._shift, self._zeros = isinstance(case.analysis, Buckling), 0.0, 0
        beam, resting = isinstance(structure, Beam), case
        if isinstance(structure, Beam) and self._buckling:
            resting = case.model_copy(update={"structure": structure.model_copy(update={"axial_force": 0.0})})
        elif case.ground is None or (isinstance(case.ground, Winkler) and not beam and not structure.rigid):
            # Springs only shift every eigenvalue. These ones keep the lowest apart, and hold a free structure.
            springs = structure.stiffness / case.span**4 / ((case.bounds[3] * 2 or 1.0) if beam else 1.0)
            resting = case.model_copy(update={"ground": Winkler.model_construct(modulus=springs)})
            self._shift = (case.ground.modulus if case.ground else 0.0) - springs
            if case.ground is None and structure.edge == "free":
                self._zeros = 2 - bool(structure.axial_force) if isinstance(structure, Beam) else 3
        symmetric = parities(case.model_copy(update={"loads": ()}))[0]
        classes = itertools.product((1, -1) if symmetric else (0,), (1,) if beam else (1, -1))
        self._couplings = [couple(resting, layout, symmetry) for symmetry in classes]
        self._modes: list[tuple[float, Array, Bending]] = []
        self._sought = 0
        sizes = (math.prod(c.bending.shape) + (c.surface.unknowns if c.surface else 0) for c in self._couplings)
        super().__init__(case, layout, sum(sizes))

    def evaluate(self, query: Query) -> Array:
        assert self.case.structure and query.mode
        if query.mode > self._sought:
            self._sought = max([query.mode, *(probe.mode or 1 for probe in self.case.probes)])
            count = self._sought + self._zeros
            modes = [mode for coupling in self._couplings for mode in _lowest(coupling, count, self._buckling)]
            # Twin modes keep the order of their classes from level to level.
            self._modes = sorted(modes, key=lambda mode: float(f"{mode[0]:.7g}"))[self._zeros :]
        if query.mode > len(self._modes):
            return np.full(len(query.x), np.nan)
        value, shape, bending = self._modes[query.mode - 1]
        if query.quantity == "settlement":
            return on_points(bending.x.at(query.x), shape, bending.y.at(query.y))
        if self._buckling:
            return np.array([value])
        return np.sqrt([max(value + self._shift, 0.0) / (self.case.structure.mass_per_area or math.nan)])


def _lowest(coupling: Coupling, count: int, buckling: bool) -> list[tuple[float, Array, Bending]]:
    """The lowest critical forces, or else squared frequencies times mass per area, each with its shape.

    The structure's functions are orthonormal, so its mass is the identity. An axial force works through `root`.
    """
    bending = coupling.bending
    sloping = bending.orders[:, 0] > 0
    root = np.linalg.qr(bending.slopes[:, sloping], mode="r") @ np.eye(len(sloping))[sloping] if buckling else None
    size = math.prod(bending.shape) if root is None else len(root)

    def shape(vector: Array) -> Array:
        return coupling.solve((vector if root is None else root.T @ vector).reshape(bending.shape), _RESIDUAL)[0]

    def apply(vector: Array) -> Array:
        return shape(vector).ravel() if root is None else np.asarray(root @ shape(vector).ravel())

    if size <= max(_MOST_DENSE, 2 * count):
        values, vectors = np.linalg.eigh(np.reshape([apply(unit) for unit in np.eye(size)], (size, size)))
    else:
        start = np.random.default_rng(0).standard_normal(size)
        values, vectors = eigsh(LinearOperator((size, size), apply, dtype=float), count, v0=start, tol=100 * _RESIDUAL)
    factor = bending.width if buckling else 1.0
    pairs = zip(values[::-1][:count], vectors.T[::-1])
    return [(factor / value, shape(vector), bending) for value, vector in pairs if value > 0]

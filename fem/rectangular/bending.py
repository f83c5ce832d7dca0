"""A beam or rectangular plate in C1 elements. A beam is a plate with nu = 0 whose deflection does not vary with y.

Each direction's unknowns are the amplitudes of its discrete beam modes. Rigid movements then cost exactly no energy,
however stiff the structure or small its cells, and the diagonal of the stiffness is a good preconditioner.
"""

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg

from cases import Beam, Case
from cases.values import Array
from fem.line.axis import Axis, Shapes, on_points
from fem.line.elements import LineC1
from fem.line.spectrum import waves
from fem.rectangular.layout import Layout

_UNYIELDING = 1e150
"""The rigidity of a rigid plate. It only meets the twist x y, the one product of straight functions that deforms."""


class Bending:
    """Deflections are arrays of coefficients of the orthonormal products of `x` and `y` functions.

    With `rigid` the functions are straight. Otherwise a rigid structure is given unit rigidity, to find its moments.
    """

    def __init__(self, case: Case, layout: Layout, parities: tuple[int, int], rigid: bool) -> None:
        structure = case.structure
        assert structure
        beam = isinstance(structure, Beam)
        x, y = (Axis(knots, LineC1(max(layout.degree, 3))) for knots in layout.structure)
        self.x = _straight(x, parities[0]) if rigid else _modes(x, parities[0], structure.edge)
        self.y = _straight(y, 1 if beam else parities[1]) if rigid or beam else _modes(y, parities[1], "free")
        self.shape = len(self.x), len(self.y)
        self.width = float(y.knots[-1] - y.knots[0])
        self.rigidity = structure.stiffness / (self.width if beam else 1.0)
        if structure.rigid:
            self.rigidity = _UNYIELDING if rigid else 1.0
        orders = [np.r_[shapes.powers, np.full(len(shapes) - len(shapes.powers), 2)] for shapes in (self.x, self.y)]
        self.orders: Array = np.add.outer(*orders)
        """0 for the level movement, 1 for a tilt, and more for each function that bends or twists."""
        self.nu = 0.0 if beam else structure.nu or 0.0
        self.compression = structure.axial_force / self.width if isinstance(structure, Beam) else 0.0
        (x0, x1, x2), (y0, y1, y2) = ([shapes.root(d) for d in range(3)] for shapes in (self.x, self.y))
        self.slopes = x1
        d, nu = self.rigidity, self.nu
        self._terms = [(d * x2.T @ x2 - self.compression * x1.T @ x1, np.eye(len(self.y)))]
        if not beam:
            self._terms += [
                (d * np.eye(len(self.x)), y2.T @ y2),
                (2 * d * (1 - nu) * x1.T @ x1, y1.T @ y1),
                (d * nu * x2.T @ x0, y0.T @ y2),
                (d * nu * x0.T @ x2, y2.T @ y0),
            ]

    def forces(self, deflection: Array) -> Array:
        """The stiffness times a deflection."""
        return np.asarray(sum(along @ deflection @ across.T for along, across in self._terms))

    def matrix(self, chosen: Array) -> Array:
        """The stiffness between some of the flattened coefficients."""
        i, j = np.unravel_index(chosen, self.shape)
        return np.asarray(sum(along[np.ix_(i, i)] * across[np.ix_(j, j)] for along, across in self._terms))

    def diagonal(self) -> Array:
        """Of the stiffness with no axial compression."""
        softening = max(self.compression, 0.0) * np.sum(self.slopes**2, axis=0)[:, None]
        return np.asarray(softening + sum(np.outer(np.diag(along), np.diag(across)) for along, across in self._terms))

    def at(self, deflection: Array, x: Array, y: Array, i: int = 0, j: int = 0) -> Array:
        """At points, differentiated `i` times in x and `j` times in y."""
        return on_points(self.x.at(x, i), deflection, self.y.at(y, j))

    def balanced(self, load: Array) -> Array:
        """A free plate's deflection under a load that is in equilibrium by itself, leaving out rigid movements."""
        free = self.orders > 1
        scale = np.zeros(self.shape)
        scale[free] = self.diagonal()[free] ** -0.5

        def apply(vector: Array) -> Array:
            return np.asarray(scale * self.forces(scale * vector.reshape(scale.shape))).ravel()

        vector, _ = cg(LinearOperator((scale.size,) * 2, apply, dtype=float), (scale * load).ravel(), rtol=1e-12)
        return np.asarray(scale * vector.reshape(scale.shape))


def held_unknowns(axis: Axis, edge: str) -> Array:
    """As [value or slope, left or right]."""
    return axis.nodal[: ("free", "simply_supported", "clamped").index(edge)][:, [0, -1]]


def _straight(axis: Axis, parity: int) -> Shapes:
    length = axis.knots[-1] - axis.knots[0]
    lines = axis.straight(length**-0.5, 0.0), axis.straight(0.0, (12 / length**3) ** 0.5)
    powers = {0: (0, 1), 1: (0,), -1: (1,)}[parity]
    return Shapes(axis, np.column_stack([lines[power] for power in powers]), powers)


def _modes(axis: Axis, parity: int, edge: str) -> Shapes:
    modes = waves(axis, parity, held_unknowns(axis, edge).ravel(), derivative=2)[1]
    if edge != "free":
        return modes
    rigid = _straight(axis, parity)
    bent = modes.coefficients - rigid.coefficients @ rigid.products(modes)
    return Shapes(axis, np.hstack([rigid.coefficients, bent[:, len(rigid) :]]), rigid.powers)

"""How a round plate with no ground bends under its loads and under a pressure: exactly, by its Green's function."""

from collections.abc import Mapping
from typing import NamedTuple, Protocol

import numpy as np

from cases.quantities.query import Query
from cases.results.approximation import remembered
from cases.values import Array
from semi_analytic.core.strains import Strain
from semi_analytic.plans.infinite_plate import Derivative, strains_of
from semi_analytic.plans.polar.green import Bending, shapes, support_work
from semi_analytic.plans.polar.grid import Grid
from semi_analytic.plans.polar.loading import Loading, harmonics_of, summed


class Responses(NamedTuple):
    """To each of some pressures in one harmonic, along the last axis.

    Attributes:
        settlements: at the grid's nodes.
        sags: the loads' work on those.
        amounts: what `Flexure.bent` needs of them, which is linear in the pressure.
    """

    settlements: Array
    sags: Array
    amounts: Array


class Bent(Protocol):
    """A deflection, in the case's own units. A rigid plate's is that of unit rigidity.

    Attributes:
        motion: a rigid part that it leaves out, Re(motion[0] + motion[1] z / radius).
    """

    motion: Array

    def __call__(self, strain: Strain, z: Array) -> Array: ...

    def held(self, pressed: Array) -> Array:
        """The work on r^n of held rims and of its own springs, for n < 2, from the pressure's moments (n, function)."""

    def outside(self, query: Query) -> Array:
        """A field of springs that go on beyond the rims."""
        raise TypeError(query.quantity)


class Flexure(Protocol):
    """A motion that `floats` is held by some datum, which balanced loads do not feel. `size` counts its unknowns."""

    loading: Loading
    grid: Grid
    size: int = 0

    def excited(self, harmonics: int) -> list[int]: ...

    def responses(self, n: int, densities: Array) -> Responses: ...

    def bent(self, amounts: Mapping[int, Array]) -> Bent:
        """Under the loads, less under a pressure with those harmonics."""


class Exact(Flexure):
    def __init__(self, loading: Loading, grid: Grid, harmonics: int) -> None:
        self.loading, self.grid, self._harmonics = loading, grid, harmonics
        self._bending, self._weights = Bending(loading.plate, grid, harmonics), loading.on(grid, harmonics)

    def excited(self, harmonics: int) -> list[int]:
        return self.loading.excited(self._weights)

    def responses(self, n: int, densities: Array) -> Responses:
        amplitudes, softness = self._bending.amplitudes(n, densities), self.loading.plate.softness
        values = {order: softness * self._bending.values(n, amplitudes, order) for order in {(0, 0), *self._weights}}
        return Responses(
            values[0, 0], np.sum([own[n] @ values[order] for order, own in self._weights.items()], axis=0), amplitudes
        )

    def bent(self, amounts: Mapping[int, Array]) -> "Relieved":
        amplitudes = np.zeros((4, self._harmonics, len(self.grid.t)), dtype=complex)
        for n, own in amounts.items():
            amplitudes[:, n] = own
        return Relieved(self.loading, self.grid, amplitudes)


class Tabulated(Bent):
    """From the derivatives of the harmonics at a grid's nodes, for unit radius and rigidity."""

    def __init__(self, loading: Loading, grid: Grid) -> None:
        self._loading, self._grid, self.motion = loading, grid, np.zeros(2)

    def table(self, derivative: Derivative) -> Array:
        """Axes (node, n)."""
        raise NotImplementedError

    def derivative(self, z: Array, derivative: Derivative) -> Array:
        interpolation, n = self._grid.interpolation(self._grid.locate(np.abs(z))), harmonics_of(self.table((0, 0)))
        return summed(lambda order: interpolation @ self.table(order)[:, n], n, z, derivative)

    def __call__(self, strain: Strain, z: Array) -> Array:
        a, points = self._loading.plate.radius, (z / self._loading.plate.radius).tobytes()
        (values,) = strains_of(lambda order: self._at(points, order) * a ** (2 - sum(order)), [strain])
        return np.asarray(values / self._loading.plate.problem.body.rigidity.usual)

    def held(self, pressed: Array) -> Array:
        plate = self._loading.plate
        return (
            support_work(plate, self._loading.moments[: len(pressed)] - pressed)
            if plate.held
            else np.zeros(len(pressed))
        )

    @remembered
    def _at(self, points: bytes, derivative: Derivative) -> Array:
        return self.derivative(np.frombuffer(points, dtype=complex), derivative)


class Relieved(Tabulated):
    """The deflection under the loads, less that under a pressure with these amplitudes (function, n, node)."""

    def __init__(self, loading: Loading, grid: Grid, amplitudes: Array) -> None:
        super().__init__(loading, grid)
        self._amplitudes = amplitudes

    @remembered
    def table(self, derivative: Derivative) -> Array:
        functions = shapes(np.arange(self._amplitudes.shape[1]), self._grid.r, derivative)
        return np.asarray(np.einsum("fnr,fnr->rn", functions, self._amplitudes))

    def derivative(self, z: Array, derivative: Derivative) -> Array:
        return np.asarray(self._loading.deflection(z, derivative) - super().derivative(z, derivative))

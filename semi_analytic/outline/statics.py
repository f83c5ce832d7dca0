"""A plate of any outline by Zhemochkin's method, with or without lift-off."""

from functools import cached_property

import numpy as np
from scipy import sparse

from cases import probes as q
from cases.geometry import Resultant, resultant
from cases.grounds import Winkler
from cases.loads import Uniform
from cases.probes import Query
from cases.refinement import require_memory
from cases.solution import Approximation, Details
from cases.values import Array
from semi_analytic.ground.influence import PointInfluence
from semi_analytic.ground.surroundings import ground_field
from semi_analytic.outline import loading
from semi_analytic.outline.layout import Layout
from semi_analytic.outline.plate import CURVATURES, Derivative, FreePlate
from semi_analytic.zhemochkin.mixed import MixedSystem

_THIRD = ((3, 0), (2, 1), (1, 2), (0, 3))
_ORDER = 12
"""Sets the steps with which the ground's slopes and surface stresses are taken."""


class Statics(Approximation):
    """The zone of contact of a `coarser` approximation is the first guess at lift-off."""

    _forces: Array
    _motion: Array

    def __init__(self, layout: Layout, influence: PointInfluence | None, coarser: "Statics | None" = None) -> None:
        self._layout, self._influence = layout, influence
        self._case, self._cells, self._softness = layout.case, layout.cells, 1 / layout.structure.stiffness
        self._solve(coarser)

    def _solve(self, coarser: "Statics | None") -> None:
        case, cells = self._case, self._cells
        require_memory(5 * len(cells.areas) ** 2)
        flexibility, sag = self._ground_flexibility(), np.zeros(len(cells.areas))
        if self._softness:
            for rows in np.array_split(np.arange(len(sag)), 1 + len(sag) // 64):
                flexibility[rows] += self._softness * (self._means @ self._plate.solve(self._means[rows].T.toarray())).T
            sag = self._softness * self._means @ self._plate.solve(self._work)
        rigid = np.column_stack([np.ones(len(sag)), cells.centroids.real, cells.centroids.imag])
        system = MixedSystem(flexibility, rigid, sag, self._spread @ rigid + self._local_resultant())
        if case.tensionless:
            guess = coarser._forces[coarser._cells.nearest(cells.centroids)] > 0 if coarser else cells.areas > 0
            self._forces, self._motion = system.lift_off(guess)
        else:
            self._forces, self._motion = system.solve()

    @property
    def details(self) -> Details:
        structure = self._layout.structure
        sizes = {"mesh_cells": structure.outline.cells, "area": structure.area}
        return {"method": "zhemochkin", **sizes, "unknowns": len(self._forces) + 3}

    def reaction(self) -> Resultant:
        moment = complex(self._forces @ (self._cells.centroids + self._layout.origin))
        return Resultant(float(self._forces.sum()), moment.real, moment.imag)

    def evaluate(self, query: Query) -> Array:
        name, z, areas = query.quantity, query.x + 1j * query.y - self._layout.origin, self._cells.areas
        if name == "contact_fraction":
            return np.array(areas[self._forces > 0].sum() / areas.sum() if self._case.tensionless else 1.0)
        if name in q.MOMENTS | q.SHEARS:
            return self._bending(name, z)
        if name == "pressure":
            return self._pressure(z)
        out, surface = np.zeros(len(z)), query.z == 0
        on = surface & self._layout.structure.covers(query.x, query.y) & (name != "stress_x")
        if name != "stress_xz" and on.any():
            out[on] = self._pressure(z[on]) if name == "stress_z" else self._motion_at(name, z[on])
        off = ~(surface if name in ("stress_z", "stress_xz") else on)
        if self._influence and off.any():
            out[off] = ground_field(self._case, query.at(off), self._in_ground, _ORDER)
        return out

    @cached_property
    def _plate(self) -> FreePlate:
        return FreePlate(self._layout.plate_triangles(), self._layout.structure.nu or 0.0)

    @cached_property
    def _means(self) -> sparse.csr_array:
        """Of each trial function over each cell."""
        shares = self._cells.shares
        layout = shares.ravel(), np.arange(shares.size), shares.shape[1] * np.arange(len(shares) + 1)
        return sparse.csr_array(layout) @ self._plate.at(self._cells.points.ravel())

    @cached_property
    def _spread(self) -> Array:
        """The uniform loads, as a force on each cell."""
        total = sum(resultant(self._case, load).force for load in self._case.loads if isinstance(load, Uniform))
        return np.asarray(total * self._cells.areas / self._cells.areas.sum())

    @cached_property
    def _work(self) -> Array:
        origin, size = self._layout.origin, self._layout.under_loads
        local = (loading.work(self._plate, load, origin, size) for load in self._case.local_loads)
        return np.asarray(sum(local, self._uniform_work()))

    def _uniform_work(self) -> Array:
        """By the same rule as the ground's pressure, so that equal ones cancel."""
        return np.asarray(self._spread @ self._means)

    @cached_property
    def _deflection(self) -> Array:
        return self._plate.solve(self._work - self._forces @ self._means)

    @cached_property
    def _regular(self) -> Array:
        """The deflection less the trial functions' attempt at the loads' singular part."""
        points = self._plate.points + self._layout.origin
        singular = self._plate.nearest_to(loading.singular_part(self._case.local_loads, points, CURVATURES))
        return np.asarray(self._deflection - singular)

    def _local_resultant(self) -> Array:
        parts = [resultant(self._case, load) for load in self._case.local_loads]
        x, y = self._layout.origin.real, self._layout.origin.imag
        return np.asarray(
            np.sum([(p.force, p.moment_x - x * p.force, p.moment_y - y * p.force) for p in parts], axis=0)
        )

    def _ground_flexibility(self) -> Array:
        if isinstance(self._case.ground, Winkler):
            return np.diag(1 / (self._case.ground.modulus * self._cells.areas))
        assert self._influence
        return self._cells.flexibility(self._influence, self._cells.links)

    def _motion_at(self, name: str, z: Array) -> Array:
        derivative = {"settlement": (0, 0), "slope_x": (1, 0), "slope_y": (0, 1)}[name]
        shift, x, y = self._motion
        rigid = {"settlement": shift + x * z.real + y * z.imag, "slope_x": x, "slope_y": y}[name]
        if not self._softness:
            return np.broadcast_to(rigid, z.shape)
        return np.asarray(rigid + self._softness * (self._plate.at(z, derivative) @ self._deflection))

    def _derivatives(self, z: Array, derivatives: tuple[Derivative, ...]) -> Array:
        singular = loading.singular_part(self._case.local_loads, z + self._layout.origin, derivatives)
        return np.asarray(singular.T + [self._plate.at(z, derivative) @ self._regular for derivative in derivatives])

    def _bending(self, name: str, z: Array) -> Array:
        if name in q.SHEARS:
            xxx, xxy, xyy, yyy = self._derivatives(z, _THIRD)
            return np.asarray(-(xxx + xyy) if name == "shear_x" else -(xxy + yyy))
        (xx, xy, yy), nu = self._derivatives(z, CURVATURES), self._layout.structure.nu or 0.0
        return np.asarray(-{"moment_x": xx + nu * yy, "moment_y": yy + nu * xx, "moment_xy": (1 - nu) * xy}[name])

    def _pressure(self, z: Array) -> Array:
        cells = self._cells
        if isinstance(self._case.ground, Winkler):
            pressure = self._case.ground.modulus * self._motion_at("settlement", z)
            return np.asarray(np.maximum(pressure, 0) if self._case.tensionless else pressure)
        pressure = cells.fitted(self._forces / cells.areas, z, self._layout.edge_root)
        if self._case.tensionless:
            return np.asarray(np.maximum(pressure, 0) * (cells.fitted(1.0 * (self._forces > 0), z) > 0.3))
        return pressure

    def _in_ground(self, name: str, x: float, y: float, z: float) -> float:
        assert self._influence
        return self._cells.integral(self._influence, name, complex(x, y) - self._layout.origin, z, self._forces)


class OnSprings(Statics):
    """A flexible plate that is bonded to springs needs no cells: the bed joins its stiffness."""

    def _solve(self, coarser: Statics | None) -> None:
        assert isinstance(self._case.ground, Winkler)
        modulus, plate = self._case.ground.modulus * self._softness, self._plate
        self._deflection, self._motion = plate.on_springs(modulus, self._work), np.zeros(3)
        self._forces = modulus * plate.weights.ravel() * (plate.at(plate.points.ravel()) @ self._deflection)

    def _uniform_work(self) -> Array:
        weights = self._plate.weights.ravel()
        return np.asarray(self._spread.sum() / weights.sum() * weights @ self._plate.at(self._plate.points.ravel()))

    @property
    def details(self) -> Details:
        return {**super().details, "method": "ritz", "unknowns": self._plate.size}

    def reaction(self) -> Resultant:
        moment = complex(self._forces @ (self._plate.points.ravel() + self._layout.origin))
        return Resultant(float(self._forces.sum()), moment.real, moment.imag)

"""A plate of any outline by Zhemochkin's method, with or without lift-off."""

from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from cases.checks.resultants import resultant
from cases.geometry.outlines import pairs
from cases.model.grounds import Winkler
from cases.model.loads import Couple, Uniform
from cases.quantities import query as q
from cases.quantities.query import Query, Resultant
from cases.results.approximation import Approximation, Details, require_memory
from cases.values import Array
from semi_analytic.ground.influence import PointInfluence
from semi_analytic.ground.surroundings import ground_field
from semi_analytic.outline import ground, loading
from semi_analytic.outline.bonded import forces_and_amounts
from semi_analytic.outline.layout import Layout
from semi_analytic.outline.plate import CURVATURES, Derivative, FreePlate
from semi_analytic.zhemochkin.mixed import MixedSystem

_ORDER = 12
"""Sets the steps with which the ground's slopes and surface stresses are taken."""


class Statics(Approximation):
    """The zone of contact of a `coarser` approximation is the first guess at lift-off."""

    def __init__(self, layout: Layout, influence: PointInfluence | None, coarser: "Statics | None" = None) -> None:
        self._layout, self._influence = layout, influence
        self._case, self._cells, self._softness = layout.case, layout.cells, 1 / layout.structure.stiffness
        links = self._cells.links
        require_memory(len(links) ** 2 * (5 if self._case.tensionless else 1.2 if influence else 0))
        rigid = np.column_stack([np.ones(len(links)), links.real, links.imag])
        loads = self._resultant()
        if self._case.tensionless:
            guess = coarser._touches(links) if coarser else np.ones(len(links), dtype=bool)
            self._forces, self._motion = self._mixed_system(rigid, loads).lift_off(guess)
        else:
            self._forces, self._motion = self._bonded(rigid, loads)

    def _mixed_system(self, rigid: Array, loads: Array) -> MixedSystem:
        flexibility = ground.flexibility(self._cells, self._influence) if self._influence else np.diag(self._springs)
        sag = np.zeros(len(rigid))
        if self._softness:
            for rows in np.array_split(np.arange(len(sag)), 1 + len(sag) // 64):
                flexibility[rows] += self._softness * (self._means @ self._plate.solve(self._means[rows].T.toarray())).T
            sag = self._softness * self._means @ self._plate.solve(self._work)
        return MixedSystem(flexibility, rigid, sag, loads)

    def _bonded(self, rigid: Array, loads: Array) -> tuple[Array, Array]:
        if self._influence:
            flexibility = ground.flexibility(self._cells, self._influence)
            own = np.einsum("cicj->cij", flexibility.reshape(2 * (len(self._cells.sizes), self._cells.order**2)))
        else:
            flexibility, own = None, self._springs[:, None, None]
        shapes, stiffness = sparse.csr_array(rigid), sparse.csc_array((3, 3))
        if self._softness:
            plate = self._plate
            shapes = sparse.hstack([shapes, self._means[:, plate.free]], format="csr")
            stiffness = sparse.block_diag([stiffness, plate.stiffness / self._softness], format="csc")
            loads = np.append(loads, self._work[plate.free])
        forces, amounts = forces_and_amounts(own, flexibility, shapes, stiffness, loads)
        if self._softness:
            self._deflection = np.zeros(plate.size)
            self._deflection[plate.free] = amounts[3:] / self._softness
        return forces, amounts[:3]

    @property
    def details(self) -> Details:
        structure = self._layout.structure
        sizes = {"mesh_cells": structure.outline.cells, "area": structure.area}
        cells = {"contact_cells": len(self._cells.sizes), "links_per_cell": self._cells.order**2}
        return {"method": "zhemochkin", **sizes, **cells, "unknowns": len(self._forces) + 3}

    def reaction(self) -> Resultant:
        moment = complex(self._forces @ (self._cells.links + self._layout.origin))
        return Resultant(float(self._forces.sum()), moment.real, moment.imag)

    def evaluate(self, query: Query) -> Array:
        name, z = query.quantity, query.x + 1j * query.y - self._layout.origin
        if name == "contact_fraction":
            return np.array(np.average(self._forces > 0, weights=self._cells.areas) if self._case.tensionless else 1.0)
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
            if name == "settlement" or (name in q.STRESSES and query.z[off].all()):
                for depth in np.unique(query.z[off]):
                    here = off & (query.z == depth)
                    out[here] = ground.field(self._cells, self._influence, self._forces, name, z[here], depth)
            else:
                out[off] = ground_field(self._case, query.at(off), self._in_ground, _ORDER)
        return out

    @cached_property
    def _plate(self) -> FreePlate:
        return FreePlate(self._layout.plate_triangles(), self._layout.structure.nu or 0.0)

    @property
    def _means(self) -> sparse.csr_array:
        """Of each trial function under each link's pressure."""
        return self._integrals[0]

    @cached_property
    def _integrals(self) -> tuple[sparse.csr_array, Array]:
        """The `_means`, and the work of a unit pressure by the same rule, so that equal pressures cancel.

        A cell that is wide beside the spread needs a finer rule, since a small stray load bends it much.
        """
        cells, each = self._cells, self._cells.order**2
        orders = (2 * cells.order + 4) * np.round(cells.radii / self._layout.spread).clip(1, 4).astype(int)
        means, rows, unit = [], [], np.zeros(self._plate.size)
        for home, points, areas, parts in cells.rules(orders):
            values = self._plate.at(points.ravel())
            blocks = sparse.bsr_array((parts.mT, np.arange(len(home)), np.arange(len(home) + 1)))
            means.append(blocks.tocsr() @ values)
            rows.append((each * home[:, None] + np.arange(each)).ravel())
            unit += areas.ravel() @ values
        return sparse.vstack(means, format="csr")[np.argsort(np.concatenate(rows))], unit

    @cached_property
    def _uniform(self) -> float:
        """The pressure that gives the uniform loads' force on the cells."""
        total = sum(resultant(self._case, load).force for load in self._case.loads if isinstance(load, Uniform))
        return float(total / self._cells.sizes.sum())

    @cached_property
    def _work(self) -> Array:
        origin, size = self._layout.origin, self._layout.under_loads
        local = (loading.work(self._plate, load, origin, size) for load in self._case.local_loads)
        return np.asarray(sum(local, self._uniform * self._integrals[1]))

    @cached_property
    def _deflection(self) -> Array:
        return self._plate.solve(self._work - self._forces @ self._means)

    @cached_property
    def _attempt(self) -> Array:
        """The trial functions' best likeness of the loads' singular part."""
        points = self._plate.points + self._layout.origin
        return self._plate.nearest_to(loading.singular_part(self._case.local_loads, points, CURVATURES))

    def _resultant(self) -> Array:
        """The loads' work on each rigid motion."""
        places, forces = self._cells.middles, self._uniform * self._cells.sizes
        force, moment = forces.sum(), forces @ places
        for load in self._case.local_loads:
            places, forces = loading.forces(load, self._layout.under_loads)
            force, moment = force + forces.sum(), moment + (forces * (places - self._layout.origin)).sum()
            moment += complex(*load.components) if isinstance(load, Couple) else 0
        return np.array([force, moment.real, moment.imag])

    @property
    def _springs(self) -> Array:
        """The flexibility of each link on a Winkler bed."""
        assert isinstance(self._case.ground, Winkler)
        return np.asarray(1 / (self._case.ground.modulus * self._cells.areas))

    def _motion_at(self, name: str, z: Array) -> Array:
        derivative = {"settlement": (0, 0), "slope_x": (1, 0), "slope_y": (0, 1)}[name]
        shift, x, y = self._motion
        rigid = {"settlement": shift + x * z.real + y * z.imag, "slope_x": x, "slope_y": y}[name]
        if not self._softness:
            return np.broadcast_to(rigid, z.shape)
        return np.asarray(rigid + self._softness * (self._plate.at(z, derivative) @ self._deflection))

    def _bending(self, name: str, z: Array) -> Array:
        """What the trial functions miss of the singular part is added near the loads. Far off, the ground undoes it."""
        structure, origin = self._layout.structure, self._layout.origin
        nu = structure.nu or 0.0
        terms: dict[Derivative, float] = {
            "moment_x": {(2, 0): 1.0, (0, 2): nu},
            "moment_y": {(0, 2): 1.0, (2, 0): nu},
            "moment_xy": {(1, 1): 1 - nu},
            "shear_x": {(3, 0): 1.0, (1, 2): 1.0},
            "shear_y": {(0, 3): 1.0, (2, 1): 1.0},
        }[name]
        loads = self._case.local_loads
        both = np.column_stack([self._deflection, self._attempt] if loads else [self._deflection])
        if name in q.SHEARS:
            axis = int(name == "shear_y")
            found = self._plate.laplacian_slope(z, axis, both, lambda at: structure.outline.inset(at + origin) > 0)
        else:
            found = np.sum([factor * (self._plate.at(z, order) @ both) for order, factor in terms.items()], axis=0)
        if loads:
            singular = loading.singular_part(loads, z + origin, tuple(terms)) @ list(terms.values())
            share = np.exp(-((self._layout.from_loads(z).min(axis=0) / (2 * self._layout.spread)) ** 2))
            found[:, 0] += share * (singular - found[:, 1])
        return np.asarray(-found[:, 0])

    def _pressure(self, z: Array) -> Array:
        if isinstance(self._case.ground, Winkler):
            pressure = self._case.ground.modulus * self._motion_at("settlement", z)
        else:
            pressure = self._cells.pressure(self._forces, z) * (self._touches(z) if self._case.tensionless else 1)
        return np.asarray(np.maximum(pressure, 0) if self._case.tensionless else pressure)

    def _touches(self, z: Array) -> Array:
        """Whether the nearest link does."""
        return np.asarray(self._forces[KDTree(pairs(self._cells.links)).query(pairs(z))[1]] > 0)

    def _in_ground(self, name: str, x: float, y: float, z: float) -> float:
        assert self._influence
        point = np.array([complex(x, y) - self._layout.origin])
        return float(ground.field(self._cells, self._influence, self._forces, name, point, z)[0])

"""A plate of any outline by Zhemochkin's method, with or without lift-off."""

from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from cases.geometry.outlines import pairs
from cases.quantities import query as q
from cases.quantities.query import Query, Resultant
from cases.results.approximation import Details, require_memory
from cases.values import Array
from semi_analytic.core.measures import AtPoint, OnArea
from semi_analytic.core.strains import Field, Strain, laplacian
from semi_analytic.core.system import State
from semi_analytic.grounds.green import PointInfluence
from semi_analytic.numerics.mixed import MixedSystem
from semi_analytic.plans.ground_fields import ground_field
from semi_analytic.plans.infinite_plate import strains_under
from semi_analytic.plans.polygon import ground, loading
from semi_analytic.plans.polygon.bilateral import forces_and_amounts
from semi_analytic.plans.polygon.layout import Layout
from semi_analytic.plans.polygon.plate import FreePlate

_ORDER = 12
"""Sets the steps with which the ground's slopes and surface stresses are taken."""


class PolygonAtRest(State):
    """The zone of contact of a `coarser` state is the first guess at lift-off."""

    def __init__(self, layout: Layout, coarser: "PolygonAtRest | None" = None) -> None:
        self._layout, self._problem, self._body, self._cells = layout, layout.problem, layout.problem.body, layout.cells
        self._influence = influence = (
            layout.problem.influence if isinstance(layout.problem.influence, PointInfluence) else None
        )
        self._softness = 0.0 if self._body.rigid else 1 / self._body.rigidity.usual
        links = self._cells.links
        require_memory(len(links) ** 2 * (5 if self._problem.lifts else 1.2 if influence else 0))
        rigid = np.column_stack([np.ones(len(links)), links.real, links.imag])
        loads = self._resultant()
        if self._problem.lifts:
            guess = coarser._touches(links) if coarser else np.ones(len(links), dtype=bool)
            self._forces, self._motion = self._mixed_system(rigid, loads).lift_off(guess)
            self.touching = float(np.average(self._forces > 0, weights=self._cells.areas))
        else:
            self._forces, self._motion = self._bilateral(rigid, loads)

    def _mixed_system(self, rigid: Array, loads: Array) -> MixedSystem:
        flexibility = ground.flexibility(self._cells, self._influence) if self._influence else np.diag(self._springs)
        sag = np.zeros(len(rigid))
        if self._softness:
            for rows in np.array_split(np.arange(len(sag)), 1 + len(sag) // 64):
                flexibility[rows] += self._softness * (self._means @ self._plate.solve(self._means[rows].T.toarray())).T
            sag = self._softness * self._means @ self._plate.solve(self._work)
        return MixedSystem(flexibility, rigid, sag, loads)

    def _bilateral(self, rigid: Array, loads: Array) -> tuple[Array, Array]:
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
        sizes = {"mesh_cells": self._layout.outline.cells, "area": self._layout.outline.area}
        cells = {"contact_cells": len(self._cells.sizes), "links_per_cell": self._cells.order**2}
        return {"method": "zhemochkin", **sizes, **cells, "unknowns": len(self._forces) + 3}

    def reaction(self) -> Resultant:
        moment = complex(self._forces @ (self._cells.links + self._layout.origin))
        return Resultant(float(self._forces.sum()), moment.real, moment.imag)

    def read(self, strain: Strain, z: Array) -> Array:
        z, (shift, x, y) = z - self._layout.origin, self._motion
        rigid = {(0, 0): shift + x * z.real + y * z.imag, (1, 0): x, (0, 1): y}
        total = sum((size * rigid[i, j] for (_, i, j), size in strain.items()), np.zeros(len(z)))
        return np.asarray(
            total + self._softness * self._strain(strain, z, self._deflection) if self._softness else total
        )

    def section_force(self, name: str, z: Array) -> Array:
        return self._body.section_force(name, self._bent, z)

    def on_base(self, query: Query) -> Array:
        z = query.x + 1j * query.y - self._layout.origin
        return np.asarray(self._cells.pressure(self._forces, z) * (self._touches(z) if self._problem.lifts else 1))

    def in_ground(self, query: Query) -> Array:
        assert self._influence
        name, z, out = query.quantity, query.x + 1j * query.y - self._layout.origin, np.zeros(len(query.x))
        if not (name == "settlement" or (name in q.STRESSES and query.z.all())):
            return ground_field(self._problem, query, self._at_point, _ORDER)
        for depth in np.unique(query.z):
            out[query.z == depth] = ground.field(
                self._cells, self._influence, self._forces, name, z[query.z == depth], depth
            )
        return out

    @cached_property
    def _plate(self) -> FreePlate:
        return FreePlate(self._layout.plate_triangles(), self._body.bending)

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
        total = sum(
            load.first * load.shape.area
            for load in self._problem.loads
            if isinstance(load, OnArea) and load.shape == self._body.shape
        )
        return float(total / self._cells.sizes.sum())

    @cached_property
    def _work(self) -> Array:
        origin, size = self._layout.origin, self._layout.under_loads
        local = (loading.work(self._plate, load, origin, size) for load in self._problem.marks)
        curled = self._plate.work_of(np.ones((*self._plate.points.shape, 1)) * self._body.bending.rest)
        return np.asarray(sum(local, self._uniform * self._integrals[1] + self._body.rigidity.usual * curled))

    @cached_property
    def _deflection(self) -> Array:
        return self._plate.solve(self._work - self._forces @ self._means)

    @cached_property
    def _attempt(self) -> Array:
        """The trial functions' best likeness of the loads' singular part."""
        points = self._plate.points + self._layout.origin
        return self._plate.solve(
            self._plate.work_of(
                np.stack(strains_under(self._problem.marks, self._body.bending.strains, points), axis=-1)
            )
        )

    def _resultant(self) -> Array:
        """The loads' work on each rigid motion."""
        places, forces = self._cells.middles, self._uniform * self._cells.sizes
        force, moment = forces.sum(), forces @ places
        for load in self._problem.marks:
            places, forces = loading.forces(load, self._layout.under_loads)
            force, moment = force + forces.sum(), moment + (forces * (places - self._layout.origin)).sum()
            moment += load.couple if isinstance(load, AtPoint) else 0
        return np.array([force, moment.real, moment.imag])

    @property
    def _springs(self) -> Array:
        """The flexibility of each link on a Winkler bed."""
        assert self._problem.springs
        return np.asarray(1 / (self._problem.springs.modulus.usual * self._cells.areas))

    def _strain(self, strain: Strain, z: Array, deflections: Array) -> Array:
        return np.asarray(sum(size * (self._plate.at(z, (i, j)) @ deflections) for (_, i, j), size in strain.items()))

    def _bent(self, strain: Strain, z: Array) -> Array:
        """What the trial functions miss of the singular part is added near the loads. Far off, the ground undoes it."""
        layout, loads = self._layout, self._problem.marks
        both, own = (
            np.column_stack([self._deflection, self._attempt] if loads else [self._deflection]),
            z - layout.origin,
        )
        if axes := [axis for axis in (0, 1) if strain == laplacian({(Field.BENDING, 1 - axis, axis): 1.0})]:
            found = self._plate.laplacian_slope(
                own, axes[0], both, lambda at: layout.outline.inset(at + layout.origin) > 0
            )
        else:
            found = self._strain(strain, own, both)
        if loads:
            share = np.exp(-((layout.from_loads(own).min(axis=0) / (2 * layout.spread)) ** 2))
            found[:, 0] += share * (strains_under(loads, [strain], z)[0] - found[:, 1])
        return np.asarray(found[:, 0] / self._body.rigidity.usual)

    def _touches(self, z: Array) -> Array:
        """Whether the nearest link does."""
        return np.asarray(self._forces[KDTree(pairs(self._cells.links)).query(pairs(z))[1]] > 0)

    def _at_point(self, name: str, x: float, y: float, z: float) -> float:
        assert self._influence
        point = np.array([complex(x, y) - self._layout.origin])
        return float(ground.field(self._cells, self._influence, self._forces, name, point, z)[0])

"""A meshed plate at rest on its ground, in bilateral or tensionless contact."""

from collections.abc import Mapping
from copy import copy
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from cases import Case, Winkler
from cases.model.grounds import Stratified
from cases.quantities.query import MOMENTS, SHEARS, STRESSES, Query, Resultant
from cases.results.approximation import Approximation, Details, TooLargeError
from cases.values import Array
from fem.accuracy import DEGREES
from fem.contact import settle_contact
from fem.outline.beds import Bed, Grid, Springs
from fem.outline.slab import Slab

_MOST_CELLS = 12_000


class Raft(Approximation):
    """One level. Where the base may lift off, the level before gives the first guess at what touches."""

    def __init__(self, case: Case, level: int, before: "Raft | None" = None) -> None:
        self._case, self._slab = case, Slab(case, level)
        if len(self._slab.element.mesh.cells) > _MOST_CELLS and level > DEGREES[2]:
            raise TooLargeError("would take too long")
        self._bed: Bed
        if isinstance(case.ground, Winkler):
            self._bed = Springs(self._slab, case.ground.modulus)
        else:
            assert isinstance(case.ground, Stratified)
            self._bed = Grid(case, self._slab, case.ground.profile, level)
        self._active = np.ones(len(self._bed.points), dtype=bool)
        if case.tensionless:
            self._active = settle_contact(self._try, before.touches(self._bed.points) if before else self._active)
        else:
            self._try(self._active)

    @property
    def details(self) -> Details:
        element, outline = self._slab.element, self._slab.structure.outline
        return {
            "method": "Argyris triangles on tensor-product ground",
            "mesh_cells": outline.cells,
            "area": outline.area,
            "triangles": len(element.mesh.cells),
            "unknowns": element.size + self._bed.unknowns,
        }

    def mesh_lines(self) -> Mapping[str, Array]:
        return self._bed.mesh_lines()

    def reaction(self) -> Resultant:
        moment = complex(self._forces @ (self._bed.points + self._slab.centre))
        return Resultant(float(self._forces.sum()), moment.real, moment.imag)

    def twin(self) -> "Raft | None":
        if not (bed := self._bed.shrunk()):
            return None
        other = copy(self)
        vars(other).pop("_bent", None)
        other._bed = bed
        other._try(self._active)
        return other

    def touches(self, points: Array) -> Array:
        tree = KDTree(np.column_stack([self._bed.points.real, self._bed.points.imag]))
        return np.asarray(self._active[tree.query(np.column_stack([points.real, points.imag]))[1]])

    def evaluate(self, query: Query) -> Array:
        name, slab = query.quantity, self._slab
        points = query.x + 1j * query.y - slab.centre
        if name == "contact_fraction":
            return np.array(np.average(self._active, weights=self._bed.areas))
        if name == "pressure":
            pressure = self._bed.pressure(points, self._deflection, self._forces)
            return pressure.clip(0) if self._case.tensionless else pressure
        if name in SHEARS:
            shears = -slab.element.laplacian_slopes(points, self._bent)
            return shears.real if name == "shear_x" else shears.imag
        if name in MOMENTS:
            return np.asarray(self._moments(points)[("moment_x", "moment_xy", "moment_y").index(name)])
        own = slab.structure.covers(query.x, query.y) & (query.z == 0) & (name not in STRESSES)
        values = np.zeros(len(points))
        if own.any():
            order = int(name == "slope_x"), int(name == "slope_y")
            values[own] = slab.element.at(points[own], order) @ self._deflection
        if not own.all():
            values[~own] = self._bed.field(query.at(~own), self._forces)
        return values

    def _moments(self, points: Array) -> Array:
        """xx, xy and yy. Tied nodes that overhang the rim put couples on it, which a free edge does not have."""
        slab, nu = self._slab, self._slab.structure.nu or 0.0
        law = -np.array([[1, 0, nu], [0, 1 - nu, 0], [nu, 0, 1]])

        def curvatures(where: Array) -> Array:
            return np.array([slab.element.at(where, order) @ self._bent for order in ((2, 0), (1, 1), (0, 2))])

        def inset(where: Array) -> Array:
            return slab.structure.outline.inset(where + slab.centre)

        found, blur = curvatures(points), self._bed.blur
        if blur and (near := (depth := inset(points)) < blur).any():
            points, depth = points[near], depth[near]
            slope = sum(way * inset(points + way * blur / 100) for way in 1j ** np.arange(4))
            normal = np.exp(1j * np.angle(slope))
            across = np.array([normal.real**2, normal.real * normal.imag, normal.imag**2])
            couples = [1, 2, 1] @ (across * (law @ curvatures(points - depth * normal)))
            found[:, near] += across * couples * (1 - depth / blur)
        return np.asarray(law @ found)

    def _try(self, active: Array) -> tuple[Array, Array]:
        self._amounts, self._forces, gaps = self._bed.solve(active)
        self._deflection = self._slab.shapes @ self._amounts
        root = np.sqrt(self._bed.stiffness)
        return self._forces / root, gaps * root

    @cached_property
    def _bent(self) -> Array:
        return self._slab.bent(self._amounts, self._bed.at.T @ self._forces)


class Levels:
    """The model at each level."""

    def __init__(self, case: Case) -> None:
        self._case = case
        self._last: Raft | None = None

    def __call__(self, level: int) -> Raft:
        self._last = Raft(self._case, level, self._last)
        return self._last

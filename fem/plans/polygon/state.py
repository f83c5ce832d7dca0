"""A meshed plate at rest on its ground."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from cases.geometry.outlines import pairs
from cases.quantities.query import Query, Resultant
from cases.results.approximation import Details, TooLargeError
from cases.values import Array
from fem.core.body import MOMENTS
from fem.core.energy import Strain
from fem.core.problem import LEVELS, Problem
from fem.core.system import State
from fem.grounds.strata import Strata
from fem.plans.polygon.contact import Contact, Grid, OnSprings
from fem.plans.polygon.space import Space

_MOST_CELLS = 12_000


class Zone:
    """A place touches if the nearest point of contact does."""

    def __init__(self, points: Array, areas: Array, touching: Array) -> None:
        self._points, self._areas, self._touching = points, areas, touching

    def holds(self, z: Array) -> Array:
        return np.asarray(self._touching[KDTree(pairs(self._points)).query(pairs(z))[1]])

    def fraction(self) -> float:
        return float(np.average(self._touching, weights=self._areas))


class NodalContact:
    def __init__(self, problem: Problem, level: int) -> None:
        self._space = space = Space(problem, level)
        if len(space.element.mesh.cells) > _MOST_CELLS and level > LEVELS[2]:
            raise TooLargeError("would take too long")
        if problem.springs:
            self._contact: Contact = OnSprings(space, problem.springs.modulus.value)
        else:
            assert isinstance(problem.ground, Strata)
            self._contact = Grid(problem, space, problem.ground, level)
        self.points = self._contact.points + space.centre

    def solve(self, touching: Array) -> tuple[Array, Array]:
        self._last, root = Response(self._space, self._contact, touching), np.sqrt(self._contact.stiffness)
        return self._last.forces / root, self._last.gaps * root

    def result(self) -> tuple["Response", Zone]:
        return self._last, Zone(self.points, self._contact.areas, self._last.touching)


class Response(State):
    """With just some points touching."""

    def __init__(self, space: Space, contact: Contact, touching: Array) -> None:
        self._space, self._contact, self.touching, self.support_forces = space, contact, touching, np.zeros(0)
        self._amounts, self.forces, self.gaps = contact.solve(touching)

    @property
    def details(self) -> Details:
        element, outline = self._space.element, self._space.outline
        return {
            "method": "Argyris triangles on tensor-product ground",
            "mesh_cells": outline.cells,
            "area": outline.area,
            "triangles": len(element.mesh.cells),
            "unknowns": element.size + self._contact.unknowns,
            "solved_unknowns": len(self._amounts) + self._contact.solved,
        }

    def mesh_lines(self) -> Mapping[str, Array]:
        return self._contact.mesh_lines()

    def carried(self) -> Resultant:
        moment = complex(self.forces @ (self._contact.points + self._space.centre))
        return Resultant(float(self.forces.sum()), moment.real, moment.imag)

    def twin(self) -> "Response | None":
        return Response(self._space, shrunk, self.touching) if (shrunk := self._contact.shrunk()) else None

    def read(self, strain: Strain, z: Array) -> Array:
        space = self._space
        return (
            np.asarray(space.rows(strain, z - space.centre) @ (space.shapes @ self._amounts)) if strain else 0 * z.real
        )

    def force(self, name: str, z: Array) -> Array:
        if name in MOMENTS:
            return np.asarray(self._moments(z)[MOMENTS.index(name)])
        space = self._space
        shears = -space.body.rigidity.value * space.element.laplacian_slopes(z - space.centre, self._bent)
        return np.asarray(shears.real if name == "shear_x" else shears.imag)

    def contact(self, query: Query) -> Array:
        return self._contact.pressure(query.x + 1j * query.y - self._space.centre, self.forces)

    def in_ground(self, query: Query) -> Array:
        return self._contact.field(query, self.forces)

    def contact_samples(self) -> Array:
        return self.forces

    def _moments(self, z: Array) -> Array:
        """Tied nodes that overhang the rim put couples on it, which a free edge does not have."""
        space, blur = self._space, self._contact.blur

        def plain(where: Array) -> Array:
            known = {(2 - j, j): space.element.at(where - space.centre, (2 - j, j)) @ self._bent for j in range(3)}

            def read(strain: Strain, _: Array) -> Array:
                return np.asarray(sum(factor * known[i, j] for (_, i, j), factor in strain.items()))

            return np.array([space.body.force(name, read, where) for name in MOMENTS])

        found = plain(z)
        if blur and (near := (depth := space.outline.inset(z)) < blur).any():
            z, depth = z[near], depth[near]
            normal = np.exp(
                1j * np.angle(sum(way * space.outline.inset(z + way * blur / 100) for way in 1j ** np.arange(4)))
            )
            across = np.array([normal.real**2, normal.imag**2, normal.real * normal.imag])
            couples = [1, 1, 2] @ (across * plain(z - depth * normal))
            found[:, near] -= space.body.bending.matrix @ (across * [[1], [1], [2]]) * couples * (1 - depth / blur)
        return found

    @cached_property
    def _bent(self) -> Array:
        return self._space.bent(self._amounts, self._contact.at.T @ self.forces)

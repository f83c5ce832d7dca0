"""What a round plate rests on: springs, or a meshed solid of revolution.

Within a harmonic the solid's mesh is the product of a radial axis and a column in depth. The eigenfunctions of the
axis split it into one column for each radial wave number.
"""

import math
from collections.abc import Mapping
from functools import cache, partial
from typing import Any, Protocol

import numpy as np
from numpy.polynomial.chebyshev import chebpts1
from scipy import linalg, sparse
from scipy.interpolate import BarycentricInterpolator
from scipy.sparse.linalg import splu

from cases.grounds import Layered, Stratified, Winkler
from cases.probes import HIGHEST_MODE, Query
from cases.refinement import require_memory
from cases.values import Array
from fem.ground.column import Column, Response
from fem.line.axis import Axis
from fem.line.elements import LineC0
from fem.line.spectrum import singular_pairs
from fem.rectangular.layout import depths, surround
from fem.round.layout import Layout
from fem.round.series import Series, Summation

_FIRST_BAND = 8
"""From this harmonic on, the flexibility is interpolated in ln n, in bands of two octaves."""
_NARROW_SPECTRUM = 1e9
"""Wave numbers within this ratio keep seven digits in a pencil shifted to their middle, which is faster to solve."""


class Bed(Protocol):
    """A ground whose surface has the functions of `axis`, and which is loaded by the work of a pressure on them."""

    axis: Axis

    def compliance(self, n: int, work: Any) -> Array:
        """The work of each pressure on the settlement under each other. A row of `work` stands for a pressure."""

    def field(self, query: Query, summation: Summation, work: Array) -> Array:
        """A quantity beside or below the plate, under a pressure that does the work [function, harmonic]."""

    def unknowns(self) -> int:
        """In each harmonic."""

    def mesh_lines(self) -> Mapping[str, Array]:
        return {}


class Springs(Bed):
    """Winkler's ground."""

    def __init__(self, modulus: float, knots: Array, degree: int) -> None:
        self.axis = Axis(knots, LineC0(degree))
        self._stiffness = splu(modulus * self.axis.matrix(weight=lambda r: r).tocsc())

    def compliance(self, n: int, work: Any) -> Array:
        return np.asarray(work @ self._stiffness.solve(work.T.toarray()))

    def field(self, query: Query, summation: Summation, work: Array) -> Array:
        return np.zeros(len(query.x))

    def unknowns(self) -> int:
        return 0


class Revolved(Bed):
    """Stratified ground, meshed finely at the plate's rims and out to a fixed far boundary."""

    def __init__(self, layout: Layout, profile: Layered, plate_knots: Array) -> None:
        case, level, self._radius = layout.case, layout.level, layout.plate.radius
        knots = surround(case, level + 1, plate_knots, face=0.0, layers=level + 1)
        if not layout.plate.hole:
            knots = knots[(knots == 0) | (knots >= plate_knots[1])]
        self.axis = Axis(knots, LineC0(layout.degree))
        require_memory(30 * self.axis.size**2)
        finest = self.axis.sizes.min()
        self._shortest = layout.degree**2 / finest
        bound = 10 * (layout.degree + max(layout.highest, HIGHEST_MODE)) * self._shortest
        sampled = np.geomspace(1 / knots[-1], bound, 30 * layout.degree)
        self._column = Column(profile, depths(case, level + 1, finest / layout.degree), layout.degree, sampled)
        self._slope, self._value = (self.axis.root(d, lambda r: r) for d in (1, 0))
        self._hoop = self.axis.root(0, lambda r: 1 / r)
        self._kept_waves = cache(lambda n: self._waves(n, n))
        self._band: tuple[int, Any, Array] | None = None

    def compliance(self, n: int, work: Any) -> Array:
        if n < _FIRST_BAND:
            return np.asarray(work @ self._flexibility(n, n) @ work.T)
        low = _FIRST_BAND * 4 ** int(math.log2(n / _FIRST_BAND) / 2)
        if self._band is None or self._band[0] != low:
            places, flexibility = np.log2(low) + 1 + chebpts1(self.axis.degree + 3), partial(self._flexibility, low=low)
            self._band = (
                low,
                BarycentricInterpolator(places, np.eye(len(places))),
                np.array([flexibility(2**p) for p in places]),
            )
        _, weights, matrices = self._band
        return np.asarray(work @ np.tensordot(weights(math.log2(n)), matrices, 1) @ work.T)

    def field(self, query: Query, summation: Summation, work: Array) -> Array:
        felt = summation.n * self._decay(query) <= math.log(10) * (self.axis.degree + 2)
        summation, work = summation.of(felt), work[:, felt]
        require_memory(len(summation.n) * self.axis.size**2)
        waves = [self._kept_waves(int(n)) for n in summation.n]
        amplitudes = [load @ shapes for load, (_, shapes) in zip(work.T, waves)]

        def series(name: Response, points: Query, power: int = 0) -> Series:
            response = partial(self._column.response, name, points.z[0])
            radial = np.transpose([shapes @ (a * k**power * response(k)) for a, (k, shapes) in zip(amplitudes, waves)])
            return Series(lambda r, d: self.axis.at(r, d) @ radial, summation, points.x, points.y)

        values = np.zeros(len(query.x))
        for z in np.unique(query.z):
            here = query.z == z
            points = query.at(here)
            match query.quantity:
                case "settlement":
                    values[here] = series("settlement", points).value()
                case "slope_x" | "slope_y":
                    values[here] = series("settlement", points).gradient()[query.quantity == "slope_y"]
                case "stress_z":
                    values[here] = -series("vertical", points).value()
                case "stress_xz":
                    values[here] = -series("shear", points).gradient()[0]
                case _:
                    # The Laplacian is the weak one, -k^2, which is free of round-off in small cells on the axis.
                    xx, yy, _ = series("lateral", points).hessian()
                    along = (xx - yy - series("lateral", points, 2).value()) / 2
                    values[here] = -series("mean", points).value() - along
        return values

    def unknowns(self) -> int:
        return 2 * self.axis.size * self._column.axis.size

    def mesh_lines(self) -> Mapping[str, Array]:
        return {"r": self.axis.knots, "z": self._column.axis.knots}

    def _decay(self, query: Query) -> float:
        """The least rate at which the points' harmonics fall with n, from their distance to the plate."""
        r = np.maximum(np.hypot(query.x, query.y), 0.1 * self._radius)
        squared = np.maximum(r - self._radius, 0) ** 2 + query.z**2
        return float(np.arccosh(1 + squared / (2 * r * self._radius)).min())

    def _flexibility(self, n: float, low: int) -> Array:
        k, shapes = self._waves(n, low)
        return np.asarray(shapes * self._column.response("settlement", 0.0, k) @ shapes.T)

    def _waves(self, n: float, low: int) -> tuple[Array, Array]:
        """Wave numbers and eigenfunctions. The far boundary suits the harmonic `low`; higher ones die out sooner."""
        knots = self.axis.knots
        far = self._radius * max(2.0, (knots[-1] / self._radius) ** (2 / (low + 2)))
        last = min(int(np.searchsorted(knots, far * (1 - 1e-9))), len(knots) - 1)
        beyond = self.axis.at((knots[last:-1] + knots[last + 1 :]) / 2).indices
        space = self.axis.subspace(fixed=np.r_[beyond, self.axis.nodal[0, [last, 0][: 2 if n else 1]]])
        root, value = sparse.vstack([self._slope, n * self._hoop]) @ space, self._value @ space
        mass, lowest, highest = (value.T @ value).toarray(), (n + 2) / knots[last], self._shortest
        if n < 2 or highest > _NARROW_SPECTRUM * lowest:
            k, vectors = singular_pairs(root.toarray(), mass)
        else:
            vectors = linalg.eigh(mass, (root.T @ root).toarray() + lowest * highest * mass, check_finite=False)[1]
            vectors /= np.linalg.norm(value @ vectors, axis=0)
            k = np.linalg.norm(root @ vectors, axis=0)
        return k, space @ vectors


def bed_of(layout: Layout, plate_knots: Array) -> Bed | None:
    ground = layout.case.ground
    if isinstance(ground, Winkler):
        return Springs(ground.modulus, plate_knots, layout.degree)
    return Revolved(layout, ground.profile, plate_knots) if isinstance(ground, Stratified) else None

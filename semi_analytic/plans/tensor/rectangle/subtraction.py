"""Takes the singular part of loads out of a rectangle's series.

Products of polynomials follow a patch well, but not a force, a couple, a circle or an oblique line. An infinite plate's
deflection under such loads is known. What the series misses of that deflection, given its exact edge forces, is what
it misses of the true one, and is added back.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cases.geometry.shapes import Box, Segment
from cases.values import Array
from semi_analytic.core.measures import AtPoint, Measure, centre
from semi_analytic.core.strains import Reader, Strain, substituted
from semi_analytic.numerics.quadrature import Rule, gauss
from semi_analytic.numerics.trial import Piecewise, Trial
from semi_analytic.plans.infinite_plate import strains_under
from semi_analytic.plans.tensor.rectangle.spaces import Parities, space_of
from semi_analytic.plans.tensor.space import Space
from semi_analytic.plans.tensor.structure import Structure


def subtractions(
    space: Space, pieces: Sequence[Piecewise], parities: Parities, loads: Sequence[Measure]
) -> list[Reader]:
    """One for the loads on each rigidity. A load on an edge or a step has another singularity, and is left as it is."""
    body, groups = space.body, dict[float, list[Measure]]()
    slack = 1e-6 * max(body.shape.bounds)
    for load in loads:
        z, shape = np.array([centre(load)]), load.shape
        followed = isinstance(shape, Box) or (isinstance(shape, Segment) and not shape.is_oblique)
        sheared = isinstance(load, AtPoint) and load.couple and body.far_from_edges(0j)
        rigidities = body.rigidity(z + slack * np.array([1, 1j, -1, -1j]))
        if not (followed or sheared) and body.shape.inset(z) > slack and np.ptp(rigidities) < 1e-3 * rigidities[0]:
            groups.setdefault(float(body.rigidity(z)[0]), []).append(load)
    plain = not (body.holds or body.rigidity.varies or body.curl)
    return [
        Subtraction(
            space if plain else space_of(replace(body.as_at(centre(own[0])), holds={}, curl=0.0), pieces, parities), own
        )
        for own in groups.values()
    ]


class Subtraction:
    """The correction to each strain, from the functions of a free plate of one rigidity."""

    def __init__(self, space: Space, loads: list[Measure]) -> None:
        self._space, self._loads, body = space, loads, space.body
        load, rim = space.load(loads), list[tuple[Array, Array]]()
        for axis, sign in ((0, -1), (0, 1), (1, -1), (1, 1)):
            edge = sign * body.shape.bounds[2 * axis + 1]
            s, weights = self._rule((space.along, space.across)[1 - axis], axis, edge)
            rim.append((z := s + 1j * edge if axis else edge + 1j * s, weights))
            actions = {
                "shear_" + "xy"[axis]: (1, body.settlement()),
                "moment_" + "xy"[axis]: (-1, body.rotation(axis)),
                "moment_xy": (-1, body.rotation(1 - axis)),
            }
            for name, (way, strain) in actions.items():
                forces = way * sign * weights * body.section_force(name, self._exact, z)
                for (field, *orders), size in strain.items():
                    normal, tangent = (space.bases[field][i] for i in (axis, 1 - axis))
                    on_edge = size * np.outer(
                        normal(np.array([edge]), orders[axis]), forces @ tangent(s, orders[1 - axis])
                    )
                    space.matrices(load)[field] += on_edge.T if axis else on_edge
        structure = Structure(space, ())
        self._series = structure.afloat().solve(load)[0]
        # Edge forces leave the rigid motion open. It is fitted on the rim, where the series misses least.
        z, weights = map(np.concatenate, zip(*rim))
        motions = np.transpose([np.sqrt(weights) * space.settlement(motion, z) for motion in structure.motions.T])
        self._series += structure.motions @ np.linalg.lstsq(motions, np.sqrt(weights) * self(body.settlement(), z))[0]

    def __call__(self, strain: Strain, z: Array) -> Array:
        return np.asarray(self._exact(strain, z) - self._space.read(self._series, strain, z))

    def _exact(self, strain: Strain, z: Array) -> Array:
        body = self._space.body
        return np.asarray(
            strains_under(self._loads, [substituted(strain, body.far_from_edges(0j))], z)[0] / body.rigidity.usual
        )

    def _rule(self, tangent: Trial, axis: int, edge: float) -> Rule:
        """Along an edge, graded toward the foot of each point at which a load's deflection is singular."""
        half, edges = tangent.breaks[-1], [tangent.breaks]
        for load in self._loads:
            places = (load.shape.start, load.shape.end) if isinstance(load.shape, Segment) else [centre(load)]
            for point in ((place.real, place.imag) for place in places):
                gap = max(abs(point[axis] - edge), 1e-10 * half)
                steps = gap * 2.0 ** np.arange(-1, math.log2(2 * half / gap))
                edges += [point[1 - axis] - steps, point[1 - axis] + steps]
        cuts = np.unique(np.clip(np.concatenate(edges), -half, half))
        segments = np.minimum(np.searchsorted(tangent.breaks, (cuts[1:] + cuts[:-1]) / 2), len(tangent.counts)) - 1
        return gauss(cuts, tangent.counts[segments] // 2 + 12)

"""What a solution is: the interface that both solvers answer, and the allowance that their values are held to.

A solver supplies ever finer approximations and its own rule for their error. Nothing here knows any mechanics.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cases.case import Case
from cases.checks.resultants import least_settlement, load_size, total_load
from cases.model.analyses import Buckling, Impact, Modes
from cases.model.grounds import Winkler
from cases.model.statement import FORMAT, Method
from cases.model.structures import Beam
from cases.quantities import query as q
from cases.quantities.offered import offered
from cases.quantities.query import Query, Resultant, query_of
from cases.quantities.sampling import MARGIN, compared_fields, field_of
from cases.quantities.singularities import reasons
from cases.results.approximation import Approximation, Details, ErrorRule
from cases.values import Array, CaseError

NEGLIGIBLE = 1e-7
"""A field below this share of what its loads could cause is zero, and is not asked for digits."""


@dataclass(frozen=True)
class Value:
    """A value, its estimated absolute error, and the allowance at the tolerance; or the reason why there is none."""

    value: float | None
    error: float | None = None
    allowance: float | None = None
    reason: str | None = None

    def to_json(self) -> dict[str, Any]:
        return {key: item for key, item in asdict(self).items() if item is not None or key in ("value", "error")}


@dataclass(frozen=True)
class Balance:
    """The loads against what ground and supports carry. The misfits are shares of the loads' size."""

    load: Resultant
    reaction: Resultant
    force: float
    moment: float


@dataclass(frozen=True)
class Step:
    """One level of refinement, with its values at the probes."""

    details: Details
    values: Mapping[str, float | None]


class Level:
    """An approximation that remembers what it was asked, since refinement asks each level three times."""

    def __init__(self, approximation: Approximation) -> None:
        self.approximation = approximation
        self._known: dict[object, Array] = {}

    @cached_property
    def twin(self) -> "Level | None":
        return Level(twin) if (twin := self.approximation.twin()) else None

    def __call__(self, query: Query) -> Array:
        if query.relative_to:
            x, y = np.array(query.relative_to)[:, None]
            absolute = replace(query, relative_to=None)
            return np.asarray(self(absolute) - self(replace(absolute, x=x, y=y, z=np.zeros(1))))
        if not len(query.x):
            return np.zeros(0)
        if len(query.x) > 2000:
            return np.concatenate([self._evaluate(query.at(slice(i, i + 2000))) for i in range(0, len(query.x), 2000)])
        key = (_kind(query), query.x.tobytes(), query.y.tobytes(), query.z.tobytes())
        if key not in self._known:
            if len(self._known) > 1000:
                self._known.clear()
            self._known[key] = self._evaluate(query)
        return self._known[key]

    def _evaluate(self, query: Query) -> Array:
        return np.broadcast_to(self.approximation.evaluate(query), query.x.shape)


def _kind(query: Query) -> object:
    return query.quantity, query.relative_to, query.time, query.mode, query.harmonic


class Solution:
    """The answer of one solver: fields and probes, each with that solver's estimate of its own error.

    Attributes:
        converged: whether the accuracy asked for was reached.
        notes: warnings and remarks, in sentences.
        seconds: wall time of the whole solve.
    """

    def __init__(
        self,
        case: Case,
        method: Method,
        tolerance: float,
        levels: Sequence[Level],
        rule: ErrorRule,
        pinned: Level | None = None,
    ) -> None:
        self.case, self.method, self.tolerance = case, method, tolerance
        self._levels, self._rule, self._answer = list(levels), rule, pinned or levels[-1]
        self._samples: dict[object, Query] = {}
        self.converged, self.seconds = False, 0.0
        self.notes: list[str] = []
        self.history: list[Step] = []

    @property
    def details(self) -> Details:
        """The method, its terms or mesh, and its number of unknowns."""
        details = self._answer.approximation.details
        return {**details, "solved_unknowns": details.get("solved_unknowns", details["unknowns"])}

    def mesh_lines(self) -> Mapping[str, Array]:
        """The coordinates of a tensor mesh's cell edges by axis; empty where the method has no such mesh."""
        return self._answer.approximation.mesh_lines()

    def field(self, quantity: str, x: ArrayLike = 0.0, y: ArrayLike = 0.0, z: ArrayLike = 0.0, **keys: Any) -> Array:
        """A quantity at points, in the shape that x, y and z broadcast to; nan where it has no value.

        The keywords are those of a probe: `relative_to`, `time`, `mode` and `harmonic`. Given a `mode`, settlement
        is the shape of that vibration or buckling mode, with a peak of about 1.
        """
        return self._on_points(self.values, quantity, x, y, z, keys)

    def error(self, quantity: str, x: ArrayLike = 0.0, y: ArrayLike = 0.0, z: ArrayLike = 0.0, **keys: Any) -> Array:
        """The estimated absolute error of `field` with the same arguments."""
        return self._on_points(self.errors, quantity, x, y, z, keys)

    def allowance(self, quantity: str, x: ArrayLike = 0, y: ArrayLike = 0, z: ArrayLike = 0, **keys: Any) -> Array:
        """How far a value may be off at this solution's tolerance."""
        return self._on_points(self.allowances, quantity, x, y, z, keys)

    @cached_property
    def probes(self) -> dict[str, Value]:
        """The value of each probe, by name."""
        return self._at_probes(self.values, self.errors, self.allowances)

    def _step(self) -> Step:
        """This level's line in a history, which has no errors."""
        return Step(self.details, {name: found.value for name, found in self._at_probes(self.values).items()})

    def _at_probes(self, *readers: Callable[[Query], Array]) -> dict[str, Value]:
        groups: dict[object, list[tuple[str, Query]]] = {}
        for probe in self.case.probes:
            query = query_of(probe)
            groups.setdefault(_kind(query), []).append((probe.name, query))
        found: dict[str, Value] = {}
        for group in groups.values():
            names, queries = np.array([name for name, _ in group], dtype=object), [query for _, query in group]
            x, y, z = np.hstack([(query.x, query.y, query.z) for query in queries])
            query = replace(queries[0], x=x, y=y, z=z)
            why = reasons(self.case, query)
            found |= {name: Value(None, reason=reason) for name, reason in zip(names, why) if reason}
            if len((query := query.at(why == "")).x):
                for name, *row in zip(names[why == ""], *(read(query) for read in readers)):
                    numbers: list[Any] = [float(number) + 0.0 for number in row]
                    found[name] = Value(*numbers) if math.isfinite(sum(numbers)) else Value(None, reason=_TOO_COARSE)
        return {probe.name: found[probe.name] for probe in self.case.probes}

    @cached_property
    def balance(self) -> Balance | None:
        """The balance of force and moment of a static structure."""
        if (reaction := self._answer.approximation.reaction()) is None:
            return None
        load, size = total_load(self.case), load_size(self.case) or 1.0
        force, (x, y) = reaction.force - load.force, self.case.structure.centroid if self.case.structure else (0, 0)
        moment = math.hypot(
            reaction.moment_x - load.moment_x - force * x, reaction.moment_y - load.moment_y - force * y
        )
        return Balance(load, reaction, abs(force) / size, moment / (size * self.case.span))

    def is_balanced(self, tolerance: float) -> bool:
        return self.balance is None or (self.balance.force <= tolerance and self.balance.moment <= tolerance)

    def to_json(self) -> dict[str, Any]:
        """The result of `ritzfem solve`."""
        return {
            "format": FORMAT,
            "title": self.case.title,
            "method": self.method,
            "tolerance": self.tolerance,
            "converged": self.converged,
            "seconds": self.seconds,
            "details": dict(self.details),
            "probes": {name: value.to_json() for name, value in self.probes.items()},
            "balance": self.balance and asdict(self.balance),
            "notes": self.notes,
        }

    def values(self, query: Query) -> Array:
        return self._shown(self._answer, query)

    def errors(self, query: Query) -> Array:
        """A level pinned by the user is measured against the refined ones."""
        points = self._field(query)
        series, field = ([self._shown(level, where) for level in self._levels[-3:]] for where in (query, points))
        error = self._rule(series, field, max(self.scale(query), self._natural_size(query)))
        if len(self._levels) > 1 and (twin := self._levels[-1].twin):
            error = error + np.abs(self._shown(twin, query) - series[-1])
        return np.asarray(error + np.abs(self.values(query) - series[-1]))

    def allowances(self, query: Query) -> Array:
        size = np.maximum(np.abs(self.values(query)), 0.01 * self.scale(query))
        return np.asarray(np.maximum(self._share(query) * size, self._negligible(query)))

    def field_allowance(self, query: Query) -> float:
        """How far a whole field may be off, in the maximum norm."""
        return max(self._share(query) * self.scale(query), self._negligible(query))

    def compared_fields(self) -> list[Query]:
        """The case's compared fields, less the pressure beside the border of contact, which is a singular line too."""
        return self._compared

    @cached_property
    def _compared(self) -> list[Query]:
        fields = compared_fields(self.case)
        if not self.case.tensionless or isinstance(self.case.ground, Winkler):
            return fields
        fields = [self._off_the_border(points) if points.quantity == "pressure" else points for points in fields]
        return [points for points in fields if len(points.x)]

    def _off_the_border(self, points: Query) -> Query:
        steps = MARGIN * self.case.span * np.array([0, 1, -1] + ([] if self.case.plane_strain else [1j, -1j]))
        around = self.field("pressure", points.x[:, None] + steps.real, points.y[:, None] + steps.imag)
        return points.at(np.flatnonzero(~((around > 0).any(axis=1) & (around <= 0).any(axis=1))))

    def scale(self, query: Query) -> float:
        """The largest value of the query's field away from singular points."""
        return float(np.max(np.abs(self._shown(self._levels[-1], self._field(query))), initial=0.0))

    def _share(self, query: Query) -> float:
        return self.tolerance * (10 if query.quantity in q.DERIVED else 1)

    def _negligible(self, query: Query) -> float:
        natural = self._natural_size(query)
        return max(NEGLIGIBLE * natural, 1e-300) if self.scale(query) <= NEGLIGIBLE * natural else 0.0

    def _natural_size(self, query: Query) -> float:
        """The size that the loads would give a field, were it not for symmetry or cancellation."""
        case, name = self.case, query.quantity
        if name in q.SLOPES | q.ROTATIONS or (name == "settlement" and not query.mode):
            points = replace(self._field(replace(query, quantity="settlement")), relative_to=None)
            settlement = np.max(np.abs(self._levels[-1](points)), initial=1e-3 * least_settlement(case))
            return float(settlement) / (case.span if name in q.SLOPES | q.ROTATIONS else 1)
        force, span = load_size(case), case.span
        per_width = force if case.plane_strain or isinstance(case.structure, Beam) else force / span
        pressure = force / (span if case.plane_strain else span**2)
        sizes = dict.fromkeys(q.MOMENTS, per_width * span) | dict.fromkeys(q.SHEARS, per_width)
        sizes["support_force"] = force
        sizes |= {"edge_intensity": pressure * math.sqrt(span), "line_reaction": force / span, "contact_fraction": 1.0}
        return (sizes | dict.fromkeys(q.STRESSES | {"pressure"}, pressure)).get(name, 0.0)

    def _field(self, query: Query) -> Query:
        if _kind(query) not in self._samples:
            self._samples[_kind(query)] = field_of(self.case, query)
        return self._samples[_kind(query)]

    def _shown(self, level: Level, query: Query) -> Array:
        """A level's values. A mode's size and sign are arbitrary, so its first large sample is made positive."""
        if not (query.mode and query.quantity == "settlement"):
            return level(query)
        shape = level(replace(self._field(query), relative_to=None))
        peak = np.abs(shape).max()
        return np.asarray(level(query) / (peak * np.sign(shape[np.argmax(np.abs(shape) > 0.4567 * peak)])))

    def _on_points(
        self, read: Callable[[Query], Array], name: str, x: ArrayLike, y: ArrayLike, z: ArrayLike, keys: dict[str, Any]
    ) -> Array:
        points = np.broadcast_arrays(*(np.asarray(c, dtype=float) for c in (x, y, z)))
        query = self._checked(Query(name, points[0].ravel(), points[1].ravel(), points[2].ravel(), **keys))
        defined = (reasons(self.case, query) == "") & np.isfinite(query.x + query.y + query.z)
        out = np.full(defined.shape, np.nan)
        if defined.any():
            out[defined] = read(query.at(defined))
        return out.reshape(points[0].shape)

    def _checked(self, query: Query) -> Query:
        analysis, name = self.case.analysis, query.quantity
        shape = name == "settlement" and query.mode and isinstance(analysis, Modes | Buckling | Impact)
        if not shape and name not in offered(self.case):
            raise CaseError(f"this case has no {name}; choose from {', '.join(sorted(offered(self.case)))}")
        if not shape and (query.time is not None) != (isinstance(analysis, Impact) and name == "settlement"):
            raise CaseError("time goes with the settlement in an impact, and with nothing else")
        if query.mode is not None and (query.mode < 1 or not (shape or name in q.BY_MODE)):
            raise CaseError(f"{name} has no mode {query.mode} in this case")
        if query.relative_to is not None:
            if name != "settlement":
                raise CaseError("relative_to is for settlement alone")
            query = replace(query, relative_to=(float(query.relative_to[0]), float(query.relative_to[1])))
        return replace(query, mode=query.mode or 1) if name in q.BY_MODE else query


_TOO_COARSE = "the approximation is too coarse to have this value; allow more terms or a higher degree"

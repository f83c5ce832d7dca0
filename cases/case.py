"""A case: a statement that has an answer."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from pydantic import PrivateAttr, model_validator

from cases.checks.rules import check
from cases.model.analyses import FemOptions, SemiAnalyticOptions
from cases.model.statement import Method, Statement
from cases.quantities.default_probes import probes_of


@dataclass(frozen=True)
class _Slips:
    """What was doubtful in the way a case was typed, which makes it no other case."""

    warnings: Sequence[str] = field(default=(), compare=False)


class Case(Statement):
    """One problem, in any consistent set of units. Building one that has no answer raises `ValueError`."""

    _slips: _Slips = PrivateAttr(default=_Slips())

    @model_validator(mode="after")
    def _has_an_answer(self) -> Self:
        check(self)
        return self

    def replace(self, **changes: Any) -> "Case":
        """A validated copy with some top-level parts changed."""
        return Case(**{key: getattr(self, key) for key in self.model_fields_set} | changes).with_slips(self.slips)

    def with_slips(self, warnings: Sequence[str]) -> "Case":
        """A copy that carries warnings of units that were likely mistyped."""
        copy = self.model_copy()
        copy._slips = _Slips(warnings)
        return copy

    @property
    def slips(self) -> Sequence[str]:
        return self._slips.warnings

    def for_solver(self, method: Method) -> "Case":
        """What a solver is handed: its probes filled in, with no outside value and no option of the other side."""
        blank = {"expected": None, "tolerance": None, "source": None}
        other = {"fem": FemOptions()} if method == "semi_analytic" else {"semi_analytic": SemiAnalyticOptions()}
        return self.model_copy(update={"probes": tuple(p.model_copy(update=blank) for p in probes_of(self)), **other})

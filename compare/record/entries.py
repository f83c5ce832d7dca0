"""The form in which a publication's figures are recorded. Nothing computed is ever written here."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal

import cases
from cases import Case, Probe

Kind = Literal["truncation", "approximation", "misprint", "mistake", "unknown"]


@dataclass(frozen=True)
class Reading:
    """A figure as a function of probes, which may belong to several cases."""

    probes: tuple[tuple[Case, Probe], ...]
    formula: Callable[..., float]


@dataclass(frozen=True)
class Cause:
    """Why a printed figure is not the converged one.

    A `truncation` is one that the source's own terms must reproduce. With `within`, the cause accounts only for gaps
    up to that share of the value, or up to that much where the value is below 1.
    """

    kind: Kind
    words: str
    within: float | None = None


@dataclass(frozen=True)
class Entry:
    """A figure as printed, how to compute it, and how to compute it with the source's terms and kernel."""

    label: str
    printed: str | None
    reading: Reading
    cause: Cause | None = None
    as_source: Reading | None = None

    @property
    def last_place(self) -> float:
        """One unit of the last printed digit."""
        return 10.0 ** int(Decimal(self.printed or "0").as_tuple().exponent)


@dataclass(frozen=True)
class Example:
    """A worked example or table, built on the catalogue's case of the name `base`.

    Attributes:
        accuracy: what the semi-analytic side is asked for, so that it can vouch for the printed digits.
    """

    name: str
    title: str
    base: str
    remark: str
    entries: Sequence[Entry]
    accuracy: float = 1e-7


def variant(base: str | Case, **changes: Any) -> Case:
    """A case without its probes. A dictionary changes some keys of a part, and anything else replaces the part."""
    case = cases.load(cases.catalogue()[base]) if isinstance(base, str) else base
    for key, change in changes.items():
        if isinstance(change, dict):
            part = getattr(case, key)
            changes[key] = type(part)(**{name: getattr(part, name) for name in part.model_fields_set} | change)
    return case.replace(probes=(), **changes)


def read(case: Case, quantity: str, factor: float = 1.0, **keys: Any) -> Reading:
    """One probe, times a factor."""
    return Reading(((case, Probe.model_validate({"name": "?", "quantity": quantity, **keys})),), lambda v: factor * v)


def combined(formula: Callable[..., float], *parts: Reading) -> Reading:
    """A function of several readings."""

    def whole(*values: float) -> float:
        rest = iter(values)
        return formula(*(part.formula(*(next(rest) for _ in part.probes)) for part in parts))

    return Reading(tuple(probe for part in parts for probe in part.probes), whole)

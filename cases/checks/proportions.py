"""Sizes that are out of all proportion to a case's span. They are most often a slip of a unit or an exponent."""

from collections.abc import Iterator

from pydantic import BaseModel

from cases.model.statement import Statement

LOST, DOUBTFUL, HARD = 1e-15, 1e-6, 1e-3
"""Shares of the span. A layer below the first is lost in round-off. A size below the second gets a warning, and one
below the third is blamed if a solver's equations break down."""

_SIZES = ("thickness", "width", "length", "radius", "inner_radius")


def _sizes(part: BaseModel, path: str) -> Iterator[tuple[float, str]]:
    for key, value in part:
        if key in _SIZES and isinstance(value, float):
            yield value, f"{path}{key}"
        for number, item in enumerate(value if isinstance(value, tuple) else [value], 1):
            if isinstance(item, BaseModel) and key != "probes":
                yield from _sizes(item, f"{path}{key}[{number}]." if isinstance(value, tuple) else f"{path}{key}.")


def too_small(case: Statement, share: float, within: str = "") -> str | None:
    """The least size, in words, if it is below that share of the span. `within` is how its key begins."""
    size, key = min((pair for pair in _sizes(case, "") if pair[1].startswith(within)), default=(case.span, ""))
    return f"{key} = {size:g} is only {size / case.span:.1g} of the span" if size < share * case.span else None

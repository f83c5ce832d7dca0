"""How a series grows from level to level."""

import math
from collections.abc import Iterator

GROWTH = 1.5


def term_counts(first: float, most: int) -> Iterator[int]:
    """At least three even numbers of terms, which grow from about `first` to no more than `most`."""
    terms = min(first, (most - 2) / GROWTH**2)
    while (count := 2 * math.ceil(terms / 2)) <= most:
        yield count
        terms *= GROWTH

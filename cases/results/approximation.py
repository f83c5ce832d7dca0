"""What a solver hands over at each level of refinement, and how it declines a level."""

from collections.abc import Callable, Mapping, Sequence
from typing import Protocol

from cases.quantities.query import Query, Resultant
from cases.values import Array

Details = Mapping[str, str | int | float]


class Approximation(Protocol):
    """One level of refinement. Subclass it to inherit the defaults."""

    @property
    def details(self) -> Details:
        """The method and its size, for reports. Always has `method` and `unknowns`.

        `unknowns` counts the whole model. If that is never assembled, `solved_unknowns` is the largest system solved.
        """

    def evaluate(self, query: Query) -> Array:
        """Values at points where the quantity has one. `relative_to` is not its concern."""

    def reaction(self) -> Resultant | None:
        """What ground and supports carry, where the case is static and has a structure."""
        return None

    def twin(self) -> "Approximation | None":
        """The same level, changed by as much as a guess in it may be off. Their difference adds to the error.

        This is for an error that wanders from level to level, and so may not show in their changes.
        """
        return None

    def notes(self) -> list[str]:
        """Warnings for the user, in sentences."""
        return []

    def mesh_lines(self) -> Mapping[str, Array]:
        """For pictures: the ground's cell edges along x, y, r or z, and the structure's along structure_x and so on."""
        return {}


ErrorRule = Callable[[Sequence[Array], Sequence[Array], float], Array]
"""The error of the last of three levels, from their values, their values over the field, and the field's scale."""


class TooLargeError(MemoryError):
    """A level that would not fit in memory, and was not attempted."""


def require_memory(floats: float) -> None:
    """Called by a solver before it allocates about that many numbers."""
    if floats > 1e7:
        import psutil

        if (needed := 8 * floats) > (free := psutil.virtual_memory().available):
            raise TooLargeError(f"would need about {needed / 1e9:.2g} GB of memory, and {free / 1e9:.2g} GB is free")

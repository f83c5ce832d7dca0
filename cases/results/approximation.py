"""What a solver hands over at each level of refinement, and how it declines a level."""

from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from typing import Any, ParamSpec, Protocol, TypeVar, cast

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


class _Memory(dict[object, Any]):
    def __reduce__(self) -> tuple[type, tuple[()]]:
        return _Memory, ()


_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def remembered(method: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Keeps a method's results with its object, by positional arguments. They are left behind when it is pickled."""

    @wraps(method)
    def recall(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Result:
        known, key = arguments[0].__dict__.setdefault("_remembered", _Memory()), (method.__name__, arguments[1:])
        if key not in known:
            if len(known) > 2000:
                known.clear()
            known[key] = method(*arguments, **keywords)
        return cast(_Result, known[key])

    return recall


class TooLargeError(MemoryError):
    """A level that would not fit in memory, and was not attempted."""


def require_memory(floats: float) -> None:
    """Called by a solver before it allocates about that many numbers."""
    if floats > 1e7:
        import psutil

        if (needed := 8 * floats) > (free := psutil.virtual_memory().available):
            raise TooLargeError(f"would need about {needed / 1e9:.2g} GB of memory, and {free / 1e9:.2g} GB is free")

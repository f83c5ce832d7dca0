"""The building blocks of the case model: a frozen base class and the kinds of number it accepts."""

from dataclasses import dataclass
from typing import Annotated, Any

from numpy.typing import NDArray
from pydantic import AfterValidator, BaseModel, ConfigDict, Discriminator, Field, Strict, Tag

Array = NDArray[Any]

LARGEST, SMALLEST = 1e30, 1e-30
"""The range of magnitudes in which products such as E t^3 stay clear of overflow."""


class Part(BaseModel):
    """Immutable, and intolerant of unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class CaseError(ValueError):
    """Bad input. The message names the key at fault and the mend."""


def require(holds: object, message: str) -> None:
    if not holds:
        raise CaseError(message)


@dataclass(frozen=True)
class Dimension:
    """The physical dimension of a key, as powers of force, length and time.

    Those of a cross-section are per unit width where `per_width` is set.
    """

    force: int = 0
    length: int = 0
    time: int = 0
    per_width: bool = False


def _in_range(value: float) -> float:
    if abs(value) > LARGEST:
        raise ValueError(f"{value:g} is too large to compute with; choose larger units")
    return value


def _not_tiny(value: float) -> float:
    if value < SMALLEST:
        raise ValueError(f"{value:g} is too small to compute with; choose smaller units")
    return value


ONE, SEVERAL = Tag("<one>"), Tag("<several>")


def _form(given: object) -> str:
    return (SEVERAL if isinstance(given, list | tuple | dict | BaseModel) else ONE).tag


BY_FORM = Discriminator(_form)
"""For a key that takes one value, or a list or table: only the form that was given is judged."""

Real = Annotated[float, Strict(), Field(allow_inf_nan=False), AfterValidator(_in_range)]
Positive = Annotated[Real, Field(gt=0), AfterValidator(_not_tiny)]
NonNegative = Annotated[Real, Field(ge=0)]
Poisson = Annotated[Real, Field(ge=0, le=0.5)]
Flag = Annotated[bool, Strict()]
Count = Annotated[int, Strict(), Field(ge=1)]

Coordinate = Annotated[Real, Dimension(length=1)]
Size = Annotated[Positive, Dimension(length=1)]
Modulus = Annotated[Positive, Dimension(force=1, length=-2)]
Pressure = Annotated[Real, Dimension(force=1, length=-2)]
Force = Annotated[Real, Dimension(force=1, per_width=True)]
Intensity = Annotated[Real, Dimension(force=1, length=-1)]
Pair = tuple[Coordinate, Coordinate]
Rigidity = Annotated[Positive, Dimension(force=1, length=1)]
Mass = Annotated[Positive, Dimension(force=1, length=-3, time=2)]

"""One picture's worth of numbers. A frame holds plain arrays, so that another process can draw it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Protocol

import numpy as np
from scipy.spatial import KDTree

from cases.values import Array
from compare.view.labels import with_unit
from compare.view.sheets import Sheet

Part = Literal["structure", "surface", "cut"]
Limits = tuple[float, float]

FLAT = 2e-3
"""A field that varies by less than this share of its size is drawn as level."""
LIFTED_GREY = "#d5d9de"
LIFTED = 1e-3
"""A pressure below this share of its scale is drawn as no contact."""


@dataclass(frozen=True)
class Field:
    """Something that can be shown. `keys` are those of a probe, such as `mode` and `relative_to`.

    With `lifts` it is the pressure of a contact that may open, and is zero where it has. A field that is zero
    throughout is drawn from -`nil` to `nil`.
    """

    quantity: str
    title: str
    unit: str
    parts: Sequence[Part]
    keys: Mapping[str, Any] = field(default_factory=dict)
    lifts: bool = False
    nil: float = 0.0

    @property
    def label(self) -> str:
        return with_unit(self.title, self.unit)


@dataclass(frozen=True)
class State:
    """What is to be shown. `cut` is a y, and `time` by default that of an impact's peak."""

    field: str
    deformed: bool = False
    mesh: bool = False
    cut: float | None = None
    time: float | None = None


@dataclass(frozen=True)
class Piece:
    """A sheet with rows for the two sides: of the field, if it lives there, and of the settlement that deforms it.

    `scale` holds the limits and the spread that the piece would have by itself.
    """

    sheet: Sheet
    values: Array | None = None
    settlement: Array | None = None
    scale: tuple[Limits, float] | None = None

    def shown(self, panel: int) -> Array:
        """The values of either side, or their difference in panel 2. A singular point takes its neighbour's."""
        assert self.values is not None
        return filled(self.sheet, self.values[panel] if panel < 2 else self.values[1] - self.values[0])


@dataclass(frozen=True)
class Frame:
    """A field on both sides.

    Attributes:
        limits: the one colour scale of both sides, set away from singular points.
        spread: the scale of the difference runs this far to each side of zero.
        box: the least and greatest x, y and depth of what is shown.
        cut: the y in front of which everything is cut away.
        mesh: the finite-element mesh, as segments.
    """

    field: Field
    sides: tuple[str, str]
    pieces: Mapping[Part, Piece]
    limits: Limits
    spread: float
    box: Array
    outline: Sequence[Array] = ()
    cut: float | None = None
    mesh: Piece | None = None
    remark: str = ""
    length_unit: str = ""

    @property
    def panels(self) -> tuple[str, str, str]:
        return *self.sides, "Difference"

    def on(self, part: Part) -> "Frame":
        """With the colour scales of one part alone."""
        limits, spread = self.pieces[part].scale or (self.limits, self.spread)
        return replace(self, limits=limits, spread=spread)

    def scale(self, panel: int) -> tuple[Limits, str]:
        """A panel's colour limits and colour map. A field of both signs gets a scale centred on zero."""
        if panel == 2:
            return (-self.spread, self.spread), "PuOr_r"
        low, high = self.limits
        if min(-low, high) > 0.1 * max(-low, high):
            return (-max(-low, high), max(-low, high)), "RdBu_r"
        return self.limits, "viridis"

    def floor(self, panel: int) -> float | None:
        """The value below which a panel shows the structure as lifted off."""
        return LIFTED * self.limits[1] if self.field.lifts and panel < 2 else None


class Source(Protocol):
    """What the viewer can show."""

    @property
    def title(self) -> str: ...

    @property
    def fields(self) -> Mapping[str, Field]: ...

    @property
    def times(self) -> Sequence[float]:
        """The instants at which an impact is played; otherwise none."""

    def frame(self, state: State) -> Frame:
        """A field that lives below the surface is cut even if no `cut` is given."""

    def middle(self) -> float | None:
        """The y of the first cut, where the ground can be cut."""

    def arrays(self, part: Part) -> tuple[Sheet, Mapping[str, Array]]:
        """Every field of a part, for a data set or a file."""


def parts_of(source: Source) -> list[Part]:
    """The parts on which any field lives."""
    return list(dict.fromkeys(part for own in source.fields.values() for part in own.parts))


def named_arrays(name: str, values: Array, other: str) -> dict[str, Array]:
    return {
        f"{name}_semi_analytic": values[0],
        f"{name}_{other}": values[1],
        f"{name}_difference": values[1] - values[0],
    }


def filled(sheet: Sheet, values: Array) -> Array:
    known = np.isfinite(values)
    if known.all() or not known.any():
        return np.nan_to_num(values)
    nearest = KDTree(sheet.points[known]).query(sheet.points[~known])[1]
    result = values.copy()
    result[~known] = values[known][nearest]
    return result


def limits_of(values: Array, judged: Array) -> tuple[Limits, float]:
    """The scale of two rows of values, and the reach of the difference of two. Round-off gets no colours of its own."""
    values, gaps = values[np.isfinite(values)], np.abs(judged[1] - judged[0])
    if not values.size or not (size := float(np.abs(values).max())):
        return (-1.0, 1.0), 1.0
    low, high = float(values.min()), float(values.max())
    if high - low < FLAT * size:
        low, high = low - 0.05 * size, high + 0.05 * size
    low, high = (0.0 if abs(end) < 0.01 * (high - low) else end for end in (low, high))
    return (low, high), float(gaps[np.isfinite(gaps)].max(initial=1e-12 * size))

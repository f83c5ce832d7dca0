"""Another program's results as its file gives them, and how the user says that they are to be read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from cases.values import Array

Axis = Literal["x", "y", "z", "-x", "-y", "-z"]
UPWARD = -1
"""In place of an axis, for a displacement that is said to be positive upward."""


@dataclass(frozen=True)
class Column:
    """One field: rows of three coordinates, and rows of components.

    Attributes:
        lines: the line of the file for each row, if it is a table.
        fault: why the column cannot be used, which matters only if it is chosen.
        axis: the one that it is a displacement along, from 0 for x, where the file says so and its name does not.
        unsure: why its sign is in doubt, until the user names it.
        heading: as it stands in a table, with its unit.
        remote: whether its unit stands elsewhere than in its own heading.
        nodes: the node of each row, if it is a field at the nodes of a mesh.
    """

    points: Array
    values: Array
    unit: str = ""
    lines: Array | None = None
    fault: str | None = None
    components: tuple[str, ...] = ()
    axis: int | None = None
    unsure: str | None = None
    heading: str = ""
    remote: bool = False
    nodes: Array | None = None


@dataclass(frozen=True)
class Stated:
    """What a file's titles and comments say of its units.

    Attributes:
        units: by subject: `coordinates`, `length`, `force`, `settlement`, `pressure` or `stress`.
        unclear: units of length that it names without saying what they are for.
        where: the line that speaks of length, quoted.
    """

    units: Mapping[str, str] = field(default_factory=dict)
    unclear: Sequence[str] = ()
    where: str = ""


@dataclass(frozen=True)
class Results:
    """The content of a file.

    Attributes:
        described: what kind of file it is, and its size.
        points: the nodes of a mesh, or the rows of a table.
        spacing: a length in proportion to the size of the cells, among meshes of one domain.
        units: of the three coordinates, where the file gives them.
        named: values that the file gives by the names of probes, with the `named_unit` of their heading.
        loose: which nodes of a mesh belong to no surface or solid, as those of springs and reference points do.
        solid: whether a mesh has solid cells.
        notes: what was chosen, and what was left out.
    """

    described: str
    points: Array
    columns: Mapping[str, Column]
    spacing: float | None = None
    is_mesh: bool = False
    units: tuple[str, ...] = ("", "", "")
    named: Mapping[str, float] = field(default_factory=dict)
    named_unit: str = field(default="", kw_only=True)
    stated: Stated = Stated()
    loose: Array | None = None
    solid: bool = False
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Reading:
    """How to read results. What is left out is taken from the file, and echoed.

    Attributes:
        field: each `NAME` or `QUANTITY=NAME`; `-NAME` changes the sign, and `NAME:2` takes the second component.
        up: the axis of the results that points upward.
        origin: where the results have the case's origin, on the ground's surface, in their own coordinates.
        units: those of the results, as `mm` or `kN,mm`, for a case that names its own.
        scale: the case's lengths in one of the results'; it multiplies coordinates and displacements.
        factor: multiplies the values alone.
        mirror: the coordinates in which a half or quarter model is to be reflected.
        decimal: a table's decimal mark, where its numbers could be read in two ways.
        sheet: the sheet of a workbook.
        case: the load case, of a table that has several.
        step: the step, counted from 1.
        coordinates: a table or mesh that places the nodes, for results that have only their numbers.
    """

    field: Sequence[str] = ()
    up: Axis | None = None
    origin: tuple[float, float, float] = (0.0, 0.0, 0.0)
    units: str | None = None
    scale: float | None = None
    factor: float = 1.0
    mirror: Literal["x", "y", "xy"] | None = None
    decimal: Literal["point", "comma"] | None = None
    sheet: str | None = None
    case: str | None = None
    step: int | None = None
    coordinates: str | None = None

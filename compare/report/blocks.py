"""What a report is made of. Every string here is plain text: the HTML and Markdown writers do the escaping."""

import base64
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from compare.verdicts.verdict import Verdict

Record = Mapping[str, str | float | None]
"""One row of a CSV file, with numbers in full."""


@dataclass(frozen=True)
class Cell:
    """`detail` is set small, under the text. `tone` colours the text as that verdict."""

    text: str
    detail: str = ""
    tone: Verdict | None = None


@dataclass(frozen=True)
class Table:
    """The first column names each row. `numeric` lists the columns that are set to the right."""

    header: Sequence[str]
    rows: Sequence[Sequence[Cell | str]]
    numeric: Sequence[int] = ()
    caption: str = ""

    @property
    def cells(self) -> list[list[Cell]]:
        return [[Cell(item) if isinstance(item, str) else item for item in row] for row in self.rows]


@dataclass(frozen=True)
class Facts:
    """Groups of labelled values, by heading, which stand side by side."""

    groups: Mapping[str, Sequence[tuple[str, str]]]


@dataclass(frozen=True)
class Figure:
    data: bytes
    format: Literal["png", "jpeg", "svg+xml"]
    description: str

    @property
    def address(self) -> str:
        return f"data:image/{self.format};base64,{base64.b64encode(self.data).decode()}"


@dataclass(frozen=True)
class Gallery:
    """Figures in `columns` on a wide page, and one under another on a phone."""

    figures: Sequence[Figure]
    caption: str = ""
    columns: Literal[1, 2, 3] = 2


@dataclass(frozen=True)
class Paragraph:
    text: str
    warning: bool = False


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]
    small: bool = False


@dataclass(frozen=True)
class Listing:
    """Text to be copied as it stands."""

    text: str


Block = Table | Facts | Gallery | Paragraph | Bullets | Listing


@dataclass(frozen=True)
class Section:
    """A section with no blocks is left out. `notice` is a line for the terminal."""

    heading: str
    blocks: Sequence[Block]
    notice: str = ""


@dataclass(frozen=True)
class Discrepancy:
    """A difference as a share of its allowance, and the probe or field where it was found."""

    share: float
    place: str


@dataclass(frozen=True)
class Chapter:
    """One case of a report.

    Attributes:
        records: rows for the CSV files, by the stem of each file's name.
        notices: lines for the terminal, such as how to get 3D pictures.
    """

    name: str
    title: str
    verdict: Verdict
    sections: Sequence[Section]
    tolerance: float | None = None
    worst: Discrepancy | None = None
    records: Mapping[str, Sequence[Record]] = field(default_factory=dict)
    notices: Sequence[str] = ()


@dataclass(frozen=True)
class Document:
    """`summary` is set after the headline, with its rows linked to the chapters in their order."""

    title: str
    headline: str
    tone: Verdict
    summary: Table
    front: Sequence[Section]
    chapters: Sequence[Chapter]
    back: Sequence[Section]
    signed: bool = False

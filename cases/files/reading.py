"""Reads cases from TOML files and from the shipped catalogue."""

import os
import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from cases.case import Case
from cases.files.messages import explain, explain_syntax, suggestion
from cases.files.spelling import regular
from cases.formats.inputs import read_bytes
from cases.formats.text import decode
from cases.values import CaseError

CATALOGUE = Path(__file__).parents[1] / "catalogue"
LARGEST_FILE = 5_000_000
DEEPEST = 20

_TOO_DEEP = re.compile(rf"(?m)^[ \t\[]*+(?:[\w\"' \t-]++\.){{{DEEPEST}}}[\w\"' \t.-]*+[\]=]")
"""The time that TOML's parser takes grows as the square of a name's depth."""


def catalogue() -> dict[str, Path]:
    """The shipped cases by name. Each lies in the folder of its family."""
    return {path.stem: path for path in sorted(CATALOGUE.glob("*/*.toml"))}


def locate(source: str | os.PathLike[str]) -> Path:
    """The file behind a path or the name of a shipped case."""
    if os.path.exists(source):
        return Path(source)
    shipped = catalogue()
    if str(source) in shipped:
        return shipped[str(source)]
    hint = suggestion(Path(source).stem, shipped)
    hint = hint if hint.endswith("?") else "check the path, or list the shipped cases with `ritzfem cases`"
    raise CaseError(f"{source}: no such file or shipped case; {hint}")


def load(source: str | os.PathLike[str]) -> Case:
    """Read a case from a TOML file, or take a shipped one by name.

    Raises:
        CaseError: naming the file, the key and the mend.
    """
    path = locate(source)
    with named(source):
        return from_table(read_table(path), path.parent)


@contextmanager
def named(source: str | os.PathLike[str]) -> Iterator[None]:
    """Put the file's name before any complaint about it."""
    try:
        yield
    except CaseError as failure:
        raise CaseError(f"{source}: {failure}") from None


def title_of(path: Path) -> str:
    """The title of a shipped case, without the cost of building it."""
    return str(read_table(path)["title"])


def from_table(table: dict[str, Any], folder: Path = Path()) -> Case:
    """A case from the tables of a file. The paths of its meshes start from `folder`."""
    slips: list[str] = []
    try:
        return Case.model_validate(regular(table, slips), context={"folder": folder}).with_slips(slips)
    except ValidationError as failure:
        raise CaseError(explain(failure)) from None


def read_table(path: Path) -> dict[str, Any]:
    """The tables of a file as they were typed. Where it has no title, its name is the title."""
    text = decode(read_bytes(path, LARGEST_FILE, "that is hardly a case file, so check the path"))
    if deep := _TOO_DEEP.search(text):
        number = text.count("\n", 0, deep.start()) + 1
        raise CaseError(f"line {number}: has a name of more than {DEEPEST} parts; no key lies that deep, so mend it")
    try:
        table = tomllib.loads(text)
    except (ValueError, RecursionError) as failure:
        raise CaseError(explain_syntax(failure, text)) from None
    for key, value in table.items():
        if _nested_beyond(value, DEEPEST):
            raise CaseError(f"{key[:60]}: is nested more than {DEEPEST} levels deep; no key lies that deep, so mend it")
    if not table:
        raise CaseError("is empty; `ritzfem cases NAME` writes a case to start from")
    titled = any(key.lower() == "title" for key in table)
    return table if titled else {"title": path.stem.encode(errors="replace").decode()} | table


def _nested_beyond(value: Any, levels: int) -> bool:
    inner = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return any(not levels or _nested_beyond(item, levels - 1) for item in inner)

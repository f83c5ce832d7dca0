"""Makes sure, before any work is done, that a command's outputs can be written and would destroy nothing."""

import os
import sys
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from cases import CaseError
from cases.files.reading import LARGEST_FILE
from cases.formats import inputs
from cases.formats.text import decode

Folder = tuple[Path | None, Iterable[str]]
"""A folder, if one was asked for, and the names of all the files that may be written in it."""

FIELDS = "fields"
"""The folder of the VTU files, within a report's."""


def of_view(name: str) -> list[str]:
    return [f"{name}-{part}.vtu" for part in ("structure", "surface", "cut")]


def of_report(tables: Sequence[str], chapters: Iterable[str] = ()) -> list[str]:
    fields = [f"{FIELDS}/{file}" for name in chapters for file in of_view(name)]
    return ["report.html", "report.md", *(f"{table}.csv" for table in tables), *fields]


def claim(files: Mapping[str, Path | None], folders: Mapping[str, Folder] | None = None) -> None:
    """Refuse an output, given by its option, that is a file which has been read, a case file, or another output.

    Call it when all the input has been read.
    """
    wanted = [(option, path) for option, path in files.items() if path and (option, str(path)) != ("--json", "-")]
    for option, (folder, names) in (folders or {}).items():
        if folder:
            _require_writable(option, folder, folder=True)
            wanted += [(option, folder / name) for name in names]
    read, taken = {_identity(path): path for path in inputs.opened()}, dict[object, str]()
    for option, path in wanted:
        _require_writable(option, path, folder=False)
        if os.path.exists(path) and not os.path.isfile(path):  # A device or a pipe holds nothing to lose.
            continue
        if _is_case(path):
            raise CaseError(f"{option}: {path} is a case file, and would be written over; name another output")
        if (identity := _identity(path)) in read:
            raise CaseError(f"{option}: {path} is read by this command, and would be written over; name another output")
        if identity in taken:
            raise CaseError(f"{option}: {path} is written by {taken[identity]} too; give each output its own name")
        taken[identity] = option
    for option, path in wanted:
        if other := next((taken[key] for key in map(_identity, path.absolute().parents) if key in taken), None):
            raise CaseError(f"{option}: {path} lies in what {other} writes as a file; give each output its own name")


def _identity(path: Path) -> object:
    """The same for every link to a file and every spelling of its path, whether or not it exists yet."""
    try:
        found = os.stat(path)
    except OSError:
        place = os.path.realpath(path)
        return place.casefold() if sys.platform in ("win32", "darwin") else place
    return found.st_dev, found.st_ino


def _is_case(path: Path) -> bool:
    """By its content, whatever its name; or by its name, unless it holds an earlier output."""
    try:
        with path.open("rb") as file:
            text = decode(file.read(LARGEST_FILE)).strip()
    except (OSError, CaseError):
        return False
    if not text or text.startswith(("{", "<")):
        return False
    if ".toml" in (path.suffix.lower(), Path(os.path.realpath(path)).suffix.lower()):
        return True
    try:
        return bool({"structure", "ground"} & {key.lower() for key in tomllib.loads(text)})
    except (ValueError, RecursionError):
        return False


def _require_writable(option: str, path: Path, *, folder: bool) -> None:
    if str(path) == "-":
        raise CaseError(f"{option}: only --json writes to standard output; give a path")
    if os.path.exists(path) and os.path.isdir(path) != folder:
        raise CaseError(f"{option} {path}: is a {'file; give a folder' if folder else 'folder; give a file'}")
    nearest = next(place for place in (path.absolute(), *path.absolute().parents) if os.path.exists(place))
    if not os.access(nearest, os.W_OK) or not (nearest == path.absolute() or nearest.is_dir()):
        raise CaseError(f"{option} {path}: cannot be written in {nearest}; choose another place")

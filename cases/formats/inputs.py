"""Opens the user's files, and keeps a record of them, since one file may name others."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from cases.values import CaseError

_records: ContextVar[tuple[list[Path], ...]] = ContextVar("records", default=())


@contextmanager
def recording() -> Iterator[list[Path]]:
    """A list that gains each file that is opened within the block."""
    paths: list[Path] = []
    token = _records.set((*_records.get(), paths))
    try:
        yield paths
    finally:
        _records.reset(token)


def opened() -> list[Path]:
    """The files that have been opened since the outermost recording began."""
    return next(iter(_records.get()), [])


def no_room(failure: BaseException) -> str | None:
    """The complaint, if that failure comes of a full disk, which is no fault of a file's or of ours."""
    full = isinstance(failure, OSError) and failure.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    if not (full or "No usable temporary directory" in str(failure)):
        return None
    return f"the disk is full ({getattr(failure, 'strerror', failure)}); free some space, or set TMPDIR to another disk"


def record(path: Path) -> Path:
    """Enter a file that some library is about to open."""
    for paths in _records.get():
        paths.append(Path(os.path.realpath(path)))
    return path


def read_bytes(path: Path, largest: int, mend: str) -> bytes:
    """A file of no more than `largest` bytes. The `CaseError` does not name it, and gives `mend` for a larger one."""
    try:
        with record(path).open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            # A pipe has no size until it is read.
            data = b"" if size > largest else file.read(size + 1 if size else largest + 1)
    except OSError as failure:
        raise CaseError(f"cannot be read ({failure.strerror}); give a file that you may read") from None
    if max(size, len(data)) > largest:
        raise CaseError(f"is larger than {largest / 1e6:,g} MB; {mend}")
    return data


def beside(name: str, *folders: Path) -> Path | None:
    """The file that another names, in the first folder that has it.

    A name from Windows may have backslashes and any letter case. A path of another machine counts by its last part.
    """
    written = Path(name.strip().replace("\\", "/"))
    foreign = written.is_absolute() or written.drive or name[1:2] == ":"
    for relative in (written, *[Path(written.name)] * bool(foreign)):
        for folder in folders:
            path = folder
            for part in relative.parts:
                path = _in_any_case(path, part)
            if os.path.isfile(path):
                return path
    return None


def _in_any_case(folder: Path, name: str) -> Path:
    if os.path.exists(folder / name):
        return folder / name
    try:
        alike = [entry for entry in folder.iterdir() if entry.name.casefold() == name.casefold()]
    except (OSError, ValueError):
        alike = []
    return alike[0] if len(alike) == 1 else folder / name

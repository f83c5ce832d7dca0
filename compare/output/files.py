"""Writes results: whole or not at all, under safe names, with the user's text kept as text."""

import csv
import io
import json
import os
import re
import secrets
import sys
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from cases import CaseError
from cases.formats.inputs import no_room

_RESERVED = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class NotWrittenError(CaseError):
    """An output that could not be written."""


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch path with the same suffix, which takes the place of `path` once the block has ended well.

    Raises:
        CaseError: if the place cannot be written to.
    """
    device, target = path.is_char_device() or path.is_fifo(), Path(os.path.realpath(path))
    scratch = target.parent / f".{secrets.token_hex(6)}{target.suffix}"
    try:
        if device:
            yield path
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        scratch.replace(target)
    except OSError as failure:
        mend = "the disk is full, so free some space or choose" if no_room(failure) else "choose"
        raise NotWrittenError(
            f"{path}: cannot be written ({failure.strerror or failure}); {mend} another place"
        ) from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_bytes(path: Path, data: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(data)


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode("utf-8", errors="replace"))


def write_json(path: Path, result: Any) -> None:
    """Strict JSON, in which a number that is not finite is null. The path `-` is standard output."""
    finite = json.loads(json.dumps(result), parse_constant=lambda _: None)
    text = json.dumps(finite, indent=2) + "\n"
    if str(path) == "-":
        sys.stdout.write(text)
    else:
        write_text(path, text)


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer).writerows([csv_cell(cell) for cell in row] for row in rows)
    return buffer.getvalue()


def write_csv(path: Path, rows: Iterable[Sequence[object]]) -> None:
    write_text(path, csv_text(rows))


def csv_cell(cell: object) -> object:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe. Pass numbers as numbers."""
    if not isinstance(cell, str):
        return cell
    return "'" * cell.lstrip().startswith(("=", "+", "-", "@")) + printable(cell)


def printable(text: str) -> str:
    """Without the control characters that would steer a terminal or break XML."""
    return _UNPRINTABLE.sub("\ufffd", text)


def safe_name(text: str, taken: Iterable[str] = ()) -> str:
    """A file name that is valid on every system, and differs from those taken even where letter case is ignored."""
    stem = re.sub(r"[^\w-]+", "_", unicodedata.normalize("NFKC", text)).strip("_-")[:60] or "case"
    stem += "_" * bool(_RESERVED.fullmatch(stem))
    used = {name.casefold() for name in taken}
    names = (f"{stem}-{number}" if number > 1 else stem for number in range(1, len(used) + 2))
    return next(name for name in names if name.casefold() not in used)

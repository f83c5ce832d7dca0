"""The terminal: results go to standard output, complaints and progress to standard error."""

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from rich.console import Console
from rich.text import Text

from compare.files import printable

if TYPE_CHECKING:
    from compare.report import Chapter

QUIET_SECONDS = 5.0
"""In a log, progress is written no more often than this."""


def output(json: Path | None) -> Console:
    """The console for results, which is silent where JSON has standard output to itself. Text is never markup."""
    if str(json) == "-":
        return Console(quiet=True, markup=False)
    return _screen() if sys.stdout.isatty() else Console(width=1000, markup=False, emoji=False, highlight=False)


@cache
def _screen() -> Console:
    """Results and the spinner share one console, so that neither is written over the other."""
    return Console(markup=False, emoji=False, highlight=False)


def complain(message: str) -> None:
    """On one line, whatever text of the user's it quotes."""
    print("ritzfem:", *printable(message).split("\n"), file=sys.stderr)


def announce(console: Console, report: Path, chapters: Sequence["Chapter"]) -> None:
    """Say where the report is, and what it had to do without."""
    for notice in dict.fromkeys(notice for chapter in chapters for notice in chapter.notices):
        complain(notice)
    console.print(printable(f"Report: {report}"))


@contextmanager
def progress(title: str) -> Iterator[Callable[[str], None]]:
    """A function to call with a line about the work in hand."""
    start = last = time.monotonic()

    def log(line: str) -> None:
        nonlocal last
        if time.monotonic() - last > QUIET_SECONDS:
            last = time.monotonic()
            print(f"[{last - start:4.0f} s] {printable(line)}", file=sys.stderr, flush=True)

    if not (sys.stderr.isatty() and sys.stdout.isatty()):
        yield log
        return
    with _screen().status(Text(printable(title))) as status:
        yield lambda line: status.update(Text(printable(line)))

"""The terminal: results go to standard output, complaints and progress to standard error."""

import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

from rich.console import Console
from rich.text import Text

from compare.output.files import printable

if TYPE_CHECKING:
    from compare.report import Chapter

FIRST_SECONDS, QUIET_SECONDS = 3.0, 5.0
"""In a log, progress is first written after the one, and then at intervals of the other."""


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
    sys.stderr.write(" ".join(["ritzfem:", *printable(message).split("\n")]) + "\n")


def announce(console: Console, report: Path, chapters: Sequence["Chapter"]) -> None:
    """Say where the report is, and what it had to do without."""
    for notice in dict.fromkeys(notice for chapter in chapters for notice in chapter.notices):
        complain(notice)
    console.print(printable(f"Report: {report}"))


@contextmanager
def progress(title: str) -> Iterator[Callable[[str], None]]:
    """A function to call with a line about the work in hand. The latest is repeated for as long as that takes."""
    start, latest, done = time.monotonic(), [title], threading.Event()
    on_screen = sys.stderr.isatty() and sys.stdout.isatty()

    def shown() -> str:
        return f"[{time.monotonic() - start:4.0f} s] {' '.join(printable(latest[0]).splitlines())}"

    def beat() -> None:
        pause = FIRST_SECONDS
        while not done.wait(0.2 if status else pause):
            if status:
                status.update(Text(shown()))
            else:
                sys.stderr.write(f"{shown()}\n")
                sys.stderr.flush()
            pause = QUIET_SECONDS

    with _screen().status(Text(shown())) if on_screen else nullcontext() as status:
        (heart := threading.Thread(target=beat, daemon=True)).start()
        try:
            yield partial(latest.__setitem__, 0)
        finally:
            done.set()
            heart.join()

"""Standard output and error that outlive their reader, so that a command still writes its files."""

import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO


class _Lenient:
    """A stream that falls silent when it can no longer be written to. `failure` is why, unless its reader has left."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self.failure: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        self._attempt(lambda: self._stream.write(text))
        return len(text)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    def _attempt(self, action: Callable[[], object]) -> None:
        try:
            action()
        except OSError as failure:
            self.failure = self.failure or (None if isinstance(failure, BrokenPipeError) else failure)
            with suppress(OSError), open(os.devnull, "w") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())


@contextmanager
def lenient() -> Iterator[Callable[[], OSError | None]]:
    """Within the block the streams take any text. The function gives what kept standard output from being written."""
    before = sys.stdout, sys.stderr
    for stream in before:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="replace")
    output, errors = (_Lenient(stream or io.StringIO()) for stream in before)

    def failure() -> OSError | None:
        output.flush()
        return output.failure

    sys.stdout, sys.stderr = output, errors
    try:
        yield failure
    finally:
        output.flush()
        sys.stdout, sys.stderr = before

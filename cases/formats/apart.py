"""Runs a reader in a process of its own. VTK and HDF5 may crash or hang on a damaged file, where Python would raise."""

import atexit
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from cases.formats import inputs
from cases.formats.content import Content
from cases.values import CaseError

PATIENCE = 60.0
"""Seconds after which a reader is taken to have hung, and one more for each megabyte of its file."""

_idle: dict[int, subprocess.Popen[bytes]] = {}
"""The child that waits for the next file, by the process that started it."""


def run(reader: Callable[..., Content], path: Path, *arguments: Any) -> Content:
    """`reader(path, *arguments)`. What it raises is raised here."""
    child = _idle.pop(os.getpid(), None)
    child = child if child and child.poll() is None else _started()
    assert child.stdin and child.stdout
    alarm = threading.Timer(PATIENCE + path.stat().st_size / 1e6, child.kill)
    alarm.start()
    try:
        child.stdin.write(pickle.dumps((reader, path.absolute(), arguments)))
        child.stdin.flush()
        answer, opened = pickle.load(child.stdout)
    except BaseException as failure:
        _dismiss(child)
        if isinstance(failure, EOFError | OSError | pickle.UnpicklingError):
            raise CaseError("is damaged, or too large for the memory: its reader crashed; write it again") from None
        raise
    finally:
        alarm.cancel()
    if _idle.setdefault(os.getpid(), child) is not child:
        _dismiss(child)
    for each in opened:
        inputs.record(each)
    if isinstance(answer, Content):
        return answer
    raise answer


def _started() -> subprocess.Popen[bytes]:
    """It finds modules beside this one first, and so not in a folder of the user's called `cases`."""
    folders = [str(Path(__file__).parents[2]), *map(os.path.abspath, sys.path)]
    return subprocess.Popen(
        [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(folders)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    )


def _dismiss(child: subprocess.Popen[bytes]) -> None:
    with suppress(OSError), child:
        child.kill()


@atexit.register
def _dismiss_idle() -> None:
    if child := _idle.pop(os.getpid(), None):
        _dismiss(child)


def serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What a library prints must not get among the answers.
    while True:
        reader, path, arguments = pickle.load(sys.stdin.buffer)
        with inputs.recording() as opened:
            try:
                answer: object = reader(path, *arguments)
            except (CaseError, OSError) as failure:
                answer = failure
            except (Exception, SystemExit) as failure:  # A library's own exceptions may not pickle.
                answer = ValueError(str(failure))
        pickle.dump((answer, opened), answers)
        answers.flush()

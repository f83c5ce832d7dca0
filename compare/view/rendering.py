"""Runs VTK in a child process, because it crashes where there is no display, EGL or OSMesa.

`serve` is that child: it answers pickled frames with their pictures, until its input ends. It takes
longer to start than to draw, so one child serves all the cases of a run.
"""

import atexit
import io
import os
import pickle
import subprocess
import sys
import tempfile
import threading
from collections.abc import Sequence
from contextlib import suppress

from cases import CaseError
from compare.view.frames import Frame

ADVICE = (
    "VTK cannot render here, so pictures are flat; for 3D ones install OSMesa (Debian: libosmesa6) or use a display"
)
PATIENCE = 180
"""Seconds after which a graphics driver is taken to have hung."""

_idle: dict[object, subprocess.Popen[bytes]] = {}
"""The child that waits for work, under the setting that it was started in."""


def prepare() -> None:
    """Let a child load VTK while this process makes the frames."""
    with suppress(OSError):
        _keep(_child())


def rendered(frames: Sequence[Frame]) -> list[bytes] | None:
    """A PNG of each frame, or None where VTK cannot render."""
    answer = _ask_child(frames)
    return answer[1] if answer else None


def require_window(*, inline: bool = False) -> None:
    """Raises `CaseError` unless a window can be opened. Without one VTK falls back on drawing that no one sees.

    A picture that goes `inline`, into a notebook, needs only that drawing.
    """
    answer = _ask_child([])
    if answer is None or (not inline and any(hidden in answer[0] for hidden in ("EGL", "OSOpenGL"))):
        raise CaseError("no window can be opened here; use a display with OpenGL, or save a picture with --screenshot")


def _ask_child(frames: Sequence[Frame]) -> tuple[str, list[bytes]] | None:
    """The kind of window that the child drew in, and its pictures."""
    try:
        child = _child()
    except OSError:
        return None
    assert child.stdin and child.stdout
    watchdog = threading.Timer(PATIENCE, child.kill)
    watchdog.start()
    try:
        pickle.dump(frames, child.stdin)
        child.stdin.flush()
        kind, pictures = pickle.load(child.stdout)
    except (OSError, EOFError, pickle.UnpicklingError):
        _dismiss(child)
        return None
    finally:
        watchdog.cancel()
    _keep(child)
    return kind, pictures


def _child() -> subprocess.Popen[bytes]:
    """It finds modules where this process does, and so not in a folder of the user's called `cases`."""
    if (waiting := _idle.pop(_setting(), None)) and waiting.poll() is None:
        return waiting
    return subprocess.Popen(
        [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
        cwd=tempfile.gettempdir(),
        env=os.environ | {"PYTHONPATH": os.pathsep.join(os.path.abspath(path) for path in sys.path)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    )


def _setting() -> object:
    return sys.executable, frozenset(os.environ.items())


def _keep(child: subprocess.Popen[bytes]) -> None:
    _dismiss_idle()
    _idle[_setting()] = child


def _dismiss(child: subprocess.Popen[bytes]) -> None:
    with suppress(OSError), child:
        child.kill()


@atexit.register
def _dismiss_idle() -> None:
    with suppress(KeyError):
        while True:
            _dismiss(_idle.popitem()[1])


def _serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What a graphics driver prints must not get among the answers.
    from PIL import Image

    from compare.view import panels

    plotter = panels.new_plotter(off_screen=True)
    plotter.show(auto_close=False)
    while True:
        pictures = []
        for frame in pickle.load(sys.stdin.buffer):
            panels.draw(plotter, frame)
            panels.aim(plotter, frame)
            plotter.render()
            Image.fromarray(plotter.screenshot(return_img=True)).save(buffer := io.BytesIO(), "png")
            pictures.append(buffer.getvalue())
        pickle.dump((plotter.render_window.GetClassName(), pictures), answers)
        answers.flush()


def serve() -> None:
    with suppress(EOFError):
        _serve()

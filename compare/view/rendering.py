"""Runs VTK in a child process, because it crashes where there is no display, EGL or OSMesa.

Run as a module, this is that child: it reads pickled frames from a file, and replaces them with their pictures.
"""

import io
import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from cases import CaseError
from compare.view.frames import Frame

ADVICE = (
    "VTK cannot render here, so pictures are flat; for 3D ones install OSMesa (Debian: libosmesa6) or use a display"
)
PATIENCE = 180
"""Seconds after which a graphics driver is taken to have hung."""


def rendered(frames: Sequence[Frame]) -> list[bytes] | None:
    """A PNG of each frame, or None where VTK cannot render."""
    answer = _ask_child(frames)
    return answer[1] if answer else None


def require_window() -> None:
    """Raises `CaseError` unless a window can be opened. Without one VTK falls back on drawing that no one sees."""
    answer = _ask_child([])
    if answer is None or any(hidden in answer[0] for hidden in ("EGL", "OSOpenGL")):
        raise CaseError("no window can be opened here; use a display with OpenGL, or save a picture with --screenshot")


def _ask_child(frames: Sequence[Frame]) -> tuple[str, list[bytes]] | None:
    """The kind of window that the child drew in, and its pictures.

    The child finds modules where this process does, and so not in a folder of the user's called `cases`.
    """
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(os.path.abspath(path) for path in sys.path)}
    with tempfile.TemporaryDirectory() as folder:
        exchange = Path(folder, "frames")
        exchange.write_bytes(pickle.dumps(frames))
        command = [sys.executable, "-P", "-m", __name__, str(exchange)]
        try:
            subprocess.run(command, cwd=folder, env=environment, capture_output=True, timeout=PATIENCE, check=True)
        except (subprocess.SubprocessError, OSError):
            return None
        kind, pictures = pickle.loads(exchange.read_bytes())
        return kind, pictures


def _serve(exchange: Path) -> None:
    from PIL import Image

    from compare.view import panels

    plotter = panels.new_plotter(off_screen=True)
    plotter.show(auto_close=False)
    pictures = []
    for frame in pickle.loads(exchange.read_bytes()):
        panels.draw(plotter, frame)
        panels.aim(plotter, frame)
        plotter.render()
        Image.fromarray(plotter.screenshot(return_img=True)).save(buffer := io.BytesIO(), "png")
        pictures.append(buffer.getvalue())
    exchange.write_bytes(pickle.dumps((plotter.render_window.GetClassName(), pictures)))


if __name__ == "__main__":
    _serve(Path(sys.argv[1]))

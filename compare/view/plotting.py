"""Matplotlib figures in the report's style. They never touch pyplot, so a user's own figures and backend are safe."""

import io
import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from textwrap import fill
from typing import Any

import matplotlib
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from compare.output.files import printable, replacing
from compare.view.labels import power_of_ten

INK, FAINT = "#26313d", "#66717e"
COLOURS = ("#1c5d99", "#d9730d", "#5b8c3a")
"""Of the first side, the second, and anything beside them."""

_STYLE: Any = {
    "font.size": 9,
    "font.sans-serif": ["Helvetica", "Arial", "Liberation Sans", "DejaVu Sans"],
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "ritzfem",
    "axes.titlesize": 10,
    "axes.titley": 1.0,
    "axes.titlelocation": "left",
    "axes.titleweight": "bold",
    "axes.edgecolor": FAINT,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "grid.color": "#e6e9ed",
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    **dict.fromkeys(("text.color", "axes.labelcolor", "xtick.labelcolor", "ytick.labelcolor"), INK),
    **dict.fromkeys(("xtick.color", "ytick.color"), FAINT),
}


@contextmanager
def figure(width: float, height: float) -> Iterator[Figure]:
    """A figure of a size in inches, which must be drawn and saved within the block."""
    with matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE | {"font.family": ["sans-serif", "DejaVu Sans"]})
        yield Figure((width, height), dpi=150)


def svg(drawing: Figure) -> bytes:
    buffer = io.BytesIO()
    drawing.savefig(buffer, format="svg", metadata={"Date": None})
    return buffer.getvalue()


@contextmanager
def chart_file(path: Path, width: float, height: float, title: str) -> Iterator[Figure]:
    """A figure that lays itself out, and is saved as a PNG when the block ends."""
    with figure(width, height) as drawing, matplotlib.rc_context({"axes.formatter.limits": (-3, 5)}):
        drawing.set_layout_engine("constrained")
        # Matplotlib's own wrapping measures text as mathematics, whatever the style says.
        drawing.suptitle("\n".join(fill(line, int(11 * width)) for line in printable(title).split("\n")))
        yield drawing
        with replacing(path) as scratch:
            drawing.savefig(scratch)


def common_power(low: float, high: float) -> int:
    """The power of ten, in steps of three, that keeps the figures of a scale short."""
    size = max(abs(low), abs(high))
    return 0 if not size or 0.1 <= size < 1e4 else 3 * math.floor(math.log10(size) / 3)


def multiplied(label: str, power: int) -> str:
    return f"{label}  ×{power_of_ten(power)}".strip() if power else label


def short_ticks(axis: Axis, label: str, count: int = 5) -> None:
    """Label an axis whose limits are set, moving a power of ten or a far origin from its figures into the label."""
    low, high = sorted(axis.get_view_interval())
    origin = 0.0
    if high - low < 2e-3 * abs(high):
        step = 10.0 ** math.ceil(math.log10(high - low))
        origin = step * math.floor(low / step + 1e-9)
        label = f"{label} less {origin:.12g}"
    power = common_power(low - origin, high - origin)
    axis.set_major_locator(MaxNLocator(count, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(
        FuncFormatter(lambda at, _: f"{round((at - origin) / 10.0**power, 7) + 0.0:g}".replace("-", "\u2212"))
    )
    axis.set_label_text(multiplied(label, power))

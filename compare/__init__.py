"""Judges the two solutions of a case against each other, and shows the result."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from compare.neighbours import neighbour

if TYPE_CHECKING:
    from compare.verdicts.comparison import Comparison, run

__all__ = ["Comparison", "run"]


def __getattr__(name: str) -> Any:
    """Import on first use, so that the command line starts without NumPy."""
    if name not in __all__:
        raise AttributeError(f"module 'compare' has no attribute {name!r}")
    for package in ("cases", "semi_analytic", "fem"):
        neighbour(package)
    return getattr(import_module(".verdicts.comparison", __name__), name)

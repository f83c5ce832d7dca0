"""Imports the packages beside this one by name, unless a file of the user's has taken that name."""

from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType

_PREFIX = __name__.removesuffix("compare.neighbours")
"""Empty, unless `import ritzfem` has found a name taken."""


def neighbour(package: str) -> ModuleType:
    origin = Path(getattr(find_spec(_PREFIX + package), "origin", None) or package)
    if origin.resolve().parent != Path(__file__).resolve().parents[1] / package:
        raise ImportError(f"{origin} hides ritzfem's own package {package}; use `import ritzfem`, or rename that file")
    return import_module(_PREFIX + package)

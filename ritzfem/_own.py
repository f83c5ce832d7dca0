"""Finds the project's four packages, whose plain names a user's own files may have taken.

If none is taken they are imported plainly, so that `ritzfem.Case is cases.Case`. Otherwise all four are loaded from
their folder as submodules of this one, and those modules alone get an `__import__` that adds the prefix.
"""

import builtins
import sys
from collections.abc import Sequence
from functools import cache
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any

PACKAGES = ("cases", "semi_analytic", "fem", "compare")
_FOLDER = Path(__file__).resolve().parents[1]
__path__ = [str(_FOLDER)]


def module(name: str) -> ModuleType:
    """One of the project's modules, by its plain name."""
    return import_module(name if _all_plain() else f"{__name__}.{name}")


@cache
def _all_plain() -> bool:
    try:
        origins = [getattr(find_spec(name), "origin", None) or "" for name in PACKAGES]
    except ValueError:  # A module of that name was made by hand.
        return False
    return all(Path(origin).resolve().parent == _FOLDER / name for name, origin in zip(PACKAGES, origins))


def _import(name: str, scope: Any = None, own: Any = None, fromlist: Sequence[str] = (), level: int = 0) -> ModuleType:
    if level or (package := name.partition(".")[0]) not in PACKAGES:
        return builtins.__import__(name, scope, own, fromlist, level)
    found = builtins.__import__(f"{__name__}.{name}", scope, own, fromlist)
    return found if fromlist else sys.modules[f"{__name__}.{package}"]


class _Loader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__builtins__"] = vars(builtins) | {"__import__": _import}
        super().exec_module(module)


class _Finder:
    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name.startswith(f"{__name__}.") else None
        if spec and spec.origin:
            spec.loader = _Loader(name, spec.origin)
        return spec


sys.meta_path.insert(0, _Finder())

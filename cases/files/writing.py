"""Writes a case as TOML."""

import json
from collections.abc import Iterator, Mapping

import tomli_w
from pydantic import BaseModel

from cases.case import Case
from cases.model.probes import Probe

_HEADING = """\
# A ritzfem case. x and y lie in plan, from the structure's centre or as in its mesh; loads are positive downward.
# Give plain numbers in one consistent set of units, or give each its unit, as in E = "30 GPa".
# With no [[probes]], the usual ones are chosen.

"""


def dumps(case: Case, *, comments: bool = True) -> str:
    """The case as a file that `load` reads back. With comments, each key is explained and the unused ones listed."""
    return "\n".join(_table(case, "", comments)) + "\n"


def template(case: Case, mesh_paths: Mapping[str, str]) -> str:
    """A commented file to start from, with new paths for its meshes. Outside values would not survive an edit."""
    outside = {"expected", "tolerance", "source"}
    probes = tuple(Probe(**probe.model_dump(exclude_unset=True, exclude=outside)) for probe in case.probes)
    moved = {key: getattr(case, key).model_copy(update={"mesh": path}) for key, path in mesh_paths.items()}
    return _HEADING + dumps(case.model_copy(update={"probes": probes, **moved}))


def _table(part: BaseModel, path: str, comments: bool) -> Iterator[str]:
    fields = type(part).model_fields
    tables: list[str] = []
    unused = []
    for key in sorted(fields, key=lambda name: name != "kind"):
        value, name = getattr(part, key), f"{path}.{key}" if path else key
        if key != "kind" and (key not in part.model_fields_set or value is None or value == ()):
            unused.append(key)
        elif isinstance(value, BaseModel):
            tables += ["", f"[{name}]", *_table(value, name, comments)]
        elif isinstance(value, tuple) and isinstance(value[0], BaseModel):
            for number, item in enumerate(value):
                tables += ["", f"[[{name}]]", *_table(item, name, comments and not (number and key == "probes"))]
        else:
            line = f"{key} = {json.dumps(value)}" if isinstance(value, tuple) else tomli_w.dumps({key: value}).strip()
            note = fields[key].description if comments else None
            yield f"{line:<30}  # {note}" if note else line
    if comments and unused:
        yield f"# Other keys here: {', '.join(unused)}"
    yield from tables

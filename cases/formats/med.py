"""MED files, as Salome and Code_Aster write them. meshio reads neither their profiles nor their nodes' numbers."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from cases.formats.content import Block, Content, Field, at_cells, at_nodes, chosen_step, in_space, joined
from cases.formats.xdmf import opened
from cases.values import Array, CaseError

_SHAPES = {"PO1": "vertex", "SE": "line", "TR": "triangle", "QU": "quad"}
_SHAPES |= {"TE": "solid", "T1": "solid", "P": "solid", "H": "solid", "O": "solid"}


def read(path: Path, data: bytes, step: int | None) -> Content:
    with opened(path) as file:
        if "ENS_MAA" not in file:
            raise CaseError("is not a MED file, or has no mesh; write the mesh into it too")
        groups = dict(file["CHA"]) if "CHA" in file else {}
        if any("MAI" not in group.attrs for group in groups.values()):
            raise CaseError("has results in MED 2, which are not read; write it as MED 3 or later")
        steps = sorted({_step(each) for group in groups.values() for each in group.values()})
        index, said = chosen_step(len(steps), step) if steps else (0, "")
        parts = []
        for name, group in file["ENS_MAA"].items():
            mesh, kinds = _mesh(group)
            fields, skipped = {}, []
            for title, own in groups.items():
                wanted = steps[index] if step else max(map(_step, own.values()), default=None)
                for each in own.values() if _text(own.attrs["MAI"]).strip() == name.strip() else ():
                    if _step(each) == wanted and (field := _field(file, each, mesh, kinds)):
                        units = set(_names(own, "UNI")[:3]) - {"unknown", "INCONNUE"}
                        fields[title] = replace(field, components=_names(own, "NOM"), unit=min(units, default=""))
                    elif _step(each) == wanted:
                        skipped.append(title)
            notes = [f"left out, being given within the elements: {', '.join(skipped)}"] if skipped else []
            parts.append(replace(mesh, fields=fields, notes=notes))
    return replace(joined(parts), step=said)


def _text(attribute: Any) -> str:
    return attribute.decode(errors="replace") if isinstance(attribute, bytes) else str(attribute)


def _names(group: Any, key: str) -> tuple[str, ...]:
    """Names stand in fields of sixteen letters."""
    text = _text(group.attrs.get(key, ""))
    return tuple(text[start : start + 16].strip() for start in range(0, len(text.rstrip()), 16))


def _step(group: Any) -> tuple[int, int]:
    return int(group.attrs["NDT"]), int(group.attrs["NOR"])


def _table(dataset: Any, rows: int) -> Array:
    """Arrays are stored column by column."""
    return np.asarray(dataset).reshape(-1, rows).T


def _mesh(group: Any) -> tuple[Content, dict[str, Block]]:
    if group.attrs.get("REP", 0) or group.attrs.get("TYP", 0):
        raise CaseError("has a structured mesh, or one in curved coordinates; export it unstructured and Cartesian")
    state = group if "NOE" in group else group[min(group)]
    nodes, kinds, unfit, last = state["NOE"], {}, "", 0
    points = in_space(_table(nodes["COO"], int(nodes["COO"].attrs["NBR"])))
    for name, cells in state["MAI"].items() if "MAI" in state else ():
        if name in ("POG", "POE", "PO2") or not (
            shape := next((s for k, s in _SHAPES.items() if name.startswith(k)), "")
        ):
            unfit = f"has cells of type {name}, which are not read; use triangles and quadrilaterals"
            continue
        kinds[name] = Block(shape, _table(cells["NOD"], int(cells["NOD"].attrs["NBR"])).astype(np.int64) - 1)
        last = max(last + len(kinds[name].nodes), int(np.max(cells["NUM"])) if "NUM" in cells else 0)
    numbers = np.asarray(nodes["NUM"], dtype=np.int64) if "NUM" in nodes else np.arange(len(points)) + 1
    unit = next(iter(_names(group, "UNI")), "").replace("INCONNUE", "").replace("unknown", "")
    return Content(points, list(kinds.values()), numbers=numbers, unfit=unfit, last_element=last, unit=unit), kinds


def _profiles(file: Any, group: Any) -> Iterator[tuple[Array, Array]]:
    """The places that have values, and those. A profile lists the places, from 1, where they are not all."""
    for name, part in group.items():
        count = int(part.attrs["NBR"])
        listed = np.asarray(file["PROFILS"][name]["PFL"]) - 1 if name != "MED_NO_PROFILE_INTERNAL" else np.arange(count)
        if int(part.attrs.get("NGA", 1)) == 1:
            yield listed, _table(part["CO"], len(listed))


def _field(file: Any, step: Any, mesh: Content, kinds: dict[str, Block]) -> Field | None:
    if "NOE" in step:
        nodes, values = (np.concatenate(each) for each in zip(*_profiles(file, step["NOE"])))
        return at_nodes(mesh.points, values, nodes)
    parts = [
        (Block(block.shape, block.nodes[rows]), values)
        for name, block in kinds.items()
        if f"MAI.{name}" in step
        for rows, values in _profiles(file, step[f"MAI.{name}"])
    ]
    return at_cells(mesh.points, parts) if parts else None

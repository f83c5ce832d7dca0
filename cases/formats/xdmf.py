"""XDMF, as FEniCS and meshio write it: each function may be a grid of its own, with its own steps."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from cases.formats import inputs
from cases.formats.content import Block, Content, at_cells, at_nodes, chosen_step, in_space, joined, shape_of, size_of
from cases.formats.markup import parsed
from cases.values import Array, CaseError

_MIXED = {1: "vertex", 2: "line", 3: "polygon", 4: "triangle", 5: "quad", 6: "tetra", 7: "pyramid", 8: "wedge"}
_MIXED |= {9: "hexahedron", 34: "line3", 35: "quad9", 36: "triangle6", 37: "quad8", 38: "tetra10", 39: "pyramid13"}
_MIXED |= {40: "wedge15", 41: "wedge18", 48: "hexahedron20", 49: "hexahedron24", 50: "hexahedron27"}


def read(path: Path, data: bytes, step: int | None) -> Content:
    root = parsed(data)
    if root.tag != "Xdmf":
        raise CaseError("is not an XDMF file; write it again")
    grids = [each for domain in root.findall("Domain") for each in _uniform(domain, None)]
    times = sorted({time for _, time in grids if time is not None})
    index, said = chosen_step(len(times), step) if times else (0, "")
    latest: dict[str, float] = {}
    for grid, time in grids:
        for attribute in _children(grid, "Attribute") if time is not None else ():
            latest[attribute.get("Name")] = max(time, latest.get(attribute.get("Name"), time))
    meshes: dict[bytes, Content] = {}
    for grid, time in grids:
        wanted = [
            attribute
            for attribute in _children(grid, "Attribute")
            if time is None or time == (times[index] if step else latest[attribute.get("Name")])
        ]
        if wanted or time is None or time == times[index]:
            mesh = _mesh(grid, path)
            key = b"".join([mesh.points.tobytes(), *(block.nodes.tobytes() for block in mesh.cells)])
            known = meshes.setdefault(key, mesh)
            meshes[key] = replace(known, fields={**known.fields, **dict(_fields(wanted, mesh, path))})
    behind = [name for name, time in latest.items() if not step and time != times[-1]]
    notes = [f"{', '.join(behind)} end before the last step, and are taken at their own last"] if behind else []
    return replace(joined(list(meshes.values())), step=said, notes=notes)


def _uniform(parent: Any, time: float | None) -> Iterator[tuple[Any, Any]]:
    """Each grid that has cells, and its time."""
    for number, grid in enumerate(parent.findall("Grid")):
        stamp, counted = grid.find("Time"), number if parent.get("CollectionType") == "Temporal" else time
        own = float(stamp.get("Value")) if stamp is not None and stamp.get("Value") else counted
        if grid.get("GridType", "Uniform") == "Uniform":
            yield grid, own
        elif grid.get("GridType") == "Subset":
            raise CaseError(f'line {grid.sourceline}: a grid of type "Subset" is not read; write it as VTU')
        else:
            yield from _uniform(grid, own)


def _children(grid: Any, tag: str) -> list[Any]:
    """With those that it takes in from elsewhere in the file."""
    found = []
    for child in grid:
        if str(child.tag).endswith("include"):
            pointer = child.get("xpointer", "")
            steps = re.fullmatch(r"element\(((?:/\d+)+)\)", pointer)
            query = re.sub(r"/(\d+)", r"/*[\1]", steps[1]) if steps else pointer.removeprefix("xpointer")
            if child.get("href") or not query or not (taken := grid.xpath(query)):
                raise CaseError(f"line {child.sourceline}: xi:include names what is not in this file; write it as one")
            found += taken
        else:
            found.append(child)
    return [_referred(child) for child in found if child.tag == tag]


def _referred(element: Any) -> Any:
    reference = element.get("Reference")
    return element.xpath(element.text.strip() if reference == "XML" else reference)[0] if reference else element


def _mesh(grid: Any, path: Path) -> Content:
    (topology, *_), (geometry, *_) = _children(grid, "Topology"), _children(grid, "Geometry")
    name, layout = (
        topology.get("TopologyType") or topology.get("Type"),
        geometry.get("GeometryType") or geometry.get("Type"),
    )
    if "Mesh" in name or (layout := layout or "XYZ") not in ("XY", "XYZ", "X_Y", "X_Y_Z"):
        raise CaseError(f"line {topology.sourceline}: a structured grid ({name[:30]}) is not read; write it as VTU")
    parts = [_array(item, path) for item in _children(geometry, "DataItem")]
    points = in_space(
        np.column_stack([part.ravel() for part in parts]) if "_" in layout else parts[0].reshape(-1, len(layout))
    )
    if not (items := _children(topology, "DataItem")):
        return Content(points)
    nodes = _array(items[0], path).astype(np.int64)
    if name == "Mixed":
        return Content(points, list(_mixed(nodes.ravel().tolist())))
    shape = shape_of(name)
    size = int(topology.get("NodesPerElement") or re.sub(r"\D", "", name) or (nodes.shape[1:] or [size_of(shape)])[0])
    return Content(points, [Block(shape, nodes.reshape(-1, size) - int(topology.get("BaseOffset", 0)))])


def _mixed(numbers: list[int]) -> Iterator[Block]:
    """Each cell is its type, its size if the type leaves that open, and its nodes. Their order is kept."""
    cells, place = [], 0
    while place < len(numbers):
        if (kind := _MIXED.get(numbers[place])) is None:
            raise CaseError(f"has cells of an unknown element type, number {numbers[place]}; write it as VTU")
        start = place + (2 if numbers[place] <= 3 else 1)
        place = start + (max(numbers[place + 1], 1) if numbers[place] <= 3 else size_of(kind))
        cells.append((kind, numbers[start:place]))
    for (kind, _), alike in groupby(cells, lambda cell: (cell[0], len(cell[1]))):
        yield Block(shape_of(kind), np.array([nodes for _, nodes in alike]))


def _fields(attributes: list[Any], mesh: Content, path: Path) -> Iterator[tuple[str, Any]]:
    for attribute in attributes:
        name, centre = attribute.get("Name", ""), attribute.get("Center", "Node")
        if attribute.get("ItemType") == "FiniteElementFunction":
            raise CaseError(f'"{name[:60]}" is a checkpoint, by degrees of freedom; write it with XDMFFile.write')
        if centre in ("Node", "Cell"):
            values = _array(_children(attribute, "DataItem")[0], path)
        if centre == "Node":
            yield name, at_nodes(mesh.points, values)
        elif centre == "Cell":
            ends = np.cumsum([len(block.nodes) for block in mesh.cells])
            yield name, at_cells(mesh.points, list(zip(mesh.cells, np.split(values.reshape(ends[-1], -1), ends[:-1]))))


def _array(item: Any, path: Path) -> Array:
    shape, text = [int(size) for size in item.get("Dimensions", "-1").split()], (item.text or "").strip()
    if (kind := item.get("ItemType", item.get("Type", "Uniform"))) == "HyperSlab":
        window, whole = (_array(inner, path) for inner in _children(item, "DataItem"))
        return np.asarray(whole[tuple(slice(a, a + b * n, b) for a, b, n in window.reshape(3, -1).astype(int).T)])
    if kind != "Uniform":
        raise CaseError(f'line {item.sourceline}: a DataItem of type "{kind[:30]}" is not read; write it as VTU')
    if item.get("Format", "XML") == "XML":
        return np.array(text.split(), dtype=float).reshape(shape)
    name, _, inner = text.rpartition(":") if item.get("Format") == "HDF" else (text, "", "")
    if not (heavy := inputs.beside(name, path.parent)):
        raise CaseError(f'needs its file "{name[:200]}", which is missing; put it in the same folder')
    if item.get("Format") == "HDF":
        with opened(heavy, f'its file "{name[:200]}" ') as file:
            if inner not in file:
                raise CaseError(f'needs "{inner[:100]}" in "{name[:200]}", which lacks it; write both again')
            return np.asarray(file[inner])
    letter = {"Float": "f", "Int": "i", "UInt": "u"}[item.get("NumberType", item.get("DataType", "Float"))]
    order = ">" if item.get("Endian") == "Big" else "<"
    kind, count = f"{order}{letter}{item.get('Precision', 4)}", int(np.prod(shape))
    return np.fromfile(inputs.record(heavy), kind, count, offset=int(item.get("Seek", 0))).reshape(shape)


def opened(path: Path, subject: str = "") -> Any:
    """An HDF5 file."""
    import h5py

    try:
        return h5py.File(inputs.record(path), "r", locking=False)
    except OSError as failure:
        fault = "is cut off" if "truncated" in str(failure) else "is damaged, or is not in HDF5"
        raise CaseError(f"{subject}{fault}; write it again") from None

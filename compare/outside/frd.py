"""The text form of CalculiX's .frd files (Wittig, CalculiX GraphiX manual, "Result Format")."""

from collections.abc import Iterator

import numpy as np

from cases import CaseError
from cases.text import decode
from cases.values import Array
from compare.outside.meshes import spacing
from compare.outside.results import Column, Results

_DIMENSIONS = {**dict.fromkeys(range(1, 7), 3), **dict.fromkeys(range(7, 11), 2), 11: 1, 12: 1}
"""By element type: solids, shells and beams."""
_WIDTH = 12


def read(data: bytes) -> Results:
    """The last step of each result. Its components can be chosen by their own names too."""
    if b"\0" in data and b"    2C" in data:
        raise CaseError("is a binary .frd file; ask CalculiX for text, with *NODE FILE in place of *NODE OUTPUT")
    lines = [line.rstrip() for line in decode(data).split("\n") if line.strip()]
    if not lines or lines[-1].strip() != "9999":
        raise CaseError("is cut off, or is not a CalculiX .frd file: it does not close with 9999; run the job again")
    try:
        return _results(list(_blocks(lines)))
    except CaseError:
        raise
    except (ValueError, IndexError, OverflowError):
        raise CaseError("has a damaged block of nodes, elements or results; run the job again") from None


def _blocks(lines: list[str]) -> Iterator[tuple[str, int, list[str]]]:
    """Each block's key, the width of its node numbers, and its lines."""
    start = None
    for number, line in enumerate(lines):
        if line[:6].strip() in ("2C", "3C", "100C"):
            start = number
        elif line.strip() == "-3" and start is not None:
            head = lines[start]
            yield head[:6].strip(), 5 if head[73:75].strip() == "0" else 10, lines[start + 1 : number]
            start = None


def _results(blocks: list[tuple[str, int, list[str]]]) -> Results:
    nodes = [_records(body, width) for key, width, body in blocks if key == "2C"]
    if not nodes:
        raise CaseError("has no nodes; run the job again")
    numbers, points = nodes[0][0], nodes[0][1][:, [0, 1, 2]]
    order = np.argsort(numbers)
    types: list[int] = []
    columns: dict[str, Column] = {}
    for key, width, body in blocks:
        if key == "3C":
            types += [int(line[3 + width : 8 + width]) for line in body if line.startswith(" -1")]
        elif key == "100C" and any(line.startswith(" -1") for line in body):
            own, values = _records(body, width)
            rows = order[np.searchsorted(numbers, own, sorter=order)]
            if (numbers[rows] != own).any():
                raise CaseError("has results at nodes that it does not list; run the job again")
            at = points[rows]
            columns[body[0][5:13].strip()] = Column(at, values)
            components = [line[5:13].strip() for line in body if line.startswith(" -5")]
            columns |= {name: Column(at, values[:, [i]]) for i, name in enumerate(components[: values.shape[1]])}
    if unknown := set(types) - set(_DIMENSIONS):
        raise CaseError(f"has cells of an unknown element type, number {min(unknown)}; write it again with CalculiX")
    dimensions = [_DIMENSIONS[kind] for kind in types]
    top = max(dimensions, default=0)
    described = f"CalculiX results on {len(points):,} nodes and {len(types):,} elements, last step"
    return Results(described, points, columns, spacing(points, dimensions.count(top), top), is_mesh=True)


def _records(body: list[str], width: int) -> tuple[Array, Array]:
    """The columns have fixed widths, and negative numbers touch. Only a record's first six values are read."""
    records = [line for line in body if line.startswith(" -1")]
    starts = range(3 + width, len(records[0]), _WIDTH)
    values = np.array([[float(line[i : i + _WIDTH]) for i in starts] for line in records])
    return np.array([int(line[3 : 3 + width]) for line in records]), values

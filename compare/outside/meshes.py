"""Results on a mesh."""

from dataclasses import replace

import numpy as np

from cases.formats.content import Content
from cases.values import Array
from compare.outside.results import Column, Results


def results(content: Content) -> Results:
    """Fields at the nodes, and those of the cells at their centres. Components go by their own names too."""
    points, dimension, columns = content.points, content.dimension, dict[str, Column]()
    for name, field in content.fields.items():
        whole = Column(field.points, field.values, field.unit, components=field.components, nodes=field.nodes)
        for place, component in enumerate(field.components[: field.values.shape[1]]):
            rival = f'has "{component}" in more than one field; choose one, as in --field {name}:{place + 1}'
            fault = rival if component in columns else None
            columns[component] = replace(whole, values=field.values[:, [place]], components=(), fault=fault)
        columns[name] = whole
    columns.pop("", None)
    loose = np.full(len(points), dimension > 1)
    for block in content.cells:
        loose[block.nodes] &= block.dimension < 2
    cells = sum(len(block.nodes) for block in content.cells if block.dimension == dimension)
    described = f"{content.program} mesh of {len(points):,} nodes and {cells:,} cells"
    return Results(
        ", ".join(filter(None, (described, content.step))),
        points,
        columns,
        spacing(points, cells, dimension),
        is_mesh=True,
        units=(content.unit,) * 3,
        loose=loose if 0 < loose.sum() < len(loose) else None,
        solid=dimension == 3,
        notes=content.notes,
    )


def spacing(points: Array, cells: int, dimension: int) -> float | None:
    """Celik et al. (2008), equations 1 and 2. A thin slice of solid cells stands for a section, and counts as one."""
    if not (cells and dimension and np.isfinite(points).all()):
        return None
    extent = np.ptp(points, axis=0)
    thin = dimension == 3 and extent.min() < 0.05 * np.median(extent)
    return float(cells ** (-1 / (dimension - thin)))

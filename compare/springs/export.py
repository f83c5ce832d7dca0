"""Writes springs and the map of the modulus as CSV, VTU, input decks and a picture."""

from pathlib import Path

import numpy as np

from cases import Case
from cases.geometry.meshes import CORNERS
from cases.model.units import Powers
from cases.values import Array
from compare.output.files import replacing, write_csv, write_text
from compare.springs import decks
from compare.springs.equivalent import Springs

FILES = ("springs.csv", "modulus.csv", "springs.vtu", "modulus.png", "springs.inp", "springs.bdf")


def label(case: Case, name: str) -> str:
    """A column's name with its unit. In plane strain a node's values are per unit width."""
    thin = int(case.plane_strain)
    powers: dict[str, Powers] = {
        "stiffness": (1, -1 - thin, 0),
        "area": (0, 2 - thin, 0),
        "force": (1, -thin, 0),
        "modulus": (1, -3, 0),
        "pressure": (1, -2, 0),
    }
    return f"{name} [{case.units.label(powers.get(name, (0, 1, 0)))}]" if case.units else name


def write(folder: Path, case: Case, springs: Springs, up: int) -> None:
    """`up` is the model's vertical axis, from 0 for x."""
    import meshio

    for name, counter, columns in (("springs", "node", springs.at_nodes), ("modulus", "cell", springs.at_cells)):
        table = np.column_stack(list(columns.values())).tolist()
        labels = springs.nodes.names if counter == "node" else range(1, len(table) + 1)
        rows = [[own, *(None if np.isnan(v) else v for v in row)] for own, row in zip(labels, table)]
        write_csv(folder / f"{name}.csv", [[counter, *(label(case, key) for key in columns)], *rows])
    write_text(folder / "springs.inp", decks.abaqus(case, springs, up))
    write_text(folder / "springs.bdf", decks.nastran(case, springs, up))
    cells, names = springs.nodes.cells, springs.nodes.names
    numbers = {"node": np.array(names)} if all(isinstance(name, int) for name in names) else {}
    cuts = np.cumsum([len(block) for block in cells.values()])[:-1]
    mesh = meshio.Mesh(
        np.pad(springs.nodes.points, ((0, 0), (0, 1))),
        list(cells.items()),
        point_data=_fields(springs.at_nodes) | numbers,
        cell_data={name: np.split(values, cuts) for name, values in _fields(springs.at_cells).items()},
    )
    with replacing(folder / "springs.vtu") as scratch:
        mesh.write(scratch)
    _draw(folder / "modulus.png", case, springs)


def _fields(columns: dict[str, Array]) -> dict[str, Array]:
    return {name: values for name, values in columns.items() if name not in ("x", "y")}


def _draw(path: Path, case: Case, springs: Springs) -> None:
    from matplotlib.collections import PolyCollection

    from compare.view.plotting import chart_file

    points, cells, modulus = springs.nodes.points, springs.nodes.cells, springs.at_cells["modulus"]
    with chart_file(path, 8, 5, f"{case.title}\nSubgrade modulus") as figure:
        axes = figure.add_subplot(xlabel=label(case, "x"))
        if "line" in cells:
            axes.plot(springs.at_cells["x"], modulus, label="pressure over settlement, on the axis")
            axes.plot(points[:, 0], springs.at_nodes["modulus"], "o", label="each spring over its area")
            axes.set(ylabel=label(case, "modulus"))
            figure.legend(loc="outside lower center", ncols=2)
        else:
            outlines = [outline for kind, block in cells.items() for outline in points[block[:, : CORNERS[kind]]]]
            patches = PolyCollection(outlines, array=modulus, edgecolors="face")
            axes.add_collection(patches)
            axes.set(ylabel=label(case, "y"), aspect="equal")
            axes.autoscale_view(tight=True)
            axes.ticklabel_format(useOffset=False, style="plain")
            figure.colorbar(patches, label=label(case, "modulus"))

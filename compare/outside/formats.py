"""Chooses the reader for a file of results, or of nodes."""

from dataclasses import replace
from pathlib import Path

from cases import CaseError, formats
from cases.files.reading import named
from cases.formats.content import Content
from compare.outside import meshes, tables
from compare.outside.results import Column, Reading, Results
from compare.outside.tables import placing

LARGEST_FILE = 2_000_000_000


def opened(path: Path, step: int | None = None) -> Content | bytes:
    """A mesh, or else the bytes of a table."""
    data = formats.contents(path, LARGEST_FILE, "write out the ground's surface alone")
    if kind := formats.format_of(path, data):
        return formats.read(kind, path, data, step)
    if path.suffix.lower() not in tables.SUFFIXES:
        raise formats.unknown(path, ".csv", ".txt", ".xlsx", ".rpt", ".f06")
    return data


def read(path: Path, reading: Reading) -> Results:
    """The results in a file.

    Raises:
        CaseError: saying what is wrong with the file, but not naming it.
    """
    if isinstance(content := opened(path, reading.step), bytes):
        return _sampled(tables.read(content, reading, _coordinates(reading)))
    for flag, given, why in (
        ("--case", reading.case, "a mesh has no named load cases; choose a step with --step"),
        ("--coordinates", reading.coordinates, "it has coordinates of its own; leave that out"),
    ):
        if given is not None:
            raise CaseError(f"{flag}: {why}")
    found = _sampled(meshes.results(content))
    idle = [flag for flag, given in (("--sheet", reading.sheet), ("--decimal", reading.decimal)) if given]
    return replace(found, notes=[*found.notes, *(f"{flag} is not used, since this is no table" for flag in idle)])


def _sampled(results: Results) -> Results:
    """Where ParaView samples outside its mesh it writes zeros, and marks them in a mask."""
    if (mask := results.columns.get("vtkValidPointMask")) is None or (kept := mask.values[:, 0] != 0).all():
        return results
    if not kept.any():
        raise CaseError("was sampled wholly outside its mesh (vtkValidPointMask is 0); sample it within")

    def valid(column: Column) -> Column:
        if len(column.values) != len(kept):
            return column
        lines, nodes = (None if each is None else each[kept] for each in (column.lines, column.nodes))
        return replace(column, points=column.points[kept], values=column.values[kept], lines=lines, nodes=nodes)

    return replace(
        results,
        points=results.points if results.is_mesh else results.points[kept],
        columns={name: valid(column) for name, column in results.columns.items()},
        notes=[*results.notes, f"{(~kept).sum():,} points that were sampled outside the mesh are left out"],
    )


def _coordinates(reading: Reading) -> placing.Nodes | None:
    if (source := reading.coordinates) is None:
        return None
    with named(f"--coordinates {source}"):
        if isinstance(content := opened(Path(source)), bytes):
            return replace(tables.nodes(content, Reading(decimal=reading.decimal)), source=source)
        return placing.of_mesh(content, source)

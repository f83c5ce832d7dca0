"""`ritzfem cases`."""

import sys
from pathlib import Path

from compare.commands import JsonFile, recorded


@recorded
def cases(name: str | None = None, /, *, out: Path | None = None, json: JsonFile = None) -> int:
    """List the shipped cases, or write one out as a commented file to start from.

    Args:
        name: A shipped case or a case file to write out, or a family to list.
        out: A new file for the case, with a copy of any mesh beside it; by default it goes to standard output.
    """
    from cases import CaseError
    from cases.files.reading import catalogue, load, title_of
    from cases.files.writing import template
    from cases.model.statement import meshes_of
    from compare.commands import terminal
    from compare.output import claims, files, tables

    shipped = catalogue()
    listed = [
        {"name": key, "family": path.parent.name, "title": title_of(path)}
        for key, path in shipped.items()
        if name in (None, path.parent.name)
    ]
    if name is None or listed:
        if out:
            raise CaseError("--out: name the case to write, as in `ritzfem cases NAME --out my_case.toml`")
        claims.claim({"--json": json})
        if json:
            files.write_json(json, {"format": 1, "cases": listed})
        terminal.output(json).print(tables.catalogue(listed))
        return 0
    if json:
        raise CaseError("--json: goes with the list of cases; leave out the name")
    case = load(name)
    originals = {key: mesh.path for key, mesh in meshes_of(case).items()}
    if out is None:
        sys.stdout.write(template(case, {key: path.as_posix() for key, path in originals.items()}))
        return 0
    # A mesh that is spread over several files stays where it is.
    whole = [key for key, mesh in meshes_of(case).items() if mesh.source.files == 1]
    copies = {key: out.with_name(f"{out.stem}_{key}{originals[key].suffix}") for key in whole}
    for path in (out, *copies.values()):
        if path.exists():
            raise CaseError(f"--out {path}: exists already, and may hold your own work; choose another name")
    claims.claim({"--out": out})
    for key, path in copies.items():
        files.write_bytes(path, originals[key].read_bytes())
    paths = {key: copies[key].name if key in copies else path.as_posix() for key, path in originals.items()}
    files.write_text(out, template(case, paths))
    written = " and ".join(map(str, (out, *copies.values())))
    terminal.output(None).print(files.printable(f"Wrote {written}. Edit it, then run `ritzfem compare {out}`."))
    return 0

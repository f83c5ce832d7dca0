"""`ritzfem schema`."""

from pathlib import Path


def schema(*, out: Path | None = None) -> int:
    """Write the JSON Schema of case files, with which an editor completes and checks their keys.

    Args:
        out: The file to write; by default standard output.
    """
    from cases.files.schema import schema
    from compare.output import claims
    from compare.output.files import write_json

    claims.claim({"--out": None if str(out) == "-" else out})
    write_json(out or Path("-"), schema())
    return 0

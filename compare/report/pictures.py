"""Pictures of whole fields: contour maps everywhere, and 3D views where VTK can render."""

import io
from collections.abc import Collection, Sequence

from PIL import Image

from compare.report.blocks import Block, Figure, Gallery, Paragraph, Section
from compare.view import rendering
from compare.view.frames import Frame, Part, Source
from compare.view.maps import panel_map

MOST_MAPS = 5
_LESSER = ("moment_xy", "shear_x", "shear_y", "stress_xz", "shear_displacement_x", "shear_displacement_z")
_SCALES = (
    "Both sides share one colour scale, and the difference (the second less the first) has its own. The scales are set"
    " away from singular points; a pointed end shows that values there run past them."
)


def pictures(source: Source, strips: Collection[Part], files: Sequence[str]) -> tuple[Section, list[str]]:
    """The section, and the notices for the terminal. The `strips` are parts that vary along one line, and get no map."""
    if not source.fields:
        return Section("Fields", []), []
    blocks: list[Block] = []
    flat = bool(strips)
    first = source.frame(next(iter(source.fields)))
    shots = [(first, first.field.quantity == "settlement")]
    shots += (
        [(source.frame("stress_z", mesh=True), False)]
        if "stress_z" in source.fields and source.middle() is not None
        else []
    )
    views = rendering.rendered(shots)
    for (frame, deformed), view in zip(shots, views or ()):
        said = f"{frame.field.title}" + (" on the deformed shape, magnified" if deformed else "")
        said += " on a cut through the ground, with the finite-element mesh" if frame.mesh else ""
        blocks.append(Gallery([Figure(_jpeg(view), "jpeg", f"{said}, in 3D")], f"{said}.", 1))
    if views is None:
        blocks.append(Paragraph(f"{rendering.ADVICE}."))
    for name, part in _mapped(source, strips)[:MOST_MAPS]:
        blocks.append(_maps(source.frame(name, cut=source.middle() if part == "cut" else None), part, flat))
    blocks.append(Paragraph(f"{_SCALES} For ParaView, the fields are in {', '.join(files)}."))
    return Section("Fields", blocks), [] if views else [rendering.ADVICE]


def _mapped(source: Source, strips: Collection[Part]) -> list[tuple[str, Part]]:
    """Each field on the first of its parts that can be mapped. The lesser ones come last."""
    lesser = {*_LESSER, *(("moment_x", "moment_y") if "moment_radial" in source.fields else ())}
    homes = [(name, [part for part in field.parts if part not in strips]) for name, field in source.fields.items()]
    return [(name, parts[0]) for name, parts in sorted(homes, key=lambda pair: pair[0] in lesser) if parts]


def _maps(frame: Frame, part: Part, flat: bool) -> Gallery:
    said = frame.field.title + (f", {frame.remark}" if frame.remark else "")
    said += "" if flat else f", on the cut y = {frame.cut:.8g}" if part == "cut" else ", in plan"
    alone = frame.on(part)
    figures = [Figure(panel_map(alone, part, i), "png", f"{said}: {label}") for i, label in enumerate(frame.panels)]
    return Gallery(figures, f"{said}.", 3)


def _jpeg(png: bytes) -> bytes:
    buffer = io.BytesIO()
    Image.open(io.BytesIO(png)).convert("RGB").save(buffer, "jpeg", quality=88, subsampling=0)
    return buffer.getvalue()

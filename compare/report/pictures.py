"""Pictures of whole fields: contour maps everywhere, and 3D views where VTK can render."""

import io
from collections.abc import Sequence

from PIL import Image

from compare.report.blocks import Block, Figure, Gallery, Paragraph, Section
from compare.view import rendering
from compare.view.frames import Frame, Part, Source
from compare.view.maps import panel_map

MOST_MAPS = 5
_UNMAPPED = ("moment_xy", "shear_x", "shear_y", "stress_xz", "shear_displacement_x", "shear_displacement_z")
_SCALES = (
    "Both sides share one colour scale, and the difference (the second less the first) has its own. The scales are set"
    " away from singular points; a pointed end shows that values there run past them."
)


def pictures(source: Source, flat: bool, files: Sequence[str]) -> tuple[Section, list[str]]:
    """The section, and the notices for the terminal. With `flat` the case is a cross-section, and has no plan."""
    if not source.fields:
        return Section("Fields", []), []
    blocks: list[Block] = []
    first = source.frame(next(iter(source.fields)))
    shots = [(first, first.field.quantity == "settlement")]
    shots += [(source.frame("stress_z", mesh=True), False)] if "stress_z" in source.fields and not flat else []
    views = rendering.rendered(shots)
    for (frame, deformed), view in zip(shots, views or ()):
        said = f"{frame.field.title}" + (" on the deformed shape, magnified" if deformed else "")
        said += " on a cut through the ground, with the finite-element mesh" if frame.mesh else ""
        blocks.append(Gallery([Figure(_jpeg(view), "jpeg", f"{said}, in 3D")], f"{said}.", 1))
    if views is None:
        blocks.append(Paragraph(f"{rendering.ADVICE}."))
    for name, part in _mapped(source, flat)[:MOST_MAPS]:
        blocks.append(_maps(source.frame(name, cut=source.middle() if part == "cut" else None), part, flat))
    blocks.append(Paragraph(f"{_SCALES} For ParaView, the fields are in {', '.join(files)}."))
    return Section("Fields", blocks), [] if views else [rendering.ADVICE]


def _mapped(source: Source, flat: bool) -> list[tuple[str, Part]]:
    hidden = {*_UNMAPPED, *(("moment_x", "moment_y") if "moment_radial" in source.fields else ())}
    homes = {name: "cut" if flat else field.parts[0] for name, field in source.fields.items() if name not in hidden}
    return [(name, part) for name, part in homes.items() if part in source.fields[name].parts]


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

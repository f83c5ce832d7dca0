"""Pictures of whole fields: contour maps everywhere, and 3D views where VTK can render."""

import io
from collections.abc import Collection, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import groupby

from PIL import Image

from compare.report.blocks import Block, Bullets, Figure, Gallery, Paragraph, Section
from compare.view import rendering
from compare.view.frames import Frame, Part, Source, State
from compare.view.maps import panel_maps

MOST_MAPS = 5
_LESSER = ("moment_xy", "shear_x", "shear_y", "stress_xz", "shear_displacement_x", "shear_displacement_z")
_SCALES = (
    "Both sides share one colour scale, and the difference (the second less the first) has its own. The scales are set"
    " away from singular points; a pointed end shows that values there run past them."
)


def pictures(source: Source, strips: Collection[Part], files: Sequence[str]) -> Section:
    """The `strips` are parts that vary along one line, and get no map."""
    if not source.fields:
        return Section("Fields", [])
    first, middle = next(iter(source.fields)), source.middle()
    states = [State(first, deformed=source.fields[first].quantity.endswith("settlement"))]
    if middle is not None:
        states = [replace(states[0], mesh=True, cut=middle)] if strips else [*states, State("stress_z", mesh=True)]
    states += [State(name, deformed=True) for name, field in source.fields.items() if field.lifts]
    frames = [source.frame(state) for state in states]
    with ThreadPoolExecutor(1) as pool:
        drawing = pool.submit(rendering.rendered, frames)
        maps = list(_maps(source, strips))
    views = drawing.result()
    blocks: list[Block] = [_view(*shown) for shown in zip(states, frames, views or ())]
    blocks += [*([] if views else [Paragraph(f"{rendering.ADVICE}.")]), *maps]
    blocks.append(
        Bullets([*[_SCALES] * bool(views or maps), f"For ParaView, the fields are in {', '.join(files)}."], small=True)
    )
    return Section("Fields", blocks, "" if views else rendering.ADVICE)


def _view(state: State, frame: Frame, png: bytes) -> Gallery:
    said = frame.field.title + " on the deformed shape, magnified" * state.deformed
    said += f", {frame.remark}" * bool(frame.remark)
    said += ", with the ground cut open" * (frame.cut is not None) + ", and the finite-element mesh" * bool(frame.mesh)
    buffer = io.BytesIO()
    Image.open(io.BytesIO(png)).convert("RGB").save(buffer, "jpeg", quality=88, subsampling=0)
    return Gallery([Figure(buffer.getvalue(), "jpeg", f"{said}, in 3D")], f"{said}.", 1)


def _mapped(source: Source, strips: Collection[Part]) -> list[tuple[str, Part]]:
    """Each field on the first of its parts that can be mapped. The lesser ones come last."""
    lesser = {*_LESSER, *(("moment_x", "moment_y") if "moment_radial" in source.fields else ())}
    homes = [(name, [part for part in field.parts if part not in strips]) for name, field in source.fields.items()]
    return [(name, parts[0]) for name, parts in sorted(homes, key=lambda pair: pair[0] in lesser) if parts]


def _maps(source: Source, strips: Collection[Part]) -> Iterator[Gallery]:
    mapped = [
        (part, source.frame(State(name, cut=source.middle() if part == "cut" else None)).on(part))
        for name, part in _mapped(source, strips)[:MOST_MAPS]
    ]
    for (part, _), group in groupby(mapped, lambda pair: (pair[0], id(pair[1].pieces[pair[0]].sheet))):
        frames = [frame for _, frame in group]
        for frame, pngs in zip(frames, panel_maps(frames, part)):
            said = frame.field.title + (f", {frame.remark}" if frame.remark else "")
            said += "" if strips else f", on the cut y = {frame.cut:.8g}" if part == "cut" else ", in plan"
            figures = [Figure(png, "png", f"{said}: {label}") for png, label in zip(pngs, frame.panels)]
            yield Gallery(figures, f"{said}.", 3)

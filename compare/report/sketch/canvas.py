"""A sheet of SVG with a draughtsman's marks. Points are complex numbers, in pixels from the top left."""

import cmath
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from xml.etree import ElementTree

from compare.report.blocks import Figure

WIDTH = 480
INK, FAINT, LOAD, CONCRETE = "#26313d", "#66717e", "#b2432f", "#ccd4dc"
SOILS = ("#f1e8d7", "#e5d8bf", "#ebe3d6", "#dccdb0")
LETTER = 6.6
"""The width of an average letter."""


@dataclass(frozen=True)
class Scale:
    """From a coordinate of the case to one of the sheet."""

    factor: float
    centre: float
    pixel: float

    def __call__(self, value: float) -> float:
        return self.pixel + self.factor * (value - self.centre)


class Canvas:
    def __init__(self) -> None:
        self._root = ElementTree.Element("svg", xmlns="http://www.w3.org/2000/svg")
        self._root.set("style", "font:12px Helvetica,Arial,'Liberation Sans',sans-serif;stroke-linejoin:round")
        self._texts: list[ElementTree.Element] = []

    def figure(self, top: float, bottom: float, description: str) -> Figure:
        """The drawing between two heights, with its lettering on top."""
        self._root.extend(self._texts)
        self._root.attrib |= {"viewBox": f"0 {top:.0f} {WIDTH} {bottom - top:.0f}"}
        self._root.attrib |= {"width": str(WIDTH), "height": f"{bottom - top:.0f}"}
        return Figure(ElementTree.tostring(self._root, encoding="utf-8"), "svg+xml", description)

    def line(self, *points: complex, colour: str = INK, width: float = 1, dashes: str = "none") -> None:
        self._add("polyline", points=_listed(points), fill="none", stroke=colour, width=width, dasharray=dashes)

    def shape(self, *points: complex, fill: str, colour: str = "none", width: float = 1) -> None:
        self._add("polygon", points=_listed(points), fill=fill, stroke=colour, width=width)

    def region(self, loops: Iterable[Sequence[complex]], fill: str, width: float) -> None:
        """What lies within the first loop, less the holes that follow it."""
        path = " ".join(f"M{_listed(loop)}Z" for loop in loops)
        self._add("path", d=path, fill=fill, stroke=INK, width=width, **{"fill-rule": "evenodd"})

    def box(self, first: complex, last: complex, fill: str, colour: str = "none", width: float = 1) -> None:
        corners = first, complex(last.real, first.imag), last, complex(first.real, last.imag)
        self.shape(*corners, fill=fill, colour=colour, width=width)

    def circle(
        self, centre: complex, radius: float, fill: str, colour: str = INK, width: float = 1, dashes: str = "none"
    ) -> None:
        place = {"cx": centre.real, "cy": centre.imag, "r": radius}
        self._add("circle", **place, fill=fill, stroke=colour, width=width, dasharray=dashes)

    def text(self, at: complex, words: str, anchor: str = "middle", colour: str = INK, upright: bool = False) -> None:
        """`at` is on the middle height of the letters. Upright text reads from the right."""
        half = LETTER * len(words) / 2
        if anchor == "middle" and not upright:
            at = complex(min(max(at.real, half), WIDTH - half), at.imag)
        element = ElementTree.Element("text", {"text-anchor": anchor, "fill": colour, "y": "4"})
        element.set("transform", f"translate({at.real:.1f} {at.imag:.1f})" + (" rotate(-90)" if upright else ""))
        if colour == LOAD:
            element.attrib |= {"stroke": "white", "stroke-width": "3", "paint-order": "stroke"}
        element.text = words
        self._texts.append(element)

    def head(self, tip: complex, direction: complex, colour: str, size: float) -> None:
        back = size * direction / abs(direction)
        self.shape(tip, tip - back * (1 + 0.33j), tip - back * (1 - 0.33j), fill=colour)

    def arrow(self, tail: complex, tip: complex, colour: str = LOAD, width: float = 1.8) -> None:
        size = 3 + 3.5 * width
        self.line(tail, tip - 0.7 * size * (tip - tail) / abs(tip - tail), colour=colour, width=width)
        self.head(tip, tip - tail, colour, size)

    def turn(self, centre: complex, radius: float, clockwise: bool) -> None:
        """A couple."""
        points = [centre + radius * cmath.exp(1j * (step / 5 - 1.8 - cmath.pi / 2)) for step in range(19)]
        points = points if clockwise else points[::-1]
        self.line(*points[:-1], colour=LOAD, width=1.8)
        self.head(points[-1], points[-1] - points[-4], LOAD, 9)

    def dimension(self, first: complex, last: complex, words: str) -> None:
        """A level or upright dimension line, with a slash at each end."""
        self.line(first, last, colour=FAINT, width=0.8)
        across = 4j * (last - first) / (abs(last - first) or 1)
        for end in (first, last):
            self.line(end - across, end + across, colour=FAINT, width=0.8)
            self.line(end - 3 + 3j, end + 3 - 3j, width=1.2)
        middle = (first + last) / 2
        if first.imag == last.imag:
            self.text(middle - 9j, words)
        elif abs(last - first) > LETTER * len(words) + 30:
            self.text(middle + 11, words, upright=True)
        else:
            self.text(middle + 7, words, "start")

    def hatch(self, first: complex, last: complex) -> None:
        """A rigid boundary, hatched on the right of its direction."""
        self.line(first, last, width=1.4)
        along = (last - first) / abs(last - first)
        for step in range(7, int(abs(last - first)) + 1, 7):
            self.line(first + step * along, first + (step - 6 + 7j) * along, colour=FAINT, width=0.8)

    def ruler(
        self, name: str, scale: Scale, marks: Mapping[float, str], ends: tuple[float, float], place: float
    ) -> None:
        """The x or y axis, with those of the marks, taken in order, for which there is room."""
        level = name == "x"

        def point(along: float, across: float = 0) -> complex:
            return complex(along, place + across) if level else complex(place - across, along)

        self.arrow(point(ends[0]), point(ends[1]), FAINT, 0.8)
        self.text(point(ends[1] + (8 if level else -9)), name, colour=FAINT)
        taken: list[tuple[float, float]] = []
        for mark, words in marks.items():
            at = scale(mark)
            half = LETTER * len(words) / 2 + 2
            if all(abs(at - other) >= half + room for other, room in taken):
                taken.append((at, half))
                self.line(point(at, -3), point(at, 3), colour=FAINT)
                self.text(point(at, 12), words, colour=FAINT, upright=not level)

    def _add(self, tag: str, **keys: str | float) -> None:
        names = {"width": "stroke-width", "dasharray": "stroke-dasharray"}
        values = {names.get(k, k): v if isinstance(v, str) else f"{v:.1f}" for k, v in keys.items()}
        ElementTree.SubElement(self._root, tag, values)


def _listed(points: Sequence[complex]) -> str:
    return " ".join(f"{point.real:.1f},{point.imag:.1f}" for point in points)

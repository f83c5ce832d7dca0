"""CalculiX's .frd files, in text or binary (Wittig, CalculiX GraphiX manual, "Result Format")."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from cases.formats.content import Block, Content, at_nodes, places
from cases.formats.text import decode
from cases.values import Array, CaseError

_CELLS = {1: ("hexahedron", 8), 2: ("wedge", 6), 3: ("tetra", 4), 4: ("hexahedron", 20), 5: ("wedge", 15)}
_CELLS |= {6: ("tetra", 10), 7: ("triangle", 3), 8: ("triangle", 6), 9: ("quad", 4), 10: ("quad", 8)}
_CELLS |= {11: ("line", 2), 12: ("line", 3)}
_ANALYSES = {"0": "static", "1": "dynamic", "2": "frequency", "3": "static", "4": "buckling"}
_NUMBERS = [re.compile(rf"(?i) *([-+]?\d[.,]\d+(?:E[-+]\d{{{n}}}|[-+]\d{{3}})|-?nan|-?inf(?:inity)?)") for n in (2, 3)]
"""Old builds for Windows give three digits to an exponent, and a column more to a negative number."""


@dataclass(frozen=True)
class _Part:
    """A block: its first line, the lines that name its components, and its records as lines or bytes."""

    head: str
    names: list[str]
    body: list[str] | bytes
    step: int = 0

    @property
    def key(self) -> str:
        return self.head[:6].strip()

    @property
    def form(self) -> str:
        """0 and 1 are text with short and long numbers of nodes; 2 and 3 are binary, in single and double precision."""
        return self.head[73:75].strip() or "1"

    @property
    def analysis(self) -> str:
        return _ANALYSES.get(self.head[56:58].strip(), "static")

    @property
    def components(self) -> tuple[str, ...]:
        return tuple(line[5:13].strip() for line in self.names[1:] if line[33:38].strip() != "1")


def read(path: Path, data: bytes, step: int | None) -> Content:
    """The last increment of a step, by default the last static one."""
    if b"\0" not in data or b"    2C" not in data:
        data = decode(data).encode()
    if not re.search(rb"(?m)^ *[12]C\b", data):
        raise CaseError("is not a CalculiX .frd file: it has no block of nodes; run the job again")
    if not data.rstrip().endswith(b" 9999"):
        raise CaseError("is cut off: it does not close with 9999; check that the job ran to its end")
    parts = list(_parts(io.BytesIO(data)))
    if not (nodes := [_records(part) for part in parts if part.key == "2C"]):
        raise CaseError("has no nodes; run the job again")
    numbers, points = np.concatenate([own for own, _ in nodes]), np.vstack([rows[:, [0, 1, 2]] for _, rows in nodes])
    grouped: dict[int, list[list[int]]] = {}
    for kind, corners in (cell for part in parts if part.key == "3C" for cell in _cells(part)):
        grouped.setdefault(kind, []).append(corners)
    cells = [Block(_CELLS[kind][0], places(numbers, rows)) for kind, rows in grouped.items()]
    chosen, said = _of_step([part for part in parts if part.key == "100C" and part.body], step)
    fields = {}
    for name, part in {part.names[0][5:13].strip(): part for part in chosen}.items():
        own, values = _records(part)
        found = at_nodes(points, values, places(numbers, own, "results"))
        fields[name] = replace(found, components=part.components[: values.shape[1]])
    return Content(points, cells, fields, numbers, step=said)


def _of_step(parts: list[_Part], wanted: int | None) -> tuple[list[_Part], str]:
    """A step that has buckled is written with the number 1, so steps are told apart by their analyses too."""
    steps: dict[int, list[_Part]] = {}
    for before, part in zip([None, *parts], parts):
        last = max(steps, default=0)
        same = before is not None and (before.step, before.analysis) == (part.step, part.analysis)
        steps.setdefault(last if same else max(part.step, last + 1), []).append(part)
    if not steps:
        return [], ""
    kinds = {number: own[0].analysis for number, own in steps.items()}
    listed = ", ".join(f"{number} ({kind})" for number, kind in list(kinds.items())[:20])
    if wanted is not None and wanted not in steps:
        raise CaseError(f"--step {wanted}: it has results of the steps {listed}; choose one of them")
    moved = {number: any("DISP" in part.names[0] for part in own) for number, own in steps.items()}
    number = wanted or max(steps, key=lambda n: (kinds[n] in ("static", "dynamic"), moved[n], kinds[n] == "static", n))
    if kinds[number] in ("frequency", "buckling"):
        raise CaseError(
            f"step {number} holds the mode shapes of a {kinds[number]} analysis, which are no settlements;"
            f" its steps are {listed}; choose a static one with --step, or add one to the job"
        )
    return steps[number], f"step {number} ({kinds[number]})" + (f" of {listed}; see --step" if len(steps) > 1 else "")


def _parts(file: io.BytesIO) -> Iterator[_Part]:
    def line() -> str:
        return file.readline().decode(errors="replace").rstrip()

    step, size = None, len(file.getvalue())
    while file.tell() < size:
        head = line()
        if head.startswith("    1PSTEP"):
            step = int(head.split()[-1])
        elif (key := head[:6].strip()) in ("2C", "3C", "100C"):
            own = step or (int(head[58:63].strip() or 0) if key == "100C" else 0)
            part, lines = _Part(head, [], b"", own), []
            if part.form in ("2", "3"):
                yield _binary(part, file, [line()] if key == "100C" else [])
                continue
            while (text := line()).strip() != "-3":
                if file.tell() >= size or text[:6].strip() in ("2C", "3C", "100C"):
                    raise CaseError("has a damaged block, which does not close with -3; run the job again")
                lines.append(text)
            names = [text for text in lines if text.startswith((" -4", " -5"))]
            yield _Part(head, names, [text for text in lines if text and text[:3] not in (" -4", " -5", " -6")], own)


def _binary(part: _Part, file: io.BytesIO, names: list[str]) -> _Part:
    count, start = int(part.head[24:36]), file.tell()
    if part.key == "3C":
        for _ in range(count):
            file.seek(4 * _shape(int(np.frombuffer(file.read(16), "<i4")[1]))[1], io.SEEK_CUR)
        size = file.tell() - start
        file.seek(start)
        return replace(part, body=file.read(size))
    names += [file.readline().decode(errors="replace").rstrip() for _ in range(int(names[0][13:18]) if names else 0)]
    part = replace(part, names=names)
    return replace(part, body=file.read(max(count, 0) * _layout(part).itemsize))


def _layout(part: _Part) -> np.dtype:
    width = len(part.components) if part.names else 3
    return np.dtype([("node", "<i4"), ("values", "<f8" if part.form == "3" else "<f4", (width,))])


def _shape(kind: int) -> tuple[str, int]:
    if kind not in _CELLS:
        raise CaseError(f"has cells of an unknown element type, number {kind}; write it again with CalculiX")
    return _CELLS[kind]


def _cells(part: _Part) -> Iterator[tuple[int, list[int]]]:
    if isinstance(part.body, bytes):
        numbers, place = np.frombuffer(part.body, "<i4").tolist(), 0
        while place < len(numbers):
            kind, start = numbers[place + 1], place + 4
            place = start + _shape(kind)[1]
            yield kind, numbers[start:place]
        return
    width, cells = 5 if part.form == "0" else 10, list[tuple[int, list[int]]]()
    for line in part.body:
        if line.startswith(" -1"):
            _shape(kind := int(line[3 + width : 8 + width]))
            cells.append((kind, []))
        else:
            cells[-1][1].extend(int(line[start : start + width]) for start in range(3, len(line), width))
    if any(len(nodes) != _shape(kind)[1] for kind, nodes in cells):
        raise CaseError("has a damaged element, with too few nodes or too many; run the job again")
    yield from cells


def _records(part: _Part) -> tuple[Array, Array]:
    """Numbers touch each other. Only a record's first line, of up to six values, is read."""
    if isinstance(part.body, bytes):
        table = np.frombuffer(part.body, _layout(part))
        return table["node"].astype(np.int64), table["values"].astype(float)
    start, records = 8 if part.form == "0" else 13, [line for line in part.body if not line.startswith(" -2")]
    if bad := next((line for line in records if not line.startswith(" -1")), None):
        raise CaseError(f'has a damaged record, "{bad[:60]}"; run the job again')
    return np.array([int(line[3:start]) for line in records]), np.array([_values(line[start:]) for line in records])


def _values(text: str) -> list[float]:
    text = text.replace(",", ".")
    if not len(text) % 12 and not re.search(r"[Ee][-+]\d{3}(\d\.|[- ]|$)", text):
        try:
            return [float(text[start : start + 12]) for start in range(0, len(text), 12)]
        except ValueError:
            pass
    for pattern in _NUMBERS:
        if not pattern.sub("", text):
            return [float(re.sub(r"(?<=\d)([-+])", r"E\1", number)) for number in pattern.findall(text)]
    raise CaseError(f'has a damaged record, "{text[:60]}"; run the job again')

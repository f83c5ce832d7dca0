"""A document's text and tables as Markdown. Its pictures are left to the HTML page."""

import re
from collections.abc import Iterator, Sequence

from compare.report.blocks import Block, Bullets, Cell, Document, Facts, Gallery, Listing, Paragraph, Section, Table

_MARKUP = re.compile(r"[\\`*\[\]<>|&~$#]|(?<![^\W_])_|_(?![^\W_])")


def markdown(document: Document) -> str:
    parts = [f"# {_text(document.title)}", _text(document.headline), _table(document.summary)]
    parts += _sections(document.front, "##")
    for count, chapter in enumerate(document.chapters, 1):
        parts += [f"## {count}. {_text(chapter.title)}", f"Verdict: **{chapter.verdict}**"]
        parts += _sections(chapter.sections, "###")
    return "\n\n".join([*parts, *_sections(document.back, "##")]) + "\n"


def _text(text: str) -> str:
    return _MARKUP.sub(lambda found: "\\" + found[0], " ".join(text.split()))


def _sections(sections: Sequence[Section], level: str) -> Iterator[str]:
    for section in sections:
        if blocks := [text for block in section.blocks if (text := _block(block))]:
            yield from (f"{level} {_text(section.heading)}", *blocks)


def _block(block: Block) -> str:
    match block:
        case Table():
            return _table(block)
        case Facts():
            return "\n\n".join(_table(Table([heading, ""], rows)) for heading, rows in block.groups.items())
        case Paragraph():
            return "> " * block.warning + _text(block.text)
        case Bullets():
            return "\n".join(f"- {_text(item)}" for item in block.items)
        case Listing():
            fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", block.text))])
            return f"{fence}\n{block.text.rstrip()}\n{fence}"
        case Gallery():
            return ""


def _cell(cell: Cell) -> str:
    detail = cell.detail if cell.detail.startswith("±") or not cell.detail else f"({cell.detail})"
    return _text(f"{cell.text} {detail}")


def _table(table: Table) -> str:
    rule = ["---:" if column in table.numeric else "---" for column in range(len(table.header))]
    rows = [list(map(_text, table.header)), rule, *(list(map(_cell, row)) for row in table.cells)]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows) + (f"\n\n{_text(table.caption)}" * bool(table.caption))

"""Text files as editors and spreadsheets save them."""

import codecs
import re

from cases.values import CaseError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(data: bytes) -> str:
    """The text, with plain line ends and no byte-order mark.

    What is not Unicode is taken as Windows-1251 where it has whole words of high bytes, else as Windows-1252.
    Keys and numbers are ASCII in every code page, so the choice can touch only names and titles.
    """
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:4]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise CaseError("is not a text file, or is cut off; save it as UTF-8 text") from None
        text = data.decode("cp1251" if re.search(rb"[\xc0-\xff]{3}", data) else "cp1252", errors="replace")
    if "\0" in text:
        raise CaseError("is not a text file; save it as UTF-8 text")
    return re.sub(r"\r+\n?", "\n", text.lstrip("\ufeff").rstrip("\x1a"))

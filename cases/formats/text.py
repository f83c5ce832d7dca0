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

    A legacy code page is a guess. Keys and numbers are ASCII in all of them, so only names and titles are at stake.
    """
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:4]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise CaseError("is not a text file, or is cut off; save it as UTF-8 text") from None
        text = data.decode(_code_page(data[:1_000_000]), errors="replace")
    if "\0" in text:
        raise CaseError("is not a text file; save it as UTF-8 text")
    return re.sub(r"\r+\n?", "\n", text.lstrip("\ufeff").rstrip("\x1a"))


def _code_page(data: bytes) -> str:
    """Accents stand alone among ASCII letters, while other scripts make whole words of high bytes."""
    lenient = data.decode("utf-8", errors="replace")
    if len(re.findall("[^\x00-\x7f\ufffd]", lenient)) > 2 * lenient.count("\ufffd"):
        return "utf-8"
    if not re.search(rb"[\xa1-\xff]{3}|([\x81-\x9f].){3}", data):
        return "cp1252"
    if not re.search(
        "[^\x00-\x7f\u0401\u0404\u0406\u0407\u0410-\u0451\u0454\u0456\u0457№«»°·\u2013\u2014]",
        data.decode("cp1251", errors="replace"),
    ):
        return "cp1251"
    from charset_normalizer import from_bytes

    telling = b"\n".join(line for line in data.splitlines() if not line.isascii())
    best = from_bytes(telling, cp_isolation=["cp932", "gb18030", "cp949", "cp950", "cp1251", "cp1253"]).best()
    return best.encoding if best else "cp1252"

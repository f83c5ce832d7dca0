"""XML, read without opening any other file or address."""

from typing import Any

from cases.values import CaseError


def parsed(data: bytes) -> Any:
    """The root element. Entities that the file itself defines are filled in."""
    from lxml import etree

    parser = etree.XMLParser(resolve_entities="internal", no_network=True, huge_tree=True, remove_comments=True)
    try:
        return etree.fromstring(data.lstrip(b" \t\r\n").rstrip(b"\x1a"), parser)
    except etree.XMLSyntaxError as failure:
        if not data.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<"):
            raise CaseError("is not an XML file, as its suffix says it is; write it again") from None
        at_end = failure.lineno >= data.rstrip().count(b"\n") + 1
        raise CaseError(f"is {'cut off' if at_end else 'damaged'} ({failure.msg[:120]}); write it again") from None

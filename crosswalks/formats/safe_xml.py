"""XML that is safe to read, and text that is safe to write into it."""

import codecs
import re
from typing import TYPE_CHECKING, Any

from crosswalks.errors import RecordError

if TYPE_CHECKING:
    from lxml.etree import _Element

SAFE: dict[str, Any] = {
    "resolve_entities": False,
    "load_dtd": False,
    "no_network": True,
    "huge_tree": False,
    "remove_comments": True,
    "remove_pis": True,
}
"""The options of every parser."""

_CONTROLS = "\x00-\x08\x0b\x0c\x0e-\x1f"
_NOT_CHARACTERS = "\ud800-\udfff\ufffe\uffff"
ILLEGAL = re.compile(f"[{_CONTROLS}{_NOT_CHARACTERS}]")
_ILLEGAL_BYTES = re.compile(
    rb"[\x00-\x08\x0b\x0c\x0e-\x1f]|&#0*(?:[0-8]|1[124-9]|2\d|3[01]);"
    rb"|&#x0*(?:[0-8bcef]|1[0-9a-f]);",
    re.IGNORECASE,
)
WIDE = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, b"<\x00", b"\x00")
"""How a document in UTF-16 begins."""


def escape(text: str) -> str:
    """Text as element content. A control that XML forbids becomes a blank."""
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    if text.isprintable():
        return text
    return ILLEGAL.sub(_stand_in, text).replace("\r", "&#13;")


def _stand_in(match: re.Match[str]) -> str:
    return " " if match[0] < " " else "\ufffd"


def attribute(text: str) -> str:
    """Text as an attribute's value, without the quotes."""
    if text.isalnum():
        return text
    quoted = escape(text).replace('"', "&quot;").replace("'", "&#39;")
    return quoted.replace("\n", "&#10;").replace("\t", "&#9;")


def blank_controls(data: bytes) -> tuple[bytes, int]:
    """Blank the controls that exporters leave in XML, and count them."""
    return _ILLEGAL_BYTES.subn(b" ", data)


def parse(data: bytes) -> "_Element":
    """The root of a document. Nothing is fetched and no entity is expanded. Raises RecordError."""
    from lxml import etree

    wide = data.startswith(WIDE)
    if not wide:
        data = data.removeprefix(codecs.BOM_UTF8).lstrip()
    try:
        try:
            root = etree.fromstring(data, etree.XMLParser(**SAFE))
        except etree.XMLSyntaxError:
            if wide or not _ILLEGAL_BYTES.search(data):
                raise
            root = etree.fromstring(blank_controls(data)[0], etree.XMLParser(**SAFE))
    except (etree.XMLSyntaxError, ValueError) as error:
        raise RecordError(f"not well-formed XML: {error}") from None
    refuse_entities(root)
    return root


def refuse_entities(element: "_Element") -> None:
    """Raise RecordError if the document declares entities, whose text would be lost silently."""
    dtd: Any = element.getroottree().docinfo.internalDTD
    if dtd is not None and dtd.entities():
        raise RecordError("the XML declares entities, which are never expanded")

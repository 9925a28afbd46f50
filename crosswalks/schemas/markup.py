"""Building XML as strings. An element or attribute with no content is left out."""

import re
from urllib.parse import quote

from crosswalks.formats import safe_xml

XLINK = 'xmlns:xlink="http://www.w3.org/1999/xlink"'
XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'

_URI_START = re.compile(
    r"[A-Za-z][A-Za-z0-9+.-]*:(?://[\w.~-]*(?::[0-9]{1,5})?(?=[/?#]|$)|(?!//))", re.ASCII
)
_LONE_PERCENT = re.compile("%(?![0-9A-Fa-f]{2})")
_URI_MARKS = "/?:@!$&'()*+,;=%"


def leaf(name: str, text: str, attributes: str = "") -> str:
    """An element that holds text."""
    return f"<{name}{attributes}>{safe_xml.escape(text)}</{name}>" if text else ""


def leaves(name: str, texts: list[str], attributes: str = "") -> str:
    """One element for each different text."""
    if not texts:
        return ""
    return "".join([leaf(name, text, attributes) for text in dict.fromkeys(texts)])


def branch(name: str, content: str, attributes: str = "") -> str:
    """An element that holds markup."""
    return f"<{name}{attributes}>{content}</{name}>" if content else ""


def attribute(name: str, value: str) -> str:
    """An attribute, with the space before it."""
    return f' {name}="{safe_xml.attribute(value)}"' if value else ""


def uri(text: str) -> str:
    """Percent-encode whatever would keep a typed address from being an `anyURI`."""
    start = _URI_START.match(text)
    if start is None:
        return quote(text, errors="replace")
    path, _, fragment = _LONE_PERCENT.sub("%25", text[start.end() :]).partition("#")
    parts = [path, fragment] if fragment else [path]
    return start[0] + "#".join([quote(part, _URI_MARKS, errors="replace") for part in parts])

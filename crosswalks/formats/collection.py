"""Many written records as one file."""

from collections.abc import Iterable, Iterator

from crosswalks.formats.marcxml.writer import MARCXCHANGE, MARCXML

DECLARATION = b'<?xml version="1.0" encoding="UTF-8"?>\n'

_ROOTS = {
    "marcxml": ("collection", f'xmlns="{MARCXML}"'),
    "marcxchange": ("mxc:collection", f'xmlns:mxc="{MARCXCHANGE}"'),
    "mods": ("modsCollection", 'xmlns="http://www.loc.gov/mods/v3"'),
    "mads": ("madsCollection", 'xmlns="http://www.loc.gov/mads/v2"'),
    "dc": ("collection", 'xmlns="urn:tarjoman:1"'),  # OAI defines no element for many records.
    "srw_dc": ("srw_dc:dcCollection", 'xmlns:srw_dc="info:srw/schema/1/dc-schema"'),
}


def join(records: Iterable[bytes], form: str) -> Iterator[bytes]:
    """The file, in pieces. In XML and JSON each record has a line of its own."""
    opening, between, closing = _punctuation(form)
    yield opening
    separator = b""
    for record in records:
        yield separator + record
        separator = between
    yield closing


def _punctuation(form: str) -> tuple[bytes, bytes, bytes]:
    if form in _ROOTS:
        name, namespace = _ROOTS[form]
        return DECLARATION + f"<{name} {namespace}>\n".encode(), b"\n", f"\n</{name}>\n".encode()
    if form == "json":
        return b"[\n", b",\n", b"\n]\n"
    if form == "isbd":
        return b"", b"\n\n", b"\n"
    return b"", b"", b""

"""Many written records as one file."""

import codecs
from collections import Counter
from collections.abc import Iterable, Iterator

from crosswalks.formats.marcxml.writer import MARCXCHANGE, MARCXML

DECLARATION = b'<?xml version="1.0" encoding="UTF-8"?>\n'

METS_ROOT = (
    'xmlns:mets="http://www.loc.gov/METS/" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
    ' xsi:schemaLocation="http://www.loc.gov/METS/ http://www.loc.gov/standards/mets/mets.xsd"'
)
"""The attributes of every METS document."""

_ROOTS = {
    # A site's own XML. The prefix keeps a record that has no namespace out of ours.
    "xml": ("tarjoman:collection", 'xmlns:tarjoman="urn:tarjoman:1"'),
    "marcxml": ("collection", f'xmlns="{MARCXML}"'),
    "marcxchange": ("mxc:collection", f'xmlns:mxc="{MARCXCHANGE}"'),
    "mods": ("modsCollection", 'xmlns="http://www.loc.gov/mods/v3"'),
    "mads": ("madsCollection", 'xmlns="http://www.loc.gov/mads/v2"'),
    "dc": ("collection", 'xmlns="urn:tarjoman:1"'),  # OAI defines no element for many records.
    "srw_dc": ("srw_dc:dcCollection", 'xmlns:srw_dc="info:srw/schema/1/dc-schema"'),
}


def join(records: Iterable[bytes], form: str) -> Iterator[bytes]:
    """The file, in pieces. In XML and JSON each record has a line of its own."""
    if form in _REWRITTEN:
        return _REWRITTEN[form](records)
    return _punctuated(records, *_punctuation(form))


def _punctuated(
    records: Iterable[bytes], opening: bytes, between: bytes, closing: bytes
) -> Iterator[bytes]:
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
    if form == "mrk":
        return b"", b"\n", b""
    if form == "ris":
        return b"", b"\r\n", b""
    return b"", b"", b""


def _csv(tables: Iterable[bytes]) -> Iterator[bytes]:
    """One header, after the byte-order mark without which Excel does not read UTF-8."""
    for at, table in enumerate(tables):
        yield table.partition(b"\r\n")[2] if at else codecs.BOM_UTF8 + table


def _bibtex(entries: Iterable[bytes]) -> Iterator[bytes]:
    """A key that has been used gets `-2`, `-3` and so on. No key has a hyphen of its own."""
    uses: Counter[bytes] = Counter()
    for at, entry in enumerate(entries):
        head, _, fields = entry.partition(b",")
        key = head.partition(b"{")[2]
        uses[key] += 1
        suffix = b"-%d" % uses[key] if uses[key] > 1 else b""
        yield b"%b%b%b,%b" % (b"\n" if at else b"", head, suffix, fields)


def _text(records: Iterable[bytes]) -> Iterator[bytes]:
    """A site's own text, each record ending its last line."""
    return (record if record.endswith(b"\n") else record + b"\n" for record in records)


def mets_section(name: str, mods: bytes) -> bytes:
    """The section of a METS document that holds one MODS record."""
    return (
        b'<mets:dmdSec ID="%b"><mets:mdWrap MDTYPE="MODS"><mets:xmlData>%b'
        b"</mets:xmlData></mets:mdWrap></mets:dmdSec>" % (name.encode(), mods)
    )


def _mets(documents: Iterable[bytes]) -> Iterator[bytes]:
    """METS has no element for many documents, so this is one, with a division for each record."""
    yield DECLARATION + f"<mets:mets {METS_ROOT}>\n".encode()
    count = 0
    for count, document in enumerate(documents, 1):
        mods = document.partition(b"<mets:xmlData>")[2].rpartition(b"</mets:xmlData>")[0]
        yield mets_section(f"dmd-{count}", mods) + b"\n"
    yield b'<mets:structMap TYPE="logical"><mets:div TYPE="collection">\n'
    yield from (b'<mets:div DMDID="dmd-%d"/>\n' % number for number in range(1, count + 1))
    yield b"</mets:div></mets:structMap></mets:mets>\n"


_REWRITTEN = {"csv": _csv, "bibtex": _bibtex, "mets": _mets, "text": _text}

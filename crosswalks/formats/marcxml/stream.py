"""MARC, MODS or Dublin Core anywhere in an XML file: a collection, a response or a bare record.

Each record is cut out of the text and parsed alone. A parser that reads the whole file stops at
the first stray ampersand; this way one bad record costs only itself, and memory stays constant.
"""

import html
import re

from lxml import etree

from crosswalks import charsets
from crosswalks.charsets import UTF8, detect
from crosswalks.charsets.guess import LATIN1, Clues
from crosswalks.charsets.neighbours import Neighbours
from crosswalks.errors import RecordError
from crosswalks.flavour import AUTO
from crosswalks.formats import identify, safe_xml
from crosswalks.formats.marcxml import reader as marcxml_reader
from crosswalks.formats.marcxml import scanner
from crosswalks.formats.marcxml.scanner import PREFIX
from crosswalks.formats.pieces import Deferred, Pieces
from crosswalks.formats.repair import with_notes
from crosswalks.formats.stream_types import Chunks, CutShort, NotMarc, Results
from crosswalks.record import Note

_MARC_FIELD = re.compile(rb"<%bdatafield\s" % PREFIX)
_DECLARED = re.compile(rb"""<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)""")
_ROOT = re.compile(rb"<%b([A-Za-z_][\w.-]*)" % PREFIX)
_OWN_PREFIX = re.compile(rb"<([\w.-]+):")
_ANY_PREFIX = re.compile(rb"[<\s]([A-Za-z_][\w.-]*):[A-Za-z_]")
_CDATA_OR_AMPERSAND = re.compile(
    rb"<!\[CDATA\[.*?(?:\]\]>|\Z)|&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[0-9A-Fa-f]+);)(\w+;)?",
    re.DOTALL,
)
_OAI_ERROR = re.compile(rb"<%berror\s+code\s*=\s*.(?P<code>\w+)[^>]*>(?P<text>[^<]*)" % PREFIX)
_RESPONSES = {"searchretrieveresponse", "oai-pmh"}
_COLLECTIONS = {"collection", "records", "modscollection", "dccollection"}
_DECLARATION = re.compile(rb"""xmlns:([\w.-]+)\s*=\s*("[^"<&]*"|'[^'<&]*')""")
_XML_TIMES_LARGER = 3

_Prefixes = dict[bytes, bytes]
"""The namespaces that a document declares at its start, each in its quotation marks."""


def read(head: bytes, chunks: Chunks, flavour: str, charset: str) -> Pieces:
    """The records of a document, of which `head` is the start."""
    if identify.is_html(head) and not _MARC_FIELD.search(head):
        raise NotMarc.but("an HTML page")
    if b"<!ENTITY" in head:
        raise NotMarc("the XML declares entities, which are never expanded")
    label = _declared(head) if charset == AUTO else charset
    if label not in (UTF8, LATIN1):  # Tools declare these two by default; any other is trusted.
        charset = label
    head = re.sub(rb"(?s)<!--.*?-->", b"", head)
    opening = _ROOT.search(head)
    root = opening[1].decode() if opening else ""
    found, diagnostic, ending = False, "", b""
    prefixes = dict(reversed(_DECLARATION.findall(head)))
    clues = Clues(usual="cp1252", neighbours=Neighbours())
    for kind, data in scanner.elements(chunks):
        if kind == "diagnostic":
            diagnostic = _plain_text(data)
        elif kind == "ending":
            ending = data
        else:
            try:
                text, notes = _as_utf8(data, charset, label, clues)
                arguments = kind, text, notes, flavour, prefixes
                if found:  # Until then, what an element holds decides whether this is MARC.
                    yield Deferred(_read_element, arguments, len(text) // _XML_TIMES_LARGER)
                    continue
                for result in _read_element(*arguments):
                    found = True
                    yield result
            except RecordError as error:
                found |= kind not in scanner.PERHAPS_RECORDS or b"dc:" in data
                if found:
                    yield error
    if not found:
        _refuse_unless_empty(head, root, diagnostic)
    closed = rb"</%b%b\s*>" % (PREFIX, re.escape(root).encode())
    if ending and not re.search(closed if found else closed + b"|/>", ending):
        raise CutShort(f"the file is cut short: it has no </{root}>, so records may be missing")


def _refuse_unless_empty(head: bytes, root: str, diagnostic: str) -> None:
    """A failure, or records of another kind, must not look like a file of no records."""
    if (error := _OAI_ERROR.search(head)) and b"noRecordsMatch" not in error[0]:
        diagnostic = _plain_text(error["code"] + b" " + error["text"])
    if diagnostic:
        raise NotMarc(f"the response holds no records, but a diagnostic: {diagnostic}")
    children = {name.lower() for name in _ROOT.findall(head)[1:]} - {b"record"}
    is_empty = root.lower() in _RESPONSES or (root.lower() in _COLLECTIONS and not children)
    if not is_empty and (kind := identify.xml_root(root)):
        raise NotMarc.but(f"{kind} (its root is <{root}>)")
    if not is_empty:
        raise NotMarc(f"no MARC records, MODS or Dublin Core in this XML, whose root is <{root}>")


def _declared(head: bytes) -> str:
    declared = _DECLARED.search(head[:200])
    try:
        name = charsets.canonical(declared[1].decode()) if declared else UTF8
    except LookupError as error:
        raise NotMarc(f"the XML declares an {error}") from None
    return name if charsets.extends_ascii(name) and name != "ascii" else UTF8


def _as_utf8(data: bytes, charset: str, label: str, clues: Clues) -> tuple[bytes, list[Note]]:
    """An element in UTF-8, and notes on its decoding. The declared set is only a label."""
    if label == UTF8 and detect.is_plain_utf8(data):
        return data, []
    text, notes = detect.decode_text(data, charset, label, clues)
    return text.encode(), list(notes)


def _plain_text(data: bytes) -> str:
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", data.decode(errors="replace"))).split())


def _read_element(
    kind: str, data: bytes, notes: list[Note], flavour: str, prefixes: _Prefixes
) -> Results:
    """The records in one element: one, as a rule. Raises RecordError."""
    if kind == "broken":
        raise CutShort("the XML record is cut short: it lacks its start or end tag")
    element = _parse(data, notes, prefixes)
    if kind == "recorddata" and not len(element):  # SRU's records packed as strings.
        packed = re.sub(r"^\s*<\?xml[^>]*>", "", element.text or "").strip()
        if not packed.startswith("<"):
            raise RecordError("not a MARC record: the response holds plain text")
        element = _parse(packed.encode(), notes, prefixes)
    if marcxml_reader.is_record(element) or any(map(marcxml_reader.is_record, element.iter())):
        yield with_notes(marcxml_reader.read_element(element, flavour), notes)
        return
    from crosswalks.formats.non_marc import finder

    descriptions = finder.descriptions(element)
    if not descriptions and kind not in scanner.PERHAPS_RECORDS:
        raise RecordError(_why_not_marc(element, data))
    for description in descriptions:
        try:
            yield with_notes(finder.read(description), notes)
        except RecordError as error:
            yield error


def _why_not_marc(element: etree._Element, data: bytes) -> str:
    names = [marcxml_reader.local_name(each) for each in element.iter()]
    if "diagnostic" in names:
        return f"the server sent a diagnostic instead: {_plain_text(data)[:200]}"
    if re.search(rb"""status\s*=\s*["']deleted""", data):
        return f"the record is marked as deleted: {_plain_text(data)[:200]}"
    inside = [name for name in names if name not in ("record", "recorddata", "header", "metadata")]
    if not inside:
        return "the record is empty"
    return f"not a MARC, MODS or Dublin Core record: it holds <{inside[0]}>"


def _parse(data: bytes, notes: list[Note], prefixes: _Prefixes) -> etree._Element:
    """Parse an element whose prefixes were declared outside it, mending what is certain."""
    if prefix := _OWN_PREFIX.match(data):
        data = _declare(data, {prefix[1]}, prefixes)
    try:
        return etree.fromstring(data, etree.XMLParser(**safe_xml.SAFE))
    except etree.XMLSyntaxError:
        used = set(_ANY_PREFIX.findall(data))
        return safe_xml.parse(_mend(_declare(data, used, prefixes), notes))


def _declare(data: bytes, used: set[bytes], prefixes: _Prefixes) -> bytes:
    """The element with each of these prefixes declared, if need be with a dummy namespace."""
    tag, end, rest = data.partition(b">")
    declared = {b"xml", b"xmlns", *re.findall(rb"xmlns:([\w.-]+)", tag)}
    missing = [
        b" xmlns:%b=%b" % (name, prefixes.get(name, b'"urn:any"')) for name in used - declared
    ]
    return tag + b"".join(missing) + end + rest


def _mend(data: bytes, notes: list[Note]) -> bytes:
    data, blanked = safe_xml.blank_controls(data)
    if blanked:
        notes.append(Note("repaired", "LDR", "characters that XML forbids were blanked"))
    escaped = _CDATA_OR_AMPERSAND.sub(_ampersand, data)
    if escaped != data:
        notes.append(Note("repaired", "LDR", "a bare ampersand or an HTML entity in the XML"))
    return escaped


def _ampersand(found: re.Match[bytes]) -> bytes:
    if found[0].startswith(b"<"):
        return found[0]
    return safe_xml.escape(html.unescape(found[0].decode())).encode()

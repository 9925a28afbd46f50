"""MARC records anywhere in an XML file: a collection, an SRU or OAI response, or a bare record.

Each record is cut out of the text and parsed alone. A parser that reads the whole file stops at
the first stray ampersand; this way one bad record costs only itself, and memory stays constant.
"""

import html
import re
from collections.abc import Iterator

from lxml import etree

from crosswalks import charsets
from crosswalks.charsets import UTF8, detect
from crosswalks.errors import RecordError
from crosswalks.flavour import AUTO
from crosswalks.formats import marcxml, xml
from crosswalks.formats.stream import MAX_RECORD_BYTES, Chunks, NotMarc, Results, transcode
from crosswalks.record import Note, Record

_PREFIX = rb"(?:[\w.-]+:)?"
_TOKEN = re.compile(
    rb"<(?:(?P<hidden>!--|!\[CDATA\[)"
    rb"|(?P<end>/)?%b(?P<name>record|recordData|diagnostic)(?:\s[^<>]*)?(?<!/)>)" % _PREFIX,
    re.IGNORECASE,
)
_HIDDEN_END = {b"!--": b"-->", b"![cdata[": b"]]>"}
_HAS_FIELDS = re.compile(rb"<%b(?:leader|controlfield|datafield)[\s>]" % _PREFIX, re.IGNORECASE)
_DECLARED = re.compile(rb"""<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)""")
_ROOT = re.compile(rb"<%b([A-Za-z_][\w.-]*)" % _PREFIX)
_OWN_PREFIX = re.compile(rb"<([\w.-]+):")
_ANY_PREFIX = re.compile(rb"[<\s]([A-Za-z_][\w.-]*):[A-Za-z_]")
_CDATA_OR_AMPERSAND = re.compile(
    rb"<!\[CDATA\[.*?(?:\]\]>|\Z)|&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[0-9A-Fa-f]+);)(\w+;)?",
    re.DOTALL,
)
_EMPTY_BY_NATURE = {b"collection", b"searchretrieveresponse", b"oai-pmh", b"records"}
_LOOK_BACK = 4096


def read(head: bytes, chunks: Chunks, flavour: str, charset: str) -> Results:
    """The records of a document, of which `head` is the start."""
    if b"<!ENTITY" in head:
        raise NotMarc("the XML declares entities, which are never expanded")
    if (name := _charset(head, charset)) != UTF8:
        chunks = transcode(chunks, name)
    found = False
    diagnostic = ""
    for kind, data in _elements(chunks):
        if kind == "diagnostic":
            diagnostic = _words(data)
            continue
        found = True
        try:
            yield _read_one(kind, data, flavour)
        except RecordError as error:
            yield error
    root = _ROOT.search(re.sub(rb"(?s)<!--.*?-->", b"", head))
    name = root[1].decode() if root else ""
    if not found and diagnostic:
        raise NotMarc(f"the response holds no records, but a diagnostic: {diagnostic}")
    if not found and name.lower().encode() not in _EMPTY_BY_NATURE:
        raise NotMarc(f"no MARC records in this XML, whose root is <{name}>")


def _charset(head: bytes, named: str) -> str:
    """The bytes first and the declaration second, as for a record's own label."""
    if named != AUTO:
        return charsets.canonical(named)
    declared = _DECLARED.search(head[:200])
    whole = head.rpartition(b">")[0]
    if not declared or (not whole.isascii() and detect.is_plain_utf8(whole)):
        return UTF8
    try:
        name = charsets.canonical(declared[1].decode())
    except LookupError as error:
        raise NotMarc(f"the XML declares an {error}") from None
    if name == "iso8859-1":
        return "cp1252" if not re.search(rb"[\x81\x88\x89\x8d\x8f\x90\x98\x9d]", head) else name
    return name if charsets.extends_ascii(name) and name != "ascii" else UTF8


def _elements(chunks: Chunks) -> Iterator[tuple[str, bytes]]:
    """The innermost elements of interest: `record`, `recorddata`, `diagnostic`, or `unended`."""
    text, at = b"", 0
    start: int | None = None
    opened = ""
    for chunk in chunks:
        keep = at if start is None else start
        text, at = text[keep:] + chunk, at - keep
        start = None if start is None else 0
        while token := _TOKEN.search(text, at):
            if token["hidden"]:
                end = text.find(_HIDDEN_END[token["hidden"].lower()], token.end())
                if end < 0:
                    at = token.start()
                    break
                at = end
                continue
            at = token.end()
            name = token["name"].decode().lower()
            if token["end"]:
                if start is not None and name == opened:
                    yield name, text[start:at]
                    start = None
            elif name != "diagnostic" or start is None:
                if start is not None and _HAS_FIELDS.search(text, start, token.start()):
                    yield "unended", text[start : token.start()]
                start, opened = token.start(), name
        else:
            at = max(at, len(text) - _LOOK_BACK)
        if len(text) > MAX_RECORD_BYTES:
            raise RecordError(f"an XML element runs on for over {MAX_RECORD_BYTES:,} bytes")
    if start is not None:
        yield "unended", text[start:]


def _words(data: bytes) -> str:
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", data.decode(errors="replace"))).split())


def _read_one(kind: str, data: bytes, flavour: str) -> Record:
    if kind == "unended":
        raise RecordError("the XML record is cut short: it has no end tag")
    notes: list[Note] = []
    element = _parse(data, notes)
    if kind == "recorddata" and not len(element):  # SRU's records packed as strings.
        packed = re.sub(r"^\s*<\?xml[^>]*>", "", element.text or "").strip()
        if not packed.startswith("<"):
            raise RecordError("not a MARC record: the response holds plain text")
        element = _parse(packed.encode(), notes)
    if not marcxml.is_record(element) and not any(map(marcxml.is_record, element.iter())):
        raise RecordError(_what_it_is(element, data))
    record = marcxml.read_element(element, flavour)
    if not notes:
        return record
    return Record(record.leader, record.fields, record.flavour, (*notes, *record.notes))


def _what_it_is(element: etree._Element, data: bytes) -> str:
    names = [marcxml.local_name(each) for each in element.iter()]
    if "diagnostic" in names:
        return f"the server sent a diagnostic instead: {_words(data)[:200]}"
    if re.search(rb"""status\s*=\s*["']deleted""", data):
        return f"the record is marked as deleted: {_words(data)[:200]}"
    inside = [name for name in names if name not in ("record", "recorddata", "header", "metadata")]
    return f"not a MARC record: it holds <{inside[0]}>" if inside else "the record is empty"


def _parse(data: bytes, notes: list[Note]) -> etree._Element:
    """Parse an element whose prefixes were declared outside it, mending what is certain."""
    if prefix := _OWN_PREFIX.match(data):
        data = _declare(data, {prefix[1]})
    try:
        return etree.fromstring(data, etree.XMLParser(**xml.SAFE))
    except etree.XMLSyntaxError:
        return xml.parse(_mend(_declare(data, set(_ANY_PREFIX.findall(data))), notes))


def _declare(data: bytes, prefixes: set[bytes]) -> bytes:
    tag, end, rest = data.partition(b">")
    declared = {b"xml", b"xmlns", *re.findall(rb"xmlns:([\w.-]+)", tag)}
    missing = [b' xmlns:%b="urn:any"' % prefix for prefix in prefixes - declared]
    return tag + b"".join(missing) + end + rest


def _mend(data: bytes, notes: list[Note]) -> bytes:
    try:
        data.decode()
    except UnicodeDecodeError:
        text, decoding = detect.decode(data, AUTO, UTF8)
        data = text.encode()
        notes += decoding
    data, blanked = xml.blank_controls(data)
    if blanked:
        notes.append(Note("repaired", "LDR", "characters that XML forbids were blanked"))
    escaped = _CDATA_OR_AMPERSAND.sub(_ampersand, data)
    if escaped != data:
        notes.append(Note("repaired", "LDR", "a bare ampersand or an HTML entity in the XML"))
    return escaped


def _ampersand(found: re.Match[bytes]) -> bytes:
    if found[0].startswith(b"<"):
        return found[0]
    return xml.escape(html.unescape(found[0].decode())).encode()

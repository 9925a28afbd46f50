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
from crosswalks.charsets.guess import LATIN1, Clues
from crosswalks.errors import RecordError
from crosswalks.flavour import AUTO
from crosswalks.formats import safe_xml
from crosswalks.formats.marcxml import reader as marcxml_reader
from crosswalks.formats.repair import with_notes
from crosswalks.formats.stream_types import MAX_RECORD_BYTES, Chunks, CutShort, NotMarc, Results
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
_OAI_ERROR = re.compile(rb"<%berror\s+code\s*=\s*.(?P<code>\w+)[^>]*>(?P<text>[^<]*)" % _PREFIX)
_RESPONSES = {"searchretrieveresponse", "oai-pmh"}
_COLLECTIONS = {"collection", "records"}
_LOOK_BACK = 4096


def read(head: bytes, chunks: Chunks, flavour: str, charset: str) -> Results:
    """The records of a document, of which `head` is the start."""
    if b"<!ENTITY" in head:
        raise NotMarc("the XML declares entities, which are never expanded")
    label = _declared(head) if charset == AUTO else charset
    if label not in (UTF8, LATIN1):  # Tools declare these two by default; any other is trusted.
        charset = label
    head = re.sub(rb"(?s)<!--.*?-->", b"", head)
    opening = _ROOT.search(head)
    root = opening[1].decode() if opening else ""
    found, diagnostic, ending = False, "", b""
    for kind, data in _elements(chunks):
        if kind == "diagnostic":
            diagnostic = _plain_text(data)
        elif kind == "ending":
            ending = data
        else:
            found = True
            try:
                yield _read_one(kind, *_as_utf8(data, charset, label), flavour)
            except RecordError as error:
                yield error
    if not found:
        _refuse_unless_empty(head, root, diagnostic)
    closed = rb"</%b%b\s*>" % (_PREFIX, re.escape(root).encode())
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
    if not is_empty:
        raise NotMarc(f"no MARC records in this XML, whose root is <{root}>")


def _declared(head: bytes) -> str:
    declared = _DECLARED.search(head[:200])
    try:
        name = charsets.canonical(declared[1].decode()) if declared else UTF8
    except LookupError as error:
        raise NotMarc(f"the XML declares an {error}") from None
    return name if charsets.extends_ascii(name) and name != "ascii" else UTF8


def _as_utf8(data: bytes, charset: str, label: str) -> tuple[bytes, list[Note]]:
    """An element in UTF-8, and notes on its decoding. The declared set is only a label."""
    if label == UTF8 and detect.is_plain_utf8(data):
        return data, []
    text, notes = detect.decode_text(data, charset, label, Clues(usual="cp1252"))
    return text.encode(), list(notes)


def _elements(chunks: Chunks) -> Iterator[tuple[str, bytes]]:
    """The innermost `record`, `recorddata` and `diagnostic` elements, each with that name.

    A record that lacks a tag is `broken`. Last comes the text's `ending`, unless it is broken.
    """
    scanner = _ElementScanner()
    for chunk in chunks:
        yield from scanner.feed(chunk)
        if len(scanner.text) > MAX_RECORD_BYTES:
            raise CutShort(f"an XML element runs on for over {MAX_RECORD_BYTES:,} bytes")
    yield ("ending" if scanner.start is None else "broken"), scanner.text


class _ElementScanner:
    """Finds elements in XML that arrives in chunks.

    `text` holds the element that is open, or else a little of the text already searched.
    """

    def __init__(self) -> None:
        self.text = b""
        self.start: int | None = None
        self._name = ""
        self._searched = 0

    def feed(self, chunk: bytes) -> Iterator[tuple[str, bytes]]:
        self._discard_searched()
        self.text += chunk
        while token := _TOKEN.search(self.text, self._searched):
            if not token["hidden"]:
                yield from self._tag(token)
                self._searched = token.end()
            elif (end := self.text.find(_HIDDEN_END[token["hidden"].lower()], token.end())) >= 0:
                self._searched = end
            else:
                self._searched = token.start()
                return
        self._searched = max(self._searched, len(self.text) - _LOOK_BACK)

    def _discard_searched(self) -> None:
        done = max(0, self._searched - _LOOK_BACK) if self.start is None else self.start
        self.text = self.text[done:]
        self._searched -= done
        if self.start is not None:
            self.start = 0

    def _tag(self, token: re.Match[bytes]) -> Iterator[tuple[str, bytes]]:
        name = token["name"].decode().lower()
        if token["end"] and self.start is not None:
            if name == self._name:
                yield name, self.text[self.start : token.end()]
                self.start = None
        elif token["end"] or name != "diagnostic" or self.start is None:
            since = self._searched if self.start is None else self.start
            if _HAS_FIELDS.search(self.text, since, token.start()):
                yield "broken", b""
            self.start, self._name = None if token["end"] else token.start(), name


def _plain_text(data: bytes) -> str:
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", data.decode(errors="replace"))).split())


def _read_one(kind: str, data: bytes, notes: list[Note], flavour: str) -> Record:
    if kind == "broken":
        raise CutShort("the XML record is cut short: it lacks its start or end tag")
    element = _parse(data, notes)
    if kind == "recorddata" and not len(element):  # SRU's records packed as strings.
        packed = re.sub(r"^\s*<\?xml[^>]*>", "", element.text or "").strip()
        if not packed.startswith("<"):
            raise RecordError("not a MARC record: the response holds plain text")
        element = _parse(packed.encode(), notes)
    if not marcxml_reader.is_record(element) and not any(
        map(marcxml_reader.is_record, element.iter())
    ):
        raise RecordError(_why_not_marc(element, data))
    record = marcxml_reader.read_element(element, flavour)
    return with_notes(record, notes)


def _why_not_marc(element: etree._Element, data: bytes) -> str:
    names = [marcxml_reader.local_name(each) for each in element.iter()]
    if "diagnostic" in names:
        return f"the server sent a diagnostic instead: {_plain_text(data)[:200]}"
    if re.search(rb"""status\s*=\s*["']deleted""", data):
        return f"the record is marked as deleted: {_plain_text(data)[:200]}"
    inside = [name for name in names if name not in ("record", "recorddata", "header", "metadata")]
    return f"not a MARC record: it holds <{inside[0]}>" if inside else "the record is empty"


def _parse(data: bytes, notes: list[Note]) -> etree._Element:
    """Parse an element whose prefixes were declared outside it, mending what is certain."""
    if prefix := _OWN_PREFIX.match(data):
        data = _declare(data, {prefix[1]})
    try:
        return etree.fromstring(data, etree.XMLParser(**safe_xml.SAFE))
    except etree.XMLSyntaxError:
        return safe_xml.parse(_mend(_declare(data, set(_ANY_PREFIX.findall(data))), notes))


def _declare(data: bytes, prefixes: set[bytes]) -> bytes:
    """The element with a dummy namespace declared for each of these prefixes that lacks one."""
    tag, end, rest = data.partition(b">")
    declared = {b"xml", b"xmlns", *re.findall(rb"xmlns:([\w.-]+)", tag)}
    missing = [b' xmlns:%b="urn:any"' % prefix for prefix in prefixes - declared]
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

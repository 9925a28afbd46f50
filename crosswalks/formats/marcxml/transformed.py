"""The records of any XML file, each made MARCXML by a stylesheet.

A stylesheet matches on namespaces, so this file is really parsed, and must be well-formed. A record
is what an SRU or OAI-PMH response wraps, or the root if it is called `record`, or else each child
of the root.
"""

from collections.abc import Iterator
from typing import Any

from lxml import etree

from crosswalks.errors import RecordError
from crosswalks.formats import safe_xml
from crosswalks.formats.marcxml.reader import local_name, read_element
from crosswalks.formats.stream_types import MAX_RECORD_BYTES, Chunks, CutShort, Results, Transform
from crosswalks.record import Record

_WRAPPERS = {"searchretrieveresponse": "recorddata", "oai-pmh": "metadata"}


def read(chunks: Chunks, flavour: str, transform: Transform, is_recoded: bool) -> Results:
    """`is_recoded` says that the text is now UTF-8, whatever it declares."""
    for element in _records(chunks, "utf-8" if is_recoded else None):
        try:
            xml = etree.tostring(element, encoding="utf-8", with_tail=False)
            yield read_result(transform(xml), flavour)
        except RecordError as error:
            yield error


def read_result(result: bytes, flavour: str) -> Record:
    """The record that a stylesheet made. Raises RecordError."""
    try:
        return read_element(safe_xml.parse(result), flavour)
    except RecordError as error:
        raise RecordError(f"the stylesheet made no MARCXML record: {error}") from None


def _records(chunks: Chunks, encoding: str | None) -> Iterator[etree._Element]:
    parser: Any = etree.XMLPullParser(events=("start", "end"), encoding=encoding, **safe_xml.SAFE)
    root, held = None, 0
    try:
        for chunk in chunks:
            parser.feed(chunk)
            held += len(chunk)
            for event, element in parser.read_events():
                if root is None:
                    safe_xml.refuse_entities(root := element)
                if event == "end" and _is_record(element, root):
                    yield element
                    _forget(element)
                    held = 0
            if held > MAX_RECORD_BYTES:
                raise CutShort(f"an XML element runs on for over {MAX_RECORD_BYTES:,} bytes")
        parser.close()
    except etree.XMLSyntaxError as error:
        raise CutShort(f"not well-formed XML: {error}") from None


def _is_record(element: etree._Element, root: etree._Element) -> bool:
    parent = element.getparent()
    if wrapper := _WRAPPERS.get(local_name(root)):
        depth = sum(1 for _ in element.iterancestors())
        return depth == 4 and parent is not None and local_name(parent) == wrapper
    return element is root if local_name(root) == "record" else parent is root


def _forget(element: etree._Element) -> None:
    element.clear()
    for each in (element, *element.iterancestors()):
        while (parent := each.getparent()) is not None and each.getprevious() is not None:
            del parent[0]

"""Reading what SRU servers really send.

Elements are matched by their local names, because servers use every namespace and none.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from lxml import etree
from lxml.etree import _Element as Element

from adapters.catalog import ScanEntry
from adapters.sru.diagnostics import Diagnostic, as_surrogate
from adapters.sru.protocol import local_name
from crosswalks import charsets
from crosswalks.errors import NotConvertible, RecordError, TargetError
from crosswalks.formats import marcxml, xml
from crosswalks.record import Note, Record

_RESPONSES = frozenset({"searchRetrieveResponse", "scanResponse", "explainResponse"})
_HTML = re.compile(rb"<!doctype html|<html", re.IGNORECASE)
_TITLE = re.compile(rb"<title>([^<]{1,120})<", re.IGNORECASE)
_DECLARATION = re.compile(r"\A[\s\ufeff]*(<\?xml[^>]*>)?")
_HEAD_BYTES = 2048
_LONGEST_TEXT = 300
_MOST_DIAGNOSTICS = 20
_MOST_DIGITS = 15


@dataclass(slots=True)
class Reply:
    """A searchRetrieve response."""

    count: int | None
    records: list[tuple[int | None, Record | RecordError]]
    """Each with the position that the server gave it."""
    diagnostics: list[Diagnostic]
    minimum: bool = False


def response_element(body: bytes, charset: str | None = None) -> Element:
    """The SRU response in a body, or a `TargetError` that says what the body is instead."""
    if not body.strip():
        raise TargetError("the target's reply is empty")
    try:
        root = _parse(body, charset)
    except RecordError as error:
        raise _not_sru(body, f"the target's reply cannot be read: {error}") from None
    if local_name(root.tag) == "Envelope":
        inner = root.find("{*}Body/*")
        root = root if inner is None else inner
    name = local_name(root.tag)
    if name == "Fault":
        reason = _text(root, "faultstring") or _text(root, "Reason/{*}Text")
        raise TargetError(f"the target sent a SOAP fault: {reason}")
    if name not in _RESPONSES and name not in ("diagnostics", "diagnostic"):
        raise _not_sru(body, f"the target's reply is <{name[:40]}>, not an SRU response")
    return root


def _parse(body: bytes, charset: str | None) -> Element:
    """One record in the wrong encoding must not cost the whole page."""
    try:
        return xml.parse(body)
    except RecordError:
        if body.isascii():
            raise
    return xml.parse(_DECLARATION.sub("", _decode(body, charset)).encode())


def _decode(body: bytes, charset: str | None) -> str:
    with suppress(UnicodeDecodeError):
        return body.decode()
    with suppress(LookupError):
        return charsets.decode(body, charset or "utf-8", "replace")
    return body.decode(errors="replace")


def _not_sru(body: bytes, otherwise: str) -> TargetError:
    head = body[:_HEAD_BYTES]
    if not _HTML.search(head):
        return TargetError(otherwise)
    title = _TITLE.search(head)
    named = f" ({' '.join(title[1].decode(errors='replace').split())})" if title else ""
    return TargetError(f"the target sent an HTML page{named}, not an SRU response")


def read_search(root: Element, flavour: str, most: int) -> Reply:
    """Read up to `most` records. A response with bare records and no count is taken as whole."""
    diagnostics = read_diagnostics(root)
    if local_name(root.tag) == "explainResponse":
        if not diagnostics:
            raise TargetError("the target sent its explain record, not a result; check sru_version")
        return Reply(None, [], diagnostics)
    wrappers = root.findall("{*}records/{*}record") or root.findall("{*}record")
    count = _number(root, "numberOfRecords")
    if count is None and wrappers and root.find("{*}numberOfRecords") is None:
        count = len(wrappers)
    records = [
        (_number(each, "recordPosition"), _record(each, flavour)) for each in wrappers[:most]
    ]
    precision = _text(root, "resultCountPrecision") or _text(
        root, "extraResponseData/{*}resultCountPrecision"
    )
    return Reply(count, records, diagnostics, precision.endswith("minimum"))


def read_terms(root: Element) -> list[ScanEntry]:
    return [
        ScanEntry(value, _number(term, "numberOfRecords"), _text(term, "displayTerm") or None)
        for term in root.iterfind("{*}terms/{*}term")
        if (value := (term.findtext("{*}value") or "").strip())
    ]


def read_diagnostics(parent: Element) -> list[Diagnostic]:
    """Sudoc leaves out `<diagnostic>`, and BnF wraps a surrogate in `<diagnostics>`."""
    holders = [parent, *parent.iterfind("{*}diagnostics")]
    found = [
        each
        for holder in holders
        for each in (holder, *holder.iterfind("{*}diagnostic"))
        if each.find("{*}uri") is not None
    ]
    return [
        Diagnostic(_text(each, "uri"), _text(each, "details"), _text(each, "message"))
        for each in found[:_MOST_DIAGNOSTICS]
    ]


def _record(wrapper: Element, flavour: str) -> Record | RecordError:
    try:
        data = wrapper.find("{*}recordData")
        content = wrapper if data is None else _unpacked(data)
        marc = _marc_element(content)
        if marc is not None:
            return _noted(marcxml.read_element(marc, flavour))
    except RecordError as error:
        return error
    if "diagnostic" in local_name(content.tag) and (found := read_diagnostics(content)):
        return as_surrogate(found[0])
    schema = _text(wrapper, "recordSchema") or "unnamed"
    return NotConvertible(
        f"the target's record is not MARC but <{local_name(content.tag)[:40]}> in the schema "
        f"{schema}; check record_schema"
    )


def _unpacked(data: Element) -> Element:
    """The record itself. What is there decides the packing, since the label is often wrong."""
    for child in data.iterchildren(etree.Element):
        return child
    text = _DECLARATION.sub("", data.text or "").strip()
    if not text:
        raise RecordError("the target sent an empty record")
    return xml.parse(text.encode())


def _marc_element(content: Element) -> Element | None:
    """The MARC record in some content: of a collection, the one that is not holdings."""
    first = None
    for record in _marc_records(content):
        if record.get("type") != "Holdings":
            return record
        first = record if first is None else first
    return first


def _marc_records(content: Element) -> Iterator[Element]:
    for record in content.iter("{*}record"):
        field = next(record.iterchildren("{*}controlfield", "{*}datafield"), None)
        if field is not None and len(field.get("tag", "")) <= len("245"):
            yield record


def _noted(record: Record) -> Record:
    """Say so where a character was lost, whether here or at the target."""
    damaged = [field.tag for field in record.fields if "\ufffd" in field.text]
    if not damaged:
        return record
    note = Note("repaired", "charset", f"unreadable characters in {', '.join(damaged)}")
    return Record(record.leader, record.fields, record.flavour, (*record.notes, note))


def _text(parent: Element, name: str) -> str:
    return " ".join((parent.findtext("{*}" + name) or "")[:_LONGEST_TEXT].split())


def _number(parent: Element, name: str) -> int | None:
    text = _text(parent, name)
    return int(text) if text.isdecimal() and len(text) <= _MOST_DIGITS else None

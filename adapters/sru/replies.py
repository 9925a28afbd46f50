"""Reading what SRU servers really send.

Elements are matched by their local names, because servers use every namespace and none.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from lxml import etree
from lxml.etree import _Element as Element

from adapters.catalog import ScanEntry
from adapters.opac.opac_xml import with_xml_holdings
from adapters.other_xml import Unconverted, is_described
from adapters.sru.diagnostics import Diagnostic, as_surrogate
from adapters.sru.document import MOST_NODES, text_of
from adapters.sru.encoding import Part
from adapters.sru.protocol import local_name
from crosswalks.errors import NotConvertible, RecordError, RecordTooLarge, TargetError
from crosswalks.formats import safe_xml
from crosswalks.formats.marcxml import reader as marcxml_reader
from crosswalks.formats.repair import with_notes
from crosswalks.record import Note, Record

_DECLARATION = re.compile(r"\A[\s\ufeff]*(<\?xml[^>]*>)?")
_MOST_DIAGNOSTICS = 20
_MOST_DIGITS = 15


@dataclass(slots=True)
class Reply:
    """A searchRetrieve response."""

    count: int | None
    records: list[tuple[int | None, Record | RecordError]]
    """Each with the position that the server gave it."""
    diagnostics: list[Diagnostic]
    precision: str = "exact"
    """A word of SRU 2.0's `resultCountPrecision`, such as `minimum` or `estimate`."""


class SearchReader:
    """Reads one searchRetrieve response, and up to `most` of its records."""

    def __init__(self, flavour: str, most: int, has_stylesheet: bool = False) -> None:
        self._flavour, self._most, self._has_stylesheet = flavour, most, has_stylesheet
        self._taken: dict[Element, Record | RecordError] = {}

    def take(self, data: Element, decoded: Sequence[Part]) -> None:
        """Read a `<recordData>` now, since it will be empty by the time of `read`."""
        if len(self._taken) < self._most and (wrapper := data.getparent()) is not None:
            error = next((part.error for part in decoded if part.error), None)
            content = error or _record(wrapper, self._flavour, self._has_stylesheet)
            notes = list(dict.fromkeys(note for part in decoded for note in part.notes))
            if isinstance(content, Record):
                content = with_notes(content, notes)
            elif isinstance(content, Unconverted):
                content.notes = notes
            self._taken[wrapper] = content

    def read(self, root: Element) -> Reply:
        """A response with bare records and no count is taken as whole."""
        diagnostics = read_diagnostics(root)
        if local_name(root.tag) == "explainResponse":
            if not diagnostics:
                message = "the target sent its explain record, not a result; check sru_version"
                raise TargetError(message)
            return Reply(None, [], diagnostics)
        wrappers = root.findall("{*}records/{*}record") or root.findall("{*}record")
        count = _number(root, "numberOfRecords")
        if count is None and wrappers and root.find("{*}numberOfRecords") is None:
            count = len(wrappers)
        records = [
            (_number(each, "recordPosition"), self._content(each))
            for each in wrappers[: self._most]
        ]
        precision = text_of(root, "resultCountPrecision") or text_of(
            root, "extraResponseData/{*}resultCountPrecision"
        )
        return Reply(count, records, diagnostics, precision.rpartition("/")[2].lower() or "exact")

    def _content(self, wrapper: Element) -> Record | RecordError:
        content = self._taken.get(wrapper) or _record(wrapper, self._flavour, self._has_stylesheet)
        if isinstance(content, Unconverted):
            content.identifier = text_of(wrapper, "recordIdentifier")
        return content


def read_terms(root: Element) -> list[ScanEntry]:
    return [
        ScanEntry(value, _number(term, "numberOfRecords"), text_of(term, "displayTerm") or None)
        for term in root.iterfind("{*}terms/{*}term")
        if (value := (term.findtext("{*}value") or "").strip())
    ]


def read_diagnostics(parent: Element) -> list[Diagnostic]:
    """Return a response's or a surrogate's diagnostics, however they are nested.

    Sudoc leaves out `<diagnostic>`, and BnF wraps a surrogate in `<diagnostics>`.
    """
    if next(parent.iter("{*}uri"), None) is None:
        return []
    holders = [parent, *parent.iterfind("{*}diagnostics")]
    found = [
        each
        for holder in holders
        for each in (holder, *holder.iterfind("{*}diagnostic"))
        if each.find("{*}uri") is not None
    ]
    return [
        Diagnostic(text_of(each, "uri"), text_of(each, "details"), text_of(each, "message"))
        for each in found[:_MOST_DIAGNOSTICS]
    ]


def _record(wrapper: Element, flavour: str, has_stylesheet: bool) -> Record | RecordError:
    try:
        data = wrapper.find("{*}recordData")
        content = wrapper if data is None else _unpacked(data)
        marc = None if has_stylesheet else _marc_element(content)
        if marc is not None:
            record = _with_damage_note(marcxml_reader.read_element(marc, flavour))
            return with_xml_holdings(record, marc, content, flavour)
    except RecordError as error:
        return error
    if "diagnostic" in local_name(content.tag) and (found := read_diagnostics(content)):
        return as_surrogate(found[0])
    if has_stylesheet or is_described(content):
        return Unconverted(content)
    schema = text_of(wrapper, "recordSchema") or "unnamed"
    return NotConvertible(
        f"the target's record is not MARC but <{local_name(content.tag)[:40]}> in the schema "
        f"{schema}; check record_schema, or give xslt"
    )


def _unpacked(data: Element) -> Element:
    """The record itself. What is there decides the packing, since the label is often wrong."""
    for child in data.iterchildren(etree.Element):
        return child
    text = _DECLARATION.sub("", data.text or "").strip()
    if not text:
        raise RecordError("the target sent an empty record")
    if text.count("<") + text.count("=") > MOST_NODES:
        raise RecordTooLarge(f"the target's record has over {MOST_NODES} tags and attributes")
    return safe_xml.parse(text.encode())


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


def _with_damage_note(record: Record) -> Record:
    """Return the record, with a note if any of its fields has a replacement character."""
    damaged = [field.tag for field in record.fields if "\ufffd" in field.text]
    if not damaged:
        return record
    note = Note("repaired", "charset", f"unreadable characters in {', '.join(damaged)}")
    return Record(record.leader, record.fields, record.flavour, (*record.notes, note))


def _number(parent: Element, name: str) -> int | None:
    text = text_of(parent, name)
    return int(text) if text.isdecimal() and len(text) <= _MOST_DIGITS else None

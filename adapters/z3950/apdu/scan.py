"""Scan, which lists the terms of an index around a given one."""

from collections.abc import Sequence
from typing import NamedTuple

from adapters.catalog import ScanEntry
from adapters.z3950 import ber, oids
from adapters.z3950.apdu import Message, Tag, common, tags
from adapters.z3950.apdu.common import Diagnostic
from adapters.z3950.apdu.query import (
    ReadText,
    WriteText,
    decode_operand,
    decode_term,
    encode_operand,
)
from adapters.z3950.ber import Fields, Value
from crosswalks.diagnostics import Bib1
from crosswalks.errors import QueryError, Unsupported
from crosswalks.limits import Limits
from crosswalks.query.rpn.structure import Operand, check_bytes

_SUCCESS, _PARTIAL, _LIST_ENDED, _FAILURE = 0, 4, 5, 6


class ScanRequest(NamedTuple):
    databases: Sequence[str]
    operand: Operand
    number: int
    position: int
    """Where the term should stand in the response, counted from 1."""
    step: int = 0

    def encode(self, write_text: WriteText) -> Message:
        return Tag.SCAN, [
            common.encode_database_names(tags.ScanRequest.DATABASE_NAMES, self.databases),
            ber.octets(ber.OID, oids.BIB1),
            encode_operand(self.operand, write_text),
            ber.integer(tags.ScanRequest.STEP_SIZE, self.step),
            ber.integer(tags.ScanRequest.NUMBER_OF_TERMS, self.number),
            ber.integer(tags.ScanRequest.PREFERRED_POSITION, self.position),
        ]

    def check(self, limits: Limits) -> None:
        """Raise a `RequestError` if the server cannot do this scan."""
        check_bytes(len(self.operand.text), limits)
        if self.step:
            raise Unsupported(
                "a scan's step must be 0", str(self.step), bib1=Bib1.ONLY_ZERO_STEP_SIZE
            )
        if self.number < 0:
            raise QueryError("a scan cannot ask for fewer than no terms", bib1=Bib1.MALFORMED_SCAN)
        if not 0 <= self.position <= self.number + 1:
            raise Unsupported(
                "the position is outside the list",
                str(self.position),
                bib1=Bib1.UNSUPPORTED_SCAN_POSITION,
            )

    @classmethod
    def decode(cls, fields: Fields, read_text: ReadText) -> "ScanRequest":
        attribute_set = fields.octets(ber.OID) or oids.BIB1
        operand = decode_operand(fields[tags.ATTRIBUTES_PLUS_TERM], attribute_set, read_text)
        number = ber.as_integer(fields[tags.ScanRequest.NUMBER_OF_TERMS])
        databases = common.database_names(fields, tags.ScanRequest.DATABASE_NAMES)
        return cls(
            databases,
            operand,
            number,
            fields.number(tags.ScanRequest.PREFERRED_POSITION, 1),
            fields.number(tags.ScanRequest.STEP_SIZE, 0),
        )


class ScanResponse(NamedTuple):
    entries: list[ScanEntry]
    position: int | None
    complete: bool = True
    diagnostic: Diagnostic | None = None
    """Why it failed, or with a position, why the entries are not all that there are."""

    def encode(self, version: int, write_text: WriteText) -> Message:
        status, content = _SUCCESS if self.complete else _LIST_ENDED, b""
        if self.entries or not self.diagnostic:
            entries = [_encode(each, write_text) for each in self.entries]
            content = ber.constructed(tags.ListEntries.ENTRIES, *entries)
        if self.diagnostic:
            status = _FAILURE if self.position is None else _PARTIAL
            content += ber.constructed(
                tags.ListEntries.DIAGNOSTICS, self.diagnostic.encode(version)
            )
        return Tag.SCAN_RESPONSE, [
            ber.integer(tags.ScanResponse.STEP_SIZE, 0),
            ber.integer(tags.ScanResponse.STATUS, status),
            ber.integer(tags.ScanResponse.NUMBER_OF_ENTRIES, len(self.entries)),
            ber.integer(tags.ScanResponse.POSITION_OF_TERM, self.position),
            ber.constructed(tags.ScanResponse.ENTRIES, content),
        ]

    @classmethod
    def decode(cls, fields: Fields, read_text: ReadText, most: int | None = None) -> "ScanResponse":
        """Terms beyond the first `most` are not looked at."""
        status, content = (
            ber.as_integer(fields[tags.ScanResponse.STATUS]),
            Fields(fields.members(tags.ScanResponse.ENTRIES)),
        )
        listed = content.members(tags.ListEntries.ENTRIES)
        terms = [value for tag, value in listed if tag == tags.Entry.TERM_INFO]
        entries = [_decode(value, read_text) for value in terms[:most]]
        position = None
        if tags.ScanResponse.POSITION_OF_TERM in fields:
            ahead = listed[: max(0, ber.as_integer(fields[tags.ScanResponse.POSITION_OF_TERM]) - 1)]
            position = 1 + sum(tag == tags.Entry.TERM_INFO for tag, _ in ahead)
        diagnostic = (
            Diagnostic(Bib1.UNSPECIFIED_ERROR, "the scan failed") if status == _FAILURE else None
        )
        if diagnostics := content.members(tags.ListEntries.DIAGNOSTICS):
            diagnostic = Diagnostic.decode_any(diagnostics[0])
        return cls(entries, position, status == _SUCCESS, diagnostic)


def _encode(entry: ScanEntry, write_text: WriteText) -> bytes:
    display = ber.octets(
        tags.TermInfo.DISPLAY_TERM, write_text(entry.display) if entry.display else None
    )
    term = ber.octets(tags.Term.GENERAL, write_text(entry.term))
    return ber.constructed(
        tags.Entry.TERM_INFO,
        term,
        display,
        ber.integer(tags.TermInfo.GLOBAL_OCCURRENCES, entry.hits),
    )


def _decode(value: Value, read_text: ReadText) -> ScanEntry:
    fields = ber.as_fields(value)
    try:
        term = decode_term(ber.as_list(value)[0], read_text)
    except (IndexError, Unsupported):
        raise ber.ProtocolError("a scan entry has no readable term") from None
    hits, display = (
        fields.number(tags.TermInfo.GLOBAL_OCCURRENCES, -1),
        fields.octets(tags.TermInfo.DISPLAY_TERM),
    )
    return ScanEntry(term, hits if hits >= 0 else None, read_text(display) if display else None)

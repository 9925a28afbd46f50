"""Scan."""

from collections.abc import Sequence
from typing import NamedTuple

from adapters.catalog import ScanEntry
from adapters.z3950 import ber, oids
from adapters.z3950.apdu import Message, Tag, common
from adapters.z3950.apdu.common import Diagnostic
from adapters.z3950.apdu.query import (
    ATTRIBUTES_PLUS_TERM,
    GENERAL_TERM,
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

_SUCCESS, _LIST_ENDED, _FAILURE = 0, 5, 6
_TERM_INFO = 1


class ScanRequest(NamedTuple):
    databases: Sequence[str]
    operand: Operand
    number: int
    position: int
    """Where the term should stand in the response, counted from 1."""
    step: int = 0

    def encode(self, write_text: WriteText) -> Message:
        return Tag.SCAN, [
            common.encode_database_names(3, self.databases),
            ber.octets(ber.OID, oids.BIB1),
            encode_operand(self.operand, write_text),
            ber.integer(5, self.step),
            ber.integer(6, self.number),
            ber.integer(7, self.position),
        ]

    def check(self, limits: Limits) -> None:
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
        operand = decode_operand(fields[ATTRIBUTES_PLUS_TERM], attribute_set, read_text)
        number = ber.as_integer(fields[6])
        databases = common.database_names(fields, 3)
        return cls(databases, operand, number, fields.number(7, 1), fields.number(5, 0))


class ScanResponse(NamedTuple):
    entries: list[ScanEntry]
    position: int | None
    complete: bool = True
    diagnostic: Diagnostic | None = None

    def encode(self, version: int, write_text: WriteText) -> Message:
        if self.diagnostic:
            status, content = _FAILURE, ber.constructed(2, self.diagnostic.encode(version))
        else:
            status = _SUCCESS if self.complete else _LIST_ENDED
            content = ber.constructed(1, *[_encode(each, write_text) for each in self.entries])
        return Tag.SCAN_RESPONSE, [
            ber.integer(3, 0),
            ber.integer(4, status),
            ber.integer(5, len(self.entries)),
            ber.integer(6, self.position),
            ber.constructed(7, content),
        ]

    @classmethod
    def decode(cls, fields: Fields, read_text: ReadText, most: int | None = None) -> "ScanResponse":
        """Terms beyond the first `most` are not looked at."""
        status, content = ber.as_integer(fields[4]), Fields(fields.members(7))
        listed = content.members(1)
        terms = [value for tag, value in listed if tag == _TERM_INFO]
        entries = [_decode(value, read_text) for value in terms[:most]]
        position = None
        if 6 in fields:
            ahead = listed[: max(0, ber.as_integer(fields[6]) - 1)]
            position = 1 + sum(tag == _TERM_INFO for tag, _ in ahead)
        diagnostic = (
            Diagnostic(Bib1.UNSPECIFIED_ERROR, "the scan failed") if status == _FAILURE else None
        )
        if diagnostics := content.members(2):
            diagnostic = Diagnostic.decode_any(diagnostics[0])
        return cls(entries, position, status == _SUCCESS, diagnostic)


def _encode(entry: ScanEntry, write_text: WriteText) -> bytes:
    display = ber.octets(0, write_text(entry.display) if entry.display else None)
    term = ber.octets(GENERAL_TERM, write_text(entry.term))
    return ber.constructed(_TERM_INFO, term, display, ber.integer(2, entry.hits))


def _decode(value: Value, read_text: ReadText) -> ScanEntry:
    fields = ber.as_fields(value)
    try:
        term = decode_term(ber.as_list(value)[0], read_text)
    except (IndexError, Unsupported):
        raise ber.ProtocolError("a scan entry has no readable term") from None
    hits, display = fields.number(2, -1), fields.octets(0)
    return ScanEntry(term, hits if hits >= 0 else None, read_text(display) if display else None)

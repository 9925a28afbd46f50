"""The records, or the diagnostics in their place, that Search and Present responses carry."""

import re
from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from adapters.z3950 import ber, oids
from adapters.z3950.apdu import common, tags
from adapters.z3950.apdu.common import Diagnostic, External
from adapters.z3950.ber import Element, Fields, ProtocolError
from crosswalks.diagnostics import Bib1

# SEQUENCE { [0] database, [1] { [1] { EXTERNAL { syntax, [1] bytes with a two-byte length } } } },
# where all four constructed elements have indefinite lengths.
_YAZ_WRAPPING = re.compile(
    rb"\x30\x80\x80([\x00-\x7f][ -~]{0,127}+)\xa1\x80\xa1\x80\x28\x80\x06\x07.{7}\x81\x82(..)",
    re.DOTALL,
)
_FOUR_END_MARKS = bytes(8)
_UNWRAPPED = -(1 << 32)
"""The tag of what `yaz_record` gives: the syntax, a BER header and the record."""
_SYNTAX_END, _RECORD_START = 7, 11


class PresentStatus(IntEnum):
    SUCCESS = 0
    MESSAGE_FULL = 2
    CUT_BY_SERVER = 4
    FAILURE = 5


class Page(NamedTuple):
    """Encoded records on their way to a client, or the reasons why there are none."""

    records: Sequence[bytes] = ()
    status: PresentStatus = PresentStatus.SUCCESS
    diagnostics: Sequence[Diagnostic] = ()
    surrogates: int = 0
    """How many of the records are surrogate diagnostics."""

    def encode(self, version: int) -> bytes:
        if not self.diagnostics:
            return (
                ber.constructed(tags.Records.RESPONSE_RECORDS, *self.records)
                if self.records
                else b""
            )
        if version < 3 or len(self.diagnostics) == 1:
            return self.diagnostics[0].encode(version, tags.Records.NON_SURROGATE_DIAGNOSTIC)
        return ber.constructed(
            tags.Records.MULTIPLE_DIAGNOSTICS, *[each.encode(version) for each in self.diagnostics]
        )


def _named(database: str, tag: int, element: bytes) -> bytes:
    record = ber.constructed(tags.NamePlusRecord.RECORD, ber.constructed(tag, element))
    return ber.constructed(ber.SEQUENCE, ber.text(tags.NamePlusRecord.NAME, database), record)


@lru_cache(maxsize=4096)
def _wrapping(database: str, syntax: bytes, size: int) -> bytes:
    """Return all that comes before a record's bytes, which depends only on their number.

    Caching it saves about 7% of the CPU of relaying ten records.
    """
    whole = _named(
        database, tags.NamePlusRecord.RETRIEVAL_RECORD, common.external_octets(syntax, bytes(size))
    )
    return whole[: len(whole) - size]


def encode_record(database: str, syntax: bytes, data: bytes) -> bytes:
    """`data` is the record's bytes, or for OPAC what `encode_opac` made."""
    if syntax == oids.SUTRS:
        data = ber.octets(ber.GENERAL_STRING, data)
    elif syntax != oids.OPAC:
        return _wrapping(database, syntax, len(data)) + data
    return _named(database, tags.NamePlusRecord.RETRIEVAL_RECORD, common.external(syntax, data))


def encode_surrogate(database: str, diagnostic: Diagnostic, version: int) -> bytes:
    return _named(database, tags.NamePlusRecord.SURROGATE_DIAGNOSTIC, diagnostic.encode(version))


class Delivery(NamedTuple):
    """What a target's response holds: records and surrogates, or a diagnostic for them all."""

    records: list[External | Diagnostic]
    diagnostic: Diagnostic | None

    @classmethod
    def decode(cls, fields: Fields, most: int | None = None) -> "Delivery":
        """Records beyond the first `most` are not looked at."""
        if tags.Records.NON_SURROGATE_DIAGNOSTIC in fields:
            return cls([], Diagnostic.decode(fields[tags.Records.NON_SURROGATE_DIAGNOSTIC]))
        if several := fields.members(tags.Records.MULTIPLE_DIAGNOSTICS):
            return cls([], Diagnostic.decode_any(several[0]))
        return cls(
            list(map(_decode_record, fields.members(tags.Records.RESPONSE_RECORDS)[:most])), None
        )


def yaz_record(data: bytearray, at: int) -> tuple[Element, int] | None:
    """Read at once a NamePlusRecord as YAZ encodes it, or return `None` for any other shape.

    This is the decoder's `Shortcut`. It saves about 10% of the CPU of relaying ten records.
    """
    found = _YAZ_WRAPPING.match(data, at)
    if found is None:
        return None
    name, size = found.groups()
    start = found.end()
    stop = start + int.from_bytes(size)
    if name[0] != len(name) - 1 or not data.startswith(_FOUR_END_MARKS, stop):
        return None
    return (_UNWRAPPED, bytes(data[start - _RECORD_START : stop])), stop + len(_FOUR_END_MARKS)


def _decode_record(element: Element) -> External | Diagnostic:
    kind, value = element
    if kind == _UNWRAPPED and isinstance(value, bytes):
        return External(value[:_SYNTAX_END], value[_RECORD_START:])
    try:
        tag, choice = ber.as_choice(ber.as_fields(value)[tags.NamePlusRecord.RECORD])
        if tag == tags.NamePlusRecord.RETRIEVAL_RECORD:
            return External.decode(ber.as_choice(choice)[1])
        if tag == tags.NamePlusRecord.SURROGATE_DIAGNOSTIC:
            return Diagnostic.decode_any(ber.as_choice(choice))
    except ProtocolError as error:
        return Diagnostic(Bib1.SYSTEM_ERROR_IN_PRESENTING, str(error))
    return Diagnostic(Bib1.SYSTEM_ERROR_IN_PRESENTING, "the record came in fragments")

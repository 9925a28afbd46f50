"""Unicode normalization (NFC or NFD) of a record's text.

Most records, and most fields of the rest, are normal already. They are recognised by their bytes
and skipped, which saves 14 µs a record, 4% of `convert`.
"""

import unicodedata
from collections.abc import Sequence

from crosswalks import charsets
from crosswalks.errors import RecordError
from crosswalks.record import ENTRY, FIELD_END, LEADER_LENGTH, RECORD_END, Field, Record, tags_of

_ALWAYS_COMPOSED = bytes([*range(0xCC), 0xCF, 0xD0, 0xD1, 0xD3, *range(0xE4, 0xEA)])
"""UTF-8 made of these bytes is Latin, Cyrillic or Han with no separate accent, so NFC already."""


def normalise(text: str, form: str) -> str:
    """The text in `form`, NFC or NFD."""
    return charsets.compose(text) if form == "NFC" else unicodedata.normalize("NFD", text)


def _is_known_normal(data: bytes, form: str) -> bool:
    """Whether the bytes alone show that this UTF-8 is in `form`. False means "not known"."""
    return data.isascii() or (form == "NFC" and not data.translate(None, _ALWAYS_COMPOSED))


def normalise_bytes(data: bytes, form: str) -> bytes:
    """UTF-8 fields, separated by terminators, in `form`. Returns `data` itself if unchanged."""
    if _is_known_normal(data, form):
        return data
    parts = [
        part if part.isascii() else normalise(part.decode(), form).encode()
        for part in data.split(FIELD_END)
    ]
    return data if (normal := FIELD_END.join(parts)) == data else normal


def normalised(record: Record, form: str = "NFC") -> Record:
    """The record with its text in this form."""
    if record.raw is not None and _is_known_normal(record.raw, form):
        return record
    fields = record.fields.copy()
    for at, field in enumerate(fields):
        if not field.text.isascii():
            fields[at] = Field(field.tag, normalise(field.text, form))
    return Record(record.leader, fields, record.flavour, record.notes)


def contents(record: Record, form: str) -> tuple[Sequence[bytes], bytes]:
    """The tags, and the fields' UTF-8 with a terminator between each two."""
    raw = record.raw
    if raw is None:
        return encode_fields(record.fields, form)
    end = raw.index(FIELD_END)
    tags = tags_of(raw, (end - LEADER_LENGTH) // ENTRY)
    return tags, normalise_bytes(raw[end + 1 : -2], form)


def encode_fields(fields: Sequence[Field], form: str) -> tuple[Sequence[bytes], bytes]:
    """As `contents`, from split fields.

    Raises RecordError if there are none, or if one holds a terminator or a lone surrogate.
    """
    if not fields:
        raise RecordError("the record has no fields")
    tags, texts = zip(*fields, strict=True)
    try:
        body = "\x1e".join(texts).encode()
    except UnicodeEncodeError:
        raise RecordError("a field holds half of a surrogate pair, which is not text") from None
    if body.count(FIELD_END) >= len(tags) or RECORD_END in body:
        raise RecordError("a field holds an ISO 2709 terminator")
    if not _is_known_normal(body, form):
        normal = [text if text.isascii() else normalise(text, form) for text in texts]
        if tuple(normal) != texts:
            body = "\x1e".join(normal).encode()
    return "\x1e".join(tags).encode().split(FIELD_END, len(tags) - 1), body

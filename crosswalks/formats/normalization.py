"""A record's fields as normalised UTF-8, with as little work as its form allows."""

import unicodedata
from collections.abc import Sequence

from crosswalks import charsets
from crosswalks.errors import RecordError
from crosswalks.formats.iso2709.directory import FIELD_END, RECORD_END
from crosswalks.record import ENTRY, LEADER_LENGTH, Field, Record, new_field, tags_of

_ALWAYS_COMPOSED = bytes([*range(0xCC), 0xCF, 0xD0, 0xD1, 0xD3, *range(0xE4, 0xEA)])
"""UTF-8 made of these bytes is Latin, Cyrillic or Han with no separate accent, so NFC already."""


def normalise(text: str, form: str) -> str:
    """NFC or NFD."""
    return charsets.compose(text) if form == "NFC" else unicodedata.normalize("NFD", text)


def _is_plainly_normal(data: bytes, form: str) -> bool:
    return data.isascii() or (form == "NFC" and not data.translate(None, _ALWAYS_COMPOSED))


def normalise_bytes(data: bytes, form: str) -> bytes:
    """Fields with terminators between them: the same object, if it is in that form already."""
    if _is_plainly_normal(data, form):
        return data
    parts = [
        part if part.isascii() else normalise(part.decode(), form).encode()
        for part in data.split(FIELD_END)
    ]
    return data if (normal := FIELD_END.join(parts)) == data else normal


def normalised(record: Record, form: str = "NFC") -> Record:
    """The record with its text in this form."""
    if record.raw is not None and _is_plainly_normal(record.raw, form):
        return record
    fields = record.fields.copy()
    for at, field in enumerate(fields):
        if not field[1].isascii() and (text := normalise(field[1], form)) is not field[1]:
            fields[at] = new_field((field[0], text))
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
    if not fields:
        raise RecordError("the record has no fields")
    tags, texts = zip(*fields, strict=True)
    try:
        body = "\x1e".join(texts).encode()
    except UnicodeEncodeError:
        raise RecordError("a field holds half of a surrogate pair, which is not text") from None
    if body.count(FIELD_END) >= len(tags) or RECORD_END in body:
        raise RecordError("a field holds an ISO 2709 terminator")
    if not _is_plainly_normal(body, form):
        normal = [text if text.isascii() else normalise(text, form) for text in texts]
        if tuple(normal) != texts:
            body = "\x1e".join(normal).encode()
    return "\x1e".join(tags).encode().split(FIELD_END, len(tags) - 1), body

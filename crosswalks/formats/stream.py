"""The records of a file, whatever its container, one at a time and in constant memory."""

import codecs
import json
import re
import zlib
from collections.abc import Iterator
from itertools import chain
from typing import Protocol

from crosswalks import charsets
from crosswalks.charsets import detect
from crosswalks.charsets.guess import guess
from crosswalks.errors import RecordError
from crosswalks.flavour import AUTO
from crosswalks.formats import iso2709, marcjson
from crosswalks.formats.directory import FIELD_END, MAX_RECORD, RECORD_END
from crosswalks.record import Record

Chunks = Iterator[bytes]
Results = Iterator[Record | RecordError]

CHUNK = 64 * 1024
MAX_RECORD_BYTES = 16 * 1024 * 1024
"""Far more than ISO 2709 allows, as exporters overflow it and XML has no limit."""

_BYTE_ORDERS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LEADER = re.compile(rb"\d{5}[a-z ][ -~]{4}[ \d]{2}(?P<base>\d{5})[ -~]{3}45..\w{3}\d{9}")
_BLANK = iso2709.PADDING + b" "


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


class NotMarc(RecordError):
    """The file as a whole holds no MARC records. It is the only thing that reading yields."""


def read_records(file: Readable, flavour: str = AUTO, charset: str = AUTO) -> Results:
    """Each record in order, or in its place the error that says why it cannot be read."""
    try:
        head, chunks = _peek(iter(lambda: file.read(CHUNK), b""))
        if head.startswith(b"\x1f\x8b"):
            head, chunks = _peek(_gunzip(chunks))
        if wide := _wide_charset(head, charset):
            head, chunks = _peek(transcode(chunks, wide))
            charset = charsets.UTF8
        first = head.lstrip(_BLANK)[:1]
        if first == b"<":
            from crosswalks.formats import xmlstream

            yield from xmlstream.read(head, chunks, flavour, charset)
        elif first in (b"{", b"[") and (b'"fields"' in head or not head.strip(_BLANK + b"[]")):
            yield from _json_records(chunks, flavour, charset)
        elif first and FIELD_END not in head and not _LEADER.search(head):
            yield NotMarc(f"not ISO 2709, MARCXML or MARC-in-JSON: it begins {head[:40]!r}")
        else:
            yield from _iso2709_records(chunks, flavour, charset, _prevailing(head, charset))
    except RecordError as error:
        yield error


def _peek(chunks: Chunks) -> tuple[bytes, Chunks]:
    """Enough of the start to tell what it is, and the whole again."""
    head = b""
    while len(head) < CHUNK and (chunk := next(chunks, None)) is not None:
        head += chunk
    return head, chain([head], chunks)


def _gunzip(chunks: Chunks) -> Chunks:
    inflater = zlib.decompressobj(wbits=31)
    try:
        for chunk in chunks:
            while chunk:
                if inflater.eof:
                    inflater = zlib.decompressobj(wbits=31)
                yield inflater.decompress(chunk, CHUNK)
                chunk = inflater.unused_data if inflater.eof else inflater.unconsumed_tail
        yield inflater.flush()
    except zlib.error as error:
        raise RecordError(f"the gzip data is damaged: {error}") from None
    if not inflater.eof:
        raise RecordError("the gzip data is cut short")


def _wide_charset(head: bytes, named: str) -> str | None:
    """The set of a file in which even ASCII is not ASCII, such as UTF-16."""
    for mark, name in _BYTE_ORDERS:
        if head.startswith(mark):
            return name
    if re.match(rb"(?:[\t-~]\x00){4}", head):
        return "utf-16-le"
    if re.match(rb"(?:\x00[\t-~]){4}", head):
        return "utf-16-be"
    if named != AUTO and not charsets.extends_ascii(named):
        return charsets.canonical(named)
    return None


def transcode(chunks: Chunks, charset: str) -> Chunks:
    """The same text in UTF-8."""
    name = charsets.canonical(charset)
    try:
        decoder = codecs.getincrementaldecoder(name)()
    except LookupError:
        raise NotMarc(f"only ISO 2709 can be read in {name}") from None
    try:
        for chunk in chunks:
            yield decoder.decode(chunk).encode()
        yield decoder.decode(b"", final=True).encode()
    except UnicodeError as error:
        raise RecordError(f"the rest of the file is not {name}: {error}") from None


def _prevailing(head: bytes, charset: str) -> str:
    """The set that the file's first records are in, if it is not UTF-8."""
    if charset != AUTO:
        return ""
    foreign = [each for each in head.split(RECORD_END)[:-1] if not detect.is_utf8(each)]
    return guess(b"".join(foreign)) if len(foreign) > 1 and b"\x1b" not in head else ""


def _iso2709_records(chunks: Chunks, flavour: str, charset: str, likely: str) -> Results:
    for frame in _rejoined(_frames(chunks)):
        if isinstance(frame, RecordError):
            yield frame
            continue
        for data in _unglue(frame.lstrip(iso2709.PADDING)):
            try:
                yield iso2709.read(data, flavour, charset, likely)
            except RecordError as error:
                yield error


def _frames(chunks: Chunks) -> Iterator[bytes | RecordError]:
    """What lies between record terminators. The leader's length is too often wrong to go by."""
    pending = b""
    skipping = False
    patience = 4 * CHUNK
    for chunk in chunks:
        *frames, pending = (pending + chunk).split(RECORD_END)
        for frame in frames:
            if not skipping and frame.strip(_BLANK):
                yield frame + RECORD_END
            skipping = False
        if len(pending) > patience:  # Perhaps the file has no record terminators at all.
            *whole, pending = _unglue(pending)
            yield from whole
            patience = max(4 * CHUNK, 2 * len(pending))
        if len(pending) > MAX_RECORD_BYTES:
            if not skipping:
                yield RecordError(f"no record terminator in {MAX_RECORD_BYTES:,} bytes")
            pending, skipping = b"", True
    if not skipping and pending.strip(_BLANK):
        yield pending


def _rejoined(frames: Iterator[bytes | RecordError]) -> Iterator[bytes | RecordError]:
    """Put together again a record that has a record terminator in its text."""
    held = b""
    for frame in frames:
        if held:
            if isinstance(frame, bytes) and _has_true_length(held + frame):
                frame = held + frame
            else:
                yield held
            held = b""
        if isinstance(frame, bytes) and not frame.endswith(FIELD_END + RECORD_END):
            held = frame.lstrip(iso2709.PADDING)
        else:
            yield frame
    if held:
        yield held


def _has_true_length(frame: bytes) -> bool:
    return frame[:5] == b"%05d" % len(frame)


def _unglue(frame: bytes) -> list[bytes]:
    """Separate the records that follow one which lost its end, or follow other text."""
    if _has_true_length(frame):
        return [frame]
    starts = [0]
    for found in _LEADER.finditer(frame, 1):
        at = found.start()
        if frame.find(FIELD_END, at, at + MAX_RECORD) == at + int(found["base"]) - 1:
            starts.append(at)
    parts = [frame[start:end] for start, end in zip(starts, [*starts[1:], None], strict=True)]
    return [part for part in parts if part.strip(_BLANK)] or [b""]


_BETWEEN_JSON = re.compile(r"[\s,\[\]\ufeff\x1a]*")
_NEXT_JSON_RECORD = re.compile(r'\{\s*"(?:leader|fields)"\s*:')


def _json_records(chunks: Chunks, flavour: str, charset: str) -> Results:
    """An array of records, one to a line, or one after another."""
    decoder = json.JSONDecoder(strict=False)
    texts = map(bytes.decode, transcode(chunks, charsets.UTF8 if charset == AUTO else charset))
    text, at, ended = "", 0, False
    while True:
        between = _BETWEEN_JSON.match(text, at)
        at = between.end() if between else at
        if ended and at == len(text):
            return
        try:
            value, at = decoder.raw_decode(text, at)
        except (ValueError, RecursionError) as error:
            following = _NEXT_JSON_RECORD.search(text, at + 1)
            if following or ended or len(text) - at > MAX_RECORD_BYTES:
                yield RecordError(f"not well-formed JSON: {getattr(error, 'msg', 'too deep')}")
                if not following:
                    return
                at = following.start()
            elif (more := next(texts, None)) is None:
                ended = True
            else:
                text, at = text[at:] + more, 0
            continue
        try:
            yield marcjson.read_object(value, flavour)
        except RecordError as error:
            yield error

"""The records of a file, whatever its container, one at a time and in constant memory.

The first bytes tell what the file is. Gzip is unpacked and UTF-16 or UTF-32 made UTF-8, and then
the reader for ISO 2709, XML or JSON takes over. A record that cannot be read is yielded as an
error, not raised, so that the records after it are still read.
"""

import codecs
import re
import zlib
from collections.abc import Callable
from itertools import chain
from typing import Protocol

from crosswalks import charsets
from crosswalks.errors import RecordError
from crosswalks.flavour import AUTO
from crosswalks.formats.iso2709 import stream as iso2709_stream
from crosswalks.formats.marcjson import stream as marcjson_stream
from crosswalks.formats.stream_types import Chunks, CutShort, NotMarc, Results

__all__ = ["CutShort", "NotMarc", "Readable", "Results", "read_records"]

CHUNK = 64 * 1024
_HEAD = 64 * 1024

_BYTE_ORDERS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


def read_records(file: Readable, flavour: str = AUTO, charset: str = AUTO) -> Results:
    """Each record in order, or in its place the error that says why it cannot be read."""
    try:
        head, chunks = _peek(iter(lambda: file.read(CHUNK), b""))
        if head.startswith(b"\x1f\x8b"):
            head, chunks = _peek(_gunzip(chunks))
        if head.startswith(b"PK\x03\x04") or head[257:262] == b"ustar":
            raise NotMarc("this is a ZIP or tar archive: unpack it first")
        if wide := _wide_charset(head, charset):
            head, chunks = _peek(_transcode(chunks, wide))
            charset = charsets.UTF8
        yield from _reader_for(head)(head, chunks, flavour, charset)
    except RecordError as error:
        yield error


def _reader_for(head: bytes) -> Callable[[bytes, Chunks, str, str], Results]:
    first = head.lstrip(iso2709_stream.BLANK)[:1]
    if first == b"<":
        from crosswalks.formats.marcxml import stream as marcxml_stream

        return marcxml_stream.read
    if first in (b"{", b"[") and (
        b'"fields"' in head or not head.strip(iso2709_stream.BLANK + b"[]")
    ):
        return marcjson_stream.read
    if not first or iso2709_stream.recognises(head):
        return iso2709_stream.read
    raise NotMarc(f"not ISO 2709, MARCXML or MARC-in-JSON: it begins {head[:40]!r}")


def _peek(chunks: Chunks) -> tuple[bytes, Chunks]:
    """The start of the data, and an iterator over all of it, that start included."""
    head = b""
    try:
        while len(head) < _HEAD and (chunk := next(chunks, None)) is not None:
            head += chunk
    except RecordError as error:
        if not head:
            raise NotMarc(str(error)) from None
        chunks = _failing(error)  # The records before the damage are still good.
    return head, chain([head], chunks)


def _failing(error: RecordError) -> Chunks:
    """Chunks that raise this error when the first is asked for."""
    yield from ()
    raise error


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
        raise CutShort(f"the gzip data is damaged: {error}") from None
    if not inflater.eof:
        raise CutShort("the gzip data is cut short")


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


def _transcode(chunks: Chunks, charset: str) -> Chunks:
    """The same text in UTF-8."""
    decoder = codecs.getincrementaldecoder(charset)()
    try:
        for chunk in chunks:
            yield decoder.decode(chunk).encode()
        yield decoder.decode(b"", final=True).encode()
    except UnicodeError as error:
        raise CutShort(f"the file is not {charset} to its end: {error}") from None

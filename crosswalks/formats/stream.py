"""The records of a file, whatever its container, one at a time and in constant memory.

The first bytes tell what the file is. Compression is undone, an archive's members are each read as
a file, and UTF-16 or UTF-32 is made UTF-8. Then the reader for ISO 2709, XML, JSON or lines of text
takes over. A record that cannot be read is yielded as an error, not raised, so that the records
after it are still read.
"""

import codecs
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from pathlib import Path

from crosswalks import charsets
from crosswalks.errors import RecordError
from crosswalks.flavour import AUTO
from crosswalks.formats import folders, identify, packing
from crosswalks.formats.iso2709 import stream as iso2709_stream
from crosswalks.formats.marcjson import stream as marcjson_stream
from crosswalks.formats.pieces import Pieces, finished
from crosswalks.formats.stream_types import (
    Chunks,
    CutShort,
    NotMarc,
    PassedOver,
    Readable,
    Results,
    Transform,
    chunks_of,
    joined,
)

__all__ = [
    "CutShort",
    "NotMarc",
    "PassedOver",
    "Readable",
    "Results",
    "read_file",
    "read_folder",
    "read_path",
    "read_pieces",
    "read_records",
]

_HEAD = 64 * 1024

_BYTE_ORDERS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_records(
    file: Readable, flavour: str = AUTO, charset: str = AUTO, transform: Transform | None = None
) -> Results:
    """Each record in order, or in its place the error that says why it cannot be read.

    With `transform`, every record of an XML file goes through that first.
    """
    return finished(read_pieces(file, flavour, charset, transform))


def read_pieces(
    file: Readable, flavour: str = AUTO, charset: str = AUTO, transform: Transform | None = None
) -> Pieces:
    """As `read_records`, but the work that any process could do is left undone."""
    return _File(file, flavour, charset, transform).read()


def read_path(path: Path, read: Callable[[Readable], Results]) -> Results:
    """What `read` gives for a file, or for each file of a folder. Raises OSError."""
    if path.is_dir():
        return finished(read_folder(path, folders.files_in(path), read))
    return finished(read_file(path, read))


def read_folder(folder: Path, files: Iterable[Path], read: Callable[[Readable], Pieces]) -> Pieces:
    """What `read` gives for these files of a folder. Raises OSError."""
    named = ((path.relative_to(folder).as_posix(), path) for path in files)
    return joined((name, folders.excusing(name, read_file(path, read))) for name, path in named)


def read_file(path: Path, read: Callable[[Readable], Pieces]) -> Pieces:
    """What `read` gives for one file. Raises OSError."""
    with path.open("rb") as file:
        yield from read(file)


class _File:
    """One file, and all that is packed in it."""

    def __init__(
        self, file: Readable, flavour: str, charset: str, transform: Transform | None
    ) -> None:
        self._file, self._flavour, self._charset = file, flavour, charset
        self._transform = transform
        self._allowance = packing.Allowance()

    def read(self) -> Pieces:
        return self._read(self._allowance.earning(chunks_of(self._file)), 0)

    def _read(self, chunks: Chunks, layers: int) -> Pieces:
        """The results of data that lies under this many layers of packing."""
        try:
            head, chunks = _peek(chunks)
            compression = packing.compression_of(head)
            if not (compression or packing.is_zip(head) or packing.is_tar(head)):
                yield from self._read_unpacked(head, chunks)
            elif layers == packing.MOST_LAYERS:
                raise NotMarc(f"it is packed over {layers} layers deep, which is the limit")
            elif compression:
                chunks = packing.decompress(chunks, compression)
                if layers or compression != "gzip":  # One gzip cannot expand past 1,032 times.
                    chunks = self._allowance.spending(chunks)
                yield from self._read(chunks, layers + 1)
            else:
                yield from joined(self._members(head, chunks, layers))
        except RecordError as error:
            yield error

    def _members(self, head: bytes, chunks: Chunks, layers: int) -> Iterator[tuple[str, Pieces]]:
        if packing.is_zip(head):
            members = packing.zip_members(chunks, None if layers else self._file, self._allowance)
        else:
            members = packing.tar_members(chunks)
        is_empty = True
        try:
            for name, data in members:
                if self._allowance.is_spent:
                    raise CutShort("the rest of the archive is not read")
                if not folders.is_clutter(name):
                    is_empty = False
                    results = self._read(self._allowance.spending(data), layers + 1)
                    yield name, folders.excusing(name, results)
        except CutShort as error:
            raise NotMarc(str(error)) if is_empty else error from None
        if is_empty:
            raise NotMarc("the archive holds no files")

    def _read_unpacked(self, head: bytes, chunks: Chunks) -> Pieces:
        if kind := identify.by_signature(head):
            raise NotMarc.but(kind)
        charset = self._charset
        if wide := _wide_charset(head, charset):
            head, chunks = _peek(_transcode(chunks, wide))
            charset = charsets.UTF8
        if self._transform and head.lstrip(iso2709_stream.BLANK).startswith(b"<"):
            from crosswalks.formats.marcxml import transformed

            return transformed.read(chunks, self._flavour, self._transform, is_recoded=bool(wide))
        return _reader_for(head)(head, chunks, self._flavour, charset)


def _reader_for(head: bytes) -> Callable[[bytes, Chunks, str, str], Pieces]:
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
    from crosswalks.formats.lines import stream as lines_stream

    if lines_stream.notation_of(head):
        return lines_stream.read
    raise NotMarc.but(identify.describe(head))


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

"""Unpacking gzip, bzip2, xz, ZIP and tar, in constant memory and within limits.

Nothing is extracted: a member's name is only ever shown. A few kilobytes can be made to unpack to
terabytes, so all that one file unpacks to is counted against an `Allowance`.
"""

import contextlib
import io
import re
import zlib
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, cast

from crosswalks.errors import RecordError
from crosswalks.formats import identify
from crosswalks.formats.stream_types import CHUNK, Chunks, CutShort, NotMarc, Readable, chunks_of
from crosswalks.limits import MIB

if TYPE_CHECKING:
    import zipfile

Members = Iterator[tuple[str, Chunks]]

MOST_LAYERS = 4
"""A .tar.gz is two."""
FREE_BYTES = 128 * MIB
MOST_EXPANSION = 200
"""Past `FREE_BYTES`, times the packed size. Real MARCXML packs to about a twentieth."""
_MEMBER_BYTES = 512
"""What a member counts for even if it is empty."""
_MOST_DIRECTORY_BYTES = 16 * MIB
_MOST_HEADER_BYTES = MIB
_MOST_XZ_MEMORY = 128 * MIB
_COMPRESSION = re.compile(rb"(?P<gzip>\x1f\x8b)|(?P<bzip2>BZh[1-9]1AY&SY)|(?P<xz>\xfd7zXZ\x00)")


class Allowance:
    """How much one file has been unpacked to, and how much of it has been read."""

    def __init__(self) -> None:
        self.packed = 0
        self._unpacked = 0
        self.is_spent = False

    def earning(self, chunks: Chunks) -> Chunks:
        for chunk in chunks:
            self.packed += len(chunk)
            yield chunk

    def spending(self, chunks: Chunks) -> Chunks:
        self._spend(_MEMBER_BYTES)
        for chunk in chunks:
            self._spend(len(chunk))
            yield chunk

    def _spend(self, size: int) -> None:
        self._unpacked += size
        self.check(0)

    def check(self, coming: int) -> None:
        """Raise CutShort if this many more bytes would be too many."""
        if self._unpacked + coming > max(FREE_BYTES, MOST_EXPANSION * self.packed):
            self.is_spent = True
            raise CutShort(
                f"it unpacks to over {FREE_BYTES // MIB} MiB and over {MOST_EXPANSION} times its"
                " size, which is the limit; unpack it first"
            )


def compression_of(head: bytes) -> str | None:
    found = _COMPRESSION.match(head)
    return found.lastgroup if found else None


def is_zip(head: bytes) -> bool:
    return head.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def is_tar(head: bytes) -> bool:
    return head[257:265] in (b"ustar\x0000", b"ustar  \x00")


def decompress(chunks: Chunks, kind: str) -> Chunks:
    """The data of one or more streams of this kind of compression. Raises CutShort."""
    start, damaged = _decompressor(kind)
    stream = start()
    for chunk in chunks:
        is_full = False
        while chunk or is_full:
            if stream.eof:
                if not (chunk := chunk.lstrip(b"\0")):  # Padding, as on a tape.
                    break
                stream = start()
            try:
                data = stream.decompress(chunk, CHUNK)
            except damaged as error:
                raise CutShort(f"the {kind} data is damaged: {error}") from None
            yield data
            is_full = len(data) == CHUNK and not stream.eof
            chunk = stream.unused_data if stream.eof else getattr(stream, "unconsumed_tail", b"")
    if not stream.eof:
        raise CutShort(f"the {kind} data is cut short")


def _decompressor(kind: str) -> tuple[Callable[[], Any], type[Exception]]:
    if kind == "gzip":
        return lambda: zlib.decompressobj(wbits=31), zlib.error
    if kind == "bzip2":
        import bz2

        return bz2.BZ2Decompressor, OSError
    import lzma

    return lambda: lzma.LZMADecompressor(memlimit=_MOST_XZ_MEMORY), lzma.LZMAError


def tar_members(chunks: Chunks) -> Members:
    """The name and data of each regular file. Raises CutShort."""
    import tarfile

    class Header(tarfile.TarInfo):
        """Left alone, tarfile takes a damaged header for the archive's end."""

        @classmethod
        def frombuf(cls, buf: bytes | bytearray, encoding: str, errors: str) -> Any:
            try:
                header = super().frombuf(buf, encoding, errors)
            except tarfile.HeaderError:
                if buf and not buf.strip(b"\0"):
                    raise
                raise tarfile.ReadError("a header is missing") from None
            if header.size < 0 or (not header.isreg() and header.size > _MOST_HEADER_BYTES):
                raise tarfile.ReadError("a header has an impossible size")
            return header

    @contextlib.contextmanager
    def reporting_damage() -> Iterator[None]:
        try:
            yield
        except (tarfile.TarError, ValueError, IndexError, OverflowError, RecursionError) as error:
            raise CutShort(f"the tar archive is damaged or cut short: {error}") from None

    def content(member: tarfile.TarInfo) -> Chunks:
        with reporting_damage():
            yield from chunks_of(archive.extractfile(member) or io.BytesIO())

    file = cast(Any, _AsFile(chunks))
    with reporting_damage(), tarfile.open(fileobj=file, mode="r|", tarinfo=Header) as archive:
        while member := archive.next():
            cast(Any, archive).members.clear()  # or it keeps every header
            if member.isreg():
                yield member.name.removeprefix("./"), content(member)
    for _ in chunks:  # A checksum of compressed data is tested only at its end.
        pass


class _AsFile:
    """Chunks as a file that is read from start to end."""

    def __init__(self, chunks: Chunks) -> None:
        self._chunks = filter(None, chunks)
        self._chunk = io.BytesIO()

    def read(self, size: int, /) -> bytes:
        if data := self._chunk.read(size):
            return data
        self._chunk = io.BytesIO(next(self._chunks, b""))
        return self._chunk.read(size)


def zip_members(chunks: Chunks, file: Readable | None, allowance: Allowance) -> Members:
    """The name and data of each file. Raises NotMarc.

    A ZIP archive's directory is at its end. Unless the archive is `file`, and that can seek, it is
    first copied to a temporary file.
    """
    import tempfile
    import zipfile

    with contextlib.ExitStack() as stack:
        source: Any = file
        if getattr(source, "seekable", bool)():
            allowance.packed = source.seek(0, io.SEEK_END)
        else:
            source = stack.enter_context(tempfile.SpooledTemporaryFile(MIB))
            for chunk in chunks:
                source.write(chunk)
        try:
            archive = stack.enter_context(zipfile.ZipFile(cast(Any, _ModestReads(source))))
        except _zip_errors():
            raise NotMarc("the ZIP archive is damaged or cut short") from None
        if document := identify.zipped_document(set(archive.namelist())):
            raise NotMarc.but(document)
        members = [each for each in archive.infolist() if not each.filename.endswith("/")]
        allowance.check(sum(each.file_size for each in members))
        for member in members:
            yield member.filename, _zip_content(archive, member)


def _zip_errors() -> tuple[type[Exception], ...]:
    import struct
    import zipfile

    damage = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, NotImplementedError)
    return (*damage, ValueError, OverflowError, OSError)


def _zip_content(archive: "zipfile.ZipFile", member: "zipfile.ZipInfo") -> Chunks:
    import zipfile

    if member.flag_bits & 1:
        raise RecordError("it is locked with a password; unpack it first")
    # zipfile would unpack the other methods without a bound on memory.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise RecordError("it is packed by a method other than Deflate; unpack it first")
    try:
        with archive.open(member) as file:
            yield from chunks_of(file)
    except _zip_errors():
        raise CutShort("its data in the ZIP archive is damaged") from None


class _ModestReads:
    """A file that refuses a long read. zipfile takes the whole directory in one, and keeps it."""

    def __init__(self, file: Any) -> None:
        self._file = file

    def read(self, size: int = -1) -> bytes:
        if size > _MOST_DIRECTORY_BYTES:
            limit = _MOST_DIRECTORY_BYTES // MIB
            raise NotMarc(f"the ZIP archive's list of files is over {limit} MiB; unpack it first")
        return cast(bytes, self._file.read(size))

    def __getattr__(self, name: str) -> Any:
        return getattr(self._file, name)

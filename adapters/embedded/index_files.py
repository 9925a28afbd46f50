"""Finds, checks, builds and keeps the file that holds an index. Everything here blocks.

An index is built in a file that has no name, so nothing is left however the process ends. One that
is to be kept is then copied into place. Two fields of SQLite's header, which are there for an
application's use, mark the copy as ours and hold a checksum of the rest.
"""

import contextlib
import hashlib
import logging
import os
import sqlite3
import sys
import tempfile
import threading
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from adapters.embedded import store, writer
from adapters.embedded.opening import Opening
from adapters.target import Target
from crosswalks.errors import TargetError
from crosswalks.limits import MIB

log = logging.getLogger(__name__)

_SQLITE = b"SQLite format 3\0"
_HEADER_BYTES = 100
_CHECKSUM, _MARK = slice(60, 64), slice(68, 72)  # user_version and application_id
_OURS = b"Trjm"
_OURS_BEFORE_THE_MARK = b"CREATE TABLE source (stamp TEXT)"


class IndexFiles:
    """Gives `count` connections to the index of one target's file."""

    def __init__(
        self, path: Path, target: Target, opening: Opening, count: int, stop: threading.Event
    ) -> None:
        self._path, self._target, self._count, self._stop = path, target, count, stop
        self._joins = opening.occasion == "join"
        self.kept = Path(target.index_file) if target.index_file else None
        """Where the index is kept for other processes, if anywhere."""
        self._served: Path | None = None
        """Holds the stamp of the index that the workers serve with these settings."""
        if (folder := opening.shared_folder) is not None:
            self.kept = self.kept or folder / f"{_digest(target.name, target.url)}.index"
            self._served = (
                folder / f"{_digest(target.name, target.url, store.settings(target))}.stamp"
            )

    def wanted_stamp(self) -> str:
        """The stamp of the index to serve. Raises `OSError` or `TargetError`."""
        if not self._joins or self._served is None:
            return store.stamp(self._path, self._target)
        if not self._served.exists():
            raise TargetError(f"the file of target {self._target.name} could not be indexed")
        return self._served.read_text()

    def connect(self, stamp: str) -> list[sqlite3.Connection]:
        """Build the index unless a sound one with this stamp is kept."""
        if self.kept is None:
            with _Unnamed(None, self._count) as index:
                writer.build(self._path, self._target, stamp, index.database, self._stop)
                return index.readers
        with _one_at_a_time(self._path, self._stop):
            if not self._is_usable(self.kept, stamp):
                self._build(self.kept, stamp)
            readers = [store.connect(self.kept) for _ in range(self._count)]
        if any(store.stamp_of(reader) != stamp for reader in readers):
            raise TargetError(f"index_file {self.kept} is also that of another target")
        if self._served is not None and not self._joins:
            with _replacing(self._served, f".{os.getpid()}") as file:
                file.write(stamp.encode())
        return readers

    def _is_usable(self, kept: Path, stamp: str) -> bool:
        """Raises `TargetError` for a file that is not an index of ours, whole or damaged."""
        if not kept.exists():
            return False
        with kept.open("rb") as file:
            head = file.read(store.PAGE_BYTES)
            if not _is_ours(head):
                raise TargetError(f"index_file {kept} is some other file, so it is left as it is")
            with contextlib.closing(store.connect(kept)) as database:
                its_stamp = store.stamp_of(database)
            if its_stamp not in (stamp, None):
                return False
            if its_stamp and head[_CHECKSUM] == _checksum(file):
                return True
        if head:
            log.warning("target %s: %s is damaged, and is built again", self._target.name, kept)
        return False

    def _build(self, kept: Path, stamp: str) -> None:
        if self._joins and store.stamp(self._path, self._target) != stamp:
            raise TargetError(
                f"the index of target {self._target.name} has gone and its file has changed:"
                " send SIGHUP, so that every worker reads the file again"
            )
        with _Unnamed(kept.parent, 0) as index:
            writer.build(self._path, self._target, stamp, index.database, self._stop)
            with _replacing(kept) as copy:
                header = bytearray(index.file.read(_HEADER_BYTES))
                copy.write(header)
                header[_CHECKSUM], header[_MARK] = _checksum(index.file, copy), _OURS
                copy.seek(0)
                copy.write(header)


class _Unnamed:
    """An empty database whose name is removed as soon as its connections are open."""

    def __init__(self, folder: Path | None, readers: int) -> None:
        handle, self._name = tempfile.mkstemp(".sqlite", "tarjoman-", folder)
        self.file = os.fdopen(handle, "rb")
        try:
            self.database = sqlite3.connect(self._name)
            self.readers = [_early_reader(self._name) for _ in range(readers)]
        finally:
            self._unlink()

    def __enter__(self) -> "_Unnamed":
        return self

    def __exit__(self, *_: object) -> None:
        self.database.close()
        self.file.close()
        if sys.platform == "win32":  # which cannot remove a file that is open
            self._unlink()

    def _unlink(self) -> None:
        with contextlib.suppress(OSError):
            os.unlink(self._name)


def _early_reader(name: str) -> sqlite3.Connection:
    """A connection that is first used once the index is built. It then keeps its read lock."""
    database = sqlite3.connect(name, check_same_thread=False)
    database.execute("PRAGMA locking_mode = EXCLUSIVE")
    return database


def _is_ours(head: bytes) -> bool:
    """A database that ends inside its first page holds nothing, so it is safe to replace."""
    if not _SQLITE.startswith(head[: len(_SQLITE)]):
        return False
    is_cut = len(head) < max(_HEADER_BYTES, min(int.from_bytes(head[16:18]), store.PAGE_BYTES))
    return is_cut or head[_MARK] == _OURS or _OURS_BEFORE_THE_MARK in head


def _checksum(file: BinaryIO, copy: BinaryIO | None = None) -> bytes:
    """The CRC of all that follows the header, which is also written to `copy`."""
    file.seek(_HEADER_BYTES)
    crc = 0
    while chunk := file.read(MIB):
        crc = zlib.crc32(chunk, crc)
        if copy is not None:
            copy.write(chunk)
    return crc.to_bytes(4)


@contextlib.contextmanager
def _replacing(path: Path, suffix: str = "") -> Iterator[BinaryIO]:
    """The temporary name is fixed, so the next attempt removes what a killed one left."""
    partial = path.with_name(f".{path.name}{suffix}.part")
    partial.unlink(missing_ok=True)
    try:
        with open(partial, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            yield file
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


@contextlib.contextmanager
def _one_at_a_time(path: Path, stop: threading.Event) -> Iterator[None]:
    """Lock the MARC file where that is possible, so that one worker indexes it for all."""
    with contextlib.ExitStack() as stack:
        if sys.platform != "win32":
            import fcntl

            with contextlib.suppress(OSError):
                file = os.open(path, os.O_RDONLY)  # which may be a folder
                stack.callback(os.close, file)
                while not stop.is_set():
                    with contextlib.suppress(BlockingIOError):
                        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                        break
                    stop.wait(0.05)
        yield


def _digest(*values: object) -> str:
    return hashlib.blake2b(ascii(values).encode(), digest_size=8).hexdigest()

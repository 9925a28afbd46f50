"""A `Catalog` over a MARC file.

Opening the catalogue copies the file's records and their words into an SQLite index (`store`),
which a few threads then search (`reader`). The index bears a stamp of the file and the settings
that it was made from, and is built again when the stamp no longer matches.
"""

import asyncio
import contextlib
import os
import sqlite3
import tempfile
import threading
import weakref
from array import array
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from queue import SimpleQueue
from time import monotonic
from typing import TypeVar

from adapters.catalog import Catalog, Hit, ResultSet, ScanResult, Source
from adapters.embedded import store
from adapters.embedded.reader import Reader, too_broad
from adapters.target import Target
from crosswalks.errors import TargetError, TargetUnreachable
from crosswalks.query.tree import Node, Query, Term

T = TypeVar("T")

_THREADS = 3
_CACHED_SEARCHES = 32
_SHARE_OF_TIMEOUT = 0.8
"""A search stops this far into the timeout, which would count against the target's health."""


class FileCatalog(Catalog):
    """Records stay on disk. Memory holds only the record numbers of the latest searches."""

    def __init__(self, target: Target) -> None:
        self._target = target
        self._path = file_path(target.url)
        self._index: _Index | None = None
        self._opening = asyncio.Lock()
        self._closed = threading.Event()

    async def open(self) -> None:
        """Index the file, unless it is unchanged since the last time."""
        async with self._opening:
            try:
                self._index = await asyncio.to_thread(self._current_index)
            except OSError as error:
                place = error.filename or self._path
                message = f"target {self._target.name} cannot use {place}: {error.strerror}"
                raise TargetUnreachable(message) from error
            except sqlite3.Error as error:
                raise TargetError(f"cannot index {self._path}: {error}") from error
            except asyncio.CancelledError:
                self._closed.set()
                self._closed = threading.Event()
                raise

    async def close(self) -> None:
        self._closed.set()
        self._index = None

    async def search(self, query: Query, start: int = 0, size: int = 0) -> ResultSet:
        index = await self._opened()
        return _Results(index, query.root, len(await index.numbers(query.root)))

    async def scan(self, term: Term, before: int, size: int) -> ScanResult:
        index = await self._opened()
        return await index.run(lambda reader: reader.scan(term, before, size))

    async def _opened(self) -> "_Index":
        if self._index is None:
            await self.open()
        assert self._index is not None
        return self._index

    def _current_index(self) -> "_Index":
        stamp = store.stamp(self._path, self._target)
        if self._index is not None and self._index.stamp == stamp:
            return self._index
        kept = Path(self._target.index_file) if self._target.index_file else None
        if kept is not None and kept.exists() and kept.stat().st_size:
            if (its_stamp := store.stamp_of(kept)) == stamp:
                return _Index(kept, stamp, self._target)
            if its_stamp is None:
                raise TargetError(f"index_file {kept} is some other file, so it is left as it is")
        handle, name = tempfile.mkstemp(".sqlite", "tarjoman-", kept.parent if kept else None)
        os.close(handle)
        try:
            store.build(self._path, self._target, Path(name), self._closed)
            if kept is not None:
                os.replace(name, kept)
            return _Index(kept or Path(name), stamp, self._target)
        finally:
            # Open connections keep the data, and nothing is left behind however the process ends.
            with contextlib.suppress(OSError):
                os.unlink(name)


def file_path(url: str) -> Path:
    """Return the path of `file:records.mrc`, `file:/data/a.mrc` or `file:///data/a.mrc`."""
    return Path(url.partition(":")[2].removeprefix("//"))


class _Index:
    """The index of one version of the file. It lives while a result set refers to it."""

    def __init__(self, path: Path, stamp: str, target: Target) -> None:
        self.stamp = stamp
        self.target = target
        self._searches: dict[Node, array[int]] = {}
        self._threads = ThreadPoolExecutor(_THREADS, f"file-{target.name}")
        self._idle: SimpleQueue[Reader] = SimpleQueue()
        readers = [Reader(store.connect(path), target) for _ in range(_THREADS)]
        for reader in readers:
            self._idle.put(reader)
            weakref.finalize(self, reader.close).atexit = False

    async def numbers(self, root: Node) -> "array[int]":
        found = self._searches.pop(root, None)
        if found is None:
            found = await self.run(lambda reader: reader.search(root))
        self._searches[root] = found
        if len(self._searches) > _CACHED_SEARCHES:
            del self._searches[next(iter(self._searches))]
        return found

    async def run(self, work: Callable[[Reader], T]) -> T:
        deadline = monotonic() + self.target.timeout * _SHARE_OF_TIMEOUT
        loop = asyncio.get_running_loop()
        return await loop.run_in_executor(self._threads, self._run, work, deadline)

    def _run(self, work: Callable[[Reader], T], deadline: float) -> T:
        reader = self._idle.get()
        reader.deadline = deadline
        try:
            return work(reader)
        except sqlite3.Error as error:
            if monotonic() > deadline:
                raise too_broad() from error
            raise TargetError(f"the index of {self.target.name} failed: {error}") from error
        finally:
            self._idle.put(reader)


class _Results(ResultSet):
    def __init__(self, index: _Index, root: Node, count: int) -> None:
        self._index, self._root, self.count = index, root, count

    async def fetch(self, start: int, size: int) -> list[Hit]:
        numbers = (await self._index.numbers(self._root))[start : start + size]
        records = await self._index.run(lambda reader: reader.records(numbers))
        name = self._index.target.name
        return [Hit(record, (Source(name, record.identifier),)) for record in records]

"""A `Catalog` over a MARC file.

Opening the catalogue copies the file's records and their words into an SQLite index (`writer`),
which a few threads then search (`reader`). The index bears a stamp of the file and the settings
that it was made from, and is built again when the stamp no longer matches.
"""

import asyncio
import logging
import sqlite3
import threading
import weakref
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from queue import SimpleQueue
from time import monotonic
from typing import TypeVar

from adapters.catalog import Catalog, Hit, ResultSet, ScanResult, Source
from adapters.embedded import opening
from adapters.embedded.bitmaps import Scored
from adapters.embedded.errors import CatalogBusy, EmptyFile
from adapters.embedded.index_files import IndexFiles
from adapters.embedded.reader import Reader
from adapters.target import Target
from crosswalks.errors import TargetError, TargetUnreachable
from crosswalks.query.tree import RELEVANCE, Query, Term

T = TypeVar("T")

log = logging.getLogger(__name__)

_THREADS = 3
_CACHED_SEARCHES, _CACHED_BYTES = 32, 16_000_000
_SHARE_OF_TIMEOUT = 0.8
"""A search stops this far into the timeout, which would count against the target's health."""


class FileCatalog(Catalog):
    """Records stay on disk. Memory holds only which of them the latest searches found."""

    def __init__(self, target: Target) -> None:
        self._target = target
        self._path = file_path(target.url)
        self._index: _Index | None = None
        self._failure: str | None = None
        """Why there is no index, in a gateway that runs without one."""
        self._opening = asyncio.Lock()
        self._closed = threading.Event()

    async def open(self) -> None:
        """Index the file, unless it is unchanged since the last time.

        On failure the last good index stays in use. Two failures are only logged, and left for
        searches to report, because raising them would stop the other databases too: an empty file
        at the start, and any in a worker that joins a running gateway.
        """
        occasion = opening.current().occasion
        async with self._opening:
            try:
                self._index = await self._current_index()
            except TargetError as error:
                may_be_empty = occasion == "start" or self._failure is not None
                if occasion != "join" and not (may_be_empty and isinstance(error, EmptyFile)):
                    raise
                log.error("%s", error)
                self._failure = str(error)
            else:
                self._failure = None

    async def close(self) -> None:
        self._closed.set()
        self._index = None

    async def search(self, query: Query, start: int = 0, size: int = 0) -> ResultSet:
        index = await self._opened()
        query = Query(query.root, (RELEVANCE,) if query.sort[:1] == (RELEVANCE,) else ())
        return _Results(index, query, (await index.found(query)).count)

    async def scan(self, term: Term, before: int, size: int) -> ScanResult:
        index = await self._opened()
        return await index.run(lambda reader: reader.scan(term, before, size))

    async def _opened(self) -> "_Index":
        if self._index is None and self._failure is None:
            await self.open()
        if self._index is None:
            raise TargetError(self._failure or "the catalogue is closed")
        return self._index

    async def _current_index(self) -> "_Index":
        files = IndexFiles(self._path, self._target, opening.current(), _THREADS, self._closed)
        try:
            return await asyncio.to_thread(self._connect, files)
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

    def _connect(self, files: IndexFiles) -> "_Index":
        """A kept index is checked and opened again even if the stamp is the same."""
        stamp = files.wanted_stamp()
        if files.kept is None and self._index is not None and self._index.stamp == stamp:
            return self._index
        return _Index(files.connect(stamp), stamp, self._target)


def file_path(url: str) -> Path:
    """Return the path of `file:records.mrc`, `file:/data/a.mrc` or `file:///data/a.mrc`."""
    return Path(url.partition(":")[2].removeprefix("//"))


class _Index:
    """The index of one version of the file. It lives while a result set refers to it."""

    def __init__(self, connections: list[sqlite3.Connection], stamp: str, target: Target) -> None:
        self.stamp = stamp
        self.target = target
        self._searches: dict[Query, Scored] = {}
        self._threads = ThreadPoolExecutor(_THREADS, f"file-{target.name}")
        self._idle: SimpleQueue[Reader] = SimpleQueue()
        readers = [Reader(connection, target) for connection in connections]
        for reader in readers:
            self._idle.put(reader)
            weakref.finalize(self, reader.close).atexit = False

    async def found(self, query: Query) -> Scored:
        found = self._searches.pop(query, None)
        if found is None:
            found = await self.run(lambda reader: reader.search(query))
        self._searches[query] = found
        while len(self._searches) > 1 and (
            len(self._searches) > _CACHED_SEARCHES
            or sum(each.size for each in self._searches.values()) > _CACHED_BYTES
        ):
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
                raise CatalogBusy from error
            raise TargetError(f"the index of {self.target.name} failed: {error}") from error
        finally:
            self._idle.put(reader)


class _Results(ResultSet):
    def __init__(self, index: _Index, query: Query, count: int) -> None:
        self._index, self._query, self.count = index, query, count

    async def fetch(self, start: int, size: int) -> list[Hit]:
        found = await self._index.found(self._query)
        records = await self._index.run(lambda reader: reader.records(found.page(start, size)))
        name = self._index.target.name
        return [Hit(record, (Source(name, record.identifier),)) for record in records]

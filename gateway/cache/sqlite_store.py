"""The paging store of several workers: an SQLite file in the supervisor's temporary folder."""

import asyncio
import logging
import sqlite3
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

from gateway.cache.paging_store import Item, MemoryStore, PagingStore

T = TypeVar("T")

MOST_BYTES = 48 * 1024 * 1024
_BUSY_SECONDS = 0.25  # to wait for another worker's write
_RETRY_SECONDS = 3
_WRITES_BETWEEN_SWEEPS = 100
_SCHEMA = """
PRAGMA journal_mode = WAL;
PRAGMA synchronous = OFF;
CREATE TABLE IF NOT EXISTS items (key TEXT PRIMARY KEY, value BLOB, paged INTEGER, expires REAL);
CREATE INDEX IF NOT EXISTS eviction ON items (paged, expires);
"""
_USED_BYTES = """
SELECT (page_count - freelist_count) * page_size
FROM pragma_page_count, pragma_freelist_count, pragma_page_size
"""
_EVICT = (
    "DELETE FROM items WHERE rowid IN (SELECT rowid FROM items ORDER BY paged, expires LIMIT ?)"
)

_log = logging.getLogger("tarjoman.paging")


class SqliteStore(PagingStore):
    """While the file cannot be used, as on a full disk, each worker keeps its own items."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._thread = ThreadPoolExecutor(1, "paging")
        self._database: sqlite3.Connection | None = None
        self._fallback = MemoryStore()
        self._retry_at = 0.0
        self._writes = 0

    async def read(self, keys: Sequence[str]) -> list[bytes | None]:
        shared = await self._run(lambda database: [_read(database, key) for key in keys])
        own = await self._fallback.read(keys)
        return [one or other for one, other in zip(shared, own, strict=True)] if shared else own

    async def write(self, items: Sequence[Item]) -> None:
        if not items:
            return
        is_written = await self._run(lambda database: self._write(database, items))
        self._fallback.seconds = self.seconds
        await self._fallback.write(
            [Item(item.key, None) for item in items] if is_written else items
        )

    async def close(self) -> None:
        await self._run(sqlite3.Connection.close)
        self._retry_at = float("inf")
        self._thread.shutdown(wait=False)

    async def _run(self, work: Callable[[sqlite3.Connection], T]) -> T | None:
        if time.monotonic() < self._retry_at:
            return None
        return await asyncio.get_running_loop().run_in_executor(self._thread, self._in_thread, work)

    def _in_thread(self, work: Callable[[sqlite3.Connection], T]) -> T | None:
        if time.monotonic() < self._retry_at:
            return None
        try:
            if self._database is None:
                database = sqlite3.connect(self._path, _BUSY_SECONDS)
                database.executescript(_SCHEMA)
                self._database = database
            return work(self._database)
        except sqlite3.Error as error:
            _log.warning("the workers cannot share their results through %s: %s", self._path, error)
            self._retry_at = time.monotonic() + _RETRY_SECONDS
            return None

    def _write(self, database: sqlite3.Connection, items: Sequence[Item]) -> bool:
        now = time.time()
        with database:
            for item in items:
                if item.value is None:
                    database.execute("DELETE FROM items WHERE key = ?", (item.key,))
                else:
                    row = *item, now + self.seconds
                    database.execute("REPLACE INTO items VALUES (?, ?, ?, ?)", row)
            self._writes += 1
            if self._writes % _WRITES_BETWEEN_SWEEPS == 0:
                database.execute("DELETE FROM items WHERE paged IN (0, 1) AND expires < ?", (now,))
                while database.execute(_USED_BYTES).fetchone()[0] > MOST_BYTES:
                    if not database.execute(_EVICT, (_WRITES_BETWEEN_SWEEPS,)).rowcount:
                        break
        return True


def _read(database: sqlite3.Connection, key: str) -> bytes | None:
    query = "SELECT value FROM items WHERE key = ? AND expires > ?"
    row = database.execute(query, (key, time.time())).fetchone()
    return row[0] if row else None

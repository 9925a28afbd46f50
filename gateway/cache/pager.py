"""Keeps a client on one result while it pages by sending its query again, as YAZ does.

A search that is repeated may find something else: a target has died or come back, or has new
records. A client that changed results between two pages would lose records and get others twice.
So each page leaves a cursor at the position that follows it, naming its result, and a request
that starts at that position takes the cursor and gets that result. A first page always gets the
present result. A client that jumps to another position gets the result that it last read.

Where two results could be meant, or the one that is meant has gone, the client is told.
"""

import hashlib
import json
import time
from collections import Counter
from typing import NamedTuple

from adapters.catalog import Hit
from adapters.service import Reader
from crosswalks.errors import ResultGone
from crosswalks.query.tree import Query
from crosswalks.record import Record
from gateway.cache.cached_catalog import CachedCatalog
from gateway.cache.cached_result import CachedResult
from gateway.cache.paging_store import Item
from gateway.federation.snapshot import query_as_data

_MOST_CURSORS = 16  # at one position of one query
_ABANDONED_SECONDS = 60  # a cursor this much older than another is no rival to it
_UNKNOWN = ""  # as a cursor's result: it was one of two, and the other client has been told


class Cursor(NamedTuple):
    client: str
    connection: str
    result: str
    time: float
    start: int
    """Of the page that left it."""
    is_first: bool
    """That page was the first that the client read of this result."""
    had_losses: bool
    """That page had surrogates, so its client may well have started again."""


class Pager:
    def __init__(self, catalog: CachedCatalog) -> None:
        self._catalog, self._store = catalog, catalog.store

    async def page(
        self, query: Query, start: int, size: int, reader: Reader
    ) -> tuple[CachedResult, list[Hit]]:
        """Raises `ResultGone` rather than give a page that does not follow from the last."""
        reader = Reader(_digest(reader.client), reader.connection)
        scope = _scope(self._catalog.name, query)
        latest_key, here_key = f"latest {scope} {reader.client}", f"cursors {scope} {start}"
        here: list[Cursor] = []
        cursor = None
        if start:
            here, latest = map(_decode, await self._store.read([here_key, latest_key]))
            cursor = await self._choose(here_key, here, latest, start, reader)
        result = await self._result_for(cursor, query, start, size)
        hits = await result.fetch(start, size) if size else []

        is_paged = cursor is not None
        items = self._catalog.snapshot_to_save(result, is_paged)
        if hits and len(hits) < result.count:
            had_losses = not all(isinstance(hit.content, Record) for hit in hits)
            left = Cursor(*reader, result.id, time.time(), start, not is_paged, had_losses)
            items.append(Item(latest_key, _encode([left]), is_paged))
            items += await self._moved(scope, cursor, left, start + len(hits), result.count)
        await self._store.write(items)
        return result, hits

    async def named(self, id: str) -> CachedResult:
        """The result with this `resultSetId`. Raises `ResultGone`."""
        if (result := await self._catalog.named(id)) is None:
            raise ResultGone(f"there is no result {id[:60]!r}, or no longer: search again", id[:60])
        await self.hold(result)
        return result

    async def hold(self, result: CachedResult) -> None:
        await self._store.write(self._catalog.snapshot_to_save(result, is_paged=True))

    async def _choose(
        self, key: str, here: list[Cursor], latest: list[Cursor], start: int, reader: Reader
    ) -> Cursor | None:
        """The cursor whose result the client is reading, if it is reading one."""
        mine = [cursor for cursor in here if cursor.client == reader.client]
        if not mine:
            if latest:
                # A client that only ever asks for this one page is hoping for news.
                return None if latest[0].is_first and latest[0].start == start else latest[0]
            # The client's address may have changed.
            recent = [each for each in here if time.time() - each.time < _ABANDONED_SECONDS]
            return recent[-1] if len({each.result for each in recent} - {_UNKNOWN}) == 1 else None
        for cursor in mine:
            if cursor.connection == reader.connection and cursor.result != _UNKNOWN:
                return cursor
        newest = mine[-1]
        if newest.result != _UNKNOWN and not any(_are_rivals(each, newest) for each in mine):
            return newest
        others = [cursor for cursor in here if cursor not in mine]
        await self._store.write([Item(key, _encode([*others, newest._replace(result=_UNKNOWN)]))])
        raise ResultGone(
            "this address has been reading two different results of this query:"
            " start again from the first record, or page by resultSetId"
        )

    async def _result_for(
        self, cursor: Cursor | None, query: Query, start: int, size: int
    ) -> CachedResult:
        if cursor is None:
            return await self._catalog.search(query, start, size)
        result = await self._catalog.named(cursor.result) or await self._catalog.search(query)
        if result.id != cursor.result:
            raise ResultGone(
                "the result that was being paged has gone, and the search now gives another:"
                " start again from the first record"
            )
        return result

    async def _moved(
        self, scope: str, taken: Cursor | None, left: Cursor, position: int, count: int
    ) -> list[Item]:
        """Remove the cursor that a page took, and add the one that it leaves."""
        keys = [f"cursors {scope} {at}" for at in (left.start, position)]
        before, after = map(_decode, await self._store.read(keys))
        items = []
        if taken in before and taken is not None and taken.client == left.client:
            before.remove(taken)
            items.append(Item(keys[0], _encode(before) if before else None, is_paged=True))
        if position < count:
            is_paged = not all(cursor.is_first for cursor in [*after, left])
            items.append(Item(keys[1], _encode(_joined(after, left)), is_paged))
        return items


def _are_rivals(older: Cursor, newest: Cursor) -> bool:
    """Whether the request may as well come from the client that left the older cursor."""
    is_alive = not older.had_losses and newest.time - older.time < _ABANDONED_SECONDS
    return is_alive and older.result != newest.result


def _joined(cursors: list[Cursor], new: Cursor) -> list[Cursor]:
    """Add a cursor. When there are too many, the result with the most gives up its oldest."""
    cursors = [
        each
        for each in cursors
        if each.client != new.client
        or (each.connection != new.connection and each.result != _UNKNOWN)
    ]
    if len(cursors) >= _MOST_CURSORS:
        ((commonest, _),) = Counter(each.result for each in cursors).most_common(1)
        cursors.remove(next(each for each in cursors if each.result == commonest))
    return [*cursors, new]


def _digest(text: str) -> str:
    return hashlib.blake2b(text.encode(errors="replace"), digest_size=12).hexdigest()


def _scope(database: str, query: Query) -> str:
    return _digest(json.dumps([database, query_as_data(query)]))


def _encode(cursors: list[Cursor]) -> bytes:
    return json.dumps(cursors).encode()


def _decode(data: bytes | None) -> list[Cursor]:
    try:
        return [Cursor(*values) for values in json.loads(data)] if data else []
    except (ValueError, TypeError):
        return []

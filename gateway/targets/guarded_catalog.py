"""A catalogue whose every request passes through its target's guard."""

import sys
from time import monotonic

from adapters.catalog import Catalog, Hit, ResultSet, ScanResult
from adapters.target import TargetBusy
from crosswalks.errors import (
    ResultChanged,
    TargetError,
    TargetSkipped,
    TargetTimeout,
    TarjomanError,
)
from crosswalks.query.tree import Query, Term
from gateway.targets.check_search import has_records
from gateway.targets.failures import Throttled
from gateway.targets.guard import TargetGuard

_ANYWHERE = range(sys.maxsize)


class GuardedCatalog(Catalog):
    """Each call is one page at most, so that each page has a turn and a timeout of its own.

    `first_pages` holds the positions from which records can come with the search itself.
    """

    def __init__(
        self, inner: Catalog, guard: TargetGuard, page_size: int, first_pages: range = _ANYWHERE
    ) -> None:
        self._inner = inner
        self._guard = guard
        self._page_size = page_size
        self._first_pages = first_pages

    async def search(self, query: Query, start: int = 0, size: int = 0) -> ResultSet:
        size = min(size, self._page_size) if start in self._first_pages else 0
        result = await self._guard.run("search", lambda: self._search(query, start, size))
        if size and result.count > start:
            self._guard.delivered(result.has_records)
        return result

    async def _search(self, query: Query, start: int, size: int) -> "_GuardedResult":
        began = monotonic()
        found = await self._inner.search(query, start, size)
        if found.count < 0:
            raise TargetError(f"it counted {found.count} records")
        result = _GuardedResult(found, self._guard, self._page_size)
        await result.collect(start, min(size, found.count - start))
        if found.count:
            self._guard.check.consider(query, monotonic() - began, result.has_records and not start)
        return result

    async def scan(self, term: Term, before: int, size: int) -> ScanResult:
        return await self._guard.run("scan", lambda: self._inner.scan(term, before, size))


class _GuardedResult(ResultSet):
    def __init__(self, inner: ResultSet, guard: TargetGuard, page_size: int) -> None:
        self.count, self.exact, self.remarks = inner.count, inner.exact, inner.remarks
        self._inner = inner
        self._guard = guard
        self._page_size = page_size
        self._first = 0
        self._collected: list[Hit] = []
        self._undelivered: Exception | None = None
        self.has_records = False
        """Whether any came with the search."""

    async def collect(self, start: int, size: int) -> None:
        """Take the records that came with the search, which cost no request of their own."""
        if size <= 0:
            return
        try:
            self._first, self._collected = start, await self._inner.fetch(start, size)
        except (TargetTimeout, TargetBusy):
            raise
        except Exception as error:
            self._undelivered = error
        self.has_records = has_records(self._collected)

    async def fetch(self, start: int, size: int) -> list[Hit]:
        collected, self._collected = self._collected, []
        if 0 <= (offset := start - self._first) < len(collected):
            return collected[offset:]
        if (error := self._undelivered) is not None:
            self._undelivered = None
            raise error
        size = min(size, self._page_size, self.count - start)
        if size <= 0:
            return []
        try:
            hits = await self._guard.run("fetch", lambda: self._inner.fetch(start, size))
        except TarjomanError as failure:
            if not isinstance(failure, Throttled | TargetSkipped | ResultChanged):
                self._guard.delivered(has_records=False)
            raise
        self._guard.delivered(has_records(hits))
        return hits

"""Bounds, for a whole worker, the memory that its clients' requests and responses take.

The limits in the configuration are for one request, and thousands may be in hand at once. So three
totals are kept. Past the one for pages, a page is cut short, which both protocols allow. Past that
for requests, the largest is refused. Past that for responses left unread, the client that has had
its response the longest is cut off; from half of it, so is any that has stopped reading.
"""

import asyncio
from bisect import bisect_right
from collections.abc import Hashable
from itertools import accumulate
from typing import Generic, TypeVar

from adapters.catalog import Hit
from crosswalks.limits import KIB, MIB
from crosswalks.record import Record

_Holder = TypeVar("_Holder", bound=Hashable)

_RECORDS_BEING_FETCHED = 6000
_RECORDS_ALWAYS_FETCHED = 50
_SOURCE_BYTES_BEING_WRITTEN = 16 * MIB
_SOURCE_BYTES_ALWAYS_WRITTEN = 32 * KIB
_REQUEST_BYTES = 24 * MIB
_UNREAD_BYTES = 48 * MIB
_GROWTH = 3
"""A record as XML has about this many times the bytes of its source."""
_FIELD_BYTES = 60


class Budget(Generic[_Holder]):
    """How much of something each holder has, and the total that they should stay under."""

    def __init__(self, limit: int) -> None:
        self.limit = limit
        self.total = 0
        self.held: dict[_Holder, int] = {}
        """In the order of their last change."""

    @property
    def free(self) -> int:
        return self.limit - self.total

    @property
    def is_half_full(self) -> bool:
        return self.total > self.free

    def hold(self, holder: _Holder, amount: int) -> None:
        """Replace what the holder has. An amount of 0 forgets it."""
        self.total += amount - self.held.pop(holder, 0)
        if amount:
            self.held[holder] = amount

    def largest(self) -> _Holder:
        return max(self.held, key=self.held.__getitem__)


class PageBudget:
    """Shares out records among the pages being built. The holder is the task of the request.

    A page gets at most half of what is free, so that something is left for the next. Responses
    left unread count too: pages grow shorter before any client has to be cut off.
    """

    def __init__(self, unread: Budget[Hashable]) -> None:
        self._unread = unread
        self._records: Budget[Hashable] = Budget(_RECORDS_BEING_FETCHED)
        self._bytes: Budget[Hashable] = Budget(_SOURCE_BYTES_BEING_WRITTEN)

    def most_records(self, wanted: int) -> int:
        """Return how many records to fetch for a page. Their sizes are not yet known."""
        if wanted <= _RECORDS_ALWAYS_FETCHED:
            return wanted
        task = asyncio.current_task()
        granted = self._records.held.get(task, 0)
        size = min(wanted, max(_RECORDS_ALWAYS_FETCHED, granted, self._records.free // 2))
        self._hold(self._records, size)
        return size

    def fit(self, hits: list[Hit]) -> list[Hit]:
        """Return as many of the first hits as there is room to write, and always one."""
        self._bytes.hold(asyncio.current_task(), 0)
        free = self._bytes.free - self._unread.total // _GROWTH
        room = max(_SOURCE_BYTES_ALWAYS_WRITTEN, free // 2)
        totals = list(accumulate(map(_source_bytes, hits)))
        fitting = max(bisect_right(totals, room), 1)
        if hits and (taken := totals[fitting - 1]) > _SOURCE_BYTES_ALWAYS_WRITTEN:
            self._hold(self._bytes, taken)
        return hits[:fitting]

    def release(self, task: Hashable) -> None:
        """Give back what a request holds. The end of its task does this too."""
        self._records.hold(task, 0)
        self._bytes.hold(task, 0)

    def _hold(self, budget: Budget[Hashable], amount: int) -> None:
        if (task := asyncio.current_task()) is not None:
            task.remove_done_callback(self.release)
            task.add_done_callback(self.release)
            budget.hold(task, amount)


def _source_bytes(hit: Hit) -> int:
    record = hit.content
    if not isinstance(record, Record):
        return KIB
    if record.raw is not None:
        return len(record.raw)
    return sum(_FIELD_BYTES + len(field.text) for field in record.fields)


REQUESTS: Budget[Hashable] = Budget(_REQUEST_BYTES)
UNREAD: Budget[Hashable] = Budget(_UNREAD_BYTES)
PAGES = PageBudget(UNREAD)

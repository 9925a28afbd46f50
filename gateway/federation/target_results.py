"""One target's records in a result: those in memory, and the fetching of the others.

A fetch can end in three ways. The records come. Or the target fails to deliver them, and each
position gets a surrogate diagnostic, which then stays there. Or time runs out through no fault of
the target: the page then stops short, and nothing is lost, because the client asks for the rest.
"""

import asyncio
import sys
from bisect import bisect_right
from collections.abc import Callable, Collection
from itertools import islice
from operator import attrgetter
from time import monotonic
from typing import NamedTuple

from adapters.catalog import Hit, ResultSet, Source
from crosswalks.errors import (
    RecordError,
    ResultChanged,
    TargetError,
    TargetSkipped,
    TargetTimeout,
    TarjomanError,
)
from crosswalks.record import Record
from gateway.federation.members import ResumableResult
from gateway.targets.deadline import Deadline, current_deadline
from gateway.targets.failures import Paused, Throttled, as_target_error

MOST_KEPT = 2000
"""Records kept from one target for one result. Earlier ones are fetched again if asked for."""
_MOST_LOST_IN_A_ROW = 2
_MOST_LOST_RUNS = 32
_START = attrgetter("start")


class _LostRun(NamedTuple):
    """Positions in a row whose records could not be had."""

    start: int
    end: int
    surrogate: Hit


class TargetResults:
    def __init__(self, target: str, result: ResultSet) -> None:
        self.target = target
        self.count = result.count
        self.failure: TarjomanError | None = None
        """Why records that it counted could not be had."""
        self.delay = ""
        """Why the last page that was cut short went no further."""
        self.is_one_of_several = False
        """Whether other targets' records share its pages."""
        self._result = result
        self._hits: dict[int, Hit] = {}
        self._lost: list[_LostRun] = []
        self._stopped_in: Deadline | None = None
        """The client's request in which the target is not to be asked again."""
        self._stopped_by_failure = False
        self._lock = asyncio.Lock()

    def kept(self) -> Collection[Hit]:
        return self._hits.values()

    def shed(self) -> None:
        """Let go of the records. A fetch under way keeps its own."""
        self._hits = {}

    def peek(self, position: int) -> Hit | None:
        """The record or lasting surrogate at a position, if it is in memory."""
        return self._at(self._hits, position)

    def whole_page(self, start: int, end: int) -> list[Hit]:
        """The records between two positions, or none if any is not in memory."""
        try:
            return list(map(self._hits.__getitem__, range(start, end)))
        except KeyError:
            return []

    def prefix(self, size: int) -> list[Hit]:
        """The first `size` hits, up to the first that is not here."""
        hits: list[Hit] = []
        while len(hits) < size and (hit := self._hits.get(len(hits))) is not None:
            hits.append(hit)
        return hits

    async def page(
        self, start: int, end: int, ahead: int = 0, most_bytes: int = sys.maxsize
    ) -> list[Hit]:
        """The hits between two positions, or as many as time and `most_bytes` allow.

        A request that has to be made anyway also asks for the records up to `ahead`.
        """
        async with self._lock:
            kept = self._hits
            has_failed = await self._load(kept, start, end, max(end, ahead), most_bytes)
            page = []
            for position in range(start, end):
                if (hit := self._at(kept, position)) is None and not has_failed:
                    break
                page.append(hit or self._lose(position))
            for position in list(islice(kept, max(len(kept) - MOST_KEPT, 0))):
                del kept[position]
            return page

    async def prefetch(
        self, start: int, size: int, is_wanted: Callable[[], bool] = lambda: True
    ) -> None:
        """Try for some records. Those that do not come may be tried for in a later request."""
        if (end := min(start + size, self.count)) > start:
            async with self._lock:
                await self._load(self._hits, start, end, end, sys.maxsize, is_wanted)

    async def _load(
        self,
        kept: dict[int, Hit],
        position: int,
        end: int,
        ahead: int,
        most_bytes: int,
        is_wanted: Callable[[], bool] = lambda: True,
    ) -> bool:
        """Fetch what is missing, and say whether the target has failed to deliver it.

        After an error it tries once more, starting with one record and doubling, so that a record
        which spoils any request it is part of costs only itself.
        """
        deadline = current_deadline()
        if deadline is not None and self._stopped_in is deadline.outermost:
            return self._stopped_by_failure
        step, retrying, lost, has_delivered = ahead - position, False, 0, False
        while position < end and most_bytes > 0 and is_wanted():
            if self._at(kept, position) is not None:
                position += 1
                continue
            began = monotonic()
            try:
                hits = await self._fetch(kept, position, min(step, ahead - position))
            except Exception as raised:
                error = as_target_error(raised, self.target)
                if isinstance(error, Paused) and self.is_one_of_several:
                    return self._stop(deadline, error)  # or it would hold up the others for minutes
                if _was_cut_short(error, deadline, began, has_delivered):
                    self.delay = str(error)
                    return self._stop(deadline, None)
                if isinstance(error, TargetTimeout | TargetSkipped | ResultChanged):
                    return self._stop(deadline, error)
                if retrying:
                    self.failure, lost = error, lost + 1
                    if lost == _MOST_LOST_IN_A_ROW:
                        return self._stop(deadline, error)
                    self._lose(position)
                step, retrying = 1, True
                continue
            position += len(hits)
            if position < end:
                most_bytes -= sum(map(_size_of, hits))
            step, retrying, lost, has_delivered = step * 2, False, 0, True
        return False

    async def _fetch(self, kept: dict[int, Hit], start: int, size: int) -> list[Hit]:
        hits = (await self._result.fetch(start, size))[: self.count - start]
        if not hits:
            raise TargetError("it counted records that it did not deliver")
        for position, hit in enumerate(hits, start):
            if not self._lost or self._at(kept, position) is None:
                kept.setdefault(position, hit)
        return hits

    def _stop(self, deadline: Deadline | None, failure: TarjomanError | None) -> bool:
        self.failure = failure or self.failure
        self._stopped_in = deadline.outermost if deadline else None
        self._stopped_by_failure = failure is not None
        return self._stopped_by_failure

    def _at(self, kept: dict[int, Hit], position: int) -> Hit | None:
        if (hit := kept.get(position)) is not None or not self._lost:
            return hit
        at = bisect_right(self._lost, position, key=_START) - 1
        return self._lost[at].surrogate if at >= 0 and position < self._lost[at].end else None

    def _lose(self, position: int) -> Hit:
        """Put a lasting surrogate at a position. Neighbours share one, so they take no room."""
        at = bisect_right(self._lost, position, key=_START)
        if at and (run := self._lost[at - 1]).end == position:
            self._lost[at - 1] = run._replace(end=position + 1)
            return run.surrogate
        error = RecordError(f"{self.target} did not deliver this record: {self.failure}")
        hit = Hit(error, (Source(self.target, ""),))
        self._lost.insert(at, _LostRun(position, position + 1, hit))
        if len(self._lost) > _MOST_LOST_RUNS:
            del self._lost[0 if at else -1]
        return hit


class Part(TargetResults):
    """One target's share of a federated result."""

    def __init__(self, source: ResumableResult) -> None:
        super().__init__(source.answer.name, source)
        self.source = source
        self.age = 0.0
        """See `ResultSet.age`."""

    @property
    def has_changed(self) -> bool:
        """Whether the target no longer gives the answer that it gave."""
        return isinstance(self.failure, ResultChanged)

    def copy(self) -> "Part":
        """The same answer and records, for another result to hold."""
        other = Part(self.source.copy())
        other.failure, other._hits, other._lost = self.failure, dict(self._hits), list(self._lost)
        return other


def _was_cut_short(
    error: TarjomanError, deadline: Deadline | None, began: float, has_delivered: bool
) -> bool:
    """Whether a fetch failed only for want of time that the gateway did not give it."""
    if isinstance(error, Throttled):
        return True
    if not isinstance(error, TargetTimeout) or deadline is None:
        return False
    # A timer may fire a little early.
    has_expired = monotonic() >= deadline.at - deadline.seconds / 100
    return has_expired and (has_delivered or deadline.at - began < deadline.seconds / 2)


def _size_of(hit: Hit) -> int:
    if not isinstance(record := hit.content, Record):
        return 0
    return len(record.raw) if record.raw else sum(len(field.text) for field in record.fields)

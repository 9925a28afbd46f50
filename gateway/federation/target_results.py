"""One target's part in a federated result: its count, and a hit for every position of it."""

import asyncio
from bisect import bisect_right
from collections.abc import Callable, Collection
from itertools import islice
from operator import attrgetter
from typing import NamedTuple

from adapters.catalog import Hit, ResultSet, Source
from crosswalks.errors import RecordError, TargetError, TargetSkipped, TargetTimeout, TarjomanError
from gateway.targets.deadline import Deadline, current_deadline
from gateway.targets.failures import as_target_error

MOST_KEPT = 2000
"""Records kept from one target for one result. Earlier ones are fetched again if asked for."""
_MOST_LOST_IN_A_ROW = 2
_START = attrgetter("start")


class _Run(NamedTuple):
    """Positions in a row whose records could not be had."""

    start: int
    end: int
    surrogate: Hit


class TargetResults:
    def __init__(
        self, target: str, result: ResultSet, annotate_hit: Callable[[Hit], Hit] | None = None
    ) -> None:
        self.target = target
        self.result = result
        self.count = result.count
        self.failure: TarjomanError | None = None
        """Why records that it counted could not be had."""
        self._annotate_hit = annotate_hit
        self._hits: dict[int, Hit] = {}
        self._lost: list[_Run] = []
        self._given_up_under: Deadline | None = None
        self._lock = asyncio.Lock()

    def kept(self) -> Collection[Hit]:
        return self._hits.values()

    def peek(self, start: int, end: int) -> list[Hit] | None:
        """The hits between two positions, if all of them are records already here."""
        try:
            return [self._hits[position] for position in range(start, end)]
        except KeyError:
            return None

    async def page(self, start: int, end: int, ahead: int = 0) -> list[Hit]:
        """Every hit between two positions, with a lasting surrogate for each that cannot be had.

        A request that has to be made anyway also asks for the records up to `ahead`.
        """
        async with self._lock:
            await self._load(start, end, max(end, ahead))
            hits = self.peek(start, end) or [
                self._at(position) or self._lose(position) for position in range(start, end)
            ]
            self._trim()
            return hits

    async def prefetch(self, start: int, size: int) -> None:
        """Try for some records. Those that do not come may be tried for in a later request."""
        if (end := min(start + size, self.count)) > start:
            async with self._lock:
                await self._load(start, end, end)

    def prefix(self, size: int) -> list[Hit]:
        """The first `size` hits, up to the first that is not here."""
        hits: list[Hit] = []
        while len(hits) < size and (hit := self._hits.get(len(hits))) is not None:
            hits.append(hit)
        return hits

    async def _load(self, position: int, end: int, ahead: int) -> None:
        """Fetch what is missing, and try once more after a failure.

        The second try starts with one record and doubles, so that a record which spoils any
        request it is part of costs only itself.
        """
        if self._given_up_under is not None and self._given_up_under is current_deadline():
            return
        step, retrying, lost = ahead - position, False, 0
        while position < end:
            if self._at(position) is not None:
                position += 1
                continue
            size = min(step, ahead - position)
            try:
                position += await self._fetch(position, size)
                step, retrying, lost = step * 2, False, 0
            except Exception as raised:
                error = as_target_error(raised, self.target)
                if isinstance(error, TargetTimeout | TargetSkipped):
                    self._give_up(error)
                    return
                if retrying:
                    self.failure, lost = error, lost + 1
                    if lost == _MOST_LOST_IN_A_ROW:
                        self._give_up(error)
                        return
                    self._lose(position)
                step, retrying = 1, True

    async def _fetch(self, start: int, size: int) -> int:
        hits = (await self.result.fetch(start, size))[:size]
        if not hits:
            raise TargetError("it counted records that it did not deliver")
        for position, hit in enumerate(hits, start):
            if position not in self._hits and not (self._lost and self._lost_at(position)):
                self._hits[position] = self._annotate_hit(hit) if self._annotate_hit else hit
        return len(hits)

    def _give_up(self, error: TarjomanError) -> None:
        self.failure, self._given_up_under = error, current_deadline()

    def _at(self, position: int) -> Hit | None:
        return self._hits.get(position) or (self._lost_at(position) if self._lost else None)

    def _lost_at(self, position: int) -> Hit | None:
        at = bisect_right(self._lost, position, key=_START) - 1
        return self._lost[at].surrogate if at >= 0 and position < self._lost[at].end else None

    def _lose(self, position: int) -> Hit:
        """Put a surrogate at a position for good. Neighbours share one, so they take no room."""
        at = bisect_right(self._lost, position, key=_START)
        if at and (run := self._lost[at - 1]).end == position:
            self._lost[at - 1] = run._replace(end=position + 1)
            return run.surrogate
        error = RecordError(f"{self.target} did not deliver this record: {self.failure}")
        hit = Hit(error, (Source(self.target, ""),))
        self._lost.insert(at, _Run(position, position + 1, hit))
        return hit

    def _trim(self) -> None:
        if (excess := len(self._hits) - MOST_KEPT) > 0:
            for position in list(islice(self._hits, excess)):
                del self._hits[position]

"""Looking up a whole list, as fast as the targets' settings allow and no faster.

A target's queue sheds the requests that would wait too long, which suits people at a screen. A
batch would only lose answers that way, so it keeps just enough searches under way to use the
slowest target fully, waits out a pause that a target asks for, and tries a failed number again.
"""

import asyncio
import math
from collections.abc import Callable, Iterator

from gateway.databases.build import Catalogs
from gateway.databases.standalone import NAME, Standalone
from gateway.lookup.finding import Outcome, look_up
from gateway.lookup.lists import Entry
from gateway.settings import TargetSettings

_RETRY_SECONDS = (0.5, 2)
_MOST_PAUSES = 5  # waited out for one number
_MOST_AT_ONCE = 64
_SHARE_OF_TIMEOUT = 0.25  # that a request may have to wait for its target's rate


async def ask_for_all(
    source: Standalone, entries: list[Entry], done: Callable[[Entry, Outcome], None]
) -> None:
    """Call `done` with each entry's outcome, in the order in which they come."""
    targets = [source.settings.targets[name] for name in source.database.targets]
    at_once = min(_MOST_AT_ONCE, *map(_at_once, targets))
    async with source.opened() as catalogs:
        batch = _Batch(catalogs, source.database.prefer == "fullest", at_once)
        waiting = iter(entries)
        workers = [asyncio.create_task(batch.work(waiting, done)) for _ in range(at_once)]
        try:
            await asyncio.gather(*workers)
        finally:
            for worker in workers:
                worker.cancel()


def _at_once(target: TargetSettings) -> int:
    if target.rate is None:
        return target.connections
    return min(target.connections, math.ceil(target.rate * target.timeout * _SHARE_OF_TIMEOUT))


class _Batch:
    def __init__(self, catalogs: Catalogs, prefer_fullest: bool, at_once: int) -> None:
        self._catalogs = catalogs
        self._prefer_fullest = prefer_fullest
        self._at_once = at_once
        self._failures_in_a_row = 0

    async def work(self, waiting: Iterator[Entry], done: Callable[[Entry, Outcome], None]) -> None:
        for entry in waiting:
            done(entry, await self._with_retries(entry))
            await asyncio.sleep(0)  # an answer can come with no wait, and a signal needs one

    async def _with_retries(self, entry: Entry) -> Outcome:
        """A target that has failed many numbers in a row is down, so it gets no retries."""
        retries, pauses = list(_RETRY_SECONDS), 0
        while True:
            outcome = await look_up(self._catalogs.databases[NAME], entry, self._prefer_fullest)
            if not outcome.failures:
                self._failures_in_a_row = 0
                return outcome
            if self._failures_in_a_row >= self._at_once:
                return outcome
            if pauses < _MOST_PAUSES and (seconds := self._pause()):
                pauses += 1
            elif retries and outcome.status == "unknown":
                seconds = retries.pop(0)
            else:
                self._failures_in_a_row += outcome.status == "unknown" or pauses > 0
                return outcome
            await asyncio.sleep(seconds)

    def _pause(self) -> float:
        return max(target.paused_seconds for target in self._catalogs.health())

"""Spacing the requests to one target."""

import asyncio
from math import inf
from time import monotonic


class RateLimiter:
    """Gives out turns an equal time apart, with no bursts: a burst is what gets a client banned."""

    def __init__(self, per_second: float) -> None:
        self._interval = 1 / per_second
        self._next = 0.0
        self._queue = asyncio.Lock()

    async def reserve(self, max_wait_seconds: float) -> float | None:
        """Book the next turn and return the seconds until it, or `None` if that is too long."""
        now = monotonic()
        wait = max(self._next - now, 0)
        if wait > max_wait_seconds:
            return None
        self._next = now + wait + self._interval
        return wait

    async def admit(self, by: float) -> bool:
        """Wait for an operation's first turn, unless it would come too late.

        Only the head of the line books one, so operations under way go before those waiting.
        """
        try:
            async with asyncio.timeout(by - monotonic()):
                await self._queue.acquire()
        except TimeoutError:
            return False
        try:
            wait = await self.reserve(max(by - monotonic(), 0))
            if wait:
                await asyncio.sleep(wait)
            return wait is not None
        finally:
            self._queue.release()


class Pace:
    """The turns of one operation that has been admitted, and must be done when it `ends`."""

    def __init__(self, rate: RateLimiter, ends: float) -> None:
        self._rate = rate
        self._ends = ends
        self._begun = False

    async def __call__(self) -> None:
        """A turn too far off is booked but not awaited, or a low rate would allow only Inits."""
        if self._begun and (wait := await self._rate.reserve(inf)):
            await asyncio.sleep(min(wait, (self._ends - monotonic()) / 2))
        self._begun = True

"""Spacing the requests to one target."""

import asyncio
from math import inf
from time import monotonic


class RateLimiter:
    """Gives out turns an equal time apart, with no bursts: a burst is what gets a client banned."""

    def __init__(self, per_second: float) -> None:
        self.interval = 1 / per_second
        self._next = -inf

    async def reserve(self, max_wait_seconds: float) -> float | None:
        """Book the next turn and return the seconds until it, or `None` if that is too long."""
        now = monotonic()
        wait = max(self._next - now, 0)
        if wait > max_wait_seconds:
            return None
        self._next = now + wait + self.interval
        return wait

    def follow(self, earlier: "RateLimiter") -> None:
        """Take over from the limiter of an earlier configuration, with the turns that it gave."""
        self._next = earlier._next - earlier.interval + self.interval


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

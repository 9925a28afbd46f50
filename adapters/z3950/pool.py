"""The connections to one target: never more than its cap, and a bounded queue for them.

Work is given an idle connection if there is one, preferably the one that still has its result set.
A target may have dropped an idle connection or forgotten its result set, so work that fails in
either way is tried once more, on a new connection.
"""

import asyncio
from collections.abc import Awaitable, Callable
from time import monotonic
from typing import TypeVar

from adapters.target import ConnectionDropped, Target
from adapters.z3950.ber import ProtocolError
from adapters.z3950.connection import Connection
from crosswalks.errors import TargetError, TargetTimeout, TooBusy

T = TypeVar("T")

_MOST_WAITING = 4096
_IDLE_SECONDS = 300


class RecordsNotDelivered(TargetError):
    """The target counted records and does not give them. A new connection often does."""


class Pool:
    def __init__(self, connect: Callable[[], Awaitable[Connection]], target: Target) -> None:
        self._connect = connect
        self._target = target
        self._slots = asyncio.Semaphore(target.connections)
        self._idle: list[Connection] = []
        self._busy = self._waiting = 0
        self._idle_timer: asyncio.TimerHandle | None = None
        self._closed = False

    def use(self) -> tuple[int, int]:
        """How many connections are busy, and how many are open."""
        return self._busy, self._busy + sum(each.is_open for each in self._idle)

    async def run(self, work: Callable[[Connection], Awaitable[T]], query: object = None) -> T:
        """Return `work(connection)`, preferring the connection that has the results of `query`.

        Raises `TooBusy` if the queue is full, `TargetTimeout` if waiting and working outlast the
        target's timeout, `TargetError` for a broken reply, and whatever `work` raises.
        """
        if self._waiting >= _MOST_WAITING:
            raise TooBusy("too many requests are waiting for this target's connections")
        waited = " (its connections were all busy)"
        try:
            async with self._target.time_limit():
                await self._wait_for_slot()
                waited = ""
                try:
                    return await self._run_with_retry(work, self._take(query))
                finally:
                    self._busy -= 1
                    self._slots.release()
        except TimeoutError:
            raise TargetTimeout(f"no answer in {self._target.timeout:g} s{waited}") from None
        except ProtocolError as error:
            raise TargetError(f"the reply is not Z39.50: {error}") from None

    async def _wait_for_slot(self) -> None:
        self._waiting += 1
        try:
            await self._slots.acquire()
        finally:
            self._waiting -= 1
        self._busy += 1

    async def _run_with_retry(
        self, work: Callable[[Connection], Awaitable[T]], pooled: Connection | None
    ) -> T:
        if pooled:
            try:
                return await self._run_on(work, pooled)
            except (ConnectionDropped, RecordsNotDelivered):
                pass
        await asyncio.sleep(0)  # lets an aborted socket close first, so the cap holds
        return await self._run_on(work, await self._connect())

    async def _run_on(
        self, work: Callable[[Connection], Awaitable[T]], connection: Connection
    ) -> T:
        try:
            return await work(connection)
        except (TargetError, ProtocolError):
            connection.abort()
            raise
        finally:
            self._release(connection)

    def _take(self, query: object) -> Connection | None:
        """Remove and return an idle connection that has the results of `query`.

        Failing that, return the longest idle, whose result set is the least likely to be wanted.
        """
        if query is not None:
            for connection in self._idle:
                if connection.current_query is query and connection.is_open:
                    self._idle.remove(connection)
                    return connection
        while self._idle:
            if (connection := self._idle.pop(0)).is_open:
                return connection
        return None

    def _release(self, connection: Connection) -> None:
        if self._closed:
            connection.close()
        elif connection.is_open:
            connection.is_new, connection.idle_since = False, monotonic()
            self._idle.append(connection)
            if self._idle_timer is None:
                self._close_idle()

    def _close_idle(self) -> None:
        """Close long-idle connections: targets count them, and firewalls forget them silently."""
        while self._idle and monotonic() - self._idle[0].idle_since > _IDLE_SECONDS:
            self._idle.pop(0).close()
        loop = asyncio.get_running_loop()
        self._idle_timer = (
            loop.call_later(_IDLE_SECONDS / 10, self._close_idle) if self._idle else None
        )

    def close(self) -> None:
        """Work under way finishes, and then its connection closes too."""
        self._closed = True
        if self._idle_timer:
            self._idle_timer.cancel()
        while self._idle:
            self._idle.pop().close()

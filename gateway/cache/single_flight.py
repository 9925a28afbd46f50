"""One piece of work for everyone who asks for it at the same time."""

import asyncio
from collections.abc import Callable, Coroutine, Hashable
from typing import Any, Generic, TypeVar

T = TypeVar("T")


class _Flight(Generic[T]):
    __slots__ = ("task", "waiters")
    task: "asyncio.Task[None]"

    def __init__(self) -> None:
        self.waiters: list[asyncio.Future[T]] = []


class SingleFlight(Generic[T]):
    """The work runs in a task of its own, so it goes on while any caller still waits for it."""

    def __init__(self) -> None:
        self._flights: dict[Hashable, _Flight[T]] = {}

    def __contains__(self, key: Hashable) -> bool:
        return bool(self._flights) and key in self._flights

    async def join(self, key: Hashable, work: Callable[[], Coroutine[Any, Any, T]]) -> T:
        loop = asyncio.get_running_loop()
        if (flight := self._flights.get(key)) is None:
            flight = self._flights[key] = _Flight()
            flight.task = loop.create_task(self._fly(key, flight, work))
        waiter: asyncio.Future[T] = loop.create_future()
        flight.waiters.append(waiter)
        try:
            return await waiter
        finally:
            flight.waiters.remove(waiter)
            if not flight.waiters and not flight.task.done():
                del self._flights[key]
                flight.task.cancel()

    async def _fly(
        self, key: Hashable, flight: _Flight[T], work: Callable[[], Coroutine[Any, Any, T]]
    ) -> None:
        try:
            value = await work()
        except Exception as error:
            for waiter in self._land(key, flight):
                waiter.set_exception(error)
        else:
            for waiter in self._land(key, flight):
                waiter.set_result(value)

    def _land(self, key: Hashable, flight: _Flight[T]) -> list["asyncio.Future[T]"]:
        if self._flights.get(key) is flight:
            del self._flights[key]
        return [waiter for waiter in flight.waiters if not waiter.done()]

"""One piece of work for everyone who asks for it at the same time."""

import asyncio
from collections.abc import Callable, Coroutine, Hashable
from typing import Any, Generic, TypeVar

T = TypeVar("T")


class _Call(Generic[T]):
    __slots__ = ("task", "waiters")
    task: "asyncio.Task[None]"

    def __init__(self) -> None:
        self.waiters: list[asyncio.Future[T]] = []


class SingleFlight(Generic[T]):
    """The work runs in a task of its own, so it goes on while any caller still waits for it."""

    def __init__(self) -> None:
        self._calls: dict[Hashable, _Call[T]] = {}

    def __contains__(self, key: Hashable) -> bool:
        return bool(self._calls) and key in self._calls

    async def join(self, key: Hashable, work: Callable[[], Coroutine[Any, Any, T]]) -> T:
        loop = asyncio.get_running_loop()
        if (call := self._calls.get(key)) is None:
            call = self._calls[key] = _Call()
            call.task = loop.create_task(self._run(key, call, work))
        waiter: asyncio.Future[T] = loop.create_future()
        call.waiters.append(waiter)
        try:
            return await waiter
        finally:
            call.waiters.remove(waiter)
            if not call.waiters and not call.task.done():
                del self._calls[key]
                call.task.cancel()

    async def _run(
        self, key: Hashable, call: _Call[T], work: Callable[[], Coroutine[Any, Any, T]]
    ) -> None:
        try:
            value = await work()
        except Exception as error:
            for waiter in self._finish(key, call):
                waiter.set_exception(error)
        else:
            for waiter in self._finish(key, call):
                waiter.set_result(value)

    def _finish(self, key: Hashable, call: _Call[T]) -> list["asyncio.Future[T]"]:
        if self._calls.get(key) is call:
            del self._calls[key]
        return [waiter for waiter in call.waiters if not waiter.done()]

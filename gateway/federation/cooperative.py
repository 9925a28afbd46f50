"""Work that shares the event loop: long loops that yield, and tasks that nobody awaits."""

import asyncio
from collections.abc import AsyncIterator, Coroutine, Iterable
from typing import Any, TypeVar

T = TypeVar("T")

_ITEMS_A_TURN = 25
_UNDER_WAY: set["asyncio.Task[Any]"] = set()  # the loop itself holds a task only weakly


async def yielding(items: Iterable[T]) -> AsyncIterator[T]:
    for number, item in enumerate(items, 1):
        yield item
        if number % _ITEMS_A_TURN == 0:
            await asyncio.sleep(0)


def in_background(work: Coroutine[Any, Any, T]) -> "asyncio.Task[T]":
    """Start a task that runs to its end even if its caller stops waiting for it."""
    task = asyncio.create_task(work)
    _UNDER_WAY.add(task)
    task.add_done_callback(_UNDER_WAY.discard)
    return task

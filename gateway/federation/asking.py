"""Putting one question to a database's targets: to all at once, or to one after another.

With `patience`, the answer does not wait for the slowest. A target that is late is not cut off:
its request runs on unobserved, so that its connection and its health suffer nothing from it.
One that has given its count and its first records is not late, however many more it has to send.
"""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from time import monotonic
from typing import Generic, NamedTuple, TypeVar

from adapters.catalog import TargetReport
from crosswalks.errors import TargetTimeout, TarjomanError
from gateway.federation.cooperative import in_background
from gateway.federation.members import Member
from gateway.targets.failures import as_target_error, status_of

T = TypeVar("T")
Ask = Callable[[Member], Awaitable[tuple[T, int | None]]]
"""Gives a target's answer, and its number of hits."""
SoFar = Callable[[str], tuple[T, int] | None]
"""Gives the same for a target that is still being asked, if enough has come to be of use."""


class Answer(NamedTuple, Generic[T]):
    report: TargetReport
    value: T | TarjomanError


async def ask_all(
    members: Sequence[Member],
    ask: Ask[T],
    patience: float | None = None,
    so_far: SoFar[T] = lambda _: None,
) -> list[Answer[T]]:
    """Once one target has hits, wait `patience` seconds at most for the others."""
    if len(members) == 1:
        return [await _answer(members[0], ask)]
    if patience is None:
        return await asyncio.gather(*[_answer(member, ask) for member in members])
    with _Requests(ask, so_far) as requests:
        for member in members:
            requests.start(member)
        await requests.wait_for_hits()
        if requests.pending:
            await asyncio.wait(requests.pending, timeout=patience)
        return requests.answers(patience)


async def ask_in_order(
    members: Sequence[Member], ask: Ask[T], patience: float | None, so_far: SoFar[T]
) -> list[Answer[T]]:
    """Stop at the first target that has hits. After `patience` seconds, ask the next as well."""
    with _Requests(ask, so_far) as requests:
        for member in members:
            requests.start(member)
            await requests.wait_for_hits(None if member is members[-1] else patience)
            if any(answer.report.hits for answer in requests.answers(0)):
                break
        answers = requests.answers(patience or 0)
    first = next((at for at, answer in enumerate(answers) if answer.report.hits), len(answers))
    return answers[: first + 1]


class _Requests(Generic[T]):
    """A context manager that cancels its requests if it is left by an exception."""

    def __init__(self, ask: Ask[T], so_far: SoFar[T]) -> None:
        self._ask, self._so_far = ask, so_far
        self._started: dict[str, float] = {}
        self._tasks: dict[str, asyncio.Task[Answer[T]]] = {}

    def __enter__(self) -> "_Requests[T]":
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        for task in self.pending if failure else ():
            task.cancel()

    def start(self, member: Member) -> None:
        self._started[member.name] = monotonic()
        self._tasks[member.name] = in_background(_answer(member, self._ask))

    @property
    def pending(self) -> list["asyncio.Task[Answer[T]]"]:
        return [task for task in self._tasks.values() if not task.done()]

    @property
    def have_hits(self) -> bool:
        return any(task.done() and task.result().report.hits for task in self._tasks.values())

    async def wait_for_hits(self, seconds: float | None = None) -> None:
        """Return when a target has hits, when all have answered, or after `seconds`."""
        end = None if seconds is None else monotonic() + seconds
        while self.pending and not self.have_hits:
            timeout = None if end is None else end - monotonic()
            done, _ = await asyncio.wait(
                self.pending, timeout=timeout, return_when=asyncio.FIRST_COMPLETED
            )
            if not done:
                return

    def answers(self, patience: float) -> list[Answer[T]]:
        return [
            task.result() if task.done() else self._unfinished(name, patience)
            for name, task in self._tasks.items()
        ]

    def _unfinished(self, name: str, patience: float) -> Answer[T]:
        if (found := self._so_far(name)) is not None:
            return _success(name, self._started[name], *found)
        late = TargetTimeout(f"no answer within the database's patience of {patience:g} s")
        return _failure(name, late)


async def _answer(member: Member, ask: Ask[T]) -> Answer[T]:
    started = monotonic()
    try:
        value, hits = await ask(member)
    except Exception as raised:
        return _failure(member.name, as_target_error(raised, member.name))
    return _success(member.name, started, value, hits)


def _success(name: str, started: float, value: T, hits: int | None) -> Answer[T]:
    ms = round((monotonic() - started) * 1000)
    return Answer(TargetReport(name, "ok", hits, ms), value)


def _failure(name: str, error: TarjomanError) -> Answer[T]:
    return Answer(TargetReport(name, status_of(error), message=str(error)), error)

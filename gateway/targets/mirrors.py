"""One catalogue at several addresses, each with a guard and a health of its own.

A search goes to the first address, and on to the next if that one fails or is skipped. If it only
stays silent, the next is asked as well, and the first answer wins. The slower request runs on
unobserved, so that its timeout can show that the address hangs.

Mirrors may order their records differently, so a result set stays with the one that made it.
"""

import asyncio
import hashlib
from collections.abc import Awaitable, Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar
from urllib.parse import urlsplit

from adapters.catalog import Catalog, ResultSet, ScanResult
from adapters.target import Target
from crosswalks.errors import RequestError, ResultChanged, TargetSkipped, TarjomanError
from crosswalks.query.tree import Query, Term
from gateway.targets.failures import as_target_error
from gateway.targets.guard import TargetGuard, time_left

T = TypeVar("T")

_SILENCE_IF_SUSPECT = 0.25  # seconds, before the next address is asked as well
_LEAST_SILENCE = 1.0

_REQUIRED: ContextVar[str | None] = ContextVar("required_mirror", default=None)


@contextmanager
def on_mirror(mirror: str) -> Iterator[None]:
    """Send the searches made inside only to the mirror that a `ResultSet.mirror` names."""
    token = _REQUIRED.set(mirror)
    try:
        yield
    finally:
        _REQUIRED.reset(token)


def address_id(url: str) -> str:
    """Changes when a URL comes to stand for another catalogue. It reveals no address or login."""
    parts = urlsplit(url)
    place = parts.scheme, parts.netloc.rpartition("@")[2], parts.path
    return hashlib.blake2b(repr(place).encode(), digest_size=6).hexdigest()


def addresses(target: Target, mirrors: Sequence[str]) -> dict[str, Target]:
    """The target at each of its addresses, by the name that `ResultSet.mirror` gives that."""
    found = {"": target}
    for url in mirrors:
        mirror = replace(target, url=url)
        if urlsplit(url).username:  # its own login
            mirror = replace(mirror, user=None, password=None)
        if any(each.is_file for each in found.values()):  # two files cannot share an index
            mirror = replace(mirror, index_file=None)
        name = address_id(url)
        while name in found:  # they differ only in their parameters, which may hold a key
            name += "+"
        found[name] = mirror
    return found


class Mirror(NamedTuple):
    """One address of a target. `catalog` is `client` behind `guard`."""

    name: str
    target: Target
    client: Catalog
    guard: TargetGuard
    catalog: Catalog


class MirroredCatalog(Catalog):
    """`mirrors` are in order of preference."""

    def __init__(self, mirrors: Sequence[Mirror]) -> None:
        self._mirrors = mirrors
        self._requests: set[asyncio.Task[Any]] = set()

    async def search(self, query: Query, start: int = 0, size: int = 0) -> ResultSet:
        async def ask(mirror: Mirror) -> ResultSet:
            found = await mirror.catalog.search(query, start, size)
            found.mirror = mirror.name
            return found

        if (required := _REQUIRED.get()) is None:
            return await self._first_answer(ask)
        for mirror in self._mirrors:
            if mirror.name == required:
                return await ask(mirror)
        raise ResultChanged("the mirror that was searched has been removed")

    async def scan(self, term: Term, before: int, size: int) -> ScanResult:
        return await self._first_answer(lambda mirror: mirror.catalog.scan(term, before, size))

    async def close(self) -> None:
        for request in self._requests:
            request.cancel()
        await asyncio.gather(*self._requests, return_exceptions=True)

    async def _first_answer(self, ask: Callable[[Mirror], Awaitable[T]]) -> T:
        if len(self._mirrors) == 1:
            return await ask(self._mirrors[0])
        untried = self._in_order()
        pending: set[asyncio.Task[T | TarjomanError]] = set()
        errors: list[TarjomanError] = []
        try:
            while untried or pending:
                silence = None
                if untried:
                    mirror = untried.pop(0)
                    pending.add(self._start(ask, mirror))
                    silence = _silence_allowed(mirror, len(untried)) if untried else None
                done, pending = await asyncio.wait(
                    pending, timeout=silence, return_when=asyncio.FIRST_COMPLETED
                )
                for outcome in (request.result() for request in done):
                    if not isinstance(outcome, TarjomanError):
                        return outcome
                    errors.append(outcome)
                    if isinstance(outcome, RequestError):  # the others would refuse it too
                        raise outcome
        except asyncio.CancelledError:
            for request in pending:
                request.cancel()
            raise
        raise next((each for each in errors if not isinstance(each, TargetSkipped)), errors[0])

    def _in_order(self) -> list[Mirror]:
        """An address that delivers no records goes last, and checks find out when it has mended."""
        for mirror in self._mirrors:
            if mirror.guard.health.delivers_nothing:
                mirror.guard.health.request_check()
        return sorted(self._mirrors, key=lambda mirror: mirror.guard.health.delivers_nothing)

    def _start(
        self, ask: Callable[[Mirror], Awaitable[T]], mirror: Mirror
    ) -> "asyncio.Task[T | TarjomanError]":
        async def outcome() -> T | TarjomanError:
            try:
                return await ask(mirror)
            except Exception as error:
                return as_target_error(error, mirror.target.name)

        request = asyncio.create_task(outcome())
        self._requests.add(request)
        request.add_done_callback(self._requests.discard)
        return request


def _silence_allowed(mirror: Mirror, others: int) -> float:
    """How long an address may stay silent: never more than its equal share of the time."""
    share = time_left(mirror.target.timeout)[0] / (others + 1)
    if mirror.guard.health.is_suspect:
        return min(share, _SILENCE_IF_SUSPECT)
    usual = mirror.guard.queue.latency["search"].usual().ample
    return min(share, max(2 * usual, _LEAST_SILENCE)) if usual else share

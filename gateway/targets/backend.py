"""One configured target: a client behind a guard for each address, shared by every database."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from time import monotonic
from typing import NamedTuple

from adapters.catalog import Catalog
from adapters.target import Target
from crosswalks.errors import TarjomanError
from gateway.settings import TargetSettings
from gateway.targets.check_search import CheckSearch
from gateway.targets.guard import TargetGuard
from gateway.targets.guarded_catalog import GuardedCatalog
from gateway.targets.mirrors import Mirror, MirroredCatalog, address_id, addresses
from gateway.targets.observer import BreakerState, Observer
from gateway.targets.query_expansion import ExpandingCatalog, ExpansionSettings
from gateway.targets.rate_limit import RateLimiter
from gateway.targets.request_queue import RequestQueue

_BEST_FIRST = ("closed", "half-open", "open")


class TargetHealth(NamedTuple):
    """A target that has mirrors is as well as the best of its addresses."""

    name: str
    up: bool
    """False from a failure until the next success, and while it delivers no records."""
    breaker: BreakerState
    latency_ms: int | None
    """What a search usually takes."""
    last_error: str
    busy: int
    open: int
    waiting: int = 0
    title: str = ""
    mirrors: tuple["TargetHealth", ...] = ()
    """Each address, named by its number from 0 for `url`. Empty where there is only one."""
    paused_seconds: float = 0
    """What is left of a pause that it has asked for."""


class Backend:
    """It is reference-counted with `hold` and `release`, because it may outlive a reload.

    It takes over the queues of its `previous` backend, and sets their limits in `start`.
    """

    def __init__(
        self,
        target: Target,
        settings: TargetSettings,
        connect: Callable[[Target], Catalog],
        rate_for: Callable[[Target], RateLimiter | None],
        observer: Observer,
        previous: "Backend | None" = None,
    ) -> None:
        self.target = target
        self.settings = settings
        self._observer = observer
        self._new_limits: list[tuple[RequestQueue, RateLimiter | None]] = []
        before = previous._mirrors if previous else []
        inherited = {_place(each.name, each.target): each for each in before}
        self._mirrors: list[Mirror] = []
        for name, address in addresses(target, settings.mirrors).items():
            if earlier := inherited.pop(_place(name, address), None):
                queue = earlier.guard.queue
                self._new_limits.append((queue, rate_for(address)))
            else:
                queue = RequestQueue(target.connections, rate_for(address))
            client = connect(replace(address, timed_by_caller=True))  # by the guard
            self._mirrors.append(self._mirror(name, address, client, queue))
        self.is_file = all(each.target.is_file for each in self._mirrors)
        self.catalog = MirroredCatalog(self._mirrors)
        self._users = 0
        self._known_item_checks: list[asyncio.Task[None]] = []

    def _mirror(self, name: str, target: Target, client: Catalog, queue: RequestQueue) -> Mirror:
        settings = self.settings
        check = CheckSearch(client, target, settings.known_item)
        number = len(self._mirrors) if settings.mirrors else None
        guard = TargetGuard(target, settings, queue, check, self._observer, self._announce, number)
        if target.is_file:
            guarded = GuardedCatalog(client, guard, target.limits.page)
            return Mirror(name, target, client, guard, guarded)
        if target.url.lower().startswith("z3950"):  # its piggyback starts at the first record
            first_pages = range(1 if target.piggyback else 0)
            guarded = GuardedCatalog(client, guard, target.page_size, first_pages)
        else:
            guarded = GuardedCatalog(client, guard, target.page_size)
        expansion = ExpansionSettings(
            settings.isbn_forms, settings.spelling_variants, target.flavour, target.query_charset
        )
        catalog = ExpandingCatalog(guarded, target.name, expansion)
        return Mirror(name, target, client, guard, catalog)

    def hold(self) -> None:
        self._users += 1

    async def open(self) -> None:
        for mirror in self._mirrors:
            await mirror.client.open()

    def start(self) -> None:
        """Come into force, once every target of the configuration has opened."""
        while self._new_limits:
            queue, rate = self._new_limits.pop()
            queue.configure(self.target.connections, rate)
        self._announce()
        if self.settings.known_item and not self._known_item_checks:
            self._known_item_checks = [
                asyncio.create_task(self._check_known_item(each.guard)) for each in self._mirrors
            ]

    async def release(self) -> None:
        self._users -= 1
        if self._users:
            return
        for task in self._known_item_checks:
            task.cancel()
            await asyncio.wait([task])
        await self.catalog.close()
        for mirror in self._mirrors:
            await mirror.guard.health.close()
            await mirror.client.close()

    def health(self) -> TargetHealth:
        each = [_health_of(str(number), mirror) for number, mirror in enumerate(self._mirrors)]
        best = min(each, key=lambda one: (not one.up, _BEST_FIRST.index(one.breaker)))
        return best._replace(
            name=self.target.name,
            title=self.settings.title,
            busy=sum(one.busy for one in each),
            open=sum(one.open for one in each),
            waiting=sum(one.waiting for one in each),
            paused_seconds=min(one.paused_seconds for one in each),
            mirrors=tuple(each) if len(each) > 1 else (),
        )

    def _announce(self) -> None:
        health = self.health()
        self._observer.target_health(health.name, health.up, health.breaker)

    async def _check_known_item(self, guard: TargetGuard) -> None:
        """Search for the known item whenever traffic has not shown how an address is."""
        seconds = self.settings.known_item_seconds
        while True:
            if (quiet := monotonic() - guard.health.last_outcome_at) >= seconds:
                quiet = 0
                with suppress(TarjomanError):  # the guard has recorded it
                    await guard.run("known_item", guard.check.fetch_known_item)
                    guard.delivered(has_records=True)
            await asyncio.sleep(seconds - quiet)


def _place(name: str, target: Target) -> str:
    """The same for an address whether it is the `url` or a mirror."""
    return name or address_id(target.url)


def _health_of(name: str, mirror: Mirror) -> TargetHealth:
    health, queue = mirror.guard.health, mirror.guard.queue
    busy, opened = getattr(mirror.client, "pool_use", lambda: (0, 0))()
    seconds = queue.latency["search"].usual().mean or queue.latency["known_item"].usual().mean
    latency = round(seconds * 1000) if seconds else None
    state, error = health.breaker.state, health.last_error
    paused = max(queue.paused_until - monotonic(), 0)
    return TargetHealth(
        name, health.up, state, latency, error, busy, opened, queue.waiting, paused_seconds=paused
    )

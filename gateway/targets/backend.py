"""One configured target: its client behind its guard, shared by every database that uses it."""

import asyncio
from contextlib import suppress
from time import monotonic
from typing import NamedTuple

from adapters.catalog import Catalog
from adapters.target import Target
from crosswalks.errors import RequestError, TargetError, TarjomanError
from crosswalks.query.tree import Query
from crosswalks.record import Record
from gateway.settings import TargetSettings
from gateway.targets.circuit_breaker import CircuitBreaker
from gateway.targets.guard import TargetGuard
from gateway.targets.guarded_catalog import GuardedCatalog
from gateway.targets.observer import BreakerState, Observer
from gateway.targets.query_expansion import ExpandingCatalog, ExpansionSettings
from gateway.targets.rate_limit import RateLimiter


class TargetHealth(NamedTuple):
    name: str
    up: bool
    """False from a failure until the next success."""
    breaker: BreakerState
    latency_ms: int | None
    """A running mean over the latest answers."""
    last_error: str
    busy: int
    open: int


class Backend:
    """It is reference-counted with `hold` and `release`, because it may outlive a reload."""

    def __init__(
        self,
        target: Target,
        settings: TargetSettings,
        client: Catalog,
        rate: RateLimiter | None,
        observer: Observer,
    ) -> None:
        self.target = target
        self.settings = settings
        self.is_file = target.url.lower().startswith("file:")
        self._client = client
        breaker = CircuitBreaker(
            settings.breaker_failures, settings.breaker_seconds, max_doublings=3
        )
        self._guard = TargetGuard(target, breaker, rate, observer)
        self.catalog = self._wrapped()
        self._users = 0
        self._health_check: asyncio.Task[None] | None = None

    def _wrapped(self) -> Catalog:
        target, settings = self.target, self.settings
        if self.is_file:
            return GuardedCatalog(self._client, self._guard, target.limits.page)
        if target.url.lower().startswith("z3950"):  # its piggyback starts at the first record
            first_pages = range(1 if target.piggyback else 0)
            guarded = GuardedCatalog(self._client, self._guard, target.page_size, first_pages)
        else:
            guarded = GuardedCatalog(self._client, self._guard, target.page_size)
        expansion = ExpansionSettings(
            settings.isbn_forms, settings.spelling_variants, target.flavour, target.query_charset
        )
        return ExpandingCatalog(guarded, target.name, expansion)

    def hold(self) -> None:
        self._users += 1

    async def open(self) -> None:
        await self._client.open()
        self._guard.announce()
        if self.settings.known_item and self._health_check is None:
            from crosswalks.query import cql

            self._health_check = asyncio.create_task(
                self._check_known_item(cql.parse(self.settings.known_item))
            )

    async def release(self) -> None:
        self._users -= 1
        if self._users:
            return
        if self._health_check is not None:
            self._health_check.cancel()
            await asyncio.wait([self._health_check])
        await self._client.close()

    def health(self) -> TargetHealth:
        guard = self._guard
        busy, opened = getattr(self._client, "pool_use", lambda: (0, 0))()
        latency = None if guard.latency is None else round(guard.latency * 1000)
        up, state = not guard.breaker.consecutive_failures, guard.breaker.state
        return TargetHealth(self.target.name, up, state, latency, guard.last_error, busy, opened)

    async def _check_known_item(self, query: Query) -> None:
        """Search for the known item whenever traffic has not shown how the target is."""
        seconds = self.settings.known_item_seconds
        while True:
            if (quiet := monotonic() - self._guard.last_outcome_at) >= seconds:
                quiet = 0
                with suppress(TarjomanError):  # the guard has recorded it
                    await self._guard.run("known_item", lambda: _fetch_known(self._client, query))
            await asyncio.sleep(seconds - quiet)


async def _fetch_known(client: Catalog, query: Query) -> None:
    """Fail unless the query finds a record and the record is delivered."""
    try:
        found = await client.search(query, 0, 1)
        hits = await found.fetch(0, 1) if found.count > 0 else []
    except RequestError as error:
        raise TargetError(f"it refused the known-item search: {error}") from None
    if not hits:
        raise TargetError("the known-item search found no record")
    if not isinstance(problem := hits[0].content, Record):
        raise TargetError(f"the known item was not delivered: {problem}")

"""What the protocol servers call: the databases, access to them, and the counting of requests."""

import asyncio
import sys
from pathlib import Path
from time import perf_counter

from adapters.service import Caller, Database, Exchange, Service
from crosswalks.errors import AccessDenied, RequestError, TarjomanError, TooBusy, UnknownDatabase
from crosswalks.limits import Limits
from gateway.access.client_rate_limit import RateTable
from gateway.access.rules import Access
from gateway.config import ConfigError
from gateway.config.site_schemas import schemas_for
from gateway.databases.build import Catalogs
from gateway.databases.virtual_database import VirtualDatabase
from gateway.observability.logs import Log
from gateway.observability.metrics import Metrics
from gateway.record_options import options_for
from gateway.settings import Settings
from gateway.targets.request_queue import CLIENT

REFUSALS_LOGGED_A_SECOND = 10


def outcome_of(exchange: Exchange) -> str:
    """One word on how a request ended. Only `error` and `partial` are not the client's doing."""
    if exchange.abandoned:
        return "abandoned"
    error = exchange.error
    if error is None:
        if exchange.surrogates and not exchange.records and _lacks_a_target(exchange):
            return "error"
        return "partial" if _lacks_a_target(exchange) else "ok"
    if isinstance(error, AccessDenied):
        return "denied"
    if isinstance(error, TooBusy):
        return "throttled"
    return "invalid" if isinstance(error, RequestError) else "error"


def _lacks_a_target(exchange: Exchange) -> bool:
    return any(report.status not in ("ok", "unsupported") for report in exchange.reports)


async def _open(catalogs: Catalogs) -> None:
    try:
        await catalogs.open()
    except BaseException as error:
        await catalogs.close()
        if isinstance(error, TarjomanError):
            raise ConfigError(str(error)) from None
        raise


def _close_stylesheets(settings: Settings) -> None:
    for schema in settings.schemas.values():
        schema.stylesheet.close()


class Gateway(Service):
    def __init__(
        self,
        settings: Settings,
        log: Log | None = None,
        rates: RateTable | None = None,
        workers: int = 1,
        shared_folder: Path | None = None,
    ) -> None:
        self.log = log or Log()
        self.metrics = Metrics()
        self._rates = rates or RateTable()
        self._retiring: dict[Catalogs, asyncio.Task[None]] = {}
        self._workers, self._shared_folder = workers, shared_folder
        self._adopt(settings, self._build(settings, None))

    async def open(self) -> None:
        await _open(self.catalogs)

    async def reload(self, settings: Settings) -> None:
        """Change over in one step. If the new catalogues do not open, nothing changes."""
        old = self.catalogs
        max_wait_seconds = max(
            (each.deadline for each in self.settings.databases.values()), default=0
        )
        catalogs = self._build(settings, old)
        await _open(catalogs)
        _close_stylesheets(self.settings)
        self._adopt(settings, catalogs)
        self._retiring[old] = asyncio.create_task(self._retire(old, max_wait_seconds))

    async def close(self) -> None:
        retiring, self._retiring = self._retiring, {}
        for catalogs, task in retiring.items():
            task.cancel()
            await catalogs.close()
        await self.catalogs.close()
        _close_stylesheets(self.settings)

    async def login(self, address: str, user: str | None, password: str | None) -> Caller:
        return await self.access.login(address, user, password)

    def database(self, name: str, caller: Caller) -> Database:
        self.access.charge(caller)
        database = self._databases.get(name.casefold())
        if database is None:
            raise UnknownDatabase(f"there is no database {name[:100]!r}", name[:100])
        if refusal := self.access.refusal(database.name, caller):
            raise refusal
        CLIENT.set(caller.client or caller.address)  # whose turn it is in the targets' queues
        return database

    def visible(self, caller: Caller) -> list[Database]:
        """The databases that a caller may use."""
        databases = self._databases.values()
        return [each for each in databases if not self.access.refusal(each.name, caller)]

    def finished(self, exchange: Exchange) -> None:
        seconds = perf_counter() - exchange.started
        outcome = outcome_of(exchange)
        self.metrics.request(exchange, outcome, seconds)
        if self.settings.server.access_log:
            self.log.request(exchange, outcome, seconds)

    def refused(self, address: str, reason: str) -> None:
        """Count a connection that was turned away or cut off. A flood is logged only in part."""
        self.metrics.refused(reason)
        if self._rates.admit("refusals", REFUSALS_LOGGED_A_SECOND):
            self.log.event("refused", "warning", address=address, reason=reason)

    def _build(self, settings: Settings, previous: Catalogs | None) -> Catalogs:
        try:
            return Catalogs(
                settings,
                self.metrics,
                previous,
                workers=self._workers,
                shared_folder=self._shared_folder,
            )
        except TarjomanError as error:
            raise ConfigError(str(error)) from None

    def _adopt(self, settings: Settings, catalogs: Catalogs) -> None:
        self.settings = settings
        self.catalogs = catalogs
        self.limits = Limits(**settings.limits.model_dump())
        # Query trees are read, hashed and written by recursion.
        sys.setrecursionlimit(max(sys.getrecursionlimit(), 1000 + 8 * self.limits.query_depth))
        self.access = Access(settings, self._rates)
        targets = settings.targets
        self._options = {name: options_for(each, settings.rules) for name, each in targets.items()}
        schemas = schemas_for(settings)
        self._databases = {
            name.casefold(): VirtualDatabase(
                name,
                each,
                catalogs.databases[name],
                catalogs.indexes(name),
                self._options,
                self.metrics,
                schemas,
            )
            for name, each in settings.databases.items()
        }
        pools = {name: each.connections * (1 + len(each.mirrors)) for name, each in targets.items()}
        self.metrics.configure(pools, self.limits.connections)

    async def _retire(self, catalogs: Catalogs, seconds: float) -> None:
        """Close what a reload left behind, once the requests in hand have had their time."""
        await asyncio.sleep(seconds)
        del self._retiring[catalogs]
        await catalogs.close()

"""The catalogues of a configuration. From the outside in, a database is

    CachedCatalog -> Federation -> for each target:
        NarrowingCatalog -> RedisCachedCatalog -> PostFilteredCatalog -> MirroredCatalog ->
            for each address: ExpandingCatalog -> GuardedCatalog -> client

where the last four belong to the target, and so are common to the databases that use it.
"""

import asyncio
from collections.abc import Callable, Sequence
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from adapters.catalog import Catalog
from adapters.target import Target
from crosswalks.errors import RequestError
from crosswalks.limits import DEFAULT_LIMITS, Limits
from crosswalks.query.indexes import INDEXES, listed_as
from gateway.cache.cached_catalog import CachedCatalog, ResultMemory
from gateway.cache.paging_store import MemoryStore, PagingStore
from gateway.federation.fan_out import Federation
from gateway.federation.filter_plan import LIMITING
from gateway.federation.holdings_850 import name_holders
from gateway.federation.members import Member
from gateway.federation.merge_window import WindowMerger
from gateway.federation.narrowing import NarrowingCatalog
from gateway.federation.post_filter import PostFilteredCatalog
from gateway.record_options import options_for
from gateway.settings import DatabaseSettings, Settings, TargetSettings
from gateway.targets.backend import Backend, TargetHealth
from gateway.targets.mirrors import address_id
from gateway.targets.observer import Observer
from gateway.targets.rate_limit import RateLimiter

if TYPE_CHECKING:
    from gateway.cache.redis_client import RedisClient

__all__ = ["Catalogs", "TargetHealth", "connect", "target_for"]


def target_for(name: str, settings: TargetSettings, limits: Limits = DEFAULT_LIMITS) -> Target:
    common = {each.name for each in fields(Target)} & TargetSettings.model_fields.keys()
    values = {key: getattr(settings, key) for key in common}
    values["password"] = settings.password.get_secret_value() if settings.password else None
    values["proxy"] = settings.proxy.get_secret_value() if settings.proxy else None
    values["record_schema"] = settings.record_schema or None
    values["tries_other_schemas"] = not {"record_schema", "xslt"} & settings.model_fields_set
    return Target(name=name, limits=limits, stylesheet=settings.stylesheet, **values)


def connect(target: Target) -> Catalog:
    """The client for a target's URL. It contacts nothing yet."""
    scheme = target.url.partition(":")[0].lower()
    if scheme in ("z3950", "z3950s"):
        from adapters.z3950.client import Z3950Catalog

        return Z3950Catalog(target)
    if scheme in ("http", "https"):
        from adapters.sru.client import SruCatalog

        return SruCatalog(target)
    if scheme == "file":
        from adapters.embedded.catalog import FileCatalog

        return FileCatalog(target)
    raise RequestError(f"the URL of {target.name} must begin with z3950://, http(s):// or file:")


class Catalogs:
    """Every database of one configuration. Each instance must be closed, even if `open` fails.

    A target whose settings are as they were in `previous` keeps its connections and health, and
    any other keeps its queue. `workers` is the number of processes that divide a rate while Redis
    does not, and `shared_folder` is where they keep their results for each other.
    """

    def __init__(
        self,
        settings: Settings,
        observer: Observer,
        previous: "Catalogs | None" = None,
        *,
        workers: int = 1,
        shared_folder: Path | None = None,
        connect: Callable[[Target], Catalog] = connect,
    ) -> None:
        self._settings = settings
        self._observer = observer
        self._workers = workers
        self._connect = connect
        self._redis_client: RedisClient | None = self._redis_for(previous)
        self._memory: ResultMemory = (
            previous._memory if previous else ResultMemory(_local_store(shared_folder))
        )
        self._store = self._memory.store
        if self._redis_client is not None:
            from gateway.cache.redis_store import RedisStore

            self._store = RedisStore(self._redis_client, self._store)
        self._members: dict[tuple[str, str], Member] = {}
        self._backends: dict[str, Backend] = {
            name: self._backend(name, previous) for name in settings.targets
        }
        self.databases = {
            name: self._database(name, database) for name, database in settings.databases.items()
        }
        self._held: list[Backend | RedisClient | ResultMemory] = [*self._backends.values()]
        self._held += [self._memory]
        self._held += [self._redis_client] if self._redis_client else []
        for each in self._held:
            each.hold()
        if previous is None:
            self._memory.configure(settings, self._members)

    async def open(self) -> None:
        """Once it has succeeded, results made under `previous` fetch through these targets."""
        outcomes = await asyncio.gather(
            *(backend.open() for backend in self._backends.values()), return_exceptions=True
        )
        for outcome in outcomes:
            if outcome is not None:
                raise outcome
        for backend in self._backends.values():
            backend.start()
        self._memory.configure(self._settings, self._members)

    async def close(self) -> None:
        held, self._held = self._held, []
        for each in held:
            await each.release()

    def health(self) -> list[TargetHealth]:
        return [backend.health() for backend in self._backends.values()]

    def indexes(self, database: str) -> Sequence[str]:
        """The indexes that at least one of the database's targets is not known to lack."""
        targets = [
            self._backends[name].target for name in self._settings.databases[database].targets
        ]
        return [index for index in INDEXES if any(_offers(target, index) for target in targets)]

    def _redis_for(self, previous: "Catalogs | None") -> "RedisClient | None":
        url = self._settings.cache.redis
        if previous is not None and previous._settings.cache.redis == url:
            return previous._redis_client
        if url is None:
            return None
        from gateway.cache.redis_client import RedisClient

        return RedisClient(url.get_secret_value(), self._observer)

    def _backend(self, name: str, previous: "Catalogs | None") -> Backend:
        settings = self._settings.targets[name]
        target = target_for(name, settings, Limits(**self._settings.limits.model_dump()))
        earlier = previous._backends.get(name) if previous else None
        same_redis = previous is not None and previous._redis_client is self._redis_client
        if earlier and same_redis and (earlier.target, earlier.settings) == (target, settings):
            return earlier
        rate_for = partial(self._rate, settings.rate)
        return Backend(target, settings, self._connect, rate_for, self._observer, earlier)

    def _rate(self, per_second: float | None, target: Target) -> RateLimiter | None:
        if per_second is None:
            return None
        if self._redis_client is None:
            return RateLimiter(per_second / self._workers)
        from gateway.cache.redis_rate_limit import RedisRateLimiter

        return RedisRateLimiter(self._redis_client, target, per_second, self._workers)

    def _database(self, name: str, settings: DatabaseSettings) -> CachedCatalog:
        backends = {target: self._backends[target] for target in settings.targets}
        codes = {target: each.settings.agency or target for target, each in backends.items()}
        annotate_hit = partial(name_holders, codes) if settings.holders_850 else None
        members = []
        for target, backend in backends.items():
            options = options_for(backend.settings, [])
            catalog = NarrowingCatalog(
                self._member(name, settings, backend), target, options, settings
            )
            identity = address_id(backend.target.url)
            members.append(
                Member(target, catalog, identity, backend, annotate_hit, options, backend.is_file)
            )
        self._members |= {(name, member.name): member for member in members}
        merged = partial(self._observer.duplicates_merged, name)
        federation = Federation(
            members,
            partial(self._memory.find_member, name),
            settings,
            WindowMerger(settings, merged, annotate_hit),
        )
        return CachedCatalog(
            federation, name, self._memory, self._store, self._settings.cache, self._observer
        )

    def _member(self, database: str, settings: DatabaseSettings, backend: Backend) -> Catalog:
        if backend.is_file:
            return backend.catalog
        filtered = PostFilteredCatalog(backend.catalog, settings.filter_candidates, backend.target)
        if self._redis_client is None or not self._settings.cache.ttl:
            return filtered
        from gateway.cache.redis_catalog import RedisCachedCatalog, scope_of

        scope = scope_of(database, settings, backend.target.name, backend.settings)
        return RedisCachedCatalog(filtered, self._redis_client, scope, self._settings.cache.ttl)


def _local_store(shared_folder: Path | None) -> PagingStore:
    if shared_folder is None:
        return MemoryStore()
    from gateway.cache.sqlite_store import SqliteStore

    return SqliteStore(shared_folder / "paging.sqlite")


def _offers(target: Target, index: str) -> bool:
    return index in LIMITING or bool(
        listed_as(index, target.indexes, not target.only_listed_indexes)
    )

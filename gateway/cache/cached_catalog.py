"""A database whose results are kept: to answer the same search again, and to be paged.

A result lasts in two ways. Its records stay in this process while the cache has room. Its
snapshot is stored apart, where other workers and replicas find it too, for as long as anyone
pages it. A result whose records have gone is restored from its snapshot.
"""

from time import monotonic
from weakref import WeakValueDictionary

from adapters.catalog import Catalog, ResultSet, ScanResult
from crosswalks.query.tree import Query, Term
from gateway.access.memory_budget import PAGES
from gateway.cache.cached_result import CachedResult
from gateway.cache.lru import WeightedLru
from gateway.cache.paging_store import Item, PagingStore
from gateway.cache.single_flight import SingleFlight
from gateway.federation.fan_out import Federation
from gateway.federation.members import Member
from gateway.federation.result_set import FederatedResult
from gateway.federation.snapshot import Snapshot
from gateway.settings import CacheSettings, Settings
from gateway.targets.observer import Observer

SAVE_AGAIN_SECONDS = 30
"""How often a snapshot that is in use is stored again, to put off its expiry."""


class ResultMemory:
    """The results of all databases in one process. It outlives a reload, so it counts its users."""

    def __init__(self, store: PagingStore) -> None:
        self.store = store
        self.records = WeightedLru(0, 0)
        self.by_id: WeakValueDictionary[tuple[str, str], CachedResult] = WeakValueDictionary()
        self.members: dict[tuple[str, str], Member] = {}
        """Each database's targets in the configuration now in force."""
        self._users = 0

    def configure(self, settings: Settings, members: dict[tuple[str, str], Member]) -> None:
        self.members = members
        self.store.seconds = settings.limits.idle_seconds
        self.records.capacity = settings.cache.megabytes * 1024 * 1024
        self.records.idle_seconds = max(settings.limits.idle_seconds, settings.cache.ttl)

    def find_member(self, database: str, target: str) -> Member | None:
        return self.members.get((database, target))

    def hold(self) -> None:
        self._users += 1

    async def release(self) -> None:
        self._users -= 1
        if not self._users:
            self.records.clear()
            await self.store.close()


class CachedCatalog(Catalog):
    def __init__(
        self,
        inner: Federation,
        name: str,
        memory: ResultMemory,
        store: PagingStore,
        settings: CacheSettings,
        observer: Observer,
    ) -> None:
        self.name, self.store = name, store
        self._inner = inner
        self._memory = memory
        self._ttl = settings.ttl
        self._partial_ttl = 0 if inner.settings.partial == "fail" else settings.partial_ttl
        self._observer = observer
        self._latest: WeakValueDictionary[Query, CachedResult] = WeakValueDictionary()
        self._calls: SingleFlight[CachedResult] = SingleFlight()

    async def search(self, query: Query, start: int = 0, size: int = 0) -> CachedResult:
        size = PAGES.most_records(size)
        if not self._ttl:
            return self._kept(await self._inner.search(query, start, size))
        if (kept := self._latest.get(query)) is not None and kept.is_fresh:
            self._observer.cache_request("hit")
            kept.was_read(0)
            return kept
        if query in self._calls:
            self._observer.cache_request("joined")
        return await self._calls.join(query, lambda: self._search(query, start, size))

    async def scan(self, term: Term, before: int, size: int) -> ScanResult:
        return await self._inner.scan(term, before, size)

    async def sort(self, result: ResultSet, query: Query) -> CachedResult:
        """The hits of one of this database's results, in the order of `query.sort`."""
        assert isinstance(result, CachedResult)
        try:
            return self._kept(await self._inner.sort(result.result, query))
        finally:
            result.was_read(0)

    async def named(self, id: str) -> CachedResult | None:
        """The result with this id, from whichever process made it; `None` if it has gone."""
        result = self._memory.by_id.get((self.name, id))
        # A client that met surrogates here may since have searched again in another process.
        if result is None or any(part.failure for part in result.result.parts):
            (data,) = await self.store.read([self._key(id)])
            snapshot = Snapshot.decode(data) if data else None
            if snapshot and (result is None or snapshot.time > result.result.snapshot.time):
                result = self._kept(self._inner.restore(snapshot))
                result.id = self._register(result, id)
        if result is not None and self._ttl:
            self._observer.cache_request("hit")
        return result

    def snapshot_to_save(self, result: CachedResult, is_paged: bool) -> list[Item]:
        """What must be stored for `named` to find a result, unless that was done lately."""
        when, was_paged = result.saved or (float("-inf"), False)
        if monotonic() - when < SAVE_AGAIN_SECONDS and was_paged >= is_paged:
            return []
        result.saved = monotonic(), is_paged or was_paged
        return [Item(self._key(result.id), result.result.snapshot.encode(), result.saved[1])]

    async def _search(self, query: Query, start: int, size: int) -> CachedResult:
        result = None
        try:
            result = await self._inner.search(query, start, size)
        finally:
            is_from_redis = result is not None and all(part.age for part in result.parts)
            self._observer.cache_request("hit" if is_from_redis else "miss")
        self._latest[query] = kept = self._kept(result)
        return kept

    def _kept(self, result: FederatedResult) -> CachedResult:
        records = self._memory.records
        return CachedResult(result, self._register, records, self._ttl, self._partial_ttl)

    def _register(self, result: CachedResult, id: str = "") -> str:
        """Give a result's id, under which `named` finds it from now on."""
        id = id or result.result.snapshot.id(self.name)
        self._memory.by_id[self.name, id] = result
        return id

    def _key(self, id: str) -> str:
        return f"result {self.name} {id}"

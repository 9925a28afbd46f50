"""A database whose result sets are kept, since clients send a query again for each page."""

from collections.abc import Hashable
from operator import attrgetter
from time import monotonic

from adapters.catalog import Catalog, Hit, ResultSet, ScanResult
from crosswalks.query.tree import Query, Term, terms
from crosswalks.record import Record
from gateway.cache.lru import WeightedLru
from gateway.cache.single_flight import SingleFlight
from gateway.federation.fan_out import Federation
from gateway.federation.result_set import FederatedResult
from gateway.settings import CacheSettings
from gateway.targets.observer import Observer

# The bytes of Python's own objects around the data, measured with tracemalloc.
_RESULT, _TARGET, _TERM, _HIT, _FIELD, _RENDERING, _NOTE = 1500, 2000, 400, 600, 180, 400, 200
_PAGING_SECONDS = 60
_TEXT = attrgetter("text")
_SETTLED = ("ok", "unsupported")


class CachedCatalog(Catalog):
    """The store is common to all databases, and each sees only what it has put there."""

    def __init__(
        self,
        inner: Federation,
        name: str,
        store: WeightedLru,
        settings: CacheSettings,
        observer: Observer,
    ) -> None:
        self._inner = inner
        self._name = name
        self._store = store
        self._settings = settings
        self._observer = observer
        self._calls: SingleFlight[ResultSet] = SingleFlight()

    async def search(self, query: Query, start: int = 0, size: int = 0) -> ResultSet:
        key = self._name, query
        kept = self._store.get(key)
        if isinstance(kept, _CachedResult) and kept.answers(start):
            self._observer.cache_request("hit")
            return kept
        if key in self._calls:
            self._observer.cache_request("joined")
        return await self._calls.join(key, lambda: self._search(key, query, start, size))

    async def _search(self, key: Hashable, query: Query, start: int, size: int) -> ResultSet:
        result = None
        try:
            result = await self._inner.search(query, start, size)
        finally:
            shared = result is not None and all(
                target_results.result.age for target_results in result.targets
            )
            self._observer.cache_request("hit" if shared else "miss")
        entry = _CachedResult(key, query, result, start, self._store, self._settings)
        self._store.put(entry)
        self._store.was_read(
            entry, sum(len(target_results.kept()) for target_results in result.targets)
        )
        return entry

    async def scan(self, term: Term, before: int, size: int) -> ScanResult:
        return await self._inner.scan(term, before, size)


class _CachedResult(ResultSet):
    def __init__(
        self,
        key: Hashable,
        query: Query,
        result: FederatedResult,
        start: int,
        store: WeightedLru,
        settings: CacheSettings,
    ) -> None:
        self.key = key
        self.count, self.exact, self.remarks = result.count, result.exact, result.remarks
        self.reports, self.warnings = result.reports, result.warnings
        self._result = result
        self._store = store
        self._partial_ttl = settings.partial_ttl
        self._fixed = _RESULT + _TARGET * len(result.targets)
        self._fixed += sum(_TERM + 4 * len(term.text) for term in terms(query.root))
        now = monotonic()
        self.expires = (
            now + settings.ttl - max(target_results.result.age for target_results in result.targets)
        )
        self._fresh_until: float | None = None
        """Set once it is partial: from then on it answers only clients that are paging."""
        self._last_start, self._last_used = start, now
        self._note_failures()
        self._fetched = result.fetched
        self.weight = self._fixed

    def answers(self, start: int) -> bool:
        """Whether it may answer a search for the page at `start`.

        A client that moves to another page must meet the same count. One that asks for the first
        page, or for the same page again, may be hoping that the missing target is back.
        """
        now = monotonic()
        if self._fresh_until is not None and now >= self._fresh_until:
            moved = start not in (0, self._last_start)
            if not moved or now - self._last_used > _PAGING_SECONDS:
                return False
        self._last_start, self._last_used = start, now
        return True

    async def fetch(self, start: int, size: int) -> list[Hit]:
        hits = await self._result.fetch(start, size)
        if self._fetched != (fetched := self._result.fetched):
            self._fetched = fetched
            self._note_failures()
            self._store.reweigh(self)
        self._store.was_read(self, len(hits))
        return hits

    def weigh(self) -> int:
        return self._fixed + sum(map(_weigh, self._result.kept()))

    def _note_failures(self) -> None:
        """A partial result stays fresh only briefly, and one with no record not at all."""
        if self._fresh_until is None and any(each.status not in _SETTLED for each in self.reports):
            failed = all(
                target_results.failure and not target_results.kept()
                for target_results in self._result.targets
            )
            self._fresh_until = monotonic() + (0 if failed else self._partial_ttl)


def _weigh(hit: Hit) -> int:
    record, weight = hit.content, _HIT
    raw = None
    if isinstance(record, Record):
        if (raw := record.raw) is not None:
            record.compact()
            weight += len(raw)
        else:
            weight += _FIELD * len(record.fields) + 2 * sum(map(len, map(_TEXT, record.fields)))
        weight += _NOTE * len(record.notes)
    if hit.rendered:
        for data, _ in hit.rendered.values():
            weight += _RENDERING + (0 if data is raw else len(data))
    return weight

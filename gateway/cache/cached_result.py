"""A result whose records count towards the cache's size, whoever holds on to it."""

from collections.abc import Callable, Sequence
from functools import cached_property
from operator import attrgetter
from time import monotonic

from adapters.catalog import FacetRequest, Facets, Hit, ResultSet
from adapters.opac import storing
from adapters.opac.holdings import attached
from crosswalks.record import Record
from gateway.access.memory_budget import PAGES
from gateway.cache.lru import WeightedLru
from gateway.federation.result_set import FederatedResult

# The bytes of Python's own objects around the data, measured with tracemalloc.
_HIT_BYTES, _FIELD_BYTES, _RENDERING_BYTES, _NOTE_BYTES = 600, 180, 400, 200
_TEXT = attrgetter("text")
_SETTLED = ("ok", "unsupported")


class CachedResult(ResultSet):
    """It answers new searches for `ttl` seconds, or `partial_ttl` once it lacks something."""

    def __init__(
        self,
        result: FederatedResult,
        register: Callable[["CachedResult"], str],
        lru: WeightedLru,
        ttl: float,
        partial_ttl: float,
    ) -> None:
        self.result, self.query, self._register = result, result.snapshot.query, register
        self.count, self.exact, self.remarks = result.count, result.exact, result.remarks
        self.reports, self.warnings, self.weight = result.reports, result.warnings, result.weight
        self.saved: tuple[float, bool] | None = None
        """When this process last stored its snapshot, and whether as one that is being paged."""
        self._lru = lru
        self._facets: tuple[tuple[FacetRequest, ...], Facets] | None = None
        self._partial_ttl = partial_ttl
        self._fresh_until = monotonic() + ttl - result.age
        self._fetched = result.fetched
        self._note_failures()
        lru.was_read(self, sum(len(part.kept()) for part in result.parts))

    @cached_property
    def id(self) -> str:  # type: ignore[override]
        """Made when first wanted. A Z39.50 session holds the result itself, and needs none."""
        return self._register(self)

    @property
    def is_fresh(self) -> bool:
        return monotonic() < self._fresh_until

    async def fetch(self, start: int, size: int) -> list[Hit]:
        hits: list[Hit] = []
        try:
            hits = await self.result.fetch(start, PAGES.most_records(size))
        finally:  # even a fetch that is given up may have brought records
            self.was_read(len(hits))
        return PAGES.fit(hits)

    async def facets(self, requests: Sequence[FacetRequest]) -> Facets:
        """The last answer is kept, since a client may ask for the same with every page."""
        if self._facets is not None and self._facets[0] == tuple(requests):
            return self._facets[1]
        try:
            facets = await self.result.facets(requests)
        finally:
            self.was_read(sum(len(part.kept()) for part in self.result.parts))
        self._facets = tuple(requests), facets
        return facets

    def was_read(self, hits: int) -> None:
        self._lru.was_read(self, hits)
        if self._fetched != self.result.fetched:
            self._fetched = self.result.fetched
            self._note_failures()
            self._lru.reweigh(self)

    def weigh(self) -> int:
        values = sum(len(facet.values) for facet in self._facets[1].facets) if self._facets else 0
        return self.weight + _NOTE_BYTES * values + sum(map(_weigh, self.result.kept()))

    def shed(self) -> None:
        """With its records gone, a new search costs no more than fetching them again."""
        self.result.shed()
        self._facets = None
        self._fresh_until = 0

    def _note_failures(self) -> None:
        """A partial result stays fresh only briefly, and one that is out of date not at all."""
        if any(report.status not in _SETTLED for report in self.reports):
            parts = self.result.parts
            is_useless = all(part.failure and not part.kept() for part in parts)
            is_outdated = any(part.has_changed for part in parts)
            seconds = 0 if is_useless or is_outdated else self._partial_ttl
            self._fresh_until = min(self._fresh_until, monotonic() + seconds)


def _weigh(hit: Hit) -> int:
    record, weight = hit.content, _HIT_BYTES
    hit.summary = None
    raw = None
    if isinstance(record, Record):
        if (raw := record.raw) is not None:
            record.compact()
            weight += len(raw)
        else:
            fields = record.fields
            weight += _FIELD_BYTES * len(fields) + 2 * sum(map(len, map(_TEXT, fields)))
        weight += _NOTE_BYTES * len(record.notes)
        if holdings := attached(record):
            weight += sum(map(storing.weigh, holdings))
    if hit.rendered:
        for data, _ in hit.rendered.values():
            weight += _RENDERING_BYTES + (0 if data is raw else len(data))
    return weight

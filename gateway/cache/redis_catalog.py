"""One target's answers to one database, kept in Redis for every replica.

A federated result depends only on its targets' answers, so replicas that share the answers give
the same count and order. A target that failed leaves nothing here.

Each search is a hash that expires as a whole: the field `summary`, and a field for each position.
"""

from adapters.catalog import Catalog, Hit, ResultSet, ScanResult
from crosswalks.errors import ResultChanged
from crosswalks.query.tree import Query, Term, terms
from gateway.cache import redis_codec
from gateway.cache.redis_client import RedisClient, key_for, without_login
from gateway.settings import DatabaseSettings, TargetSettings
from gateway.targets.mirrors import on_mirror

_MOST_AT_ONCE = 200
_NOT_SHAPING = {"url", "password", "timeout", "connections", "rate", "ca_file", "title", "proxy"}
_ADDED_SINCE_VERSION_1 = ("mirrors", "lacks", "xslt")
"""Settings that enter a key only when they are set, so that older replicas share the entries."""

_OPEN = """
local summary = redis.pcall('HGET', KEYS[1], 'summary')
if type(summary) == 'string' then return {summary, redis.call('PTTL', KEYS[1])} end
"""
_CREATE = """
redis.call('DEL', KEYS[1])
redis.call('HSET', KEYS[1], 'summary', ARGV[1])
return redis.call('PEXPIRE', KEYS[1], ARGV[2])
"""
_IF_SAME_SEARCH = """
if redis.pcall('HGET', KEYS[1], 'summary') ~= ARGV[1] then return false end
return redis.call('%s', KEYS[1], unpack(ARGV, 2))
"""
_READ, _WRITE, _DELETE = (_IF_SAME_SEARCH % command for command in ("HMGET", "HSET", "DEL"))


def scope_of(database: str, settings: DatabaseSettings, name: str, target: TargetSettings) -> str:
    """All the configuration that shapes a target's answers to a database, and no secret."""
    unset = {key for key in _ADDED_SINCE_VERSION_1 if not getattr(target, key)}
    shaping = target.model_dump_json(exclude=_NOT_SHAPING | unset)
    return repr((database, settings.filter_candidates, name, without_login(target.url), shaping))


class RedisCachedCatalog(Catalog):
    def __init__(self, inner: Catalog, redis_client: RedisClient, scope: str, ttl: float) -> None:
        self._inner = inner
        self._redis_client = redis_client
        self._scope = f"{scope} {ttl}"
        self._ttl = ttl

    async def search(self, query: Query, start: int = 0, size: int = 0) -> ResultSet:
        key = key_for("results", self._scope, _text_of(query))
        stored, milliseconds = await self._redis_client.script(_OPEN, [key]) or (b"", 0)
        if milliseconds > 0 and (summary := redis_codec.decode_summary(stored)):
            result = _RedisResult(self._inner, query, _Entry(self._redis_client, key, stored))
            result.count, result.exact, result.remarks, result.mirror = summary
            result.age = max(self._ttl - milliseconds / 1000, 0.001)
            return result
        live = await self._inner.search(query, start, size)
        entry = _Entry(self._redis_client, key, redis_codec.encode_summary(live))
        await entry.create(self._ttl)
        result = _RedisResult(self._inner, query, entry, live, range(start, start + size))
        result.count, result.exact, result.remarks = live.count, live.exact, live.remarks
        result.mirror, result.holds_every_record = live.mirror, live.holds_every_record
        return result

    async def scan(self, term: Term, before: int, size: int) -> ScanResult:
        return await self._inner.scan(term, before, size)


def _text_of(query: Query) -> str:
    """Its repr, as older replicas have it, and any attributes that the repr leaves out."""
    stated = [term.stated for term in terms(query.root)]
    return repr(query) + (repr(stated) if any(stated) else "")


class _Entry:
    def __init__(self, redis_client: RedisClient, key: str, summary: bytes) -> None:
        self._redis_client, self._key, self._summary = redis_client, key, summary

    async def create(self, ttl: float) -> None:
        await self._redis_client.script(
            _CREATE, [self._key], self._summary, max(round(ttl * 1000), 1)
        )

    async def delete(self) -> None:
        await self._redis_client.script(_DELETE, [self._key], self._summary)

    async def read(self, start: int, size: int) -> list[Hit]:
        """The hits from a position, up to the first that is missing or corrupt."""
        positions = range(start, start + size)
        hits = []
        for data in (
            await self._redis_client.script(_READ, [self._key], self._summary, *positions) or ()
        ):
            if (hit := redis_codec.decode_hit(data)) is None:
                break
            hits.append(hit)
        return hits

    async def write(self, start: int, hits: list[Hit]) -> None:
        pairs: list[int | bytes] = []
        for position, hit in enumerate(hits, start):
            if data := redis_codec.encode_hit(hit):
                pairs += (position, data)
        if pairs:
            await self._redis_client.script(_WRITE, [self._key], self._summary, *pairs)


class _RedisResult(ResultSet):
    """It asks the target only for records that no replica has fetched."""

    def __init__(
        self,
        inner: Catalog,
        query: Query,
        entry: _Entry,
        live: ResultSet | None = None,
        at_hand: range = range(0),
    ) -> None:
        self._inner, self._query, self._entry = inner, query, entry
        self._live = live
        self._at_hand = at_hand

    async def fetch(self, start: int, size: int) -> list[Hit]:
        size = min(size, self.count - start, _MOST_AT_ONCE)
        if size <= 0:
            return []
        if start not in self._at_hand and (hits := await self._entry.read(start, size)):
            return hits
        try:
            hits = await self._fetch_from_target(start, size)
        except ResultChanged:
            await self._entry.delete()  # or every new search would get the old count
            raise
        self._at_hand = range(0)
        await self._entry.write(start, hits[:_MOST_AT_ONCE])
        return hits

    async def _fetch_from_target(self, start: int, size: int) -> list[Hit]:
        if self._live is None:
            with on_mirror(self.mirror):
                live = await self._inner.search(self._query, start, size)
            if live.count != self.count:
                raise ResultChanged.of_count(self.count, live.count)
            self._live = live
        return await self._live.fetch(start, size)

"""Scripted targets, and the gateway's catalogues built over them."""

import asyncio
from collections import Counter

from adapters.catalog import Catalog, Hit, ResultSet, Source
from crosswalks.errors import ResultChanged
from crosswalks.query.tree import Query, Term
from crosswalks.record import Record
from gateway.databases.build import Catalogs
from gateway.settings import Settings
from gateway.targets.observer import Observer
from tests.support.records import record

HANG = "hang"


def ask(text="anything", index="anywhere", *sort):
    return Query(Term(index, text), sort)


def book(identifier, title=None, *lines):
    return record("marc21", f"001 {identifier}", f"245 10$a{title or identifier}", *lines)


def ids(hits):
    """Each hit's control number, or `!` for a surrogate."""
    return [hit.content.identifier if isinstance(hit.content, Record) else "!" for hit in hits]


def statuses(result):
    return {report.name: report.status for report in result.reports}


class FakeTarget(Catalog):
    """Finds `records` (a list, or a number to make up) for any query, and logs its requests.

    `on_search` and `on_fetch` are an exception, `HANG`, or a function that gives either or None.
    """

    def __init__(self, records=0, *, delay=0, on_search=None, on_fetch=None, piggyback=True):
        self.records, self.delay, self.piggyback = records, delay, piggyback
        self.on_search, self.on_fetch = on_search, on_fetch
        self.name = ""
        self.requests, self.queries = [], []
        self.active = self.most_active = 0
        self.closed = False
        self.terms = None

    async def request(self, fault, *details):
        self.requests.append(details)
        self.active += 1
        self.most_active = max(self.most_active, self.active)
        try:
            await asyncio.sleep(self.delay)
            fault = fault(*details[1:]) if callable(fault) else fault
            if fault == HANG:
                await asyncio.Event().wait()
            if fault:
                raise fault
        finally:
            self.active -= 1

    async def search(self, query, start=0, size=0):
        self.queries.append(query)
        await self.request(self.on_search, "search", start, size)
        return _FakeResult(self, range(start, start + size) if self.piggyback else range(0))

    async def scan(self, term, before, size):
        if self.terms is None:
            return await super().scan(term, before, size)
        return self.terms

    async def close(self):
        self.closed = True


class _FakeResult(ResultSet):
    """Like an SRU target's, each fetch sees the catalogue as it is then."""

    def __init__(self, target, at_hand):
        self._target, self._at_hand, self._records = target, at_hand, target.records
        self.count = _count(self._records)

    async def fetch(self, start, size):
        name, end = self._target.name, min(start + size, self.count)
        at_hand, self._at_hand = self._at_hand, range(0)
        if start not in at_hand or end - 1 not in at_hand:
            await self._target.request(self._target.on_fetch, "fetch", start, size)
            self._records = self._target.records
            if _count(self._records) != self.count:
                raise ResultChanged.of_count(self.count, _count(self._records))
        if isinstance(self._records, int):
            records = [book(f"{name}{at}") for at in range(start, end)]
        else:
            records = self._records[start:end]
        return [Hit(each, (Source(name, each.identifier),)) for each in records]


def _count(records):
    return records if isinstance(records, int) else len(records)


class Events(Observer):
    def __init__(self):
        self.requests, self.cache = Counter(), Counter()
        self.up, self.merged, self.redis = {}, 0, []

    def target_request(self, target, operation, outcome, seconds):
        self.requests[target, operation, outcome] += 1

    def target_health(self, target, up, breaker):
        self.up[target] = up

    def cache_request(self, outcome):
        self.cache[outcome] += 1

    def duplicates_merged(self, database, count):
        self.merged += count

    def redis_health(self, up):
        self.redis.append(up)


def build(
    targets,
    *,
    each=None,
    only=None,
    cache=None,
    databases=None,
    events=None,
    previous=None,
    shared_folder=None,
    mirrors=None,
    **database,
):
    """Catalogues with a database `db` over `targets`.

    `each` holds settings for every target, and `only` those of one target, by its name.
    `mirrors` gives the catalogue at each URL that `each` or `only` lists as a mirror.
    """
    tables = {}
    for name, target in targets.items():
        target.name = name
        tables[name] = {"url": f"z3950://{name}/db", **(each or {}), **(only or {}).get(name, {})}
    settings = Settings.model_validate(
        {
            "targets": tables,
            "databases": {"db": {"targets": list(targets), **database}, **(databases or {})},
            "cache": cache or {"ttl": 0},
        }
    )
    return Catalogs(
        settings,
        events or Events(),
        previous,
        shared_folder=shared_folder,
        connect=lambda target: (mirrors or {}).get(target.url) or targets[target.name],
    )


def union(targets, **settings):
    return build(targets, **settings).databases["db"]

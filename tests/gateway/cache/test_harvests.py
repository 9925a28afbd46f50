"""Whatever happens between two pages, a harvester loses or doubles no record without being told.

Each seed makes a union of overlapping targets behind one or two workers. Between pages, targets
die, return and gain records, the cache is emptied or expires, the configuration is reloaded, and
other clients search for the same thing.
"""

import asyncio
import random
from collections import Counter

import pytest

from adapters.service import Reader
from crosswalks.errors import ResultGone, TargetUnreachable, TarjomanError
from crosswalks.query.tree import SortKey
from crosswalks.record import Record
from gateway.cache.pager import Pager
from tests.support.catalogs import FakeTarget, ask, book, build

SHELF = [
    book(f"r{n}", f"Title {n * 7 % 40}", f"260 ##$bPress {n}x$c{1900 + n}", "300 ##$a100 p.")
    for n in range(40)
]
DOWN = TargetUnreachable("down")


class Union:
    def __init__(self, rng, folder):
        self.rng = rng
        self.targets = {
            f"t{n}": FakeTarget(rng.sample(SHELF, rng.randint(5, 30)), piggyback=rng.random() < 0.5)
            for n in range(rng.randint(1, 4))
        }
        self.query = ask("x", "title", *rng.choice([(), (), (SortKey("title"),)]))
        self.settings = {
            "dedup": rng.random() < 0.6,
            "dedup_window": rng.choice([3, 50]),
            "sort_window": rng.choice([5, 50]),
            "cache": {"ttl": rng.choice([0, 1e-6, 300]), "partial_ttl": rng.choice([0, 300])},
            "shared_folder": rng.choice([None, folder]),
        }
        self.workers = [self.build() for _ in range(2 if self.settings["shared_folder"] else 1)]
        self.disturbed = set()
        """The targets that have been down or have changed."""
        self.added = 0

    def build(self, previous=None):
        each = {"page_size": self.rng.choice([1, 4, 50]), "breaker_failures": 10**6}
        return build(self.targets, each=each, previous=previous, **self.settings)

    def pager(self):
        return Pager(self.rng.choice(self.workers).databases["db"])

    async def disturb(self):
        name, target = self.rng.choice(list(self.targets.items()))
        match self.rng.choice(["kill", "revive", "revive", "change", "evict", "reload", "search"]):
            case "kill":
                target.on_search = target.on_fetch = DOWN
                self.disturbed.add(name)
            case "revive":
                target.on_search = target.on_fetch = None
            case "change":
                self.added += 1
                target.records = [book(f"new{self.added}"), *target.records]
                self.disturbed.add(name)
            case "evict":
                for worker in self.workers:
                    worker._memory.records.clear()
            case "reload":
                for at, old in enumerate(self.workers):
                    self.workers[at] = self.build(old)
                    await self.workers[at].open()
                    await old.close()
            case "search":
                reader = Reader(self.rng.choice(["harvester", "another"]), f"x{self.rng.random()}")
                try:
                    await self.pager().page(self.query, 0, self.rng.randint(1, 7), reader)
                except TarjomanError:
                    assert all(each.on_search for each in self.targets.values())


async def harvest(union, style):
    """Return how it ended, having checked every page."""
    rng, targets = union.rng, union.targets
    for target in list(targets.values())[1:]:
        target.on_search = DOWN if rng.random() < 0.3 else None
    held = {
        name: [record.identifier for record in target.records]
        for name, target in targets.items()
        if target.on_search is None
    }
    first, hits = await union.pager().page(union.query, 0, 5, Reader("harvester", "0"))
    count, id = first.count, first.id
    session_set = first if style == "session" else None
    del first
    while len(hits) < count:
        for _ in range(rng.randint(0, 2)):
            await union.disturb()
        start, size = len(hits), rng.randint(1, 7)
        if style in ("session", "resultSetId"):
            result = session_set or await union.pager().named(id)
            page = await result.fetch(start, size)
        else:
            reader = Reader("harvester", "0" if style == "one connection" else str(start))
            try:
                result, page = await union.pager().page(union.query, start, size, reader)
            except ResultGone:
                assert style == "new connections"
                return "told"
        assert (result.count, len(page)) == (count, min(size, count - start))
        hits += page
        del result

    for name, expected in held.items():
        mine = [(hit, each.id) for hit in hits for each in hit.sources if each.target == name]
        delivered = [id for hit, id in mine if isinstance(hit.content, Record)]
        assert len(mine) == len(expected)
        assert len(set(delivered)) == len(delivered)
        assert set(delivered) <= set(expected)
        assert name in union.disturbed or len(delivered) == len(expected)
    return "whole" if all(isinstance(hit.content, Record) for hit in hits) else "surrogates"


@pytest.mark.parametrize("style", ["one connection", "new connections", "resultSetId", "session"])
async def test_no_record_is_lost_or_doubled_unannounced(style, tmp_path):
    endings = Counter()
    for seed in range(80):
        (folder := tmp_path / str(seed)).mkdir()
        union = Union(random.Random(f"{style} {seed}"), folder)
        try:
            endings[await harvest(union, style)] += 1
        except AssertionError as error:
            error.add_note(f"seed {seed}")
            raise
        finally:
            await asyncio.gather(*[worker.close() for worker in union.workers])
    assert min(endings["whole"], endings["surrogates"]) >= 10
    assert endings["told"] <= 4

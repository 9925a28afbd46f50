"""Paging at random through failing, overlapping targets breaks none of the promises."""

import asyncio
import random

from crosswalks.errors import (
    TargetError,
    TargetTimeout,
    TargetUnreachable,
    TarjomanError,
    UnsupportedIndex,
)
from crosswalks.query.tree import SortKey
from crosswalks.record import Record
from tests.support.catalogs import FakeTarget, ask, book, ids, union

SHELF = [
    book(f"r{n}", f"Title {n * 7 % 40}", f"260 ##$bPress {n}x$c{1900 + n}", "300 ##$a100 p.")
    for n in range(40)
]
FAULTS = [TargetError("garbage"), TargetUnreachable("dropped"), ValueError("a bug")]


def random_target(rng):
    target = FakeTarget(rng.sample(SHELF, rng.randint(0, 30)), piggyback=rng.random() < 0.5)
    kind = rng.choice(["well", "well", "down", "flaky", "short"])
    own = random.Random(rng.random())
    if kind == "down":
        target.on_search = rng.choice([*FAULTS, TargetTimeout("silent"), UnsupportedIndex("no")])
    elif kind == "flaky":
        target.on_fetch = lambda *_: own.choice(FAULTS) if own.random() < 0.4 else None
    elif kind == "short":
        end = rng.randint(0, 20)
        target.on_fetch = lambda start, size: FAULTS[0] if start + size > end else None
    return target


def random_settings(rng):
    return {
        "dedup": rng.random() < 0.6,
        "dedup_window": rng.choice([3, 50]),
        "sort_window": rng.choice([5, 50]),
        "each": {"page_size": rng.choice([1, 4, 50])},
        "cache": {"ttl": rng.choice([0, 300])},
    }


async def page_through(seed):
    rng = random.Random(seed)
    targets = {f"t{n}": random_target(rng) for n in range(rng.randint(1, 5))}
    query = ask("x", "title", *rng.choice([(), (), (SortKey("title"),)]))
    answering = {name: each for name, each in targets.items() if each.on_search is None}
    try:
        result = await union(targets, **random_settings(rng)).search(query, 0, rng.randint(0, 12))
    except TarjomanError:
        assert not answering
        return
    assert answering
    assert [report.name for report in result.reports] == list(targets)
    count, seen = result.count, {}

    async def read(start, size):
        page = await result.fetch(start, size)
        assert len(page) == max(min(size, count - start), 0)
        for position, hit in enumerate(page, start):
            assert seen.setdefault(position, hit) is hit

    for _ in range(5):
        pages = [(rng.randint(0, count), rng.randint(0, 15)) for _ in range(3)]
        await asyncio.gather(*[read(*page) for page in pages])
    await read(0, count)
    assert result.count == count
    check_accounts(answering, seen.values(), result.reports)


def check_accounts(answering, hits, reports):
    """Each record counted is there once or has a surrogate, and only its target is blamed."""
    for name, target in answering.items():
        mine = [(hit, each.id) for hit in hits for each in hit.sources if each.target == name]
        delivered = [(hit, id_) for hit, id_ in mine if isinstance(hit.content, Record)]
        assert len(mine) == len(target.records)
        assert len({id_ for _, id_ in delivered}) == len(delivered)
        assert all(hit.content.identifier == id_ for hit, id_ in delivered)
        if len(delivered) < len(mine):
            assert target.on_fetch is not None
            assert next(each.status for each in reports if each.name == name) != "ok"


async def test_every_position_gives_the_same_record_or_surrogate_each_time(caplog):
    caplog.set_level("CRITICAL")
    for seed in range(300):
        await page_through(seed)


async def test_the_order_does_not_depend_on_who_answers_first():
    rng = random.Random(5)
    holdings = [rng.sample(SHELF, 15) for _ in range(4)]
    orders = set()
    for _ in range(8):
        targets = {f"t{n}": FakeTarget(h, delay=rng.random() / 100) for n, h in enumerate(holdings)}
        result = await union(targets, dedup=True, dedup_window=10).search(ask(), 0, 10)
        orders.add(tuple(ids(await result.fetch(0, result.count))))
    assert len(orders) == 1

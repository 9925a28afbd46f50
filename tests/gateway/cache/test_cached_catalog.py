import asyncio
import gc
import tracemalloc

import pytest

from crosswalks.errors import TargetError
from crosswalks.options import Output
from tests.support.catalogs import Events, FakeTarget, ask, book, build, ids, statuses, union

ON = {"ttl": 300}


async def page(catalog, start, size, query=None):
    """As an SRU client does it: the query again for every page."""
    result = await catalog.search(query or ask(), start, size)
    return await result.fetch(start, size)


async def settle():
    for _ in range(10):
        await asyncio.sleep(0)


@pytest.mark.parametrize("probe", [True, False])
@pytest.mark.parametrize("counts", [[100], [100, 100, 100, 100], [1, 100, 2]])
async def test_twenty_single_fetches_cost_a_target_at_most_three_requests(counts, probe):
    targets = {f"t{n}": FakeTarget(count) for n, count in enumerate(counts)}
    catalog = union(targets, cache=ON)
    if probe:
        await catalog.search(ask())
    fetched = [hit for at in range(20) for hit in await page(catalog, at, 1)]
    assert len(set(ids(fetched))) == 20
    assert max(len(target.requests) for target in targets.values()) <= 3


async def test_a_whole_page_is_not_read_ahead():
    target = FakeTarget(100)
    await (await union({"a": target}, cache=ON).search(ask())).fetch(0, 10)
    assert target.requests[1:] == [("fetch", 0, 10)]


async def test_identical_searches_share_one_search_and_one_fetch():
    target, events = FakeTarget(50, delay=0.01), Events()
    catalog = union({"a": target}, cache=ON, events=events)
    await asyncio.gather(*[page(catalog, 0, 10) for _ in range(10)])
    await asyncio.gather(*[page(catalog, 10, 10) for _ in range(10)])
    assert len(target.requests) == 2
    assert events.cache == {"miss": 1, "joined": 9, "hit": 10}


async def test_a_shared_search_survives_its_first_caller():
    target = FakeTarget(5, delay=0.05)
    catalog = union({"a": target}, cache=ON)
    first, second = (asyncio.create_task(catalog.search(ask())) for _ in range(2))
    await settle()
    first.cancel()
    assert ((await second).count, len(target.requests)) == (5, 1)


async def test_a_shared_search_stops_when_every_caller_has_left():
    target = FakeTarget(5, delay=60)
    catalog = union({"a": target}, cache=ON)
    callers = [asyncio.create_task(catalog.search(ask())) for _ in range(3)]
    await settle()
    for caller in callers:
        caller.cancel()
    await settle()
    assert (target.active, len(asyncio.all_tasks())) == (0, 1)
    target.delay = 0
    assert (await catalog.search(ask())).count == 5


async def test_a_failure_reaches_every_caller_and_is_not_cached():
    target = FakeTarget(5, on_search=TargetError("down"))
    catalog = union({"a": target}, cache=ON)
    errors = await asyncio.gather(*[catalog.search(ask()) for _ in "12"], return_exceptions=True)
    assert [type(error) for error in errors] == [TargetError, TargetError]
    target.on_search = None
    assert (await catalog.search(ask())).count == 5


async def test_a_failure_to_deliver_is_not_cached():
    target = FakeTarget(5, on_fetch=TargetError("down"))
    catalog = union({"a": target}, cache=ON)
    assert ids(await (await catalog.search(ask())).fetch(0, 1)) == ["!"]
    target.on_fetch = None
    assert ids(await page(catalog, 0, 1)) == ["a0"]


async def test_a_result_that_was_partly_delivered_keeps_its_surrogates_for_a_while():
    target = FakeTarget(5, on_fetch=TargetError("down"))
    catalog = union({"a": target}, cache={**ON, "partial_ttl": 300})
    assert ids(await page(catalog, 0, 1) + await page(catalog, 1, 1)) == ["a0", "!"]
    target.on_fetch = None
    assert ids(await page(catalog, 0, 3)) == ["a0", "!", "a2"]


@pytest.mark.parametrize(("partial_ttl", "status"), [(300, "error"), (0.01, "ok")])
async def test_a_partial_result_is_kept_only_briefly(partial_ttl, status):
    targets = {"a": FakeTarget(5, on_search=TargetError("down")), "b": FakeTarget(5)}
    catalog = union(targets, cache={**ON, "partial_ttl": partial_ttl})
    await catalog.search(ask())
    targets["a"].on_search = None
    await asyncio.sleep(0.02)
    assert statuses(await catalog.search(ask()))["a"] == status


@pytest.mark.parametrize("ttl", [0, 0.01])
async def test_a_result_set_stays_as_it_was_while_new_searches_see_the_change(ttl):
    target = FakeTarget([book("old")])
    catalog = union({"a": target}, cache={"ttl": ttl})
    held = await catalog.search(ask(), 0, 1)
    target.records = [book("new")]
    await asyncio.sleep(0.02)
    assert ids(await page(catalog, 0, 1) + await held.fetch(0, 1)) == ["new", "old"]


async def test_no_database_sees_anothers_results():
    targets = {"open": FakeTarget(1), "secret": FakeTarget(1)}
    catalogs = build(targets, cache=ON, databases={"public": {"targets": ["open"]}})
    await page(catalogs.databases["db"], 0, 5)
    assert ids(await page(catalogs.databases["public"], 0, 5)) == ["open0"]


async def test_the_memory_held_keeps_to_the_setting_as_hits_are_rendered():
    target = FakeTarget(10)
    catalogs = build({"a": target}, cache={**ON, "megabytes": 2})
    catalog = catalogs.databases["db"]
    tracemalloc.start()
    for n in range(120):
        await page(catalog, 0, 10, ask("favourite"))
        for hit in await page(catalog, 0, 10, ask(f"word{n}")):
            hit.rendered = {Output("marcxml"): (bytes(4000), "marc21")}
    gc.collect()
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert 1.5 < held / 2**20 < 2.5
    assert target.queries.count(ask("favourite")) == 1

"""Clients that page by sending their query again stay on one result, or are told."""

import asyncio

import pytest

from adapters.service import Reader
from crosswalks.errors import ResultGone, TargetError
from crosswalks.query.tree import SortKey
from gateway.cache import paging_store
from gateway.cache.pager import Pager
from tests.support.catalogs import FakeTarget, ask, book, build, ids, statuses

DOWN = TargetError("down")
ME, OTHER = Reader("me", "1"), Reader("other", "2")
ON = {"ttl": 300, "partial_ttl": 0}


def pager_of(targets, cache=ON, **settings):
    return Pager(build(targets, cache=cache, **settings).databases["db"])


async def page(pager, start, size=2, reader=ME, query=None):
    return ids((await pager.page(query or ask(), start, size, reader))[1])


@pytest.fixture
def targets():
    """`a` is down until a test brings it back."""
    return {"a": FakeTarget(9, on_search=DOWN), "b": FakeTarget(9)}


@pytest.mark.parametrize("ttl", [0, 0.001, 300])
async def test_a_target_that_returns_is_seen_only_from_the_first_page(targets, ttl):
    pager = pager_of(targets, {**ON, "ttl": ttl})
    assert await page(pager, 0) == ["b0", "b1"]
    targets["a"].on_search = None
    await asyncio.sleep(0.002)
    assert await page(pager, 2) == ["b2", "b3"]
    assert await page(pager, 0) == ["a0", "b0"]
    assert await page(pager, 2) == ["a1", "b1"]


async def test_a_target_that_dies_costs_only_its_own_positions():
    targets = {"a": FakeTarget(50), "b": FakeTarget(50)}
    pager = pager_of(targets)
    await page(pager, 0, 10)
    targets["a"].on_search = targets["a"].on_fetch = DOWN
    for start in (10, 20, 30):
        assert (await page(pager, start, 10))[:2] == ["!", f"b{start // 2}"]
    assert (await pager.page(ask(), 0, 0, ME))[0].count == 50


async def test_another_readers_first_page_leaves_a_harvester_its_result(targets):
    pager = pager_of(targets)
    await page(pager, 0)
    targets["a"].on_search = None
    assert await page(pager, 0, reader=OTHER) == ["a0", "b0"]
    assert await page(pager, 2) == ["b2", "b3"]
    assert await page(pager, 2, reader=OTHER) == ["a1", "b1"]


async def test_two_harvesters_at_one_address_are_told_apart_by_position_or_connection(targets):
    pager, twin = pager_of(targets), ME._replace(connection="9")
    await page(pager, 0)
    targets["a"].on_search = None
    await page(pager, 0, reader=twin)
    assert await page(pager, 2) == ["b2", "b3"]
    assert await page(pager, 4, reader=ME._replace(connection="new")) == ["b4", "b5"]
    assert await page(pager, 2, reader=twin) == ["a1", "b1"]


async def test_where_either_of_two_results_could_be_meant_the_client_is_told(targets):
    pager = pager_of(targets)
    connections = (Reader("me", str(number)) for number in range(9))
    await page(pager, 0, reader=next(connections))
    targets["a"].on_search = None
    await page(pager, 0, reader=next(connections))
    for _ in range(2):
        with pytest.raises(ResultGone, match="start again from the first record"):
            await page(pager, 2, reader=next(connections))
    await page(pager, 0, reader=next(connections))
    assert await page(pager, 2, reader=next(connections)) == ["a1", "b1"]


async def test_a_jump_or_a_retry_stays_on_the_result_that_the_client_last_read(targets):
    pager = pager_of(targets)
    await page(pager, 0)
    targets["a"].on_search = None
    assert await page(pager, 6) == await page(pager, 6) == ["b6", "b7"]


async def test_a_client_whose_address_changes_keeps_its_result(targets):
    pager = pager_of(targets)
    await page(pager, 0)
    targets["a"].on_search = None
    assert await page(pager, 2, reader=OTHER) == ["b2", "b3"]


async def test_asking_only_ever_for_one_page_does_not_keep_a_partial_result_alive(targets):
    pager = pager_of(targets)
    assert await page(pager, 2) == ["b2", "b3"]
    targets["a"].on_search = None
    assert await page(pager, 2) == ["a1", "b1"]


async def test_a_harvest_larger_than_the_cache_keeps_its_count_and_order():
    targets = {name: FakeTarget(1500) for name in "abc"}
    pager, seen = pager_of(targets, {**ON, "megabytes": 1}), []
    for start in range(0, 4500, 300):
        if start == 3000:
            targets["b"].on_search = targets["b"].on_fetch = DOWN
        seen += await page(pager, start, 300)
    expected = [f"{name}{n}" for n in range(1500) for name in "abc"]
    assert seen == ["!" if at >= 3000 and at % 3 == 1 else id for at, id in enumerate(expected)]


async def test_a_target_whose_count_changes_gives_surrogates_and_is_not_blamed():
    targets = {"a": FakeTarget(30), "b": FakeTarget(30)}
    catalogs = build(targets, cache={**ON, "partial_ttl": 300})
    pager = Pager(catalogs.databases["db"])
    await page(pager, 0, 10)
    targets["a"].records = 31
    result, hits = await pager.page(ask(), 10, 10, ME)
    assert ids(hits)[:2] == ["!", "b5"]
    assert "it counted 30 records and now counts 31" in str(hits[0].content)
    assert statuses(result) == {"a": "error", "b": "ok"}
    assert catalogs.health()[0].up
    assert (await pager.page(ask(), 0, 10, ME))[0].count == 61


async def test_a_window_that_is_fetched_again_must_hold_the_same_records():
    target = FakeTarget([book("x"), book("y")])
    result = await build({"a": target}, dedup=True).databases["db"].search(ask())
    result.shed()
    target.records = [book("y"), book("z")]
    assert ids(await result.fetch(0, 2)) == ["!", "!"]


async def test_a_merged_hit_shows_another_holders_record_once_its_own_cannot_be_had():
    targets = {name: FakeTarget([book(name, "Emma", "020 ##$a9780141439518")]) for name in "ab"}
    result = await build(targets, dedup=True).databases["db"].search(ask())
    result.shed()
    targets["a"].on_fetch = DOWN
    (hit,) = await result.fetch(0, 1)
    assert (ids([hit]), hit.sources) == (["b"], (("b", "b"), ("a", "a")))


async def test_workers_page_one_result_through_their_shared_folder(targets, tmp_path):
    workers = [build(targets, cache=ON, shared_folder=tmp_path) for _ in range(2)]
    one, other = (Pager(each.databases["db"]) for each in workers)
    result, _ = await one.page(ask(), 0, 2, ME)
    targets["a"].on_search = None
    assert await page(other, 2) + await page(one, 4) == ["b2", "b3", "b4", "b5"]
    assert (await other.named(result.id)).count == 9
    for each in workers:
        await each.close()


async def test_starting_again_in_one_worker_clears_the_surrogates_of_another(tmp_path):
    target = FakeTarget(9)
    workers = [build({"a": target}, shared_folder=tmp_path) for _ in range(2)]
    one, other = (Pager(each.databases["db"]) for each in workers)
    await page(one, 0)
    target.on_fetch = DOWN
    assert await page(other, 2) == ["!", "!"]
    target.on_fetch = None
    assert await page(one, 0) + await page(other, 2) == ["a0", "a1", "a2", "a3"]
    for each in workers:
        await each.close()


async def test_workers_go_on_alone_when_their_folder_cannot_be_used(targets, tmp_path, caplog):
    catalogs = build(targets, cache=ON, shared_folder=tmp_path / "absent")
    pager = Pager(catalogs.databases["db"])
    await page(pager, 0)
    targets["a"].on_search = None
    assert await page(pager, 2) == ["b2", "b3"]
    assert "cannot share their results" in caplog.text
    await catalogs.close()


async def test_a_flood_of_first_pages_does_not_push_out_a_harvest(targets, monkeypatch):
    monkeypatch.setattr(paging_store, "MOST_BYTES", 20_000)
    pager = pager_of(targets, {**ON, "megabytes": 1})
    await page(pager, 0)
    await page(pager, 2)
    targets["a"].on_search = None
    for number in range(300):
        await page(pager, 0, 5, OTHER, ask(f"word{number}"))
    assert await page(pager, 4) == ["b4", "b5"]


@pytest.mark.parametrize("has_changed", [False, True])
async def test_a_result_that_was_not_held_goes_on_only_if_a_new_search_agrees(targets, has_changed):
    catalogs = build(targets, cache=ON)
    catalog = catalogs.databases["db"]
    id = (await Pager(catalog).page(ask(), 0, 2, ME))[0].id
    catalogs._memory.records.clear()
    await asyncio.sleep(0)  # the search's own task lets go of the result
    await catalog.store.write([paging_store.Item(f"result db {id}", None)])
    if has_changed:
        targets["a"].on_search = None
        with pytest.raises(ResultGone, match="now gives another"):
            await page(Pager(catalog), 2)
    else:
        assert await page(Pager(catalog), 2) == ["b2", "b3"]


async def test_a_result_is_named_only_in_its_own_database():
    catalogs = build({"a": FakeTarget(3)}, databases={"other": {"targets": ["a"]}})
    result, _ = await Pager(catalogs.databases["db"]).page(ask(), 0, 1, ME)
    with pytest.raises(ResultGone) as gone:
        await Pager(catalogs.databases["other"]).named(result.id)
    assert gone.value.sru == 51


async def test_a_sort_keeps_the_hits_of_a_target_that_has_died():
    targets = {
        name: FakeTarget([book(f"{name}{n}", title) for n, title in enumerate("zy")])
        for name in "ab"
    }
    catalog = build(targets).databases["db"]
    result = await catalog.search(ask())
    targets["a"].on_search = targets["a"].on_fetch = DOWN
    ordered = await catalog.sort(result, ask("anything", "anywhere", SortKey("title")))
    assert (ordered.count, ids(await ordered.fetch(0, 4))) == (4, ["b1", "b0", "!", "!"])
    assert "the sort is exact within only the first 0 records of a" in ordered.remarks


async def test_after_a_reload_a_result_fetches_through_the_new_targets():
    before, after = FakeTarget(30), FakeTarget(30)
    old = build({"a": before})
    result = await old.databases["db"].search(ask(), 0, 10)
    await build({"a": after}, each={"timeout": 3}, previous=old).open()
    await old.close()
    assert ids(await result.fetch(10, 10)) == [f"a{n}" for n in range(10, 20)]
    assert (len(before.requests), after.requests) == (1, [("search", 10, 0), ("fetch", 10, 10)])


@pytest.mark.parametrize("now", [{"renamed": "a"}, {"a": "elsewhere"}])
async def test_no_record_leaves_under_the_settings_of_another_target(now):
    old = build({"a": FakeTarget(2), "b": FakeTarget(2)})
    result = await old.databases["db"].search(ask(), 0, 4)
    ((name, host),) = now.items()
    targets = {name: FakeTarget(2), "b": FakeTarget(2)}
    await build(targets, previous=old, only={name: {"url": f"z3950://{host}/db"}}).open()
    assert ids(await result.fetch(0, 4)) == ["!", "b0", "!", "b1"]

"""What counts against a target, and what does not."""

import asyncio

import pytest

from adapters.catalog import Hit, Source
from adapters.target import ConnectionDropped, TargetBusy
from crosswalks.errors import RecordError, TargetError, TargetTimeout
from gateway.targets.guard import LONGEST_PAUSE_SECONDS
from tests.support.catalogs import HANG, Events, FakeTarget, ask, build, ids
from tests.support.traffic import search
from tests.support.virtual_time import in_virtual_time, now

FAULTS = [HANG, ConnectionDropped("dropped"), TargetError("general system error")]


def failing_on(word, fault):
    target = FakeTarget(5, delay=0.1)

    async def search(query, start=0, size=0):
        if query.root.text == word:
            await target.request(fault, "search", start, size)
        return await FakeTarget.search(target, query, start, size)

    target.search = search
    return target


def busy(seconds):
    error = TargetBusy("HTTP 429")
    error.seconds = seconds
    return error


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("at_once", [1, 5])
@in_virtual_time
async def test_one_clients_queries_never_shut_a_target_off(fault, at_once):
    events = Events()
    catalogs = build({"a": failing_on("odd", fault)}, events=events)
    for _ in range(6):
        found = await asyncio.gather(*[search(catalogs, "odd") for _ in range(at_once)])
        assert not {"ok", "skipped"} & {each.status for each in found}
    assert (await search(catalogs)).status == "ok"
    assert events.up == {}


@in_virtual_time
async def test_a_flood_of_failing_queries_costs_one_check_a_second():
    target = failing_on("odd", TargetError("garbage"))
    catalogs, began = build({"a": target}), now()
    for _ in range(100):
        await search(catalogs, "odd")
    assert 1 <= len(target.queries) <= now() - began + 1


@pytest.mark.parametrize("fault", FAULTS)
@in_virtual_time
async def test_a_broken_target_is_skipped_after_three_searches_of_one_client(fault):
    target = FakeTarget(5, delay=0.1, on_search=fault)
    catalogs = build({"a": target})
    found = [(await search(catalogs)).status for _ in range(4)]
    assert found.index("skipped") == 3
    assert not catalogs.health()[0].up
    target.on_search = None
    await asyncio.sleep(20)
    assert (await search(catalogs)).status == "ok"


@in_virtual_time
async def test_a_client_that_spoils_every_trial_does_not_keep_the_breaker_open():
    target = failing_on("odd", TargetError("garbage"))
    target.on_search = TargetError("down")
    catalogs = build({"a": target})
    while (await search(catalogs)).status != "skipped":
        pass
    await asyncio.sleep(3)
    target.on_search = None
    await asyncio.sleep(3)
    assert (await search(catalogs, "odd")).status == "error"
    await asyncio.sleep(1)
    assert (await search(catalogs)).status == "ok"


@in_virtual_time
async def test_a_short_deadline_does_not_count_against_a_target():
    short = {"short": {"targets": ["a"], "deadline": 0.5}}
    catalogs = build({"a": FakeTarget(1, delay=0.7)}, databases=short)
    for _ in range(30):
        assert (await search(catalogs, database="short")).status == "timeout"
        assert catalogs.health()[0].up
    assert (await search(catalogs)).status == "ok"


@in_virtual_time
async def test_a_hanging_target_is_skipped_within_a_timeout_even_behind_a_short_deadline():
    catalogs, began = build({"a": FakeTarget(on_search=HANG)}, deadline=0.5), now()
    while (await search(catalogs)).status != "skipped":
        assert now() - began < 9.1


@in_virtual_time
async def test_a_target_that_counts_and_then_hangs_is_skipped_until_it_delivers():
    target = FakeTarget(5, on_fetch=HANG)
    catalogs = build({"a": target})
    for _ in range(3):
        await (await catalogs.databases["db"].search(ask())).fetch(0, 1)
    assert catalogs.health()[0].breaker == "open"
    await asyncio.sleep(6)
    await search(catalogs, size=0)
    assert not catalogs.health()[0].up
    target.on_fetch = None
    await asyncio.sleep(10)
    await search(catalogs)
    assert catalogs.health()[0].up


@in_virtual_time
async def test_the_check_is_the_quickest_search_that_found_something():
    target = failing_on("odd", TargetError("garbage"))
    catalogs = build({"a": target})
    for word, delay in [("slow", 3), ("quick", 0.1), ("later", 1), ("odd", 0.1)]:
        target.delay = delay
        await search(catalogs, word)
    await asyncio.sleep(5)
    assert [query.root.text for query in target.queries] == ["slow", "quick", "later", "quick"]


@in_virtual_time
async def test_a_busy_file_is_not_a_broken_one():
    target = FakeTarget(on_search=TargetTimeout("busy"))
    catalogs = build({"a": target}, each={"url": "file:a.mrc"})
    for _ in range(5):
        assert (await search(catalogs)).status == "timeout"
        await asyncio.sleep(2)
    assert catalogs.health()[0].up


def sending_surrogates(spoiled):
    """A target that has a diagnostic in place of the record at each position in `spoiled`."""
    target = FakeTarget(20, delay=0.1)

    async def search(query, start=0, size=0):
        found = await FakeTarget.search(target, query, start, size)
        lost, fetch_all = Hit(RecordError("lost"), (Source("a", ""),)), found.fetch

        async def fetch(start, size):
            hits = await fetch_all(start, size)
            return [lost if at in spoiled else hit for at, hit in enumerate(hits, start)]

        found.fetch = fetch
        return found

    target.search = search
    return target


@pytest.mark.parametrize("with_surrogates", [False, True])
@in_virtual_time
async def test_a_target_that_never_delivers_is_shown_as_down_and_still_asked(with_surrogates):
    spoiled, events = set(range(20)), Events()
    refusing = FakeTarget(20, delay=0.1, on_fetch=TargetError("no"), piggyback=False)
    target = sending_surrogates(spoiled) if with_surrogates else refusing
    catalogs = build({"a": target}, events=events)
    for _ in range(6):
        assert (
            ids(await (await catalogs.databases["db"].search(ask(), 0, 2)).fetch(0, 2)) == ["!"] * 2
        )
    [health] = catalogs.health()
    assert (health.up, health.breaker, events.up) == (False, "closed", {"a": False})
    assert health.last_error == "it counts records and delivers none"
    spoiled.clear()
    target.on_fetch = None
    await search(catalogs)
    assert events.up == {"a": True}


@in_virtual_time
async def test_a_few_bad_records_leave_a_target_up():
    events = Events()
    catalogs = build({"a": sending_surrogates(range(10, 20))}, events=events)
    for _ in range(10):
        await catalogs.databases["db"].search(ask(), 10, 2)
        await asyncio.sleep(0.5)
    assert events.up == {}


@pytest.mark.parametrize(("asked", "pause"), [(120, 120), (None, 5), (1e9, LONGEST_PAUSE_SECONDS)])
@in_virtual_time
async def test_a_target_that_asks_for_a_pause_is_left_alone_and_no_record_is_lost(asked, pause):
    target = FakeTarget(100, on_fetch=busy(asked))
    catalogs = build({"a": target})
    result = await catalogs.databases["db"].search(ask(), 0, 10)
    for _ in range(3):
        with pytest.raises(TargetError):
            await result.fetch(10, 10)
    await asyncio.sleep(pause - 1)
    assert (await search(catalogs)).status == "skipped"
    assert (len(target.requests), catalogs.health()[0].up) == (2, True)
    target.on_fetch = None
    await asyncio.sleep(1)
    assert ids(await result.fetch(10, 2)) == ["a10", "a11"]


@in_virtual_time
async def test_a_target_that_only_ever_asks_for_a_pause_is_shown_as_down():
    target, events = FakeTarget(1, on_search=busy(60)), Events()
    catalogs = build({"a": target}, events=events)
    for _ in range(3):
        await search(catalogs)
        await asyncio.sleep(61)
    assert events.up == {"a": False}
    target.on_search = None
    await search(catalogs)
    assert events.up == {"a": True}

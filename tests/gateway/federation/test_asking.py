import asyncio

import pytest

from crosswalks.errors import TargetUnreachable
from tests.support.catalogs import HANG, FakeTarget, ask, build, ids, statuses, union
from tests.support.virtual_time import in_virtual_time

REFUSED = TargetUnreachable("connection refused")


async def test_with_patience_a_late_target_is_reported_and_not_blamed():
    targets = {"late": FakeTarget(5, delay=0.5), "quick": FakeTarget(20)}
    catalogs = build(targets, patience=0.02, each={"breaker_failures": 1})
    result = await catalogs.databases["db"].search(ask(), 0, 10)
    assert targets["late"].active
    assert ids(await result.fetch(0, 10)) == [f"quick{n}" for n in range(10)]
    assert result.reports[0][1::3] == (
        "timeout",
        "no answer within the database's patience of 0.02 s",
    )
    await asyncio.wait(asyncio.all_tasks() - {asyncio.current_task()})
    assert (catalogs.health()[0].up, len(targets["late"].requests)) == (True, 1)


async def test_patience_starts_only_when_a_target_has_hits():
    targets = {"empty": FakeTarget(0), "down": FakeTarget(on_search=REFUSED)}
    targets["slow"] = FakeTarget(3, delay=0.1)
    assert (await union(targets, patience=0.01).search(ask())).count == 3


async def test_a_target_that_answers_within_patience_is_included():
    targets = {"a": FakeTarget(2), "b": FakeTarget(3, delay=0.02)}
    assert (await union(targets, patience=5).search(ask())).count == 5


async def test_a_client_that_leaves_ends_the_requests_made_for_it():
    targets = {"a": FakeTarget(2), "b": FakeTarget(on_search=HANG)}
    search = asyncio.create_task(union(targets, patience=5).search(ask()))
    while not targets["b"].active:
        await asyncio.sleep(0)
    search.cancel()
    await asyncio.wait(asyncio.all_tasks() - {asyncio.current_task()})
    assert not targets["b"].active


async def test_in_order_stops_at_the_first_target_with_hits():
    targets = {"empty": FakeTarget(0), "down": FakeTarget(on_search=REFUSED)}
    targets |= {"has": FakeTarget(30), "spared": FakeTarget(9)}
    result = await union(targets, ask="in-order").search(ask(), 0, 10)
    assert (result.count, len(await result.fetch(0, 10))) == (30, 10)
    assert statuses(result) == {"empty": "ok", "down": "unreachable", "has": "ok"}
    assert (targets["has"].requests, targets["spared"].requests) == ([("search", 0, 10)], [])


async def test_in_order_gives_zero_hits_only_after_asking_everyone():
    result = await union({"a": FakeTarget(0), "b": FakeTarget(0)}, ask="in-order").search(ask())
    assert (result.count, statuses(result)) == (0, {"a": "ok", "b": "ok"})


async def test_in_order_with_patience_does_not_wait_for_a_silent_target():
    targets = {"silent": FakeTarget(on_search=HANG), "b": FakeTarget(2), "spared": FakeTarget(2)}
    result = await union(targets, ask="in-order", patience=0.2).search(ask())
    assert (result.count, statuses(result)) == (2, {"silent": "timeout", "b": "ok"})
    for task in asyncio.all_tasks() - {asyncio.current_task()}:
        task.cancel()


@pytest.mark.parametrize("asking", ["all", "in-order"])
async def test_patience_keeps_a_target_that_is_still_sending_its_window(asking):
    targets = {"steady": FakeTarget(300, on_fetch=HANG), "quick": FakeTarget(20)}
    database = union(targets, ask=asking, patience=0.2, order="relevance")
    result = await database.search(ask(), 0, 10)
    assert (result.count, statuses(result)["steady"]) == (320 if asking == "all" else 300, "ok")
    assert "hits are ranked within only the first 50 records of steady" in result.remarks
    assert "steady0" in ids(await result.fetch(0, 10))
    assert bool(targets["quick"].requests) == (asking == "all")
    for task in asyncio.all_tasks() - {asyncio.current_task()}:
        task.cancel()


async def test_patience_keeps_a_target_that_needs_many_requests_for_a_large_page():
    targets = {"steady": FakeTarget(400, delay=0.05), "quick": FakeTarget(20)}
    result = await union(targets, patience=0.25).search(ask(), 0, 1000)
    assert len(set(ids(await result.fetch(0, 1000)))) == result.count == 420
    assert len(targets["steady"].requests) == 8


@in_virtual_time
async def test_with_patience_a_target_at_twice_its_capacity_still_answers_in_time():
    targets = {"quick": FakeTarget(1), "busy": FakeTarget(1, delay=0.25)}
    database = union(targets, patience=0.75, only={"busy": {"connections": 2}})
    searches = []
    for _ in range(16 * 20):
        searches.append(asyncio.create_task(database.search(ask(), 0, 2)))
        await asyncio.sleep(1 / 16)
    served = sum(result.count == 2 for result in await asyncio.gather(*searches))
    assert served >= 0.9 * 8 * 20


@in_virtual_time
async def test_the_rest_of_a_window_is_not_fetched_once_patience_has_run_out():
    targets = {"quick": FakeTarget(1), "steady": FakeTarget(300, delay=1)}
    await union(targets, patience=1.5, order="relevance").search(ask(), 0, 10)
    await asyncio.sleep(10)
    assert len(targets["steady"].requests) == 2

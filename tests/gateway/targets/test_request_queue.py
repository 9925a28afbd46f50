"""Overload, fair turns, and limits that outlive a reload."""

import asyncio
import random

import pytest

from gateway.targets import request_queue
from gateway.targets.latency import Latency
from tests.support.catalogs import FakeTarget, ask, build, ids
from tests.support.traffic import search
from tests.support.virtual_time import in_virtual_time, now


async def offer(catalogs, target, per_second, delays, seconds=120):
    """Send searches at random moments, each from another client."""
    rng, searches, end = random.Random(1), [], now() + seconds
    while now() < end:
        target.delay = rng.uniform(*delays)
        searches.append(asyncio.create_task(search(catalogs, client=str(len(searches)))))
        await asyncio.sleep(rng.expovariate(per_second))
    return await asyncio.gather(*searches)


@pytest.mark.parametrize(
    ("delays", "settings", "capacity"),
    [
        ((2.5, 2.5), {}, 3.2),
        ((1, 4), {}, 3.2),
        ((6, 6), {}, 8 / 6),
        ((0.1, 0.3), {"connections": 1}, 5),
        ((0.1, 0.1), {"rate": 2}, 2),
    ],
)
@in_virtual_time
async def test_at_twice_its_capacity_a_target_serves_on_and_the_excess_is_refused_at_once(
    delays, settings, capacity
):
    target = FakeTarget(1)
    catalogs = build({"a": target}, each=settings)
    found = await offer(catalogs, target, 2 * capacity, delays)
    refused = [each.seconds for each in found if each.status != "ok"]
    served = len(found) - len(refused)
    assert served >= 0.85 * capacity * 120
    assert sum(seconds < 0.1 for seconds in refused) >= 0.8 * len(refused)
    assert len(target.requests) <= 1.02 * served
    assert catalogs.health()[0].up


@in_virtual_time
async def test_a_lone_reader_is_not_kept_waiting_by_a_client_with_many_connections():
    catalogs = build({"a": FakeTarget(1, delay=0.2)}, each={"connections": 2})

    async def flood():
        while True:
            await search(catalogs, client="many")
            await asyncio.sleep(0.2)

    floods = [asyncio.create_task(flood()) for _ in range(100)]
    for _ in range(10):
        await asyncio.sleep(0.33)
        status, seconds = await search(catalogs, client="lone")
        assert (status, seconds < 0.61) == ("ok", True)
    for each in floods:
        each.cancel()


@in_virtual_time
async def test_a_full_queue_refuses_the_client_that_filled_it(monkeypatch):
    monkeypatch.setattr(request_queue, "MOST_WAITING", 5)
    catalogs = build({"a": FakeTarget(1, delay=0.1)}, each={"connections": 1})
    *many, lone = await asyncio.gather(*[search(catalogs, client=each) for each in "m" * 20 + "l"])
    assert ([each.status for each in many].count("ok"), lone.status) == (5, "ok")


@in_virtual_time
async def test_a_counted_result_is_delivered_while_new_searches_are_shed():
    target = FakeTarget(500, delay=1)
    catalogs = build({"a": target}, each={"connections": 2})
    result = await catalogs.databases["db"].search(ask())
    load = asyncio.create_task(offer(catalogs, target, 8, (1, 1), seconds=30))
    await asyncio.sleep(10)
    assert ids(await result.fetch(0, 200)) == [f"a{n}" for n in range(200)]
    assert {each.status for each in await load} == {"ok", "timeout"}


@in_virtual_time
async def test_a_page_stops_short_rather_than_send_a_request_that_cannot_end_in_time():
    target = FakeTarget(1000, delay=3)
    result = await build({"a": target}).databases["db"].search(ask())
    assert len(await result.fetch(0, 1000)) == 150
    assert len(target.requests) == 4


@in_virtual_time
async def test_cancelled_requests_leave_nothing_behind():
    rng, target = random.Random(2), FakeTarget(1, delay=0.1)
    catalogs = build({"a": target}, each={"connections": 2, "rate": 20})
    searches = [asyncio.create_task(search(catalogs, client=str(n % 7))) for n in range(100)]
    for each in rng.sample(searches, 100):
        await asyncio.sleep(rng.choice([0, 0, 0.05]))
        each.cancel()
    await asyncio.sleep(1)
    assert catalogs.health()[0].waiting == 0
    found = await asyncio.gather(search(catalogs), search(catalogs))
    assert [(each.status, each.seconds < 0.16) for each in found] == [("ok", True)] * 2


@pytest.mark.parametrize(("limit", "seconds"), [({"connections": 2}, 1), ({"rate": 5}, 3.8)])
@in_virtual_time
async def test_requests_from_before_and_after_a_reload_share_one_limit(limit, seconds):
    target = FakeTarget(1, delay=0.1)
    old = build({"a": target}, each={"rate": 1000})
    new = build({"a": target}, each={**limit, "timeout": 9}, previous=old)
    await new.open()
    found = await asyncio.gather(*[search(each) for each in [old, new] * 10])
    assert {each.status for each in found} == {"ok"}
    assert max(each.seconds for each in found) >= seconds
    assert target.most_active <= 2


def test_one_clients_costly_queries_do_not_change_what_is_usual():
    latency = Latency()
    latency.record("reader", 0.2)
    for _ in range(100):
        latency.record("costly", 7)
    assert latency.usual().mean == 0.2

import asyncio
from time import monotonic

import pytest

from crosswalks.errors import (
    QueryError,
    TargetError,
    TargetSkipped,
    TargetUnreachable,
    TarjomanError,
)
from gateway.targets.circuit_breaker import CircuitBreaker
from gateway.targets.rate_limit import RateLimiter
from tests.support.catalogs import HANG, Events, FakeTarget, ask, build, statuses, union

REFUSED = TargetUnreachable("connection refused")


async def status(catalog, name="a"):
    try:
        return statuses(await catalog.search(ask()))[name]
    except TarjomanError as error:
        return statuses(error)[name]


async def until(condition):
    async with asyncio.timeout(20):
        while not condition():
            await asyncio.sleep(0.01)


def test_the_breaker_opens_after_failures_in_a_row_and_lets_one_trial_through():
    now = [0]
    breaker = CircuitBreaker(3, 30, clock=lambda: now[0])
    for step in (breaker.failed, breaker.failed, breaker.succeeded, breaker.failed, breaker.failed):
        step()
    assert breaker.state == "closed"
    breaker.failed()
    assert (breaker.state, breaker.refuses) == ("open", True)
    now[0] = 30
    assert (breaker.state, breaker.refuses) == ("half-open", False)
    assert breaker.begin_trial()
    assert breaker.refuses
    breaker.end_trial()
    breaker.failed()
    assert breaker.state == "open"


def test_each_failed_trial_doubles_the_pause_up_to_a_bound_and_a_success_resets_it():
    now, pauses = [0], []
    breaker = CircuitBreaker(1, 5, 2, lambda: now[0])
    for recovers in (False, False, False, True, False):
        breaker.failed()
        breaker.failed()  # a request that was under way is no trial
        began = now[0]
        while breaker.refuses:
            now[0] += 1
        pauses.append(now[0] - began)
        if recovers:
            breaker.succeeded()
    assert pauses == [5, 10, 20, 20, 5]


async def test_a_failing_target_is_skipped_and_comes_back_by_itself():
    target, events = FakeTarget(1, on_search=REFUSED), Events()
    catalogs = build({"a": target}, each={"breaker_seconds": 0.5}, events=events)
    catalog = catalogs.databases["db"]
    assert [await status(catalog) for _ in range(3)] == ["unreachable"] * 3
    with pytest.raises(TargetSkipped, match="3 failures in a row: connection refused"):
        await catalog.search(ask())
    assert (len(target.requests), events.up) == (3, {"a": False})
    target.on_search = None
    await until(lambda: catalogs.health()[0].breaker == "half-open")
    assert await status(catalog) == "ok"
    assert (catalogs.health()[0].breaker, events.up) == ("closed", {"a": True})


async def test_a_bad_query_is_not_the_targets_failure():
    catalogs = build({"a": FakeTarget(on_search=QueryError("bad"))})
    assert [await status(catalogs.databases["db"]) for _ in range(5)] == ["unsupported"] * 5
    assert catalogs.health()[0].up


async def test_a_cancelled_request_frees_its_place_and_its_trial_and_blames_nobody():
    target = FakeTarget(1, on_search=REFUSED)
    each = {"connections": 1, "breaker_failures": 1, "breaker_seconds": 1e-6}
    catalogs = build({"a": target}, each=each)
    await status(catalogs.databases["db"])
    target.on_search = HANG
    trial = asyncio.create_task(catalogs.databases["db"].search(ask()))
    await until(lambda: target.active)
    assert await status(catalogs.databases["db"]) == "skipped"
    trial.cancel()
    await asyncio.wait([trial])
    assert catalogs.health()[0].last_error == "connection refused"
    target.on_search = None
    assert await status(catalogs.databases["db"]) == "ok"


async def test_waiting_for_our_own_pool_is_bounded_and_blames_nobody():
    target, events = FakeTarget(1, delay=0.2), Events()
    catalogs = build({"a": target}, each={"connections": 4, "timeout": 0.7}, events=events)
    found = await asyncio.gather(*[status(catalogs.databases["db"]) for _ in range(40)])
    assert set(found) == {"ok", "timeout"}
    assert target.most_active == 4
    assert events.requests["a", "search", "throttled"]
    assert catalogs.health()[0].up


async def test_a_queue_does_not_keep_the_breaker_closed_on_a_target_that_hangs():
    catalogs = build({"a": FakeTarget(on_search=HANG)}, each={"connections": 1, "timeout": 0.2})
    searches = []
    async with asyncio.timeout(20):
        while catalogs.health()[0].breaker == "closed":
            searches.append(asyncio.create_task(status(catalogs.databases["db"])))
            await asyncio.sleep(0.01)
    assert "ok" not in await asyncio.gather(*searches)


async def test_a_rate_spaces_requests():
    catalog, began = union({"a": FakeTarget(1)}, each={"rate": 20}), monotonic()
    assert await asyncio.gather(*[status(catalog) for _ in range(5)]) == ["ok"] * 5
    assert monotonic() - began >= 0.19


async def test_a_request_whose_turn_would_come_too_late_is_refused_at_once():
    catalogs = build({"a": FakeTarget(1)}, each={"rate": 0.01})
    await catalogs.databases["db"].search(ask(), 0, 1)
    for _ in range(4):
        with pytest.raises(TargetError, match="its rate"):
            await catalogs.databases["db"].search(ask())
    assert catalogs.health()[0].up


async def test_a_refused_turn_is_not_booked():
    rate = RateLimiter(0.1)
    waits = [await rate.reserve(patience) for patience in (0, 1, 1, 60)]
    assert waits[:3] == [0, None, None]
    assert 5 < waits[3] <= 10


async def test_a_hanging_target_does_not_hold_up_a_database_without_it():
    targets = {"slow": FakeTarget(on_search=HANG), "quick": FakeTarget(1)}
    catalogs = build(targets, databases={"other": {"targets": ["quick"]}}, each={"connections": 1})
    stuck = [asyncio.create_task(catalogs.databases["db"].search(ask())) for _ in range(10)]
    await until(lambda: len(targets["quick"].requests) == 10)
    assert await status(catalogs.databases["other"], "quick") == "ok"
    assert not any(task.done() for task in stuck)
    for task in stuck:
        task.cancel()


async def test_the_known_item_keeps_health_true_without_traffic():
    target, events = FakeTarget(1), Events()
    each = {"known_item": "dc.title=emma", "known_item_seconds": 0.02, "breaker_seconds": 0.02}
    catalogs = build({"a": target}, each=each, events=events)
    await catalogs.open()
    await until(lambda: events.requests["a", "known_item", "ok"])
    assert target.queries[0].root.text == "emma"
    target.records = 0
    await until(lambda: not events.up["a"])
    assert catalogs.health()[0].last_error == "the known-item search found no record"
    target.records = 1
    await until(lambda: events.up["a"])
    await catalogs.close()
    assert len(asyncio.all_tasks()) == 1

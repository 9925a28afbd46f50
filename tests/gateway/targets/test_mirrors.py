import asyncio

import pytest

from adapters.target import Target
from crosswalks.errors import QueryError, TargetError, TargetUnreachable
from gateway.targets.mirrors import addresses
from tests.support.catalogs import HANG, Events, FakeTarget, ask, build, ids
from tests.support.traffic import search
from tests.support.virtual_time import in_virtual_time

REFUSED = TargetUnreachable("connection refused")


def mirrored(first, *others, each=None, **settings):
    mirrors = {f"z3950://{name}/db": other for name, other in zip("mn", others, strict=False)}
    for name, other in zip("mn", others, strict=False):
        other.name = name
    each = {"mirrors": list(mirrors), **(each or {})}
    return build({"a": first}, each=each, mirrors=mirrors, **settings)


@pytest.mark.parametrize("fault", [REFUSED, TargetError("garbage"), HANG])
@pytest.mark.parametrize("deadline", [1, 10])
@in_virtual_time
async def test_no_search_fails_while_one_address_is_well(fault, deadline):
    first, events = FakeTarget(1, delay=0.1, on_search=fault), Events()
    others = FakeTarget(on_search=fault), FakeTarget(1, delay=0.1)
    catalogs = mirrored(first, *others, deadline=deadline, events=events)
    for _ in range(30):
        status, seconds = await search(catalogs)
        assert status == "ok"
        await asyncio.sleep(1)
    assert seconds < 0.75
    [health] = catalogs.health()
    assert [each.up for each in (health, *health.mirrors)] == [True, False, False, True]
    assert events.up == {"a": True}
    first.on_search = None
    await asyncio.sleep(60)
    assert ids(await (await catalogs.databases["db"].search(ask())).fetch(0, 1)) == ["a0"]
    await catalogs.close()
    assert len(asyncio.all_tasks()) == 1


@in_virtual_time
async def test_an_address_that_was_quick_and_falls_silent_costs_a_second():
    first = FakeTarget(1, delay=0.1)
    catalogs = mirrored(first, FakeTarget(1))
    await search(catalogs)
    first.on_search = HANG
    assert await search(catalogs) == ("ok", pytest.approx(1, abs=0.01))


@pytest.mark.parametrize(("fault", "status"), [(None, "ok"), (QueryError("no"), "unsupported")])
@in_virtual_time
async def test_a_mirror_is_not_asked_once_the_first_address_has_answered(fault, status):
    mirror = FakeTarget(1)
    catalogs = mirrored(FakeTarget(1, delay=2, on_search=fault), mirror)
    assert ((await search(catalogs)).status, mirror.requests) == (status, [])


@in_virtual_time
async def test_a_target_is_down_when_all_its_addresses_are():
    catalogs = mirrored(FakeTarget(on_search=REFUSED), FakeTarget(on_search=REFUSED))
    found = [(await search(catalogs)).status for _ in range(4)]
    assert (found, catalogs.health()[0].up) == (["unreachable"] * 3 + ["skipped"], False)


@in_virtual_time
async def test_a_result_stays_with_its_mirror_through_a_recovery_and_reloads():
    first, mirror = FakeTarget(30, on_search=REFUSED), FakeTarget(30)
    old = mirrored(first, mirror, cache={"ttl": 300})
    result = await old.databases["db"].search(ask(), 0, 2)
    first.on_search = None
    assert ids(await result.fetch(2, 2)) == ["m2", "m3"]
    new = mirrored(first, mirror, each={"timeout": 5}, previous=old, cache={"ttl": 300})
    await new.open()
    assert ids(await result.fetch(25, 2)) == ["m25", "m26"]
    await build({"a": first}, previous=new, cache={"ttl": 300}).open()
    result.shed()
    [hit] = await result.fetch(28, 1)
    assert "the mirror that was searched has been removed" in str(hit.content)


def test_a_mirrors_name_depends_only_on_its_address_and_its_login_is_its_own():
    target = Target("a", "z3950://a/db", user="ann", password="x")
    plain = addresses(target, ["z3950://n/db", "z3950://m/db"])
    with_login = addresses(target, ["z3950://bob:y@m/db"])
    name = list(plain)[2]
    assert list(with_login) == ["", name]
    assert (plain[name].user, with_login[name].user) == ("ann", None)


def test_a_targets_title_is_in_its_health():
    assert build({"a": FakeTarget()}, each={"title": "Town"}).health()[0].title == "Town"


@in_virtual_time
async def test_an_address_that_delivers_nothing_is_passed_over_until_it_does():
    first = FakeTarget(5, delay=0.1, on_fetch=TargetError("no"), piggyback=False)
    database = mirrored(first, FakeTarget(5)).databases["db"]

    async def fourth_answer():
        for _ in range(4):
            hits = await (await database.search(ask(), 0, 1)).fetch(0, 1)
            await asyncio.sleep(2)
        return ids(hits)

    assert await fourth_answer() == ["m0"]
    first.on_fetch = None
    assert await fourth_answer() == ["a0"]

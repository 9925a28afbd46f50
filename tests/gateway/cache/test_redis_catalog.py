"""Replicas that share a real Redis."""

import asyncio
import os
import pickle
import signal
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest
import redis

from adapters.catalog import Hit, Source
from adapters.service import Reader
from crosswalks.errors import TargetError, TarjomanError
from crosswalks.formats import iso2709
from crosswalks.query import cql
from crosswalks.record import Note, Record
from gateway.cache import redis_client, redis_codec
from gateway.cache.pager import Pager
from gateway.targets.deadline import Deadline
from rig.processes import reserved_port
from tests.support.catalogs import Events, FakeTarget, ask, book, build, ids
from tests.support.shared import need


@pytest.fixture
def server(tmp_path):
    program = need("redis-server", "redis-server")
    with ExitStack() as stack:
        port = stack.enter_context(reserved_port())
        command = [program, "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
        process = stack.enter_context(
            subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL)
        )
        process.url = f"redis://127.0.0.1:{port}/0"
        try:
            with redis.Redis.from_url(process.url) as process.client:
                wait_until_it_answers(process.client)
                yield process
        finally:
            process.kill()


def wait_until_it_answers(client):
    for _ in range(1000):
        try:
            return client.ping()
        except redis.ConnectionError:
            time.sleep(0.02)
    raise TimeoutError("redis-server did not start")


@pytest.fixture
async def replica(server, monkeypatch):
    monkeypatch.setattr(redis_client, "MAX_WAIT_SECONDS", 10)  # a loaded machine is not an outage
    built = []

    def start(targets, **settings):
        built.append(build(targets, cache={"redis": server.url}, **settings))
        return built[-1].databases["db"]

    yield start
    for catalogs in built:
        await catalogs.close()


async def page(catalog, start=0, size=10, text="anything"):
    return ids(await (await catalog.search(ask(text), start, size)).fetch(start, size))


async def test_a_replica_asks_targets_only_for_what_no_other_has_fetched(replica):
    ours, theirs = ({"a": FakeTarget(30), "b": FakeTarget(4)} for _ in range(2))
    events = Events()
    one, other = replica(ours), replica(theirs, events=events)
    assert await page(one) == await page(other)
    assert (theirs["a"].requests, theirs["b"].requests, events.cache) == ([], [], {"hit": 1})
    asked = len(ours["a"].requests)
    assert await page(other, 10) == await page(one, 10) == [f"a{n}" for n in range(6, 16)]
    assert len(ours["a"].requests) == asked


async def test_a_failed_target_leaves_nothing_behind(replica):
    await page(replica({"a": FakeTarget(1, on_search=TargetError("down")), "b": FakeTarget(1)}))
    assert await page(replica({"a": FakeTarget(1), "b": FakeTarget(9)})) == ["a0", "b0"]


async def test_another_configuration_or_database_has_entries_of_its_own(replica, server):
    await page(replica({"a": FakeTarget(1)}))
    assert len(await page(replica({"a": FakeTarget(2)}, each={"user": "staff"}))) == 2
    databases = {"private": {"targets": ["a"]}}
    catalogs = build({"a": FakeTarget(3)}, cache={"redis": server.url}, databases=databases)
    assert len(await page(catalogs.databases["private"])) == 3
    await catalogs.close()


async def test_entries_expire_and_no_password_shapes_a_key(replica, server):
    for password in ("one", "two"):
        await page(replica({"a": FakeTarget(1)}, each={"password": password}))
    (key,) = server.client.keys()
    assert 0 < server.client.ttl(key) <= 300


@pytest.mark.parametrize("damage", ["string", "summary", "0", "1"])
async def test_a_corrupt_entry_is_ignored(replica, server, damage):
    await page(replica({"a": FakeTarget(3)}))
    (key,) = server.client.keys()
    if damage == "string":
        server.client.set(key, "garbage")
    else:
        server.client.hset(key, damage, server.client.hget(key, damage)[:-2])
    events = Events()
    assert await page(replica({"a": FakeTarget(3)}, events=events)) == ["a0", "a1", "a2"]
    assert events.redis == [True]


async def test_replicas_keep_one_rate_between_them(replica):
    one, other = (replica({"a": FakeTarget(1)}, each={"rate": 0.01}) for _ in range(2))
    await page(one, text="first")
    with pytest.raises(TargetError, match="its rate"):
        await page(other, text="second")


async def test_a_shared_rate_spaces_requests(replica):
    replicas = [replica({"a": FakeTarget(1)}, each={"rate": 20}) for _ in range(5)]
    began = time.monotonic()
    await asyncio.gather(*[page(each, text=str(n)) for n, each in enumerate(replicas)])
    assert time.monotonic() - began >= 0.19


@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGSTOP])
async def test_a_replica_carries_on_when_redis_dies_or_hangs(replica, server, monkeypatch, blow):
    await page(replica({"a": FakeTarget(30)}))
    events = Events()
    catalog = replica({"a": FakeTarget(30)}, each={"rate": 1000}, events=events)
    await page(catalog)
    monkeypatch.setattr(redis_client, "MAX_WAIT_SECONDS", 0.05)
    os.kill(server.pid, blow)
    assert await page(catalog, 10, 2) == ["a10", "a11"]
    assert await page(catalog, 0, 1, "another") == ["a0"]
    assert events.redis == [True, False]


async def test_sharing_resumes_when_redis_is_back(replica, server, monkeypatch):
    monkeypatch.setattr(redis_client, "RETRY_SECONDS", 0)
    events = Events()
    catalog = replica({"a": FakeTarget(1)}, events=events)
    with monkeypatch.context() as impatient:
        impatient.setattr(redis_client, "MAX_WAIT_SECONDS", 0.05)
        os.kill(server.pid, signal.SIGSTOP)
        await page(catalog)
    os.kill(server.pid, signal.SIGCONT)
    await page(catalog, text="later")
    assert events.redis == [False, True]
    assert server.client.keys()


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "redis", None)
    with pytest.raises(TarjomanError, match=r"tarjoman\[redis\]"):
        build({"a": FakeTarget()}, cache={"redis": "redis://127.0.0.1/0"})


@pytest.mark.parametrize("lazy", [True, False])
def test_a_hit_survives_encoding(lazy):
    record, notes = book("1", "بوف کور\n"), (Note("guessed", "charset", "windows-1256"),)
    if lazy:
        record = Record.lazy(iso2709.write(record), "marc21")
    record.notes = notes
    again = redis_codec.decode_hit(redis_codec.encode_hit(Hit(record, (Source("a", "1"),))))
    assert (str(again.content), again.content.notes) == (str(record), notes)
    assert (again.content.raw, again.sources) == (record.raw, (("a", "1"),))


def test_only_a_whole_entry_of_this_version_decodes():
    data = redis_codec.encode_hit(Hit(book("1")))
    for other in (b"\x02" + data[1:], data[:-1], b"", None, pickle.dumps({"count": 1})):
        assert redis_codec.decode_hit(other) is None
    assert redis_codec.decode_summary(data) is None


async def test_replicas_page_one_result_although_a_target_has_come_back(replica):
    targets = {"a": FakeTarget(9, on_search=TargetError("down")), "b": FakeTarget(9)}
    one, other, reader = Pager(replica(targets)), Pager(replica(targets)), Reader("me")
    result, _ = await one.page(ask(), 0, 2, reader)
    targets["a"].on_search = None
    assert ids((await other.page(ask(), 2, 2, reader))[1]) == ["b2", "b3"]
    assert (await Pager(replica(targets)).named(result.id)).count == 9


async def test_a_count_that_has_changed_is_noticed_and_forgotten(replica):
    await page(replica({"a": FakeTarget(30)}))
    other = replica({"a": FakeTarget(31)})
    assert await page(other, 10, 2) == ["!", "!"]
    assert (await other.search(ask())).count == 31


async def test_a_slow_redis_costs_a_request_a_bounded_time_and_no_record(replica, monkeypatch):
    events = Events()
    catalog = replica({"a": FakeTarget(500)}, events=events)
    client = catalog.store._redis_client._client
    calls, evaluate = [], client.eval

    async def slowly(*arguments):
        calls.append(arguments)
        await asyncio.sleep(0.2)
        return await evaluate(*arguments)

    monkeypatch.setattr(client, "eval", slowly)
    monkeypatch.setattr(redis_client, "MAX_WAIT_SECONDS", 0.3)
    with Deadline(60):
        assert await page(catalog, 0, 500) == [f"a{n}" for n in range(500)]
    assert len(calls) <= 2
    assert events.redis[-1] is False


async def test_a_search_has_the_key_that_released_replicas_give_it(replica, server, pytestconfig):
    query = cql.parse('dc.title = whale and dc.creator all "herman melville"')
    await replica({"a": FakeTarget(1)}).search(query)
    released = pytestconfig.rootpath / "tests/released/d5dc682/redis_key.txt"
    assert server.client.keys() == [released.read_bytes().strip()]

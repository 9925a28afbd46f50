"""Two replicas share Redis behind the shipped HAProxy configuration, and one is killed."""

import http.client
import itertools
import re
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from rig.processes import serving
from tests.support.gateway import ROOT, eventually, get, search_path, serve
from tests.support.library import BOOKS, books_config, zoomsh
from tests.support.shared import need

CLIENTS = 4
SEARCHES = 240


def redis():
    command = [need("redis-server", "redis-server"), "--bind", "127.0.0.1", "--save", ""]
    return serving(lambda port: [*command, "--port", str(port)])


def haproxy(folder, replicas):
    text = (ROOT / "deploy/haproxy/haproxy.cfg").read_text().replace("maxconn 4000", "maxconn 200")
    places = iter(f"127.0.0.1:{each.port} port {each.admin_port}" for each in replicas)
    text = re.sub(r"(?m)^( +server \w+) .*", lambda line: f"{line[1]} {next(places)}", text)

    def command(port):
        config = folder / "haproxy.cfg"
        config.write_text(re.sub(r"(?m)^( +bind) .*", rf"\1 127.0.0.1:{port}", text))
        return [need("haproxy", "haproxy"), "-db", "-f", config]

    return serving(command)


@pytest.fixture
def site(tmp_path):
    """The balancer's port, the two replicas, Redis, and the catalogue behind them all."""
    with serve(books_config(tmp_path)) as catalogue, redis() as cache:
        text = f"""
            [server]
            admin_listen = "127.0.0.1:0"
            proxies = ["127.0.0.1"]
            [targets.far]
            url = "z3950://127.0.0.1:{catalogue.port}/books"
            timeout = 60
            [databases.union]
            targets = ["far"]
            deadline = 60
            [cache]
            redis = "redis://127.0.0.1:{cache.port}/0"
        """
        with serve(text) as one, serve(text) as two, haproxy(tmp_path, [one, two]) as balancer:
            yield balancer.port, (one, two), cache, catalogue


def is_answered(port, number):
    """Search for one volume. False means that the connection broke; a wrong answer fails."""
    volume = number % BOOKS
    try:
        reply = get(
            port, search_path("union", f"rec.id=b{volume} not x{number}"), None, "127.0.0.2"
        )
    except (ConnectionError, http.client.HTTPException):
        return False
    assert (reply.count, f"Volume {volume}." in reply.text) == (1, True)
    return True


def searches(gateway):
    return gateway.metrics().total("tarjoman_requests_total", operation="search")


def test_searches_go_on_after_a_replica_and_then_redis_are_killed(site):
    port, (one, two), cache, catalogue = site

    numbers = itertools.count(1000)

    def shared_by_both():
        """A search put to each replica in turn reaches the catalogue once."""
        number, before = next(numbers), [searches(each) for each in (one, two, catalogue)]
        assert is_answered(port, number)
        time.sleep(0.05)  # Redis is written after the answer
        assert is_answered(port, number)
        return [searches(each) for each in (one, two, catalogue)] == [each + 1 for each in before]

    eventually(shared_by_both, seconds=20)
    assert eventually(lambda: two.events("request"))[0]["address"] == "127.0.0.2"

    with ThreadPoolExecutor(CLIENTS) as pool:
        load = [pool.submit(is_answered, port, number) for number in range(SEARCHES)]
        load[SEARCHES // 4].result()
        one.process.kill()
        broken = [number for number, search in enumerate(load) if not search.result()]
    assert len(broken) <= 2 * CLIENTS, "only the requests that the replica held may be lost"
    assert all(is_answered(port, number) for number in broken)
    assert f"{BOOKS} hits" in zoomsh(f"connect 127.0.0.1:{port}/union", "search whale")

    cache.stop()
    assert all(is_answered(port, number) for number in range(SEARCHES, SEARCHES + 10))
    eventually(lambda: two.metrics().total("tarjoman_redis_failing") == 1)

"""What a running gateway's metrics show of its targets and workers."""

import asyncio

import pytest
from aiohttp import web

from rig.processes import reserved_port
from tests.support.gateway import eventually, serve
from tests.support.library import BOOKS, books_config
from tests.support.sru import diagnostic, http_server, search_response


@pytest.mark.parametrize("exists", [True, False])
def test_an_inherited_metrics_folder_is_ignored(tmp_path, exists):
    folder = tmp_path / "inherited"
    if exists:
        folder.mkdir()
    with serve(books_config(tmp_path), env={"PROMETHEUS_MULTIPROC_DIR": str(folder)}) as gateway:
        assert gateway.metrics().total("tarjoman_workers") == 1
    assert list(folder.glob("*")) == []


@pytest.mark.parametrize("records", [None, {1: diagnostic(63)}])
async def test_a_target_that_counts_and_never_delivers_shows(records):
    async def answer(request):
        return web.Response(text=search_response(1, records))

    def run(port):
        url = f"http://127.0.0.1:{port}/db"
        with serve(f"[targets.a]\nurl = '{url}'\n[databases.db]\ntargets = ['a']") as gateway:
            assert [gateway.search("db", f"word{n}").count for n in range(6)] == [1] * 6
            eventually(lambda: gateway.metrics().total("tarjoman_target_up") == 0)
            return gateway.metrics()

    async with http_server(answer) as port:
        found = await asyncio.to_thread(run, port)
    assert found.total("tarjoman_target_deliveries_total", outcome="none") >= 6
    assert found.total("tarjoman_target_breaker_state") == 0


def test_each_mirror_has_series_of_its_own_until_a_reload_removes_it(tmp_path):
    plain = books_config(tmp_path)
    with reserved_port() as closed:
        mirrored = plain.replace("url = ", f"url = 'z3950://127.0.0.1:{closed}/db'\nmirrors = [")
        with serve(mirrored.replace(".mrc'", ".mrc']")) as gateway:
            assert gateway.search("books", "whale").count == BOOKS
            eventually(lambda: 'mirror_up{mirror="0",target="shelf"} 0.0' in gateway.metrics())
            found = gateway.metrics()
            assert found.total("tarjoman_mirror_up", mirror="1") == 1
            assert found.total("tarjoman_mirror_requests_total", mirror="1", outcome="ok") == 1
            assert found.total("tarjoman_target_up") == 1
            assert gateway.reload(plain)
            eventually(lambda: "mirror=" not in gateway.metrics())

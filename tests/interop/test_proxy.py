"""Both clients reach their targets through tinyproxy."""

import asyncio
import contextlib
import ssl
import subprocess
import sys

import pytest
from aiohttp import web

from adapters.proxy import Proxy
from adapters.target import Target
from crosswalks.errors import TargetError, TargetUnreachable
from crosswalks.query import cql
from gateway.databases.build import connect
from rig.processes import reserved_port, serving
from tests.support.shared import need
from tests.support.sru import http_server, search_response

QUERY = "dc.title=the"


@pytest.fixture(scope="module")
def tinyproxy(tmp_path_factory):
    program, path = need("tinyproxy", "tinyproxy"), tmp_path_factory.mktemp("proxy") / "conf"

    def command(port):
        path.write_text(f"Port {port}\nListen 127.0.0.1\nBasicAuth ann hunter2\nLogLevel Connect\n")
        return [program, "-d", "-c", path]

    with serving(command) as server:
        server.url = f"http://ann:hunter%32@127.0.0.1:{server.port}"
        yield server


@pytest.fixture(scope="module")
def tls(tmp_path_factory):
    """A server's context, and the path of its certificate."""
    folder = tmp_path_factory.mktemp("tls")
    key, certificate = folder / "key.pem", folder / "certificate.pem"
    words = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test"
    words += f" -addext subjectAltName=IP:127.0.0.1 -keyout {key} -out {certificate}"
    subprocess.run([need("openssl", "openssl"), *words.split()], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    return context, str(certificate)


@contextlib.asynccontextmanager
async def behind_tls(port, context):
    async def copy(reader, writer):
        with contextlib.closing(writer), contextlib.suppress(OSError):
            while data := await reader.read(65536):
                writer.write(data)

    async def relay(reader, writer):
        their_reader, their_writer = await asyncio.open_connection("127.0.0.1", port)
        await asyncio.gather(copy(reader, their_writer), copy(their_reader, writer))

    with contextlib.closing(await asyncio.start_server(relay, "127.0.0.1", ssl=context)) as server:
        yield server.sockets[0].getsockname()[1]


async def first_ids(url, **settings):
    catalog = connect(Target("t", url, timeout=60, **settings))
    try:
        found = await catalog.search(cql.parse(QUERY))
        return [hit.id for hit in await found.fetch(0, 3)]
    finally:
        await catalog.close()


@pytest.mark.parametrize("scheme", ["z3950", "http"])
async def test_records_come_through_the_proxy(tinyproxy, marc21_zebra, scheme):
    url, before = f"{scheme}://127.0.0.1:{marc21_zebra}/db", len(tinyproxy.log())
    ids = await first_ids(url, proxy=tinyproxy.url)
    assert len(ids) == 3
    assert ids == await first_ids(url, proxy="")
    assert ("GET http" if scheme == "http" else "CONNECT 127") in tinyproxy.log()[before:]


@pytest.mark.parametrize("scheme", ["z3950s", "https"])
async def test_tls_is_verified_inside_the_tunnel(tinyproxy, marc21_zebra, tls, scheme):
    async with behind_tls(marc21_zebra, tls[0]) as port:
        url = f"{scheme}://127.0.0.1:{port}/db"
        assert len(await first_ids(url, proxy=tinyproxy.url, ca_file=tls[1])) == 3
        assert f"CONNECT 127.0.0.1:{port}" in tinyproxy.log()
        with pytest.raises(TargetUnreachable, match="certificate is refused"):
            await first_ids(url, proxy=tinyproxy.url)


@pytest.mark.parametrize("scheme", ["z3950", "z3950s", "http", "https"])
async def test_a_proxys_failure_is_named_and_its_password_is_not(tinyproxy, scheme):
    with reserved_port() as closed:
        for proxy, cause in [
            (f"127.0.0.1:{tinyproxy.port}", "the proxy refused the login"),
            (f"ann:hunter2@127.0.0.1:{closed}", "the proxy: [Cc]onnection refused"),
            (tinyproxy.url, "HTTP 500"),
        ]:
            with pytest.raises(TargetError, match=cause) as caught:
                await first_ids(f"{scheme}://127.0.0.1:{closed}/db", proxy=proxy)
            assert "hunter" not in str(caught.value)


@pytest.mark.parametrize("scheme", ["http", "https"])
async def test_the_target_gets_its_own_login_and_not_the_proxys(tinyproxy, tls, scheme):
    seen = []

    async def answer(request):
        seen.append(request.headers)
        return web.Response(text=search_response(0))

    async with http_server(answer, tls[0] if scheme == "https" else None) as port:
        url = f"{scheme}://bob:x@127.0.0.1:{port}/db"
        await first_ids(url, proxy=tinyproxy.url, ca_file=tls[1])
    assert seen[0]["Authorization"] == "Basic Ym9iOng="
    assert "Proxy-Authorization" not in seen[0]


def test_search_and_probe_take_a_proxy(tinyproxy, marc21_zebra):
    def run(*words):
        command = [sys.executable, "-m", "gateway", *words]
        return subprocess.run(command, capture_output=True, text=True, timeout=100)

    url, before = f"z3950://127.0.0.1:{marc21_zebra}/db", len(tinyproxy.log())
    assert "record 1:" in run("search", url, QUERY, "--proxy", tinyproxy.url).stdout
    assert "CONNECT" in tinyproxy.log()[before:]
    assert 'proxy = "${DB_PROXY}"' in run("probe", url, "--proxy", tinyproxy.url).stdout
    wrong = run("search", url, QUERY, "--proxy", "socks5://127.0.0.1:1")
    assert (wrong.returncode, "--proxy must be http://" in wrong.stderr) == (2, True)


@pytest.mark.parametrize("url", ["https://h", "http://", "h:0", "h:x", "a:hunter/2@h", "h/path"])
def test_a_wrong_proxy_is_refused_without_being_quoted(url):
    with pytest.raises(ValueError, match=r"^must be http://host:port or [^ ]+$"):
        Proxy.parse(url)

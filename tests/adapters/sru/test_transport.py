import asyncio
import gzip
import socket
import ssl
import subprocess
import traceback
import zlib

import pytest
from aiohttp import web

from adapters.target import TargetBusy
from crosswalks.errors import TargetError, TargetTimeout, TargetUnreachable
from crosswalks.limits import Limits
from crosswalks.query import cql
from tests.support.shared import need
from tests.support.sru import connected, diagnostic, http_server, scripted, search_response

FISH = cql.parse("fish")
THREE = search_response(3)


async def test_a_url_keeps_only_the_parameters_that_are_not_the_requests():
    seen = []

    async def handler(request):
        seen.append(request.query)
        return web.Response(text=THREE)

    async with http_server(handler) as port:
        url = f"http://127.0.0.1:{port}/db?operation=explain&key=a%2Bb%26c&version=1.1"
        async with connected(url) as catalog:
            await catalog.search(FISH)
    given = [seen[0].getall(name) for name in ("operation", "version", "key")]
    assert given == [["searchRetrieve"], ["1.2"], ["a+b&c"]]


async def test_connections_are_capped_and_kept():
    release, transports = asyncio.Event(), set()

    async def answer(request):
        transports.add(request.transport)
        await release.wait()
        return THREE

    async with scripted(answer, connections=2) as catalog:
        searches = asyncio.gather(*[catalog.search(FISH) for _ in range(9)])
        while len(catalog.seen) < 2:
            await asyncio.sleep(0.005)
        assert catalog.pool_use() == (2, 2)
        release.set()
        assert [found.count for found in await searches] == [3] * 9
        assert (len(transports), catalog.pool_use()) == (2, (0, 2))
    assert catalog.pool_use() == (0, 0)


@pytest.mark.parametrize("method", ["get", "post", "soap"])
async def test_a_stale_connection_is_retried_on_a_new_one(method):
    used, stale = set(), set()

    async def answer(request):
        if request.transport in stale:
            request.transport.abort()
        used.add(request.transport)
        return THREE

    async with scripted(answer, sru_method=method) as catalog:
        await asyncio.gather(*[catalog.search(FISH) for _ in range(3)])
        stale |= used
        assert (await catalog.search(FISH)).count == 3
        assert len(catalog.seen) == 5


async def test_a_cancelled_request_frees_its_connection():
    async def answer(request):
        if len(catalog.seen) == 1:
            search.cancel()
            await asyncio.Event().wait()
        return THREE

    async with scripted(answer, connections=1) as catalog:
        search = asyncio.ensure_future(catalog.search(FISH))
        await asyncio.wait([search])
        assert catalog.pool_use() == (0, 0)
        assert (await catalog.search(FISH)).count == 3


async def test_timeout():
    async with scripted(lambda request: asyncio.Event().wait(), timeout=0.05) as catalog:
        with pytest.raises(TargetTimeout, match=r"no answer in 0\.05 s"):
            await catalog.search(FISH)


async def test_basic_login():
    async with scripted(THREE, user="ann", password="sé") as catalog:
        await catalog.search(FISH)
    assert catalog.seen[0].headers["Authorization"] == "Basic YW5uOnPDqQ=="


async def test_no_error_holds_the_password():
    async def refuse(request):
        return web.Response(status=401, text="hunter2 is wrong")

    errors = []
    for answer in (refuse, search_response(0, diagnostics=diagnostic(3, "ann/hunter2"))):
        async with scripted(answer, user="ann", password="hunter2") as catalog:
            with pytest.raises(TargetError, match="check user and password") as caught:
                await catalog.search(FISH)
        errors.append(caught.value)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        url = f"http://ann:hunter2@127.0.0.1:{closed.getsockname()[1]}/db?key=hunter2"
        async with connected(url) as catalog:
            with pytest.raises(TargetUnreachable, match="refused") as caught:
                await catalog.search(FISH)
    for error in [*errors, caught.value]:
        assert "hunter2" not in "".join(traceback.format_exception(error)) + error.detail


async def test_a_target_that_quotes_the_request_gives_no_login_away():
    async def quote_it(request):
        said = f"{request.headers['Authorization']} {request.query['x-password']}"
        return web.Response(text=search_response(0, diagnostics=diagnostic(1, said)))

    async with http_server(quote_it) as port:
        url = f"http://127.0.0.1:{port}/?x-password=hunter3"
        async with connected(url, user="ann", password="x2") as catalog:
            with pytest.raises(TargetError, match=r"Basic \*\*\* \*\*\*"):
                await catalog.search(FISH)


async def test_the_parameters_of_the_url_are_kept():
    seen = []

    async def answer(request):
        seen.append(request.query)
        return web.Response(text=THREE)

    async with (
        http_server(answer) as port,
        connected(f"http://127.0.0.1:{port}/?k=a%26b") as client,
    ):
        await client.search(FISH)
    assert (seen[0]["k"], seen[0]["query"]) == ("a&b", '"fish"')


def redirect(location):
    return web.Response(status=302, headers={"Location": location})


async def test_a_redirect_within_the_server_is_followed_but_not_for_ever():
    async def moved(request):
        return THREE if request.path == "/new" else redirect(f"/new?{request.query_string}")

    async def circular(request):
        return redirect("/db")

    async with scripted(moved) as catalog:
        assert (await catalog.search(FISH)).count == 3
    async with scripted(circular) as catalog:
        with pytest.raises(TargetError, match="redirects more than"):
            await catalog.search(FISH)


async def test_nothing_goes_to_another_host_or_a_proxy(monkeypatch):
    strays = []

    async def elsewhere(request):
        strays.append(request)
        return web.Response(text=THREE)

    async with http_server(elsewhere) as port:
        monkeypatch.setenv("http_proxy", f"http://127.0.0.1:{port}")
        for name in ("no_proxy", "NO_PROXY"):
            monkeypatch.delenv(name, raising=False)

        async def answer(request):
            return redirect(f"http://127.0.0.1:{port}/db")

        async with scripted(answer) as catalog:
            with pytest.raises(TargetError, match="redirects to another host"):
                await catalog.search(FISH)
    assert strays == []


@pytest.mark.parametrize(("name", "squeeze"), [("gzip", gzip.compress), ("deflate", zlib.compress)])
async def test_the_size_limit_applies_to_the_inflated_reply(name, squeeze):
    body = squeeze(THREE.encode() + b" " * 3_000_000)

    async def answer(request):
        return web.Response(body=body, headers={"Content-Encoding": name})

    async with scripted(answer) as catalog:
        assert (await catalog.search(FISH)).count == 3
    async with scripted(answer, limits=Limits(reply_bytes=2_000_000)) as catalog:
        with pytest.raises(TargetError, match=r"limits\.reply_bytes"):
            await catalog.search(FISH)


@pytest.mark.parametrize("declared", [None, 10**12])
async def test_an_endless_reply_is_cut_off(declared):
    async def answer(request):
        response = web.StreamResponse()
        response.content_length = declared
        await response.prepare(request)
        await response.write(b" " * 20_000)
        await asyncio.Event().wait()

    async with scripted(answer, limits=Limits(reply_bytes=10_000)) as catalog:
        with pytest.raises(TargetError, match=r"limits\.reply_bytes"):
            await catalog.search(FISH)
        assert catalog.pool_use() == (0, 0)


async def test_an_http_error_is_named():
    async def answer(request):
        return web.Response(status=503, text=search_response(0))

    async with scripted(answer) as catalog:
        with pytest.raises(TargetError, match="HTTP 503 Service Unavailable"):
            await catalog.search(FISH)


async def test_tls_is_verified(tmp_path):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test"
    names = ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
    subprocess.run(
        [need("openssl", "openssl"), *request.split(), *names], check=True, capture_output=True
    )
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)

    async def answer(request):
        return web.Response(text=THREE)

    async with http_server(answer, tls) as port:
        url = f"https://127.0.0.1:{port}/db"
        async with connected(url, ca_file=str(certificate)) as catalog:
            assert (await catalog.search(FISH)).count == 3
        async with connected(url) as catalog:
            with pytest.raises(TargetUnreachable, match="certificate is refused"):
                await catalog.search(FISH)


async def test_a_cookie_goes_back_to_the_target_that_set_it():
    async def answer(request):
        if request.headers.get("Cookie") == "visit=a/b=":
            return THREE
        return web.Response(
            status=302, headers={"Location": request.path_qs, "Set-Cookie": "visit=a/b="}
        )

    async with scripted(answer) as catalog:
        assert [(await catalog.search(FISH)).count for _ in range(2)] == [3, 3]
    assert len(catalog.seen) == 3


@pytest.mark.parametrize(("status", "method"), [(303, "GET"), (307, "POST")])
async def test_only_303_turns_a_post_into_a_get(status, method):
    async def answer(request):
        moved = web.Response(status=status, headers={"Location": "/result"})
        return THREE if request.path == "/result" else moved

    async with scripted(answer, sru_method="post") as catalog:
        await catalog.search(FISH)
    assert [request.method for request in catalog.seen] == ["POST", method]


@pytest.mark.parametrize(
    ("status", "retry_after", "seconds"),
    [
        (429, "120", 120),
        (429, "soon", None),
        (429, "Wed, 21 Oct 99999999999 07:28:30 GMT", None),
        (503, "Wed, 21 Oct 2015 07:28:30 GMT", 30),
        (503, "Wed, 21 Oct 2015 07:00:00 GMT", 0),
    ],
)
async def test_a_request_for_a_pause_is_read(status, retry_after, seconds):
    async def answer(request):
        headers = {"Retry-After": retry_after, "Date": "Wed, 21 Oct 2015 07:28:00 GMT"}
        return web.Response(status=status, headers=headers)

    async with scripted(answer) as catalog:
        with pytest.raises(TargetBusy, match=f"HTTP {status}") as caught:
            await catalog.search(FISH)
    assert caught.value.seconds == seconds

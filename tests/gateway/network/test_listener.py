"""The port itself: both protocols, the limits, allow-lists, load balancers and TLS."""

import contextlib
import http.client
import re
import select
import socket
import ssl
import struct
import subprocess
import time

import pytest

from tests.support.gateway import eventually, search_path, serve
from tests.support.library import (
    BOOKS,
    Z3950_INIT,
    books_config,
    connect,
    init_is_accepted,
    read_to_end,
    waiting_target,
    z3950_session,
    zoomsh,
)
from tests.support.shared import need

SERVER = '[server]\nadmin_listen = "127.0.0.1:0"\n'
SEARCH = f"GET {search_path('books', 'whale')} HTTP/1.1\r\nHost: x\r\n".encode()
POST = b"POST /books HTTP/1.1\r\nHost: x\r\nContent-Type: text/xml\r\n"
LAST_SEARCH = SEARCH + b"Connection: close\r\n\r\n"
FOUND = f"numberOfRecords>{BOOKS}<".encode()


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    books = books_config(tmp_path_factory.mktemp("books"))
    with serve(books + SERVER) as running:
        running.books = books
        yield running


@pytest.fixture
def configured(running):
    """The one gateway, reloaded with more lines after `[server]`, and with no client left."""

    def configure(lines=""):
        assert running.reload(running.books + SERVER + lines), running.log()
        eventually(lambda: running.metrics().total("tarjoman_connections") == 0)
        return running

    yield configure
    assert not [each for each in running.events("message") if each["level"] == "error"]


def exchange(port, data, source="127.0.0.1"):
    with connect(port, source) as client:
        client.sendall(data)
        return read_to_end(client)


def test_one_port_answers_both_protocols_even_byte_by_byte(configured):
    port = configured().port
    for request, expected in ((LAST_SEARCH, b"HTTP/1.1 200"), (Z3950_INIT, b"\xb5")):
        with connect(port) as client:
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            for byte in request:
                client.sendall(bytes([byte]))
            assert client.recv(100).startswith(expected)


def test_a_url_may_have_letters_that_are_not_percent_encoded(configured):
    request = LAST_SEARCH.replace(b"whale", "whàle+or+کتاب".encode())
    with connect(configured().port) as client:
        middle = request.index("ت".encode()) + 1
        client.sendall(request[:middle])
        time.sleep(0.05)
        client.sendall(request[middle:])
        assert FOUND in read_to_end(client)


def test_pipelined_requests_are_all_answered(configured):
    assert exchange(configured().port, (SEARCH + b"\r\n") * 40 + LAST_SEARCH).count(FOUND) == 41


def test_a_half_closed_client_is_answered(configured):
    def answered():  # the gateway waits only a moment, which a loaded machine may miss
        with connect(port) as client:
            client.sendall(SEARCH + b"\r\n")
            client.shutdown(socket.SHUT_WR)
            return FOUND in read_to_end(client)

    port = configured().port
    eventually(answered, seconds=20)


def test_an_upgrade_to_http_2_is_ignored(configured):
    """Java's client makes it with every request."""
    offer = {"Connection": "Upgrade, HTTP2-Settings", "Upgrade": "h2c", "HTTP2-Settings": ""}
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    client = http.client.HTTPConnection("127.0.0.1", configured().port, 30)
    with contextlib.closing(client):
        for _ in range(2):
            client.request("GET", "/books?query=whale", headers=offer)
            assert FOUND in client.getresponse().read()
            client.request("POST", "/books", "query=whale", offer | form)
            assert FOUND in client.getresponse().read()


def test_a_malformed_header_is_refused_and_not_quoted(configured):
    gateway = configured()
    reply = exchange(gateway.port, SEARCH + b"Authorization : Basic hunter2\r\n\r\n")
    assert b" 400 " in reply.splitlines()[0]
    assert gateway.search("books", "whale").count == BOOKS
    assert "hunter2" not in gateway.log() + reply.decode()
    assert gateway.metrics().total("tarjoman_connections_refused_total", reason="malformed") == 1


def test_the_longest_query_fits_a_url_even_percent_encoded(configured):
    gateway = configured("[limits]\nrequest_bytes = 1000")
    assert "iagnostic" not in gateway.search("books", "ک" * 16_000).text
    assert "limits.query_bytes" in gateway.search("books", "ک" * 17_000).text


@pytest.mark.parametrize(
    ("start", "status"),
    [
        (b"GET /books?query=", b"414"),
        (SEARCH + b"Cookie: ", b"431"),
        (POST + b"Content-Length: 99999999999\r\n\r\n", b"413"),
        (POST + b"Transfer-Encoding: chunked\r\n\r\nffffff\r\n", b"413"),
    ],
    ids=["line", "header", "length", "chunk"],
)
def test_an_endless_request_gets_one_refusal_that_names_the_limit(configured, start, status):
    reply = exchange(configured().port, start + b"a" * 5_000_000)
    assert re.findall(rb"HTTP/1\.. (\d+)", reply) == [status]
    assert b"limits.request_bytes" in reply


def test_a_refused_body_is_not_waited_for(configured):
    with connect(configured().port) as client:
        client.sendall(POST + b"Content-Length: 99999999999\r\n\r\n")
        assert client.recv(12) == b"HTTP/1.1 413"
        client.settimeout(8)  # aiohttp alone would linger for ten seconds
        assert b"limits.request_bytes" in read_to_end(client)


def test_a_large_cookie_of_another_application_does_no_harm(configured):
    request = LAST_SEARCH.replace(b"Host:", b"Cookie: " + b"a" * 20_000 + b"\r\nHost:")
    assert FOUND in exchange(configured().port, request)


def test_a_silent_or_slow_sender_is_cut_off(configured):
    gateway = configured("[limits]\nrequest_seconds = 1")
    with connect(gateway.port) as silent, connect(gateway.port) as slow:
        slow.sendall(SEARCH)
        slow.sendall(b"X-More: ")
        while not select.select([slow], [], [], 0.05)[0]:
            slow.sendall(b"yes")
        reply = read_to_end(slow)
        assert read_to_end(silent) == b""
    assert reply.startswith(b"HTTP/1.1 408")
    assert b"limits.request_seconds" in reply


def test_a_slow_answer_is_not_a_slow_request_nor_an_idle_connection(configured):
    with waiting_target() as target:
        gateway = configured(target.config + "[limits]\nrequest_seconds = 1\nidle_seconds = 0.2")
        with connect(gateway.port) as client:
            client.sendall(SEARCH.replace(b"/books", b"/slow") + b"\r\n")
            assert target.asked.wait(30)
            time.sleep(1.3)
            target.release.set()
            reply = read_to_end(client)  # which ends when the connection has been idle
    assert reply.startswith(b"HTTP/1.1 200")
    assert reply.count(b"HTTP/1.1") == 1


def test_a_client_that_never_reads_is_cut_off(configured):
    gateway = configured("[limits]\nrequest_seconds = 1")
    before = gateway.metrics().total("tarjoman_connections_refused_total", reason="slow")
    with connect(gateway.port) as client:
        client.sendall((SEARCH + b"\r\n") * 1500)
        name = "tarjoman_connections_refused_total"
        eventually(lambda: gateway.metrics().total(name, reason="slow") > before)
        eventually(lambda: gateway.metrics().total("tarjoman_connections") == 0)


def test_a_client_that_goes_away_frees_its_target_connection(configured):
    def busy():
        return gateway.metrics().total("tarjoman_target_connections", target="slow", state="busy")

    with waiting_target() as target:
        gateway = configured(target.config)
        with connect(gateway.port) as client:
            client.sendall(SEARCH.replace(b"/books", b"/slow") + b"\r\n")
            assert target.asked.wait(30)
            assert busy() == 1
        eventually(lambda: busy() == 0, seconds=30)
        eventually(lambda: gateway.events("request")[-1]["outcome"] == "abandoned", seconds=10)


def test_a_full_gateway_refuses_in_each_protocol_and_recovers(configured):
    gateway = configured("[limits]\nconnections = 2")
    with z3950_session(gateway.port), z3950_session(gateway.port):
        reply = gateway.search("books", "whale")
        assert (reply.status, reply.headers["Retry-After"]) == (503, "1")
        assert "limits.connections" in reply.xml.findtext(".//{*}message")
        assert gateway.metrics().total("tarjoman_connections", protocol="z3950") == 2
        assert "limits.connections" in zoomsh(f"connect 127.0.0.1:{gateway.port}/books")
    eventually(lambda: gateway.search("books", "whale").status == 200)


def test_one_address_cannot_keep_the_others_out(configured):
    gateway = configured("[limits]\nconnections = 3")
    with contextlib.ExitStack() as stack:
        first, idlest, last = [stack.enter_context(z3950_session(gateway.port)) for _ in range(3)]
        assert init_is_accepted(first)
        assert init_is_accepted(last)
        assert init_is_accepted(stack.enter_context(connect(gateway.port, "127.0.0.2")))
        assert read_to_end(idlest) == b""
        for source in ("127.0.0.1", "127.0.0.2"):
            assert gateway.search("books", "whale", source=source).status == 503
        assert init_is_accepted(first)


def test_connections_past_the_limit_are_closed_soon(configured):
    gateway = configured("[limits]\nconnections = 1")
    with z3950_session(gateway.port) as admitted, contextlib.ExitStack() as stack:
        clients = [stack.enter_context(connect(gateway.port)) for _ in range(400)]
        assert {read_to_end(client) for client in clients} == {b""}
        assert init_is_accepted(admitted)


def test_an_address_outside_the_allow_list_is_refused(configured):
    gateway = configured('allow = ["127.0.0.1"]')
    for path in (search_path("books", "whale"), "/", "/metrics"):
        assert gateway.get(path, source="127.0.0.2").status == 403
    with connect(gateway.port, "127.0.0.2") as client:
        assert not init_is_accepted(client)
    assert gateway.search("books", "whale").count == BOOKS


def proxy_v2(address):
    body = socket.inet_aton(address) + socket.inet_aton("127.0.0.1") + struct.pack("!HH", 1, 2)
    return b"\r\n\r\n\x00\r\nQUIT\n\x21\x11" + struct.pack("!H", len(body)) + body


def proxy_v1(address):
    return f"PROXY TCP4 {address} 127.0.0.1 1 2\r\n".encode()


@pytest.mark.parametrize("header", [proxy_v1, proxy_v2])
def test_only_a_listed_balancer_may_name_the_client(configured, header):
    port = configured('proxies = ["127.0.0.2"]\nallow = ["192.0.2.7", "127.0.0.1"]').port
    assert FOUND in exchange(port, header("192.0.2.7") + LAST_SEARCH, "127.0.0.2")
    assert b" 403 " in exchange(port, header("192.0.2.8") + LAST_SEARCH, "127.0.0.2")
    assert exchange(port, LAST_SEARCH, "127.0.0.2") == b""
    assert b" 403 " in exchange(port, header("192.0.2.7") + LAST_SEARCH, "127.0.0.3")
    assert FOUND not in exchange(port, header("192.0.2.7") + LAST_SEARCH)


@pytest.fixture(scope="module")
def identity(tmp_path_factory):
    """A certificate for localhost, and its key."""
    folder = tmp_path_factory.mktemp("tls")
    key, certificate = folder / "key.pem", folder / "certificate.pem"
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost"
    command = [need("openssl", "openssl"), *request.split(), "-keyout", key, "-out", certificate]
    subprocess.run(command, check=True, capture_output=True)
    return certificate, key


def test_a_targets_certificate_is_verified_against_the_system_trust_store(configured, identity):
    certificate, key = identity
    port = configured(f"tls_certificate = '{certificate}'\ntls_key = '{key}'").port
    urls = [f"{s}://{h}:{port}" for h in ("localhost", "127.0.0.1") for s in ("https", "z3950s")]
    text = "".join(f"[targets.t{n}]\nurl = '{url}/books'\n" for n, url in enumerate(urls))
    text += "[databases.all]\ntargets = ['t0', 't1', 't2', 't3']\n"
    with serve(text, env={"SSL_CERT_FILE": str(certificate)}) as near:
        reports = near.search("all", "whale").xml.findall(".//{urn:tarjoman:1}target")
    assert [each.get("status") for each in reports] == ["ok", "ok", "unreachable", "unreachable"]
    assert all("certificate" in each.text for each in reports[2:])


def test_tls_carries_both_protocols(configured, identity):
    certificate, key = identity
    gateway = configured(f"tls_certificate = '{certificate}'\ntls_key = '{key}'")
    context = ssl.create_default_context(cafile=certificate)
    with context.wrap_socket(connect(gateway.port), server_hostname="localhost") as client:
        assert init_is_accepted(client)
    with context.wrap_socket(connect(gateway.port), server_hostname="localhost") as client:
        client.sendall(LAST_SEARCH)
        assert FOUND in read_to_end(client)
    assert FOUND not in exchange(gateway.port, LAST_SEARCH)
    eventually(lambda: gateway.metrics().total("tarjoman_connections") == 0)

    configured(f"tls_certificate = '{certificate}'\ntls_key = '{key}'\n[limits]\nconnections = 2")
    with connect(gateway.port) as mute, connect(gateway.port):
        newcomer = connect(gateway.port, "127.0.0.2")
        with context.wrap_socket(newcomer, server_hostname="localhost") as client:
            assert init_is_accepted(client)
        mute.settimeout(10)
        assert read_to_end(mute) == b""
    assert not gateway.reload(f"{gateway.books}{SERVER}tls_certificate = '{certificate}'")

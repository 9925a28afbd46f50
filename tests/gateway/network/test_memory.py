"""The bounds on what all of a worker's connections hold together."""

import contextlib
import select
import socket

import pytest
from yarl import URL

from crosswalks.formats import iso2709
from gateway.network import leftovers
from tests.gateway.network.test_listener import POST, SEARCH
from tests.support.gateway import eventually, search_path, serve
from tests.support.library import connect, read_to_end
from tests.support.records import record


@pytest.fixture(scope="module")
def gateway(tmp_path_factory):
    path = tmp_path_factory.mktemp("large") / "books.mrc"
    book = record("marc21", "001 a", "245 00$aWhale", *["500 ##$a" + "." * 9000] * 10)
    path.write_bytes(iso2709.write(book) * 60)
    with serve(f"[targets.t]\nurl = 'file:{path}'\n[databases.books]\ntargets = ['t']") as running:
        yield running
        assert not [each for each in running.events("message") if each["level"] == "error"]


def cut_off(gateway):
    return gateway.metrics().total("tarjoman_connections_refused_total", reason="memory")


@pytest.mark.parametrize(
    "start",
    [
        SEARCH + b"Cookie: ",
        POST + b"Content-Length: 1040000\r\n\r\n",
        bytes.fromhex("b4830ff000 83830fef00"),
    ],
    ids=["head", "body", "z3950"],
)
def test_too_many_large_requests_are_refused_and_small_ones_served(gateway, start):
    with contextlib.ExitStack() as stack:
        clients = [stack.enter_context(connect(gateway.port)) for _ in range(20)]
        for client in clients:
            client.sendall(start + b"a" * 1_000_000)
        refused = eventually(lambda: select.select(clients, [], [], 0)[0])
        assert b"as many large requests as it can" in read_to_end(refused[0])
        assert gateway.search("books", "whale", maximumRecords=0).count == 60


def test_clients_that_leave_much_unread_are_cut_off_early(gateway):
    before = cut_off(gateway)
    request = f"GET {search_path('books', 'whale', maximumRecords=60)} HTTP/1.1\r\nHost: x\r\n\r\n"
    with contextlib.ExitStack() as stack:
        for _ in range(14):
            client = stack.enter_context(socket.socket())
            client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
            client.connect(("127.0.0.1", gateway.port))
            client.sendall(request.encode())
            client.recv(1)
        eventually(lambda: cut_off(gateway) > before, seconds=20)


def test_long_urls_are_forgotten():
    url = URL.build(path="/long", encoded=True)
    leftovers.add(10**7)
    assert URL.build(path="/long", encoded=True) is not url

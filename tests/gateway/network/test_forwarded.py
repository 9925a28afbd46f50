import pytest

from gateway.access.addresses import Networks
from gateway.network.forwarded import client_address
from tests.gateway.network.test_listener import (  # noqa: F401
    FOUND,
    LAST_SEARCH,
    configured,
    exchange,
    running,
)
from tests.support.gateway import eventually
from tests.support.library import connect, init_is_accepted

PROXY = "127.0.0.2"
LISTED = f'reverse_proxies = ["{PROXY}"]\n'


@pytest.mark.parametrize(
    ("headers", "expected"),
    [
        ([], "10.0.0.1"),
        (["192.0.2.9, 192.0.2.7"], "192.0.2.7"),
        (["192.0.2.9", "192.0.2.7,10.0.0.2"], "192.0.2.7"),
        (["10.0.0.3, 10.0.0.2"], "10.0.0.3"),
        (["192.0.2.7:4711"], "192.0.2.7"),
        (["[2001:DB8:0::1]:4711"], "2001:db8::1"),
        (["::ffff:192.0.2.7"], "192.0.2.7"),
        (["192.0.2.7, <script>"], "unknown"),
    ],
)
def test_the_client_is_the_nearest_address_that_is_no_proxy(headers, expected):
    assert client_address("10.0.0.1", headers, Networks(["10.0.0.0/8"])) == expected


def ask(gateway, client, source=PROXY, request=LAST_SEARCH):
    lines = f"X-Forwarded-For: {client}\r\nX-Forwarded-Proto: https\r\nHost:".encode()
    return exchange(gateway.port, request.replace(b"Host:", lines), source)


def test_access_and_the_log_go_by_the_client_that_a_listed_proxy_names(configured):  # noqa: F811
    gateway = configured(LISTED + 'allow = ["192.0.2.7", "127.0.0.1"]')
    assert FOUND in ask(gateway, "192.0.2.7")
    eventually(lambda: "192.0.2.7" in [each["address"] for each in gateway.events("request")])
    for client in ("192.0.2.8", "192.0.2.7, 192.0.2.8", "nonsense", ""):
        assert b" 403 " in ask(gateway, client)
    assert b" 403 " in ask(gateway, "192.0.2.7", "127.0.0.3")
    assert FOUND in ask(gateway, "192.0.2.8", "127.0.0.1")
    assert b" 400 " in exchange(gateway.port, b"GET / HTTP/1.1\r\nNo colon\r\n\r\n", PROXY)
    with connect(gateway.port, PROXY) as client:
        assert not init_is_accepted(client)


def test_each_client_of_a_proxy_has_its_own_rate(configured):  # noqa: F811
    gateway = configured(LISTED + "rate = 0.001")
    clients = ["192.0.2.1", "192.0.2.2", "192.0.2.1", "odd", "odder"]
    assert [ask(gateway, each)[9:12] for each in clients] == b"200 200 429 200 429".split()


def test_explain_gives_the_scheme_that_the_client_used(configured):  # noqa: F811
    gateway = configured(LISTED)
    explain = b"GET /books HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n"
    reply = ask(gateway, "192.0.2.7", request=explain)
    assert b'transport="https"' in reply
    assert b"<port>443<" in reply
    assert b'transport="http"' in ask(gateway, "192.0.2.7", "127.0.0.1", explain)

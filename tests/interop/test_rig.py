"""What the other tests rely on in the rig."""

import socket
import sys

import pytest

from rig.processes import ATTEMPTS, is_listening, reserved_port, serving
from tests.support.records import record
from tests.support.servers import zebra
from tests.support.z3950 import hit_counts, zoomsh


def whale(number):
    return record("marc21", f"001 {number}", "245 00$aThe whale.")


def count(port, query="@attr 1=4 whale"):
    (hits,) = hit_counts(zoomsh(f"127.0.0.1:{port}/db", f"search {query}"))
    return hits


def test_zebra_takes_more_records_and_restarts_on_its_port():
    with zebra("marc21", [whale(1)]) as server:
        assert count(server.port) == 1
        server.add([whale(2)])
        assert count(server.port) == 2
        server.stop()
        assert not is_listening(server.port)
        server.add([whale(3)])
        server.start()
        assert count(server.port) == 3
        server.restart()
        assert count(server.port) == 3
    assert not is_listening(server.port)


def test_zebra_finds_an_isbn_only_in_the_form_that_it_holds(unimarc_zebra):
    forms = ["2-0808-0033-7", "2-08-080033-7", "2080800337"]
    assert [count(unimarc_zebra, f"@attr 1=7 {form}") for form in forms] == [1, 0, 0]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can reserve a port")
def test_a_reserved_port_is_taken_but_refuses_connections():
    with reserved_port() as port, socket.socket() as other:
        assert not is_listening(port)
        with pytest.raises(OSError, match="in use"):
            other.bind(("127.0.0.1", port))


def test_a_server_that_cannot_start_is_retried_and_its_log_is_shown():
    command = ["sh", "-c", "echo no $((1 + 1))nd disk; exit 7"]
    with pytest.raises(RuntimeError, match="exited with 7") as caught, serving(lambda _: command):
        pass
    assert str(caught.value).count("no 2nd disk") == ATTEMPTS

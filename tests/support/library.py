"""A small library to run the gateway over: a MARC file, a target that waits, and raw clients."""

import contextlib
import socket
import subprocess
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from crosswalks.formats import iso2709
from tests.support.records import record
from tests.support.shared import need

BOOKS = 12
Z3950_INIT = bytes.fromhex("b412 8302 05e0 8402 06c0 8503 100000 8603 100000")
Z3950_INIT_ACCEPTED = b"\x8c\x01"


def book(number):
    return record(
        "marc21",
        f"001 b{number}",
        "008 260105s1851    nyu           000 1 eng d",
        "100 1#$aMelville, Herman.",
        f"245 14$aThe whale.$nVolume {number}.",
        "952 ##$aShelf 3",
    )


def books_config(folder):
    """TOML that publishes twelve volumes of The whale as target `shelf` of database `books`."""
    path = folder / "books.mrc"
    path.write_bytes(b"".join(iso2709.write(book(number)) for number in range(BOOKS)))
    return f"[targets.shelf]\nurl = 'file:{path}'\n[databases.books]\ntargets = ['shelf']\n"


def zoomsh(*commands):
    """What YAZ's client prints."""
    command = [need("zoomsh", "yaz"), *commands, "quit"]
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=60)
    return done.stdout.decode(errors="replace")


def connect(port, source="127.0.0.1"):
    return socket.create_connection(("127.0.0.1", port), 30, (source, 0))


def is_listening(port):
    try:
        connect(port).close()
    except ConnectionError:
        return False
    return True


def z3950_session(port):
    """A connection whose Init has been accepted."""
    client = connect(port)
    assert init_is_accepted(client)
    return client


def init_is_accepted(client):
    client.sendall(Z3950_INIT)
    response = client.recv(4096)
    result = response.find(Z3950_INIT_ACCEPTED)
    return response[:1] == b"\xb5" and result > 0 and response[result + 2] != 0


def read_to_end(client):
    data = b""
    with contextlib.suppress(ConnectionResetError):
        while more := client.recv(65536):
            data += more
    return data


class _Waiting(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.set()
        self.server.release.wait(60)
        body = (
            b'<searchRetrieveResponse xmlns="http://www.loc.gov/zing/srw/"><version>1.2</version>'
            b"<numberOfRecords>0</numberOfRecords></searchRetrieveResponse>"
        )
        with contextlib.suppress(OSError):
            self.send_response(200)
            self.send_header("Content-Type", "text/xml")
            self.end_headers()
            self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextlib.contextmanager
def waiting_target():
    """An SRU target, database `slow` in `.config`, that sets `.asked` and awaits `.release`."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Waiting) as server:
        server.asked, server.release = threading.Event(), threading.Event()
        server.config = (
            f"[targets.slow]\nurl = 'http://127.0.0.1:{server.server_port}/db'\ntimeout = 60\n"
            "[databases.slow]\ntargets = ['slow']\ndeadline = 60\n"
        )
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield server
        finally:
            server.release.set()
            server.shutdown()

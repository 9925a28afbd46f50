"""A TCP relay that stands before a sound target and fails on demand.

Set `mode` at any time. It applies to open connections too, from their next request:

    ok              forward everything
    slow            hold each request for `delay` seconds
    hang            swallow each request, so that no answer comes
    die             close the connection
    die-on-present  close it at a Z39.50 Present request, and forward the others
    garbage         answer with bytes of neither protocol, and close
    truncate        forward half of the answer's first chunk, and close
"""

import contextlib
import selectors
import socket
import threading
import time
from socketserver import BaseRequestHandler, ThreadingTCPServer
from typing import Literal, Self

Mode = Literal["ok", "slow", "hang", "die", "die-on-present", "garbage", "truncate"]

_PRESENT_REQUEST = b"\xb8"  # the BER tag [24], constructed
_CHUNK = 65536
_POLL_SECONDS = 0.05


class Relay:
    """Listens on `port` inside a `with` block. Each chunk from a client counts in `requests`."""

    def __init__(self, target_port: int, mode: Mode = "ok", delay: float = 0.2) -> None:
        self.target_port, self.mode, self.delay = target_port, mode, delay
        self.connections = self.requests = 0
        self._counting = threading.Lock()
        self._closed = threading.Event()

    def __enter__(self) -> Self:
        serve = self._serve

        class Handler(BaseRequestHandler):
            def handle(self) -> None:
                with contextlib.suppress(OSError):
                    serve(self.request)

        self._server = ThreadingTCPServer(("127.0.0.1", 0), Handler)
        self._server.daemon_threads = True
        self._server.socket.listen(socket.SOMAXCONN)
        self.port = self._server.server_address[1]
        threading.Thread(
            target=self._server.serve_forever, args=[_POLL_SECONDS], daemon=True
        ).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._closed.set()
        self._server.shutdown()
        self._server.server_close()

    def _serve(self, client: socket.socket) -> None:
        with self._counting:
            self.connections += 1
        with (
            socket.create_connection(("127.0.0.1", self.target_port)) as target,
            selectors.DefaultSelector() as selector,
        ):
            selector.register(client, selectors.EVENT_READ, self._forward_request)
            selector.register(target, selectors.EVENT_READ, self._forward_answer)
            while not self._closed.is_set():
                for key, _ in selector.select(_POLL_SECONDS):
                    if not key.data(client, target):
                        return

    def _forward_request(self, client: socket.socket, target: socket.socket) -> bool:
        """False ends the connection."""
        if not (request := client.recv(_CHUNK)):
            return False
        with self._counting:
            self.requests += 1
        match self.mode:
            case "hang":
                return True
            case "die":
                return False
            case "die-on-present" if request.startswith(_PRESENT_REQUEST):
                return False
            case "garbage":
                client.sendall(b"The catalogue is closed for stocktaking.\r\n\r\n")
                return False
            case "slow":
                time.sleep(self.delay)
        target.sendall(request)
        return True

    def _forward_answer(self, client: socket.socket, target: socket.socket) -> bool:
        """False ends the connection."""
        answer = target.recv(_CHUNK)
        if self.mode == "truncate":
            client.sendall(answer[: len(answer) // 2])
            return False
        client.sendall(answer)
        return bool(answer)

"""Accepts connections on one socket, keeps their number in bounds, and drains them.

It accepts by itself, not through `loop.create_server`, so that a connection is counted before
its TLS handshake and a load balancer's header is read before either protocol starts.
"""

import asyncio
import contextlib
import errno
import logging
import socket
import ssl
from collections import Counter
from collections.abc import Awaitable, Callable
from time import monotonic
from typing import Any

from aiohttp import web
from aiohttp.http import HttpProcessingError

from adapters.service import Service
from crosswalks.errors import AccessDenied, TarjomanError, TooBusy
from gateway.network import proxy
from gateway.network.addresses import Networks, plain
from gateway.network.connection import GRACE_SECONDS, Connection, longest_head
from gateway.service import Gateway

MOST_BEING_REFUSED = 256
"""Past this many more than the limit, a connection is closed without a word."""
MOST_ADMIN_CONNECTIONS = 64

_ACCEPTS_AT_ONCE = 64
_OUT_OF_RESOURCES = (errno.EMFILE, errno.ENFILE, errno.ENOBUFS, errno.ENOMEM)
_FOREVER = 10**9
_LARGEST_READ = 1024 * 1024

logger = logging.getLogger(__name__)
_http_logger = logging.getLogger("gateway.http")
# aiohttp quotes the line that it could not parse, and that line may hold a password.
_http_logger.addFilter(
    lambda record: not (record.exc_info and isinstance(record.exc_info[1], HttpProcessingError))
)

Handler = Callable[[web.BaseRequest], Awaitable[web.StreamResponse]]


class Listener:
    def __init__(
        self, listening: socket.socket, gateway: Gateway, handler: Handler, admin: bool = False
    ) -> None:
        self.service: Service = gateway
        self.http: Callable[[], asyncio.Protocol]
        self.speaks_z3950 = not admin
        self._admin = admin
        self._socket = listening
        self._gateway = gateway
        self._handler = handler
        self._loop = asyncio.get_running_loop()
        self._admitted: set[Connection] = set()
        self._refused: set[Connection] = set()
        self._arriving: set[asyncio.Task[None]] = set()
        self._awaiting_header = 0
        self._draining = False
        self.configure(None)

    def configure(self, tls: ssl.SSLContext | None) -> None:
        """Take up the gateway's settings, for the connections still to come."""
        self._tls = tls
        self._proxies = Networks([] if self._admin else self._gateway.settings.server.proxies)
        self.http = web.Server(
            self._handle,
            request_factory=self._make_request,
            handler_cancellation=True,
            logger=_http_logger,
            access_log=None,
            auto_decompress=False,
            # Each `Connection` keeps these two limits, and names them when it refuses.
            keepalive_timeout=_FOREVER,
            max_line_size=longest_head(self.service.limits) + _LARGEST_READ,
        )

    def start(self) -> None:
        if not self._draining:
            self._socket.setblocking(False)
            self._loop.add_reader(self._socket, self._accept)

    def census(self) -> Counter[str]:
        """The number of connections for each protocol."""
        return Counter(connection.protocol for connection in self._admitted)

    def inspect(self) -> None:
        now, limits = monotonic(), self.service.limits
        for connection in [*self._admitted, *self._refused]:
            connection.inspect(now, limits)

    async def drain(self, seconds: float) -> None:
        """Accept no more, let the requests in hand finish, and cut off those that take too long."""
        self._accept()
        self._draining = True
        self._loop.remove_reader(self._socket)
        self._socket.close()
        for connection in list(self._admitted):
            connection.drain()
        deadline = monotonic() + seconds
        while (self._admitted or self._arriving) and monotonic() < deadline:
            self.inspect()
            await asyncio.sleep(0.02)
        for task in self._arriving:
            task.cancel()
        for connection in [*self._admitted, *self._refused]:
            connection.abort()
        await asyncio.sleep(0)

    def refused(self, connection: Connection, reason: str) -> None:
        self._gateway.refused(connection.address, reason)

    def lost(self, connection: Connection) -> None:
        self._admitted.discard(connection)
        self._refused.discard(connection)

    def _accept(self) -> None:
        for _ in range(_ACCEPTS_AT_ONCE):
            try:
                client, (address, *_) = self._socket.accept()
            except OSError as error:
                if error.errno in _OUT_OF_RESOURCES:
                    logger.error("cannot accept a connection: %s", error.strerror)
                    self._loop.remove_reader(self._socket)
                    self._loop.call_later(0.5, self.start)
                return
            if len(self._refused) + self._awaiting_header >= MOST_BEING_REFUSED and self._unwelcome(
                plain(address)
            ):
                self._gateway.refused(plain(address), "full")
                client.close()
                continue
            task = self._loop.create_task(self._arrive(client, plain(address)))
            self._arriving.add(task)
            task.add_done_callback(self._arriving.discard)

    def _unwelcome(self, address: str) -> bool:
        if self._proxies.holds(address):
            return self._full(self._awaiting_header)
        return self._full() or not self._gateway.access.networks.allows(address)

    def _full(self, coming: int = 0) -> bool:
        most = MOST_ADMIN_CONNECTIONS if self._admin else self.service.limits.connections
        return len(self._admitted) + coming >= most

    async def _arrive(self, client: socket.socket, address: str) -> None:
        connection = None
        try:
            client.setblocking(False)
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            client.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
            if self._proxies and self._proxies.holds(address):
                address = await self._behind_proxy(client, address)
            connection = self._admit(address)
            await self._open(connection, client)
        except (OSError, ValueError, asyncio.CancelledError) as error:
            if isinstance(error, ssl.SSLError | ValueError):
                self._gateway.refused(address, "tls" if connection else "proxy")
            if connection is not None:
                self.lost(connection)
            with contextlib.suppress(OSError):
                client.close()

    async def _behind_proxy(self, client: socket.socket, address: str) -> str:
        self._awaiting_header += 1
        try:
            async with asyncio.timeout(self.service.limits.request_seconds):
                return plain(await proxy.client_address(client) or address)
        finally:
            self._awaiting_header -= 1

    def _admit(self, address: str) -> Connection:
        refusal: TarjomanError | None = None
        try:
            self._gateway.access.check_address(address)
        except AccessDenied as error:
            self._gateway.refused(address, "address")
            refusal = error
        if refusal is None and self._full():
            self._gateway.refused(address, "full")
            refusal = TooBusy("the gateway has as many connections as it may (limits.connections)")
        connection = Connection(self, address, refusal)
        connection.draining = self._draining
        (self._refused if refusal else self._admitted).add(connection)
        return connection

    async def _open(self, connection: Connection, client: socket.socket) -> None:
        tls: dict[str, Any] = {}
        if self._tls is not None:
            refused = connection in self._refused
            seconds = GRACE_SECONDS if refused else self.service.limits.request_seconds
            tls = {"ssl": self._tls, "ssl_handshake_timeout": seconds}
            tls["ssl_shutdown_timeout"] = GRACE_SECONDS
        await self._loop.connect_accepted_socket(lambda: connection, client, **tls)

    def _make_request(self, *parts: Any) -> web.BaseRequest:
        message, payload, protocol, writer, task = parts
        transport = protocol.transport
        return web.BaseRequest(
            message,
            payload,
            protocol,
            writer,
            task,
            self._loop,
            client_max_size=self.service.limits.request_bytes,
            remote=transport and transport.get_protocol().address,
        )

    async def _handle(self, request: web.BaseRequest) -> web.StreamResponse:
        connection = request.transport and request.transport.get_protocol()
        if not isinstance(connection, Connection):
            raise asyncio.CancelledError
        connection.begin()
        try:
            response = await self._handler(request)
        finally:
            connection.end()
        if connection.draining or not request.content.is_eof():
            response.force_close()
        return response

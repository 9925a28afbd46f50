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
from collections.abc import Callable
from time import monotonic
from typing import Any

from adapters.service import Service
from crosswalks.errors import AccessDenied, TarjomanError, TooBusy
from gateway.access.addresses import Networks, plain
from gateway.databases.gateway import Gateway
from gateway.network import http, proxy_protocol
from gateway.network.connection import GRACE_SECONDS, Connection
from gateway.network.fair_share import ConnectionsByAddress

MOST_BEING_REFUSED = 256
"""Past this many more than the limit, a connection is closed without a word."""
MOST_ADMIN_CONNECTIONS = 64

_ACCEPTS_AT_ONCE = 64
_OUT_OF_RESOURCES = (errno.EMFILE, errno.ENFILE, errno.ENOBUFS, errno.ENOMEM)

logger = logging.getLogger(__name__)


class Listener:
    def __init__(
        self, listening: socket.socket, gateway: Gateway, handler: http.Handler, admin: bool = False
    ) -> None:
        self.service: Service = gateway
        self.http: Callable[[], asyncio.Protocol]
        self.speaks_z3950 = not admin
        self._admin = admin
        self._socket = listening
        self._gateway = gateway
        self._handler = handler
        self._loop = asyncio.get_running_loop()
        self._admitted = ConnectionsByAddress()
        self._refused: set[Connection] = set()
        self._arriving: set[asyncio.Task[None]] = set()
        self._awaiting_header = 0
        self._draining = False
        self.configure(None)

    def configure(self, tls: ssl.SSLContext | None) -> None:
        """Take up the gateway's settings, for the connections still to come."""
        self._tls = tls
        self._proxies = Networks([] if self._admin else self._gateway.settings.server.proxies)
        self.http = http.protocol_factory(self._handler, self.service.limits)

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
            address = plain(address)
            besieged = len(self._refused) + self._awaiting_header >= MOST_BEING_REFUSED
            if besieged and self._unwelcome(address):
                self._gateway.refused(address, "full")
                client.close()
                continue
            task = self._loop.create_task(self._arrive(client, address))
            self._arriving.add(task)
            task.add_done_callback(self._arriving.discard)

    def _unwelcome(self, address: str) -> bool:
        if self._proxies.holds(address):
            return self._full(self._awaiting_header)
        return not (self._gateway.access.networks.allows(address) and self._make_room(address))

    def _make_room(self, address: str) -> bool:
        """Say whether a connection from this address fits, ending a greedier one's if need be."""
        if not self._full():
            return True
        if connection := self._admitted.eviction_candidate(address):
            self.refused(connection, "displaced")
            self.lost(connection)
            connection.abort()
        return connection is not None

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
                return plain(await proxy_protocol.client_address(client) or address)
        finally:
            self._awaiting_header -= 1

    def _admit(self, address: str) -> Connection:
        refusal: TarjomanError | None = None
        try:
            self._gateway.access.check_address(address)
        except AccessDenied as error:
            self._gateway.refused(address, "address")
            refusal = error
        if refusal is None and not self._make_room(address):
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

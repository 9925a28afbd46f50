"""Accepts connections on one socket, limits their number, and drains them at shutdown.

A connection is either admitted or refused. A refused one stays open just long enough to be told why
in its own protocol; if too many are waiting for that, more are closed at once.

The listener calls `accept` itself, not through `loop.create_server`, so that a connection is
counted before its TLS handshake and a load balancer's header is read before either protocol starts.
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
from gateway.access.addresses import Networks, unmap_ipv4
from gateway.databases.gateway import Gateway
from gateway.network import http, proxy_protocol
from gateway.network.connection import GRACE_SECONDS, Connection
from gateway.network.fair_share import ConnectionsByAddress

MOST_BEING_REFUSED = 256
"""While this many connections await a refusal or a PROXY header, more get no explanation."""
MOST_ADMIN_CONNECTIONS = 64

_ACCEPTS_AT_ONCE = 64
_OUT_OF_RESOURCES = (errno.EMFILE, errno.ENFILE, errno.ENOBUFS, errno.ENOMEM)

logger = logging.getLogger(__name__)


class Listener:
    def __init__(
        self, listening: socket.socket, gateway: Gateway, handler: http.Handler, admin: bool = False
    ) -> None:
        self.service: Service = gateway
        self.http_protocol: Callable[[], asyncio.Protocol]
        self.speaks_z3950 = not admin
        self._admin = admin
        self._socket = listening
        self._gateway = gateway
        self._handler = handler
        self._loop = asyncio.get_running_loop()
        self._admitted = ConnectionsByAddress()
        self._refused: set[Connection] = set()
        self._setting_up: set[asyncio.Task[None]] = set()
        self._awaiting_header = 0
        self._draining = False
        self.configure(None)

    def configure(self, tls: ssl.SSLContext | None) -> None:
        """Apply the gateway's current settings to the connections accepted from now on."""
        self._tls = tls
        server = self._gateway.settings.server
        self._proxies = Networks([] if self._admin else server.proxies)
        self.reverse_proxies = Networks(server.reverse_proxies)
        self.http_protocol = http.protocol_factory(self._handler, self.service.limits, self)

    def start(self) -> None:
        if not self._draining:
            self._socket.setblocking(False)
            self._loop.add_reader(self._socket, self._accept)

    def count_by_protocol(self) -> Counter[str]:
        """Return the number of admitted connections for each protocol."""
        return Counter(connection.protocol for connection in self._admitted)

    def enforce_limits(self) -> None:
        now, limits = monotonic(), self.service.limits
        for connection in [*self._admitted, *self._refused]:
            connection.enforce_limits(now, limits)

    async def drain(self, seconds: float) -> None:
        """Stop accepting, give current requests `seconds` to finish, then abort the rest."""
        self._accept()
        self._draining = True
        self._loop.remove_reader(self._socket)
        self._socket.close()
        for connection in list(self._admitted):
            connection.drain()
        deadline = monotonic() + seconds
        while (self._admitted or self._setting_up) and monotonic() < deadline:
            self.enforce_limits()
            await asyncio.sleep(0.02)
        for task in self._setting_up:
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
            address = unmap_ipv4(address)
            overloaded = len(self._refused) + self._awaiting_header >= MOST_BEING_REFUSED
            if overloaded and self._would_refuse(address):
                self._gateway.refused(address, "full")
                client.close()
                continue
            task = self._loop.create_task(self._set_up(client, address))
            self._setting_up.add(task)
            task.add_done_callback(self._setting_up.discard)

    def _would_refuse(self, address: str) -> bool:
        """Return whether a connection would be refused, even after evicting another."""
        if address in self._proxies:
            return self._full(self._awaiting_header)
        is_allowed = self._gateway.access.networks.allows(address)
        return not ((is_allowed or address in self.reverse_proxies) and self._make_room(address))

    def _make_room(self, address: str) -> bool:
        """Return whether a connection from this address fits, evicting another if that is fair."""
        if not self._full():
            return True
        if connection := self._admitted.eviction_candidate(address):
            self.refused(connection, "displaced")
            self.lost(connection)
            connection.abort()
        return connection is not None

    def _full(self, pending: int = 0) -> bool:
        most = MOST_ADMIN_CONNECTIONS if self._admin else self.service.limits.connections
        return len(self._admitted) + pending >= most

    async def _set_up(self, client: socket.socket, address: str) -> None:
        """Take an accepted socket through its PROXY header, admission and TLS handshake."""
        connection = None
        try:
            client.setblocking(False)
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            client.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
            if self._proxies and address in self._proxies:
                address = await self._read_proxy_header(client, address)
            connection = self._admit(address)
            await self._open(connection, client)
        except (OSError, ValueError, asyncio.CancelledError) as error:
            if isinstance(error, ssl.SSLError | ValueError):
                self._gateway.refused(address, "tls" if connection else "proxy")
            if connection is not None:
                self.lost(connection)
            with contextlib.suppress(OSError):
                client.close()

    async def _read_proxy_header(self, client: socket.socket, address: str) -> str:
        """Return the client's address. Raises `ValueError` or `TimeoutError`."""
        self._awaiting_header += 1
        try:
            async with asyncio.timeout(self.service.limits.request_seconds):
                return unmap_ipv4(await proxy_protocol.client_address(client) or address)
        finally:
            self._awaiting_header -= 1

    def _admit(self, address: str) -> Connection:
        """Return a new connection, registered as admitted or as refused."""
        refusal: TarjomanError | None = None
        try:
            # For an HTTP proxy, the address of each request's client is checked instead.
            if not (self.reverse_proxies and address in self.reverse_proxies):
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

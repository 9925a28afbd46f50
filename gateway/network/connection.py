"""One client's connection: which protocol it speaks, and whether it keeps to the limits.

Z39.50 and HTTP share a port. A `Connection` reads the first byte, starts the handler of the
protocol that it shows, and from then on sits between the transport and that handler. There it
enforces the limits on an HTTP request's head, on idle time and on responses left unread. The Z39.50
handler times its own requests. It also enters what it holds in the worker's memory budget.

It sets no timers. It notes the time when bytes arrive, and the listener calls `enforce_limits` on
every connection at intervals.
"""

import asyncio
from collections.abc import Callable
from time import monotonic
from typing import Protocol, cast, runtime_checkable
from urllib.parse import quote_from_bytes

from adapters.service import Service
from adapters.z3950.server import Z3950Protocol
from crosswalks.diagnostics import Sru
from crosswalks.errors import LimitExceeded, TarjomanError, TooBusy
from crosswalks.limits import Limits
from gateway.access.addresses import Networks
from gateway.access.memory_budget import REQUESTS, UNREAD
from gateway.network import leftovers
from gateway.network.refusals import RefusingService, http_refusal

GRACE_SECONDS = 2
"""How long a refused client has to send a request and read why, or a silent one in a drain."""
SMALL_REQUEST_BYTES = 8 * 1024
"""No larger a request is counted in the memory budget, so it is never cut off to make room."""

_HALF_CLOSED_SECONDS = 0.5
"""How long a half-closed client waits for its answer.

netcat closes its sending side and still reads, but cannot be told from a client that has left.
"""
_FIRST_BYTES_OF_AN_APDU = range(0xA0, 0xC0)
"""A Z39.50 APDU starts with a constructed, context-specific BER tag."""
_REQUEST_STARTS = (b"GET /", b"HEAD /", b"POST /")
_ASCII = bytes(range(128))
_ROOM_FOR_HEADERS = 16 * 1024
_SMALL_RESPONSE_BYTES = 16 * 1024
"""With more than this unsent, writing pauses and the response counts as unread."""


def longest_head(limits: Limits) -> int:
    """Return the most bytes in an HTTP head: enough for the longest query, all percent-encoded."""
    return max(limits.request_bytes, 3 * limits.query_bytes + _ROOM_FOR_HEADERS)


@runtime_checkable
class HttpProtocol(Protocol):
    def abandon(self) -> None:
        """Cancel and forget every request, but leave the transport open."""


class Owner(Protocol):
    """What a connection needs of its listener."""

    service: Service
    http_protocol: Callable[[], asyncio.Protocol]
    speaks_z3950: bool
    reverse_proxies: Networks

    def refused(self, connection: "Connection", reason: str) -> None: ...

    def lost(self, connection: "Connection") -> None: ...


class Connection(asyncio.Protocol):
    def __init__(self, listener: Owner, address: str, refusal: TarjomanError | None = None) -> None:
        """With a `refusal`, the first request gets that error and the connection is closed."""
        self.address = address
        self.protocol = "undecided"
        self.draining = False
        self._listener = listener
        self._refusal = refusal
        self._transport: asyncio.Transport | None = None
        self._opening = asyncio.current_task()
        """The task to cancel in an abort before there is a transport, as in a TLS handshake."""
        self._handler: asyncio.Protocol | None = None
        self._handling = False
        """Whether an HTTP request is being handled. Its handler enforces the body's limits."""
        self._last_active = monotonic()
        self._request_began: float | None = self._last_active
        """When the current HTTP request began to arrive; `None` between requests."""
        self._head_bytes = 0
        self._received = 0
        """The bytes of the HTTP requests that are not yet answered."""
        self._in_first_line = False
        self._unsent = (0, self._last_active)
        """The size of the write buffer, and when it last changed."""
        self._discarding_input = False
        self._abort_at = self._last_active + GRACE_SECONDS if refusal else None

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self._transport.set_write_buffer_limits(_SMALL_RESPONSE_BYTES)
        self._opening = None

    def data_received(self, data: bytes) -> None:
        if self._handler is None and not self._discarding_input:
            self._start_handler(data[0])
        if self._discarding_input or self._handler is None:
            return
        self._last_active = monotonic()
        if self.protocol == "http" and not self._handling:
            data = self._with_url_encoded(data)
            if not self._head_fits(len(data)):
                return
        self._received += len(data)
        self._handler.data_received(data)
        self._count_requests()
        while REQUESTS.free < 0:
            cast(Connection, REQUESTS.largest())._drop_requests()

    def eof_received(self) -> bool | None:
        if self._handler is None or self._transport is None or self._discarding_input:
            return None
        if self.protocol == "http" and self._request_began and self._transport.can_write_eof():
            self.draining = True
            self._abort_at = monotonic() + _HALF_CLOSED_SECONDS
            return True
        return self._handler.eof_received()

    def pause_writing(self) -> None:
        if self._handler is not None:
            self._handler.pause_writing()
        if self._transport is not None:
            # A response stays whole in memory until its last byte is sent.
            UNREAD.hold(self, self._transport.get_write_buffer_size())
        while UNREAD.free < 0 and len(UNREAD.held) > 1:
            cast(Connection, next(iter(UNREAD.held)))._drop_response()

    def resume_writing(self) -> None:
        UNREAD.hold(self, 0)
        if self._handler is not None:
            self._handler.resume_writing()

    def connection_lost(self, exc: Exception | None) -> None:
        self._listener.lost(self)
        REQUESTS.hold(self, 0)
        UNREAD.hold(self, 0)
        self._note_leftovers()
        handler, self._handler, self._transport = self._handler, None, None
        if handler is not None:
            handler.connection_lost(exc)

    def request_started(self) -> None:
        """Note that an HTTP request's head has arrived and its handler is running."""
        self._handling = True
        self._request_began = self._request_began or monotonic()

    @property
    def holds_large_requests(self) -> bool:
        return self._received > SMALL_REQUEST_BYTES

    def request_finished(self, size: int | None) -> None:
        """Note that the handler has returned its response to a request of this size.

        `None` stands for all that has been received.
        """
        self._note_leftovers()
        self._received = 0 if size is None else max(0, self._received - size)
        self._count_requests()
        self._handling, self._request_began = False, None
        self._head_bytes = 0
        self._last_active = monotonic()
        if not self._discarding_input:
            self._abort_at = None

    def eviction_order(self) -> tuple[bool, float]:
        """Return a sort key that puts idle connections first, and the longest idle before all."""
        handler = self._handler
        return handler.busy if isinstance(
            handler, Z3950Protocol
        ) else self._handling, self._last_active

    def count_refusal(self, reason: str) -> None:
        self._listener.refused(self, reason)

    def enforce_limits(self, now: float, limits: Limits) -> None:
        """Close the connection if it is past a time limit, or is idle during a drain."""
        if self._transport is None:
            return
        if self in REQUESTS.held:
            self._count_requests()
        if self._abort_at is not None:
            if now > self._abort_at:
                self.abort()
        elif self._is_unread_too_long(self._transport.get_write_buffer_size(), now, limits):
            self.count_refusal("slow")
            self.abort()
        elif self in UNREAD.held and UNREAD.is_half_full and now - self._unsent[1] > GRACE_SECONDS:
            self._drop_response()
        elif self.protocol == "z3950":
            return
        elif self._request_began is None:
            if self.draining or now - self._last_active > limits.idle_seconds:
                self._transport.close()
        elif self.draining and not self._handling and now - self._last_active > GRACE_SECONDS:
            self.abort()
        elif not self._handling:
            self._enforce_request_timeout(now - self._request_began, limits)

    def drain(self) -> None:
        """Close once the current request is answered."""
        self.draining = True
        if isinstance(self._handler, Z3950Protocol):
            self._handler.shutdown()

    def abort(self) -> None:
        if self._transport is not None:
            self._transport.abort()
        elif self._opening is not None:
            self._opening.cancel()

    def close_lingering(self) -> None:
        """Close the sending side, and discard input for `GRACE_SECONDS` before closing the rest.

        Closing with input unread would send a TCP reset, and the client could lose the response.
        """
        self._discarding_input = True
        self._abort_at = monotonic() + GRACE_SECONDS
        transport = self._transport
        if transport is not None and not transport.is_closing() and transport.can_write_eof():
            transport.write_eof()

    def _count_requests(self) -> None:
        handler = self._handler
        if isinstance(handler, Z3950Protocol):
            held = handler.held_bytes
        else:  # aiohttp has a request both as it came and as it is parsed
            held = 0 if handler is None else 2 * self._received
        REQUESTS.hold(self, held if held > 2 * SMALL_REQUEST_BYTES else 0)

    def _drop_requests(self) -> None:
        """Free the memory of this connection's requests, and tell its client."""
        before = REQUESTS.held[self]
        self._count_requests()
        if REQUESTS.held.get(self, 0) < before:  # a Z39.50 request has been answered since
            return
        REQUESTS.hold(self, 0)
        self.count_refusal("memory")
        error = TooBusy("the gateway holds as many large requests as it can: try again")
        handler = self._handler
        if isinstance(handler, Z3950Protocol):
            handler.refuse(error)
        elif isinstance(handler, HttpProtocol):
            self._handler = None
            handler.abandon()
            if not self._discarding_input:
                self._refuse_http(error)

    def _note_leftovers(self) -> None:
        if self.protocol == "http" and self.holds_large_requests:
            leftovers.add(self._received)

    def _drop_response(self) -> None:
        UNREAD.hold(self, 0)
        self.count_refusal("memory")
        self.abort()

    def _start_handler(self, first_byte: int) -> None:
        """Start the handler of the protocol that the first byte shows, or refuse the client."""
        assert self._transport is not None
        listener, refusal = self._listener, self._refusal
        if first_byte in _FIRST_BYTES_OF_AN_APDU and listener.speaks_z3950:
            service = (
                RefusingService(listener.service.limits, refusal) if refusal else listener.service
            )
            self.protocol, self._handler = "z3950", Z3950Protocol(service, self.address)
        elif refusal:
            return self._refuse_http(refusal)
        else:
            self.protocol, self._handler = "http", listener.http_protocol()
        self._handler.connection_made(self._transport)
        if self.draining and self.protocol == "z3950":
            asyncio.get_running_loop().call_soon(self.drain)
        return None

    def _with_url_encoded(self, data: bytes) -> bytes:
        """Return the data with any non-ASCII byte of the request line percent-encoded.

        curl sends a Persian or accented query as it was typed, which aiohttp would refuse.
        """
        if not (self._in_first_line if self._head_bytes else data.startswith(_REQUEST_STARTS)):
            return data
        line, end, rest = data.partition(b"\n")
        self._in_first_line = not end
        return data if line.isascii() else quote_from_bytes(line, _ASCII).encode() + end + rest

    def _head_fits(self, size: int) -> bool:
        """Count more bytes of an HTTP head. Refuse it and return false if it is too long.

        The new bytes may include the body, so only those that came before are held to the limit.
        """
        self._request_began = self._request_began or self._last_active
        before, self._head_bytes = self._head_bytes, self._head_bytes + size
        limits = self._listener.service.limits
        if before <= longest_head(limits):
            return True
        self.count_refusal("large")
        problem = f"the request is over {limits.request_bytes} bytes (limits.request_bytes)"
        self._refuse_http(LimitExceeded(problem), 414 if self._in_first_line else 431)
        return False

    def _enforce_request_timeout(self, seconds: float, limits: Limits) -> None:
        if self.protocol == "undecided":
            if seconds > limits.request_seconds:
                self.count_refusal("silent")
                self.abort()
        elif seconds > limits.request_seconds:
            self.count_refusal("slow")
            problem = f"the request took over {limits.request_seconds:g} s (limits.request_seconds)"
            self._refuse_http(LimitExceeded(problem, sru=Sru.TEMPORARILY_UNAVAILABLE), 408)

    def _is_unread_too_long(self, unsent: int, now: float, limits: Limits) -> bool:
        """Return whether the client has read none of a response for `limits.request_seconds`."""
        if not unsent or unsent != self._unsent[0]:
            self._unsent = (unsent, now)
        return now - self._unsent[1] > limits.request_seconds

    def _refuse_http(self, error: TarjomanError, status: int | None = None) -> None:
        assert self._transport is not None
        if not self._transport.is_closing():
            self._transport.write(http_refusal(error, status))
        self.close_lingering()

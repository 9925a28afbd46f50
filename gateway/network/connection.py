"""One client's connection: which protocol it speaks, and whether it keeps to the limits.

It stays between the transport and the protocol's own handler. It sets no timer: it notes the
time when bytes arrive, and the listener calls `inspect` on every connection now and then.
"""

import asyncio
from collections.abc import Callable
from time import monotonic
from typing import Protocol, cast
from urllib.parse import quote_from_bytes

from adapters.service import Service
from adapters.z3950.server import Z3950Protocol
from crosswalks.errors import LimitExceeded, TarjomanError
from crosswalks.limits import Limits
from gateway.network.refusals import Refusing, http_refusal

GRACE_SECONDS = 2
"""For a refused client to speak and to read why, and for a silent one in a drain."""

_HALF_CLOSED_SECONDS = 0.5
"""netcat closes its half and still reads, but it looks just like a client that has gone."""
_FIRST_BYTES_OF_AN_APDU = range(0xA0, 0xC0)
_REQUEST_STARTS = (b"GET /", b"HEAD /", b"POST /")
_ASCII = bytes(range(128))
_ROOM_FOR_HEADERS = 16 * 1024


def longest_head(limits: Limits) -> int:
    """Of an HTTP request. It has room for the longest query with every byte percent-encoded."""
    return max(limits.request_bytes, 3 * limits.query_bytes + _ROOM_FOR_HEADERS)


class Host(Protocol):
    """What a connection needs of its listener."""

    service: Service
    http: Callable[[], asyncio.Protocol]
    speaks_z3950: bool

    def refused(self, connection: "Connection", reason: str) -> None: ...

    def lost(self, connection: "Connection") -> None: ...


class Connection(asyncio.Protocol):
    def __init__(self, host: Host, address: str, refusal: TarjomanError | None = None) -> None:
        self.address = address
        self.protocol = "undecided"
        self.draining = False
        self._host = host
        self._refusal = refusal
        self._transport: asyncio.Transport | None = None
        self._opening = asyncio.current_task()
        """Until there is a transport, which with TLS takes a handshake."""
        self._handler: asyncio.Protocol | None = None
        self._in_hand = False
        """An HTTP request is with its handler, which keeps the limits on its body."""
        self._active = monotonic()
        self._began: float | None = self._active
        """When the request that is arriving, or in hand, began. Z39.50 keeps its own time."""
        self._head_bytes = 0
        self._in_first_line = False
        self._unsent = (0, self._active)
        self._deaf = False
        self._abort_at = self._active + GRACE_SECONDS if refusal else None

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self._opening = None

    def data_received(self, data: bytes) -> None:
        if self._handler is None and not self._deaf:
            self._choose(data[0])
        if self._deaf or self._handler is None:
            return
        self._active = monotonic()
        if self.protocol == "http" and not self._in_hand:
            data = self._with_url_encoded(data)
            if not self._head_fits(len(data)):
                return
        self._handler.data_received(data)

    def eof_received(self) -> bool | None:
        if self._handler is None or self._transport is None or self._deaf:
            return None
        if self.protocol == "http" and self._began and self._transport.can_write_eof():
            self.draining = True
            self._abort_at = monotonic() + _HALF_CLOSED_SECONDS
            return True
        return self._handler.eof_received()

    def pause_writing(self) -> None:
        if self._handler is not None:
            self._handler.pause_writing()

    def resume_writing(self) -> None:
        if self._handler is not None:
            self._handler.resume_writing()

    def connection_lost(self, exc: Exception | None) -> None:
        self._host.lost(self)
        handler, self._handler, self._transport = self._handler, None, None
        if handler is not None:
            handler.connection_lost(exc)

    def begin(self) -> None:
        """An HTTP request's head has arrived."""
        self._in_hand = True
        self._began = self._began or monotonic()

    def end(self) -> None:
        """The HTTP request has its answer."""
        self._in_hand, self._began = False, None
        self._head_bytes = 0
        self._active = monotonic()
        if not self._deaf:
            self._abort_at = None

    def claim(self) -> tuple[bool, float]:
        """Its claim to be kept: whether a request is in hand, and when it was last active."""
        handler = self._handler
        return handler.busy if isinstance(handler, Z3950Protocol) else self._in_hand, self._active

    def count_refusal(self, reason: str) -> None:
        self._host.refused(self, reason)

    def inspect(self, now: float, limits: Limits) -> None:
        """End the connection if it has had its time."""
        if self._transport is None:
            return
        if self._abort_at is not None:
            if now > self._abort_at:
                self.abort()
        elif self._stalled(self._transport.get_write_buffer_size(), now, limits):
            self.count_refusal("slow")
            self.abort()
        elif self.protocol == "z3950":
            return
        elif self._began is None:
            if self.draining or now - self._active > limits.idle_seconds:
                self._transport.close()
        elif self.draining and not self._in_hand and now - self._active > GRACE_SECONDS:
            self.abort()
        elif not self._in_hand:
            self._inspect_arrival(now - self._began, limits)

    def drain(self) -> None:
        """Close once the request in hand is answered."""
        self.draining = True
        if isinstance(self._handler, Z3950Protocol):
            self._handler.shutdown()

    def abort(self) -> None:
        if self._transport is not None:
            self._transport.abort()
        elif self._opening is not None:
            self._opening.cancel()

    def hang_up(self) -> None:
        """Say no more, and discard what still comes: closing on it would lose the last answer."""
        self._deaf = True
        self._abort_at = monotonic() + GRACE_SECONDS
        transport = self._transport
        if transport is not None and not transport.is_closing() and transport.can_write_eof():
            transport.write_eof()

    def _choose(self, first_byte: int) -> None:
        assert self._transport is not None
        host, refusal = self._host, self._refusal
        if first_byte in _FIRST_BYTES_OF_AN_APDU and host.speaks_z3950:
            service = Refusing(host.service.limits, refusal) if refusal else host.service
            self.protocol, self._handler = "z3950", Z3950Protocol(service, self.address)
        elif refusal:
            return self._refuse_http(refusal)
        else:
            self.protocol, self._handler = "http", host.http()
        self._handler.connection_made(self._transport)
        if self.draining and self.protocol == "z3950":
            asyncio.get_running_loop().call_soon(self.drain)
        return None

    def _with_url_encoded(self, data: bytes) -> bytes:
        """curl sends a Persian or accented query as it was typed, which aiohttp would refuse."""
        if not (self._in_first_line if self._head_bytes else data.startswith(_REQUEST_STARTS)):
            return data
        line, end, rest = data.partition(b"\n")
        self._in_first_line = not end
        return data if line.isascii() else quote_from_bytes(line, _ASCII).encode() + end + rest

    def _head_fits(self, size: int) -> bool:
        self._began = self._began or self._active
        before, self._head_bytes = self._head_bytes, self._head_bytes + size
        limits = self._host.service.limits
        if before <= _ROOM_FOR_HEADERS or before <= longest_head(limits):
            return True
        self.count_refusal("large")
        problem = f"the request is over {limits.request_bytes} bytes (limits.request_bytes)"
        self._refuse_http(LimitExceeded(problem), 414 if self._in_first_line else 431)
        return False

    def _inspect_arrival(self, seconds: float, limits: Limits) -> None:
        if self.protocol == "undecided":
            if seconds > limits.request_seconds:
                self.count_refusal("silent")
                self.abort()
        elif seconds > limits.request_seconds:
            self.count_refusal("slow")
            problem = f"the request took over {limits.request_seconds:g} s (limits.request_seconds)"
            self._refuse_http(LimitExceeded(problem, sru=2), 408)

    def _stalled(self, unsent: int, now: float, limits: Limits) -> bool:
        """Whether the client has left an answer unread for as long as a request may take."""
        if not unsent or unsent != self._unsent[0]:
            self._unsent = (unsent, now)
        return now - self._unsent[1] > limits.request_seconds

    def _refuse_http(self, error: TarjomanError, status: int | None = None) -> None:
        assert self._transport is not None
        if not self._transport.is_closing():
            self._transport.write(http_refusal(error, status))
        self.hang_up()

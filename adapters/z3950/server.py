"""Carries a session over one connection, and holds the limits on its time and memory.

A connection is waiting for a request, receiving one, answering one, or ending. Requests that
arrive early wait in the buffer, and reading stops when that is full or when the client does not
take its responses, so a flood costs a bounded amount. The listener cuts off a client that
never takes them.
"""

import asyncio
import math
from typing import cast

from adapters.service import Service
from adapters.z3950.apdu import frame
from adapters.z3950.apdu.common import Close, CloseReason
from adapters.z3950.ber import Decoder, Element, Overflow, ProtocolError
from adapters.z3950.session import Session
from crosswalks.diagnostics import Bib1
from crosswalks.errors import LimitExceeded, TarjomanError, TooBusy
from crosswalks.limits import KIB, Limits

_READ_AHEAD = 64 * KIB
_ELEMENTS_PER_TERM = 64
_LINGER_SECONDS = 2


def _decoder(limits: Limits) -> Decoder:
    """Return a decoder whose bounds are looser than the limits on a query.

    A query just past a limit is then still decoded, and refused without ending the session.
    """
    elements = _ELEMENTS_PER_TERM * max(limits.query_terms, 256)
    return Decoder(limits.request_bytes, 4 * limits.query_depth + 32, elements)


def _limit_error(overflow: Overflow, limits: Limits) -> LimitExceeded:
    if overflow.what == "bytes":
        return LimitExceeded(
            f"the request is longer than limits.request_bytes ({limits.request_bytes})"
        )
    if overflow.what == "levels":
        return LimitExceeded(
            f"the request is nested deeper than limits.query_depth ({limits.query_depth})",
            bib1=Bib1.TOO_MANY_BOOLEANS,
        )
    return LimitExceeded(
        f"the request has more parts than limits.query_terms ({limits.query_terms}) allows",
        bib1=Bib1.TOO_MANY_BOOLEANS,
    )


class Z3950Protocol(asyncio.Protocol):
    def __init__(self, service: Service, address: str) -> None:
        self._service = service
        self._session = Session(service, address)
        self._limits = service.limits
        self._decoder = _decoder(self._limits)
        self._loop = asyncio.get_running_loop()
        self._transport: asyncio.Transport
        self._task: asyncio.Task[None] | None = None
        self._timer: asyncio.TimerHandle | None = None
        self._timer_due = self._deadline = math.inf
        self._receiving = self._write_blocked = self._read_paused = self._stopping = self._ended = (
            False
        )

    @property
    def busy(self) -> bool:
        """Whether a request is being answered, or the client has yet to read a response."""
        return self._task is not None or self._write_blocked

    @property
    def held_bytes(self) -> int:
        """About how much memory the requests that are arriving or being answered take."""
        return self._decoder.held_bytes + (self._decoder.last_bytes if self._task else 0)

    def refuse(self, error: TooBusy) -> None:
        """Drop the request in hand, send a Close that gives the reason, and end."""
        if self._task:
            self._task.cancel()
            self._task = None
        if not self._ended:
            self._abandon(error, CloseReason.RESOURCES)

    def shutdown(self) -> None:
        """Close once the current request is answered."""
        self._stopping = True
        self._advance()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self._set_deadline(self._limits.request_seconds)

    def data_received(self, data: bytes) -> None:
        if not self._ended:
            self._decoder.feed(data)
            self._advance()

    def pause_writing(self) -> None:
        self._write_blocked = True

    def resume_writing(self) -> None:
        self._write_blocked = False
        self._advance()

    def eof_received(self) -> None:
        if self._task:
            self._task.cancel()
            self._task = None
        self._ended = True

    def connection_lost(self, exc: Exception | None) -> None:
        self._ended, self._write_blocked = True, False
        for pending in (self._task, self._timer):
            if pending:
                pending.cancel()
        self._task = self._timer = None
        self._session.close()

    def _advance(self) -> None:
        """Start on the next request unless busy, and pause reading while the buffer is full."""
        if self._ended:
            return
        if self._task is None and not self._write_blocked:
            self._take_request()
        full = self.busy and len(self._decoder) > _READ_AHEAD
        if full != self._read_paused and not self._transport.is_closing():
            self._read_paused = full
            (self._transport.pause_reading if full else self._transport.resume_reading)()

    def _take_request(self) -> None:
        if self._stopping:
            self._end(frame(Close(CloseReason.SHUTDOWN, "the gateway is stopping").encode()))
            return
        if self._limits is not self._service.limits and not len(self._decoder):
            self._limits = self._service.limits
            self._decoder = _decoder(self._limits)
        try:
            request = self._decoder.next()
        except Overflow as overflow:
            self._abandon(_limit_error(overflow, self._limits), CloseReason.RESOURCES)
        except ProtocolError as error:
            self._abandon(error, CloseReason.PROTOCOL_ERROR)
        else:
            if request:
                self._receiving, self._deadline = False, math.inf
                self._task = self._loop.create_task(self._answer(request))
            elif not self._receiving:
                self._receiving = len(self._decoder) > 0
                limits = self._limits
                self._set_deadline(
                    limits.request_seconds if self._receiving else limits.idle_seconds
                )

    async def _answer(self, request: Element) -> None:
        reply = await self._session.answer(request)
        self._task = None
        if reply.is_last:
            self._end(reply.data)
        elif not self._transport.is_closing():
            self._transport.write(reply.data)
            self._advance()

    def _abandon(self, error: TarjomanError, reason: CloseReason) -> None:
        self._end(self._session.abandon(self._decoder.tag, error, reason))

    def _end(self, final_message: bytes) -> None:
        """Send a final message and close.

        Closing while the client is still sending would reset the connection and lose that message,
        so in that case only our side is shut, and the rest follows after a delay.
        """
        self._ended = True
        may_be_sending = len(self._decoder) > 0
        self._decoder = _decoder(self._limits)
        transport = self._transport
        if transport.is_closing():
            return
        transport.write(final_message)
        self._set_deadline(_LINGER_SECONDS)
        if not may_be_sending:
            transport.close()
        elif transport.can_write_eof():
            transport.write_eof()

    def _set_deadline(self, seconds: float) -> None:
        """Set the deadline. The timer is replaced only if the running one would fire too late."""
        self._deadline = self._loop.time() + seconds
        if self._deadline < self._timer_due:
            self._set_timer()

    def _set_timer(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer_due = self._deadline
        self._timer = self._loop.call_at(self._deadline, self._on_timer)

    def _on_timer(self) -> None:
        due, self._timer, self._timer_due = self._timer_due, None, math.inf
        if self._deadline <= due:
            self._expire()
        elif self._deadline < math.inf:
            self._set_timer()

    def _expire(self) -> None:
        limits = self._limits
        if self._ended and self._transport.get_write_buffer_size():
            self._set_deadline(_LINGER_SECONDS)
        elif self._ended:
            self._transport.abort()
        elif self._receiving or not self._session.is_open:
            late = (
                f"the request took longer than limits.request_seconds ({limits.request_seconds:g})"
            )
            self._abandon(
                LimitExceeded(late, bib1=Bib1.TEMPORARY_SYSTEM_ERROR), CloseReason.LACK_OF_ACTIVITY
            )
        else:
            idle = f"idle for limits.idle_seconds ({limits.idle_seconds:g})"
            self._end(frame(Close(CloseReason.LACK_OF_ACTIVITY, idle).encode()))

"""One connection to a target, which carries one request at a time.

A target is never sent a second request before it has answered the first, so the next message to
arrive is the response. A connection whose response is unread, late or malformed is out of step, and
is aborted instead of being used again.
"""

import asyncio
import os
import ssl
from typing import cast

from adapters.pace import PACE
from adapters.proxy import Proxy
from adapters.target import ConnectionDropped
from adapters.z3950 import ber
from adapters.z3950.apdu import Message, Tag, frame
from adapters.z3950.apdu.common import Close, CloseReason
from adapters.z3950.apdu.records import yaz_record
from adapters.z3950.ber import Decoder, Fields, Overflow, ProtocolError
from crosswalks.errors import TargetError, TargetUnreachable

_MAX_LEVELS = 64
_MAX_ELEMENTS = 200_000
_ELEMENTS_BETWEEN_YIELDS = 2000


class Connection(asyncio.Protocol):
    def __init__(self, reply_bytes: int) -> None:
        self._reply_bytes = reply_bytes
        self._decoder = Decoder(reply_bytes, _MAX_LEVELS, _MAX_ELEMENTS, yaz_record)
        self._loop = asyncio.get_running_loop()
        self._transport: asyncio.Transport
        self._reply: asyncio.Future[Fields] | None = None
        self._expected = 0
        self.is_open = False
        self.is_new = True
        """It has never lain idle in the pool, so a failure cannot mean that it went stale."""
        self.current_query: object = None
        """The encoded query whose result set the target keeps on this connection."""
        self.options: frozenset[int] = frozenset()
        self.implementation = ""
        self.idle_since = 0.0

    @classmethod
    async def open(
        cls,
        host: str,
        port: int,
        tls: ssl.SSLContext | None,
        reply_bytes: int,
        proxy: Proxy | None = None,
    ) -> "Connection":
        """Connect, without sending an Init. Raises `TargetUnreachable`."""
        loop = asyncio.get_running_loop()
        made = cls(reply_bytes)
        try:
            if proxy is None:
                await loop.create_connection(lambda: made, host, port, ssl=tls)
            else:
                await made._adopt(await proxy.tunnel(host, port), host, tls)
        except ssl.SSLCertVerificationError as error:
            raise TargetUnreachable(f"its certificate is refused: {error.verify_message}") from None
        except ssl.SSLError as error:
            raise TargetUnreachable(f"TLS failed: {error.reason}") from None
        except (OSError, UnicodeError) as error:
            through = " through the proxy" if proxy else ""
            raise TargetUnreachable(f"cannot connect{through}: {_cause(error)}") from None
        return made

    async def _adopt(
        self, tunnel: asyncio.Transport, host: str, tls: ssl.SSLContext | None
    ) -> None:
        if tls is None:
            tunnel.set_protocol(self)
            self.connection_made(tunnel)
            return
        try:
            secured = await self._loop.start_tls(tunnel, self, tls, server_hostname=host)
        except BaseException:
            tunnel.abort()
            raise
        if secured is None:
            raise ConnectionDropped("the target closed the connection")
        self.connection_made(secured)

    async def ask(self, request: Message) -> Fields:
        """Send a request and return its response's fields, or raise `TargetError`.

        Any failure or cancellation while the response is awaited closes the connection.
        """
        if pace := PACE.get():
            await pace()
        if not self.is_open:
            raise ConnectionDropped("the target closed the connection")
        tag, _ = request
        self._expected = tag + 1  # a response's tag follows its request's
        self._reply = self._loop.create_future()
        self._transport.write(frame(request))
        try:
            return await self._reply
        except BaseException:
            self.abort()
            raise
        finally:
            self._reply = None

    def close(self) -> None:
        """Send a Close and disconnect, without waiting for the target's own Close."""
        if self.is_open:
            self.is_open = False
            self._transport.write(frame(Close(CloseReason.FINISHED).encode()))
            self._transport.close()

    def abort(self) -> None:
        if self.is_open:
            self.is_open = False
            self._transport.abort()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self.is_open = True

    def data_received(self, data: bytes) -> None:
        if self._reply is None or self._reply.done():
            self.abort()  # nothing was asked, so this is a Close or a protocol error
            return
        self._decoder.feed(data)
        if not self._decoder.is_behind:
            self._decode(self._reply)

    def _decode(self, reply: "asyncio.Future[Fields]") -> None:
        """Decode a bounded number of elements, so that a huge reply cannot block the loop.

        If more are buffered, reading is paused and this is scheduled again.
        """
        if reply.done():
            return
        decoder, was_behind = self._decoder, self._decoder.is_behind
        try:
            message = decoder.next(_ELEMENTS_BETWEEN_YIELDS)
            if decoder.is_behind:
                self._transport.pause_reading()
                self._loop.call_soon(self._decode, reply)
            elif was_behind:
                self._transport.resume_reading()
            if message:
                tag, value = message
                self._deliver(reply, tag, ber.as_fields(value))
        except Overflow as overflow:
            limit = f"limits.reply_bytes ({self._reply_bytes})"
            self._fail(TargetError(f"the reply has too many {overflow.what} for {limit}"))
        except ProtocolError as error:
            self._fail(TargetError(f"the reply is not Z39.50: {error}"))

    def _deliver(self, reply: "asyncio.Future[Fields]", tag: int, fields: Fields) -> None:
        if tag == self._expected:
            reply.set_result(fields)
            if len(self._decoder):
                self.abort()
        elif tag == Tag.CLOSE:
            reason, information = Close.decode(fields)
            self._fail(
                ConnectionDropped(
                    f"the target closed the session: {information or f'reason {reason}'}"
                )
            )
        else:
            self._fail(TargetError(f"the reply is message [{tag}], not [{self._expected}]"))

    def connection_lost(self, exc: Exception | None) -> None:
        self.is_open = False
        self._fail(ConnectionDropped("the target closed the connection"))

    def _fail(self, error: TargetError) -> None:
        if self._reply and not self._reply.done():
            self._reply.set_exception(error)
        self.abort()


def _cause(error: Exception) -> str:
    """Return the system's reason for a failure, without the address: clients are shown it."""
    number = getattr(error, "errno", None)
    if number and number > 0:
        return os.strerror(number).lower()
    return "the host name is unknown" if number else "no address of the host answers"

"""Runs aiohttp's low-level server behind a `Connection`.

The `Connection` enforces the limits on time and on the size of a head, with errors that name the
setting. aiohttp's own limits are therefore set too high to be reached.
"""

import asyncio
from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any

from aiohttp import web
from aiohttp.http import HttpProcessingError, RawRequestMessage

from crosswalks.limits import Limits
from gateway.access.memory_budget import PAGES
from gateway.network import forwarded
from gateway.network.connection import SMALL_REQUEST_BYTES, Connection, Owner, longest_head

Handler = Callable[[web.BaseRequest], Awaitable[web.StreamResponse]]

_FOREVER = 10**9
_LARGEST_READ = 1024 * 1024
_PUNCTUATION_BYTES = 24


def protocol_factory(
    handler: Handler, limits: Limits, listener: Owner
) -> Callable[[], asyncio.Protocol]:
    """Return a function that makes the aiohttp protocol for one connection."""
    loop = asyncio.get_running_loop()

    def make_request(*parts: Any) -> web.BaseRequest:
        message, payload, protocol, writer, task = parts
        transport = protocol.transport
        address, scheme = transport and transport.get_protocol().address, None
        proxies = listener.reverse_proxies  # which a reload may change under an open connection
        if proxies and address and address in proxies:
            scheme = forwarded.client_scheme(_values(message, "X-Forwarded-Proto"))
            hops = _values(message, "X-Forwarded-For")
            address = forwarded.client_address(address, hops, proxies)
        return web.BaseRequest(
            message,
            payload,
            protocol,
            writer,
            task,
            loop,
            client_max_size=limits.request_bytes,
            scheme=scheme,
            remote=address,
        )

    never_reached = longest_head(limits) + _LARGEST_READ
    return partial(
        _Protocol,
        web.Server(
            partial(_handle, handler), request_factory=make_request, handler_cancellation=True
        ),
        loop=loop,
        access_log=None,  # type: ignore[arg-type]
        auto_decompress=False,
        keepalive_timeout=_FOREVER,
        max_line_size=never_reached,
        max_field_size=never_reached,
    )


def _values(message: RawRequestMessage, header: str) -> list[str]:
    """The message that aiohttp puts in place of a malformed one has a plain dict of no headers."""
    return message.headers.getall(header) if header in message.headers else []


class _Protocol(web.RequestHandler):
    __slots__ = ()

    def abandon(self) -> None:
        self.transport = None  # or aiohttp would close it
        self.connection_lost(None)

    async def finish_response(
        self, request: web.BaseRequest, resp: web.StreamResponse, start_time: float | None
    ) -> Any:
        """aiohttp keeps the last response for as long as the connection idles, so empty it."""
        try:
            return await super().finish_response(request, resp, start_time)
        finally:
            if isinstance(resp, web.Response):
                resp.body = None

    def handle_error(
        self,
        request: web.BaseRequest,
        status: int = 500,
        exc: BaseException | None = None,
        message: str | None = None,
    ) -> web.StreamResponse:
        """Answer a malformed request without quoting it.

        aiohttp would log and send back the line that it cannot parse, which may hold a password.
        """
        if not isinstance(exc, HttpProcessingError):
            return super().handle_error(request, status, exc, message)
        if connection := _connection_of(request):
            connection.count_refusal("malformed")
        response = web.Response(status=status, text="the request is not well-formed HTTP\n")
        response.force_close()
        return response


def _connection_of(request: web.BaseRequest) -> Connection | None:
    connection = request.transport and request.transport.get_protocol()
    return connection if isinstance(connection, Connection) else None


def _head_bytes(request: web.BaseRequest) -> int:
    """A little more than the size of the request line and the headers."""
    lines = [request.raw_path, *map(b"".join, request.raw_headers)]
    return sum(len(line) + _PUNCTUATION_BYTES for line in lines)


async def _handle(handler: Handler, request: web.BaseRequest) -> web.StreamResponse:
    """Run the handler, and close afterwards in a drain or if the request's body is unread."""
    connection = _connection_of(request)
    if connection is None:
        raise asyncio.CancelledError
    connection.request_started()
    try:
        response = await handler(request)
    finally:
        PAGES.release(asyncio.current_task())  # unread, the response is counted by its connection
        head = _head_bytes(request) if connection.holds_large_requests else 0
        connection.request_finished(head + request.content.total_bytes if head else None)
    if not request.content.is_eof():
        response.force_close()
        await response.prepare(request)
        await response.write_eof()
        connection.close_lingering()
    elif connection.draining or head > SMALL_REQUEST_BYTES:  # aiohttp would keep that head too
        response.force_close()
    return response

"""HTTP to one target, with a capped pool, bounded replies and no redirects to other hosts.

Each slot of the pool is an aiohttp session of one connection. A retry on the same slot is therefore
always on a new connection, however many of the others have gone stale. A slot keeps the
cookies that it is given, so the target sees each as one visitor.
"""

import asyncio
import base64
import os
import re
import ssl
import time
import zlib
from email.utils import mktime_tz, parsedate_tz
from http import HTTPStatus
from typing import Any, NamedTuple
from urllib.parse import quote

import aiohttp
from yarl import URL

from adapters import proxy, tls
from adapters.pace import PACE
from adapters.target import ConnectionDropped, Target, TargetBusy
from crosswalks.errors import TargetError, TargetTimeout, TargetUnreachable

_REDIRECTS = frozenset(
    {
        HTTPStatus.MOVED_PERMANENTLY,
        HTTPStatus.FOUND,
        HTTPStatus.SEE_OTHER,
        HTTPStatus.TEMPORARY_REDIRECT,
        HTTPStatus.PERMANENT_REDIRECT,
    }
)
_MOST_REDIRECTS = 3
_MOST_COOKIES = 50
_REQUEST_PARAMETERS = (
    "version",
    "operation",
    "query",
    "startRecord",
    "maximumRecords",
    "scanClause",
)
"""Left in a URL that was copied from an example, these would win over the request's own."""
_IDLE_SECONDS = 60
_GZIP_OR_ZLIB = zlib.MAX_WBITS | 32
_INFLATED_AT_ONCE = 1 << 20
_DROPPED = (aiohttp.ServerDisconnectedError, aiohttp.ClientOSError, ConnectionError)
_SECRET_KEY = re.compile(r"(pass(word)?|pwd|key|token|secret)$", re.IGNORECASE)
_HEADERS = {
    "User-Agent": "Tarjoman",
    "Accept": "application/sru+xml, application/xml, text/xml, */*;q=0.1",
    "Accept-Encoding": "gzip",
}


class HttpRequest(NamedTuple):
    """A GET, or with a body a POST."""

    query_string: str = ""
    body: bytes | None = None
    headers: tuple[tuple[str, str], ...] = ()


class HttpResponse(NamedTuple):
    status: int
    body: bytes
    charset: str | None = None


class _Connector(aiohttp.TCPConnector):
    """A connector that can say whether its one connection is open, even while that is idle."""

    _last: asyncio.Transport | None = None

    async def connect(self, *args: Any, **keys: Any) -> aiohttp.connector.Connection:
        connection = await super().connect(*args, **keys)
        if self._last is not None and self._last is not connection.transport:
            self._last.close()
        self._last = connection.transport
        return connection

    @property
    def is_open(self) -> bool:
        return self._last is not None and not self._last.is_closing()


class _Slot(NamedTuple):
    session: aiohttp.ClientSession
    connector: _Connector


class Transport:
    """Sends requests to one target. Its errors never quote the URL or the login."""

    def __init__(self, target: Target) -> None:
        self._target = target
        url = URL(target.url)
        self._url = (
            url.with_user(None).with_fragment(None).without_query_params(*_REQUEST_PARAMETERS)
        )
        self._headers = dict(_HEADERS)
        password = target.password or url.password or ""
        secrets = {password, *(url.query[key] for key in url.query if _SECRET_KEY.search(key))}
        if user := target.user or url.user:
            token = base64.b64encode(f"{user}:{password}".encode()).decode()
            self._headers["Authorization"] = f"Basic {token}"
            secrets.add(token)
        self._proxy = proxy.Proxy.parse(target.proxy)
        if self._proxy:
            secrets |= {self._proxy.password, self._proxy.token}
        secrets |= {quote(each, safe="") for each in secrets}
        self.secrets = sorted(filter(None, secrets), key=len, reverse=True)
        """Each form in which a login is sent, the longest first."""
        self._tls: ssl.SSLContext | bool = True
        self._free_slots = asyncio.Semaphore(target.connections)
        self._slots: list[_Slot] = []
        self._idle: list[_Slot] = []

    def use(self) -> tuple[int, int]:
        """How many connections are busy, and how many are open."""
        busy = len(self._slots) - len(self._idle)
        return busy, busy + sum(slot.connector.is_open for slot in self._idle)

    async def close(self) -> None:
        """Close the idle connections now, and each busy one when its request ends."""
        idle, self._idle, self._slots = self._idle, [], []
        for slot in idle:
            await slot.session.close()

    async def send(self, request: HttpRequest) -> HttpResponse:
        """Return the response, whatever its status, or raise `TargetError`.

        That is `TargetBusy` for 429, and for 503 with `Retry-After`.
        """
        try:
            async with self._target.time_limit(), self._free_slots:
                slot = self._idle.pop() if self._idle else await self._new_slot()
                try:
                    return await self._follow(slot, request)
                finally:
                    await self._release(slot)
        except TimeoutError:
            raise TargetTimeout(f"no answer in {self._target.timeout:g} s") from None
        except (aiohttp.ClientError, OSError) as error:
            raise _failure(error) from None

    async def _new_slot(self) -> _Slot:
        may_use_tls = self._url.scheme == "https" or self._url.port == 80  # by a redirect
        if may_use_tls and self._tls is True:
            self._tls = await tls.client_context(self._target.ca_file)
        connector = _Connector(limit=1, ssl=self._tls, keepalive_timeout=_IDLE_SECONDS)
        session = aiohttp.ClientSession(
            connector=connector,
            cookie_jar=aiohttp.CookieJar(unsafe=True, quote_cookie=False),  # unsafe: an IP address
            timeout=aiohttp.ClientTimeout(),
            auto_decompress=False,
            trust_env=False,
        )
        self._slots.append(_Slot(session, connector))
        return self._slots[-1]

    async def _release(self, slot: _Slot) -> None:
        if len(slot.session.cookie_jar) > _MOST_COOKIES:
            slot.session.cookie_jar.clear()
        if slot in self._slots:
            self._idle.append(slot)
        else:
            await slot.session.close()

    async def _follow(self, slot: _Slot, request: HttpRequest) -> HttpResponse:
        base = self._url
        url = URL.build(
            scheme=base.scheme,
            authority=base.raw_authority,
            path=base.raw_path,
            query_string="&".join(filter(None, (base.raw_query_string, request.query_string))),
            encoded=True,
        )
        for _ in range(_MOST_REDIRECTS + 1):
            if pace := PACE.get():
                await pace()
            options = self._options(url, request)
            async with await _get_or_post(slot, url, request.body, options) as response:
                if self._proxy and response.status == HTTPStatus.PROXY_AUTHENTICATION_REQUIRED:
                    raise proxy.refusal(response.status)
                if response.status not in _REDIRECTS:
                    _check_busy(response)
                    body = await _body(response, self._target.limits.reply_bytes)
                    return HttpResponse(response.status, body, response.charset)
                url = _redirected(url, response.headers.get("Location", ""))
                if response.status == HTTPStatus.SEE_OTHER:  # RFC 9110, section 15.4.4
                    request = HttpRequest()
        raise TargetError(f"the target redirects more than {_MOST_REDIRECTS} times")

    def _options(self, url: URL, request: HttpRequest) -> dict[str, Any]:
        """aiohttp's arguments for a request. Each login goes only to the one that it is for.

        The headers are not the session's, since aiohttp would send those with CONNECT too.
        """
        headers = self._headers | dict(request.headers)
        options: dict[str, Any] = {"headers": headers, "allow_redirects": False}
        if self._proxy:
            options["proxy"] = self._proxy.url
            if url.scheme == "https":
                options["proxy_headers"] = self._proxy.headers
            else:
                headers |= self._proxy.headers
        return options


async def _get_or_post(
    slot: _Slot, url: URL, body: bytes | None, options: dict[str, Any]
) -> aiohttp.ClientResponse:
    """Send a request, and again if a kept-alive connection turns out to have been dropped.

    aiohttp repeats a GET by itself. An SRU POST changes nothing, so it is as safe to repeat.
    """
    if body is None:
        return await slot.session.get(url, **options)
    was_open = slot.connector.is_open
    try:
        return await slot.session.post(url, data=body, **options)
    except _DROPPED:
        if not was_open:
            raise
    return await slot.session.post(url, data=body, **options)


def _check_busy(response: aiohttp.ClientResponse) -> None:
    """Raise `TargetBusy` if the target asks for a pause (RFC 6585, section 4)."""
    if response.status not in (HTTPStatus.TOO_MANY_REQUESTS, HTTPStatus.SERVICE_UNAVAILABLE):
        return
    status, seconds = HTTPStatus(response.status), _retry_after(response)
    if status == HTTPStatus.TOO_MANY_REQUESTS or seconds is not None:
        error = TargetBusy(f"the target answered HTTP {status.value} {status.phrase}")
        error.seconds = seconds
        raise error


def _retry_after(response: aiohttp.ClientResponse) -> float | None:
    """The header holds seconds, or a date by the server's clock (RFC 9110, section 10.2.3)."""
    text = response.headers.get("Retry-After", "").strip()
    if re.fullmatch(r"[0-9]+(\.[0-9]+)?", text):
        return float(text)
    if (until := _timestamp(text)) is None:
        return None
    return max(until - (_timestamp(response.headers.get("Date", "")) or time.time()), 0)


def _timestamp(date: str) -> float | None:
    try:
        return mktime_tz(parsed) if (parsed := parsedate_tz(date)) else None
    except (ValueError, OverflowError):
        return None


def _redirected(url: URL, location: str) -> URL:
    """Follow only within the same server, or from its usual port to its usual TLS port."""
    try:
        new = url.join(URL(location))
        move = (url.scheme, url.port), (new.scheme, new.port)
    except ValueError:
        raise TargetError("the target redirects to an address that cannot be read") from None
    upgrade = ("http", 80), ("https", 443)
    if new.host != url.host or (move[0] != move[1] and move != upgrade):
        raise TargetError(
            f"the target redirects to another host, {new.scheme}://{new.host}:{new.port}, "
            "which is not followed: change its url if that is right"
        )
    return new.with_user(None)


async def _body(response: aiohttp.ClientResponse, most: int) -> bytes:
    """Return a reply's body. Raises `TargetError` if it is over `most`, as sent or inflated."""
    _check_size(response.content_length or 0, most)
    encoding = response.headers.get("Content-Encoding", "identity").lower()
    compressed = encoding in ("gzip", "x-gzip", "deflate")
    inflater = zlib.decompressobj(_GZIP_OR_ZLIB)
    body, received = bytearray(), 0
    while chunk := await response.content.readany():
        received += len(chunk)
        if compressed:
            await _inflate(inflater, chunk, body, most)
        else:
            body += chunk
        _check_size(received, most)
    return bytes(body)


async def _inflate(inflater: "zlib._Decompress", chunk: bytes, body: bytearray, most: int) -> None:
    while not inflater.eof:
        try:
            piece = inflater.decompress(chunk, _INFLATED_AT_ONCE)
        except zlib.error:
            raise TargetError("the target's compressed reply is damaged") from None
        body += piece
        _check_size(len(body), most)
        if len(piece) < _INFLATED_AT_ONCE:
            return
        chunk = inflater.unconsumed_tail
        await asyncio.sleep(0)


def _check_size(size: int, most: int) -> None:
    if size > most:
        raise TargetError(f"the target's reply is larger than limits.reply_bytes ({most})")


def _failure(error: Exception) -> TargetError:
    if isinstance(error, aiohttp.ClientHttpProxyError):
        return proxy.refusal(error.status)
    if isinstance(error, aiohttp.ClientConnectorCertificateError):
        reason = getattr(error.certificate_error, "verify_message", "") or "it is not trusted"
        return TargetUnreachable(f"the target's TLS certificate is refused: {reason}")
    if isinstance(error, aiohttp.ClientSSLError):
        return TargetUnreachable("the TLS handshake with the target failed")
    if isinstance(error, aiohttp.ClientConnectorError):
        number = error.errno or 0
        reason = os.strerror(number) if number > 0 else "the host was not found or not reached"
        to = " to the proxy" if isinstance(error, aiohttp.ClientProxyConnectionError) else ""
        return TargetUnreachable(f"cannot connect{to}: {reason}")
    if isinstance(error, (*_DROPPED, OSError, aiohttp.ClientPayloadError)):
        return ConnectionDropped("the target dropped the connection")
    return TargetError("the target's answer is not HTTP")
